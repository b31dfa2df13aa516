#pragma once

// Checks a plan's links and history, and the words that its patches can spell.

#include <string>
#include <vector>

#include "ltlpatch/proof/language/language.hpp"
#include "ltlpatch/proof/language/prove_language.hpp"
#include "ltlpatch/proof/language/stalls.hpp"

namespace ltlpatch::detail {

/// The links form a lasso of legs, and each leg a tree that leads to its last patch.
inline Outcome check_links(const std::vector<Link>& links, std::size_t patches) {
  if (patches == 0 || links.size() != patches || patches >= no_patch) {
    return refuted("a plan needs at least one patch, and one link for each");
  }
  for (std::size_t p = 0; p < patches; ++p) {
    const Link& link = links[p];
    bool fits = link.next < patches && (!link.starts || link.leg == 0) &&
                (p == 0 ? link.leg == 0 : link.leg - links[p - 1].leg <= 1);
    if (fits && !ends_leg(links, p)) {
      fits = link.next > p && links[link.next].leg == link.leg;
    } else if (fits && p + 1 < patches) {
      fits = links[link.next].leg == link.leg + 1;
    } else if (fits) {
      fits = link.next == p || links[link.next].leg < link.leg;
    }
    if (!fits) return refuted("patch " + std::to_string(p) + " breaks the lasso of legs");
  }
  return Done{};
}

/// A history is a premise, not a claim; but it must be a graph that holds at least one word.
inline Outcome check_history(const History& history) {
  const auto& nodes = history.graph.nodes;
  // A plan that is adopted under way must answer for the way.
  bool fits = history.empty() == history.ends.empty() &&
              (!history.empty() || history.resumes.patch == no_patch);
  for (const std::uint32_t end : history.ends)
    fits = fits && end < nodes.size() && nodes[end].letter;
  for (const auto& node : nodes) {
    for (const auto& edge : node.edges) fits = fits && edge.target < nodes.size();
  }
  return fits ? Outcome(Done{}) : refuted("the history is ill-formed");
}

/// Whether some run reaches the plan's last patch. If none did, guarantee 5 would say nothing.
inline bool reaches_last_patch(const TraceGraph& graph, std::size_t patches) {
  const std::vector<bool> reached = reached_nodes(graph);
  for (std::uint32_t n = 0; n < graph.nodes.size(); ++n) {
    if (reached[n] && graph.nodes[n].patch == patches - 1) return true;
  }
  return false;
}

inline void describe(const std::vector<Link>& links, const std::vector<PatchLetters>& letters,
                     const Task& task, Summary& summary) {
  summary.patches = links.size();
  summary.legs = links.back().leg + 1;
  summary.ends = links.back().next + 1 == links.size();
  for (std::size_t p = 0; p < links.size(); ++p) {
    if (!ends_leg(links, p)) continue;
    const bool repeats = links[p].leg >= links[links.back().next].leg;
    (repeats ? summary.word.cycle : summary.word.prefix)
        .push_back(task.names_in(letters[p].letters[0]));
  }
}

template <int D>
Outcome check_structure(const std::vector<Link>& links, std::size_t patches,
                        const History& history) {
  if (auto fits = check_links(links, patches); !fits) return fits;
  return check_history(history);
}

template <int D>
Outcome prove_language(const World<D>& world, const std::vector<Link>& links,
                       const std::vector<PatchLetters>& letters, const History& history,
                       Summary& summary) {
  const TraceGraph traces = traces_of(links, letters, history);
  if (!reaches_last_patch(traces, links.size())) {
    return refuted("no run leads from a start to the last patch");
  }
  if (const auto patch = patch_with_dead_end(traces)) {
    return undecided("patch " + std::to_string(*patch) +
                     " lists a letter from which no run leads on");
  }
  const Result<Violations> violations = violations_of(world.task, traces);
  if (!violations) return violations.error();
  if (!violations->starts.empty()) {
    return refuted("the patches' letters can spell a word that breaks " + violations->part);
  }
  describe(links, letters, world.task, summary);
  summary.warnings.insert(summary.warnings.begin(), world.task.warnings.begin(),
                          world.task.warnings.end());
  summary.resumes = !history.empty();
  return Done{};
}

}  // namespace ltlpatch::detail
