#pragma once

// Shows that no path at all leads to a letter.

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "ltlpatch/mission/time_budget.hpp"
#include "ltlpatch/mission/world.hpp"
#include "ltlpatch/synthesis/route/free_space.hpp"

namespace ltlpatch::detail {

/// Where any path through a free space could go, whatever the dynamics. It floods a lattice through
/// every cell that is not wholly outside it, so it errs toward too much; that is what makes
/// "impossible" more than "not found".
template <int D>
requires WorkspaceDimension<D>
class Reachability {
  using Index = Vector<int, D>;

 public:
  Reachability(const Workspace<D>& workspace, const Task& task, const Environment<D>& environment,
               Letters allowed)
      : space_(environment, std::move(allowed)),
        extent_(environment.obstacles->extent()),
        map_(workspace.map()),
        solid_(workspace.regions().size()) {
    const Point<D> size = extent_.max - extent_.min;
    side_ = std::max({environment.scales.fine, std::pow(size.prod() / most_cells, 1.0 / D),
                      size.maxCoeff() / most_in_a_row});
    counts_ = (size / side_).array().floor().template cast<int>() + 1;
    if (environment.scales.clearance > side_ || workspace.obstacles().size() > most_solids) return;
    Workspace<D> labelled = workspace;
    for (const Shape<D>& shape : workspace.obstacles()) labelled.add_region("obs", shape);
    with_obstacles_.emplace(labelled, task.names_that_matter().set(solid_));
  }

  /// The letters that may be met. Nothing if that is too much work.
  [[nodiscard]] std::optional<Letters> letters_from(const Point<D>& start,
                                                    const TimeBudget& budget) const {
    std::vector<bool> seen(static_cast<std::size_t>(counts_.prod()));
    std::vector<Index> queue;
    const auto offer = [&](const Index& cell) {
      if ((cell.array() < 0).any() || (cell.array() >= counts_.array()).any()) return;
      std::size_t index = 0;
      for (int k = 0; k < D; ++k) index = index * counts_[k] + cell[k];
      if (!seen[index]) queue.push_back(cell);
      seen[index] = true;
    };
    offer(((start - extent_.min) / side_).template cast<int>());
    Letters letters;
    for (std::size_t i = 0; i < queue.size(); ++i) {
      if (i % cells_between_looks_at_the_clock == 0 && budget.expired()) return std::nullopt;
      const Point<D> low = extent_.min + queue[i].template cast<double>() * side_;
      const Box<D> cell{low.cwiseMin(extent_.max),
                        Point<D>(low.array() + overlap * side_).cwiseMin(extent_.max)};
      if (is_closed(cell)) continue;
      const auto possible = space_.environment().labelling->letters_at_a_glance(cell);
      if (!possible) return std::nullopt;
      for (const Letter& letter : *possible) {
        if (has(space_.allowed(), letter)) include(letters, letter);
      }
      for (int way = 0; way < 2 * D; ++way) {
        offer(queue[i] + Index::Unit(way / 2) * (way % 2 == 0 ? 1 : -1));
      }
    }
    return letters;
  }

 private:
  /// The flood then takes under a second. Larger cells only show less to be impossible.
  static constexpr double most_cells = 1e6;
  static constexpr double most_in_a_row = 1e5;
  /// Past these a look at the seams between solids, or between a map's cells, costs too much.
  static constexpr std::size_t most_solids = 2000;
  static constexpr std::size_t most_parts = 20;
  static constexpr double widest_on_map = 4;
  /// So that rounding opens no crack between cells.
  static constexpr double overlap = 1.001;
  static constexpr std::size_t cells_between_looks_at_the_clock = 4096;

  [[nodiscard]] bool is_closed(const Box<D>& cell) const {
    const Point<D> center = (cell.min + cell.max) / 2;
    const double radius = overlap * (cell.max - cell.min).norm() / 2;
    const ObstacleField<D>& obstacles = *space_.environment().obstacles;
    const double depth = obstacles.buried(center) ? -std::abs(obstacles.distance(center, side_)) -
                                                        space_.scales().clearance
                                                  : space_.depth(center);
    if (depth + radius < 0 || depth > 0) return depth < 0;
    // Where solids abut, distances see a seam of no width between them.
    if (is_blocked_on_map(center, radius)) return true;
    const auto letters =
        with_obstacles_ ? with_obstacles_->letters_in(cell, most_parts) : std::nullopt;
    return letters && std::all_of(letters->begin(), letters->end(), [&](const Letter& letter) {
             return letter[solid_] || !has(space_.allowed(), letter);
           });
  }

  [[nodiscard]] bool is_blocked_on_map(const Point<D>& center, double radius) const {
    if constexpr (D == 2) {
      if (map_ == nullptr || radius > widest_on_map * map_->resolution) return false;
      const Piece<2> frame{map_->origin, {0, 0}, {std::cos(map_->yaw), std::sin(map_->yaw)}};
      const Eigen::Array2d local = frame.to_local(center - map_->origin);
      const Eigen::Array2i low = ((local - radius) / map_->resolution).floor().cast<int>();
      const Eigen::Array2i high = ((local + radius) / map_->resolution).floor().cast<int>();
      for (int row = low.y(); row <= high.y(); ++row) {
        for (int column = low.x(); column <= high.x(); ++column) {
          if (map_->is_free(column, row)) return false;
        }
      }
      return true;
    }
    return false;
  }

  FreeSpace<D> space_;
  Box<D> extent_;
  const OccupancyGrid* map_;
  std::size_t solid_;  // The name that stands for the obstacles in `with_obstacles_`.
  std::optional<Labelling<D>> with_obstacles_;
  double side_ = 0;
  Index counts_;
};

}  // namespace ltlpatch::detail
