#pragma once

// Patches the rest of the free space that a leg allows.

#include <algorithm>
#include <optional>
#include <vector>

#include "ltlpatch/synthesis/patches/leg_builder.hpp"

namespace ltlpatch::detail {

/// Grows a leg's chain into a tree over its free space. Each point that no patch holds is joined,
/// along its shortest way to the goal, to the first patch that admits a point of that way. Deep
/// points go first, so that a few large patches do most of the work, and what a limit on their
/// number leaves out is a rim along the walls.
template <int D>
requires WorkspaceDimension<D>
class Cover {
  using Id = typename CellSearch<D>::Id;
  static constexpr Id none = CellSearch<D>::none;

 public:
  /// It adds about `most` patches at most.
  Cover(Patcher<D>& patcher, LegBuilder<D>& builder, RouterCache<D>& routers, Leg<D>& leg,
        std::size_t most)
      : patcher_(patcher),
        builder_(builder),
        space_(routers.within(leg.allowed).space),
        search_(routers.within(leg.allowed).search()),
        leg_(leg),
        most_entries_(leg.entries.size() + most),
        most_failures_(std::max(most, patcher.most_in_cover / 4)) {}

  /// False if it stopped at its limit.
  bool grow(const TimeBudget& budget) {
    const Scales& scales = space_.scales();
    const std::vector<Id> order = search_.flood(leg_.early_end, {scales.preferred});
    holders_.assign(search_.cells.size(), 0);
    for (double floor = deepest * scales.preferred, above = infinity; above > 0;
         above = floor, floor = floor > scales.least ? floor / 2 : 0) {
      for (const Id id : order) {
        const double depth = search_.cells[id].depth;
        if (depth < floor || depth >= above) continue;
        if (is_at_limit() || (reach(search_.cells[id].place, id) && budget.expired())) return false;
      }
    }
    for (const Id id : order) {
      if (is_at_limit() || (reach_corners(id) && budget.expired())) return false;
    }
    return !search_.cells.is_full();
  }

 private:
  /// In preferred depths. Cells that are deeper still all make large patches.
  static constexpr double deepest = 4;
  /// As a share of a coarse cell, half the side of one whose corners need no look.
  static constexpr double small_cell = 0.125;
  /// The corners themselves would lie on a wall.
  static constexpr double to_corner = 0.8;

  [[nodiscard]] bool is_at_limit() const {
    return leg_.entries.size() >= most_entries_ || failures_ > most_failures_;
  }

  /// A cell's centre says little about its corners, unless it is small.
  bool reach_corners(Id id) {
    const auto cell = search_.cells[id];
    bool worked = false;
    for (unsigned corner = 0; cell.half > small_cell * space_.scales().coarse && corner < (1U << D);
         ++corner) {
      Point<D> point = cell.center;
      for (int k = 0; k < D; ++k)
        point[k] += (((corner >> k) & 1U) != 0 ? to_corner : -to_corner) * cell.half;
      worked = reach(point, id) || worked;
    }
    return worked;
  }

  /// The patch that held this cell or the one before it is most likely, and then its neighbours.
  bool is_covered(const Point<D>& point, Id id) {
    const Id parent = search_.parent(id);
    const std::size_t hint = holders_[id] == 0 && parent != none ? holders_[parent] : holders_[id];
    const std::size_t size = leg_.entries.size();
    for (std::size_t tried = 0; tried < size; ++tried) {
      const std::size_t entry =
          (tried % 2 == 0 ? hint + size - tried / 2 : hint + 1 + tried / 2) % size;
      if (!patcher_.covers(leg_.entries[entry].made.patch, point)) continue;
      holders_[id] = entry;
      return true;
    }
    return false;
  }

  [[nodiscard]] std::optional<std::size_t> admitting(const Point<D>& point) const {
    for (std::size_t i = 0; i < leg_.entries.size(); ++i) {
      if (patcher_.admits(leg_.entries[i].made.patch, point)) return i;
    }
    return std::nullopt;
  }

  /// Returns whether there was work to do. The seed lies in the cell `id`.
  bool reach(const Point<D>& seed, Id id) {
    const Point<D> point = patcher_.snap(seed);
    if (is_covered(point, id)) return false;
    const bool is_center = point == search_.place_of(id);
    const double wanted = std::max(space_.scales().least, space_.scales().fine / 2);
    if (!is_center && !space_.passes(point, search_.place_of(id), wanted)) return false;
    Route<D> way{point};
    std::optional<std::size_t> next;
    for (Id on = is_center ? search_.parent(id) : id; !next; on = search_.parent(on)) {
      way.push_back(on == none ? leg_.early_end : search_.place_of(on));
      next = admitting(way.back());
      if (on == none) break;
    }
    if (!next || !builder_.pave(leg_, straightened<D>(way, space_), space_, *next, early_stage,
                                Purpose::cover))
      ++failures_;
    holders_[id] = leg_.entries.size() - 1;
    return true;
  }

  Patcher<D>& patcher_;
  LegBuilder<D>& builder_;
  const FreeSpace<D>& space_;
  CellSearch<D>& search_;
  Leg<D>& leg_;
  std::size_t most_entries_;
  std::size_t most_failures_;
  std::vector<std::size_t> holders_;  // Per cell, the entry that last held a point of it.
  std::size_t failures_ = 0;
};

}  // namespace ltlpatch::detail
