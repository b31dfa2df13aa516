#pragma once

// For each kind of pilot, chooses its parameters and sets up a Patcher for its patches.

#include <memory>
#include <optional>
#include <utility>

#include "ltlpatch/proof/plan.hpp"
#include "ltlpatch/proof/steering/prove_steering.hpp"
#include "ltlpatch/proof/stops.hpp"
#include "ltlpatch/synthesis/patches/point_patcher.hpp"
#include "ltlpatch/synthesis/patches/state_patcher.hpp"
#include "ltlpatch/synthesis/patches/stored_patcher.hpp"
#include "ltlpatch/synthesis/steering/aim_pilot.hpp"
#include "ltlpatch/synthesis/steering/free_point.hpp"
#include "ltlpatch/synthesis/steering/point_mass.hpp"

namespace ltlpatch::detail {

template <Piloting Pilot>
struct PilotAndPatcher {
  Pilot pilot;
  std::unique_ptr<PatchStore<dimension_of<typename Pilot::Model>, typename Pilot::Patch>> patcher;
  std::optional<ProvedSteering<dimension_of<typename Pilot::Model>>> steering{};
};

/// What an aim pilot inherits from the plan that is replaced. A robot under way can only adopt a
/// plan with the pilot that it has.
template <ControlAffine Model>
struct Heritage {
  std::optional<AimChoice<Model>> choice{};
  std::optional<ProvedSteering<dimension_of<Model>>> steering{};
  Momentum<double> momentum{};
};

inline Outcome check_tolerances(const Options& options, double error) {
  for (const auto& [name, stop] : options.stops) {
    if (stop.heading && !(error < stop.tolerance)) return too_tight(name, stop, error);
  }
  return Done{};
}

/// The sample of a robot that starts at rest, or that carries on with this momentum.
template <ControlAffine Model, int D = dimension_of<Model>>
Result<AimSample<D, 1, double>> first_sample(const AimPilot<Model>& pilot,
                                             const State<Model>& start,
                                             const Momentum<double>& momentum) {
  typename AimPilot<Model>::Memory memory;
  const bool begun = pilot.begin(memory, start);
  const auto at = pilot.sample(memory, start);
  if (momentum.known) {
    return AimSample<D, 1, double>{Point<D>(momentum.point.data()),
                                   {Point<D>(momentum.tail.data())},
                                   momentum.blur,
                                   momentum.speed,
                                   at.sway,
                                   true};
  }
  if (!begun || !at.may_start)
    return not_found("the start " + show(start) + " is too far from rest");
  AimSample<D, 1, double> first{at.point, {at.point}, at.blur, 0, at.sway, at.trails};
  if constexpr (std::tuple_size_v < decltype(at.trail) >> 0) first.trail[0] = at.trail[0];
  return first;
}

/// Each `fineness` gives up more of the heritage: first the need to hold the robot at its speed,
/// and then the pilot, so that the robot must stop before it adopts the plan.
template <ControlAffine Model>
Result<PilotAndPatcher<AimPilot<Model>>> set_up_aimed(const Problem<Model>& problem,
                                                      const Heritage<Model>& heritage,
                                                      const Scales& scales, int fineness,
                                                      const TimeBudget& budget) {
  constexpr int D = dimension_of<Model>;
  const auto attempt =
      [&](const Result<AimChoice<Model>>& choice,
          const Momentum<double>& momentum) -> Result<PilotAndPatcher<AimPilot<Model>>> {
    if (!choice) return choice.error();
    auto steering =
        SteeringProver::prove(choice->pilot, problem.options, budget, heritage.steering);
    if (!steering) return steering.error();
    if (auto faces = check_tolerances(problem.options, steering->bounds().heading_error); !faces)
      return faces.error();
    const auto start = first_sample(choice->pilot, problem.mission.start, momentum);
    if (!start) return start.error();
    auto patcher =
        make_aim_patcher<D>(problem, steering->bounds(), choice->pace, *start, scales, budget);
    if (!patcher) return patcher.error();
    if constexpr (motion_of<Model> == Motion::general) {
      (*patcher)->needs = needs_of(choice->pilot.steering.law, problem, (*patcher)->scales);
    }
    return PilotAndPatcher<AimPilot<Model>>{choice->pilot, *std::move(patcher),
                                            *std::move(steering)};
  };
  if (heritage.choice && fineness < 2) {
    Momentum<double> momentum = heritage.momentum;
    if (fineness > 0) momentum.speed = momentum.blur = 0;
    if (auto kept = attempt(*heritage.choice, momentum)) return kept;
  }
  auto fresh = attempt(choose_aim_pilot(problem, scales, fineness, budget), {});
  const Failure kind = fresh.error().kind;
  if (fresh || (kind != Failure::refuted && kind != Failure::undecided)) return fresh;
  return not_found(fresh.error().message);
}

template <ControlAffine Model>
Result<PilotAndPatcher<PointPilot<Model>>> set_up(std::type_identity<PointPilot<Model>> /*kind*/,
                                                  const Problem<Model>& problem,
                                                  const Scales& scales, int fineness,
                                                  const TimeBudget& budget) {
  constexpr int D = dimension_of<Model>;
  const auto choice =
      choose_steering(typename PointPilot<Model>::Steering{}, problem.mission, scales, fineness);
  if (!choice) {
    const Error& error = choice.error();
    return error.kind == Failure::impossible ? error : not_found(error.message);
  }
  const PointPilot<Model>& pilot = choice->pilot;
  const auto start = pilot.sample(problem.mission.start);
  const auto contains_start = [=](const PointPatch<D>& patch) {
    return pilot.read(patch, start).inside;
  };
  auto patcher =
      make_point_patcher<D>(problem,
                            {choice->bounds, choice->top_speed, pilot.lookahead * pilot.speed_limit,
                             start.point, start.position, contains_start},
                            scales, fineness, budget);
  if (!patcher) return patcher.error();
  return PilotAndPatcher<PointPilot<Model>>{pilot, *std::move(patcher)};
}

template <ControlAffine Model, std::copy_constructible PatchType>
Result<PilotAndPatcher<StatePilot<Model, PatchType>>> set_up(
    std::type_identity<StatePilot<Model, PatchType>> /*kind*/, const Problem<Model>& problem,
    const Scales& scales, int fineness, const TimeBudget& budget) {
  auto maker = StatePatcher<Model>::make(problem, scales, fineness, budget);
  if (!maker) return maker.error();
  PilotAndPatcher<StatePilot<Model, PatchType>> both{
      maker->pilot(), std::make_unique<StoredPatcher<StatePatcher<Model>>>(*maker)};
  both.patcher->is_costly = true;
  return both;
}

}  // namespace ltlpatch::detail
