#pragma once

// Checks that a model is well-formed.

#include <string>

#include "ltlpatch/math/interval_functions.hpp"
#include "ltlpatch/mission/validate_options.hpp"
#include "ltlpatch/system/traits.hpp"

namespace ltlpatch::detail {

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

}  // namespace ltlpatch::detail
