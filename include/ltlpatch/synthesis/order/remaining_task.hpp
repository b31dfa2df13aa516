#pragma once

// What is left of the task after the history and the start, or why nothing can meet it.

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "ltlpatch/ltl/lazy_automaton.hpp"
#include "ltlpatch/proof/language/traces.hpp"
#include "ltlpatch/synthesis/order/task_automaton.hpp"

namespace ltlpatch::detail {

/// A formula with more states than this is not translated whole. n visits in any order take 2^n,
/// and past 8 of them the search over all orders is slow.
inline constexpr std::size_t most_whole_states = 256;

/// What the formula asks from here on: its automaton over the workspace's letters, and the states
/// in which it may be after the history and the start's letter.
struct RemainingTask {
  Automaton automaton;
  States initial;
  Letter start;
  Letters spelt;  ///< The word so far, which ends with `start`.
  /// The automaton has only its alphabet, and a PartialAutomaton must stand in for it.
  bool is_large = false;

  /// Whether a leg that ends in unlabelled space could be of any use.
  [[nodiscard]] bool heeds_unlabelled_space() const {
    if (is_large) return true;
    const std::size_t blank = index_of(automaton.alphabet, Letter());
    for (std::uint32_t state = 0; state < automaton.size() && blank < automaton.alphabet.size();
         ++state) {
      for (const auto& edge : automaton.successors(state, blank)) {
        const bool finishes = automaton.all_marks.none() && state == initial.front();
        if (edge.target != state || (edge.marks & automaton.all_marks).any() || finishes)
          return true;
      }
    }
    return false;
  }
};

/// The shortest word of a history, ending in `current` if it can.
inline Letters word_of(const History& history, const Letter& current) {
  const auto& nodes = history.graph.nodes;
  std::vector<std::uint32_t> queue;
  std::vector<std::uint32_t> parent(nodes.size(), no_patch);
  for (std::uint32_t n = 0; n < nodes.size(); ++n) {
    if (nodes[n].initial) queue.push_back(parent[n] = n);
  }
  for (std::size_t i = 0; i < queue.size(); ++i) {
    for (const auto& edge : nodes[queue[i]].edges) {
      if (parent[edge.target] != no_patch) continue;
      parent[edge.target] = queue[i];
      queue.push_back(edge.target);
    }
  }
  std::uint32_t last = no_patch;
  for (const std::uint32_t end : history.ends) {
    if (parent[end] != no_patch && (last == no_patch || nodes[end].letter == current)) last = end;
  }
  Letters word;
  for (std::uint32_t n = last; n != no_patch; n = parent[n] == n ? no_patch : parent[n]) {
    if (nodes[n].letter) word.insert(word.begin(), *nodes[n].letter);
  }
  return word;
}

/// Tells a formula that no word satisfies from one that only this workspace rules out.
inline Error unsatisfiable(const Task& task) {
  constexpr std::size_t most_letters = 256;  // Of 8 names. More would delay the refusal.
  const Letter atoms = task.formula.atoms();
  Letters every{Letter()};
  for (std::size_t name = 0; name + 1 < task.names.size() && every.size() <= most_letters; ++name) {
    for (std::size_t i = every.size(); atoms[name] && i-- > 0;)
      every.push_back(Letter(every[i]).set(name));
  }
  if (every.size() > most_letters)
    return impossible("the formula is unsatisfiable in this workspace");
  const Result<Automaton> automaton = translate(task.formula, every);
  if (!automaton) return impossible("the formula is unsatisfiable in this workspace");
  if (is_empty(*automaton)) return impossible("the formula is unsatisfiable: no trace can meet it");
  return impossible(
      "the formula is unsatisfiable in this workspace: it needs names to be true together, or "
      "apart, as they are at no place within the bounds");
}

inline Error word_breaks_formula(const Task& task, const Letters& alphabet) {
  for (std::size_t i = 0; i < task.word->size(); ++i) {
    if (has(alphabet, (*task.word)[i])) continue;
    return impossible("the given word needs a place in just " + task.describe((*task.word)[i]) +
                      ", and the workspace has none");
  }
  for (const Formula& conjunct : task.formula.conjuncts()) {
    if (!conjunct.holds(*task.word)) {
      return impossible("the given word does not satisfy the formula: it breaks \"" +
                        conjunct.text() + "\"");
    }
  }
  return impossible("the given word does not satisfy the formula in this workspace");
}

/// For a formula that is too large to translate. A given word is an order already, so it is
/// followed alone, and the formula is left to the check of the patches' words.
inline Result<Automaton> stand_in_for(const Task& task, const Letters& alphabet) {
  if (!task.formula.holds(*task.word)) return word_breaks_formula(task, alphabet);
  return translate(Formula(), alphabet);
}

inline Result<RemainingTask> remaining_task(const Task& task, Letters alphabet,
                                            const History& history, const Letter& start,
                                            std::size_t most_states = most_whole_states) {
  Letters spelt = word_of(history, start);
  spelt.push_back(start);
  for (const Letter& letter : spelt) include(alphabet, letter);
  Result<Automaton> automaton =
      translate(task.formula, alphabet, task.word ? max_automaton_states : most_states);
  if (!automaton) {
    if (!LazyAutomaton(task.formula, alphabet).fits()) return at("formula", automaton.error());
    if (!task.word) return RemainingTask{{alphabet, {}, {}}, {}, start, spelt, true};
    automaton = stand_in_for(task, alphabet);
    if (!automaton) return automaton.error();
  }
  if (is_empty(*automaton)) return unsatisfiable(task);
  const std::string the_start = "the start, in " + task.describe(start) + ", ";
  if (states_after(*automaton, spelt).empty())
    return impossible(the_start + "already breaks the formula");
  RemainingTask remaining{
      task.word ? following(*automaton, *task.word) : *std::move(automaton), {}, start, spelt};
  if (is_empty(remaining.automaton)) return word_breaks_formula(task, alphabet);
  drop_idle_marks(remaining.automaton);
  remaining.initial = states_after(remaining.automaton, spelt);
  if (remaining.initial.empty()) {
    return impossible(the_start +
                      "does not begin the given word in a way that satisfies the formula");
  }
  return remaining;
}

}  // namespace ltlpatch::detail
