#pragma once

// A formula's automaton one step at a time, for a formula with too many states to list.

#include <algorithm>
#include <cstddef>
#include <optional>
#include <vector>

#include "ltlpatch/ltl/formula.hpp"
#include "ltlpatch/ltl/translate.hpp"

namespace ltlpatch::detail {

/// Turns each F a | F b into F(a | b), which chooses on arrival and not at the start.
inline Syntax with_late_choices(Syntax node) {
  for (Syntax& operand : node.operands) operand = with_late_choices(std::move(operand));
  const auto is_eventually = [](const Syntax& operand) {
    return operand.op == Operator::eventually;
  };
  if (node.op != Operator::disjunction ||
      !std::all_of(node.operands.begin(), node.operands.end(), is_eventually))
    return node;
  for (Syntax& operand : node.operands) operand = Syntax(std::move(operand.operands[0]));
  Syntax eventually{Operator::eventually, {}, 0, {}};
  eventually.operands.push_back(std::move(node));
  return eventually;
}

/// Every step that it gives is a step of the tableau, but it does not give them all. It serves the
/// search, never the proof.
class LazyAutomaton {
 public:
  struct Step {
    Obligations state;
    Marks marks;
  };

  /// The alphabet outlives the automaton. Check `fits` before anything else.
  LazyAutomaton(const Formula& formula, const std::vector<Letter>& letters)
      : alphabet(letters),
        budget_(max_translation_steps),
        terms_(letters, budget_),
        tableau_(terms_, terms_.convert(with_late_choices(FormulaAccess::tree(formula))), letters,
                 budget_) {
    if (!tableau_.fits()) return;
    weigh_terms();
    for (std::size_t member = 0; member < size(); ++member) {
      every_member_.insert(member);
      if (terms_[tableau_.term_of(member)].kind == LtlTerm::Kind::until) untils_.insert(member);
      for (std::size_t letter = 0; letter < letters.size(); ++letter)
        choices_.push_back(&tableau_.choices_of(member, letter));
    }
    // The tableau now remembers every expansion, and needs its budget no more.
    fits_ = !budget_.exhausted();
  }
  LazyAutomaton(const LazyAutomaton&) = delete;
  LazyAutomaton& operator=(const LazyAutomaton&) = delete;
  ~LazyAutomaton() = default;

  const std::vector<Letter>& alphabet;

  [[nodiscard]] bool fits() const { return fits_; }
  /// The number of subformulas that a state may hold.
  [[nodiscard]] std::size_t size() const { return tableau_.size(); }
  [[nodiscard]] const Obligations& initial() const { return tableau_.initial(); }
  [[nodiscard]] const Marks& all_marks() const { return tableau_.all_marks(); }

  /// How many eventualities the state still waits for, nested ones too. Those that recur for ever,
  /// as in GF a, don't count.
  [[nodiscard]] double debt(const Obligations& state) const {
    double sum = 0;
    state.for_each([&](std::size_t member) { sum += debts_[tableau_.term_of(member)]; });
    return sum;
  }

  /// The names in those eventualities.
  [[nodiscard]] Letter names_owed(const Obligations& state) const {
    Letter names;
    state.for_each([&](std::size_t member) {
      if (debts_[tableau_.term_of(member)] > 0) names |= atoms_[tableau_.term_of(member)];
    });
    return names;
  }

  /// The names in an eventuality of the state that none of these letters settles, if it has one.
  [[nodiscard]] Letter names_never_settled(const Obligations& state,
                                           const std::vector<std::size_t>& letters) const {
    Letter names;
    state.for_each([&](std::size_t member) {
      const auto settles = [&](std::size_t letter) {
        const Tableau::Choices& choices = choices_of(member, letter);
        return std::any_of(choices.begin(), choices.end(),
                           [&](const Obligations& choice) { return !choice.contains(member); });
      };
      if (names.none() && untils_.contains(member) &&
          std::none_of(letters.begin(), letters.end(), settles)) {
        names = atoms_[tableau_.term_of(member)];
      }
    });
    return names;
  }

