#pragma once

// The order of the whole proof.

#include <memory>
#include <string>
#include <vector>

#include "ltlpatch/proof/language/prove_language.hpp"
#include "ltlpatch/proof/patches/point_patch_prover.hpp"
#include "ltlpatch/proof/patches/state_patch_prover.hpp"
#include "ltlpatch/proof/plan.hpp"

namespace ltlpatch::detail {

/// The one way to a Plan.
struct Prover {
  /// `summary` brings the search's figures; the proof adds its own.
  template <Piloting Pilot, ControlAffine Model = typename Pilot::Model>
  static Result<Plan<Model, Pilot>> prove(std::shared_ptr<const Problem<Model>> problem,
                                          UnprovedPlan<Pilot> unproved, History history,
                                          const TimeBudget& budget, Summary summary = {}) {
    const double began = budget.seconds();
    if (auto sound = check_arithmetic(); !sound) return sound.error();
    if (auto fits =
            check_structure<dimension_of<Model>>(unproved.links, unproved.patches.size(), history);
        !fits)
      return fits.error();
    // The controller runs the mission's own model, whatever the draft holds.
    unproved.pilot.model = problem->mission.model;
    unproved.pilot.bounds = problem->mission.model.input_box;

    const auto prover = PatchProver<Pilot>::make(*problem, unproved.pilot);
    if (!prover) return prover.error();
    std::vector<PatchLetters> letters;
    for (std::size_t p = 0; p < unproved.patches.size(); ++p) {
      const Link& link = unproved.links[p];
      const auto place = [&] {
        return "leg " + std::to_string(link.leg) + ", patch " + std::to_string(p) + " at " +
               show(unproved.patches[p].center);
      };
      auto proved =
          prover->prove(unproved.patches[p], unproved.patches[link.next], link.one_way, {&budget});
      if (budget.expired()) return budget.error();
      if (!proved) return at(place(), proved.error());
      if (ends_leg(unproved.links, p) && proved->letters.size() != 1) {
        return at(place(), undecided("a leg's last patch is not shown to lie in one letter"));
      }
      summary.boxes += proved->boxes;
      letters.push_back(*std::move(proved));
    }

    if (auto met = prove_language(*problem, unproved.links, letters, history, summary); !met) {
      return met.error();
    }
    PlanData<Pilot> data(std::move(unproved), history.resumes);
    if (Controller(data).step(problem->mission.start).status == Status::outside) {
      return refuted("the start " + show(problem->mission.start) +
                     " is in no patch that may start");
    }

    summary.proof_seconds = budget.seconds() - began;
    return Plan<Model, Pilot>({std::move(problem), std::move(data), std::move(letters),
                               std::move(history), std::move(summary)});
  }
};

}  // namespace ltlpatch::detail
