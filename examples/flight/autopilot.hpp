#pragma once

// A cascade of PID loops with the rates, gains and limits of the Crazyflie's stock controller:
// position -> velocity -> attitude -> body rate -> motors. It has no feed-forward. The axes are
// x forward, y left and z up, and the yaw is held at zero.

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <optional>

#include "world.hpp"

namespace flight {

struct Estimate {
  Eigen::Vector3d position;
  Eigen::Vector3d velocity;
  Eigen::Vector3d attitude;  ///< Roll, pitch and yaw, in degrees.
  Eigen::Vector3d spin;      ///< In the body's frame, in degrees a second.
};

/// What is asked of the horizontal motion. The height is always held.
struct Setpoint {
  enum class Kind { position, velocity } kind;
  Eigen::Vector2d value;
};

inline constexpr double least_thrust = 0.0128;  // N
inline constexpr double most_thrust = 0.12;

/// Its derivative is of the measurement, so a step in the target gives no kick.
struct Pid {
  double kp, ki, kd;
  double output_limit;
  double integral_limit = 5000;
  double integral = 0;
  std::optional<double> previous{};

  double operator()(double target, double measured, double seconds) {
    const double error = target - measured;
    const double slope = (measured - previous.value_or(measured)) / seconds;
    previous = measured;
    integral = std::clamp(integral + error * seconds, -integral_limit, integral_limit);
    return std::clamp(kp * error + ki * integral - kd * slope, -output_limit, output_limit);
  }
};

class Autopilot {
 public:
  static constexpr double period = tick;
  static constexpr double height = 1;

  /// Each rotor's thrust in newtons. To be called once a period.
  std::array<double, 4> thrusts(const Setpoint& setpoint, const Estimate& now) {
    if (ticks_++ % ticks_per_outer == 0) run_outer_loops(setpoint, now);
    Eigen::Vector3d torque;
    for (int i = 0; i < 3; ++i) {
      torque[i] = spin_[i](attitude_[i](tilt_[i], now.attitude[i], period), now.spin[i], period);
    }
    std::array<double, 4> newtons{};
    for (std::size_t i = 0; i < rotors.size(); ++i) {
      const auto [x, y, turn] = rotors[i];
      const double command = lift_ + (y * torque[0] - x * torque[1]) / 2 + turn * torque[2];
      newtons[i] = std::clamp(most_thrust * command / full_command, least_thrust, most_thrust);
    }
    return newtons;
  }

 private:
  static constexpr int ticks_per_outer = 5;
  static constexpr double full_command = 65535;

  void run_outer_loops(const Setpoint& setpoint, const Estimate& now) {
    constexpr double seconds = ticks_per_outer * period;
    const Eigen::Vector3d target(setpoint.value[0], setpoint.value[1], height);
    Eigen::Vector3d push;
    for (int i = 0; i < 3; ++i) {
      const bool direct = i < 2 && setpoint.kind == Setpoint::Kind::velocity;
      const double speed = direct ? target[i] : position_[i](target[i], now.position[i], seconds);
      push[i] = velocity_[i](speed, now.velocity[i], seconds);
    }
    tilt_ = {-push[1], push[0], 0};
    lift_ = std::clamp(1000 * push[2] + 36000, 20000.0, full_command);
  }

  std::array<Pid, 3> position_{{{2, 0, 0, 1.1}, {2, 0, 0, 1.1}, {2, 0.5, 0, 1.1}}};
  std::array<Pid, 3> velocity_{{{25, 1, 0, 20}, {25, 1, 0, 20}, {25, 15, 0, 32.767}}};
  std::array<Pid, 3> attitude_{{{6, 3, 0, 1e9, 20}, {6, 3, 0, 1e9, 20}, {6, 1, 0.35, 1e9, 360}}};
  std::array<Pid, 3> spin_{
      {{250, 500, 2.5, 32767, 33.3}, {250, 500, 2.5, 32767, 33.3}, {120, 16.7, 0, 32767, 166.7}}};
  Eigen::Vector3d tilt_ = Eigen::Vector3d::Zero();
  double lift_ = 0;
  long ticks_ = 0;
};

}  // namespace flight
