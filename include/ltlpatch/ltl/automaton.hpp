#pragma once

// Büchi automata, and which of their states and marks matter.

#include <algorithm>
#include <bitset>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "ltlpatch/ltl/components.hpp"
#include "ltlpatch/ltl/letter.hpp"

namespace ltlpatch::detail {

inline constexpr std::size_t max_marks = 256;
using Marks = std::bitset<max_marks>;

/// A generalized Büchi automaton with its marks on the edges. State 0 is the initial one, before
/// any letter is read, and always exists.
struct Automaton {
  struct Edge {
    std::uint32_t target = 0;
    Marks marks;
  };

  std::vector<Letter> alphabet;
  /// An infinite run accepts if it sees each of these infinitely often. May be empty.
  Marks all_marks;
  /// Indexed by state * alphabet.size() + letter.
  std::vector<std::vector<Edge>> edges;

  /// The number of states.
  [[nodiscard]] std::size_t size() const {
    return alphabet.empty() ? 1 : std::max<std::size_t>(1, edges.size() / alphabet.size());
  }

  [[nodiscard]] const std::vector<Edge>& successors(std::size_t state, std::size_t letter) const {
    static const std::vector<Edge> none;
    return edges.empty() ? none : edges[state * alphabet.size() + letter];
  }
};

/// For each state, whether some accepting run from state 0 passes through it: it is reachable, and
/// it leads to a component whose inner edges exist and together carry all marks.
inline std::vector<bool> useful_states(const Automaton& automaton) {
  const std::size_t size = automaton.size();
  // Unreachable states get no edges here, and so lead nowhere.
  std::vector<std::vector<std::uint32_t>> graph(size);
  std::vector<std::uint32_t> reached{0};
  std::vector<std::size_t> last_source(size, size);
  for (std::size_t i = 0; i < reached.size(); ++i) {
    const std::uint32_t state = reached[i];
    for (std::size_t letter = 0; letter < automaton.alphabet.size(); ++letter) {
      for (const Automaton::Edge& edge : automaton.successors(state, letter)) {
        const std::size_t earlier = std::exchange(last_source[edge.target], state);
        if (earlier == size && edge.target != 0) reached.push_back(edge.target);
        if (earlier != state) graph[state].push_back(edge.target);
      }
    }
  }

  const std::vector<std::uint32_t> component = strong_components(graph);
  std::sort(reached.begin(), reached.end(),
            [&](std::uint32_t a, std::uint32_t b) { return component[a] < component[b]; });
  std::vector<Marks> missing(size, automaton.all_marks);
  std::vector<bool> leads_to_acceptance(size, false);
  for (const std::uint32_t state : reached) {  // Each component after all that it leads to.
    const std::uint32_t own = component[state];
    for (std::size_t letter = 0; letter < automaton.alphabet.size(); ++letter) {
      for (const Automaton::Edge& edge : automaton.successors(state, letter)) {
        const std::uint32_t other = component[edge.target];
        if (other == own) missing[own] &= ~edge.marks;
        if (other == own ? missing[own].none() : leads_to_acceptance[other]) {
          leads_to_acceptance[own] = true;
        }
      }
    }
  }
  std::vector<bool> useful(size, false);
  for (const std::uint32_t state : reached) useful[state] = leads_to_acceptance[component[state]];
  return useful;
}

/// Whether the automaton accepts no word.
inline bool is_empty(const Automaton& automaton) { return !useful_states(automaton).front(); }

/// Drops the states that no accepting run passes through, and the marks that every edge carries.
/// The other states keep their order. An empty language leaves state 0 alone, without edges.
inline void trim(Automaton& automaton) {
  const std::size_t letters = automaton.alphabet.size();
  const std::vector<bool> useful = useful_states(automaton);
  std::vector<std::uint32_t> number(useful.size());
  std::uint32_t kept = 0;
  for (std::size_t state = 0; state < useful.size(); ++state) {
    if (useful[state]) number[state] = kept++;
  }
  std::vector<std::vector<Automaton::Edge>> edges(std::max<std::size_t>(kept, 1) * letters);
  Marks everywhere = automaton.all_marks;
  for (std::size_t state = 0; state < useful.size(); ++state) {
    if (!useful[state]) continue;
    for (std::size_t letter = 0; letter < letters; ++letter) {
      std::vector<Automaton::Edge>& list = edges[number[state] * letters + letter];
      list = std::move(automaton.edges[state * letters + letter]);
      std::erase_if(list, [&](const Automaton::Edge& edge) { return !useful[edge.target]; });
      for (Automaton::Edge& edge : list) {
        edge.target = number[edge.target];
        everywhere &= edge.marks;
      }
    }
  }
  automaton.all_marks &= ~everywhere;
  for (std::vector<Automaton::Edge>& list : edges) {
    for (Automaton::Edge& edge : list) edge.marks &= automaton.all_marks;
  }
  automaton.edges = std::move(edges);
}

/// Takes the marks off the edges that no accepting run takes for ever: all but those within a
/// component that carries every mark. The language stays the same.
inline void drop_idle_marks(Automaton& automaton) {
  const std::size_t letters = automaton.alphabet.size();
  const auto each_edge = [&](const auto& visit) {
    for (std::size_t i = 0; i < automaton.edges.size(); ++i) {
      for (Automaton::Edge& edge : automaton.edges[i]) visit(i / letters, edge);
    }
  };
  std::vector<std::vector<std::uint32_t>> graph(automaton.size());
  each_edge(
      [&](std::size_t from, const Automaton::Edge& edge) { graph[from].push_back(edge.target); });
  const std::vector<std::uint32_t> component = strong_components(graph);
  std::vector<Marks> missing(automaton.size(), automaton.all_marks);
  each_edge([&](std::size_t from, const Automaton::Edge& edge) {
    if (component[from] == component[edge.target]) missing[component[from]] &= ~edge.marks;
  });
  each_edge([&](std::size_t from, Automaton::Edge& edge) {
    if (component[from] != component[edge.target] || missing[component[from]].any())
      edge.marks.reset();
  });
}

}  // namespace ltlpatch::detail
