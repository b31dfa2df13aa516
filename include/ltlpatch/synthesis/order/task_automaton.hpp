#pragma once

// The automaton that the search follows, and what it says about a leg.

#include <algorithm>
#include <map>
#include <vector>

#include "ltlpatch/ltl/translate.hpp"
#include "ltlpatch/mission/world.hpp"

namespace ltlpatch::detail {

using States = std::vector<std::uint32_t>;

inline std::size_t index_of(const Letters& alphabet, const Letter& letter) {
  return static_cast<std::size_t>(std::find(alphabet.begin(), alphabet.end(), letter) -
                                  alphabet.begin());
}

/// The same word up to stuttering, with no letter twice in a row.
inline LassoWord<Letter> without_repeats(LassoWord<Letter> word) {
  for (Letters* part : {&word.prefix, &word.cycle}) {
    part->erase(std::unique(part->begin(), part->end()), part->end());
  }
  if (word.cycle.size() > 1 && word.cycle.front() == word.cycle.back()) word.cycle.pop_back();
  if (!word.prefix.empty() && word.prefix.back() == word.cycle.front()) word.prefix.pop_back();
  return word;
}

/// The runs of `automaton` that pass the word's letters, with only unlabelled space between.
inline Automaton following(const Automaton& automaton, const LassoWord<Letter>& given) {
  const LassoWord<Letter> word = without_repeats(given);
  const std::size_t letters = automaton.alphabet.size();
  const bool stays = word.cycle.size() == 1;
  const std::size_t staying = word.size() + 1;
  std::size_t spare = 0;
  while (spare + 1 < max_marks && automaton.all_marks[spare]) ++spare;
  const Marks onward = Marks().set(spare);

  Automaton product{automaton.alphabet, automaton.all_marks | onward, {}};
  std::vector<std::pair<std::uint32_t, std::size_t>> pairs{{0, 0}};  // State, letters matched.
  std::map<std::pair<std::uint32_t, std::size_t>, std::uint32_t> ids{{pairs[0], 0}};
  for (std::size_t from = 0; from < pairs.size(); ++from) {
    const std::uint32_t state = pairs[from].first;
    const std::size_t matched = pairs[from].second;
    for (std::size_t l = 0; l < letters; ++l) {
      std::vector<Automaton::Edge> edges;
      const auto step_to = [&](std::size_t next, bool marked) {
        for (const Automaton::Edge& edge : automaton.successors(state, l)) {
          const auto [entry, is_new] =
              ids.try_emplace({edge.target, next}, static_cast<std::uint32_t>(pairs.size()));
          if (is_new) pairs.push_back(entry->first);
          edges.push_back({entry->second, (edge.marks & ~onward) | (marked ? onward : Marks())});
        }
      };
      const Letter& letter = automaton.alphabet[l];
      if (stays && matched >= word.size() - 1 && letter == word.cycle[0]) step_to(staying, true);
      if (matched != staying) {
        if (letter.none() || (matched > 0 && letter == word[matched - 1])) step_to(matched, false);
        if (letter == word[matched] && !(stays && matched == word.size())) {
          step_to(word.index(matched) + 1, !stays && matched == word.size());
        }
      }
      product.edges.push_back(std::move(edges));
    }
  }
  trim(product);
  return product;
}

/// The states that the automaton may be in after a finite word.
inline States states_after(const Automaton& automaton, const Letters& word) {
  States states{0};
  for (const Letter& letter : word) {
    States next;
    for (const std::uint32_t state : states) {
      for (const auto& edge : automaton.successors(state, index_of(automaton.alphabet, letter))) {
        next.push_back(edge.target);
      }
    }
    std::sort(next.begin(), next.end());
    next.erase(std::unique(next.begin(), next.end()), next.end());
    states = std::move(next);
  }
  return states;
}

inline bool leads_to(const Automaton& automaton, std::uint32_t from, std::size_t letter,
                     std::uint32_t to) {
  const auto& edges = automaton.successors(from, letter);
  return std::any_of(edges.begin(), edges.end(), [&](const auto& e) { return e.target == to; });
}

/// Whether the robot may stay in one letter for ever.
inline bool may_stay(const Automaton& automaton, std::uint32_t state, std::size_t letter) {
  States reached{state};
  for (std::size_t i = 0; i < reached.size(); ++i) {
    Marks marks;
    bool loops = false;
    for (const auto& edge : automaton.successors(reached[i], letter)) {
      if (edge.target == reached[i]) {
        loops = true;
        marks |= edge.marks;
      } else if (std::find(reached.begin(), reached.end(), edge.target) == reached.end()) {
        reached.push_back(edge.target);
      }
    }
    if (loops && (automaton.all_marks & ~marks).none()) return true;
  }
  return false;
}

/// The letters that a leg from one state to another may meet; all others are its forbidden set.
struct LegLetters {
  Letters early;  ///< Those that keep the first state.
  Letters late;   ///< Those that are still harmless once the goal may have been touched.
  Letters all;

  LegLetters(const Automaton& automaton, std::uint32_t from, std::uint32_t to, const Letter& source,
             const Letter& goal) {
    for (std::size_t l = 0; l < automaton.alphabet.size(); ++l) {
      const Letter& letter = automaton.alphabet[l];
      const bool keeps = letter == source || leads_to(automaton, from, l, from);
      const bool arrives = letter == goal || leads_to(automaton, from, l, to);
      if (keeps) early.push_back(letter);
      if (arrives || (keeps && leads_to(automaton, to, l, to))) late.push_back(letter);
      if (keeps || arrives) all.push_back(letter);
    }
    // The automaton may then wait for the leg's end, whatever is touched on the way.
    if (has(early, goal)) all = late = early;
  }

  [[nodiscard]] bool has_one_phase() const { return late.size() == all.size(); }
};

}  // namespace ltlpatch::detail
