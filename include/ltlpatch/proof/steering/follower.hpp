#pragma once

// That the point of a Follower glides. It is the controller's own, so it does so exactly.

#include "ltlpatch/control/aim_pilot.hpp"
#include "ltlpatch/proof/steering/aim_bounds.hpp"
#include "ltlpatch/proof/steering/tracked_point.hpp"

namespace ltlpatch::detail {

/// The bounds hold if `check_tracking` accepts the law. The reference stays in its box, since it
/// starts there and only ever moves toward centres that lie there.
template <ControlAffine Model>
Result<AimBounds<dimension_of<Model>>> bound_reference(const AimPilot<Model>& pilot,
                                                       const Options& options) {
  constexpr int D = dimension_of<Model>;
  const TrackedPoint<Model>& law = pilot.steering.law;
  AimBounds<D> bounds;
  std::array<bool, D> flat{};
  Point<D> noise;
  for (int k = 0; k < D; ++k) flat[k] = law.low[k] == law.high[k];
  if (!(pilot.metric.is_box && bounds.measure_by(pilot.metric, flat) &&
        is_period(law.period, options) && law.lag >= law.period)) {
    return ill_formed("a parameter is out of range");
  }
  const auto slopes = point_jacobian(pilot.model, as_vector<double>(law.rest), 0.0);
  for (int k = 0; k < D; ++k) {
    noise[k] = 0;
    if (flat[k]) continue;
    bounds.top_speed =
        std::min(bounds.top_speed, (Interval(law.speed[k]) * pilot.metric.scale[k]).lower());
    for (int i = 0; i < Model::states; ++i)
      noise[k] += std::abs(slopes(k, i)) * noise_on(options, i);
  }
  // The law counts in its own period, which may differ from the true one by rounding.
  const Interval lag = Interval(law.lag) * (1 + period_tolerance);
  Interval fastest;
  for (int k = 0; k < D; ++k)
    fastest = max(fastest, Interval(law.speed[k]) * pilot.metric.scale[k]);
  bounds.motion = Glide{.period = std::max(options.control_period, law.period),
                        .skew = period_tolerance,
                        .authority = bounds.top_speed,
                        .stages = reference_stages,
                        .lag = lag.upper(),
                        .behind = (lag * fastest * reference_stages).upper()};
  bounds.offset = law.offset;
  bounds.centers = {as_vector<double>(law.low), as_vector<double>(law.high)};
  bounds.noise = pilot.metric.norm(noise);
  return bounds;
}

template <ControlAffine Model>
Result<AimBounds<dimension_of<Model>>> bound_steering(const Follower<Model>& follower,
                                                      const AimPilot<Model>& pilot,
                                                      const Options& options,
                                                      const TimeBudget& budget) {
  if (Outcome tracks = check_tracking(pilot.model, follower.law, options, budget); !tracks) {
    return tracks.error();
  }
  return bound_reference(pilot, options);
}

}  // namespace ltlpatch::detail
