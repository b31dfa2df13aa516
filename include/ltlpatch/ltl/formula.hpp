#pragma once

// A parsed formula, and its truth on a lasso word.

#include <concepts>
#include <cstddef>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "ltlpatch/ltl/lasso_word.hpp"
#include "ltlpatch/ltl/letter.hpp"
#include "ltlpatch/ltl/syntax.hpp"

namespace ltlpatch {
namespace detail {

struct FormulaAccess;

/// A formula's truth at each stored position of a lasso word.
using Truths = std::vector<bool>;

/// Solves t[i] = step(i, t[i + 1]) round the lasso: the least solution from `seed` = false, the
/// greatest from true. One backward pass settles the cycle's first position, a second all others.
template <std::predicate<std::size_t, bool> Step>
Truths solve_on_lasso(const LassoWord<Letter>& word, bool seed, const Step& step) {
  Truths truths(word.size(), seed);
  for (int pass = 0; pass < 2; ++pass) {
    for (std::size_t i = word.size(); i-- > 0;) truths[i] = step(i, truths[word.index(i + 1)]);
  }
  return truths;
}

/// The truths of `a op b`. A unary operator reads only b.
inline Truths apply_on_lasso(Operator op, const Truths& a, const Truths& b,
                             const LassoWord<Letter>& word) {
  const bool may_last_forever =
      op == Operator::always || op == Operator::release || op == Operator::weak_until;
  return solve_on_lasso(word, may_last_forever, [&](std::size_t i, bool later) -> bool {
    switch (op) {
      case Operator::negation:
        return !b[i];
      case Operator::always:
        return b[i] && later;
      case Operator::eventually:
        return b[i] || later;
      case Operator::until:
      case Operator::weak_until:
        return b[i] || (a[i] && later);
      case Operator::release:
      case Operator::strong_release:
        return b[i] && (a[i] || later);
      case Operator::conjunction:
        return a[i] && b[i];
      case Operator::disjunction:
        return a[i] || b[i];
      case Operator::implication:
        return !a[i] || b[i];
      default:
        return a[i] == b[i];
    }
  });
}

inline Truths evaluate_on_lasso(const Syntax& node, const LassoWord<Letter>& word) {
  if (node.operands.empty()) {
    Truths truths(word.size(), node.op == Operator::truth);
    if (node.op == Operator::atom) {
      for (std::size_t i = 0; i < word.size(); ++i) truths[i] = word[i][node.atom];
    }
    return truths;
  }
  Truths truths = evaluate_on_lasso(node.operands.front(), word);
  if (node.operands.size() == 1) return apply_on_lasso(node.op, truths, truths, word);
  for (std::size_t i = 1; i < node.operands.size(); ++i) {
    truths = apply_on_lasso(node.op, truths, evaluate_on_lasso(node.operands[i], word), word);
  }
  return truths;
}

inline Letter atoms_in(const Syntax& node) {
  Letter atoms;
  if (node.op == Operator::atom) atoms.set(node.atom);
  for (const Syntax& operand : node.operands) atoms |= atoms_in(operand);
  return atoms;
}

}  // namespace detail

/// A formula of linear temporal logic without next. `parse_formula` makes one; copies are cheap.
class Formula {
 public:
  /// The formula `true`.
  Formula() = default;

  /// The names that the formula mentions.
  [[nodiscard]] Letter atoms() const { return detail::atoms_in(root()); }

  /// Whether the word satisfies the formula. A word without a cycle satisfies none.
  [[nodiscard]] bool holds(const LassoWord<Letter>& word) const {
    return !word.cycle.empty() && detail::evaluate_on_lasso(root(), word).front();
  }

  [[nodiscard]] Formula negated() const {
    if (root().op == detail::Operator::negation) return part(root().operands.front());
    detail::Syntax negation;
    negation.op = detail::Operator::negation;
    negation.operands.push_back(root());
    return Formula(std::move(negation));
  }

  /// The operands of the outermost &s, in their written order; the formula itself if it has none.
  [[nodiscard]] std::vector<Formula> conjuncts() const {
    std::vector<Formula> parts;
    collect_conjuncts(root(), parts);
    return parts;
  }

  /// The formula in the plain spelling, which `parse_formula` reads back.
  [[nodiscard]] std::string text() const {
    std::string written;
    detail::write_syntax(root(), written);
    return written;
  }

 private:
  friend struct detail::FormulaAccess;

  explicit Formula(detail::Syntax tree)
      : root_(std::make_shared<const detail::Syntax>(std::move(tree))) {}

  [[nodiscard]] const detail::Syntax& root() const {
    static const detail::Syntax truth;
    return root_ ? *root_ : truth;
  }

  /// A subformula, which shares this formula's tree.
  [[nodiscard]] Formula part(const detail::Syntax& node) const {
    Formula formula;
    formula.root_ = std::shared_ptr<const detail::Syntax>(root_, &node);
    return formula;
  }

  void collect_conjuncts(const detail::Syntax& node, std::vector<Formula>& parts) const {
    if (node.op != detail::Operator::conjunction) {
      parts.push_back(part(node));
      return;
    }
    for (const detail::Syntax& operand : node.operands) collect_conjuncts(operand, parts);
  }

  std::shared_ptr<const detail::Syntax> root_;
};

/// The way between a Formula and its tree, for the parser and the translation.
struct detail::FormulaAccess {
  static Formula make(Syntax tree) { return Formula(std::move(tree)); }
  static const Syntax& tree(const Formula& formula) { return formula.root(); }
};

}  // namespace ltlpatch
