#pragma once

// Formulas in negation normal form, simplified and with shared subterms.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <tuple>
#include <utility>
#include <vector>

#include "ltlpatch/ltl/letter.hpp"
#include "ltlpatch/ltl/syntax.hpp"

namespace ltlpatch::detail {

/// The steps that a translation may still take. Once it is exhausted, every stage winds up with
/// meaningless values, and `translate` discards them.
class TranslationBudget {
 public:
  explicit TranslationBudget(std::size_t steps) : left_(steps) {}
  /// Returns whether the work may go on.
  bool spend(std::size_t steps) {
    left_ -= std::min(left_, steps);
    return !exhausted();
  }
  [[nodiscard]] bool exhausted() const { return left_ == 0; }

 private:
  std::size_t left_;
};

using TermId = std::uint32_t;

/// A formula in negation normal form. F b is `true U b`, and G b is `false R b`.
struct LtlTerm {
  enum class Kind : std::uint8_t { atom, negated_atom, all, any, until, release };
  Kind kind = Kind::all;
  std::size_t atom = 0;
  std::vector<TermId> operands;
  bool eventual = false;   ///< Known to equal F of itself.
  bool universal = false;  ///< Known to equal G of itself.

  [[nodiscard]] bool temporal() const { return kind == Kind::until || kind == Kind::release; }
};

/// Builds simplified terms, each of them once. Every rule is an equivalence, and is stated for one
/// of two dual operators; the same lines apply its mirror image to the other.
class NormalForm {
 public:
  using Kind = LtlTerm::Kind;
  static constexpr TermId truth = 0;    ///< `all` of nothing.
  static constexpr TermId falsity = 1;  ///< `any` of nothing.

  /// The terms are equivalent to their formulas on words over `alphabet`.
  NormalForm(const std::vector<Letter>& alphabet, TranslationBudget& budget) : budget_(budget) {
    in_every_letter_.set();
    for (const Letter& letter : alphabet) {
      in_some_letter_ |= letter;
      in_every_letter_ &= letter;
    }
    intern(Kind::all, {});
    intern(Kind::any, {});
  }

  /// Valid until the next term is built. A term's operands have lower ids than it has.
  const LtlTerm& operator[](TermId id) const { return terms_[id]; }
  [[nodiscard]] std::size_t size() const { return terms_.size(); }

  TermId convert(const Syntax& formula) { return both_signs(formula).positive; }

  /// The conjunction (`all`) or disjunction (`any`): flat, sorted and without repeats.
  TermId join(Kind kind, const std::vector<TermId>& operands) {
    const TermId absorbing = kind == Kind::all ? falsity : truth;
    std::vector<TermId> flat;
    for (const TermId id : operands) {
      const std::vector<TermId> inner = parts(kind, id);
      if (id == absorbing || !budget_.spend(cost_per_operand * inner.size())) return absorbing;
      flat.insert(flat.end(), inner.begin(), inner.end());
    }
    std::sort(flat.begin(), flat.end());
    flat.erase(std::unique(flat.begin(), flat.end()), flat.end());
    return flat.size() == 1 ? flat.front() : intern(kind, std::move(flat));
  }

  /// The operands of a term of this kind; any other term is its own only part.
  [[nodiscard]] std::vector<TermId> parts(Kind kind, TermId id) const {
    return terms_[id].kind == kind ? terms_[id].operands : std::vector<TermId>{id};
  }

 private:
  static constexpr std::size_t cost_per_operand = 8;

  /// A formula and its negation. Building both at once keeps nested <-> linear.
  struct Signed {
    TermId positive;
    TermId negative;
    Signed operator!() const { return {negative, positive}; }
  };

  static Kind dual(Kind kind) { return kind == Kind::until ? Kind::release : Kind::until; }
  /// The left operand that makes U into F, or R into G.
  static TermId unary_left(Kind kind) { return kind == Kind::until ? truth : falsity; }
  /// Whether F (for `until`) or G (for `release`) is known to leave the term as it is.
  [[nodiscard]] bool absorbs(Kind kind, TermId id) const {
    return kind == Kind::until ? terms_[id].eventual : terms_[id].universal;
  }

  TermId intern(Kind kind, std::vector<TermId> operands, std::size_t atom = 0) {
    const auto [place, fresh] =
        ids_.try_emplace({kind, atom, operands}, static_cast<TermId>(terms_.size()));
    if (!fresh) return place->second;
    LtlTerm term{kind, atom, std::move(operands), false, false};
    if (kind == Kind::all || kind == Kind::any) {
      term.eventual = term.universal = true;
      for (const TermId id : term.operands) {
        term.eventual = term.eventual && terms_[id].eventual;
        term.universal = term.universal && terms_[id].universal;
      }
    } else if (term.temporal() && term.operands[0] == unary_left(kind)) {
      // F F b = F b, and G F G b = F G b.
      term.eventual = kind == Kind::until || terms_[term.operands[1]].eventual;
      term.universal = kind == Kind::release || terms_[term.operands[1]].universal;
    }
    terms_.push_back(std::move(term));
    return place->second;
  }

