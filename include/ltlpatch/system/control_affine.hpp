#pragma once

// What every model must have, and its flow.

#include <concepts>

#include "ltlpatch/math/scalar.hpp"
#include "ltlpatch/system/input_box.hpp"

namespace ltlpatch {
namespace detail {

// One small concept per member, so that a compiler's error names the one that is missing.
template <class M>
concept DeclaresStates = (M::states > 0);

template <class M>
concept DeclaresInputs = (M::inputs > 0);

template <class M>
concept DeclaresInputBox = requires(const M& model) {
  { model.input_box } -> std::convertible_to<InputBox<M::inputs>>;
};

template <class M>
concept DeclaresDrift = requires(const M& model, const Vector<double, M::states>& x) {
  { model.drift(x) } -> std::convertible_to<Vector<double, M::states>>;
};

template <class M>
concept DeclaresActuation = requires(const M& model, const Vector<double, M::states>& x) {
  { model.actuation(x) } -> std::convertible_to<Matrix<double, M::states, M::inputs>>;
};

}  // namespace detail

/// A system x' = f(x) + g(x) u with u in a box. `drift` is f and `actuation` is g. Both are
/// templates on their scalar, since they are evaluated on floats, dual numbers and intervals.
/// The optional members are listed in traits.hpp.
template <class M>
concept ControlAffine =
    detail::DeclaresStates<M> && detail::DeclaresInputs<M> && detail::DeclaresInputBox<M> &&
    detail::DeclaresDrift<M> && detail::DeclaresActuation<M> && std::copyable<M>;

template <ControlAffine Model, Scalar S = double>
using State = Vector<S, Model::states>;

template <ControlAffine Model, Scalar S = double>
using Input = Vector<S, Model::inputs>;

/// f(x) + g(x) u.
template <ControlAffine Model, Scalar S>
State<Model, S> flow(const Model& model, const State<Model, S>& x, const Input<Model, S>& u) {
  State<Model, S> rate = model.drift(x);
  const Matrix<S, Model::states, Model::inputs> g = model.actuation(x);
  for (int i = 0; i < Model::states; ++i) {
    for (int j = 0; j < Model::inputs; ++j) rate[i] = rate[i] + g(i, j) * u[j];
  }
  return rate;
}

}  // namespace ltlpatch
