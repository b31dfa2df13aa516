#pragma once

// The entry point of the making of point patches.

#include <functional>
#include <memory>

#include "ltlpatch/control/point_patch.hpp"
#include "ltlpatch/mission/time_budget.hpp"
#include "ltlpatch/mission/world.hpp"
#include "ltlpatch/proof/steering/steering_bounds.hpp"
#include "ltlpatch/synthesis/patches/patcher.hpp"

namespace ltlpatch::detail {

/// All that the making of point patches knows of the robot.
template <int D>
requires WorkspaceDimension<D>
struct SteeredPoint {
  SteeringBounds bounds;
  double top_speed = 0;
  double behind = 0;  ///< How far the position trails the point at that speed.
  Point<D> start;
  Point<D> start_position;
  std::function<bool(const PointPatch<D>&)> contains_start;
};

template <int D>
Result<std::unique_ptr<PatchStore<D, PointPatch<D>>>> make_point_patcher(
    const World<D>& world, const SteeredPoint<D>& steering, Scales scales, int fineness,
    const TimeBudget& budget);

}  // namespace ltlpatch::detail

#ifndef LTLPATCH_COMPILED
#include "ltlpatch/synthesis/patches/point_patcher_impl.hpp"
#endif
