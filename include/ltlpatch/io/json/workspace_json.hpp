#pragma once

// The keys "workspace", "map", "obstacles" and "regions" of a scene, read and written.

#include <algorithm>
#include <charconv>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <string>
#include <system_error>
#include <utility>
#include <variant>
#include <vector>

#include "ltlpatch/geometry/validate.hpp"
#include "ltlpatch/geometry/workspace.hpp"
#include "ltlpatch/io/json/strict_json.hpp"

#ifdef LTLPATCH_WITH_MAPS
#include "ltlpatch/io/ros_map.hpp"
#endif

namespace ltlpatch::detail {

/// Null unless some translation unit of the program has LTLPATCH_WITH_MAPS. With the choice in a
/// variable, every inline function has the same definition with and without the macro.
inline Result<OccupancyGrid> (*map_file_loader)(const std::filesystem::path&,
                                                std::vector<std::string>& warnings) = nullptr;

#ifdef LTLPATCH_WITH_MAPS
inline const bool map_file_loader_is_set = [] {
  map_file_loader = read_ros_map;
  return true;
}();
#endif

namespace workspace_json {

/// Cells as runs "count:value", separated by spaces, in the order of OccupancyGrid::data.
inline std::string encode_runs(const std::vector<std::int8_t>& cells) {
  std::string runs;
  for (auto first = cells.begin(); first != cells.end();) {
    const auto last = std::find_if(first, cells.end(), [&](std::int8_t c) { return c != *first; });
    if (!runs.empty()) runs += ' ';
    runs += std::to_string(last - first) + ':' + std::to_string(*first);
    first = last;
  }
  return runs;
}

inline std::vector<std::int8_t> decode_runs(const JsonField& field, std::size_t total) {
  const std::string runs = field.text();
  const char* const end = runs.data() + runs.size();
  std::vector<std::int8_t> cells;
  for (const char* next = runs.data(); next != end && field.ok();) {
    std::size_t count = 0;
    std::int8_t value = 0;
    auto parsed = std::from_chars(next, end, count);
    const bool counted = parsed.ec == std::errc{} && parsed.ptr != end && *parsed.ptr == ':';
    if (counted) parsed = std::from_chars(parsed.ptr + 1, end, value);
    if (!counted || parsed.ec != std::errc{} || (parsed.ptr != end && *parsed.ptr != ' ')) {
      field.fail("the run at character " + std::to_string(next - runs.data() + 1) +
                 " must be count:value, like 12:100");
    } else if (count > total - cells.size()) {
      field.fail("has more than the " + std::to_string(total) + " cells of width x height");
    } else {
      cells.insert(cells.end(), count, value);
      next = parsed.ptr == end ? end : parsed.ptr + 1;
    }
  }
  if (cells.size() != total) {
    field.fail("has " + std::to_string(cells.size()) + " cells, but width x height is " +
               std::to_string(total));
  }
  return cells;
}

inline OccupancyGrid read_embedded_map(const JsonField& field) {
  field.allow_keys({"width", "height", "resolution", "origin", "yaw", "free_below", "cells"});
  OccupancyGrid map;
  map.width = static_cast<int>(field["width"].integer(1, WorkspaceLimits::map_cells));
  map.height = static_cast<int>(field["height"].integer(1, WorkspaceLimits::map_cells));
  field.require(validation::check_map_size(map.width, map.height));
  map.resolution = field["resolution"].number();
  map.origin = field["origin"].point<2>();
  if (field.has("yaw")) map.yaw = field["yaw"].number();
  if (field.has("free_below"))
    map.free_below = static_cast<int>(field["free_below"].integer(1, 100));
  map.data = decode_runs(field["cells"], static_cast<std::size_t>(map.width) * map.height);
  return map;
}

inline OccupancyGrid read_map(const JsonField& field, const std::filesystem::path& directory,
                              std::vector<std::string>& warnings) {
  if (field.json().is_object()) return read_embedded_map(field);
  const std::string name = field.text();
  if (name.empty()) field.fail("must name a map's YAML file");
  if (map_file_loader == nullptr) {
    field.fail("this program was built without map files and cannot read " + name +
               "; link it to ltlpatch::maps");
  }
  if (!field.ok()) return {};
  auto map = map_file_loader(referenced_file(directory, name), warnings);
  if (map) return *std::move(map);
  field.fail(map.error().message);
  return {};
}

template <int D>
Box<D> read_box(const JsonField& field) {
  field.allow_keys({"min", "max"});
  return {field["min"].point<D>(), field["max"].point<D>()};
}

template <int D>
Shape<D> read_shape(const JsonField& field) {
  field.allow_keys({"box", "ball", "polygon"});
  if (field.json().size() != 1) field.fail("must have exactly one of the keys box, ball, polygon");
  if (field.has("ball")) {
    const JsonField ball = field["ball"];
    ball.allow_keys({"center", "radius"});
    return Ball<D>{ball["center"].point<D>(), ball["radius"].number()};
  }
  if (field.has("polygon")) {
    if constexpr (D == 2) {
      Polygon polygon;
      for (const JsonField& vertex : field["polygon"].items(WorkspaceLimits::polygon_vertices)) {
        polygon.vertices.push_back(vertex.point<2>());
      }
      return polygon;
    } else {
      field.fail("a polygon is planar, but the model moves in 3-D; use boxes and balls");
    }
  }
  return read_box<D>(field["box"]);
}

template <int D>
Json to_json(const Box<D>& box) {
  return {{"min", json_numbers(box.min)}, {"max", json_numbers(box.max)}};
}

template <int D>
Json to_json(const std::vector<Shape<D>>& shapes) {
  Json list = Json::array();
  for (const Shape<D>& shape : shapes) {
    Json entry = Json::object();
    if (const auto* box = std::get_if<Box<D>>(&shape)) {
      entry["box"] = to_json(*box);
    } else if (const auto* ball = std::get_if<Ball<D>>(&shape)) {
      entry["ball"] = {{"center", json_numbers(ball->center)}, {"radius", ball->radius}};
    } else if constexpr (D == 2) {
      for (const Point<2>& vertex : std::get<Polygon>(shape).vertices) {
        entry["polygon"].push_back(json_numbers(vertex));
      }
    }
    list.push_back(std::move(entry));
  }
  return list;
}

}  // namespace workspace_json

/// Reads and validates the workspace's keys of `scene`, and leaves its other keys to the caller.
template <int D>
requires WorkspaceDimension<D> Workspace<D> read_workspace(const JsonField& scene,
                                                           const std::filesystem::path& directory,
                                                           std::vector<std::string>& warnings) {
  using namespace workspace_json;
  Workspace<D> workspace;
  if (scene.has("workspace")) workspace.set_bounds(read_box<D>(scene["workspace"]));
  if (scene.has("obstacles")) {
    for (const JsonField& shape : scene["obstacles"].items(WorkspaceLimits::shapes)) {
      workspace.add_obstacle(read_shape<D>(shape));
    }
  }
  for (const auto& [name, region] : scene["regions"].members()) {
    const auto shapes =
        region.json().is_array() ? region.items(WorkspaceLimits::shapes) : std::vector{region};
    if (shapes.empty()) region.fail("must have at least one shape");
    for (const JsonField& shape : shapes) workspace.add_region(name, read_shape<D>(shape));
  }
  if (scene.has("map")) {
    if constexpr (D == 2) {
      workspace.set_map(read_map(scene["map"], directory, warnings));
    } else {
      scene["map"].fail("a map is planar, but the model moves in 3-D");
    }
  }
  if (scene.ok()) scene.require(validate(workspace));
  return workspace;
}

/// Adds the workspace's keys to the object `scene`, with the map's cells embedded.
template <int D>
requires WorkspaceDimension<D>
void write_workspace(const Workspace<D>& workspace, Json& scene) {
  if (workspace.bounds()) scene["workspace"] = workspace_json::to_json(*workspace.bounds());
  if (const OccupancyGrid* map = workspace.map()) {
    scene["map"] = {{"width", map->width},
                    {"height", map->height},
                    {"resolution", map->resolution},
                    {"origin", json_numbers(map->origin)},
                    {"yaw", map->yaw},
                    {"free_below", map->free_below},
                    {"cells", workspace_json::encode_runs(map->data)}};
  }
  scene["obstacles"] = workspace_json::to_json<D>(workspace.obstacles());
  Json& regions = scene["regions"] = Json::object();
  for (const Region<D>& region : workspace.regions()) {
    const Json shapes = workspace_json::to_json<D>(region.shapes);
    regions[region.name] = shapes.size() == 1 ? shapes.front() : shapes;
  }
}

}  // namespace ltlpatch::detail
