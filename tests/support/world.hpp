#pragma once

// A scene as geometry and dynamics, for the judge. Only data types come from the library.

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "ltlpatch/io/scene.hpp"

namespace judge {

using ltlpatch::Scene;
/// A state, an input or a position, padded with zeros. A state begins with its position.
using Numbers = std::array<double, 12>;
/// Bit i is set inside region i.
using Label = std::uint64_t;

/// The nearest boundary of something.
struct Gap {
  double distance = 0;  ///< Negative inside.
  Numbers toward{};     ///< Points at the boundary, at any length.
};

enum class Robot {
  single_integrator,
  omnidirectional,
  differential_drive,
  point_mass,
  spacecraft,
  quadrotor
};

class World {
 public:
  explicit World(Scene described, const Numbers& gravity = {});

  /// To the nearest thing that the robot may not touch, or `reach` if that is less.
  [[nodiscard]] Gap room(const Numbers& x, double reach) const;
  /// Inside a region of several shapes, the depth may be understated.
  [[nodiscard]] Gap region_gap(std::size_t region, const Numbers& x) const;
  /// To the nearest boundary of any region, never negative.
  [[nodiscard]] Gap border(const Numbers& x) const;
  [[nodiscard]] Label label(const Numbers& x) const;
  [[nodiscard]] Label label_of(const std::vector<std::string>& some_names) const;
  [[nodiscard]] double distance(const Numbers& a, const Numbers& b) const;

  /// x' = f(x) + g(x) u + push.
  [[nodiscard]] Numbers flow(const Numbers& x, const Numbers& u, const Numbers& push) const;
  /// One Runge-Kutta step of `flow`.
  [[nodiscard]] Numbers advance(const Numbers& x, const Numbers& u, const Numbers& push,
                                double seconds) const;
  /// How fast the position can move along an axis, in the better or the worse direction.
  [[nodiscard]] double speed(int axis, bool best) const;
  [[nodiscard]] bool has_heading() const {
    return robot == Robot::omnidirectional || robot == Robot::differential_drive;
  }

  /// Whether the state goes on with the position's rates.
  [[nodiscard]] bool has_velocity() const {
    return robot == Robot::point_mass || robot == Robot::quadrotor;
  }

  Scene scene;
  Robot robot;
  int dimension = 2;
  Numbers start{};
  Numbers low{};  ///< With `high`, a box around the free space.
  Numbers high{};
  double size = 0;  ///< That box's longest side.
  std::vector<std::string> names;

 private:
  Numbers gravity_;
};

Numbers numbers_of(const std::vector<double>& values);

}  // namespace judge
