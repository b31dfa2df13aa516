#pragma once

// From a formula's text to its syntax tree, with an error or a warning for each doubtful place.

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "ltlpatch/ltl/formula.hpp"
#include "ltlpatch/ltl/letter.hpp"
#include "ltlpatch/ltl/lexer.hpp"
#include "ltlpatch/ltl/misreadings.hpp"
#include "ltlpatch/ltl/syntax.hpp"
#include "ltlpatch/ltl/vocabulary.hpp"
#include "ltlpatch/math/result.hpp"

namespace ltlpatch {
namespace detail {

inline constexpr std::size_t max_formula_bytes = 65536;
/// Bounds the nesting of operators, and that of parentheses.
inline constexpr std::size_t max_formula_depth = 500;

/// Operator-precedence parsing with explicit stacks, so that no input can exhaust the call stack.
class FormulaParser {
 public:
  explicit FormulaParser(const std::vector<std::string>& names) : vocabulary_(names) {}

  Result<Formula> parse(const std::vector<FormulaToken>& tokens) {
    if (tokens.size() == 1) return formula_error(1, "the formula is empty");
    const std::vector<bool> operand_at = operand_beginnings(tokens);
    for (std::size_t i = 0; i < tokens.size(); ++i) {
      const Outcome step =
          operand_due_ ? read_operand(tokens[i], operand_at[i + 1]) : read_operator(tokens[i]);
      if (!step) return step.error();
    }
    return FormulaAccess::make(std::move(operands_.back().tree));
  }

  [[nodiscard]] const Misreadings& misreadings() const { return misreadings_; }

 private:
  using Kind = FormulaToken::Kind;

  struct Operand {
    Syntax tree;
    std::size_t depth = 0;
  };
  /// An operator that waits for its last operand or, without `op`, an open parenthesis.
  struct Waiting {
    std::optional<Operator> op;
    std::size_t column = 0;
    std::size_t arity = 0;
  };

  static Error too_deep(std::size_t column) {
    return formula_error(column, "the formula is nested deeper than the limit of " +
                                     std::to_string(max_formula_depth) + " levels");
  }

  static Error expected(const std::string& what, const FormulaToken& token) {
    return formula_error(token.column,
                         "expected " + what + ", but " +
                             (token.kind == Kind::end ? "the formula ends"
                                                      : "found " + quoted_excerpt(token.written)));
  }

  /// Which tokens begin an operand. A name that is a binary operator's letter does so unless an
  /// operand follows it: R is the name in "F R & a" and the operator in "F R a".
  [[nodiscard]] std::vector<bool> operand_beginnings(
      const std::vector<FormulaToken>& tokens) const {
    std::vector<bool> begins(tokens.size() + 1, false);
    for (std::size_t i = tokens.size(); i-- > 0;) {
      begins[i] =
          !cannot_begin_operand(tokens[i]) && !(binary_operator(tokens[i]) && begins[i + 1]);
    }
    return begins;
  }

  [[nodiscard]] bool cannot_begin_operand(const FormulaToken& token) const {
    const bool letter = token.kind == Kind::word;
    if (!binary_operator(token)) return token.kind == Kind::close || token.kind == Kind::end;
    return !(letter && (vocabulary_.atom(token.written) || vocabulary_.atom(token.plain)));
  }

  void push_operand(Syntax leaf) {
    operands_.push_back({std::move(leaf), 0});
    operand_due_ = false;
  }

  Outcome read_operand(const FormulaToken& token, bool before_operand) {
    if (cannot_begin_operand(token)) {
      return expected("a name, \"(\", \"!\", G or F", token);
    }
    if (token.kind == Kind::open) {
      if (++open_parentheses_ > max_formula_depth) return too_deep(token.column);
      waiting_.push_back({std::nullopt, token.column, 0});
    } else if (token.kind == Kind::quoted) {
      std::optional<Syntax> atom = vocabulary_.atom(token.plain);
      if (!atom) return vocabulary_.unknown_name(token);
      push_operand(std::move(*atom));
    } else if (token.kind == Kind::word) {
      return read_word(token, before_operand);
    } else if (token.op == Operator::truth || token.op == Operator::falsity) {
      push_operand({token.op, {}, 0, {}});
    } else {
      waiting_.push_back({token.op, token.column, 1});
    }
    return Done{};
  }

  Outcome read_word(const FormulaToken& word, bool before_operand) {
    Result<WordMeaning> meaning = vocabulary_.meaning(word, before_operand);
    if (!meaning) return meaning.error();
    misreadings_.note_word(word, meaning->operators.size());
    std::size_t column = word.column;
    for (const char letter : meaning->operators) {
      waiting_.push_back({letter == 'G' ? Operator::always : Operator::eventually, column++, 1});
    }
    if (std::optional<Syntax>& operand = meaning->operand) push_operand(std::move(*operand));
    return Done{};
  }