  /// The state's obligations that may last for ever, as the G a of FG a does.
  [[nodiscard]] Obligations commitments(Obligations state) const { return state -= untils_; }

  /// The step that leaves the least debt, taking on no obligation outside `welcome` if it can.
  std::optional<Step> step(const Obligations& state, std::size_t letter, Obligations welcome) {
    const auto postponed = postponed_by(state, letter, welcome |= state);
    return postponed ? std::optional(step_to(*postponed)) : std::nullopt;
  }

  /// That step without and with new commitments, and each other choice for a single obligation.
  /// Their number is linear in the state's size, where that of all steps may be exponential.
  std::vector<Step> steps(const Obligations& state, std::size_t letter) {
    Obligations welcome = untils_;
    const auto modest = postponed_by(state, letter, welcome |= state);
    if (!modest) return {};
    std::vector<Step> found{step_to(*modest)};
    const auto offer = [&](const Obligations& postponed) {
      const Step next = step_to(postponed);
      const auto same = [&](const Step& s) {
        return s.state == next.state && s.marks == next.marks;
      };
      if (std::none_of(found.begin(), found.end(), same)) found.push_back(next);
    };
    offer(postponed_by(state, letter, every_member_).value_or(*modest));
    state.for_each([&](std::size_t member) {
      const Tableau::Choices& choices = choices_of(member, letter);
      if (choices.size() < 2) return;
      Obligations others = state;
      others.erase(member);
      const Obligations rest = postponed_by(others, letter, welcome).value_or(*modest);
      for (Obligations choice : choices) offer(choice |= rest);
    });
    return found;
  }

  /// Whether the letter may be passed as if nothing had happened: it neither breaks an obligation
  /// nor adds one. What it achieves is then forgotten, which is always safe.
  bool may_cross(const Obligations& state, std::size_t letter) {
    const std::optional<Step> next = step(state, letter, {});
    return next && state.includes(next->state);
  }

 private:
  [[nodiscard]] const Tableau::Choices& choices_of(std::size_t member, std::size_t letter) const {
    return *choices_[member * alphabet.size() + letter];
  }

  [[nodiscard]] Step step_to(const Obligations& postponed) const {
    return {tableau_.state_after(postponed), tableau_.marks_of(postponed)};
  }

  std::optional<Obligations> postponed_by(const Obligations& state, std::size_t letter,
                                          const Obligations& welcome) {
    const auto rank = [&](const Obligations& choice) {
      return std::pair(!welcome.includes(tableau_.state_after(choice)), debt(choice));
    };
    std::optional<Obligations> postponed = Obligations();
    state.for_each([&](std::size_t member) {
      if (!postponed) return;
      const Tableau::Choices& choices = choices_of(member, letter);
      if (choices.empty()) return postponed.reset();
      *postponed |=
          *std::min_element(choices.begin(), choices.end(),
                            [&](const auto& a, const auto& b) { return rank(a) < rank(b); });
    });
    return postponed;
  }

  void weigh_terms() {
    using Kind = LtlTerm::Kind;
    for (TermId id = 0; id < terms_.size(); ++id) {
      const LtlTerm& term = terms_[id];
      double debt = term.kind == Kind::until ? 1 + debts_[term.operands[1]] : 0;
      Letter atoms;
      if (term.kind == Kind::atom || term.kind == Kind::negated_atom) atoms.set(term.atom);
      for (const TermId operand : term.operands) {
        atoms |= atoms_[operand];
        if (term.kind == Kind::all) debt += debts_[operand];
        if (term.kind == Kind::any) debt = std::max(debt, debts_[operand]);
      }
      debts_.push_back(debt);
      atoms_.push_back(atoms);
    }
  }

  TranslationBudget budget_;
  NormalForm terms_;
  Tableau tableau_;
  std::vector<double> debts_;  // By term,
  std::vector<Letter> atoms_;  // and likewise.
  std::vector<const Tableau::Choices*> choices_;
  Obligations untils_;
  Obligations every_member_;
  bool fits_ = false;
};

}  // namespace ltlpatch::detail
