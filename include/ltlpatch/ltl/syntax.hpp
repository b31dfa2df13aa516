#pragma once

// A formula's syntax tree, the ranks of its operators, and its plain text.

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace ltlpatch::detail {

enum class Operator : std::uint8_t {
  truth,
  falsity,
  atom,
  negation,
  always,
  eventually,
  until,
  release,
  weak_until,
  strong_release,
  conjunction,
  disjunction,
  implication,
  equivalence,
};

/// A formula as it was written. A chain of & or of | is one node, so that its length adds no depth.
/// The parser bounds the depth, which makes recursion over the tree safe.
struct Syntax {
  Operator op = Operator::truth;
  std::vector<Syntax> operands;
  std::size_t atom = 0;  ///< An atom's bit in a Letter.
  std::string name;      ///< An atom's name as a formula spells it, in quotes if need be.
};

/// How tightly an operator binds: 0 for <->, up to `unary_precedence`.
inline constexpr int unary_precedence = 5;
constexpr int precedence(Operator op) {
  switch (op) {
    case Operator::equivalence:
      return 0;
    case Operator::implication:
      return 1;
    case Operator::disjunction:
      return 2;
    case Operator::conjunction:
      return 3;
    case Operator::until:
    case Operator::release:
    case Operator::weak_until:
    case Operator::strong_release:
      return 4;
    default:
      return unary_precedence;
  }
}

constexpr std::string_view symbol(Operator op) {
  constexpr std::string_view symbols[] = {"true", "false", "",  "!", "G", "F",  "U",
                                          "R",    "W",     "M", "&", "|", "->", "<->"};
  return symbols[static_cast<std::size_t>(op)];
}

/// Appends the formula's text. Beyond the parentheses that are needed, a chain of binary
/// operators other than & and | gets them too, since few readers know how those group.
inline void write_syntax(const Syntax& node, std::string& text) {
  if (node.operands.empty()) {
    text += node.op == Operator::atom ? std::string_view(node.name) : symbol(node.op);
    return;
  }
  const bool unary = node.operands.size() == 1;
  const bool associative = node.op == Operator::conjunction || node.op == Operator::disjunction;
  for (const Syntax& operand : node.operands) {
    const bool bare = unary ? precedence(operand.op) == unary_precedence
                            : precedence(operand.op) > precedence(node.op) ||
                                  (associative && operand.op == node.op);
    if (unary) {
      const bool glued = node.op == Operator::negation || operand.op == Operator::always ||
                         operand.op == Operator::eventually;
      text.append(symbol(node.op)).append(bare && !glued ? " " : "");
    } else if (&operand != &node.operands.front()) {
      text.append(" ").append(symbol(node.op)).append(" ");
    }
    if (!bare) text += '(';
    write_syntax(operand, text);
    if (!bare) text += ')';
  }
}

}  // namespace ltlpatch::detail
