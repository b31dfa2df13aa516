#pragma once

// That the point z = p + k v of a point mass glides, under noise and delay.

#include "ltlpatch/control/aim_pilot.hpp"
#include "ltlpatch/proof/steering/aim_bounds.hpp"
#include "ltlpatch/proof/steering/point_mass.hpp"

namespace ltlpatch::detail {

inline Outcome check_no_input_dynamics(const Options& options) {
  if (options.input_rate.empty() && options.input_lag == 0) return Done{};
  return not_found(std::string(options.input_rate.empty() ? "input_lag" : "input_rate") +
                   " is not proved for a point mass. Write a model whose states include the "
                   "acceleration, and whose input drives that");
}

/// The least values of an AimedMass's figures of these names, and of its pilot's `slip`.
struct MassNeeds {
  double speed_blur = 0;
  double blur = 0;
  double slip = 0;
};

/// The estimate of v is off by n. With the push (w_p, w_v) and u = u* + (c - v0 - n) / k held,
///
///   v(t) = v0 + t (c - v0 - n) / k + (integral of w_v)    keeps |v_i| <= speed_limit,
///   p'   = (z - p) / k + w_p                              keeps p within k |w_p| of z's polytope,
///   z'   = c - n + (v(t) - v0) + w_p + k w_v.
///
/// The last is within speed_limit but for w_p and a period's change of v, which bounds what a delay
/// hides, if the robot rested or ran under this law for that long. The bounds hold if the pilot
/// meets the `needs`.
template <ControlAffine Model>
Result<AimBounds<dimension_of<Model>>> bound_mass(const AimPilot<Model>& pilot,
                                                  const Options& options, MassNeeds& needs) {
  constexpr int D = dimension_of<Model>;
  const AimedMass<Model>& law = pilot.steering;
  if (Outcome formed = check_point_mass(pilot.model); !formed) return formed.error();
  if (Outcome covered = check_no_input_dynamics(options); !covered) return covered.error();
  const State<Model, Interval> at_rest = pilot.model.drift(State<Model, Interval>());
  const Interval k = law.lookahead;
  const Interval limit = law.speed_limit;
  const Interval half_period = Interval(options.control_period) / 2.0;
  AimBounds<D> bounds;
  bool formed = pilot.metric.is_box && pilot.metric.scale == as_array(Point<D>(Point<D>::Ones())) &&
                bounds.measure_by(pilot.metric) && law.lookahead >= options.control_period &&
                law.speed_limit > 0 && law.speed_limit <= pilot.model.max_speed;
  Interval authority = largest_double;
  Interval speed_blur;
  IntervalPoint<D> pushed, position_pushed, noise, blur;
  for (int i = 0; i < D; ++i) {
    formed = formed && law.bounds.min[i] >= pilot.bounds.min[i] &&
             law.bounds.max[i] <= pilot.bounds.max[i];
    const double on_speed = disturbance_on(options, D + i);
    const Interval forward = at_rest[D + i] + law.bounds.max[i];
    const Interval backward = -(at_rest[D + i] + law.bounds.min[i]);
    const Interval acceleration = max(forward, backward) + on_speed;
    const Interval n = acceleration * options.delay + noise_on(options, D + i);
    if (!((abs(Interval(law.box.min[i], law.box.max[i])) + n + k * on_speed).upper() <=
          law.speed_limit)) {
      return undecided("the disturbance, noise and delay can carry the speed past max_speed");
    }
    authority = min(authority, min(k * min(forward, backward) - limit - n,
                                   Interval(std::min(-law.box.min[i], law.box.max[i]))));
    speed_blur = max(speed_blur, n);
    position_pushed[i] = disturbance_on(options, i);
    pushed[i] =
        n + position_pushed[i] + (k + half_period) * on_speed + half_period * (limit + n) / k;
    noise[i] = k * noise_on(options, D + i) + noise_on(options, i);
    const Interval fastest = limit + position_pushed[i] +
                             min(acceleration, limit * 2.0 / k + on_speed) * options.control_period;
    blur[i] = noise[i] + fastest * options.delay;
  }
  if (!formed) return ill_formed("a parameter is out of range");
  if (!(authority.lower() > 0)) return undecided("the inputs can't stop the robot within its lag");
  needs = {speed_blur.upper(), bounds.norm(blur).upper(),
           (k * bounds.norm(position_pushed)).upper()};
  bounds.motion = Glide{.period = options.control_period,
                        .skew = (half_period / k).upper(),
                        .push = bounds.norm(pushed).upper(),
                        .authority = authority.lower(),
                        .blur = law.blur,
                        .stages = 1,
                        .lag = law.lookahead,
                        .slip = needs.slip,
                        .behind = (k * limit).upper()};
  bounds.slip = pilot.slip;
  bounds.noise = bounds.norm(noise).upper();
  return bounds;
}

template <ControlAffine Model>
Result<AimBounds<dimension_of<Model>>> bound_steering(const AimedMass<Model>& law,
                                                      const AimPilot<Model>& pilot,
                                                      const Options& options,
                                                      const TimeBudget& /*budget*/) {
  MassNeeds needs;
  auto bounds = bound_mass(pilot, options, needs);
  if (bounds &&
      !(needs.speed_blur <= law.speed_blur && needs.blur <= law.blur && needs.slip <= pilot.slip)) {
    return refuted("the steering allows for less noise, delay or disturbance than there is");
  }
  return bounds;
}

}  // namespace ltlpatch::detail
