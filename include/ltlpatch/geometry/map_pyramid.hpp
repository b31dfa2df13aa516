#pragma once

// The tree by which distances to a map's blocked cells are found.

#include <cmath>
#include <cstdint>
#include <vector>

#include "ltlpatch/geometry/occupancy_grid.hpp"
#include "ltlpatch/geometry/piece.hpp"

namespace ltlpatch::detail {

/// An occupancy grid as a quadtree of square blocks, built in one pass over the cells.
class MapPyramid {
 public:
  /// What a block holds, as bits: free cells, blocked cells, or both.
  enum Content : std::uint8_t { free = 1, blocked = 2 };

  struct Block {
    int level = 0;  ///< Its side is 2^level cells.
    int column = 0;
    int row = 0;
  };

  explicit MapPyramid(const OccupancyGrid& grid)
      : grid_(&grid), axis_(std::cos(grid.yaw), std::sin(grid.yaw)) {
    allowance_ = rounding_allowance(grid.origin.cwiseAbs().sum() +
                                    4 * grid.resolution * (grid.width + grid.height));
    for (int width = grid.width, height = grid.height; width > 1 || height > 1;) {
      width = (width + 1) / 2;
      height = (height + 1) / 2;
      Level level{width, height, std::vector<std::uint8_t>(std::size_t(width) * height)};
      const int below = static_cast<int>(levels_.size());
      for (int row = 0; row < height; ++row) {
        for (int column = 0; column < width; ++column) {
          level.content[std::size_t(row) * width + column] =
              content({below, 2 * column, 2 * row}) | content({below, 2 * column + 1, 2 * row}) |
              content({below, 2 * column, 2 * row + 1}) |
              content({below, 2 * column + 1, 2 * row + 1});
        }
      }
      levels_.push_back(std::move(level));
    }
  }

  [[nodiscard]] Block root() const { return {static_cast<int>(levels_.size()), 0, 0}; }

  [[nodiscard]] std::uint8_t content(const Block& block) const {
    if (block.level == 0) return grid_->is_free(block.column, block.row) ? free : blocked;
    const Level& level = levels_[block.level - 1];
    if (block.column >= level.width || block.row >= level.height) return blocked;
    return level.content[std::size_t(block.row) * level.width + block.column];
  }

  [[nodiscard]] Piece<2> piece(const Block& block) const {
    const double side = static_cast<double>(std::int64_t{1} << block.level);
    return rectangle({(block.column + 0.5) * side, (block.row + 0.5) * side}, {side / 2, side / 2});
  }

  /// The map's four edges.
  [[nodiscard]] std::vector<Piece<2>> walls() const {
    const double x = grid_->width / 2.0;
    const double y = grid_->height / 2.0;
    return {rectangle({0, y}, {0, y}), rectangle({2 * x, y}, {0, y}), rectangle({x, 0}, {x, 0}),
            rectangle({x, 2 * y}, {x, 0})};
  }

  [[nodiscard]] Piece<2> extent() const {
    const Point<2> half(grid_->width / 2.0, grid_->height / 2.0);
    return rectangle(half, half);
  }

 private:
  struct Level {
    int width;
    int height;
    std::vector<std::uint8_t> content;
  };

  /// Centre and half-sides are in cells.
  [[nodiscard]] Piece<2> rectangle(const Point<2>& center, const Point<2>& half) const {
    Piece<2> piece{grid_->origin, half * grid_->resolution, axis_, allowance_};
    piece.center += piece.to_world(center * grid_->resolution);
    return piece;
  }

  const OccupancyGrid* grid_;
  Point<2> axis_;
  double allowance_ = 0;
  std::vector<Level> levels_;
};

}  // namespace ltlpatch::detail
