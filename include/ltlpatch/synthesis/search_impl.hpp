#pragma once

// The loop over methods and scales.

#include <algorithm>
#include <array>
#include <optional>
#include <string>
#include <utility>

#include "ltlpatch/proof/deadline.hpp"
#include "ltlpatch/synthesis/explain/explain.hpp"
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

/// Per fineness, the room that patches needed when a leg had no route. Another method that needs as
/// much would find none either. A costly patcher has its own places to rest, and is left out.
class RoutelessAttempts {
 public:
  template <int D>
  void note(const Patcher<D>& patcher, int fineness) {
    if (!patcher.is_costly) failed_[fineness] = patcher.scales.growth() + patcher.scales.least;
  }
  template <int D>
  [[nodiscard]] bool rule_out(const Patcher<D>& patcher, int fineness) const {
    return !patcher.is_costly && failed_[fineness] &&
           patcher.scales.growth() + patcher.scales.least >= *failed_[fineness];
  }

 private:
  std::array<std::optional<double>, most_attempts> failed_;
};

/// The lengths of an attempt, given how the one before it failed.
template <int D>
requires WorkspaceDimension<D>
class Hindsight {
 public:
  void note(const Setback<D>& setback, const Scales& scales) {
    const bool lacks_a_route = setback.blocked && !setback.unpatched;
    // In 3-D finer cells cost many times more. They help only a leg without a route, and only down
    // to a patch's size.
    keeps_cells_ = D == 3 && !(lacks_a_route && scales.fine > scales.least);
    was_unpatched_ = setback.unpatched.has_value();
    last_ = scales;
  }

  [[nodiscard]] Scales applied_to(Scales scales, int fineness) const {
    if (keeps_cells_) {
      scales.fine = last_.fine;
      scales.coarse = last_.coarse;
    }
    if (was_unpatched_ && fineness + 1 == most_attempts) {
      scales.least = std::max(scales.least, roomier * last_.ample);
    }
    return scales;
  }

 private:
  /// The last attempt shuns gaps that have only just the depth for a patch, if those failed.
  static constexpr double roomier = 1.4;

  Scales last_;
  bool keeps_cells_ = false;
  bool was_unpatched_ = false;
};

/// Runs one method at ever finer scales.
template <int D>
requires WorkspaceDimension<D>
struct Attempts {
  /// A search that need not explain itself is one of dozens, and gets this much fewer fine cells.
  static constexpr std::size_t thrift = 16;

  const World<D>& world;
  const PreviousPlan& previous;
  const Explainer<D>* explainer;  ///< Null if a failure need not say why.
  const TimeBudget& budget;
  RoutelessAttempts& routeless;
  bool found_no_order = false;  ///< No leg was to blame for the first failure.

  Outcome run(Method<D>& method, const RemainingTask& remaining) {
    std::optional<Error> failure;
    std::string needs;
    Hindsight<D> hindsight;
    for (int fineness = 0; fineness < most_attempts && !budget.expired(); ++fineness) {
      Scales scales = hindsight.applied_to(
          scales_of(world.obstacles, world.workspace, world.options.clearance, fineness), fineness);
      if (explainer == nullptr && fineness > 0) scales.most_cells /= thrift;
      const Result<Patcher<D>*> patcher = method.patcher(scales, fineness);
      if (!patcher && !failure) return patcher.error();
      if (!patcher) break;
      if (routeless.rule_out(**patcher, fineness)) continue;
      needs = (*patcher)->needs;
      PlanSearch<D> attempt(world, remaining, previous, **patcher, budget);
      if (auto proposal = attempt.propose()) {
        Outcome proved = prove(method, *std::move(proposal));
        if (proved) return proved;
        failure =
            proved.error().kind == Failure::not_found
                ? proved.error()
                : not_found("the proof refused the plan that was found: " + proved.error().message);
        continue;
      }
      const Setback<D> setback = attempt.setback();
      hindsight.note(setback, (*patcher)->scales);
      if (setback.unpatched && setback.unpatched->kind != Failure::not_found)
        return *setback.unpatched;
      if (setback.blocked && !setback.unpatched) routeless.note(**patcher, fineness);
      if (explainer != nullptr && fineness == 0 && !setback.unpatched) {
        if (auto reason = explainer->impossibility(remaining, setback)) return *reason;
        found_no_order = !setback.blocked;
      }
      if (!failure)
        failure = explainer != nullptr ? explainer->guess(remaining, setback) : not_found("");
      if ((*patcher)->is_costly && setback.unpatched) break;
    }
    if (budget.expired()) return budget.error();
    Error error = failure.value_or(not_found("no route was found"));
    if (!needs.empty() && !is_missed_deadline(error)) error.message += ". " + needs;
    return error;
  }

  Outcome prove(Method<D>& method, Proposal proposal) const {
    budget.report("proving " + std::to_string(proposal.patches.size()) + " patches");
    Summary summary;
    summary.reused_patches = proposal.reused;
    summary.warnings = std::move(proposal.warnings);
    summary.search_seconds = budget.seconds();
    return method.prove(std::move(proposal), std::move(summary));
  }
};

template <int D>
Outcome search(const World<D>& world, const Point<D>& start, const PreviousPlan& previous,
               std::span<Method<D>* const> methods, const TimeBudget& budget, bool diagnose) {
  const auto alphabet = world.labelling.letters_in(world.obstacles.extent());
  if (!alphabet) return bad_input("past the limit on regions whose boundaries meet at one place");
  const Explainer<D> explainer(world, *alphabet, previous.history, start, budget);
  const Letter here = world.labelling.at(start);
  const Result<RemainingTask> remaining =
      remaining_task(world.task, *alphabet, previous.history, here);
  if (!remaining) return explainer.of_task(world.task, remaining.error());
  if (auto free = check_start(world, start); !free) return free;

  // The first method is the one that suits the mission best, so its failure is the one to tell.
  std::optional<Error> failure;
  RoutelessAttempts routeless;
  for (Method<D>* method : methods) {
    Attempts<D> attempts{world, previous, diagnose ? &explainer : nullptr, budget, routeless};
    Outcome found = attempts.run(*method, *remaining);
    if (!found && found.error().kind == Failure::not_found && remaining->is_large &&
        attempts.found_no_order) {
      // The greedy order misses some that the whole automaton has, if that fits at all.
      const auto whole =
          remaining_task(world.task, *alphabet, previous.history, here, max_automaton_states);
      if (!whole) return explainer.of_task(world.task, whole.error());
      if (!whole->is_large) found = attempts.run(*method, *whole);
    }
    if (found || found.error().kind != Failure::not_found) return found;
    if (!failure) failure = found.error();
  }
  return *failure;
}

}  // namespace ltlpatch::detail
