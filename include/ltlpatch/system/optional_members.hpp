#pragma once

// Stops the compilation if a model has an optional member that would not be heeded: one of the
// wrong form, or one that its motion has no use for.

#include <concepts>

#include "ltlpatch/system/traits.hpp"

namespace ltlpatch::detail {

template <class F, int N>
concept FieldOn = std::copy_constructible<F> && requires(const F& field, Vector<double, N> z) {
  { field(z) } -> std::convertible_to<double>;
};

template <class Model>
concept ClfFits = !requires {
  requires TakesOtherThan<decltype(&Model::clf), double, Model::states>;
}
&&requires(const Model& model, const State<Model>& goal) {
  { model.clf(goal) } -> FieldOn<Model::states>;
};

template <class Model>
concept BarrierFits = !requires {
  requires TakesOtherThan<decltype(&Model::barrier), double, Model::states>;
}
&&requires(const Model& model, const State<Model>& goal) {
  { model.barrier(goal) } -> FieldOn<Model::states>;
};

template <class Model>
concept HasOwnClf = ClfFits<Model> || Names_clf<Model>;

template <class Model>
concept HasOwnBarrier = BarrierFits<Model> || Names_barrier<Model>;

template <class Model>
concept HasDefect = requires(const Model& model) {
  { model.defect() } -> std::convertible_to<const char*>;
};

template <class Model>
concept HasMaxSpeed = requires(const Model& model) {
  { model.max_speed } -> std::convertible_to<double>;
};

template <ControlAffine Model>
void check_forms() {
  check_each_field<Model>();
  static_assert(
      ClfFits<Model> || !HasOwnClf<Model>,
      "`clf` must have the form: F clf(const Vector<double, states>& goal) const, where F "
      "is a generic function of a Vector<S, states>");
  static_assert(
      BarrierFits<Model> || !HasOwnBarrier<Model>,
      "`barrier` must have the form: F barrier(const Vector<double, states>& goal) const, "
      "where F is a generic function of a Vector<S, states>");
  static_assert(!Names_defect<Model> || HasDefect<Model>,
                "`defect` must have the form: const char* defect() const");
  static_assert(!Names_state_limits<Model> || HasStateLimits<Model>,
                "`state_limits` must have the form: StateLimits<states> state_limits");
  static_assert(motion_of<Model> != Motion::point_mass || HasMaxSpeed<Model>,
                "`max_speed` must have the form: double max_speed; Motion::point_mass needs it");
  // These assert for themselves, once they are instantiated.
  static_cast<void>(&is_periodic<Model>);
  static_cast<void>(&stop_input_of<Model, double>);
  static_cast<void>(&rest_input_of<Model>);
  static_cast<void>(dimension_of<Model>);
  if constexpr (HasPosition<Model>) static_cast<void>(&position_of<Model, double>);
  if constexpr (HasLead<Model>) static_cast<void>(&lead_of<Model, double>);
  if constexpr (HasRestState<Model>) static_cast<void>(&rest_state_of<Model>);
}

template <ControlAffine Model>
void check_members() {
  check_forms<Model>();
  constexpr bool general = motion_of<Model> == Motion::general;
  static_assert(general || !Names_state_limits<Model>,
                "`state_limits` are kept only with Motion::general; remove `motion`");
  static_assert(general || !HasOwnBarrier<Model>,
                "`barrier` is kept only with Motion::general; remove `motion`");
  // In a model of any other shape, max_speed can only be a parameter of the user's own.
  constexpr bool like_a_point_mass =
      general && Model::states == 2 * dimension_of<Model> && Model::inputs == dimension_of<Model>;
  static_assert(
      !like_a_point_mass || !Names_max_speed<Model>,
      "`max_speed` is kept only with Motion::point_mass; declare that, bound the speed with "
      "state_limits, or give a parameter of your own another name");
  static_assert(motion_of<Model> != Motion::point_mass || !HasPosition<Model>,
                "`position` must be left out with Motion::point_mass, whose state is (p, v)");
  static_assert(motion_of<Model> != Motion::point_mass || !HasLead<Model>,
                "`lead` must be left out with Motion::point_mass, whose state is (p, v)");
}

}  // namespace ltlpatch::detail
