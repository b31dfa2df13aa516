#pragma once

#include <cmath>
#include <string>

#include "ltlpatch/geometry/validate.hpp"
#include "ltlpatch/geometry/workspace.hpp"
#include "ltlpatch/math/interval_functions.hpp"
#include "ltlpatch/mission/options.hpp"
#include "ltlpatch/system/traits.hpp"

namespace ltlpatch {

template <ControlAffine Model>
using WorkspaceOf = Workspace<detail::dimension_of<Model>>;

/// All that a plan is proved against.
template <ControlAffine Model>
struct Mission {
  Model model;
  WorkspaceOf<Model> workspace;
  std::string formula;
  State<Model> start;
  Options options{};
};

namespace detail {

inline bool is_positive(double value) { return value > 0 && std::isfinite(value); }

inline Outcome validate(const Options& options, int states) {
  const auto wrong = [](const char* name, double value, const char* rule) {
    return bad_input(std::string(name) + " is " + show(value) + ", and must be " + rule);
  };
  if (!(options.clearance == 0 || is_positive(options.clearance))) {
    return wrong("clearance", options.clearance, "finite and not negative");
  }
  if (!is_positive(options.control_period)) {
    return wrong("control_period", options.control_period, "finite and positive");
  }
  if (!(options.pace > 0 && options.pace <= 1)) return wrong("pace", options.pace, "in (0, 1]");
  if (!(options.time_budget >= 0)) return wrong("time_budget", options.time_budget, "at least 0");
  const auto given = static_cast<int>(options.disturbance.size());
  if (given != 0 && given != states) {
    return bad_input("disturbance has " + std::to_string(given) + " numbers, but the model has " +
                     std::to_string(states) + " states");
  }
  for (const double bound : options.disturbance) {
    if (!(bound == 0 || is_positive(bound))) {
      return wrong("a bound of disturbance", bound, "finite and not negative");
    }
  }
  const Tuning& tuning = options.tuning;
  if (tuning.tau && !is_positive(*tuning.tau)) return wrong("tau", *tuning.tau, "positive");
  if (tuning.rate && !is_positive(*tuning.rate)) return wrong("rate", *tuning.rate, "positive");
  if (tuning.epsilon && !(*tuning.epsilon > 0 && *tuning.epsilon < 1)) {
    return wrong("epsilon", *tuning.epsilon, "in (0, 1)");
  }
  if (options.word && options.word->cycle.empty()) return bad_input("the word's cycle is empty");
  return Done{};
}

/// Intervals can't prove that a state has the period 2 pi, but they can catch a wrong claim, such
/// as that of an angle in degrees.
template <ControlAffine Model>
bool is_shown_aperiodic(const Model& model, int state) {
  const auto differ = [](const auto& a, const auto& b) {
    for (int i = 0; i < a.size(); ++i) {
      if ((a(i) - b(i)).mignitude() > 0) return true;
    }
    return false;
  };
  State<Model, Interval> x;
  for (const double seed : {-2.3, 0.4, 1.7}) {
    for (int i = 0; i < Model::states; ++i) x[i] = seed + 0.1 * i;
    State<Model, Interval> turned = x;
    turned[state] += Interval::pi() * 2.0;
    if constexpr (HasLead<Model>) {
      using Lead = Position<Model, Interval>;
      if (differ(Lead(model.lead(x)), Lead(model.lead(turned)))) return true;
    }
    using Drift = State<Model, Interval>;
    using Actuation = Matrix<Interval, Model::states, Model::inputs>;
    if (differ(Drift(model.drift(x)), Drift(model.drift(turned))) ||
        differ(Actuation(model.actuation(x)), Actuation(model.actuation(turned)))) {
      return true;
    }
  }
  return false;
}

template <ControlAffine Model>
Outcome validate(const Model& model) {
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
    static_assert(motion_of<Model> == Motion::general, "state_limits need Motion::general");
    for (int i = 0; i < Model::states; ++i) {
      if (!(model.state_limits.min[i] < model.state_limits.max[i])) {
        return bad_input("state_limits: min must be under max for state " + std::to_string(i + 1));
      }
    }
  }
  if constexpr (requires { model.defect(); }) {
    if (const char* defect = model.defect()) return bad_input(defect);
  }
  if constexpr (requires { Model::periodic[0]; }) {
    for (int i = 0; i < Model::states; ++i) {
      if (is_periodic<Model>(i) && is_shown_aperiodic(model, i)) {
        return bad_input("state " + std::to_string(i + 1) +
                         " is declared periodic, but the model differs after a turn of 2 pi");
      }
    }
  }
  return Done{};
}

template <ControlAffine Model>
Outcome validate(const Mission<Model>& mission) {
  if (auto valid = validate(mission.model); !valid) return valid;
  if (auto valid = validate(mission.workspace); !valid) return valid;
  if (!mission.start.allFinite()) {
    return bad_input("the start " + show(mission.start) + " is not finite");
  }
  return validate(mission.options, Model::states);
}

/// The disturbance's bound on one state.
inline double disturbance_on(const Options& options, int state) {
  return options.disturbance.empty() ? 0 : options.disturbance[state];
}

}  // namespace detail
}  // namespace ltlpatch
