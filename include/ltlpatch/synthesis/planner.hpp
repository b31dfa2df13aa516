#pragma once

// Joins a model to the search, and the search to the prover.

#include <algorithm>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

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
  Momentum<double> momentum{};
  bool clbfs_first = false;  ///< To compare with the paper's patches.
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
    auto chosen = choose(scales, fineness);
    if (!chosen) return chosen.error();
    auto& store = *chosen_.emplace(*std::move(chosen)).patcher;
    const PlanData<Pilot>* old = old_data();
    if (old == nullptr || (HasMemory<Pilot> && old->law != fingerprint_of(chosen_->pilot)))
      return &store;
    const auto& letters = certificate_of(*replaced_.plan).letters;
    const auto& [pilot, patches, links] = old->unproved;
    for (std::size_t p = 0; p < letters.size(); ++p) {
      const bool stops = old->end_at(p).stop != nullptr;
      store.previous.push_back(store.add({patches[p], letters[p], links[p].one_way, true, stops}));
      // A robot that is at its stop is to stay in that very patch, and so goes on waiting.
      const MissionProgress& progress = replaced_.previous.history.resumes;
      if (stops && p == progress.patch && !progress.displaced)
        store.start = store.place_of(store.previous.back().patch);
    }
    return &store;
  }

  Outcome prove(Proposal proposal, Summary summary) override {
    UnprovedPlan<Pilot> unproved{chosen_->pilot, {}, std::move(proposal.links)};
    for (const PatchId id : proposal.patches) {
      unproved.patches.push_back(chosen_->patcher->patches[id]);
    }
    auto plan =
        Prover::prove(problem_, UnprovedPlan<PlanPilot<Model>>{std::move(unproved)},
                      replaced_.previous.history, budget_, {std::move(summary), chosen_->steering});
    if (plan) {
      plan_.emplace(*std::move(plan));
      return Done{};
    }
    // Finer attempts are slower, so the first miss of a deadline has the best bound.
    if (!is_missed_deadline(plan.error())) return plan.error();
    if (!miss_) miss_ = plan.error();
    return *miss_;
  }

 private:
  /// The plan that is replaced, if it has this kind of patch.
  [[nodiscard]] const PlanData<Pilot>* old_data() const {
    if (replaced_.plan == nullptr) return nullptr;
    return certificate_of(*replaced_.plan)
        .data.visit([]<class Data>(const Data& data) -> const PlanData<Pilot>* {
          if constexpr (std::same_as<Data, PlanData<Pilot>>) return &data;
          return nullptr;
        });
  }

  Result<PilotAndPatcher<Pilot>> choose(const Scales& scales, int fineness) const {
    if constexpr (HasMemory<Pilot>) {
      return set_up_aimed(*problem_, heritage(), scales, fineness, budget_);
    } else {
      if (Outcome ideal = check_ideal_loop(problem_->options); !ideal) return ideal.error();
      if (Outcome timed = check_deadline(problem_->options, {}); !timed) return timed.error();
      return set_up(std::type_identity<Pilot>{}, *problem_, scales, fineness, budget_);
    }
  }

  [[nodiscard]] Heritage<Model> heritage() const requires HasMemory<Pilot> {
    const PlanData<Pilot>* old = old_data();
    if (old == nullptr) return {};
    const double slower =
        std::min(1.0, problem_->options.pace / replaced_.plan->mission().options.pace);
    AimPace pace;
    for (const auto& patch : old->unproved.patches)
      pace = {std::max(pace.speed, slower * patch.speed), patch.rate};
    return {AimChoice<Model>{old->unproved.pilot, pace}, certificate_of(*replaced_.plan).steering,
            replaced_.momentum};
  }

  std::shared_ptr<const Problem<Model>> problem_;
  const Replaced<Model>& replaced_;
  const TimeBudget& budget_;
  std::optional<Plan<Model>>& plan_;
  std::optional<PilotAndPatcher<Pilot>> chosen_;
  std::optional<Error> miss_;
};

/// Aim patches prove the most. But the paper's come first where the user shapes them, and for a
/// small model, which they take from farther from rest and through tighter places.
template <ControlAffine Model>
bool prefers_clbfs(const Options& options) {
  constexpr int few_states = 3;
  if (options.deadline || !check_ideal_loop(options)) return false;
  return options.tuning.tau || options.tuning.epsilon ||
         (motion_of<Model> == Motion::general && (Model::states <= few_states || HasOwnClf<Model>));
}

template <ControlAffine Model>
Result<Plan<Model>> search_and_prove(const Mission<Model>& mission, const Replaced<Model>& replaced,
                                     const TimeBudget& budget, bool diagnose) {
  constexpr int D = dimension_of<Model>;
  const auto problem = Problem<Model>::make(mission);
  if (!problem) return problem.error();
  std::optional<Plan<Model>> plan;
  std::vector<std::unique_ptr<Method<D>>> owned;
  if constexpr (MayBeAimed<Model>) {
    owned.push_back(std::make_unique<MethodOf<AimPilot<Model>>>(*problem, replaced, budget, plan));
  }
  if constexpr (MayHaveClbfs<Model>) {
    owned.push_back(
        std::make_unique<MethodOf<DefaultPilot<Model>>>(*problem, replaced, budget, plan));
  }
  const bool was_aimed = replaced.plan != nullptr && certificate_of(*replaced.plan).steering;
  if (replaced.clbfs_first || (prefers_clbfs<Model>(mission.options) && !was_aimed))
    std::swap(owned.front(), owned.back());
  std::vector<Method<D>*> methods;
  for (const auto& method : owned) methods.push_back(method.get());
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
  return with_hints<dimension_of<Model>>(plan.error(), mission.options, has_plan, budget,
                                         motion_of<Model> == Motion::general);
}

}  // namespace ltlpatch::detail
