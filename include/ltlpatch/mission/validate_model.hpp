#pragma once

// Checks that a model is well-formed.

#include <concepts>
#include <numbers>
#include <string>

#include "ltlpatch/math/interval_functions.hpp"
#include "ltlpatch/mission/validate_options.hpp"
#include "ltlpatch/system/optional_members.hpp"

namespace ltlpatch::detail {

/// Intervals can't prove that a function of the state repeats after a turn of one coordinate, but
/// they can catch a wrong claim, such as that of an angle in degrees.
template <ControlAffine Model, std::invocable<const State<Model, Interval>&> Function>
bool is_shown_aperiodic(const Function& function, int state) {
  State<Model, Interval> x;
  for (const double seed : {-2.3, 0.4, 1.7}) {
    for (int i = 0; i < Model::states; ++i) x[i] = seed + 0.1 * i;
    const auto before = function(x);
    x[state] += Interval::pi() * 2.0;
    const auto after = function(x);
    for (int i = 0; i < before.size(); ++i) {
      if ((before(i) - after(i)).mignitude() > 0) return true;
    }
  }
  return false;
}

/// The position itself may move on with each turn, as when the angle is an axis of the workspace.
template <ControlAffine Model>
bool differs_after_a_turn(const Model& model, int state) {
  using Cell = State<Model, Interval>;
  using Actuation = Matrix<Interval, Model::states, Model::inputs>;
  const auto differs = [&](const auto& function) {
    return is_shown_aperiodic<Model>(function, state);
  };
  return differs([&](const Cell& x) { return Cell(model.drift(x)); }) ||
         differs([&](const Cell& x) { return Actuation(model.actuation(x)); }) ||
         differs([&](const Cell& x) { return lead_of(model, x); }) ||
         differs([&](const Cell& x) { return point_jacobian(model, x, Interval()); });
}

/// A controller takes angles a whole turn apart for one, and so can't count turns.
template <ControlAffine Model>
Outcome validate_limits(const StateLimits<Model::states>& limits) {
  for (int i = 0; i < Model::states; ++i) {
    const std::string state = "state " + std::to_string(i + 1);
    if (!(limits.min[i] < limits.max[i])) {
      return bad_input("state_limits: min must be under max for " + state);
    }
    const bool free = limits.min[i] == -infinity && limits.max[i] == infinity;
    if (is_periodic<Model>(i) && !free && limits.max[i] - limits.min[i] > 2 * std::numbers::pi) {
      return bad_input("state_limits: " + state + " is periodic, so its limits " +
                       show(limits.min[i]) + " and " + show(limits.max[i]) +
                       " must lie within one turn. For a joint that winds further, do not declare "
                       "it periodic, and give the controller its angle unwrapped");
    }
  }
  return Done{};
}

/// The limits of an angle hold for its one value within them, so the start must be that value.
template <ControlAffine Model>
Outcome validate_start(const Model& model, const State<Model>& start) {
  if (!start.allFinite()) return bad_input("the start " + show(start) + " is not finite");
  if constexpr (HasStateLimits<Model>) {
    const StateLimits<Model::states> limits = model.state_limits;
    for (int i = 0; i < Model::states; ++i) {
      if (limits.min[i] <= start[i] && start[i] <= limits.max[i]) continue;
      return Error{Failure::impossible, "state " + std::to_string(i + 1) + " of the start " +
                                            show(start) + " is outside the state_limits"};
    }
  }
  return Done{};
}

/// The options that depend on the kind of model. They must be valid by themselves.
template <ControlAffine Model>
Outcome validate_for(const Options& options) {
  if (!options.input_rate.empty() && options.input_rate.size() != Model::inputs) {
    return bad_input("input_rate has " + std::to_string(options.input_rate.size()) +
                     " numbers, but the model has " + std::to_string(Model::inputs) + " inputs");
  }
  for (const auto& [name, stop] : options.stops) {
    if (!stop.heading) continue;
    if (!HasHeading<Model>) {
      return bad_input("stop '" + name +
                       "' has a heading, but the model has none. That takes a steered "
                       "model with the state (x, y, heading)");
    }
    if (const double noise = noise_on(options, Model::states - 1); stop.tolerance <= noise) {
      return impossible("stop '" + name + "': the tolerance " + show(stop.tolerance) +
                        " must exceed the noise of the heading, which is " + show(noise));
    }
  }
  return Done{};
}

template <ControlAffine Model>
Outcome validate(const Model& model) {
  check_members<Model>();
  for (int j = 0; j < Model::inputs; ++j) {
    if (!is_positive(model.input_box.max[j] - model.input_box.min[j])) {
      return bad_input("input " + std::to_string(j + 1) + ": the bounds " +
                       show(model.input_box.min[j]) + " and " + show(model.input_box.max[j]) +
                       " must be finite, with input_min under input_max");
    }
  }
  if constexpr (motion_of<Model> == Motion::point_mass) {
    if (!is_positive(model.max_speed)) return bad_input("max_speed must be finite and positive");
  }
  if constexpr (HasStateLimits<Model>) {
    if (auto valid = validate_limits<Model>(model.state_limits); !valid) return valid;
  }
  if constexpr (HasDefect<Model>) {
    if (const char* defect = model.defect()) return bad_input(defect);
  }
  if constexpr (HasPeriodic<Model>) {
    for (int i = 0; i < Model::states; ++i) {
      if (is_periodic<Model>(i) && differs_after_a_turn(model, i)) {
        return bad_input("state " + std::to_string(i + 1) +
                         " is declared periodic, but the model differs after a turn of 2 pi");
      }
    }
  }
  return Done{};
}

}  // namespace ltlpatch::detail
