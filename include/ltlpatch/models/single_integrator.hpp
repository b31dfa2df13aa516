#pragma once

#include "ltlpatch/system/traits.hpp"

namespace ltlpatch {

/// p' = u: anything that follows velocity commands, such as a drone under its own autopilot.
template <int D>
requires(D == 2 || D == 3) struct SingleIntegrator {
  static constexpr int states = D;
  static constexpr int inputs = D;
  static constexpr int dimension = D;
  static constexpr Motion motion = Motion::steered;

  InputBox<D> input_box;

  template <Scalar S>
  [[nodiscard]] Vector<S, D> drift(const Vector<S, D>& /*x*/) const {
    return Vector<S, D>::Zero();
  }

  template <Scalar S>
  [[nodiscard]] Matrix<S, D, D> actuation(const Vector<S, D>& /*x*/) const {
    return Matrix<S, D, D>::Identity();
  }

  static constexpr void each_field(auto& self, auto&& visit) { visit("input_box", self.input_box); }
};

}  // namespace ltlpatch
