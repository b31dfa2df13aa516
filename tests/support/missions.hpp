#pragma once

// Between the judge's plain numbers and the library's types.

#include "ltlpatch/ltlpatch.hpp"
#include "support/planned.hpp"

namespace judge {

template <ltlpatch::ControlAffine Model>
ltlpatch::State<Model> state_of(const Numbers& x) {
  ltlpatch::State<Model> state;
  for (int i = 0; i < Model::states; ++i) state[i] = x[i];
  return state;
}

template <ltlpatch::ControlAffine Model>
ltlpatch::Mission<Model> mission_of(const Scene& scene) {
  Model model;
  std::copy_n(scene.model.input_min.begin(), Model::inputs, model.input_box.min.begin());
  std::copy_n(scene.model.input_max.begin(), Model::inputs, model.input_box.max.begin());
  if constexpr (requires { model.max_speed; }) model.max_speed = scene.model.max_speed;
  if constexpr (requires { model.inertia; }) {
    std::copy_n(scene.model.inertia.begin(), 3, model.inertia.begin());
  }
  if constexpr (requires { model.arm; }) {
    model.mass = scene.model.mass;
    model.arm = scene.model.arm;
    model.torque_per_thrust = scene.model.torque_per_thrust;
  }
  return {model,
          std::get<ltlpatch::WorkspaceOf<Model>>(scene.workspace),
          scene.formula,
          state_of<Model>(numbers_of(scene.start)),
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

/// The controller must outlive the result.
template <ltlpatch::Runnable Plan, ltlpatch::ControlAffine Model = typename Plan::Pilot::Model>
Steer steer_by(ltlpatch::Controller<Plan>& controller) {
  return [&controller](const Numbers& x) {
    const auto command = controller.step(state_of<Model>(x));
    Reply reply{{},
                ltlpatch::name_of(command.status),
                controller.laps(),
                controller.lap_seconds_left(),
                controller.stop(),
                [&controller] { controller.release(); }};
    std::copy_n(command.input.data(), Model::inputs, reply.input.begin());
    return reply;
  };
}

}  // namespace judge
