// step/<model>/<kind>: one whole control step per iteration.

#include <memory>
#include <optional>
#include <random>
#include <vector>

#include "drive.hpp"
#include "qp_controller.hpp"
#include "suite.hpp"

namespace ltlpatch::benchmarks {
namespace {

/// Both methods are called alike: out of line, with every result used.
template <ControlAffine Model, Driver<Model> C>
[[gnu::noinline]] void take_step(C& controller, const State<Model>& x) {
  const auto command = controller.step(x);
  benchmark::DoNotOptimize(command);
}

/// A controller and the state that it is about to be given.
template <ControlAffine Model, Driver<Model> C>
struct Moment {
  C controller;
  State<Model> state;
};

template <ControlAffine Model, Driver<Model> C>
std::vector<Moment<Model, C>> moments_of(const Mission<Model>& mission, const C& fresh) {
  std::vector<Moment<Model, C>> moments;
  const Lap lap = drive(mission, fresh, mission.start, [&](const C& now, auto& x, auto&) {
    moments.push_back({now, x});
  });
  require(lap.completed && !moments.empty(), "the mission was not completed");
  return moments;
}

/// Replays the states of the controller's own mission, in order.
template <ControlAffine Model, Driver<Model> C>
void time_mission(benchmark::State& state, const Mission<Model>& mission, const C& fresh) {
  std::vector<State<Model>> states;
  for (const auto& moment : moments_of(mission, fresh)) states.push_back(moment.state);
  C controller = fresh;
  auto next = states.cbegin();
  for ([[maybe_unused]] auto iteration : state) {
    take_step<Model>(controller, *next);
    if (++next == states.cend()) {
      next = states.cbegin();
      controller = fresh;
    }
  }
}

/// Times one kind of step. Moments of the mission are given random shoves, and those are kept for
/// which `is_wanted(moment)`, which may change the moment. Each step gets a fresh copy of its
/// controller, which is made while the clock stands.
template <ControlAffine Model, Driver<Model> C>
void time_kind(benchmark::State& state, const Mission<Model>& mission, const C& fresh,
               const auto& is_wanted) {
  constexpr std::size_t count = 256;
  const auto moments = moments_of(mission, fresh);
  const auto& bounds = *mission.workspace.bounds();
  const double farthest = (bounds.max - bounds.min).norm() / 4;
  std::mt19937_64 random(1);
  std::uniform_real_distribution<double> share(-1, 1);
  std::vector<Moment<Model, C>> kept;
  for (int tries = 0; kept.size() < count && tries < 1'000'000; ++tries) {
    auto moment = moments[random() % moments.size()];
    const double shove = farthest * share(random);
    for (int k = 0; k < detail::dimension_of<Model>; ++k) moment.state[k] += shove * share(random);
    if (is_wanted(moment)) kept.push_back(moment);
  }
  require(kept.size() == count, "too few steps of this kind were found");
  auto fresh_copies = kept;
  while (state.KeepRunningBatch(count)) {
    for (auto& moment : fresh_copies) take_step<Model>(moment.controller, moment.state);
    state.PauseTiming();
    fresh_copies = kept;
    state.ResumeTiming();
  }
}

/// Whether a step from this patch is of the slowest kind: in the band of one of the paper's
/// patches, or, since an aim patch has no band, with a hand-off.
template <ControlAffine Model>
bool is_in_band(const Plan<Model>& plan, Controller<Plan<Model>> controller,
                const State<Model>& x) {
  const std::uint32_t before = controller.progress().patch;
  controller.step(x);
  const std::uint32_t patch = controller.progress().patch;
  return plan.view().visit([&]<class Pilot>(const detail::PlanView<Pilot>& view) {
    if constexpr (detail::HasMemory<Pilot>) {
      return patch != before;
    } else {
      const auto reading = view.pilot->read(view.patches[patch], view.pilot->sample(x));
      return reading.inside && !reading.in_core;
    }
  });
}

template <ControlAffine Model>
void add_own_steps(const std::string& name, const std::function<Plan<Model>()>& make) {
  add(name + "/ltlpatch", benchmark::kNanosecond, [=](benchmark::State& state) {
    const Plan<Model> plan = make();
    time_mission(state, plan.mission(), Controller(plan));
    const auto moments = moments_of(plan.mission(), Controller(plan));
    double in_band = 0;
    for (const auto& moment : moments) {
      in_band += is_in_band(plan, moment.controller, moment.state) ? 1 : 0;
    }
    state.counters["band_percent"] = 100 * in_band / static_cast<double>(moments.size());
  });
  for (const bool recovery : {false, true}) {
    const char* kind = recovery ? "/ltlpatch_recovery" : "/ltlpatch_band";
    add(name + kind, benchmark::kNanosecond, [=](benchmark::State& state) {
      const Plan<Model> plan = make();
      const State<Model> end = simulate(plan, plan.mission().start).samples.back().state;
      time_kind(state, plan.mission(), Controller(plan), [&](auto& moment) {
        // In a short chain, only a push out of the last patch can land in another.
        if (recovery && plan.summary().ends) moment.controller.step(end);
        auto trial = moment.controller;
        if (trial.step(moment.state).status == Status::outside) return false;
        if (trial.pushes() > 0) return recovery;
        return !recovery && is_in_band(plan, moment.controller, moment.state);
      });
    });
  }
}

template <int Rows, ControlAffine Model>
void add_qp_steps(const std::string& name, const std::function<Plan<Model>()>& make,
                  const QpTuning& tuning) {
  const auto make_route = [=] { return value_of(QpRoute<Model, Rows>::make(make(), tuning)); };
  add(name + "/qp", benchmark::kNanosecond, [=](benchmark::State& state) {
    const auto route = make_route();
    const Mission<Model>& mission = route.plan.mission();
    const auto fresh = qp_from(route, mission.start);
    double steps = 0;
    double constrained = 0;
    drive(mission, fresh, mission.start, [&](const auto& qp, auto& x, auto& input) {
      require(qp.residual(x, input) < 1e-8, "an answer breaks the KKT conditions");
      steps += 1;
      constrained += qp.constrained() ? 1 : 0;
    });
    time_mission(state, mission, fresh);
    state.counters["barrier_percent"] = 100 * constrained / steps;
  });
  add(name + "/qp_always_solved", benchmark::kNanosecond, [=](benchmark::State& state) {
    const auto route = make_route();
    auto fresh = qp_from(route, route.plan.mission().start);
    fresh.always_solve();
    time_mission(state, route.plan.mission(), fresh);
  });
  add(name + "/qp_barrier", benchmark::kNanosecond, [=](benchmark::State& state) {
    const auto route = make_route();
    const Mission<Model>& mission = route.plan.mission();
    time_kind(state, mission, qp_from(route, mission.start), [&](auto& moment) {
      const auto warming = moment.controller.step(moment.state);
      moment.state =
          advance(mission.model, moment.state, warming.input, mission.options.control_period);
      auto trial = moment.controller;
      const auto command = trial.step(moment.state);
      if (!trial.constrained()) return false;
      require(trial.residual(moment.state, command.input) < 1e-8,
              "an answer breaks the KKT conditions");
      return true;
    });
  });
}

template <ControlAffine Model>
std::function<Plan<Model>()> planned_once(const std::function<Mission<Model>()>& mission) {
  return [mission, kept = std::make_shared<std::optional<Plan<Model>>>()] {
    if (!*kept) *kept = value_of(synthesize(mission()));
    return **kept;
  };
}

/// For a robot that the baseline can't drive.
template <ControlAffine Model>
void add_steps_alone(const std::string& model, const std::function<Mission<Model>()>& mission) {
  add("step/" + model + "/ltlpatch", benchmark::kNanosecond,
      [make = planned_once(mission)](benchmark::State& state) {
        const Plan<Model> plan = make();
        time_mission(state, plan.mission(), Controller(plan));
      });
}

/// Gives a base all the figures that one can have, and no stops.
template <ControlAffine Model>
Mission<Model> as_real_base(Mission<Model> mission) {
  mission.options.input_rate.assign(Model::inputs, 2.5);
  mission.options.input_lag = 0.1;
  mission.options.delay = 0.04;
  mission.options.noise.assign(Model::states, 0.02);
  mission.options.disturbance.assign(Model::states, 0.005);
  return mission;
}

template <int Rows, ControlAffine Model>
void add_steps(const std::string& model, const std::function<Mission<Model>()>& mission,
               const QpTuning& tuning = {}) {
  const auto make = planned_once(mission);
  add_own_steps("step/" + model, make);
  add_qp_steps<Rows>("step/" + model, make, tuning);
}

/// The omnidirectional robot's mission, for another robot.
template <ControlAffine Model>
Mission<Model> transfer_task(const Model& model) {
  const auto task = example<Omnidirectional>("omnidirectional");
  return {model, task.workspace, task.formula,
          detail::rest_state_of(model, Point<2>(task.start.head<2>())), task.options};
}

/// What neither method can avoid: g(x), with its sine and cosine.
void time_actuation(benchmark::State& state) {
  const auto plan = value_of(synthesize(example<Omnidirectional>("omnidirectional")));
  Vector<double, 3> x = plan.mission().start;
  for ([[maybe_unused]] auto iteration : state) {
    benchmark::DoNotOptimize(x);
    const Matrix<double, 3, 3> g = plan.mission().model.actuation(x);
    benchmark::DoNotOptimize(g(0, 0));
    benchmark::DoNotOptimize(g(1, 0));
  }
}

}  // namespace

void add_step_benchmarks() {
  add_steps<10, Omnidirectional>("omnidirectional",
                                 [] { return example<Omnidirectional>("omnidirectional"); });
  add("step/omnidirectional/sine_and_cosine", benchmark::kNanosecond, time_actuation);
  add_steps<8, SingleIntegrator<2>>("single_integrator",
                                    [] { return example<SingleIntegrator<2>>("crazyflie"); });
  add_steps<10, DifferentialDrive>("differential_drive", [] {
    return transfer_task(DifferentialDrive{InputBox<2>::symmetric({3, 3})});
  });
  add_steps<10, DoubleIntegrator<2>>("double_integrator", [] {
    return transfer_task(DoubleIntegrator<2>{InputBox<2>::symmetric({3, 3}), 2});
  });
  add_steps<8, Spacecraft>("spacecraft", [] { return example<Spacecraft>("spacecraft"); },
                           {.forbidden = {"Red1", "Red2"}});
  add_steps_alone<Omnidirectional>("real_omnidirectional", [] {
    return as_real_base(example<Omnidirectional>("omnidirectional"));
  });
  add_steps_alone<DifferentialDrive>("real_differential_drive", [] {
    return as_real_base(transfer_task(DifferentialDrive{InputBox<2>::symmetric({1, 2})}));
  });
  add_steps_alone<Quadrotor>("quadrotor", [] { return example<Quadrotor>("quadrotor"); });
}

}  // namespace ltlpatch::benchmarks
