#pragma once

// Maps as ROS saves them: a YAML file and a PGM or PNG image. Link to ltlpatch::maps.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <new>
#include <string>
#include <system_error>
#include <utility>
#include <vector>

#include "ltlpatch/geometry/occupancy_grid.hpp"
#include "ltlpatch/geometry/validate.hpp"
#include "ltlpatch/io/files/text_file.hpp"
#include "ltlpatch/io/maps/grey_image.hpp"
#include "ltlpatch/io/maps/map_yaml.hpp"
#include "ltlpatch/math/result.hpp"

namespace ltlpatch {

struct RosMap {
  OccupancyGrid grid;                 ///< Cells are 0 (free), 100 (occupied) or -1 (unknown).
  std::vector<std::string> warnings;  ///< What the user should know of how the map was read.
};

namespace detail {
namespace ros_map {

inline constexpr std::size_t max_yaml_bytes = std::size_t{64} << 10U;
inline constexpr std::size_t max_image_bytes = 512 * mebibyte;

inline constexpr std::int8_t free_cell = 0;
inline constexpr std::int8_t occupied_cell = 100;
inline constexpr std::int8_t unknown_cell = -1;

/// The cell that the file's thresholds make of a grey level. A tie is not free. The occupancy is
/// one rounded quotient, so that it equals a threshold whenever the exact numbers are equal.
inline std::int8_t classify(int level, int white, const MapSettings& settings) {
  const int percent = (255 * level + white / 2) / white;
  if (settings.raw && percent > 100) return unknown_cell;
  const double occupancy =
      settings.raw ? percent / 100.0
                   : static_cast<double>(settings.negate ? level : white - level) / white;
  if (occupancy < settings.free_thresh) return free_cell;
  return occupancy > settings.occupied_thresh ? occupied_cell : unknown_cell;
}

inline RosMap make_map(const MapSettings& settings, const GreyImage& image) {
  std::vector<std::int8_t> cell_of_level(static_cast<std::size_t>(image.white) + 1);
  for (int level = 0; level <= image.white; ++level) {
    cell_of_level[level] = classify(level, image.white, settings);
  }
  RosMap map{{image.width, image.height, settings.resolution, settings.origin, settings.yaw,
              std::vector<std::int8_t>(image.levels.size())},
             {}};
  // The map saver writes unknown space as grey 205, which some thresholds would read as free.
  std::size_t overruled = 0;
  const auto width = static_cast<std::size_t>(image.width);
  for (std::size_t top = 0; top < image.levels.size(); top += width) {
    std::int8_t* row = &map.grid.data[image.levels.size() - width - top];
    for (std::size_t column = 0; column < width; ++column) {
      const int level = image.levels[top + column];
      row[column] = cell_of_level[level];
      if (!image.translucent.empty() && image.translucent[top + column]) {
        row[column] = unknown_cell;
      } else if (row[column] == free_cell && 255 * level == 205 * image.white) {
        row[column] = unknown_cell;
        ++overruled;
      }
    }
  }
  if (overruled > 0) {
    map.warnings.push_back(
        std::to_string(overruled) +
        " cells of grey 205 are blocked as unknown space, although free_thresh " +
        show(settings.free_thresh) + " would make them free");
  }
  if (settings.raw && settings.negate)
    map.warnings.emplace_back("negate has no effect in raw mode");
  if (std::find(map.grid.data.begin(), map.grid.data.end(), free_cell) == map.grid.data.end()) {
    map.warnings.emplace_back("no cell is free; check negate, mode and free_thresh");
  }
  return map;
}

inline Result<GreyImage> read_image(const std::filesystem::path& directory,
                                    const std::string& name) {
  const std::filesystem::path path = referenced_file(directory, name);
  const auto bytes = read_bytes(path, max_image_bytes);
  if (!bytes) {
    // The map saver may have written a path of the machine that it ran on.
    std::error_code ignored;
    const bool beside = !std::filesystem::exists(path, ignored) &&
                        std::filesystem::is_regular_file(directory / path.filename(), ignored);
    if (!beside) return bytes.error();
    return bad_input(bytes.error().message + "; did you mean " + show_path(path.filename()) +
                     ", beside the YAML file?");
  }
  auto image = decode_image(*bytes);
  if (!image) return at(show_path(path), image.error());
  return image;
}

inline Result<RosMap> from_yaml(const std::string& text, const std::filesystem::path& directory) {
  try {
    const auto settings = parse_map_yaml(text);
    if (!settings) return settings.error();
    const auto image = read_image(directory, settings->image);
    if (!image) return at("image", image.error());
    RosMap map = make_map(*settings, *image);
    if (auto checked = validation::check_map(map.grid); !checked) return checked.error();
    return map;
  } catch (const std::bad_alloc&) {
    return bad_input("there is not enough memory to read the map");
  }
}

}  // namespace ros_map
}  // namespace detail

/// Reads a map from its YAML file, by the rules in docs/scenes.md. A fault is Failure::bad_input,
/// and names the file and the cause.
inline Result<RosMap> load_ros_map(const std::filesystem::path& path) {
  const auto text = detail::read_text(path, detail::ros_map::max_yaml_bytes);
  if (!text) return text.error();
  auto map = detail::ros_map::from_yaml(*text, path.parent_path());
  if (!map) return detail::at(detail::show_path(path), map.error());
  for (std::string& warning : map->warnings) warning.insert(0, detail::show_path(path) + ": ");
  return map;
}

namespace detail {

/// load_ros_map in the form that the scene reader calls, which knows no RosMap.
inline Result<OccupancyGrid> read_ros_map(const std::filesystem::path& path,
                                          std::vector<std::string>& warnings) {
  auto map = load_ros_map(path);
  if (!map) return map.error();
  warnings.insert(warnings.end(), map->warnings.begin(), map->warnings.end());
  return std::move(map->grid);
}

}  // namespace detail
}  // namespace ltlpatch
