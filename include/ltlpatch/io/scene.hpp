#pragma once

#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "ltlpatch/geometry/workspace.hpp"
#include "ltlpatch/ltl/lasso_word.hpp"
#include "ltlpatch/mission/options.hpp"

namespace ltlpatch {

/// A bundled model, by its name and parameters.
struct ModelDescription {
  std::string type;
  std::vector<double> input_min;
  std::vector<double> input_max;
  std::vector<double> inertia;  ///< Of a spacecraft or quadrotor: the diagonal of J.
  double max_speed = 0;         ///< Of a double integrator: a bound on each component of v.
  double mass = 0;              ///< Of a quadrotor, as are the next two.
  double arm = 0;
  double torque_per_thrust = 0;
  bool operator==(const ModelDescription&) const = default;
};

/// A whole problem as plain data. docs/scenes.md gives the meaning of each member.
struct Scene {
  ModelDescription model;
  std::variant<Workspace<2>, Workspace<3>> workspace;
  std::string formula;
  std::optional<LassoWord<std::vector<std::string>>> word;
  std::vector<double> start;
  std::vector<double> disturbance;  ///< Empty, or one bound per state.
  double clearance = 0;
  double control_period = 0.02;
  bool cover = false;
  double pace = 1;                    ///< Share of full speed, in (0, 1].
  std::vector<std::string> warnings;  ///< From loading, for the user. They are not saved.
  std::vector<double> input_rate{};   ///< Empty, or one bound per input.
  double input_lag = 0;
  double delay = 0;
  std::vector<double> noise{};  ///< Empty, or one bound per state.
  std::map<std::string, Stop> stops{};
  bool brakes = false;
  std::optional<double> deadline{};
};

}  // namespace ltlpatch
