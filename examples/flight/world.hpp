#pragma once

// A Crazyflie in MuJoCo: a free body with four rotors, among solid obstacles.

#include <mujoco/mujoco.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <memory>
#include <numbers>
#include <sstream>
#include <string>
#include <variant>

#include "ltlpatch/geometry/workspace.hpp"
#include "ltlpatch/math/result.hpp"

namespace flight {

inline constexpr double tick = 0.002;  // s

/// A rotor's side of each axis, and the sign of its torque about z.
struct Rotor {
  double x, y, turn;
};
inline constexpr std::array<Rotor, 4> rotors{{{1, -1, -1}, {-1, -1, 1}, {-1, 1, -1}, {1, 1, 1}}};

/// The room, whose obstacles must be boxes, and the drone, in MuJoCo's format. A planar room is 2 m
/// high. The body collides as the disc that its propellers sweep.
template <int D>
std::string world_xml(const ltlpatch::Workspace<D>& room, double motor_lag) {
  std::ostringstream xml;
  xml << "<mujoco>\n<option integrator='RK4' timestep='" << tick << "'/>\n<worldbody>\n";
  const auto add_solid = [&](const ltlpatch::Box<D>& box) {
    Eigen::Vector3d middle(0, 0, 1), half = middle;
    middle.head<D>() = (box.min + box.max) / 2;
    half.head<D>() = (box.max - box.min) / 2;
    xml << "<geom type='box' pos='" << middle.transpose() << "' size='" << half.transpose()
        << "'/>\n";
  };
  for (const auto& obstacle : room.obstacles()) add_solid(std::get<ltlpatch::Box<D>>(obstacle));
  for (int k = 0; k < D; ++k) {
    constexpr double thickness = 0.2;
    ltlpatch::Box<D> below = room.bounds().value(), above = below;
    below.max[k] = below.min[k];
    below.min[k] -= thickness;
    above.min[k] = above.max[k];
    above.max[k] += thickness;
    add_solid(below);
    add_solid(above);
  }
  if (D == 2) xml << "<geom type='plane' size='0 0 1'/>\n";

  xml << "<body name='drone'>\n<freejoint/>\n<geom type='cylinder' size='0.07 0.015'/>\n"
      << "<inertial pos='0 0 0' mass='0.029' diaginertia='16.57e-6 16.66e-6 29.26e-6'/>\n";
  constexpr double offset = 0.046 / std::numbers::sqrt2;
  for (std::size_t i = 0; i < rotors.size(); ++i) {
    xml << "<site name='rotor" << i << "' pos='" << offset * rotors[i].x << ' '
        << offset * rotors[i].y << " 0'/>\n";
  }
  xml << "</body>\n</worldbody>\n<actuator>\n";
  for (std::size_t i = 0; i < rotors.size(); ++i) {
    xml << "<general site='rotor" << i << "' gear='0 0 1 0 0 " << 0.006993 * rotors[i].turn;
    if (motor_lag > 0) xml << "' dyntype='filter' dynprm='" << motor_lag;
    xml << "'/>\n";
  }
  xml << "</actuator>\n</mujoco>\n";
  return xml.str();
}

inline ltlpatch::Outcome save(const std::filesystem::path& file, const std::string& text) {
  std::ofstream stream(file);
  if (stream << text << std::flush) return ltlpatch::Done{};
  return ltlpatch::Error{ltlpatch::Failure::bad_input, "can't write " + file.string()};
}

using World = std::shared_ptr<const mjModel>;

/// Leaves `xml` in `file`, for MuJoCo's viewer.
inline ltlpatch::Result<World> load_world(const std::filesystem::path& file,
                                          const std::string& xml) {
  if (const auto saved = save(file, xml); !saved) return saved.error();
  std::array<char, 1000> fault{};
  mjModel* const world = mj_loadXML(file.c_str(), nullptr, fault.data(), fault.size());
  if (world == nullptr) return ltlpatch::Error{ltlpatch::Failure::bad_input, fault.data()};
  return World(world, mj_deleteModel);
}

class Body {
 public:
  /// The position; its rate; roll, pitch and yaw; and the body rates.
  using State = Eigen::Matrix<double, 12, 1>;
  /// A force in the room's frame, and a torque in the body's.
  using Wrench = Eigen::Matrix<double, 6, 1>;

  /// Level and at rest.
  Body(const mjModel& world, const Eigen::Vector3d& position, double yaw)
      : world_(&world), data_(mj_makeData(&world), mj_deleteData) {
    Eigen::Map<Eigen::Matrix<double, 7, 1>>(data_->qpos) << position, std::cos(yaw / 2), 0, 0,
        std::sin(yaw / 2);
  }

  /// One tick, with the thrusts in newtons.
  void step(const Eigen::Vector4d& thrusts, const Wrench& wind) {
    Eigen::Map<Eigen::Vector4d>(data_->ctrl) = thrusts;
    Eigen::Map<Wrench>(data_->qfrc_applied) = wind;
    mj_step(world_, data_.get());
    if (data_->ncon > 0 && !touching_) ++contacts_;
    touching_ = data_->ncon > 0;
  }

  [[nodiscard]] State state() const {
    std::array<double, 9> rotation{};
    mju_quat2Mat(rotation.data(), data_->qpos + 3);
    State x;
    x << Eigen::Vector3d(data_->qpos), Eigen::Vector3d(data_->qvel),
        std::atan2(rotation[7], rotation[8]), -std::asin(std::clamp(rotation[6], -1.0, 1.0)),
        std::atan2(rotation[3], rotation[0]), Eigen::Vector3d(data_->qvel + 3);
    return x;
  }
  /// How often it has come to touch anything.
  [[nodiscard]] int contacts() const { return contacts_; }

 private:
  const mjModel* world_;
  std::unique_ptr<mjData, decltype(&mj_deleteData)> data_;
  int contacts_ = 0;
  bool touching_ = false;
};

}  // namespace flight
