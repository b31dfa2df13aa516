#pragma once

#include <array>

#include "ltlpatch/system/traits.hpp"

namespace ltlpatch {

/// Euler's equations J x' = -x cross J x + u. The "position" is the angular velocity x.
struct Spacecraft {
  static constexpr int states = 3;
  static constexpr int inputs = 3;
  static constexpr int dimension = 3;

  InputBox<3> input_box;
  std::array<double, 3> inertia{};  ///< The diagonal of J.

  template <Scalar S>
  [[nodiscard]] Vector<S, 3> drift(const Vector<S, 3>& x) const {
    Vector<S, 3> f;
#pragma GCC unroll 4
    for (int i = 0; i < 3; ++i) {
      const int j = (i + 1) % 3;
      const int k = (i + 2) % 3;
      f[i] = (S(inertia[j]) - S(inertia[k])) / S(inertia[i]) * (x[j] * x[k]);
    }
    return f;
  }

  template <Scalar S>
  [[nodiscard]] Matrix<S, 3, 3> actuation(const Vector<S, 3>& /*x*/) const {
    Matrix<S, 3, 3> g = Matrix<S, 3, 3>::Zero();
#pragma GCC unroll 4
    for (int i = 0; i < 3; ++i) g(i, i) = S(1) / S(inertia[i]);
    return g;
  }

  /// A torque against the spin, which drains the kinetic energy even when it saturates.
  template <Scalar S>
  [[nodiscard]] Vector<S, 3> stop_input(const Vector<S, 3>& x) const {
    Vector<S, 3> u;
    for (int i = 0; i < 3; ++i) u[i] = -S(4) * S(inertia[i]) * x[i];
    return u;
  }

  [[nodiscard]] constexpr const char* defect() const {
    for (const double moment : inertia) {
      if (!(moment > 0 && moment < 1e300)) return "each inertia must be finite and positive";
    }
    return nullptr;
  }

  static constexpr void each_field(auto& self, auto&& visit) {
    visit("input_box", self.input_box);
    visit("inertia", self.inertia);
  }
};

}  // namespace ltlpatch