  /// `left U right` or `left R right`.
  TermId temporal(Kind kind, TermId left, TermId right) {
    // a R G b = G b, b R b = b, and true R b = b.
    if (absorbs(kind, right) || left == right || left == unary_left(dual(kind))) return right;
    if (left != unary_left(kind)) return intern(kind, {left, right});
    if (const auto known = unary_.find({kind, right}); known != unary_.end()) return known->second;
    const TermId result = budget_.spend(cost_per_operand) ? simplify_unary(kind, right) : right;
    unary_[{kind, right}] = result;
    return result;
  }

  TermId unary(Kind kind, TermId operand) { return temporal(kind, unary_left(kind), operand); }

  /// G of the operand; or F of it, by the mirror image.
  TermId simplify_unary(Kind kind, TermId operand) {
    const LtlTerm term = terms_[operand];
    if (term.kind == kind) return unary(kind, term.operands[1]);  // G(a R b) = G b.

    // With e eventual and u universal:  G(a & e & u) = G a & G e & u,
    //                                  GF(a & e & u) = GF a & G e & F u.
    const bool recurring = term.kind == dual(kind) && term.operands[0] == unary_left(term.kind);
    const Kind junction = kind == Kind::release ? Kind::all : Kind::any;
    const std::vector<TermId> inner = parts(junction, recurring ? term.operands[1] : operand);
    std::vector<TermId> split;
    std::vector<TermId> rest;
    for (const TermId id : inner) {
      if (inner.size() > 1 && absorbs(dual(kind), id)) {
        split.push_back(unary(kind, id));
      } else if (inner.size() > 1 && absorbs(kind, id)) {
        split.push_back(recurring ? unary(dual(kind), id) : id);
      } else {
        rest.push_back(id);
      }
    }
    if (split.empty()) return intern(kind, {unary_left(kind), operand});
    const TermId remainder = join(junction, rest);
    split.push_back(unary(kind, recurring ? unary(dual(kind), remainder) : remainder));
    return join(junction, split);
  }

  Signed all_of(const std::vector<Signed>& operands) {
    std::vector<TermId> positive;
    std::vector<TermId> negative;
    for (const Signed& operand : operands) {
      positive.push_back(operand.positive);
      negative.push_back(operand.negative);
    }
    return {join(Kind::all, positive), join(Kind::any, negative)};
  }

  Signed any_of(std::vector<Signed> operands) {
    for (Signed& operand : operands) operand = !operand;
    return !all_of(operands);
  }

  Signed until(Signed a, Signed b) {
    return {temporal(Kind::until, a.positive, b.positive),
            temporal(Kind::release, a.negative, b.negative)};
  }

  Signed release(Signed a, Signed b) { return !until(!a, !b); }

  Signed both_signs(const Syntax& node) {
    std::vector<Signed> operands;
    operands.reserve(node.operands.size());
    for (const Syntax& operand : node.operands) operands.push_back(both_signs(operand));
    return apply(node, operands);
  }

  Signed apply(const Syntax& node, const std::vector<Signed>& x) {
    constexpr Signed yes{truth, falsity};
    switch (node.op) {
      case Operator::truth:
        return yes;
      case Operator::falsity:
        return !yes;
      case Operator::atom:
        if (!in_some_letter_[node.atom]) return !yes;
        if (in_every_letter_[node.atom]) return yes;
        return {intern(Kind::atom, {}, node.atom), intern(Kind::negated_atom, {}, node.atom)};
      case Operator::negation:
        return !x[0];
      case Operator::always:
        return release(!yes, x[0]);
      case Operator::eventually:
        return until(yes, x[0]);
      case Operator::until:
        return until(x[0], x[1]);
      case Operator::release:
        return release(x[0], x[1]);
      case Operator::weak_until:
        return release(x[1], any_of(x));
      case Operator::strong_release:
        return until(x[1], all_of(x));
      case Operator::conjunction:
        return all_of(x);
      case Operator::disjunction:
        return any_of(x);
      case Operator::implication:
        return any_of({!x[0], x[1]});
      case Operator::equivalence:
        break;
    }
    return any_of({all_of(x), all_of({!x[0], !x[1]})});
  }

  TranslationBudget& budget_;
  Letter in_some_letter_;
  Letter in_every_letter_;
  std::vector<LtlTerm> terms_;
  std::map<std::tuple<Kind, std::size_t, std::vector<TermId>>, TermId> ids_;
  std::map<std::pair<Kind, TermId>, TermId> unary_;
};

}  // namespace ltlpatch::detail
