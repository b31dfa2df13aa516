#pragma once

// The loop over methods and scales.

#include <optional>
#include <string>
#include <utility>

#include "ltlpatch/synthesis/plan_search.hpp"
#include "ltlpatch/synthesis/search.hpp"

namespace ltlpatch::detail {

template <int D>
Outcome check_start(const World<D>& world, const Point<D>& position) {
  const double distance = world.obstacles.distance(position, infinity);
  if (distance <= 0 || world.obstacles.buried(position)) {
    return impossible("the start " + show(position) +
                      " is in an obstacle or outside the workspace");
  }
  if (distance < world.options.clearance) {
    return impossible("the start " + show(position) + " is " + show(distance) +
                      " from an obstacle or the edge, less than the clearance");
  }
  return Done{};
}

template <int D>
Scales scales_of(const World<D>& world, int fineness) {
  return scales_of(world.obstacles, world.workspace, world.options.clearance, fineness);
}

/// `diagnosis` is null if a failure need not say why.
template <int D>
Outcome search_by(Method<D>& method, const World<D>& world, const RemainingTask& remaining,
                  const PreviousPlan& previous, const Diagnosis<D>* diagnosis,
                  const TimeBudget& budget) {
  std::optional<Error> failure;
  for (int fineness = 0; fineness < (diagnosis != nullptr ? 3 : 2) && !budget.expired();
       ++fineness) {
    const Result<Patcher<D>*> patcher = method.patcher(scales_of(world, fineness), fineness);
    if (!patcher) return failure.value_or(patcher.error());
    PlanSearch<D> attempt(world, remaining, previous, **patcher, budget);
    if (auto proposal = attempt.propose()) {
      budget.report("proving " + std::to_string(proposal->patches.size()) + " patches");
      Summary summary;
      summary.reused_patches = proposal->reused;
      summary.search_seconds = budget.seconds();
      const Outcome proved = method.prove(*std::move(proposal), std::move(summary));
      if (proved) return proved;
      failure = not_found("the proof refused the plan that was found: " + proved.error().message);
      continue;
    }
    if (diagnosis != nullptr && fineness == 0 && !attempt.had_a_tour()) {
      if (auto reason = diagnosis->impossibility()) return *reason;
    }
    if (!failure) failure = diagnosis != nullptr ? attempt.failure(*diagnosis) : not_found("");
    if ((*patcher)->is_costly && attempt.had_a_tour()) break;
  }
  return budget.expired() ? budget.error() : *failure;
}

template <int D>
Outcome search(const World<D>& world, const Point<D>& start, const PreviousPlan& previous,
               std::span<Method<D>* const> methods, const TimeBudget& budget, bool diagnose) {
  const auto alphabet = world.labelling.letters_in(world.obstacles.extent());
  if (!alphabet) return bad_input("past the limit on regions whose boundaries meet at one place");
  const Result<RemainingTask> remaining =
      remaining_task(world.task, *alphabet, previous.history, world.labelling.at(start));
  if (!remaining) return remaining.error();
  if (auto free = check_start(world, start); !free) return free;

  const Diagnosis<D> diagnosis(
      world.workspace, world.task, *remaining,
      {&world.obstacles, &world.labelling, &remaining->automaton.alphabet, scales_of(world, 0)},
      start, budget);
  // The first method is the one that suits the mission best, so its failure is the one to tell.
  std::optional<Error> failure;
  for (Method<D>* method : methods) {
    Outcome found =
        search_by(*method, world, *remaining, previous, diagnose ? &diagnosis : nullptr, budget);
    if (found || found.error().kind != Failure::not_found) return found;
    if (!failure) failure = found.error();
  }
  return *failure;
}

}  // namespace ltlpatch::detail
