#pragma once

// Planning again under way.

#include <tuple>

#include "ltlpatch/synthesis/planner.hpp"

namespace ltlpatch {

/// A new plan for the rest of a mission, from `state`, in a workspace whose obstacles may have
/// changed; its regions may not. `progress` comes from the controller that runs `plan`, and that
/// controller can `adopt` the result. The proof covers every word that the robot may have spelt so
/// far, so finished goals are not repeated and open obligations are kept.
///
/// `options` are the old plan's unless given.
template <ControlAffine Model>
Result<Plan<Model>> replan(const Plan<Model>& plan, const Progress& progress,
                           const State<Model>& state, const WorkspaceOf<Model>& workspace,
                           const Options& options) {
  const auto& old = certificate_of(plan);
  const auto [links, ends, fingerprint] = plan.view().visit(
      [](const auto& view) { return std::tuple(view.links, view.ends, view.fingerprint); });
  const bool started = progress.patch != detail::no_patch;
  if (progress.plan != fingerprint || (started && progress.patch >= links.size())) {
    return detail::bad_input("the progress is that of a controller with another plan");
  }
  if (workspace.regions() != plan.mission().workspace.regions() ||
      options.word != plan.mission().options.word) {
    return detail::bad_input("replanning can't change the regions or the word");
  }
  detail::PreviousPlan previous{old.history, {}};
  if (started) {
    previous.history =
        detail::history_at(detail::traces_of(links, old.letters, old.history), progress);
    std::size_t end = progress.patch;
    while (!detail::ends_leg(links, end)) ++end;
    previous.first_goal = old.letters[end].letters[0];
    previous.must_go_there = !ends.empty() && ends[links[end].leg].stop != nullptr;
  }
  previous.history.resumes = progress;
  return detail::plan_or_explain(
      Mission<Model>{plan.mission().model, workspace, plan.mission().formula, state, options},
      {&plan, previous, progress.momentum});
}

template <ControlAffine Model>
Result<Plan<Model>> replan(const Plan<Model>& plan, const Progress& progress,
                           const State<Model>& state, const WorkspaceOf<Model>& workspace) {
  return replan(plan, progress, state, workspace, plan.mission().options);
}

}  // namespace ltlpatch
