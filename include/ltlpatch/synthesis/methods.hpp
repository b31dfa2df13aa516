#pragma once

// For each kind of pilot, chooses its parameters and sets up a Patcher for its patches.

#include <memory>
#include <utility>

#include "ltlpatch/synthesis/patches/point_patcher.hpp"
#include "ltlpatch/synthesis/patches/state_patcher.hpp"
#include "ltlpatch/synthesis/patches/stored_patcher.hpp"
#include "ltlpatch/synthesis/steering/free_point.hpp"
#include "ltlpatch/synthesis/steering/point_mass.hpp"

namespace ltlpatch::detail {

template <Piloting Pilot>
struct PilotAndPatcher {
  Pilot pilot;
  std::unique_ptr<PatchStore<dimension_of<typename Pilot::Model>, typename Pilot::Patch>> patcher;
};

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
