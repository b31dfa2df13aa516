#pragma once

// Joins a model to the search, and the search to the prover.

#include <array>
#include <memory>
#include <optional>
#include <utility>

#include "ltlpatch/proof/prover.hpp"
#include "ltlpatch/synthesis/explain/hints.hpp"
#include "ltlpatch/synthesis/methods.hpp"
#include "ltlpatch/synthesis/search.hpp"

namespace ltlpatch::detail {

/// The plan that `replan` replaces. It is null in `synthesize`.
template <ControlAffine Model>
struct Replaced {
  const Plan<Model>* plan = nullptr;
  PreviousPlan previous{};
};

/// The Method that one kind of pilot gives.
template <Piloting Pilot, ControlAffine Model = typename Pilot::Model>
class MethodOf final : public Method<dimension_of<Model>> {
 public:
  /// `plan` gets the result.
  MethodOf(std::shared_ptr<const Problem<Model>> problem, const Replaced<Model>& replaced,
           const TimeBudget& budget, std::optional<Plan<Model>>& plan)
      : problem_(std::move(problem)), replaced_(replaced), budget_(budget), plan_(plan) {}

  Result<Patcher<dimension_of<Model>>*> patcher(const Scales& scales, int fineness) override {
    auto chosen = set_up(std::type_identity<Pilot>{}, *problem_, scales, fineness, budget_);
    if (!chosen) return chosen.error();
    auto& store = *chosen_.emplace(*std::move(chosen)).patcher;
    if (replaced_.plan == nullptr) return &store;
    const Certificate<Pilot>& old = certificate_of(*replaced_.plan);
    for (std::size_t p = 0; p < old.letters.size(); ++p) {
      store.previous.push_back(store.add({old.data.unproved.patches[p], old.letters[p],
                                          old.data.unproved.links[p].one_way, true}));
    }
    return &store;
  }

  Outcome prove(Proposal proposal, Summary summary) override {
    UnprovedPlan<Pilot> unproved{chosen_->pilot, {}, std::move(proposal.links)};
    for (const PatchId id : proposal.patches) {
      unproved.patches.push_back(chosen_->patcher->patches[id]);
    }
    auto plan = Prover::prove(problem_, std::move(unproved), replaced_.previous.history, budget_,
                              std::move(summary));
    if (!plan) return plan.error();
    plan_.emplace(*std::move(plan));
    return Done{};
  }

 private:
  std::shared_ptr<const Problem<Model>> problem_;
  const Replaced<Model>& replaced_;
  const TimeBudget& budget_;
  std::optional<Plan<Model>>& plan_;
  std::optional<PilotAndPatcher<Pilot>> chosen_;
};

template <ControlAffine Model>
Result<Plan<Model>> search_and_prove(const Mission<Model>& mission, const Replaced<Model>& replaced,
                                     const TimeBudget& budget, bool diagnose) {
  constexpr int D = dimension_of<Model>;
  const auto problem = Problem<Model>::make(mission);
  if (!problem) return problem.error();
  std::optional<Plan<Model>> plan;
  MethodOf<DefaultPilot<Model>> method(*problem, replaced, budget, plan);
  const std::array<Method<D>*, 1> methods{&method};
  const Outcome found = search<D>(**problem, position_of(mission.model, mission.start),
                                  replaced.previous, methods, budget, diagnose);
  if (!found) return found.error();
  return *std::move(plan);
}

/// On failure, looks for figures under which there is a plan.
template <ControlAffine Model>
Result<Plan<Model>> plan_or_explain(const Mission<Model>& mission,
                                    const Replaced<Model>& replaced) {
  const TimeBudget budget(mission.options);
  Result<Plan<Model>> plan = search_and_prove(mission, replaced, budget, true);
  if (plan || !deserves_hints(plan.error())) return plan;
  const auto has_plan = [&](const Options& options) {
    Mission<Model> eased = mission;
    eased.options = options;
    return static_cast<bool>(search_and_prove(eased, replaced, budget, false));
  };
  return with_hints<dimension_of<Model>>(plan.error(), mission.options, has_plan, budget);
}

}  // namespace ltlpatch::detail
