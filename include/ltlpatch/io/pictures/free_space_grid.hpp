#pragma once

// The space that is left after the clearance, sampled on a grid. For pictures alone.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "ltlpatch/geometry/obstacle_field.hpp"

namespace ltlpatch::detail::svg {

/// A cell is free if its centre is. Neighbours are joined only if the segment between their centres
/// is free, so no wall is too thin to divide them; but a gap narrower than a cell may be missed.
template <int D>
class FreeSpaceGrid {
 public:
  using Index = std::array<int, 3>;  ///< In a plane, the last is 0.

  FreeSpaceGrid(const ObstacleField<D>& obstacles, double clearance, const Box<D>& box,
                const Index& counts)
      : obstacles_(obstacles), clearance_(clearance), min_(box.min), counts_(counts) {
    for (int k = 0; k < D; ++k) step_[k] = (box.max[k] - box.min[k]) / counts[k];
    for (int z = 0; z < counts[2]; ++z) {
      for (int y = 0; y < counts[1]; ++y) sample_row(y, z);
    }
    reached_.resize(room_.size());
  }

  [[nodiscard]] const Index& counts() const { return counts_; }
  [[nodiscard]] bool is_free(const Index& cell) const { return room_[offset(cell)] > 0; }
  [[nodiscard]] bool is_reached(const Index& cell) const { return reached_[offset(cell)]; }

  /// The cell along one axis that is nearest to a coordinate.
  [[nodiscard]] int cell_at(int axis, double coordinate) const {
    const double cell = std::floor((coordinate - min_[axis]) / step_[axis]);
    return static_cast<int>(std::clamp(cell, 0.0, counts_[axis] - 1.0));
  }

  /// Marks the cells that are joined to `start`. False if the start is not free.
  bool flood(const Point<D>& start) {
    const double room = room_at(start);
    if (room <= 0 || obstacles_.buried(start)) return false;
    std::vector<Index> open;
    const auto enter = [&](const Point<D>& from, double room_there, const Index& cell) {
      if (!has(cell) || !is_free(cell) || is_reached(cell)) return;
      if (!is_clear(from, room_there, centre(cell), room_[offset(cell)], most_halvings)) return;
      reached_[offset(cell)] = true;
      open.push_back(cell);
    };
    for (int neighbour = 0; neighbour < (D == 2 ? 9 : 27); ++neighbour) {
      Index cell{};
      for (int k = 0, digits = neighbour; k < D; ++k, digits /= 3) {
        cell[k] = cell_at(k, start[k]) + digits % 3 - 1;
      }
      enter(start, room, cell);
    }
    while (!open.empty()) {
      const Index cell = open.back();
      open.pop_back();
      for (int side = 0; side < 2 * D; ++side) {
        Index next = cell;
        next[side / 2] += side % 2 == 0 ? 1 : -1;
        enter(centre(cell), room_[offset(cell)], next);
      }
    }
    return true;
  }

 private:
  static constexpr int most_halvings = 6;  ///< Of a segment: 1/64 of a cell is far under a pixel.
  static constexpr double horizon = 16;    ///< In cells. Looking further costs more than it saves.

  [[nodiscard]] bool has(const Index& cell) const {
    for (int k = 0; k < D; ++k) {
      if (cell[k] < 0 || cell[k] >= counts_[k]) return false;
    }
    return true;
  }

  [[nodiscard]] std::size_t offset(const Index& cell) const {
    return (static_cast<std::size_t>(cell[2]) * counts_[1] + cell[1]) * counts_[0] + cell[0];
  }

  [[nodiscard]] Point<D> centre(const Index& cell) const {
    Point<D> point;
    for (int k = 0; k < D; ++k) point[k] = min_[k] + (cell[k] + 0.5) * step_[k];
    return point;
  }

  [[nodiscard]] double room_at(const Point<D>& point) const {
    return obstacles_.distance(point, clearance_ + horizon * step_.maxCoeff()) - clearance_;
  }

  /// Room changes no faster than the position, so one query serves many cells in open space.
  void sample_row(int y, int z) {
    double room = 0;
    bool buried = false;
    for (int x = 0; x < counts_[0]; ++x, room -= step_[0]) {
      if (room < step_.maxCoeff()) {
        room = room_at(centre({x, y, z}));
        buried = room > 0 && obstacles_.buried(centre({x, y, z}));
      }
      room_.push_back(buried ? 0 : static_cast<float>(room));
    }
  }

  [[nodiscard]] bool is_clear(const Point<D>& a, double room_a, const Point<D>& b, double room_b,
                              int halvings) const {
    constexpr double rounding = 1.001;  // Rooms are kept in float.
    if (room_a + room_b > rounding * (b - a).norm()) return true;
    if (halvings == 0) return false;
    const Point<D> middle = (a + b) / 2;
    const double room = room_at(middle);
    return room > 0 && is_clear(a, room_a, middle, room, halvings - 1) &&
           is_clear(middle, room, b, room_b, halvings - 1);
  }

  const ObstacleField<D>& obstacles_;
  double clearance_;
  Point<D> min_;
  Point<D> step_;
  Index counts_;
  std::vector<float> room_;  ///< Beyond the clearance, or less.
  std::vector<bool> reached_;
};

}  // namespace ltlpatch::detail::svg
