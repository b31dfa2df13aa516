// The paper's Table I and what it leaves out: mission time, total energy, and energy at equal time.

#include <cmath>
#include <numeric>
#include <vector>

#include "drive.hpp"
#include "qp_controller.hpp"
#include "suite.hpp"

namespace ltlpatch::benchmarks {
namespace {

using Robot = Omnidirectional;
using Route = QpRoute<Robot, 10>;
using Starts = std::vector<State<Robot>>;
using Laps = std::vector<Lap>;

Plan<Robot> plan_at(double pace) {
  auto mission = example<Robot>("omnidirectional");
  mission.options.pace = pace;
  return value_of(synthesize(mission));
}

Starts twenty_starts() {
  Starts starts = sample_starts(plan_at(1), 20);
  require(starts.size() == 20, "too few starts were found");
  return starts;
}

Laps laps_of(const Plan<Robot>& plan, const Starts& starts, const auto& controller_from) {
  Laps laps;
  for (const State<Robot>& start : starts) {
    laps.push_back(drive(plan.mission(), controller_from(start), start, [](auto&...) {}));
    require(laps.back().completed, "a mission was not completed");
  }
  return laps;
}

Laps laps_of(const Plan<Robot>& plan, const Starts& starts) {
  return laps_of(plan, starts, [&](const State<Robot>&) { return Controller(plan); });
}

Laps laps_of(const Route& route, const Starts& starts) {
  return laps_of(route.plan, starts, [&](const State<Robot>& x) { return qp_from(route, x); });
}

double mean_of(const Laps& laps, const std::function<double(const Lap&)>& figure) {
  const auto plus = [&](double sum, const Lap& lap) { return sum + figure(lap); };
  return std::accumulate(laps.begin(), laps.end(), 0.0, plus) / static_cast<double>(laps.size());
}

/// The mean and the sample standard deviation, as in the paper.
void report(benchmark::State& state, const std::string& name, const Laps& laps,
            const std::function<double(const Lap&)>& figure) {
  const double mean = mean_of(laps, figure);
  const double variance = mean_of(laps, [&](const Lap& lap) { return sqr(figure(lap) - mean); });
  const auto count = static_cast<double>(laps.size());
  state.counters[name] = mean;
  state.counters[name + "_sd"] = std::sqrt(variance * count / (count - 1));
}

/// An iteration is twenty missions, with the simulation of the robot.
void time_laps(benchmark::State& state, const auto& method) {
  const Starts starts = twenty_starts();
  Laps laps;
  for ([[maybe_unused]] auto iteration : state) laps = laps_of(method, starts);
  report(state, "seconds", laps, &Lap::seconds);
  report(state, "energy", laps, &Lap::energy);
  report(state, "energy_per_step", laps, [](const Lap& lap) { return lap.energy / lap.seconds; });
}

/// Bisects one setting of the baseline until its missions take `seconds` on average. If
/// none is that fast, the answer is the nearest that was tried.
Laps qp_laps_taking(double seconds, const Starts& starts, QpTuning tuning,
                    double QpTuning::*setting) {
  const Plan<Robot> plan = plan_at(1);
  double slow = 0.01;
  double fast = 10;
  const auto miss = [&](const Laps& laps) { return mean_of(laps, &Lap::seconds) / seconds - 1; };
  Laps nearest;
  for (int round = 0; round < 14; ++round) {
    tuning.*setting = std::sqrt(slow * fast);
    const Laps laps = laps_of(value_of(Route::make(plan, tuning)), starts);
    if (nearest.empty() || std::abs(miss(laps)) < std::abs(miss(nearest))) nearest = laps;
    (miss(laps) > 0 ? slow : fast) = tuning.*setting;
  }
  return nearest;
}

/// The baseline is slowed in two ways: by a lower gain, and by a cap on a high gain's input.
void compare_at_equal_time(benchmark::State& state, double pace) {
  const Starts starts = twenty_starts();
  const Plan<Robot> plan = plan_at(pace);
  for ([[maybe_unused]] auto iteration : state) {
    const Laps own = laps_of(plan, starts);
    const double seconds = mean_of(own, &Lap::seconds);
    const Laps by_gain = qp_laps_taking(seconds, starts, {}, &QpTuning::gain);
    const Laps by_cap = qp_laps_taking(seconds, starts, {.gain = 5}, &QpTuning::pace);
    state.counters["seconds"] = seconds;
    state.counters["energy"] = mean_of(own, &Lap::energy);
    state.counters["qp_gain_seconds"] = mean_of(by_gain, &Lap::seconds);
    state.counters["qp_cap_seconds"] = mean_of(by_cap, &Lap::seconds);
    state.counters["qp_gain_energy"] = mean_of(by_gain, &Lap::energy);
    state.counters["qp_cap_energy"] = mean_of(by_cap, &Lap::energy);
  }
}

/// The robot starts in a cup that opens away from its goal.
Plan<Robot> horseshoe_plan() {
  Workspace<2> yard{Box<2>{{0, 0}, {12, 8}}};
  yard.add_obstacle(Box<2>{{3, 2}, {6.5, 2.5}});
  yard.add_obstacle(Box<2>{{6, 2}, {6.5, 6}});
  yard.add_obstacle(Box<2>{{3, 5.5}, {6.5, 6}});
  yard.add_region("goal", Ball<2>{{10.5, 4.2}, 0.5});
  return value_of(synthesize(Robot{InputBox<3>::symmetric({3, 3, 3})}, yard, "FG goal",
                             {4.5, 3.8, 0.4}, {.clearance = 0.15}));
}

/// Reports when the robot entered the goal, or how far from it the robot is after a minute.
void time_horseshoe(benchmark::State& state, const Plan<Robot>& plan,
                    const Driver<Robot> auto& fresh) {
  const Mission<Robot>& mission = plan.mission();
  const double period = mission.options.control_period;
  const auto goal = std::get<Ball<2>>(mission.workspace.regions()[0].shapes[0]);
  for ([[maybe_unused]] auto iteration : state) {
    auto controller = fresh;
    State<Robot> x = mission.start;
    const auto distance = [&] { return (x.head<2>() - goal.center).norm() - goal.radius; };
    int steps = 0;
    for (; steps * period < 60 && distance() > 0; ++steps) {
      x = advance(mission.model, x, controller.step(x).input, period);
    }
    state.counters["seconds"] = steps * period;
    state.counters["distance_left"] = std::max(0.0, distance());
  }
}

}  // namespace

void add_mission_benchmarks() {
  constexpr auto unit = benchmark::kMillisecond;
  add("mission/ltlpatch", unit, [](benchmark::State& state) { time_laps(state, plan_at(1)); });
  add("mission/qp", unit,
      [](benchmark::State& state) { time_laps(state, value_of(Route::make(plan_at(1)))); });
  add("mission/qp_high_gain", unit, [](benchmark::State& state) {
    time_laps(state, value_of(Route::make(plan_at(1), {.gain = 5})));
  });
  for (const double pace : {1.0, 0.7, 0.5, 0.25}) {
    add("equal_time/pace:" + detail::show(pace), unit, [=](benchmark::State& state) {
      compare_at_equal_time(state, pace);
    })->Iterations(1);
  }
  add("horseshoe/ltlpatch", unit, [](benchmark::State& state) {
    const Plan<Robot> plan = horseshoe_plan();
    time_horseshoe(state, plan, Controller(plan));
  })->Iterations(1);
  for (const bool alone : {false, true}) {
    add(alone ? "horseshoe/qp_alone" : "horseshoe/qp", unit, [=](benchmark::State& state) {
      const Route route = value_of(Route::make(horseshoe_plan()));
      const auto last = static_cast<std::uint32_t>(route.waypoints.size() - 1);
      time_horseshoe(
          state, route.plan,
          alone ? QpController(route, last) : qp_from(route, route.plan.mission().start));
    })->Iterations(1);
  }
}

}  // namespace ltlpatch::benchmarks
