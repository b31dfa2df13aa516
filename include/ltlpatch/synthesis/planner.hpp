#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <string>

#include "ltlpatch/proof/prover.hpp"
#include "ltlpatch/synthesis/patches/point_patcher.hpp"
#include "ltlpatch/synthesis/patches/state_patcher.hpp"
#include "ltlpatch/synthesis/plan_search.hpp"

namespace ltlpatch::detail {

template <ControlAffine Model>
using PatcherFor = std::conditional_t<motion_of<Model> == Motion::general, StatePatcher<Model>,
                                      PointPatcher<Model>>;

template <ControlAffine Model>
Outcome check_start(const Problem<Model>& problem) {
  const Mission<Model>& mission = problem.mission;
  const Position<Model> position = position_of(mission.model, mission.start);
  const double distance = problem.obstacles.distance(position, infinity);
  if (distance <= 0 || problem.obstacles.buried(position)) {
    return impossible("the start " + show(position) +
                      " is in an obstacle or outside the workspace");
  }
  if (distance < mission.options.clearance) {
    return impossible("the start " + show(position) + " is " + show(distance) +
                      " from an obstacle or the edge, less than the clearance");
  }
  return Done{};
}

/// Tries ever finer scales, and hands the first proposal to the prover.
template <ControlAffine Model>
Result<Plan<Model>> search_and_prove(const Mission<Model>& mission,
                                     const PreviousPlan<DefaultPilot<Model>>& previous,
                                     const TimeBudget& budget, bool diagnose) {
  constexpr int D = dimension_of<Model>;
  using Patcher = PatcherFor<Model>;
  const auto made = Problem<Model>::make(mission);
  if (!made) return made.error();
  const Problem<Model>& problem = **made;
  const auto alphabet = problem.labelling.letters_in(problem.obstacles.extent());
  if (!alphabet) return bad_input("past the limit on regions whose boundaries meet at one place");
  const Point<D> start = position_of(mission.model, mission.start);
  const Result<RemainingTask> remaining =
      remaining_task(problem.task, *alphabet, previous.history, problem.labelling.at(start));
  if (!remaining) return remaining.error();
  if (auto free = check_start(problem); !free) return free.error();

  const auto scales = [&](int fineness) {
    return scales_of(problem.obstacles, mission.workspace, mission.options.clearance, fineness);
  };
  const Diagnosis<D> diagnosis(
      mission.workspace, problem.task, *remaining,
      {&problem.obstacles, &problem.labelling, &remaining->automaton.alphabet, scales(0)}, start,
      budget);
  std::optional<Error> failure;
  for (int fineness = 0; fineness < (diagnose ? 3 : 2) && !budget.expired(); ++fineness) {
    const Result<Patcher> patcher = Patcher::make(problem, scales(fineness), fineness, budget);
    if (!patcher) return failure.value_or(patcher.error());
    PlanSearch<Patcher> attempt(problem, *remaining, previous, *patcher, budget);
    if (auto proposal = attempt.propose()) {
      budget.report("proving " + std::to_string(proposal->unproved.patches.size()) + " patches");
      Summary summary;
      summary.reused_patches = proposal->reused;
      summary.search_seconds = budget.seconds();
      auto plan =
          Prover::prove(*made, std::move(proposal->unproved), previous.history, budget, summary);
      if (plan) return plan;
      failure = not_found("the proof refused the plan that was found: " + plan.error().message);
      continue;
    }
    if (diagnose && fineness == 0 && !attempt.had_a_tour()) {
      if (auto reason = diagnosis.impossibility()) return *reason;
    }
    if (!failure) failure = diagnose ? attempt.failure(diagnosis) : not_found("");
    if (motion_of<Model> == Motion::general && attempt.had_a_tour()) break;
  }
  return budget.expired() ? budget.error() : *failure;
}

/// On failure, looks for a weaker disturbance and a faster rate at which there is a plan.
template <ControlAffine Model>
Result<Plan<Model>> plan_or_explain(const Mission<Model>& mission,
                                    const PreviousPlan<DefaultPilot<Model>>& previous) {
  const TimeBudget budget(mission.options);
  Result<Plan<Model>> plan = search_and_prove(mission, previous, budget, true);
  if (plan || plan.error().kind != Failure::not_found) return plan;
  std::string message = "no plan was found, though one may exist: " + plan.error().message;
  const auto works = [&](double of_disturbance, double of_period) {
    budget.report("looking for a disturbance and a control period that would work");
    Mission<Model> eased = mission;
    eased.options.cover = false;
    eased.options.control_period *= of_period;
    for (double& bound : eased.options.disturbance) bound *= of_disturbance;
    return static_cast<bool>(search_and_prove(eased, previous, budget, false));
  };
  std::vector<double> disturbance = mission.options.disturbance;
  const bool disturbed =
      std::any_of(disturbance.begin(), disturbance.end(), [](double d) { return d > 0; });
  if (disturbed && works(0, 1)) {
    double share = 0.5;
    while (share > 0.01 && !works(share, 1)) share /= 2;
    for (double& bound : disturbance) bound *= share;
    message += ". The disturbance is too strong";
    if (share > 0.01) message += ": a plan was proved for " + show(disturbance);
  }
  const bool rate_matters = disturbed || motion_of<Model> != Motion::steered || HasLead<Model>;
  const double shortest = mission.options.control_period > 0.5 ? 0x1p-10 : 0x1p-6;
  if (rate_matters && works(1, shortest)) {
    double share = 0.5;
    while (share > shortest && !works(1, share)) share /= 2;
    message += ". The control_period is too long: a plan was proved for " +
               show(share * mission.options.control_period) + " s";
  }
  return budget.expired() ? Error{Failure::stopped, budget.error().message + "; so far, " + message}
                          : not_found(message);
}

}  // namespace ltlpatch::detail
