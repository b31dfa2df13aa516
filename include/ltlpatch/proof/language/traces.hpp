#pragma once

// Every word that a plan's closed loop can spell, as a graph.

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "ltlpatch/control/plan_view.hpp"
#include "ltlpatch/geometry/labelling.hpp"

namespace ltlpatch::detail {

/// What the proof of one patch says about the regions.
struct PatchLetters {
  Letters letters;       ///< All that its enlarged set may meet.
  Letter never_left;     ///< Names that stay true in this patch once they are.
  Letter never_entered;  ///< Names that stay false.
  std::size_t boxes = 0;

  [[nodiscard]] bool may_pass(const Letter& from, const Letter& to) const {
    return (from & ~to & never_left).none() && (~from & to & never_entered).none();
  }
};

/// A run of the robot is a path from an initial node that takes `progress` edges for ever, and
/// `passing` edges only finitely often.
struct TraceGraph {
  enum class Step : std::uint8_t { motion, progress, passing };
  struct Edge {
    std::uint32_t target;
    Step step;
  };
  struct Node {
    std::optional<Letter> letter;  ///< Absent in a junction, which spells nothing.
    std::uint32_t patch = no_patch;
    bool initial = false;
    std::vector<Edge> edges{};
  };
  std::vector<Node> nodes;

  std::uint32_t add(Node node) {
    nodes.push_back(std::move(node));
    return static_cast<std::uint32_t>(nodes.size() - 1);
  }
};

/// The words that the robot may have spelt before it took up a plan: the paths from an initial
/// node to one of `ends`. Empty at the start of a mission.
struct History {
  TraceGraph graph;
  std::vector<std::uint32_t> ends;
  MissionProgress resumes;

