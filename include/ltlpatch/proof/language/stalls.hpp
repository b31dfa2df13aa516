#pragma once

// Safety for the formula in a run that stalls.
//
// Lemma. If no run of the trace graph breaks the task, and every node that a start leads to lies on
// a run, then whatever the robot has spelt so far can be continued to a word that meets the task.
// Proof: the word so far is a path from a start to some node. Follow it with the rest of a run
// through that node. That is a run, so its word meets the task.
//
// The second premise doesn't hold by construction, since a patch's one-way crossings may lead to a
// letter that the next patch lacks. So it is checked here.

#include <cstdint>
#include <optional>
#include <vector>

#include "ltlpatch/ltl/components.hpp"
#include "ltlpatch/proof/language/traces.hpp"

namespace ltlpatch::detail {

/// Per node, whether a path leads to it from an initial one.
inline std::vector<bool> reached_nodes(const TraceGraph& graph) {
  Adjacency successors(graph.nodes.size());
  std::vector<bool> initial;
  for (std::uint32_t n = 0; n < graph.nodes.size(); ++n) {
    initial.push_back(graph.nodes[n].initial);
    for (const auto& edge : graph.nodes[n].edges) successors[n].push_back(edge.target);
  }
  return reachable_from(std::move(initial), successors);
}

/// Per node, whether it leads to a cycle that has a `progress` edge and no `passing` one.
inline std::vector<bool> progressing_nodes(const TraceGraph& graph) {
  Adjacency lasting(graph.nodes.size());
  Adjacency sources(graph.nodes.size());
  for (std::uint32_t n = 0; n < graph.nodes.size(); ++n) {
    for (const auto& edge : graph.nodes[n].edges) {
      if (edge.step != TraceGraph::Step::passing) lasting[n].push_back(edge.target);
      sources[edge.target].push_back(n);
    }
  }
  const std::vector<std::uint32_t> component = strong_components(lasting);
  std::vector<bool> on_cycle(graph.nodes.size());
  for (std::uint32_t n = 0; n < graph.nodes.size(); ++n) {
    for (const auto& edge : graph.nodes[n].edges) {
      if (edge.step == TraceGraph::Step::progress && component[n] == component[edge.target]) {
        on_cycle[n] = true;
      }
    }
  }
  return reachable_from(std::move(on_cycle), sources);
}

/// A patch with a node that a start leads to, and that lies on no run. The nodes of a history don't
/// count: one that leads into no patch is not where the robot is.
inline std::optional<std::uint32_t> patch_with_dead_end(const TraceGraph& graph) {
  const std::vector<bool> reached = reached_nodes(graph);
  const std::vector<bool> progresses = progressing_nodes(graph);
  for (std::uint32_t n = 0; n < graph.nodes.size(); ++n) {
    const std::uint32_t patch = graph.nodes[n].patch;
    if (patch != no_patch && reached[n] && !progresses[n]) return patch;
  }
  return std::nullopt;
}

}  // namespace ltlpatch::detail
