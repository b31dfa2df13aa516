#pragma once

// That a Motion::point_mass model has that form, and how its point then moves.

#include "ltlpatch/control/point_pilot.hpp"
#include "ltlpatch/proof/steering/steering_bounds.hpp"

namespace ltlpatch::detail {

template <ControlAffine Model>
Outcome check_point_mass(const Model& model) {
  constexpr int D = dimension_of<Model>;
  static_assert(
      Model::states == 2 * D && Model::inputs == D && !HasLead<Model> &&
          !requires { model.position(State<Model>()); },
      "Motion::point_mass needs the state (p, v) and one input per axis");
  const auto slopes = State<Model, Dual<Interval, 2 * D>>(model.drift(seed(every_state<Model>())));
  const State<Model, Interval> at_rest = model.drift(State<Model, Interval>());
  const Matrix<Interval, 2 * D, D> g = model.actuation(every_state<Model>());
  bool has_form = true;
  for (int i = 0; i < 2 * D; ++i) {
    has_form = has_form && (i >= D || is_exactly(at_rest[i], 0)) && !is_periodic<Model>(i);
    for (int k = 0; k < 2 * D; ++k) {
      has_form = has_form && is_exactly(slopes[i].slope[k], k == i + D ? 1 : 0) &&
                 (k >= D || is_exactly(g(i, k), i == k + D ? 1 : 0));
    }
  }
  if (!has_form) return undecided("Motion::point_mass needs p' = v and v' = u + a constant");
  return Done{};
}

/// With k the lookahead and w = (w_p, w_v). With u = u* + (c - v0) / k held,
///
///   v(t) = v0 + t (c - v0) / k + (integral of w_v)    keeps |v_i| <= speed_limit,
///   p'   = (z - p) / k + w_p                          keeps p within k |w_p| of z's polytope,
///   z'   = c + (v(t) - v0) + w_p + k w_v.
template <ControlAffine Model>
Result<SteeringBounds> bound_steering(PointMass /*kind*/, const PointPilot<Model>& pilot,
                                      const Options& options) {
  constexpr int D = dimension_of<Model>;
  const Model& model = pilot.model;
  if (Outcome formed = check_point_mass(model); !formed) return formed.error();
  const State<Model, Interval> at_rest = model.drift(State<Model, Interval>());
  const Interval k(pilot.lookahead);
  const double limit = pilot.speed_limit;
  if (!(pilot.lookahead >= options.control_period && limit > 0 && limit <= model.max_speed)) {
    return refuted("the lag must last a control_period, and the speed keep within max_speed");
  }
  Interval authority(largest_double);
  IntervalPoint<D> pushed;
  IntervalPoint<D> position_pushed;
  for (int i = 0; i < D; ++i) {
    const double on_speed = disturbance_on(options, D + i);
    const Interval commanded = Interval(pilot.box.min[i], pilot.box.max[i]);
    if (!((abs(commanded) + k * on_speed).upper() < limit)) {
      return refuted("the disturbance can carry the speed past max_speed");
    }
    const Interval forward = at_rest[D + i] + pilot.bounds.max[i];
    const Interval backward = -(at_rest[D + i] + pilot.bounds.min[i]);
    authority = min(authority, min(k * min(forward, backward) - limit,
                                   Interval(std::min(-pilot.box.min[i], pilot.box.max[i]))));
    const Interval acceleration = min(max(forward, backward), (abs(commanded) + limit) / k);
    position_pushed[i] = disturbance_on(options, i);
    pushed[i] =
        (acceleration + on_speed) * options.control_period + position_pushed[i] + k * on_speed;
  }
  if (!((k * length<D>(position_pushed)).upper() <= pilot.trail)) {
    return refuted("the disturbance can carry the position out of its patch");
  }
  return SteeringBounds{0, length<D>(pushed).upper(), authority.lower(), 0, pilot.trail};
}

}  // namespace ltlpatch::detail
