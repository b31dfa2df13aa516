#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "ltlpatch/synthesis/patches/leg_builder.hpp"

namespace ltlpatch::detail {

/// Grows a leg's chain into a tree over its free space. Each point that no patch holds is joined,
/// along its shortest way to the goal, to the first patch that admits a point of that way. Deep
/// points go first, so that a few large patches do most of the work.
template <int D>
requires WorkspaceDimension<D>
class Cover {
  using Id = typename Router<D>::Id;

 public:
  Cover(Patcher<D>& patcher, LegBuilder<D>& builder, RouterCache<D>& routers, Leg<D>& leg)
      : patcher_(patcher), builder_(builder), router_(routers.within(leg.allowed)), leg_(leg) {}

  void grow(const TimeBudget& budget) {
    const std::vector<Id> order = router_.flood(leg_.early_end);
    const Scales& scales = router_.space.scales();
    const std::size_t most = leg_.entries.size() + patcher_.most_in_cover;
    for (const double floor : {3 * scales.preferred, scales.preferred, 0.0}) {
      for (const Id id : order) {
        const auto cell = router_.cells[id];
        if (cell.depth < floor) continue;
        if (leg_.entries.size() >= most || failures_ > patcher_.most_in_cover / 4) return;
        if (reach(cell.center, id) && budget.expired()) return;
        for (unsigned corner = 0; floor == 0 && corner < (1U << D); ++corner) {
          Point<D> point = cell.center;
          for (int k = 0; k < D; ++k)
            point[k] += (((corner >> k) & 1U) != 0 ? 0.8 : -0.8) * cell.half;
          if (cell.half > scales.coarse / 8) reach(point, id);
        }
      }
    }
  }

 private:
  bool covered(const Point<D>& point) {
    const std::size_t size = leg_.entries.size();
    for (std::size_t tried = 0; tried < size; ++tried, hint_ = (hint_ + size - 1) % size) {
      if (patcher_.covers(leg_.entries[hint_].made.patch, point)) return true;
    }
    return false;
  }

  [[nodiscard]] std::optional<std::size_t> admitting(const Point<D>& point) const {
    for (std::size_t i = 0; i < leg_.entries.size(); ++i) {
      if (patcher_.admits(leg_.entries[i].made.patch, point)) return i;
    }
    return std::nullopt;
  }

  /// Returns whether there was work to do. The point lies in the cell `id`.
  bool reach(const Point<D>& seed, Id id) {
    const Point<D> point = patcher_.snap(seed);
    if (covered(point)) return false;
    const FreeSpace<D>& space = router_.space;
    const double wanted = std::max(space.scales().least, space.scales().fine / 2);
    Route<D> way{point};
    if (point == router_.place_of(id)) {
      id = router_.parent(id);
    } else if (!space.passes(point, router_.place_of(id), wanted)) {
      return false;
    }
    std::optional<std::size_t> next;
    for (; !next; id = router_.parent(id)) {
      way.push_back(id == Router<D>::none ? leg_.early_end : router_.place_of(id));
      next = admitting(way.back());
      if (id == Router<D>::none) break;
    }
    if (!next || !builder_.pave(leg_, router_.straightened(way), space, *next, early_stage,
                                Purpose::cover)) {
      ++failures_;
    }
    return true;
  }

  Patcher<D>& patcher_;
  LegBuilder<D>& builder_;
  Router<D>& router_;
  Leg<D>& leg_;
  std::size_t hint_ = 0;
  std::size_t failures_ = 0;
};

}  // namespace ltlpatch::detail
