#pragma once

// Proofs of patches that are composed by hand.

#include <vector>

#include "ltlpatch/proof/prover.hpp"

namespace ltlpatch {

/// The verdict on each condition of guarantees 1 and 3 for a patch alone, with a counterexample
/// for each that is refuted. V need not fall in the core of `next`, which takes over there.
template <ControlAffine Model, std::copy_constructible Clbf, std::copy_constructible Law>
Result<std::vector<Finding>> examine(const Model& model,
                                     const Patch<Model::states, Clbf, Law>& patch,
                                     const Patch<Model::states, Clbf, Law>& next,
                                     const Options& options = {}) {
  if (auto sound = detail::check_arithmetic(); !sound) return sound.error();
  if (auto valid = detail::validate(model); !valid) return valid.error();
  if (auto valid = detail::validate(options, Model::states); !valid) return valid.error();
  const detail::TimeBudget budget(options);
  return detail::StatePatchProof(model, patch, next, options, {&budget}).findings(true);
}

/// Proves a plan whose legs are chains of the user's own patches. Each chain ends in a patch that
/// lies wholly in one letter; a cycle of one leg means that the robot stays in its last patch. The
/// mission may start in any patch of the first leg, and does not recover from a push.
template <ControlAffine Model, std::copy_constructible PatchType>
Result<Plan<Model, detail::StatePilot<Model, PatchType>>> prove(
    const Mission<Model>& mission, const LassoWord<std::vector<PatchType>>& legs) {
  const detail::TimeBudget budget(mission.options);
  auto problem = detail::Problem<Model>::make(mission);
  if (!problem) return problem.error();
  if (legs.cycle.empty()) return detail::bad_input("the legs' cycle is empty");
  detail::UnprovedPlan<detail::StatePilot<Model, PatchType>> unproved{{mission.model, {}}, {}, {}};
  std::uint32_t cycle_start = 0;
  for (std::uint32_t leg = 0; leg < legs.size(); ++leg) {
    if (legs[leg].empty()) return detail::bad_input("leg " + std::to_string(leg) + " has no patch");
    if (leg == legs.prefix.size()) cycle_start = static_cast<std::uint32_t>(unproved.links.size());
    for (const PatchType& patch : legs[leg]) {
      unproved.patches.push_back(patch);
      unproved.links.push_back(
          {static_cast<std::uint32_t>(unproved.patches.size()), leg, 0, 0, leg == 0});
    }
  }
  unproved.links.back().next =
      legs.cycle.size() == 1 ? unproved.links.back().next - 1 : cycle_start;
  return detail::Prover::prove(*std::move(problem), std::move(unproved), {}, budget);
}

}  // namespace ltlpatch
