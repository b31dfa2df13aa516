#pragma once

// That the inputs of a Motion::steered model move its point freely.

#include <string>

#include "ltlpatch/control/point_pilot.hpp"
#include "ltlpatch/proof/steering/steering_bounds.hpp"

namespace ltlpatch::detail {

/// With u = diag(weight) G(x0)^T c held, z' = G(x) u + (dz/dx) w. We split one
/// periodic coordinate into cells, leave every other unbounded, and bound
/// G(x) diag(weight) G(x0)^T - I for x0 in a cell and x within a period's travel of it.
template <ControlAffine Model>
Result<SteeringBounds> bound_steering(FreePoint /*kind*/, const PointPilot<Model>& pilot,
                                      const Options& options) {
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
  return SteeringBounds{skew.upper(),
                        push.upper(),
                        (1.0 / Interval(load.upper())).lower(),
                        (abs(lookahead) * lead).upper(),
                        0,
                        !HasLead<Model>};
}

}  // namespace ltlpatch::detail
