#pragma once

// A Crazyflie in MuJoCo under its autopilot, which sees the true state.

#include <cmath>
#include <numbers>

#include "autopilot.hpp"
#include "world.hpp"

namespace flight {

class PilotedDrone {
 public:
  /// It is released in the air, and has five seconds to settle into a hover.
  PilotedDrone(const mjModel& world, const Eigen::Vector2d& start)
      : body_(world, {start[0], start[1], Autopilot::height}, 0) {
    fly({Setpoint::Kind::position, start}, 5);
  }

  /// `wind` is a horizontal force in newtons.
  void fly(const Setpoint& setpoint, double seconds, const Eigen::Vector2d& wind = {0, 0}) {
    constexpr double degrees = 180 / std::numbers::pi;
    for (long ticks = std::lround(seconds / tick); ticks > 0; --ticks) {
      const Body::State x = body_.state();
      const Estimate now{x.head<3>(), x.segment<3>(3), degrees * x.segment<3>(6),
                         degrees * x.tail<3>()};
      body_.step(Eigen::Vector4d(autopilot_.thrusts(setpoint, now).data()),
                 {wind[0], wind[1], 0, 0, 0, 0});
    }
  }

  [[nodiscard]] const Body& body() const { return body_; }
  [[nodiscard]] Eigen::Vector2d position() const { return body_.state().head<2>(); }
  [[nodiscard]] Eigen::Vector2d velocity() const { return body_.state().segment<2>(3); }

 private:
  Body body_;
  Autopilot autopilot_;
};

}  // namespace flight
