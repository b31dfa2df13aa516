#pragma once

// What tables and pictures call a model's coordinates.

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "ltlpatch/io/scene_mission.hpp"

namespace ltlpatch::detail {

struct ModelNames {
  std::vector<std::string> states;
  std::vector<std::string> inputs;
  std::vector<std::string> axes{};  ///< Of the workspace.
  int heading = -1;                 ///< The state that is the heading seen from above, if any.
};

/// Of the bundled model of this `type`; numbered names for any other.
inline ModelNames names_of(std::string_view type, std::size_t states, std::size_t inputs) {
  const bool planar = inputs == 2;
  ModelNames names;
  if (type == "single_integrator") {
    names = {{"x", "y", "z"}, {"vx", "vy", "vz"}};
  } else if (type == "omnidirectional") {
    names = {{"x", "y", "heading"}, {"v1", "v2", "turn_rate"}, {}, 2};
  } else if (type == "differential_drive") {
    names = {{"x", "y", "heading"}, {"speed", "turn_rate"}, {}, 2};
  } else if (type == "double_integrator" && planar) {
    names = {{"x", "y", "vx", "vy"}, {"ax", "ay"}};
  } else if (type == "double_integrator") {
    names = {{"x", "y", "z", "vx", "vy", "vz"}, {"ax", "ay", "az"}};
  } else if (type == "spacecraft") {
    names = {{"omega1", "omega2", "omega3"}, {"torque1", "torque2", "torque3"}};
  } else if (type == "quadrotor") {
    names = {
        {"x", "y", "z", "vx", "vy", "vz", "roll", "pitch", "yaw", "omega1", "omega2", "omega3"},
        {"thrust1", "thrust2", "thrust3", "thrust4"},
        {},
        8};
  } else {
    for (std::size_t i = 1; i <= states; ++i) names.states.push_back('x' + std::to_string(i));
    for (std::size_t j = 1; j <= inputs; ++j) names.inputs.push_back('u' + std::to_string(j));
  }
  names.states.resize(states);
  names.inputs.resize(inputs);
  names.axes = names.states;
  return names;
}

template <ControlAffine Model>
ModelNames names_of() {
  constexpr const char* type = scene_type_of<Model>();
  ModelNames names = names_of(SceneModel<Model> ? type : "", Model::states, Model::inputs);
  if constexpr (requires(const Model& model, State<Model> x) { model.position(x); }) {
    names.axes = {"x", "y", "z"};
  }
  names.axes.resize(dimension_of<Model>);
  return names;
}

}  // namespace ltlpatch::detail
