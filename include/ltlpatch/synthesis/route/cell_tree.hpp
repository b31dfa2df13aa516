#pragma once

#include <cmath>
#include <cstdint>
#include <vector>

#include "ltlpatch/synthesis/route/free_space.hpp"

namespace ltlpatch::detail {

/// A quadtree or octree of a free space. It is refined only where a search looks, and finely only
/// where that is narrow, so its cost follows the route and not the map.
template <int D>
requires WorkspaceDimension<D>
class CellTree {
 public:
  using Id = std::uint32_t;
  static constexpr std::size_t most_cells = 600'000;

  struct Cell {
    Point<D> center;
    double half;
    double depth = 0;
    Id children = 0;  ///< The first of 2^D; zero in a leaf.
    bool examined = false;
  };

  explicit CellTree(const FreeSpace<D>& space) : space_(&space) {
    const Box<D>& extent = space.environment().obstacles->extent();
    cells_.push_back({(extent.min + extent.max) / 2, (extent.max - extent.min).maxCoeff() / 2});
  }

  [[nodiscard]] const Cell& operator[](Id id) const { return cells_[id]; }
  [[nodiscard]] std::size_t size() const { return cells_.size(); }

  /// The leaves with room for a patch that touch a cube.
  void leaves_near(const Point<D> center, double half, std::vector<Id>& leaves) {
    leaves.clear();
    collect(0, center, half + 1e-3 * space_->scales().fine, leaves);
  }

  /// Whether the depths at two centres show that the segment between them has room.
  [[nodiscard]] bool joins(const Cell& a, const Cell& b, double distance) const {
    return a.depth + b.depth - distance > 2 * space_->scales().least;
  }

 private:
  void collect(Id id, const Point<D>& center, double half, std::vector<Id>& leaves) {
    if (!cells_[id].examined) examine(id);
    const Id children = cells_[id].children;
    if (children == 0) {
      if (cells_[id].depth > space_->scales().least) leaves.push_back(id);
      return;
    }
    unsigned below = 0;
    unsigned above = 0;
    for (int k = 0; k < D; ++k) {
      below |= (center[k] + half < cells_[id].center[k] ? 1U : 0U) << k;
      above |= (center[k] - half > cells_[id].center[k] ? 1U : 0U) << k;
    }
    for (unsigned child = 0; child < (1U << D); ++child) {
      if ((child & below) == 0 && (~child & above) == 0) {
        collect(children + child, center, half, leaves);
      }
    }
  }

  void examine(Id id) {
    cells_[id].examined = true;
    const Point<D> center = cells_[id].center;
    const double half = cells_[id].half;
    if (2 * half <= 2.001 * space_->scales().coarse) {
      cells_[id].depth = space_->depth(center);
      if (!worth_splitting(cells_[id])) return;
    }
    cells_[id].children = static_cast<Id>(cells_.size());
    for (unsigned child = 0; child < (1U << D); ++child) {
      Cell part{center, half / 2};
      for (int k = 0; k < D; ++k) part.center[k] += ((child >> k) & 1U) != 0 ? half / 2 : -half / 2;
      cells_.push_back(part);
    }
  }

  [[nodiscard]] bool worth_splitting(const Cell& cell) const {
    const Scales& scales = space_->scales();
    const double side = 2 * cell.half;
    const double radius = cell.half * std::sqrt(double{D});
    const double spare = cell.depth - scales.least;
    if (spare >= 1.05 * radius || spare + radius < 0.5 * scales.fine) return false;
    if (side <= 1.001 * scales.fine || cells_.size() > most_cells) return false;
    return side > 1.001 * scales.coarse || !is_beside_open_wall(cell, radius);
  }

  /// There the depth keeps rising away from the wall and no door opens in it, so no route needs
  /// the cell.
  [[nodiscard]] bool is_beside_open_wall(const Cell& cell, double radius) const {
    const double side = 2 * cell.half;
    Point<D> away;
    for (int k = 0; k < D; ++k) {
      away[k] = space_->depth(cell.center + Point<D>::Unit(k) * (side / 64)) - cell.depth;
    }
    if (!(away.norm() > side / 256)) return false;
    const std::array<Point<D>, D> frame = frame_along<D>(away);
    const Point<D> foot = cell.center - cell.depth * frame[0];
    const double goal = 2 * radius + space_->scales().least;
    if (space_->depth(foot + goal * frame[0]) < goal - 0.3 * radius) return false;
    for (int k = 1; k < D; ++k) {
      for (const double along : {-1.0, 1.0, -0.35, 0.35}) {
        if (space_->depth(foot + (along * cell.half) * frame[k]) > side / 16) return false;
      }
    }
    return true;
  }

  const FreeSpace<D>* space_;
  std::vector<Cell> cells_;
};

}  // namespace ltlpatch::detail
