#pragma once

#include <concepts>

#include "ltlpatch/simulation/simulate.hpp"

namespace ltlpatch::benchmarks {

/// The plan's own controller, or the baseline.
template <class C, class Model>
concept Driver = std::copyable<C> && requires(C& controller, const State<Model>& x) {
  { controller.step(x).status } -> std::convertible_to<Status>;
  controller.laps();
};

struct Lap {
  bool completed = false;
  double seconds = 0;
  double energy = 0;  ///< The integral of |u|^2.
};

/// Runs the sampled loop through the prefix and one pass of the cycle, or until the controller
/// holds. After each step it calls `observe(controller, state, input)`.
template <ControlAffine Model, Driver<Model> C>
Lap drive(const Mission<Model>& mission, C controller, State<Model> x, const auto& observe) {
  const double period = mission.options.control_period;
  Lap lap;
  for (; lap.seconds < 3600; lap.seconds += period) {
    const auto command = controller.step(x);
    lap.completed = command.status == Status::holding || controller.laps() > 0;
    if (lap.completed || command.status != Status::running) break;
    observe(controller, x, command.input);
    lap.energy += command.input.squaredNorm() * period;
    x = advance(mission.model, x, command.input, period);
  }
  return lap;
}

}  // namespace ltlpatch::benchmarks
