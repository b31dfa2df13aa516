#pragma once

// The optional members of a model, each with its default. docs/models.md describes them.
// A member that has one of these names and another form is a compile error.

#include <array>
#include <concepts>
#include <iterator>
#include <type_traits>

#include "ltlpatch/math/dual.hpp"
#include "ltlpatch/system/control_affine.hpp"
#include "ltlpatch/system/member_forms.hpp"

namespace ltlpatch {

/// A structure that a model may declare as `static constexpr Motion motion`. The proof checks
/// the claim, and in return needs no search over the state space.
enum class Motion {
  general,     ///< Any control-affine system.
  steered,     ///< No drift, and the inputs move a point of the body freely in the workspace.
  point_mass,  ///< The state is (p, v), with v' = u + a constant, and `max_speed` bounds v.
};

/// Bounds on the state, proved like walls. A side may be infinite.
template <int N>
requires(N > 0) struct StateLimits {
  std::array<double, N> min{};
  std::array<double, N> max{};
};

namespace detail {

// g++ 12 stops at a data member that is used as a constant, so that is ruled out first.
template <class Pointer>
concept MemberPointer = std::is_member_pointer_v<Pointer>;

template <class Model>
concept HasMotion = !requires {
  requires MemberPointer<decltype(&Model::motion)>;
}
&&requires { typename std::integral_constant<Motion, Model::motion>; };

template <ControlAffine Model>
constexpr Motion motion_of = [] {
  if constexpr (HasMotion<Model>) {
    return Motion{Model::motion};
  } else {
    static_assert(!Names_motion<Model>,
                  "`motion` must have the form: static constexpr Motion motion = Motion::...");
    return Motion::general;
  }
}();

template <class Model>
concept HasDimension = !requires {
  requires MemberPointer<decltype(&Model::dimension)>;
}
&&requires { typename std::integral_constant<int, Model::dimension>; }
&&(Model::dimension == 2 || Model::dimension == 3);

template <ControlAffine Model>
constexpr int dimension_of = [] {
  if constexpr (HasDimension<Model>) {
    return int{Model::dimension};
  } else {
    static_assert(!Names_dimension<Model>,
                  "`dimension` must have the form: static constexpr int dimension = 2 or 3");
    return Model::states == 3 ? 3 : 2;
  }
}();

template <class Model>
concept HasPeriodic = std::is_pointer_v<decltype(&Model::periodic)> &&
    std::integral<std::remove_cvref_t<decltype(Model::periodic[0])>> && requires {
  typename std::enable_if_t<std::size(Model::periodic) == Model::states>;
};

template <ControlAffine Model>
constexpr bool is_periodic([[maybe_unused]] int coordinate) {
  if constexpr (HasPeriodic<Model>) {
    return Model::periodic[coordinate];
  } else {
    static_assert(!Names_periodic<Model>,
                  "`periodic` must have the form: static constexpr std::array<bool, states>");
    return false;
  }
}

/// A planar pose (x, y, heading).
template <class Model>
concept HasHeading = ControlAffine<Model> &&(motion_of<Model> == Motion::steered) &&
                     (Model::states == 3) && (dimension_of<Model> == 2) && (is_periodic<Model>(2));

template <class Model>
concept HasStateLimits = requires(const Model& model) {
  { model.state_limits } -> std::convertible_to<StateLimits<Model::states>>;
};

template <ControlAffine Model, Scalar S = double>
using Position = Vector<S, dimension_of<Model>>;

// Each function is checked for the scalar that it is called on, since not every use needs all.

template <class Model, class S>
concept PositionFits = !requires {
  requires TakesOtherThan<decltype(&Model::position), S, Model::states>;
}
&&requires(const Model& model, const State<Model, S>& x) {
  { model.position(x) } -> VectorOf<S, dimension_of<Model>>;
};

template <class Model, class S>
concept LeadFits = !requires {
  requires TakesOtherThan<decltype(&Model::lead), S, Model::states>;
}
&&requires(const Model& model, const State<Model, S>& x) {
  { model.lead(x) } -> VectorOf<S, dimension_of<Model>>;
};

template <class Model, class S>
concept StopInputFits = !requires {
  requires TakesOtherThan<decltype(&Model::stop_input), S, Model::states>;
}
&&requires(const Model& model, const State<Model, S>& x) {
  { model.stop_input(x) } -> VectorOf<S, Model::inputs>;
};

template <class Model>
concept RestStateFits = !requires {
  requires TakesOtherThan<decltype(&Model::rest_state), double, dimension_of<Model>>;
}
&&requires(const Model& model, const Position<Model>& position) {
  { model.rest_state(position) } -> VectorOf<double, Model::states>;
};

template <class Model>
concept RestInputFits = !requires {
  requires TakesOtherThan<decltype(&Model::rest_input), double, Model::states>;
}
&&requires(const Model& model, const State<Model>& x) {
  { model.rest_input(x) } -> VectorOf<double, Model::inputs>;
};

// The right form is asked for first: to probe a final class for others may break its body.

template <class Model>
concept HasPosition = PositionFits<Model, double> || Names_position<Model>;

template <class Model>
concept HasLead = LeadFits<Model, double> || Names_lead<Model>;

template <class Model>
concept HasRestState = RestStateFits<Model> || Names_rest_state<Model>;

/// Where the robot is in the workspace; by default the first coordinates of the state.
template <ControlAffine Model, Scalar S>
Position<Model, S> position_of(const Model& model, const State<Model, S>& x) {
  if constexpr (PositionFits<Model, S>) {
    return model.position(x);
  } else {
    static_assert(!Names_position<Model>,
                  "`position` must have the form: template <Scalar S> Vector<S, dimension> "
                  "position(const Vector<S, states>& x) const");
    static_assert(Model::states >= dimension_of<Model>, "the model needs a `position` member");
    Position<Model, S> position;
    for (int i = 0; i < dimension_of<Model>; ++i) position[i] = x[i];
    return position;
  }
}

/// The direction from the position to a point that the inputs move freely; by default none.
template <ControlAffine Model, Scalar S>
Position<Model, S> lead_of(const Model& model, const State<Model, S>& x) {
  if constexpr (LeadFits<Model, S>) {
    return model.lead(x);
  } else {
    static_assert(!Names_lead<Model>,
                  "`lead` must have the form: template <Scalar S> Vector<S, dimension> "
                  "lead(const Vector<S, states>& x) const");
    return Position<Model, S>::Zero();
  }
}

/// The point that V and h are written on: position + lookahead * lead(x).
template <ControlAffine Model, Scalar S>
Position<Model, S> point_of(const Model& model, const State<Model, S>& x, const S& lookahead) {
  Position<Model, S> point = position_of(model, x);
  if constexpr (HasLead<Model>) {
    const Position<Model, S> lead = lead_of(model, x);
    for (int i = 0; i < dimension_of<Model>; ++i) point[i] = point[i] + lookahead * lead[i];
  }
  return point;
}

/// The derivative of that point with respect to the state.
template <ControlAffine Model, Scalar S>
Matrix<S, dimension_of<Model>, Model::states> point_jacobian(const Model& model,
                                                             const State<Model, S>& x,
                                                             const S& lookahead) {
  using Slope = Dual<S, Model::states>;
  const auto point = point_of(model, State<Model, Slope>(seed(x)), Slope(lookahead));
  Matrix<S, dimension_of<Model>, Model::states> jacobian;
  for (int i = 0; i < dimension_of<Model>; ++i) {
    for (int k = 0; k < Model::states; ++k) jacobian(i, k) = point[i].slope[k];
  }
  return jacobian;
}

/// G(x), such that the inputs move the point at G(x) u.
template <ControlAffine Model, Scalar S>
Matrix<S, dimension_of<Model>, Model::inputs> point_actuation(const Model& model,
                                                              const State<Model, S>& x,
                                                              const S& lookahead) {
  const Matrix<S, Model::states, Model::inputs> g = model.actuation(x);
  Matrix<S, dimension_of<Model>, Model::inputs> moved;
  if constexpr (HasLead<Model> || HasPosition<Model>) {
    const auto jacobian = point_jacobian(model, x, lookahead);
    for (int i = 0; i < dimension_of<Model>; ++i) {
      moved.row(i) = transposed_times(g, State<Model, S>(jacobian.row(i))).transpose();
    }
  } else {
    moved = g.template topRows<dimension_of<Model>>();
  }
  return moved;
}

/// The state at rest at a position; by default the position followed by zeros.
template <ControlAffine Model>
State<Model> rest_state_of(const Model& model, const Position<Model>& position) {
  if constexpr (RestStateFits<Model>) {
    return model.rest_state(position);
  } else {
    static_assert(!Names_rest_state<Model>,
                  "`rest_state` must have the form: Vector<double, states> "
                  "rest_state(const Vector<double, dimension>& position) const");
    State<Model> x = State<Model>::Zero();
    x.template head<dimension_of<Model>>() = position;
    return x;
  }
}

/// A guess at the input that holds x; by default zero.
template <ControlAffine Model>
Input<Model> rest_input_of(const Model& model, const State<Model>& x) {
  if constexpr (RestInputFits<Model>) {
    return model.rest_input(x);
  } else {
    static_assert(!Names_rest_input<Model>,
                  "`rest_input` must have the form: Vector<double, inputs> "
                  "rest_input(const Vector<double, states>& x) const");
    return Input<Model>::Zero();
  }
}

/// The input that stops the robot, before it is clamped to the box; by default zero.
template <ControlAffine Model, std::floating_point Real>
Input<Model, Real> stop_input_of(const Model& model, const State<Model, Real>& x) {
  if constexpr (StopInputFits<Model, Real>) {
    return model.stop_input(x);
  } else {
    static_assert(!Names_stop_input<Model>,
                  "`stop_input` must have the form: template <Scalar S> Vector<S, inputs> "
                  "stop_input(const Vector<S, states>& x) const");
    return Input<Model, Real>::Zero();
  }
}

}  // namespace detail
}  // namespace ltlpatch