  [[nodiscard]] bool empty() const { return graph.nodes.empty(); }
};

/// Within a patch any of its letters may follow any other, but for one-way crossings. Its nodes
/// begin at `first`.
inline void link_within(const PatchLetters& patch, std::uint32_t first, TraceGraph& graph) {
  // n letters take n (n - 1) edges, or 2 n through a junction. That also lets a letter repeat.
  constexpr std::size_t most_without_junction = 4;
  const auto end = static_cast<std::uint32_t>(first + patch.letters.size());
  const auto link = [&](std::uint32_t from, std::uint32_t to) {
    graph.nodes[from].edges.push_back({to, TraceGraph::Step::motion});
  };
  if (patch.letters.size() > most_without_junction &&
      (patch.never_left | patch.never_entered).none()) {
    const std::uint32_t junction = graph.add({});
    for (std::uint32_t n = first; n < end; ++n) {
      link(n, junction);
      link(junction, n);
    }
    return;
  }
  for (std::uint32_t n = first; n < end; ++n) {
    for (std::uint32_t m = first; m < end; ++m) {
      if (m != n && patch.may_pass(*graph.nodes[n].letter, *graph.nodes[m].letter)) link(n, m);
    }
  }
}

/// The history leads into each patch that may start: in the same letter, unless the robot was
/// pushed.
inline void link_history(std::span<const Link> links, const History& history, TraceGraph& graph) {
  for (const std::uint32_t end : history.ends) {
    for (std::uint32_t n = 0; n < graph.nodes.size(); ++n) {
      const TraceGraph::Node& node = graph.nodes[n];
      if (node.patch == no_patch || !links[node.patch].starts) continue;
      if (history.resumes.displaced || graph.nodes[end].letter == node.letter) {
        graph.nodes[end].edges.push_back({n, TraceGraph::Step::passing});
      }
    }
  }
}

/// A hand-off keeps the letter, since the state is then in both patches. After a push the robot may
/// be anywhere in a patch that is allowed to take over.
inline TraceGraph traces_of(std::span<const Link> links, const std::vector<PatchLetters>& patches,
                            const History& history) {
  using Step = TraceGraph::Step;
  TraceGraph graph = history.graph;
  for (auto& node : graph.nodes) {
    node.patch = no_patch;
    for (auto& edge : node.edges) edge.step = Step::passing;
  }
  std::vector<std::uint32_t> first(links.size() + 1);
  for (std::uint32_t p = 0; p < links.size(); ++p) {
    first[p] = static_cast<std::uint32_t>(graph.nodes.size());
    for (const Letter& letter : patches[p].letters) {
      graph.add({letter, p, links[p].starts && history.empty()});
    }
  }
  first.back() = static_cast<std::uint32_t>(graph.nodes.size());

  // One junction for each leg and set of stages to recover into.
  std::map<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t> junctions;
  const auto junction_after = [&](const Link& link) {
    const auto [entry, is_new] = junctions.try_emplace({link.leg, link.recovers}, 0);
    if (is_new) entry->second = graph.add({});
    for (std::uint32_t p = 0; is_new && p < links.size(); ++p) {
      if (links[p].leg != link.leg || (links[p].stage & link.recovers) == 0) continue;
      for (std::uint32_t n = first[p]; n < first[p + 1]; ++n) {
        graph.nodes[entry->second].edges.push_back({n, Step::passing});
      }
    }
    return entry->second;
  };

  for (std::uint32_t p = 0; p < links.size(); ++p) {
    const Link& link = links[p];
    link_within(patches[p], first[p], graph);
    const std::uint32_t junction = junction_after(link);
    for (std::uint32_t n = first[p]; n < first[p + 1]; ++n) {
      const Letter letter = *graph.nodes[n].letter;
      auto& edges = graph.nodes[n].edges;
      for (std::uint32_t m = first[link.next]; m < first[link.next + 1]; ++m) {
        if (graph.nodes[m].letter == letter) {
          edges.push_back({m, link.next <= p ? Step::progress : Step::motion});
        }
      }
      edges.push_back({junction, Step::passing});
    }
  }
  link_history(links, history, graph);
  return graph;
}

/// The history of a controller that stands at `progress` in the plan with these traces. The graph
/// is laid out twice, before and after the first lap, and cut to the paths that end there.
inline History history_at(const TraceGraph& traces, const MissionProgress& progress) {
  const auto size = static_cast<std::uint32_t>(traces.nodes.size());
  const auto follow = [&](std::uint32_t from, const TraceGraph::Edge& edge) {
    const bool laps = edge.step == TraceGraph::Step::progress &&
                      traces.nodes[edge.target].patch != traces.nodes[from % size].patch;
    return edge.target + (from >= size || laps ? size : 0);
  };
  const auto is_end = [&](std::uint32_t n) {
    return traces.nodes[n % size].patch == progress.patch && (n >= size) == (progress.laps > 0);
  };
  std::vector<std::vector<std::uint32_t>> sources(2 * std::size_t{size});
  std::vector<std::uint32_t> kept;
  std::vector<std::uint32_t> renamed(sources.size(), no_patch);
  const auto keep = [&](std::uint32_t n) {
    if (renamed[n] != no_patch) return;
    renamed[n] = static_cast<std::uint32_t>(kept.size());
    kept.push_back(n);
  };
  History history{{}, {}, progress};
  for (std::uint32_t n = 0; n < 2 * size; ++n) {
    for (const auto& edge : traces.nodes[n % size].edges) sources[follow(n, edge)].push_back(n);
    if (!is_end(n)) continue;
    keep(n);
    history.ends.push_back(renamed[n]);
  }
  for (std::size_t i = 0; i < kept.size(); ++i) {
    for (const std::uint32_t source : sources[kept[i]]) keep(source);
  }
  for (const std::uint32_t n : kept) {
    const TraceGraph::Node& node = traces.nodes[n % size];
    TraceGraph::Node copy{node.letter, no_patch, node.initial && n < size};
    for (const auto& edge : node.edges) {
      const std::uint32_t target = renamed[follow(n, edge)];
      if (target != no_patch) copy.edges.push_back({target, edge.step});
    }
    history.graph.add(std::move(copy));
  }
  return history;
}

}  // namespace ltlpatch::detail
