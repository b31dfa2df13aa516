#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <random>
#include <vector>

#include "ltlpatch/proof/plan.hpp"

namespace ltlpatch {

template <ControlAffine Model>
struct SimulationOptions {
  std::uint32_t laps = 1;   ///< Of the cycle, after the prefix.
  double hold_seconds = 1;  ///< In the last patch of a mission that ends.
  double most_seconds = 3600;
  /// Added to x'; it gets the time and the state at each sample.
  std::function<State<Model>(double, const State<Model>&)> disturbance{};
  double wait_seconds = 1;  ///< At each stop, until it is released.
};

/// A run of the sampled closed loop, and its figures.
template <ControlAffine Model>
struct Trajectory {
  struct Sample {
    double time;
    State<Model> state;
    Input<Model> input;
    Status status;
    std::uint32_t leg;
  };
  std::vector<Sample> samples;
  bool completed = false;      ///< It did its laps, or came to hold.
  double mission_time = 0;     ///< Until then.
  double energy = 0;           ///< The integral of |u|^2 until then.
  double least_clearance = 0;  ///< From the position to any obstacle, also between samples.
  double waited = 0;           ///< The part of mission_time that was spent at stops.
  std::vector<std::uint32_t> patches{};  ///< The active one, for each sample.
};

/// One Runge-Kutta step of x' = f(x) + g(x) u + push.
template <ControlAffine Model>
State<Model> advance(const Model& model, const State<Model>& x, const Input<Model>& input,
                     double seconds, const State<Model>& push = State<Model>::Zero()) {
  const auto rate = [&](const State<Model>& at) {
    return State<Model>(flow(model, at, input) + push);
  };
  const State<Model> k1 = rate(x);
  const State<Model> k2 = rate(x + seconds / 2 * k1);
  const State<Model> k3 = rate(x + seconds / 2 * k2);
  const State<Model> k4 = rate(x + seconds * k3);
  return x + seconds / 6 * (k1 + 2 * (k2 + k3) + k4);
}

/// Drives the plan's own model at the plan's control period, with no lag, delay or noise. It stops
/// early if the controller answers `outside` or `invalid`.
template <ControlAffine Model, detail::Piloting Pilot>
Trajectory<Model> simulate(const Plan<Model, Pilot>& plan, State<Model> state,
                           const SimulationOptions<Model>& options = {}) {
  constexpr int substeps = 4;
  const Model& model = plan.mission().model;
  const double period = plan.mission().options.control_period;
  const auto& obstacles = certificate_of(plan).problem->obstacles;
  Controller controller(plan);
  Trajectory<Model> run;
  run.least_clearance = obstacles.distance(detail::position_of(model, state), detail::infinity);
  double waiting = 0;
  for (std::size_t step = 0; static_cast<double>(step) * period <= options.most_seconds; ++step) {
    const double time = static_cast<double>(step) * period;
    const auto [input, status] = controller.step(state);
    run.samples.push_back({time, state, input, status, controller.leg()});
    run.patches.push_back(controller.progress().patch);
    waiting = status == Status::waiting ? waiting + period : 0;
    if (waiting > 0 && !run.completed) run.waited += period;
    if (waiting >= options.wait_seconds) controller.release();
    if (status == Status::outside || status == Status::invalid) {
      run.completed = false;
      break;
    }
    if (!run.completed) run.mission_time = time;
    run.completed =
        status == Status::holding || (!plan.summary().ends && controller.laps() >= options.laps);
    if (run.completed &&
        (status != Status::holding || time >= run.mission_time + options.hold_seconds))
      break;
    if (!run.completed) run.energy += input.squaredNorm() * period;
    const State<Model> push =
        options.disturbance ? options.disturbance(time, state) : State<Model>(State<Model>::Zero());
    for (int part = 0; part < substeps; ++part) {
      state = advance(model, state, input, period / substeps, push);
      run.least_clearance =
          obstacles.distance(detail::position_of(model, state), run.least_clearance);
    }
  }
  return run;
}

namespace detail {

/// A state at rest at the position. Its angles are random, unless a tracking law fixes them.
template <Piloting Pilot, ControlAffine Model = typename Pilot::Model>
State<Model> resting_at(const Pilot& pilot, const Position<Model>& position,
                        const auto& random_angle) {
  if constexpr (HasMemory<Pilot> && motion_of<Model> == Motion::general) {
    return pilot.steering.law.resting(as_array(position));
  } else {
    State<Model> state = rest_state_of(pilot.model, position);
    for (int i = dimension_of<Model>; i < Model::states; ++i) {
      if (is_periodic<Model>(i)) state[i] = random_angle();
    }
    return state;
  }
}

template <Piloting Pilot, ControlAffine Model = typename Pilot::Model>
std::vector<State<Model>> sample_starts(const PlanView<Pilot>& view, const auto& wins_from,
                                        std::size_t count, std::uint64_t seed) {
  std::vector<const typename Pilot::Patch*> patches;
  std::vector<double> volumes;  // Of the patches' boxes, summed.
  for (std::size_t p = 0; p < view.links.size(); ++p) {
    if (!view.links[p].starts) continue;
    patches.push_back(&view.patches[p]);
    const double volume = as_vector<double>(view.patches[p].reach).prod();
    volumes.push_back((volumes.empty() ? 0 : volumes.back()) + volume);
  }
  std::mt19937_64 random(seed);
  const auto signed_unit = [&] { return static_cast<double>(random() >> 11) * 0x1p-52 - 1; };
  std::vector<State<Model>> starts;
  for (std::size_t tries = 0; starts.size() < count && tries < 10'000 * count; ++tries) {
    const double drawn = std::abs(signed_unit()) * volumes.back();
    const auto& patch =
        *patches[std::lower_bound(volumes.begin(), volumes.end(), drawn) - volumes.begin()];
    Vector<double, Pilot::coordinates> point;
    for (int k = 0; k < Pilot::coordinates; ++k)
      point[k] = patch.center[k] + patch.reach[k] * signed_unit();
    State<Model> state;
    if constexpr (Pilot::coordinates == Model::states) {
      state = point;
    } else {
      state = resting_at(*view.pilot, point, [&] { return 3.14159 * signed_unit(); });
    }
    if (wins_from(state)) starts.push_back(state);
  }
  return starts;
}

}  // namespace detail

/// Random states of the winning set, spread over its patches. Fewer than `count` only if the set
/// is too thin to hit.
template <ControlAffine Model, detail::Piloting Pilot>
std::vector<State<Model>> sample_starts(const Plan<Model, Pilot>& plan, std::size_t count,
                                        std::uint64_t seed = 1) {
  const auto wins_from = [&](const State<Model>& state) { return plan.wins_from(state); };
  return plan.view().visit(
      [&](const auto& view) { return detail::sample_starts(view, wins_from, count, seed); });
}

/// The share of the free space, at rest, that is in the winning set. It is an estimate, from
/// `samples` random positions that keep the clearance.
template <ControlAffine Model, detail::Piloting Pilot>
double winning_share(const Plan<Model, Pilot>& plan, std::size_t samples = 4000) {
  const Mission<Model>& mission = plan.mission();
  const auto& obstacles = certificate_of(plan).problem->obstacles;
  std::mt19937_64 random(1);
  const auto unit = [&] { return static_cast<double>(random() >> 11) * 0x1p-53; };
  std::size_t free = 0;
  std::size_t won = 0;
  for (std::size_t tries = 0; free < samples && tries < 200 * samples; ++tries) {
    detail::Position<Model> position;
    for (int k = 0; k < position.size(); ++k)
      position[k] = std::lerp(obstacles.extent().min[k], obstacles.extent().max[k], unit());
    const double clearance = mission.options.clearance;
    if (obstacles.distance(position, 2 * clearance + 1e-300) <= clearance ||
        obstacles.buried(position))
      continue;
    const State<Model> state = plan.view().visit([&](const auto& view) {
      return detail::resting_at(*view.pilot, position, [&] { return 6.28318 * unit(); });
    });
    ++free;
    won += plan.wins_from(state) ? 1 : 0;
  }
  return free > 0 ? static_cast<double>(won) / static_cast<double>(free) : 0;
}

}  // namespace ltlpatch
