#pragma once

// Chooses a point mass's lag and speed.

#include <algorithm>
#include <cmath>

#include "ltlpatch/proof/steering/point_mass.hpp"
#include "ltlpatch/synthesis/steering/steering_choice.hpp"

namespace ltlpatch::detail {

/// The lag must let the inputs stop the point at any speed; a fast robot in a small room is
/// slowed, since its position trails the point by lag * speed.
template <ControlAffine Model>
Result<SteeringChoice<Model>> choose_steering(PointMass kind, const Mission<Model>& mission,
                                              const Scales& scales, int fineness) {
  constexpr int D = dimension_of<Model>;
  const Model& model = mission.model;
  const Options& options = mission.options;
  const State<Model> at_rest = model.drift(State<Model>(State<Model>::Zero()));
  double thrust = infinity;
  double on_position = 0;
  for (int j = 0; j < D; ++j) {
    thrust = std::min({thrust, model.input_box.max[j] + at_rest[D + j],
                       -model.input_box.min[j] - at_rest[D + j]});
    if (!(thrust > 0)) return rest_is_out_of_bounds(j);
    on_position = std::hypot(on_position, disturbance_on(options, j));
  }
  const double initial = mission.start.template tail<D>().cwiseAbs().maxCoeff();
  if (initial > model.max_speed) {
    return Error{Failure::impossible, "the start is faster than max_speed"};
  }
  const double brisk = std::sqrt(thrust * scales.stretch) / (1 + fineness);
  PointPilot<Model> pilot{model, model.input_box, model.input_box};
  pilot.speed_limit = std::max(initial, options.pace * std::min(model.max_speed, brisk));
  Result<SteeringChoice<Model>> best = not_found("the inputs can't outweigh the disturbance");
  double least_depth = infinity;
  const double enough = scales.preferred / std::pow(4, fineness);
  pilot.lookahead = std::max(1.15 * pilot.speed_limit / thrust, 2 * options.control_period);
  for (int round = 0; round < 24 && least_depth > enough; ++round, pilot.lookahead *= 1.15) {
    for (int j = 0; j < D; ++j) {
      pilot.box.max[j] =
          0.99 * pilot.speed_limit - pilot.lookahead * disturbance_on(options, D + j);
      pilot.box.min[j] = -pilot.box.max[j];
    }
    pilot.trail = 1.001 * pilot.lookahead * on_position;
    const Result<SteeringBounds> bounds = bound_steering(kind, pilot, options);
    if (!bounds && round == 0) return bounds.error();
    if (!bounds) break;
    // A longer lag is slower, and must earn its keep.
    const double depth = ample_depth(*bounds, options.control_period) + pilot.trail;
    if (!(depth < (fineness == 0 ? 0.85 : 0.97) * least_depth)) continue;
    least_depth = depth;
    best = SteeringChoice<Model>{pilot, *bounds, pilot.speed_limit * std::sqrt(double{D})};
  }
  return best;
}

}  // namespace ltlpatch::detail
