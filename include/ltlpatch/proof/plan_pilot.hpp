#pragma once

// The kinds of patch that a model's Plan may hold.

#include <concepts>
#include <type_traits>

#include "ltlpatch/control/aim_pilot.hpp"
#include "ltlpatch/proof/default_pilot.hpp"

namespace ltlpatch::detail {

/// A model's own barrier term is kept only by patches on the state.
template <class Model>
concept MayBeAimed =
    ControlAffine<Model> && !(motion_of<Model> == Motion::general && HasOwnBarrier<Model>);

/// Branch and bound over more states than this has no chance, and is not even compiled.
inline constexpr int most_patched_states = 8;

template <class Model>
concept MayHaveClbfs = ControlAffine<Model> &&
    (Model::states <= most_patched_states || motion_of<Model> != Motion::general ||
     HasOwnClf<Model> || HasOwnBarrier<Model>);

template <ControlAffine Model, std::floating_point Real>
auto plan_pilot_type() {
  if constexpr (!MayBeAimed<Model>) {
    return std::type_identity<DefaultPilot<Model, Real>>{};
  } else if constexpr (!MayHaveClbfs<Model>) {
    return std::type_identity<AimPilot<Model, Real>>{};
  } else {
    return std::type_identity<EitherPilot<AimPilot<Model, Real>, DefaultPilot<Model, Real>>>{};
  }
}

template <ControlAffine Model, std::floating_point Real = double>
using PlanPilot = typename decltype(plan_pilot_type<Model, Real>())::type;

}  // namespace ltlpatch::detail
