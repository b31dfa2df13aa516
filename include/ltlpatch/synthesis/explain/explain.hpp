#pragma once

// The entry point of the explanations of a refusal, for missions of any size.

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "ltlpatch/synthesis/explain/diagnosis.hpp"

namespace ltlpatch::detail {

template <int D>
requires WorkspaceDimension<D>
class Explainer {
 public:
  /// `alphabet` has the workspace's letters.
  Explainer(const World<D>& world, const Letters& alphabet, const History& history,
            const Point<D>& start, const TimeBudget& budget)
      : world_(world), alphabet_(alphabet), history_(history), start_(start), budget_(budget) {}

  /// Rewords a refusal by `remaining_task` if regions outside the workspace are to blame.
  [[nodiscard]] Error of_task(const Task& task, const Error& refusal) const {
    if (refusal.kind != Failure::impossible) return refusal;
    Letter absent = task.formula.atoms();
    for (std::size_t i = 0; task.word && i < task.word->size(); ++i) absent |= (*task.word)[i];
    for (const Letter& letter : alphabet_) absent &= ~letter;
    // With all of them in, and then with each left out in turn.
    const auto can_be_met = [&](const Letter& added) {
      Letters alphabet = alphabet_;
      for (std::size_t name = 0; name < world_.workspace.regions().size(); ++name) {
        if (added[name]) alphabet.push_back(Letter().set(name));
      }
      return static_cast<bool>(
          remaining_task(task, alphabet, history_, world_.labelling.at(start_)));
    };
    if (absent.none() || !can_be_met(absent)) return refusal;
    for (std::size_t name = 0; name < max_names; ++name) {
      if (absent[name] && can_be_met(Letter(absent).reset(name))) absent.reset(name);
    }
    return impossible(misplaced(world_, absent).value_or(refusal.message));
  }

  /// The reason, if it can be shown that no plan exists.
  [[nodiscard]] std::optional<Error> impossibility(const RemainingTask& remaining,
                                                   const Setback<D>& setback) const {
    if (!remaining.is_large) return diagnosis_of(remaining).impossibility();
    const Task part = part_about(setback.suspects);
    const Result<RemainingTask> weaker = remaining_of(part);
    if (!weaker) return of_task(part, weaker.error());
    return diagnosis_of(*weaker).impossibility();
  }

  /// The best guess when the search has given up.
  [[nodiscard]] Error guess(const RemainingTask& remaining, const Setback<D>& setback) const {
    if (setback.unpatched) return *setback.unpatched;
    if (!remaining.is_large) return not_found(diagnosis_of(remaining).guess(setback));
    const Result<RemainingTask> weaker = remaining_of(part_about(setback.suspects));
    return weaker ? not_found(diagnosis_of(*weaker).guess(setback)) : weaker.error();
  }

 private:
  [[nodiscard]] Diagnosis<D> diagnosis_of(const RemainingTask& remaining) const {
    return {world_, remaining, start_, budget_};
  }

  [[nodiscard]] Result<RemainingTask> remaining_of(const Task& task) const {
    return remaining_task(task, alphabet_, history_, world_.labelling.at(start_));
  }

  /// The conjuncts that speak of these names, as far as their automaton stays small. What rules
  /// them out rules out the formula.
  [[nodiscard]] Task part_about(const Letters& suspects) const {
    constexpr int most_misfits = 4;  // Each costs a translation up to the limit.
    Task part = world_.task;
    part.formula = {};
    Syntax conjunction{Operator::conjunction, {Syntax()}, 0, {}};
    int misfits = 0;
    const auto rank = [&](const Formula& conjunct) {
      const Letter atoms = conjunct.atoms();
      return std::find_if(suspects.begin(), suspects.end(),
                          [&](const Letter& names) { return (atoms & names).any(); });
    };
    std::vector<Formula> conjuncts = world_.task.formula.conjuncts();
    std::stable_sort(conjuncts.begin(), conjuncts.end(),
                     [&](const Formula& a, const Formula& b) { return rank(a) < rank(b); });
    for (const Formula& conjunct : conjuncts) {
      if (rank(conjunct) == suspects.end() || misfits == most_misfits) break;
      conjunction.operands.push_back(FormulaAccess::tree(conjunct));
      const Formula more = FormulaAccess::make(conjunction);
      if (translate(more, alphabet_, most_whole_states)) {
        part.formula = more;
      } else {
        conjunction.operands.pop_back();
        ++misfits;
      }
    }
    return part;
  }

  const World<D>& world_;
  const Letters& alphabet_;
  const History& history_;
  Point<D> start_;
  const TimeBudget& budget_;
};

}  // namespace ltlpatch::detail
