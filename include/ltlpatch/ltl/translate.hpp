#pragma once

// From a formula to its whole automaton.

#include <cstddef>
#include <cstdint>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include "ltlpatch/ltl/automaton.hpp"
#include "ltlpatch/ltl/formula.hpp"
#include "ltlpatch/ltl/letter.hpp"
#include "ltlpatch/ltl/normal_form.hpp"
#include "ltlpatch/ltl/obligations.hpp"
#include "ltlpatch/ltl/tableau.hpp"
#include "ltlpatch/math/result.hpp"

namespace ltlpatch::detail {

inline constexpr std::size_t max_automaton_states = 50'000;
/// A state and letter without any edge count as one.
inline constexpr std::size_t max_automaton_edges = 300'000;
inline constexpr std::size_t max_translation_steps = 50'000'000;

inline Error past_translation_limit(std::size_t limit, const std::string& unit) {
  return bad_input("the formula is too complex: its automaton is past the limit of " +
                   std::to_string(limit) + " " + unit);
}

/// For each letter, the first one that agrees with it on `atoms`.
inline std::vector<std::size_t> first_alike(const std::vector<Letter>& alphabet,
                                            const Letter& atoms) {
  std::unordered_map<Letter, std::size_t> first;
  std::vector<std::size_t> alike(alphabet.size());
  for (std::size_t i = 0; i < alphabet.size(); ++i) {
    alike[i] = first.try_emplace(alphabet[i] & atoms, i).first->second;
  }
  return alike;
}

/// A trimmed automaton that accepts exactly the words over `alphabet` that satisfy the formula.
/// Its states are the tableau's sets of obligations. They are stable under stuttering: the target
/// of an edge has a loop on that edge's letter. The only failure is a limit.
inline Result<Automaton> translate(const Formula& formula, const std::vector<Letter>& alphabet,
                                   std::size_t most_states = max_automaton_states) {
  if (alphabet.size() > max_automaton_edges) {
    return past_translation_limit(max_automaton_edges, "edges");
  }
  TranslationBudget budget(max_translation_steps);
  NormalForm terms(alphabet, budget);
  Tableau tableau(terms, terms.convert(FormulaAccess::tree(formula)), alphabet, budget);
  if (!tableau.fits()) {
    return past_translation_limit(
        max_marks, "eventualities or " + std::to_string(max_obligations) + " temporal operators");
  }
  const std::vector<std::size_t> alike = first_alike(alphabet, formula.atoms());

  Automaton automaton{alphabet, tableau.all_marks(), {}};
  std::vector<Obligations> states{tableau.initial()};
  std::unordered_map<Obligations, std::uint32_t, Obligations::Hash> numbers{{states.front(), 0}};
  const auto number_of = [&](const Obligations& state) {
    const auto entry = numbers.try_emplace(state, static_cast<std::uint32_t>(states.size()));
    if (entry.second) states.push_back(state);
    return entry.first->second;
  };
  std::size_t edge_count = 0;
  for (std::size_t state = 0; state < states.size(); ++state) {
    for (std::size_t letter = 0; letter < alphabet.size(); ++letter) {
      std::vector<Automaton::Edge> edges;
      if (alike[letter] < letter) {
        edges = automaton.successors(state, alike[letter]);
      } else {
        for (const Obligations& postponed : tableau.step(states[state], letter)) {
          edges.push_back({number_of(tableau.state_after(postponed)), tableau.marks_of(postponed)});
        }
      }
      edge_count += edges.empty() ? 1 : edges.size();
      automaton.edges.push_back(std::move(edges));
      // An exhausted budget has lost edges, and must never yield an automaton.
      if (budget.exhausted()) return past_translation_limit(max_translation_steps, "steps of work");
      if (edge_count > max_automaton_edges) {
        return past_translation_limit(max_automaton_edges, "edges");
      }
      if (states.size() > most_states) {
        return past_translation_limit(most_states, "states");
      }
    }
  }
  trim(automaton);
  return automaton;
}

}  // namespace ltlpatch::detail
