#pragma once

// From a scene, which names its model at run time, to a typed mission and back. Needs no JSON.

#include <algorithm>
#include <concepts>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>
#include <variant>

#include "ltlpatch/io/scene.hpp"
#include "ltlpatch/mission/mission.hpp"
#include "ltlpatch/models/differential_drive.hpp"
#include "ltlpatch/models/double_integrator.hpp"
#include "ltlpatch/models/omnidirectional.hpp"
#include "ltlpatch/models/quadrotor.hpp"
#include "ltlpatch/models/single_integrator.hpp"
#include "ltlpatch/models/spacecraft.hpp"

namespace ltlpatch {
namespace detail {

/// A model's `type` in a scene. Null for a model that no scene can name.
template <ControlAffine Model>
constexpr const char* scene_type_of() {
  if (std::same_as<Model, SingleIntegrator<2>>) return "single_integrator";
  if (std::same_as<Model, SingleIntegrator<3>>) return "single_integrator";
  if (std::same_as<Model, Omnidirectional>) return "omnidirectional";
  if (std::same_as<Model, DifferentialDrive>) return "differential_drive";
  if (std::same_as<Model, DoubleIntegrator<2>>) return "double_integrator";
  if (std::same_as<Model, DoubleIntegrator<3>>) return "double_integrator";
  if (std::same_as<Model, Spacecraft>) return "spacecraft";
  if (std::same_as<Model, Quadrotor>) return "quadrotor";
  return nullptr;
}

template <class Model>
concept SceneModel = ControlAffine<Model> && scene_type_of<Model>()
!= nullptr;

template <class Model>
concept HasInertiaKey = std::same_as<Model, Spacecraft> || std::same_as<Model, Quadrotor>;

template <class Model>
concept IsDoubleIntegrator =
    std::same_as<Model, DoubleIntegrator<2>> || std::same_as<Model, DoubleIntegrator<3>>;

/// The `type` is empty unless the description says all that there is to say of the model.
template <ControlAffine Model>
ModelDescription description_of(const Model& model) {
  const InputBox<Model::inputs> box = model.input_box;
  ModelDescription description{
      "", {box.min.begin(), box.min.end()}, {box.max.begin(), box.max.end()}, {}, 0};
  if constexpr (HasInertiaKey<Model>) {
    description.inertia.assign(model.inertia.begin(), model.inertia.end());
  } else if constexpr (IsDoubleIntegrator<Model>) {
    if (model.gravity != decltype(model.gravity){}) return description;
    description.max_speed = model.max_speed;
  }
  if constexpr (std::same_as<Model, Quadrotor>) {
    description.mass = model.mass;
    description.arm = model.arm;
    description.torque_per_thrust = model.torque_per_thrust;
  }
  if constexpr (SceneModel<Model>) description.type = scene_type_of<Model>();
  return description;
}

template <SceneModel Model>
bool describes(const ModelDescription& description) {
  return description.type == scene_type_of<Model>() &&
         description.input_min.size() == Model::inputs &&
         description.input_max.size() == Model::inputs &&
         description.inertia.size() == (HasInertiaKey<Model> ? 3 : 0);
}

/// The description must be of this type of model.
template <SceneModel Model>
Model model_of(const ModelDescription& description) {
  Model model;
  std::copy_n(description.input_min.begin(), Model::inputs, model.input_box.min.begin());
  std::copy_n(description.input_max.begin(), Model::inputs, model.input_box.max.begin());
  if constexpr (HasInertiaKey<Model>) {
    std::copy_n(description.inertia.begin(), 3, model.inertia.begin());
  } else if constexpr (IsDoubleIntegrator<Model>) {
    model.max_speed = description.max_speed;
  }
  if constexpr (std::same_as<Model, Quadrotor>) {
    model.mass = description.mass;
    model.arm = description.arm;
    model.torque_per_thrust = description.torque_per_thrust;
  }
  return model;
}

template <SceneModel... Models>
struct ModelList {};

/// A visitor that was written for these need not compile for any other.
using SixModels = ModelList<SingleIntegrator<2>, SingleIntegrator<3>, Omnidirectional,
                            DifferentialDrive, DoubleIntegrator<2>, Spacecraft>;
using AllModels =
    ModelList<SingleIntegrator<2>, SingleIntegrator<3>, Omnidirectional, DifferentialDrive,
              DoubleIntegrator<2>, DoubleIntegrator<3>, Spacecraft, Quadrotor>;

/// Calls `visit(model)`, which returns a Result, with the model of the list that is described.
template <SceneModel... Models, std::invocable<SingleIntegrator<2>> Visit>
auto visit_model(ModelList<Models...> /*list*/, const ModelDescription& given, const Visit& visit)
    -> std::invoke_result_t<Visit, SingleIntegrator<2>> {
  std::optional<std::invoke_result_t<Visit, SingleIntegrator<2>>> result;
  if (((describes<Models>(given) && (result.emplace(visit(model_of<Models>(given))), true)) ||
       ...)) {
    return *std::move(result);
  }
  if (describes<Quadrotor>(given) || describes<DoubleIntegrator<3>>(given)) {
    return bad_input(
        "visit_mission does not take a quadrotor or a 3-D double integrator; use "
        "visit_any_mission");
  }
  return bad_input("no bundled model has the type \"" + given.type + "\" and these sizes");
}

/// The scene's mission for `model`, whatever model the scene names.
template <ControlAffine Model>
Result<Mission<Model>> mission_for(const Model& model, const Scene& scene) {
  const auto* workspace = std::get_if<WorkspaceOf<Model>>(&scene.workspace);
  if (workspace == nullptr) return bad_input("the workspace's dimension is not the model's");
  if (scene.start.size() != Model::states) {
    return bad_input("start has " + std::to_string(scene.start.size()) +
                     " numbers, but the model has " + std::to_string(Model::states) + " states");
  }
  return Mission<Model>{model,
                        *workspace,
                        scene.formula,
                        State<Model>(scene.start.data()),
                        {.clearance = scene.clearance,
                         .control_period = scene.control_period,
                         .disturbance = scene.disturbance,
                         .word = scene.word,
                         .cover = scene.cover,
                         .pace = scene.pace,
                         .input_rate = scene.input_rate,
                         .input_lag = scene.input_lag,
                         .delay = scene.delay,
                         .noise = scene.noise,
                         .stops = scene.stops,
                         .brakes = scene.brakes,
                         .deadline = scene.deadline}};
}

template <SceneModel... Models, std::invocable<Mission<SingleIntegrator<2>>> Visit>
auto visit_mission(ModelList<Models...> list, const Scene& scene, const Visit& visit) {
  using Returned = std::invoke_result_t<Visit, Mission<SingleIntegrator<2>>>;
  return visit_model(list, scene.model, [&](const auto& model) -> Returned {
    auto mission = mission_for(model, scene);
    if (!mission) return mission.error();
    return visit(*std::move(mission));
  });
}

}  // namespace detail

/// The mission as plain data. The model's `type` is empty unless a scene can name it.
template <ControlAffine Model>
Scene to_scene(const Mission<Model>& mission) {
  const Options& options = mission.options;
  return {.model = detail::description_of(mission.model),
          .workspace = mission.workspace,
          .formula = mission.formula,
          .word = options.word,
          .start = {mission.start.data(), mission.start.data() + Model::states},
          .disturbance = options.disturbance,
          .clearance = options.clearance,
          .control_period = options.control_period,
          .cover = options.cover,
          .pace = options.pace,
          .warnings = {},
          .input_rate = options.input_rate,
          .input_lag = options.input_lag,
          .delay = options.delay,
          .noise = options.noise,
          .stops = options.stops,
          .brakes = options.brakes,
          .deadline = options.deadline};
}

/// The scene as a mission for `synthesize`. Fails if the scene names another type of model.
template <detail::SceneModel Model>
Result<Mission<Model>> to_mission(const Scene& scene) {
  if (!detail::describes<Model>(scene.model)) {
    return detail::bad_input("the scene's model is " + scene.model.type + " with " +
                             std::to_string(scene.model.input_min.size()) + " inputs, not " +
                             detail::scene_type_of<Model>() + " with " +
                             std::to_string(Model::inputs));
  }
  return detail::mission_for(detail::model_of<Model>(scene.model), scene);
}

/// Calls `visit(mission)` with the scene's Mission<Model>, and returns what it returns: the same
/// Result or Outcome for every model. It is compiled for each model that a scene can name, and
/// later releases may add to those.
template <std::invocable<Mission<SingleIntegrator<2>>> Visit>
auto visit_any_mission(const Scene& scene, const Visit& visit) {
  return detail::visit_mission(detail::AllModels{}, scene, visit);
}

/// The same for a fixed six: all but the quadrotor and the 3-D double integrator.
template <std::invocable<Mission<SingleIntegrator<2>>> Visit>
auto visit_mission(const Scene& scene, const Visit& visit) {
  return detail::visit_mission(detail::SixModels{}, scene, visit);
}

}  // namespace ltlpatch
