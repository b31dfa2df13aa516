#pragma once

// A map of square cells.

#include <cstddef>
#include <cstdint>
#include <vector>

#include "ltlpatch/geometry/shapes.hpp"

namespace ltlpatch {

/// A map laid out as in nav_msgs/OccupancyGrid. Every cell that is not known to be free is
/// blocked, and so is everything beyond the map's edge.
struct OccupancyGrid {
  int width = 0;
  int height = 0;
  double resolution = 0;               ///< Side of a cell.
  Point<2> origin = Point<2>::Zero();  ///< Outer corner of cell (0, 0).
  double yaw = 0;                      ///< Turn of the map about its origin.
  std::vector<std::int8_t> data;       ///< Row by row from (0, 0): percent occupied, -1 unknown.
  int free_below = 1;                  ///< A known cell is free under this percentage.

  [[nodiscard]] bool is_free(int column, int row) const {
    if (column < 0 || column >= width || row < 0 || row >= height) return false;
    const std::int8_t value = data[static_cast<std::size_t>(row) * width + column];
    return value >= 0 && value < free_below;
  }
  bool operator==(const OccupancyGrid&) const = default;
};

}  // namespace ltlpatch
