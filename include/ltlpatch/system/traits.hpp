#pragma once

// The optional members of a model, each with its default. docs/models.md describes them.

#include <array>
#include <concepts>

#include "ltlpatch/math/dual.hpp"
#include "ltlpatch/system/control_affine.hpp"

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

template <ControlAffine Model>
constexpr Motion motion_of = [] {
  if constexpr (requires { Model::motion; }) return Model::motion;
  return Motion::general;
}();

template <ControlAffine Model>
constexpr int dimension_of = [] {
  if constexpr (requires { Model::dimension; }) return Model::dimension;
  return Model::states == 3 ? 3 : 2;
}();

template <ControlAffine Model>
constexpr bool is_periodic(int coordinate) {
  if constexpr (requires { Model::periodic[0]; }) return Model::periodic[coordinate];
  return false;
}

template <class Model>
concept HasLead = requires(const Model& model, const State<Model>& x) {
  model.lead(x);
};

template <class Model>
concept HasStateLimits = requires(const Model& model) {
  { model.state_limits } -> std::convertible_to<StateLimits<Model::states>>;
};

template <ControlAffine Model, Scalar S = double>
using Position = Vector<S, dimension_of<Model>>;

/// Where the robot is in the workspace; by default the first coordinates of the state.
template <ControlAffine Model, Scalar S>
Position<Model, S> position_of(const Model& model, const State<Model, S>& x) {
  if constexpr (requires { model.position(x); }) {
    return model.position(x);
  } else {
    static_assert(Model::states >= dimension_of<Model>, "the model needs a `position` member");
    Position<Model, S> position;
    for (int i = 0; i < dimension_of<Model>; ++i) position[i] = x[i];
    return position;
  }
}

/// The point that V and h are written on: position + lookahead * lead(x).
template <ControlAffine Model, Scalar S>
Position<Model, S> point_of(const Model& model, const State<Model, S>& x, const S& lookahead) {
  Position<Model, S> point = position_of(model, x);
  if constexpr (HasLead<Model>) {
    const Position<Model, S> lead = model.lead(x);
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
  if constexpr (HasLead<Model> || requires { model.position(x); }) {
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
  if constexpr (requires { model.rest_state(position); }) {
    return model.rest_state(position);
  } else {
    State<Model> x = State<Model>::Zero();
    x.template head<dimension_of<Model>>() = position;
    return x;
  }
}

/// The input that stops the robot, before it is clamped to the box; by default zero.
template <ControlAffine Model, std::floating_point Real>
Input<Model, Real> stop_input_of(const Model& model, const State<Model, Real>& x) {
  if constexpr (requires { model.stop_input(x); }) {
    return model.stop_input(x);
  } else {
    return Input<Model, Real>::Zero();
  }
}

}  // namespace detail
}  // namespace ltlpatch
