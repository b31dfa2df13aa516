#pragma once

// A quadrotor as a rigid body on four thrusts.

#include <array>

#include "ltlpatch/system/traits.hpp"

namespace ltlpatch {

/// SI units, z up. The state is x, y, z; their rates; roll, pitch, yaw (Z-Y-X); and the body rates.
/// With d = arm / sqrt 2 and k = torque_per_thrust, the torques about the body's axes are
///
///   d (-u1 - u2 + u3 + u4),   d (-u1 + u2 + u3 - u4),   k (-u1 + u2 - u3 + u4).
struct Quadrotor {
  static constexpr int states = 12;
  static constexpr int inputs = 4;
  static constexpr int dimension = 3;
  static constexpr std::array<bool, 12> periodic{false, false, false, false, false, false,
                                                 true,  false, true,  false, false, false};
  static constexpr double gravity = 9.81;

  InputBox<4> input_box;
  double mass = 0;
  double arm = 0;                   ///< From the centre to a rotor.
  std::array<double, 3> inertia{};  ///< The diagonal of J.
  double torque_per_thrust = 0;

  template <Scalar S>
  [[nodiscard]] Vector<S, 12> drift(const Vector<S, 12>& x) const {
    const S sin_roll = sin(x[6]), cos_roll = cos(x[6]);
    const S yaw_rate = (x[10] * sin_roll + x[11] * cos_roll) / cos(x[7]);
    Vector<S, 12> f;
    for (int i = 0; i < 3; ++i) {
      const int j = (i + 1) % 3;
      const int k = (i + 2) % 3;
      f[i] = x[3 + i];
      f[3 + i] = S(i == 2 ? -gravity : 0.0);
      f[9 + i] = (S(inertia[j]) - S(inertia[k])) / S(inertia[i]) * (x[9 + j] * x[9 + k]);
    }
    f[6] = x[9] + yaw_rate * sin(x[7]);
    f[7] = x[10] * cos_roll - x[11] * sin_roll;
    f[8] = yaw_rate;
    return f;
  }

  template <Scalar S>
  [[nodiscard]] Matrix<S, 12, 4> actuation(const Vector<S, 12>& x) const {
    const S sin_yaw = sin(x[8]), cos_yaw = cos(x[8]);
    const S upright = cos(x[6]) / S(mass);
    const S forward = upright * sin(x[7]), rightward = sin(x[6]) / S(mass);
    const std::array<S, 3> lift{forward * cos_yaw + rightward * sin_yaw,
                                forward * sin_yaw - rightward * cos_yaw, upright * cos(x[7])};
    const S lever = S(arm) / sqrt(S(2));
    const S roll = lever / S(inertia[0]), pitch = lever / S(inertia[1]);
    const S yaw = S(torque_per_thrust) / S(inertia[2]);
    Matrix<S, 12, 4> g;
    for (int j = 0; j < 4; ++j) {
      for (int i = 0; i < 3; ++i) {
        g(i, j) = g(6 + i, j) = S(0);
        g(3 + i, j) = lift[i];
      }
      g(9, j) = j >= 2 ? roll : -roll;
      g(10, j) = j == 1 || j == 2 ? pitch : -pitch;
      g(11, j) = j % 2 == 1 ? yaw : -yaw;
    }
    return g;
  }

  /// The thrusts of a hover.
  template <Scalar S>
  [[nodiscard]] Vector<S, 4> stop_input(const Vector<S, 12>& /*x*/) const {
    const S share = S(mass) * S(gravity / 4);
    return {share, share, share, share};
  }

  [[nodiscard]] constexpr const char* defect() const {
    const auto is_positive = [](double value) { return value > 0 && value < 1e300; };
    if (!is_positive(mass)) return "mass must be finite and positive";
    if (!is_positive(arm)) return "arm must be finite and positive";
    for (const double moment : inertia) {
      if (!is_positive(moment)) return "each inertia must be finite and positive";
    }
    if (!is_positive(torque_per_thrust)) return "torque_per_thrust must be finite and positive";
    return nullptr;
  }

  static constexpr void each_field(auto& self, auto&& visit) {
    visit("input_box", self.input_box);
    visit("mass", self.mass);
    visit("arm", self.arm);
    visit("inertia", self.inertia);
    visit("torque_per_thrust", self.torque_per_thrust);
  }
};

}  // namespace ltlpatch
