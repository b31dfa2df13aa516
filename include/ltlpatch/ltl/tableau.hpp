#pragma once

// The rules by which obligations follow one another.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <unordered_map>
#include <utility>
#include <vector>

#include "ltlpatch/ltl/automaton.hpp"
#include "ltlpatch/ltl/letter.hpp"
#include "ltlpatch/ltl/normal_form.hpp"
#include "ltlpatch/ltl/obligations.hpp"

namespace ltlpatch::detail {

/// One step of a formula's obligations on one letter, by the expansion laws
///
///     a U b = b | (a & next(a U b)),      a R b = b & (a | next(a R b)).
///
/// With the letter put in, a term becomes a choice among sets of postponed U and R terms. Each U
/// has a mark, which a step carries unless it postpones that U; so an accepting run postpones none
/// for ever, and its word satisfies the formula. Conversely, a satisfying word can postpone only
/// what holds from the next letter on, and a U only while its b is false. A subset of such a
/// choice is as good, so only the minimal choices are kept.
class Tableau {
 public:
  using Choices = std::vector<Obligations>;

  /// Check `fits` before anything else. `letters` are those that `step` takes by index.
  Tableau(NormalForm& terms, TermId formula, const std::vector<Letter>& letters,
          TranslationBudget& budget)
      : terms_(terms), letters_(letters), budget_(budget) {
    // The first state holds each conjunct; very many that are not temporal, as one term.
    std::vector<TermId> conjuncts;
    std::vector<TermId> others;
    for (const TermId id : terms.parts(Kind::all, formula)) {
      (terms[id].temporal() ? conjuncts : others).push_back(id);
    }
    if (others.size() > max_marks) others = {terms.join(Kind::all, others)};
    conjuncts.insert(conjuncts.end(), others.begin(), others.end());
    number_members(conjuncts);
    if (!fits()) return;
    all_marks_ = ~Marks{} >> (max_marks - untils_);
    for (const TermId id : conjuncts) initial_.insert(member_of_[id]);
    find_implied();
    initial_ = state_after(initial_);
  }

  [[nodiscard]] bool fits() const {
    return untils_ <= max_marks && members_.size() <= max_obligations;
  }

  [[nodiscard]] const Obligations& initial() const { return initial_; }
  [[nodiscard]] const Marks& all_marks() const { return all_marks_; }

  /// The members are the terms that a state may hold, by their number in Obligations.
  [[nodiscard]] std::size_t size() const { return members_.size(); }
  [[nodiscard]] TermId term_of(std::size_t member) const { return members_[member]; }
  const Choices& choices_of(std::size_t member, std::size_t letter) {
    return expand(members_[member], letter);
  }

  /// The minimal sets that the state may postpone on this letter.
  Choices step(const Obligations& state, std::size_t letter) {
    Choices choices = satisfied_;
    state.for_each([&](std::size_t member) { require(choices, expand(members_[member], letter)); });
    return choices;
  }

  [[nodiscard]] Marks marks_of(const Obligations& postponed) const {
    Marks marks = all_marks();
    postponed.for_each([&](std::size_t member) {
      if (member < untils_) marks[member] = false;
    });
    return marks;
  }

  /// The postponed terms, less those that another of them expands anyway: GF a needs no F a
  /// beside it, which keeps a patrol to one state.
  [[nodiscard]] Obligations state_after(const Obligations& postponed) const {
    Obligations state = postponed;
    postponed.for_each([&](std::size_t member) {
      budget_.spend(1);
      state -= implied_[member];
    });
    return state;
  }

 private:
  using Kind = LtlTerm::Kind;
  /// What keeping a set costs, in steps. It makes the budget bound memory as well as time.
  static constexpr std::size_t cost_of_storing = 48;

  /// Numbers the terms that can be in a state. The U terms come first: their numbers are marks.
  void number_members(const std::vector<TermId>& conjuncts) {
    std::vector<bool> used(terms_.size(), false);
    for (const TermId id : conjuncts) {
      used[id] = true;
      if (!terms_[id].temporal()) members_.push_back(id);
    }
    for (auto id = static_cast<TermId>(terms_.size()); id-- > 0;) {
      if (!used[id]) continue;
      for (const TermId operand : terms_[id].operands) used[operand] = true;
      if (terms_[id].temporal()) members_.push_back(id);
    }
    const auto is_until = [&](TermId id) { return terms_[id].kind == Kind::until; };
    std::sort(members_.begin(), members_.end(), [&](TermId a, TermId b) {
      return std::pair(!is_until(a), a) < std::pair(!is_until(b), b);
    });
    untils_ = static_cast<std::size_t>(std::count_if(members_.begin(), members_.end(), is_until));
    member_of_.resize(terms_.size());
    for (std::size_t i = 0; i < members_.size(); ++i) member_of_[members_[i]] = i;
  }

