#pragma once

#include <concepts>
#include <string>
#include <vector>

#include "ltlpatch/io/scene_mission.hpp"

namespace ltlpatch::detail {

/// What tables and pictures call a model's coordinates.
struct ModelNames {
  std::vector<std::string> states;
  std::vector<std::string> inputs;
  std::vector<std::string> axes;  ///< Of the workspace.
};

template <ControlAffine Model>
ModelNames names_of() {
  ModelNames names;
  if constexpr (std::same_as<Model, SingleIntegrator<2>>) {
    names = {{"x", "y"}, {"vx", "vy"}, {}};
  } else if constexpr (std::same_as<Model, SingleIntegrator<3>>) {
    names = {{"x", "y", "z"}, {"vx", "vy", "vz"}, {}};
  } else if constexpr (std::same_as<Model, Omnidirectional>) {
    names = {{"x", "y", "heading"}, {"v1", "v2", "turn_rate"}, {}};
  } else if constexpr (std::same_as<Model, DifferentialDrive>) {
    names = {{"x", "y", "heading"}, {"speed", "turn_rate"}, {}};
  } else if constexpr (std::same_as<Model, DoubleIntegrator<2>>) {
    names = {{"x", "y", "vx", "vy"}, {"ax", "ay"}, {}};
  } else if constexpr (std::same_as<Model, Spacecraft>) {
    names = {{"omega1", "omega2", "omega3"}, {"torque1", "torque2", "torque3"}, {}};
  } else {
    for (int i = 1; i <= Model::states; ++i) names.states.push_back('x' + std::to_string(i));
    for (int j = 1; j <= Model::inputs; ++j) names.inputs.push_back('u' + std::to_string(j));
  }
  constexpr bool own_position = requires(const Model& m, State<Model> x) { m.position(x); };
  names.axes = own_position ? std::vector<std::string>{"x", "y", "z"} : names.states;
  names.axes.resize(dimension_of<Model>);
  return names;
}

}  // namespace ltlpatch::detail
