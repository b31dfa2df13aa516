#pragma once

// The entry point of the making of aim patches.

#include <memory>

#include "ltlpatch/control/aim_patch.hpp"
#include "ltlpatch/mission/time_budget.hpp"
#include "ltlpatch/mission/world.hpp"
#include "ltlpatch/proof/steering/aim_bounds.hpp"
#include "ltlpatch/synthesis/patches/patcher.hpp"

namespace ltlpatch::detail {

/// A number that the search chooses keeps this far from what the proof needs, so that it may be
/// rounded to float.
inline constexpr double rounding_room = 1e-4;

/// The speed of a patch in open space, and the rate at which every patch approaches its centre.
struct AimPace {
  double speed = 0;
  double rate = 0;
};

template <int D>
Result<std::unique_ptr<PatchStore<D, AimPatch<D>>>> make_aim_patcher(
    const World<D>& world, const AimBounds<D>& bounds, const AimPace& pace,
    const AimSample<D, 1, double>& start, Scales scales, const TimeBudget& budget);

}  // namespace ltlpatch::detail

#ifndef LTLPATCH_COMPILED
#include "ltlpatch/synthesis/patches/aim_patcher_impl.hpp"
#endif
