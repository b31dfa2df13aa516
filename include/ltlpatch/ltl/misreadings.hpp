#pragma once

// Where a formula relies on a rule that Spot or Spin does not share. docs/formulas.md has the
// table.

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ltlpatch/ltl/lexer.hpp"
#include "ltlpatch/ltl/syntax.hpp"

namespace ltlpatch::detail {

/// How the pattern is read here and elsewhere, if the operator `first` has the left operand of the
/// binary `second` just after it, with no parenthesis between. `spin -f` ranks all Boolean
/// operators alike, which matters only in the spellings that it knows.
inline std::optional<std::string_view> other_reading(Operator first, Operator second,
                                                     std::string_view second_as_written) {
  const auto is_temporal = [](Operator op) {
    return precedence(op) == precedence(Operator::until);
  };
  const bool spins_and = second_as_written == "&&" || second_as_written == "/\\";
  const bool spins_or = second_as_written == "||" || second_as_written == "\\/";
  if (is_temporal(second) && is_temporal(first)) {
    return "a U b U c is read as a U (b U c), but Spin reads (a U b) U c";
  }
  if (is_temporal(second) && (first == Operator::always || first == Operator::eventually)) {
    return "G a U b is read as (G a) U b, but Spin's table of operators ranks it as G (a U b)";
  }
  if (first == Operator::implication) {
    if (second == first)
      return "a -> b -> c is read as a -> (b -> c), but Spin reads (a -> b) -> c";
    if (second == Operator::equivalence) {
      return "a -> b <-> c is read as (a -> b) <-> c, but Spot reads a -> (b <-> c)";
    }
    if (spins_and) return "a -> b && c is read as a -> (b && c), but spin -f reads (a -> b) && c";
  }
  if (first == Operator::equivalence) {
    if (second == Operator::implication) {
      return "a <-> b -> c is read as a <-> (b -> c), but Spin reads (a <-> b) -> c";
    }
    if (spins_and || spins_or) {
      return "&& and || bind tighter than <->, but spin -f groups them all from the left";
    }
  }
  if (first == Operator::disjunction && spins_and) {
    return "a || b && c is read as a || (b && c), but spin -f reads (a || b) && c";
  }
  return std::nullopt;
}

/// Whether F or G, glued to a name, looks like a name itself, as in "Fridge".
inline bool looks_like_one_word(std::string_view word, std::size_t glued) {
  constexpr std::size_t shortest_word = 4;  // "Fa" and "Fp1" are the common shorthand.
  return glued == 1 && word.size() >= shortest_word &&
         std::all_of(word.begin() + 1, word.end(), [](char c) { return c >= 'a' && c <= 'z'; });
}

/// Keeps each warning once, with its first column.
class Misreadings {
 public:
  void note_operators(Operator first, Operator second, const FormulaToken& token) {
    if (const auto reading = other_reading(first, second, token.written)) {
      add(token.column, std::string(*reading) + "; add parentheses to say which you mean");
    }
  }

  void note_word(const FormulaToken& word, std::size_t glued) {
    if (!looks_like_one_word(word.plain, glued)) return;
    add(word.column, quoted_excerpt(word.written) +
                         " is not a region, and is read as the operator " + word.plain.front() +
                         " on " + quoted_excerpt(word.plain.substr(1)) +
                         "; put a space between them if you mean that");
  }

  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  void add(std::size_t column, const std::string& text) {
    const auto same = [&](const std::string& known) { return known.ends_with(text); };
    if (std::any_of(warnings_.begin(), warnings_.end(), same)) return;
    warnings_.push_back("formula: column " + std::to_string(column) + ": " + text);
  }

  std::vector<std::string> warnings_;
};

}  // namespace ltlpatch::detail
