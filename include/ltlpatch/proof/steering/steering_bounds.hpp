#pragma once

// The premises that a PointPilot's patches share: the model has the motion that it declares.

#include <string>

#include "ltlpatch/control/point_pilot.hpp"
#include "ltlpatch/geometry/convex_set.hpp"
#include "ltlpatch/math/interval_functions.hpp"
#include "ltlpatch/mission/mission.hpp"

namespace ltlpatch::detail {

/// Suppose that the law commands the velocity c at any state. Then, for a whole control period,
///
///   |z' - c| <= skew |c| + push.
///
/// Since skew < 1, the nominal point moves down grad W whenever the law points it there.
struct SteeringBounds {
  double skew = 0;
  double push = 0;
  double authority = 0;  ///< No input saturates while |c| is within this.
  double offset = 0;     ///< Bound on the distance from the point to the position, if steered.

  /// Bounds on z' along c and on |z'|, when |c| is `speed`.
  [[nodiscard]] Interval inward(double speed) const { return (Interval(1) - skew) * speed - push; }
  [[nodiscard]] Interval fastest(double speed) const { return (Interval(1) + skew) * speed + push; }
};

inline bool is_exactly(const Interval& x, double value) {
  return x.lower() == value && x.upper() == value;
}

inline Interval within(double bound) { return {-bound, bound}; }

template <ControlAffine Model>
State<Model, Interval> every_state() {
  return State<Model, Interval>::Constant(Interval::entire());
}

/// The spectral norm of a square matrix is at most sqrt(|E|_1 |E|_inf).
template <int D>
Interval spectral_bound(const Matrix<Interval, D, D>& matrix) {
  Interval by_rows;
  Interval by_columns;
  for (int i = 0; i < D; ++i) {
    Interval row;
    Interval column;
    for (int k = 0; k < D; ++k) {
      row += abs(matrix(i, k));
      column += abs(matrix(k, i));
    }
    by_rows = max(by_rows, row);
    by_columns = max(by_columns, column);
  }
  return sqrt(by_rows * by_columns);
}

/// Motion::steered. With u = diag(weight) G(x0)^T c held, z' = G(x) u + (dz/dx) w. We split one
/// periodic coordinate into cells, leave every other unbounded, and bound
/// G(x) diag(weight) G(x0)^T - I for x0 in a cell and x within a period's travel of it.
template <ControlAffine Model>
Result<SteeringBounds> bound_steered(const PointPilot<Model>& pilot, const Options& options) {
  constexpr int D = dimension_of<Model>;
  const Model& model = pilot.model;
  const State<Model, Interval> drift = model.drift(every_state<Model>());
  for (int i = 0; i < Model::states; ++i) {
    if (!is_exactly(drift[i], 0)) return undecided("Motion::steered needs a drift that is zero");
  }
  Input<Model, Interval> inputs;
  for (int j = 0; j < Model::inputs; ++j) {
    if (!(pilot.box.min[j] < 0 && pilot.box.max[j] > 0 && pilot.weight[j] >= 0 &&
          pilot.box.min[j] >= pilot.bounds.min[j] && pilot.box.max[j] <= pilot.bounds.max[j])) {
      return refuted("input " + std::to_string(j + 1) +
                     ": the law needs a box around zero within the model's bounds");
    }
    if (pilot.weight[j] > 0) inputs[j] = Interval(pilot.box.min[j], pilot.box.max[j]);
  }
  int angle = 0;
  while (angle < Model::states && !is_periodic<Model>(angle)) ++angle;
  const int cells = angle < Model::states ? 256 : 1;
  const State<Model, Interval> rates = flow(model, every_state<Model>(), inputs);
  const Interval lookahead(pilot.lookahead);

  Interval skew;
  Interval push;
  Interval load;
  Interval lead;
  for (int cell = 0; cell < cells; ++cell) {
    State<Model, Interval> sampled = every_state<Model>();
    State<Model, Interval> later = sampled;
    if (angle < Model::states) {
      sampled[angle] = Interval::pi() * Interval(2.0 * cell / cells, 2.0 * (cell + 1) / cells);
      later[angle] = sampled[angle] + (rates[angle] + within(disturbance_on(options, angle))) *
                                          Interval(0, options.control_period);
    }
    const auto g_sampled = point_actuation(model, sampled, lookahead);
    const auto g_later = point_actuation(model, later, lookahead);
    const auto jacobian = point_jacobian(model, later, lookahead);
    Matrix<Interval, D, D> error;
    IntervalPoint<D> pushed;
    for (int i = 0; i < D; ++i) {
      for (int k = 0; k < D; ++k) {
        error(i, k) = Interval(i == k ? -1 : 0);
        for (int j = 0; j < Model::inputs; ++j) {
          error(i, k) += g_later(i, j) * g_sampled(k, j) * pilot.weight[j];
        }
      }
      for (int k = 0; k < Model::states; ++k) {
        pushed[i] += jacobian(i, k) * within(disturbance_on(options, k));
      }
    }
    skew = max(skew, spectral_bound(error));
    push = max(push, length<D>(pushed));
    for (int j = 0; j < Model::inputs; ++j) {
      load = max(load, length<D>(IntervalPoint<D>(g_sampled.col(j))) * pilot.weight[j] /
                           std::min(-pilot.box.min[j], pilot.box.max[j]));
    }
    if constexpr (HasLead<Model>)
      lead = max(lead, length<D>(IntervalPoint<D>(model.lead(sampled))));
  }
  if (!(skew.upper() < 1)) {
    return undecided("the inputs can't be shown to move the point freely for a control_period");
  }
  return SteeringBounds{skew.upper(), push.upper(), (1.0 / Interval(load.upper())).lower(),
                        (abs(lookahead) * lead).upper()};
}

/// Motion::point_mass, with k the lookahead and w = (w_p, w_v). With u = u* + (c - v0) / k held,
///
///   v(t) = v0 + t (c - v0) / k + (integral of w_v)    keeps |v_i| <= speed_limit,
///   p'   = (z - p) / k + w_p                          keeps p within k |w_p| of z's polytope,
///   z'   = c + (v(t) - v0) + w_p + k w_v.
template <ControlAffine Model>
Result<SteeringBounds> bound_point_mass(const PointPilot<Model>& pilot, const Options& options) {
  constexpr int D = dimension_of<Model>;
  static_assert(
      Model::states == 2 * D && Model::inputs == D && !HasLead<Model> &&
          !requires { pilot.model.position(State<Model>()); },
      "Motion::point_mass needs the state (p, v) and one input per axis");
  const Model& model = pilot.model;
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
  return SteeringBounds{0, length<D>(pushed).upper(), authority.lower(), 0};
}

template <ControlAffine Model>
Result<SteeringBounds> bound_steering(const PointPilot<Model>& pilot, const Options& options) {
  if constexpr (PointPilot<Model>::lags) {
    return bound_point_mass(pilot, options);
  } else {
    return bound_steered(pilot, options);
  }
}

}  // namespace ltlpatch::detail