  Outcome read_operator(const FormulaToken& token) {
    const std::optional<Operator> op = binary_operator(token);
    if (!op && token.kind != Kind::close && token.kind != Kind::end) {
      if (token.kind == Kind::word && token.plain == "X" && !vocabulary_.atom("X")) {
        return next_operator_error(token.column);
      }
      return expected("an operator (&, |, ->, <->, U, R, W or M)", token);
    }
    if (op) note_neighbours(*op, token);
    // Operators of equal precedence keep waiting: they group to the right.
    if (Outcome reduced = reduce_tighter_than(op ? precedence(*op) : -1); !reduced) return reduced;
    if (op) {
      const bool chain = op == Operator::conjunction || op == Operator::disjunction;
      if (chain && !waiting_.empty() && waiting_.back().op == op) {
        ++waiting_.back().arity;
      } else {
        waiting_.push_back({op, token.column, 2});
      }
      operand_due_ = true;
    } else if (token.kind == Kind::close) {
      if (waiting_.empty()) return formula_error(token.column, "this \")\" closes no \"(\"");
      waiting_.pop_back();
      --open_parentheses_;
    } else if (!waiting_.empty()) {
      return expected(
          "\")\" to close the \"(\" at column " + std::to_string(waiting_.back().column), token);
    }
    return Done{};
  }

  /// The operators that compete with `op` for the operand before it: all that bind tighter, and
  /// the first that does not.
  void note_neighbours(Operator op, const FormulaToken& token) {
    for (std::size_t i = waiting_.size(); i-- > 0;) {
      const std::optional<Operator> before = waiting_[i].op;
      if (before) misreadings_.note_operators(*before, op, token);
      if (!before || precedence(*before) <= precedence(op)) return;
    }
  }

  /// Gives the waiting operators their operands, back to the last open parenthesis at most.
  Outcome reduce_tighter_than(int level) {
    while (!waiting_.empty()) {
      const Waiting top = waiting_.back();
      if (!top.op || precedence(*top.op) <= level) break;
      waiting_.pop_back();
      Operand node;
      node.tree.op = *top.op;
      const std::size_t first = operands_.size() - top.arity;
      for (std::size_t i = first; i < operands_.size(); ++i) {
        node.depth = std::max(node.depth, operands_[i].depth + 1);
        node.tree.operands.push_back(std::move(operands_[i].tree));
      }
      if (node.depth > max_formula_depth) return too_deep(top.column);
      operands_.resize(first);
      operands_.push_back(std::move(node));
    }
    return Done{};
  }

  Vocabulary vocabulary_;
  Misreadings misreadings_;
  std::vector<Operand> operands_;
  std::vector<Waiting> waiting_;
  std::size_t open_parentheses_ = 0;
  bool operand_due_ = true;
};

/// A sentence for each way in which the formula may not mean what its writer thinks. There are none
/// for a text that `parse_formula` refuses.
inline std::vector<std::string> formula_warnings(std::string_view text,
                                                 const std::vector<std::string>& names) {
  if (text.size() > max_formula_bytes || names.size() > max_names) return {};
  const auto tokens = FormulaLexer::read(text);
  FormulaParser parser(names);
  if (!tokens || !parser.parse(*tokens)) return {};
  return parser.misreadings().warnings();
}

}  // namespace detail

/// Reads a formula over `names`, where names[i] is bit i of a Letter. The operators, tightest
/// first: ! G F; U R W M; &; |; ->; <->. Binary ones group to the right. docs/formulas.md has the
/// other spellings and the limits. Every failure is Failure::bad_input.
inline Result<Formula> parse_formula(std::string_view text, const std::vector<std::string>& names) {
  if (names.size() > max_names) {
    return detail::bad_input("there are " + std::to_string(names.size()) +
                             " names, past the limit of " + std::to_string(max_names));
  }
  for (auto name = names.begin(); name != names.end(); ++name) {
    if (std::find(names.begin(), name, *name) != name) {
      return detail::bad_input("the name " + detail::quoted_excerpt(*name) + " is declared twice");
    }
  }
  if (text.size() > detail::max_formula_bytes) {
    return detail::bad_input("the formula has " + std::to_string(text.size()) +
                             " bytes, past the limit of " +
                             std::to_string(detail::max_formula_bytes));
  }
  const auto tokens = detail::FormulaLexer::read(text);
  if (!tokens) return tokens.error();
  return detail::FormulaParser(names).parse(*tokens);
}

}  // namespace ltlpatch
