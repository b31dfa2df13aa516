#pragma once

#include <string>

#include "ltlpatch/ltl/parser.hpp"
#include "ltlpatch/synthesis/planner.hpp"

namespace ltlpatch {

/// Searches for a plan and proves it. A failure says whether the input is bad, the mission
/// impossible, or a plan merely not found.
template <ControlAffine Model>
Result<Plan<Model>> synthesize(const Mission<Model>& mission) {
  return detail::plan_or_explain(mission, {});
}

template <ControlAffine Model>
Result<Plan<Model>> synthesize(const Model& model, const WorkspaceOf<Model>& workspace,
                               const std::string& formula, const State<Model>& start,
                               const Options& options = {}) {
  return synthesize(Mission<Model>{model, workspace, formula, start, options});
}

}  // namespace ltlpatch
