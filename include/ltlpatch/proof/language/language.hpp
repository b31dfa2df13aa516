#pragma once

// Guarantee 5: no run of the robot is accepted by an automaton of what must not happen.

#include <algorithm>
#include <string>
#include <vector>

#include "ltlpatch/ltl/components.hpp"
#include "ltlpatch/ltl/lexer.hpp"
#include "ltlpatch/ltl/translate.hpp"
#include "ltlpatch/mission/task.hpp"
#include "ltlpatch/proof/language/traces.hpp"

namespace ltlpatch::detail {

/// Accepts the words that do not pass the labelled letters of `word` in order and no others.
/// Unlabelled stretches and repeats of a letter don't count, and a cycle of one letter must be
/// stayed in.
inline Automaton departures_from(const LassoWord<Letter>& word, const Letters& alphabet) {
  // State n has matched n letters. State n + stalled has guessed that it never matches another.
  const auto stalled = static_cast<std::uint32_t>(word.size() + 1);
  const std::uint32_t strayed = 2 * stalled;
  const Marks mark(1);
  Automaton automaton{alphabet, mark, {}};
  automaton.edges.resize((strayed + 1) * alphabet.size());
  for (std::uint32_t n = 0; n < stalled; ++n) {
    const Letter last = n == 0 ? Letter() : word[n - 1];
    std::size_t ahead = n;
    while (ahead < n + word.size() && (word[ahead].none() || word[ahead] == last)) ++ahead;
    const bool finished = ahead == n + word.size();
    for (std::size_t l = 0; l < alphabet.size(); ++l) {
      const auto edges = [&](std::uint32_t state) -> auto& {
        return automaton.edges[state * alphabet.size() + l];
      };
      if (alphabet[l].none() || alphabet[l] == last) {
        const bool leaves = finished && word.cycle.size() == 1 && alphabet[l] != word.cycle[0];
        edges(n).push_back({n, leaves ? mark : Marks()});
        if (!finished) edges(n).push_back({n + stalled, {}});
        edges(n + stalled).push_back({n + stalled, mark});
      } else if (!finished && alphabet[l] == word[ahead]) {
        edges(n).push_back({static_cast<std::uint32_t>(word.index(ahead) + 1), {}});
      } else {
        edges(n).push_back({strayed, {}});
      }
      edges(strayed) = {{strayed, mark}};
    }
  }
  return automaton;
}

/// The product of a trace graph and an automaton over its letters.
class TraceProduct {
 public:
  static constexpr std::size_t most_pairs = 20'000'000;
  static constexpr std::size_t most_arcs = 10'000'000;

  TraceProduct(const TraceGraph& graph, const Automaton& automaton)
      : graph_(graph), automaton_(automaton), ids_(graph.nodes.size() * automaton.size(), none) {
    for (const auto& node : graph.nodes) {
      const auto& alphabet = automaton.alphabet;
      letters_.push_back(static_cast<std::size_t>(
          node.letter ? std::find(alphabet.begin(), alphabet.end(), *node.letter) - alphabet.begin()
                      : 0));
    }
    for (std::uint32_t n = 0; n < graph.nodes.size(); ++n) {
      if (!graph.nodes[n].initial) continue;
      enter(n, 0, [&](std::uint32_t pair, const Marks*) { initial_.push_back(pair); });
    }
    for (std::uint32_t from = 0; from < pairs_.size() && is_complete(); ++from) {
      const auto [node, state] = pairs_[from];
      for (const TraceGraph::Edge& edge : graph.nodes[node].edges) {
        enter(edge.target, state, [&](std::uint32_t to, const Marks* marks) {
          arcs_.push_back({from, to, edge.step, marks});
        });
      }
    }
  }

  /// False if the product was cut off at its limit, and so decides nothing.
  [[nodiscard]] bool is_complete() const { return arcs_.size() <= most_arcs; }