  /// Every expansion of a R b expands each conjunct of b. The R terms are in the order of their
  /// ids, so that those inside b are done first.
  void find_implied() {
    implied_.resize(members_.size());
    for (std::size_t member = untils_; member < members_.size(); ++member) {
      const LtlTerm& term = terms_[members_[member]];
      if (term.kind != Kind::release) continue;
      for (const TermId id : terms_.parts(Kind::all, term.operands[1])) {
        if (!terms_[id].temporal()) continue;
        implied_[member].insert(member_of_[id]);
        implied_[member] |= implied_[member_of_[id]];
      }
    }
  }

  /// The choice of postponing one term. The R terms that it implies come along, so that sets
  /// which mean the same compare the same. A U must not: it would lose its mark.
  [[nodiscard]] Choices postpone(TermId id) const {
    Obligations set;
    set.insert(member_of_[id]);
    implied_[member_of_[id]].for_each([&](std::size_t member) {
      budget_.spend(1);
      if (member >= untils_) set.insert(member);
    });
    return {set};
  }

  /// choices := choices | choice, kept minimal.
  void allow(Choices& choices, const Obligations& choice) {
    if (!budget_.spend(1 + 2 * choices.size())) return;
    for (const Obligations& known : choices) {
      if (choice.includes(known)) return;
    }
    std::erase_if(choices, [&](const Obligations& known) { return known.includes(choice); });
    choices.push_back(choice);
  }

  void allow(Choices& choices, const Choices& more) {
    budget_.spend(1);
    for (const Obligations& choice : more) allow(choices, choice);
  }

  /// choices := choices & more, kept minimal.
  void require(Choices& choices, const Choices& more) {
    budget_.spend(2);
    if (choices.size() == 1 && more.size() == 1) {
      choices.front() |= more.front();
      return;
    }
    Choices product;
    for (const Obligations& left : choices) {
      if (budget_.exhausted()) break;
      for (Obligations both : more) allow(product, both |= left);
    }
    choices = std::move(product);
  }

  const Choices& expand(TermId id, std::size_t letter) {
    const LtlTerm& term = terms_[id];
    if (term.kind == Kind::atom || term.kind == Kind::negated_atom) {
      return letters_[letter][term.atom] == (term.kind == Kind::atom) ? satisfied_ : violated_;
    }
    const std::uint64_t key = std::uint64_t{id} * letters_.size() + letter;
    if (const auto known = expansions_.find(key); known != expansions_.end()) return known->second;
    if (budget_.exhausted()) return violated_;
    Choices choices;
    if (term.kind == Kind::all) {
      choices = satisfied_;
      for (const TermId operand : term.operands) require(choices, expand(operand, letter));
    } else if (term.kind == Kind::any) {
      for (const TermId operand : term.operands) allow(choices, expand(operand, letter));
    } else if (term.kind == Kind::until) {
      choices = postpone(id);
      require(choices, expand(term.operands[0], letter));
      allow(choices, expand(term.operands[1], letter));
    } else {
      choices = postpone(id);
      allow(choices, expand(term.operands[0], letter));
      require(choices, expand(term.operands[1], letter));
    }
    budget_.spend(cost_of_storing * (1 + choices.size()));
    choices.shrink_to_fit();
    return expansions_[key] = std::move(choices);
  }

  const NormalForm& terms_;
  const std::vector<Letter>& letters_;
  TranslationBudget& budget_;
  Choices satisfied_ = Choices(1);  // Postpone nothing.
  Choices violated_;
  std::vector<TermId> members_;
  std::vector<std::size_t> member_of_;  // By term.
  std::size_t untils_ = 0;
  Marks all_marks_;
  std::vector<Obligations> implied_;  // By member.
  Obligations initial_;
  std::unordered_map<std::uint64_t, Choices> expansions_;
};

}  // namespace ltlpatch::detail
