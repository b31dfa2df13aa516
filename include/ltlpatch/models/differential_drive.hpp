#pragma once

#include <array>

#include "ltlpatch/system/traits.hpp"

namespace ltlpatch {

/// State (x, y, heading) of the axle's centre; inputs: speed and turn rate.
struct DifferentialDrive {
  static constexpr int states = 3;
  static constexpr int inputs = 2;
  static constexpr int dimension = 2;
  static constexpr Motion motion = Motion::steered;
  static constexpr std::array<bool, 3> periodic{false, false, true};

  InputBox<2> input_box;

  template <Scalar S>
  [[nodiscard]] Vector<S, 3> drift(const Vector<S, 3>& /*x*/) const {
    return Vector<S, 3>::Zero();
  }

  template <Scalar S>
  [[nodiscard]] Matrix<S, 3, 2> actuation(const Vector<S, 3>& x) const {
    Matrix<S, 3, 2> g = Matrix<S, 3, 2>::Zero();
    g(0, 0) = cos(x[2]);
    g(1, 0) = sin(x[2]);
    g(2, 1) = S(1);
    return g;
  }

  /// The axle can't move sideways, but a point ahead of it can.
  template <Scalar S>
  [[nodiscard]] Vector<S, 2> lead(const Vector<S, 3>& x) const {
    return {cos(x[2]), sin(x[2])};
  }

  static constexpr void each_field(auto& self, auto&& visit) { visit("input_box", self.input_box); }
};

}  // namespace ltlpatch
