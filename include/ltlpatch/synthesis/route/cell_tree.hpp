#pragma once

// The cells on which routes are searched.

#include <array>
#include <cmath>
#include <cstdint>
#include <optional>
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

  struct Cell {
    Point<D> center;
    double half;
    Point<D> place = center;  ///< Where a route passes it: the centre, but in a slit.
    double depth = 0;         ///< At `place`.
    Id children = 0;          ///< The first of 2^D; zero in a leaf.
    bool examined = false;
  };

  /// `finest` is the side under which no cell is split.
  CellTree(const FreeSpace<D>& space, double finest) : space_(&space), finest_(finest) {
    const Box<D>& extent = space.environment().obstacles->extent();
    cells_.push_back({(extent.min + extent.max) / 2, (extent.max - extent.min).maxCoeff() / 2});
  }

  [[nodiscard]] const Cell& operator[](Id id) const { return cells_[id]; }
  [[nodiscard]] std::size_t size() const { return cells_.size(); }

  /// The leaves with room for a patch that touch a cube.
  void leaves_near(const Point<D> center, double half, std::vector<Id>& leaves) {
    leaves.clear();
    collect(0, center, half + slack * space_->scales().fine, leaves);
  }

  [[nodiscard]] bool is_finest(Id id) const { return is_within(2 * cells_[id].half, finest_); }
  /// No more cells are split.
  [[nodiscard]] bool is_full() const { return cells_.size() > space_->scales().most_cells; }

 private:
  /// Sides are halved from the scene's, so they meet a scale only up to rounding.
  static constexpr double slack = 1e-3;
  /// A cell is wholly free if its depth is this many radii: a little more than one, so that the way
  /// to a free neighbour has room too.
  static constexpr double open_radii = 1.05;

  [[nodiscard]] static bool is_within(double side, double scale) {
    return side <= (1 + slack) * scale;
  }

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
    if (is_within(half, space_->scales().coarse)) {
      cells_[id].depth = space_->depth(center);
      if (is_finest(id)) return move_into_slit(cells_[id]);
      if (!worth_splitting(cells_[id])) return;
    }
    cells_[id].children = static_cast<Id>(cells_.size());
    for (unsigned child = 0; child < (1U << D); ++child) {
      Point<D> middle = center;
      for (int k = 0; k < D; ++k) middle[k] += ((child >> k) & 1U) != 0 ? half / 2 : -half / 2;
      cells_.push_back({middle, half / 2});
    }
  }

  /// The unit vector along which the depth rises fastest, seen at the scale of `side`.
  [[nodiscard]] std::optional<Point<D>> uphill(const Point<D>& point, double depth,
                                               double side) const {
    constexpr double share_of_side = 1.0 / 64;
    constexpr double least_slope = 0.25;  // Away from a ridge it is 1.
    const double step = share_of_side * side;
    Point<D> slope;
    for (int k = 0; k < D; ++k)
      slope[k] = (space_->depth(point + step * Point<D>::Unit(k)) - depth) / step;
    return slope.norm() > least_slope ? std::optional<Point<D>>(slope.normalized()) : std::nullopt;
  }

  /// A slit that is narrower than a cell misses the centres. Across it the depth rises and falls
  /// with slope 1, so two samples locate its middle. A hole takes a climb for each narrow
  /// direction.
  void move_into_slit(Cell& cell) const {
    const double least = space_->scales().least;
    const double stride = 2 * cell.half;
    if (cell.depth > least || cell.depth + cell.half * std::sqrt(double{D}) < least) return;
    Point<D> place = cell.center;
    double depth = cell.depth;
    bool falls = false;
    for (int climb = 0; climb < D && depth <= least; ++climb) {
      const std::optional<Point<D>> away = uphill(place, depth, stride);
      if (!away) return;
      const double beyond = space_->depth(place + stride * *away);
      if (beyond > least) return;  // A neighbour has room.
      place += (beyond - depth + stride) / 2 * *away;
      if ((place - cell.center).cwiseAbs().maxCoeff() > stride) return;
      depth = space_->depth(place);
      falls = falls || beyond < depth;
    }
    if (!falls || depth <= least) return;
    cell.place = place;
    cell.depth = depth;
  }

  [[nodiscard]] bool worth_splitting(const Cell& cell) const {
    const Scales& scales = space_->scales();
    const double side = 2 * cell.half;
    const double radius = cell.half * std::sqrt(double{D});
    const double spare = cell.depth - scales.least;
    if (spare >= open_radii * radius || spare + radius < 0 || is_full()) return false;
    return !is_within(side, scales.coarse) || !is_beside_open_wall(cell, radius);
  }

  /// There the depth keeps rising away from the wall and no door opens in it, so no route needs
  /// the cell.
  [[nodiscard]] bool is_beside_open_wall(const Cell& cell, double radius) const {
    constexpr double roughness = 0.3;  // In radii, the depth that a map's ragged wall may take.
    constexpr double least_door = 1.0 / 16;  // In sides, the depth of a door that counts.
    constexpr std::array probes{-1.0, 1.0, -0.35, 0.35};  // Evenly along the wall.
    const double side = 2 * cell.half;
    const std::optional<Point<D>> away = uphill(cell.center, cell.depth, side);
    if (!away) return false;
    const std::array<Point<D>, D> frame = frame_along<D>(*away);
    const Point<D> foot = cell.center - cell.depth * frame[0];
    const double goal = 2 * radius + space_->scales().least;
    if (space_->depth(foot + goal * frame[0]) < goal - roughness * radius) return false;
    for (int k = 1; k < D; ++k) {
      for (const double along : probes) {
        if (space_->depth(foot + (along * cell.half) * frame[k]) > least_door * side) return false;
      }
    }
    return true;
  }

  const FreeSpace<D>* space_;
  double finest_;
  std::vector<Cell> cells_;
};

}  // namespace ltlpatch::detail
