#pragma once

#include <array>

#include "ltlpatch/system/traits.hpp"

namespace ltlpatch {

/// State (x, y, heading); inputs: the two body velocities and the turn rate.
struct Omnidirectional {
  static constexpr int states = 3;
  static constexpr int inputs = 3;
  static constexpr int dimension = 2;
  static constexpr Motion motion = Motion::steered;
  static constexpr std::array<bool, 3> periodic{false, false, true};

  InputBox<3> input_box;

  template <Scalar S>
  [[nodiscard]] Vector<S, 3> drift(const Vector<S, 3>& /*x*/) const {
    return Vector<S, 3>::Zero();
  }

  template <Scalar S>
  [[nodiscard]] Matrix<S, 3, 3> actuation(const Vector<S, 3>& x) const {
    const S cosine = cos(x[2]);
    const S sine = sin(x[2]);
    Matrix<S, 3, 3> g = Matrix<S, 3, 3>::Identity();
    g(0, 0) = cosine;
    g(0, 1) = -sine;
    g(1, 0) = sine;
    g(1, 1) = cosine;
    return g;
  }

  static constexpr void each_field(auto& self, auto&& visit) { visit("input_box", self.input_box); }
};

}  // namespace ltlpatch
