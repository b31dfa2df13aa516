#pragma once

// Chooses the lookahead, weights and speed with which a free point is moved.

#include <algorithm>
#include <array>
#include <cmath>

#include "ltlpatch/mission/validate_options.hpp"
#include "ltlpatch/proof/steering/free_point.hpp"
#include "ltlpatch/synthesis/route/scene_scales.hpp"
#include "ltlpatch/synthesis/steering/steering_choice.hpp"

namespace ltlpatch::detail {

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
struct FreePointSettings {
  PointPilot<Model> pilot;
  double top_speed = 0;
  std::array<bool, Model::inputs> turns_the_lead{};  ///< And does not move the position.
};

template <ControlAffine Model>
Result<FreePointSettings<Model>> free_point_settings(const Mission<Model>& mission,
                                                     const Scales& scales, int fineness,
                                                     double lead_share = 1) {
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
                               lead_share * std::array{3.5, 2.4, 1.7}[fineness] * push / turning);
    top_speed = std::min(top_speed, pilot.lookahead / options.control_period);
    if (is_stronger_backward(model, mission.start)) pilot.lookahead = -pilot.lookahead;
  }
  const Input<Model> lengths = column_lengths(pilot.lookahead);
  const auto moving = static_cast<double>((lengths.array() > 0).count());
  for (int j = 0; j < P; ++j) {
    if (lengths[j] > 0) pilot.weight[j] = dimension_of<Model> / moving / sqr(lengths[j]);
  }
  FreePointSettings<Model> settings{pilot, top_speed};
  for (int j = 0; j < P; ++j) settings.turns_the_lead[j] = !(direct[j] > 0);
  return settings;
}

template <ControlAffine Model>
Result<SteeringChoice<Model>> with_lead_share(const Mission<Model>& mission, const Scales& scales,
                                              int fineness, double lead_share) {
  constexpr FreePoint kind;
  constexpr int P = Model::inputs;
  const Options& options = mission.options;
  Result<FreePointSettings<Model>> settings =
      free_point_settings(mission, scales, fineness, lead_share);
  if (!settings) return settings.error();
  auto& [pilot, top_speed, turns_the_lead] = *settings;
  Result<SteeringBounds> bounds = bound_steering(kind, pilot, options);
  for (int round = 0; round < 12 && HasLead<Model> && !(bounds && bounds->skew < 0.5); ++round) {
    for (int j = 0; j < P; ++j) {
      pilot.box.min[j] *= turns_the_lead[j] ? 0.7 : 1;
      pilot.box.max[j] *= turns_the_lead[j] ? 0.7 : 1;
    }
    bounds = bound_steering(kind, pilot, options);
  }
  if (!bounds) return bounds.error();
  return SteeringChoice<Model>{pilot, *bounds, top_speed};
}

/// Against a push, the last attempt takes the lead that needs the least room.
template <ControlAffine Model>
Result<SteeringChoice<Model>> choose_steering(FreePoint /*kind*/, const Mission<Model>& mission,
                                              const Scales& scales, int fineness) {
  constexpr double longest_share = 1.4, shortest_share = 0.6, shortening = 0.96;
  constexpr double least_advantage = 1.04;  // Of the inputs over the push.
  const auto room_for = [&](const Result<SteeringChoice<Model>>& choice) {
    if (!choice) return infinity;
    const SteeringBounds& bounds = choice->bounds;
    if (!(bounds.authority * (1 - bounds.skew) > least_advantage * bounds.push)) return infinity;
    return bounds.offset + ample_depth(bounds, mission.options.control_period);
  };
  Result<SteeringChoice<Model>> best = with_lead_share(mission, scales, fineness, 1);
  const bool searches =
      HasLead<Model> && fineness + 1 == most_attempts && any_positive(mission.options.disturbance);
  for (double share = longest_share; searches && share > shortest_share; share *= shortening) {
    auto other = with_lead_share(mission, scales, fineness, share);
    if (room_for(other) < room_for(best)) best = std::move(other);
  }
  return best;
}

}  // namespace ltlpatch::detail