  /// The initial nodes of the graph from which some run is accepted.
  [[nodiscard]] std::vector<std::uint32_t> accepted_starts() const {
    Adjacency lasting(pairs_.size());
    for (const Arc& arc : arcs_) {
      if (arc.step != TraceGraph::Step::passing) lasting[arc.from].push_back(arc.to);
    }
    const std::vector<std::uint32_t> component = strong_components(lasting);
    std::vector<Marks> seen(pairs_.size());
    std::vector<bool> progresses(pairs_.size());
    for (const Arc& arc : arcs_) {
      const std::uint32_t c = component[arc.from];
      if (arc.step == TraceGraph::Step::passing || c != component[arc.to]) continue;
      if (arc.marks != nullptr) seen[c] |= *arc.marks;
      if (arc.step == TraceGraph::Step::progress) progresses[c] = true;
    }
    std::vector<bool> accepts(pairs_.size());
    for (std::uint32_t pair = 0; pair < pairs_.size(); ++pair) {
      const std::uint32_t c = component[pair];
      accepts[pair] = progresses[c] && (automaton_.all_marks & ~seen[c]).none();
    }
    if (std::find(accepts.begin(), accepts.end(), true) == accepts.end()) return {};
    Adjacency sources(pairs_.size());
    for (const Arc& arc : arcs_) sources[arc.to].push_back(arc.from);
    const std::vector<bool> doomed = reachable_from(std::move(accepts), sources);
    std::vector<std::uint32_t> starts;
    for (const std::uint32_t pair : initial_) {
      if (doomed[pair]) starts.push_back(pairs_[pair].first);
    }
    return starts;
  }

 private:
  static constexpr std::uint32_t none = 0xffffffff;

  struct Arc {
    std::uint32_t from;
    std::uint32_t to;
    TraceGraph::Step step;
    const Marks* marks;
  };

  /// Visits the pairs that result when the automaton, in `state`, reads the node's letter.
  void enter(std::uint32_t node, std::uint32_t state, const auto& visit) {
    const auto pair_with = [&](std::uint32_t target) {
      std::uint32_t& id = ids_[node * automaton_.size() + target];
      if (id == none) {
        id = static_cast<std::uint32_t>(pairs_.size());
        pairs_.emplace_back(node, target);
      }
      return id;
    };
    if (!graph_.nodes[node].letter) return visit(pair_with(state), nullptr);
    for (const Automaton::Edge& edge : automaton_.successors(state, letters_[node])) {
      visit(pair_with(edge.target), &edge.marks);
    }
  }

  const TraceGraph& graph_;
  const Automaton& automaton_;
  std::vector<std::size_t> letters_;
  std::vector<std::uint32_t> ids_;
  std::vector<std::pair<std::uint32_t, std::uint32_t>> pairs_;
  std::vector<std::uint32_t> initial_;
  std::vector<Arc> arcs_;
};

/// The initial nodes from which a run breaks the task, and a part of it that is broken.
struct Violations {
  std::vector<std::uint32_t> starts;
  std::string part;
};

/// Each conjunct is checked alone: its negation is a small automaton, and can be named.
inline Result<Violations> violations_of(const Task& task, const TraceGraph& graph) {
  Letters alphabet;
  for (const auto& node : graph.nodes) {
    if (node.letter) include(alphabet, *node.letter);
  }
  Violations violations;
  const auto check = [&](const Automaton& automaton, const auto& name) -> Outcome {
    const auto too_large = [&] {
      return Error{Failure::undecided, "the product with " + name() +
                                           " is past the size limit of " +
                                           std::to_string(TraceProduct::most_pairs) + " pairs or " +
                                           std::to_string(TraceProduct::most_arcs) + " arcs"};
    };
    if (graph.nodes.size() * automaton.size() > TraceProduct::most_pairs) return too_large();
    const TraceProduct product(graph, automaton);
    if (!product.is_complete()) return too_large();
    const auto starts = product.accepted_starts();
    if (!starts.empty() && violations.starts.empty()) violations.part = name();
    violations.starts.insert(violations.starts.end(), starts.begin(), starts.end());
    return Done{};
  };
  for (const Formula& conjunct : task.formula.conjuncts()) {
    const Result<Automaton> breaks = translate(conjunct.negated(), alphabet);
    if (!breaks) return breaks.error();
    const Outcome checked = check(*breaks, [&] { return quoted_excerpt(conjunct.text()); });
    if (!checked) return checked.error();
  }
  if (task.word) {
    const Outcome checked =
        check(departures_from(*task.word, alphabet), [] { return std::string("the given word"); });
    if (!checked) return checked.error();
  }
  return violations;
}

}  // namespace ltlpatch::detail
