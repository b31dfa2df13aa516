#pragma once

// The shell of a point patch that is only a few steps wide, where shell_repels is too coarse.

#include "ltlpatch/proof/point_patch.hpp"

namespace ltlpatch::detail {

/// Proves, given check_rise, that no period carries the point from the shell out of {h <= 1 +
/// delta}.
///
/// From z the law commands c = -s grad h / |grad h|, and after t <= T the point is within t r of
/// z + t c, where r = s skew + push. So it stays in the convex hull of z and the ball of radius
/// T r around z + T c. Since h is convex and A-Lipschitz, h(z + T c) + A T r <= 1 + delta will do.
template <int D>
Finding check_tight_shell(const PointPatch<D>& patch, const ConvexSet<D>& footprint,
                          const SteeringBounds& steering, double period, const Effort& effort) {
  const Interval top = Interval(1) + patch.margin;
  const Interval step = Interval(patch.law.shell_speed) * period;
  const Interval scatter =
      steepest_slope(footprint) * (step * steering.skew + Interval(steering.push) * period);
  const auto holds = [&](const IntervalPoint<D>& z) {
    BarrierRange h(patch.clbf.barrier, z);
    if (h.above(top) || h.below(1)) return true;
    const IntervalPoint<D> gradient = h.gradient();
    const Interval scale = step / length<D>(gradient);
    IntervalPoint<D> moved;
    for (int k = 0; k < D; ++k) moved[k] = z[k] - scale * gradient[k];
    return BarrierRange(patch.clbf.barrier, moved).below(top - scatter);
  };
  return branch_and_bound(
      "an input held for a control_period keeps the shell in the patch, for any disturbance",
      footprint.span(), holds,
      [&](const IntervalPoint<D>& z) { return holds(z) ? Witness::silent : Witness::hopeless; },
      effort);
}

}  // namespace ltlpatch::detail
