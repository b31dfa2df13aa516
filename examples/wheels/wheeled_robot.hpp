#pragma once

// A robot of a TurtleBot3 Burger's size in MuJoCo: 1 kg on two servoed wheels and a caster.

#include <mujoco/mujoco.h>

#include <Eigen/Core>
#include <array>
#include <cmath>
#include <fstream>
#include <memory>
#include <sstream>
#include <stdexcept>
#include <string>
#include <variant>

#include "ltlpatch/geometry/workspace.hpp"

namespace wheels {

inline constexpr double wheel_radius = 0.033;
inline constexpr double half_track = 0.08;
inline constexpr double tick = 0.001;

/// The room, whose obstacles must be boxes, and the robot. The gears' inertia and the servos' gain
/// are assumptions.
inline std::string world_xml(const ltlpatch::Workspace<2>& room) {
  std::ostringstream xml;
  xml << "<mujoco>\n<option timestep='" << tick << "' cone='elliptic'/>\n"
      << "<worldbody>\n<geom type='plane' size='0 0 1' friction='0.01'/>\n";
  for (const auto& obstacle : room.obstacles()) {
    const auto& [min, max] = std::get<ltlpatch::Box<2>>(obstacle);
    xml << "<geom type='box' pos='" << (min[0] + max[0]) / 2 << ' ' << (min[1] + max[1]) / 2
        << " 0.3' size='" << (max[0] - min[0]) / 2 << ' ' << (max[1] - min[1]) / 2 << " 0.3'/>\n";
  }
  xml << "<body pos='0 0 " << wheel_radius << "'>\n<freejoint/>\n"
      << "<inertial pos='-0.015 0 0.02' mass='0.94' diaginertia='0.003 0.003 0.0025'/>\n"
      << "<geom type='cylinder' pos='0 0 0.08' size='0.105 0.04'/>\n"
      << "<geom type='sphere' pos='-0.08 0 -0.023' size='0.01' friction='0.01'/>\n";
  for (const int side : {0, 1}) {
    xml << "<body pos='0 " << (side == 0 ? half_track : -half_track) << " 0'>\n<joint name='wheel"
        << side << "' axis='0 1 0' armature='0.008'/>\n<geom type='sphere' size='" << wheel_radius
        << "' mass='0.03' friction='1'/>\n</body>\n";
  }
  xml << "</body>\n</worldbody>\n<actuator>\n<velocity joint='wheel0' kv='0.13'/>\n"
      << "<velocity joint='wheel1' kv='0.13'/>\n</actuator>\n</mujoco>\n";
  return xml.str();
}

class Robot {
 public:
  /// Writes its world to `wheels.xml`, and lets the robot settle on the floor.
  Robot(const ltlpatch::Workspace<2>& room, const Eigen::Vector3d& start) {
    std::ofstream("wheels.xml") << world_xml(room);
    std::array<char, 500> error{};
    world_.reset(mj_loadXML("wheels.xml", nullptr, error.data(), error.size()));
    if (!world_) throw std::runtime_error(error.data());
    data_.reset(mj_makeData(world_.get()));
    Eigen::Map<Eigen::Vector2d>(data_->qpos) = start.head<2>();
    Eigen::Map<Eigen::Vector4d>(data_->qpos + 3) << std::cos(start[2] / 2), 0, 0,
        std::sin(start[2] / 2);
    drive({0, 0}, 1);
  }

  /// Holds a speed and a turn rate.
  void drive(const Eigen::Vector2d& command, double seconds) {
    data_->ctrl[0] = (command[0] - half_track * command[1]) / wheel_radius;
    data_->ctrl[1] = (command[0] + half_track * command[1]) / wheel_radius;
    for (long left = std::lround(seconds / tick); left > 0; --left) {
      mj_step(world_.get(), data_.get());
      for (int i = 0; i < data_->ncon; ++i) {
        touched_ = touched_ || (data_->contact[i].geom1 != 0 && data_->contact[i].geom2 != 0);
      }
    }
  }

  [[nodiscard]] Eigen::Vector3d pose() const {
    return {data_->qpos[0], data_->qpos[1], 2 * std::atan2(data_->qpos[6], data_->qpos[3])};
  }
  [[nodiscard]] double speed() const { return std::hypot(data_->qvel[0], data_->qvel[1]); }
  /// Whether it has touched anything but the floor.
  [[nodiscard]] bool touched() const { return touched_; }

 private:
  std::unique_ptr<mjModel, decltype(&mj_deleteModel)> world_{nullptr, mj_deleteModel};
  std::unique_ptr<mjData, decltype(&mj_deleteData)> data_{nullptr, mj_deleteData};
  bool touched_ = false;
};

}  // namespace wheels
