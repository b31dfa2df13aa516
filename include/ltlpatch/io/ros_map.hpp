#pragma once

// Maps as ROS saves them: a YAML file and a PGM, PNG or BMP image. Link to ltlpatch::maps.

#include <algorithm>
#include <array>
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
#include "ltlpatch/io/maps/decode_image.hpp"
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

/// Why a pixel that Nav2 may read as free is blocked.
enum Doubt : std::uint8_t { no_doubt, grey_205, at_threshold, by_colour };

struct Reading {
  std::int8_t cell = unknown_cell;
  Doubt doubt = no_doubt;
};

/// The cell that the file's thresholds make of a grey level. The occupancy is one rounded quotient,
/// so that it equals a threshold whenever the exact numbers are equal.
inline Reading classify(int level, int white, const MapSettings& settings) {
  const int percent = (255 * level + white / 2) / white;
  if (settings.raw && percent > 100) return {};
  const double occupancy =
      settings.raw ? percent / 100.0
                   : static_cast<double>(settings.negate ? level : white - level) / white;
  if (occupancy > settings.free_thresh) {
    return {occupancy > settings.occupied_thresh ? occupied_cell : unknown_cell};
  }
  // The map saver writes unknown space as grey 205, which some thresholds would read as free.
  if (255 * level == 205 * white) return {unknown_cell, grey_205};
  // Nav2's loaders differ on a tie.
  return occupancy < settings.free_thresh ? Reading{free_cell}
                                          : Reading{unknown_cell, at_threshold};
}

/// Nav2's current loader takes a colour's luma, and its older ones the mean. Both must be free.
inline Reading classify_colour(const Reading& mean, const Reading& luma) {
  return luma.cell == free_cell && mean.cell != free_cell ? Reading{unknown_cell, by_colour} : luma;
}

using DoubtCounts = std::array<std::size_t, 4>;

inline void add_warnings(const MapSettings& settings, const DoubtCounts& cells, RosMap& map) {
  const auto warn = [&](bool due, const std::string& text) {
    if (due) map.warnings.push_back(text);
  };
  const std::string threshold = "free_thresh " + show(settings.free_thresh);
  warn(cells[grey_205] > 0, std::to_string(cells[grey_205]) +
                                " cells of grey 205 are blocked as unknown space, although " +
                                threshold + " would make them free");
  warn(cells[at_threshold] > 0, std::to_string(cells[at_threshold]) + " cells are exactly at " +
                                    threshold +
                                    ", and are blocked; raise it a little to free them");
  warn(cells[by_colour] > 0,
       std::to_string(cells[by_colour]) +
           " coloured cells are blocked, since the mean of their red, green and blue is not free, "
           "although their luma is; paint them white to free them");
  warn(settings.raw && settings.negate, "negate has no effect in raw mode");
  warn(std::find(map.grid.data.begin(), map.grid.data.end(), free_cell) == map.grid.data.end(),
       "no cell is free; check negate, mode and free_thresh");
  warn(settings.yaw != 0,
       "the origin's yaw of " + show(settings.yaw) +
           " turns the map here, but Nav2's AMCL ignores it; check that your robot's poses are in "
           "the turned frame, or set it to 0");
}

inline RosMap make_map(const MapSettings& settings, const GreyImage& image) {
  std::vector<Reading> of_level(static_cast<std::size_t>(image.white) + 1);
  for (int level = 0; level <= image.white; ++level) {
    of_level[level] = classify(level, image.white, settings);
  }
  RosMap map{{image.width, image.height, settings.resolution, settings.origin, settings.yaw,
              std::vector<std::int8_t>(image.levels.size())},
             settings.warnings};
  DoubtCounts doubts{};
  const auto width = static_cast<std::size_t>(image.width);
  for (std::size_t top = 0; top < image.levels.size(); top += width) {
    std::int8_t* row = &map.grid.data[image.levels.size() - width - top];
    for (std::size_t pixel = top; pixel < top + width; ++pixel) {
      Reading reading = of_level[image.levels[pixel]];
      if (!image.lumas.empty()) reading = classify_colour(reading, of_level[image.lumas[pixel]]);
      if (!image.translucent.empty() && image.translucent[pixel]) reading = {};
      row[pixel - top] = reading.cell;
      ++doubts[reading.doubt];
    }
  }
  add_warnings(settings, doubts, map);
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

/// Reads a map from its YAML file, by the rules in docs/maps.md. A fault is Failure::bad_input,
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
