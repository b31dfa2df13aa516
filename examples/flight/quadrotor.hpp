#pragma once

// A Crazyflie in MuJoCo under its autopilot: a free body with four rotors, among solid obstacles.

#include <mujoco/mujoco.h>

#include <cmath>
#include <memory>
#include <numbers>
#include <sstream>
#include <string>
#include <variant>

#include "autopilot.hpp"
#include "ltlpatch/geometry/workspace.hpp"

namespace flight {

/// The room, whose obstacles must be boxes, and the drone, in MuJoCo's format. The body collides
/// as the disc that its propellers sweep. The motors' lag of 30 ms is an assumption.
inline std::string world_xml(const ltlpatch::Workspace<2>& room) {
  std::ostringstream xml;
  xml << "<mujoco>\n<option timestep='" << Autopilot::period << "'/>\n"
      << "<worldbody>\n<geom type='plane' size='0 0 1'/>\n";
  const auto add_solid = [&](const Eigen::Vector2d& min, const Eigen::Vector2d& max) {
    xml << "<geom type='box' pos='" << (min[0] + max[0]) / 2 << ' ' << (min[1] + max[1]) / 2
        << " 1' size='" << (max[0] - min[0]) / 2 << ' ' << (max[1] - min[1]) / 2 << " 1'/>\n";
  };
  for (const auto& obstacle : room.obstacles()) {
    const auto& box = std::get<ltlpatch::Box<2>>(obstacle);
    add_solid(box.min, box.max);
  }
  const auto& [min, max] = room.bounds().value();
  add_solid({min[0] - 0.2, min[1]}, {min[0], max[1]});
  add_solid({max[0], min[1]}, {max[0] + 0.2, max[1]});
  add_solid({min[0], min[1] - 0.2}, {max[0], min[1]});
  add_solid({min[0], max[1]}, {max[0], max[1] + 0.2});

  xml << "<body name='drone'>\n<freejoint/>\n<geom type='cylinder' size='0.07 0.015'/>\n"
      << "<inertial pos='0 0 0' mass='0.029' diaginertia='16.57e-6 16.66e-6 29.26e-6'/>\n";
  constexpr double offset = 0.046 / std::numbers::sqrt2;
  for (std::size_t i = 0; i < rotors.size(); ++i) {
    xml << "<site name='rotor" << i << "' pos='" << offset * rotors[i].x << ' '
        << offset * rotors[i].y << " 0'/>\n";
  }
  xml << "</body>\n</worldbody>\n<actuator>\n";
  for (std::size_t i = 0; i < rotors.size(); ++i) {
    xml << "<general site='rotor" << i << "' gear='0 0 1 0 0 " << 0.006993 * rotors[i].turn
        << "' dyntype='filter' dynprm='0.03'/>\n";
  }
  xml << "</actuator>\n</mujoco>\n";
  return xml.str();
}

class Quadrotor {
 public:
  /// It is released in the air, and has five seconds to settle into a hover.
  Quadrotor(const mjModel& world, const Eigen::Vector2d& start)
      : world_(&world), data_(mj_makeData(&world), mj_deleteData) {
    Eigen::Map<Eigen::Vector3d>(data_->qpos) << start, Autopilot::height;
    fly({Setpoint::Kind::position, start}, 5);
  }

  /// `wind` is a horizontal force in newtons.
  void fly(const Setpoint& setpoint, double seconds, const Eigen::Vector2d& wind = {0, 0}) {
    Eigen::Map<Eigen::Vector2d>(data_->qfrc_applied) = wind;
    for (long tick = std::lround(seconds / Autopilot::period); tick > 0; --tick) {
      const std::array<double, 4> thrusts = autopilot_.thrusts(setpoint, estimate());
      std::copy(thrusts.begin(), thrusts.end(), data_->ctrl);
      mj_step(world_, data_.get());
      if (data_->ncon > 0 && !touching_) ++contacts_;
      touching_ = data_->ncon > 0;
    }
  }

  [[nodiscard]] Eigen::Vector2d position() const { return Eigen::Vector2d(data_->qpos); }
  [[nodiscard]] Eigen::Vector2d velocity() const { return Eigen::Vector2d(data_->qvel); }
  /// How often it has come to touch an obstacle, a wall or the floor.
  [[nodiscard]] int contacts() const { return contacts_; }

 private:
  /// The true state: there is no sensor noise.
  [[nodiscard]] Estimate estimate() const {
    constexpr double degrees = 180 / std::numbers::pi;
    std::array<double, 9> rotation{};
    mju_quat2Mat(rotation.data(), data_->qpos + 3);
    const Eigen::Vector3d attitude(std::atan2(rotation[7], rotation[8]),
                                   -std::asin(std::clamp(rotation[6], -1.0, 1.0)),
                                   std::atan2(rotation[3], rotation[0]));
    return {Eigen::Vector3d(data_->qpos), Eigen::Vector3d(data_->qvel), degrees * attitude,
            degrees * Eigen::Vector3d(data_->qvel + 3)};
  }

  const mjModel* world_;
  std::unique_ptr<mjData, decltype(&mj_deleteData)> data_;
  Autopilot autopilot_;
  int contacts_ = 0;
  bool touching_ = false;
};

}  // namespace flight
