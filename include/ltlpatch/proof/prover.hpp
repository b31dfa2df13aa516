#pragma once

// The order of the whole proof.

#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "ltlpatch/proof/aim_plan.hpp"
#include "ltlpatch/proof/deadline.hpp"
#include "ltlpatch/proof/language/prove_language.hpp"
#include "ltlpatch/proof/patches/point_patch_prover.hpp"
#include "ltlpatch/proof/patches/state_patch_prover.hpp"
#include "ltlpatch/proof/plan.hpp"
#include "ltlpatch/proof/stops.hpp"

namespace ltlpatch::detail {

/// The paper's patches are proved for a loop that sees the true state and acts at once.
inline Outcome check_ideal_loop(const Options& options) {
  const char* figure = !options.input_rate.empty()   ? "input_rate"
                       : options.input_lag > 0       ? "input_lag"
                       : options.delay > 0           ? "delay"
                       : any_positive(options.noise) ? "noise"
                       : has_headings(options)       ? "a stop's heading"
                                                     : nullptr;
  if (figure == nullptr) return Done{};
  return not_found(std::string(figure) + " is not proved for patches with a softmax barrier");
}

/// What a proof may take from the search, or from the plan that this one replaces.
template <int D>
struct Groundwork {
  Summary summary{};  ///< The search's figures. The proof adds its own.
  std::optional<ProvedSteering<D>> steering{};
};

/// The one way to a Plan.
struct Prover {
  template <Piloting Pilot, ControlAffine Model = typename Pilot::Model>
  static Result<Plan<Model, Pilot>> prove(std::shared_ptr<const Problem<Model>> problem,
                                          UnprovedPlan<Pilot> unproved, History history,
                                          const TimeBudget& budget,
                                          Groundwork<dimension_of<Model>> known = {});

 private:
  template <Piloting Pilot, ControlAffine Model, int D>
  static Result<PlanData<Pilot>> prove_kind(const Problem<Model>& problem,
                                            UnprovedPlan<Pilot> unproved, const History& history,
                                            const TimeBudget& budget, Groundwork<D>& known,
                                            std::vector<PatchLetters>& letters) {
    if (auto fits = check_structure<D>(unproved.links, unproved.patches.size(), history); !fits) {
      return fits.error();
    }
    // The controller runs the mission's own model, whatever the proposal holds.
    unproved.pilot.model = problem.mission.model;
    unproved.pilot.bounds = problem.mission.model.input_box;
    const auto prover = prover_for(problem, unproved.pilot, budget, known.steering);
    if (!prover) return prover.error();
    if (auto held = prove_patches(*prover, unproved, budget, letters); !held) return held.error();
    for (const PatchLetters& patch : letters) known.summary.boxes += patch.boxes;
    if (auto met = prove_language(problem, unproved.links, letters, history, known.summary); !met) {
      return met.error();
    }

    auto ends = ends_of(problem.task, problem.options, unproved.links, letters,
                        known.steering ? known.steering->bounds().heading_error : infinity);
    if (!ends) return ends.error();
    PlanData<Pilot> data(std::move(unproved), history.resumes, problem.options.control_period);
    data.has_delay = problem.options.delay > 0;
    data.set_ends(*std::move(ends));
    if constexpr (HasMemory<Pilot>) {
      if (auto timed = prover->prove_progress(data, known.summary); !timed) return timed.error();
      // Whether a robot under way may start depends on what its controller remembers.
      if (history.resumes.patch != no_patch) return data;
    } else {
      if (auto held = prove_waits(*prover, data, budget); !held) return held.error();
      known.summary.warnings.emplace_back(
          "progress is only nominal: this plan is proved safe, but not to arrive by any time");
    }
    if (!starts_from(data.view(), problem.mission.start)) {
      return refuted("the start " + show(problem.mission.start) + " is in no patch that may start");
    }
    return data;
  }

  template <Piloting Pilot, ControlAffine Model, int D>
  static Result<PatchProver<Pilot>> prover_for(const Problem<Model>& problem, const Pilot& pilot,
                                               const TimeBudget& budget,
                                               std::optional<ProvedSteering<D>>& steering) {
    if constexpr (HasMemory<Pilot>) {
      auto proved = SteeringProver::prove(pilot, problem.options, budget, steering);
      if (!proved) return proved.error();
      return PatchProver<Pilot>(problem, steering.emplace(*std::move(proved)));
    } else {
      steering.reset();
      if (auto ideal = check_ideal_loop(problem.options); !ideal) return ideal.error();
      return PatchProver<Pilot>::make(problem, pilot);
    }
  }

  template <Piloting Pilot>
  static Outcome prove_patches(const PatchProver<Pilot>& prover, const UnprovedPlan<Pilot>& plan,
                               const TimeBudget& budget, std::vector<PatchLetters>& letters) {
    for (std::size_t p = 0; p < plan.patches.size(); ++p) {
      const Link& link = plan.links[p];
      auto proved = prover.prove(plan.patches[p], plan.patches[link.next], link.one_way, {&budget});
      if (budget.expired()) return budget.error();
      if (proved && ends_leg(plan.links, p) && proved->letters.size() != 1) {
        proved = undecided("a leg's last patch is not shown to lie in one letter");
      }
      if (!proved) return at(place_of_patch(plan.links, p, plan.patches[p].center), proved.error());
      letters.push_back(*std::move(proved));
    }
    return Done{};
  }

  /// While the robot waits, no next patch takes over.
  template <Piloting Pilot>
  static Outcome prove_waits(const PatchProver<Pilot>& prover, const PlanData<Pilot>& data,
                             const TimeBudget& budget) {
    const auto& [pilot, patches, links] = data.unproved;
    for (std::size_t p = 0; p < patches.size(); ++p) {
      if (data.end_at(p).stop == nullptr) continue;
      if (auto held = prover.prove(patches[p], patches[p], links[p].one_way, {&budget}); !held) {
        return at(place_of_patch(links, p, patches[p].center), held.error());
      }
    }
    return Done{};
  }
};

/// Not inline, so that a declared planner spares its instantiation.
template <Piloting Pilot, ControlAffine Model>
Result<Plan<Model, Pilot>> Prover::prove(std::shared_ptr<const Problem<Model>> problem,
                                         UnprovedPlan<Pilot> unproved, History history,
                                         const TimeBudget& budget,
                                         Groundwork<dimension_of<Model>> known) {
  const double began = budget.seconds();
  if (auto sound = check_arithmetic(); !sound) return sound.error();
  return unproved.visit([&](auto& kind) -> Result<Plan<Model, Pilot>> {
    std::vector<PatchLetters> letters;
    auto data = prove_kind(*problem, std::move(kind), history, budget, known, letters);
    if (!data) return data.error();
    if (auto met = check_deadline(problem->options, known.summary); !met) return met.error();
    known.summary.proof_seconds = budget.seconds() - began;
    return Plan<Model, Pilot>({std::move(problem), PlanData<Pilot>{*std::move(data)},
                               std::move(letters), std::move(history), std::move(known.summary),
                               std::move(known.steering)});
  });
}

}  // namespace ltlpatch::detail
