#pragma once

#include <array>

#include "ltlpatch/system/traits.hpp"

namespace ltlpatch {

/// A point mass: p' = v, v' = u + gravity, with each |v_i| <= max_speed proved like a wall.
template <int D>
requires(D == 2 || D == 3) struct DoubleIntegrator {
  static constexpr int states = 2 * D;
  static constexpr int inputs = D;
  static constexpr int dimension = D;
  static constexpr Motion motion = Motion::point_mass;

  InputBox<D> input_box;
  double max_speed = 0;
  std::array<double, D> gravity{};

  template <Scalar S>
  [[nodiscard]] Vector<S, states> drift(const Vector<S, states>& x) const {
    Vector<S, states> f;
    for (int i = 0; i < D; ++i) {
      f[i] = x[D + i];
      f[D + i] = S(gravity[i]);
    }
    return f;
  }

  template <Scalar S>
  [[nodiscard]] Matrix<S, states, D> actuation(const Vector<S, states>& /*x*/) const {
    Matrix<S, states, D> g = Matrix<S, states, D>::Zero();
    for (int i = 0; i < D; ++i) g(D + i, i) = S(1);
    return g;
  }

  /// Brakes at 4/s, which settles without overshoot at control periods up to 0.25 s.
  template <Scalar S>
  [[nodiscard]] Vector<S, D> stop_input(const Vector<S, states>& x) const {
    Vector<S, D> u;
    for (int i = 0; i < D; ++i) u[i] = -S(4) * x[D + i] - S(gravity[i]);
    return u;
  }

  [[nodiscard]] constexpr const char* defect() const {
    for (const double pull : gravity) {
      if (!(pull > -1e300 && pull < 1e300)) return "gravity must be finite";
    }
    return nullptr;
  }

  static constexpr void each_field(auto& self, auto&& visit) {
    visit("input_box", self.input_box);
    visit("max_speed", self.max_speed);
    visit("gravity", self.gravity);
  }
};

}  // namespace ltlpatch
