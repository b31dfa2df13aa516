#pragma once

// Chooses the lookahead, weights and speeds with which a PointPilot moves its point.

#include <algorithm>
#include <array>
#include <cmath>

#include "ltlpatch/proof/steering/steering_bounds.hpp"
#include "ltlpatch/synthesis/route/free_space.hpp"

namespace ltlpatch::detail {

template <ControlAffine Model>
struct Steering {
  PointPilot<Model> pilot;
  SteeringBounds bounds;
  double top_speed = 0;
};

inline Error rest_is_out_of_bounds(int input) {
  return not_found("input " + std::to_string(input + 1) +
                   ": the value that holds the robot at rest is not strictly inside its bounds");
}

/// A speed that safely outweighs the push. A higher one needs a wider shell.
inline double least_shell_speed(const SteeringBounds& bounds) {
  return std::min(0.999 * bounds.authority, 1.3 * bounds.push / (1 - bounds.skew));
}

inline double least_shell_width(const SteeringBounds& bounds, double period) {
  return period * bounds.fastest(least_shell_speed(bounds)).upper();
}

/// A depth at which held inputs can be proved with ease: check_held_inputs, solved for the unit
/// with a soft barrier in a square corner. Infinite if the push wins.
inline double ample_depth(const SteeringBounds& bounds, double period) {
  if (bounds.push == 0) return 0;
  const bool outweighs = bounds.inward(least_shell_speed(bounds)).lower() > 0;
  return outweighs ? 7 * least_shell_width(bounds, period) : infinity;
}

/// The body trails the point that is steered, so that point goes on the faster side.
template <ControlAffine Model>
bool is_stronger_backward(const Model& model, const State<Model>& x) {
  const Input<Model> effect =
      transposed_times(point_actuation(model, x, 0.0), Position<Model>(model.lead(x)));
  double forward = 0;
  double backward = 0;
  for (int j = 0; j < Model::inputs; ++j) {
    forward += std::max(effect[j] * model.input_box.min[j], effect[j] * model.input_box.max[j]);
    backward -= std::min(effect[j] * model.input_box.min[j], effect[j] * model.input_box.max[j]);
  }
  return backward > 1.1 * forward;
}

template <ControlAffine Model>
Result<Steering<Model>> choose_steered(const Mission<Model>& mission, const Scales& scales,
                                       int fineness) {
  constexpr int P = Model::inputs;
  const Model& model = mission.model;
  const Options& options = mission.options;
  PointPilot<Model> pilot{model, model.input_box, model.input_box};
  const auto column_lengths = [&](double lookahead) {
    return Input<Model>(point_actuation(model, mission.start, lookahead).colwise().norm());
  };
  Input<Model> strong;
  Input<Model> weak;
  for (int j = 0; j < P; ++j) {
    strong[j] = std::max(-pilot.box.min[j], pilot.box.max[j]);
    weak[j] = std::min(-pilot.box.min[j], pilot.box.max[j]);
    if (!(weak[j] > 0)) return rest_is_out_of_bounds(j);
  }
  const Input<Model> direct = column_lengths(0);
  double top_speed = std::min(options.pace * direct.cwiseProduct(strong).norm(), 1e18);
  if constexpr (HasLead<Model>) {
    // A short lead wastes no room; a long one turns gently and withstands a sideways push.
    const double turning = (column_lengths(1) - direct).cwiseProduct(weak).norm();
    double push = 0;
    for (int k = 0; k < dimension_of<Model>; ++k)
      push = std::hypot(push, disturbance_on(options, k));
    const double gentle =
        std::max(std::min(0.25 * top_speed / turning, 0.2 * scales.preferred),
                 std::min(2 * top_speed * options.control_period, scales.preferred));
    pilot.lookahead = std::max(gentle / std::pow(3, fineness),
                               std::array{3.5, 2.4, 1.7}[fineness] * push / turning);
    top_speed = std::min(top_speed, pilot.lookahead / options.control_period);
    if (is_stronger_backward(model, mission.start)) pilot.lookahead = -pilot.lookahead;
  }
  const Input<Model> lengths = column_lengths(pilot.lookahead);
  const auto moving = static_cast<double>((lengths.array() > 0).count());
  for (int j = 0; j < P; ++j) {
    if (lengths[j] > 0) pilot.weight[j] = dimension_of<Model> / moving / sqr(lengths[j]);
  }
  Result<SteeringBounds> bounds = bound_steering(pilot, options);
  for (int round = 0; round < 12 && HasLead<Model> && !(bounds && bounds->skew < 0.5); ++round) {
    for (int j = 0; j < P; ++j) {
      pilot.box.min[j] *= direct[j] > 0 ? 1 : 0.7;
      pilot.box.max[j] *= direct[j] > 0 ? 1 : 0.7;
    }
    bounds = bound_steering(pilot, options);
  }
  if (!bounds) return bounds.error();
  return Steering<Model>{pilot, *bounds, top_speed};
}

/// The lag must let the inputs stop the point at any speed; a fast robot in a small room is
/// slowed, since its position trails the point by lag * speed.
template <ControlAffine Model>
Result<Steering<Model>> choose_point_mass(const Mission<Model>& mission, const Scales& scales,
                                          int fineness) {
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
  Result<Steering<Model>> best = not_found("the inputs can't outweigh the disturbance");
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
    const Result<SteeringBounds> bounds = bound_steering(pilot, options);
    if (!bounds && round == 0) return bounds.error();
    if (!bounds) break;
    // A longer lag is slower, and must earn its keep.
    const double depth = ample_depth(*bounds, options.control_period) + pilot.trail;
    if (!(depth < (fineness == 0 ? 0.85 : 0.97) * least_depth)) continue;
    least_depth = depth;
    best = Steering<Model>{pilot, *bounds, pilot.speed_limit * std::sqrt(double{D})};
  }
  return best;
}

template <ControlAffine Model>
Result<Steering<Model>> choose_steering(const Mission<Model>& mission, const Scales& scales,
                                        int fineness) {
  if constexpr (PointPilot<Model>::lags) {
    return choose_point_mass(mission, scales, fineness);
  } else {
    return choose_steered(mission, scales, fineness);
  }
}

}  // namespace ltlpatch::detail
