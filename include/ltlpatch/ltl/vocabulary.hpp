#pragma once

// Tells the names in a formula from the operators that are letters.

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ltlpatch/ltl/lexer.hpp"
#include "ltlpatch/ltl/syntax.hpp"
#include "ltlpatch/math/result.hpp"
#include "ltlpatch/text/spelling.hpp"

namespace ltlpatch::detail {

/// The binary operator that a token spells, if any.
inline std::optional<Operator> binary_operator(const FormulaToken& token) {
  if (token.kind == FormulaToken::Kind::sign && precedence(token.op) < unary_precedence) {
    return token.op;
  }
  if (token.kind != FormulaToken::Kind::word) return std::nullopt;
  if (token.plain == "U") return Operator::until;
  if (token.plain == "R" || token.plain == "V") return Operator::release;
  if (token.plain == "W") return Operator::weak_until;
  if (token.plain == "M") return Operator::strong_release;
  return std::nullopt;
}

/// How many of a word's first letters could be glued operators.
inline std::size_t glued_letters(std::string_view word) {
  return std::min(word.find_first_not_of("GFX"), word.size());
}

/// A name as a formula spells it: bare if nothing else can be read into it, otherwise in quotes.
inline std::string formula_spelling(const std::string& name) {
  const auto tokens = FormulaLexer::read(name);
  if (tokens && tokens->front().kind == FormulaToken::Kind::word && tokens->front().plain == name &&
      !binary_operator(tokens->front()) && glued_letters(name) < name.size() && name != "true" &&
      name != "false") {
    return name;
  }
  std::string spelling = "\"";
  for (const char c : name) {
    if (c == '"' || c == '\\') spelling += '\\';
    spelling += c;
  }
  return spelling + '"';
}

/// What a word means where an operand is due: glued G and F, then perhaps a name or a constant.
struct WordMeaning {
  std::string operators;
  std::optional<Syntax> operand;
};

/// Gives words their meaning, from the declared names.
class Vocabulary {
 public:
  explicit Vocabulary(const std::vector<std::string>& names) : names_(names) {}

  [[nodiscard]] std::optional<Syntax> atom(std::string_view name) const {
    const auto found = std::find(names_.begin(), names_.end(), name);
    if (found == names_.end()) return std::nullopt;
    return Syntax{Operator::atom,
                  {},
                  static_cast<std::size_t>(found - names_.begin()),
                  formula_spelling(*found)};
  }

  /// The longest declared name at the word's end wins over glued operators. Only a word that is
  /// all operator letters and stands before an operand is operators whatever is declared.
  [[nodiscard]] Result<WordMeaning> meaning(const FormulaToken& word, bool before_operand) const {
    const std::string_view plain = word.plain;
    const std::size_t glued = glued_letters(plain);
    std::string_view written = word.written;
    std::size_t split = before_operand && glued == plain.size() ? glued : 0;
    std::optional<Syntax> operand;
    for (; split < plain.size(); ++split) {
      const std::string_view rest = plain.substr(split);
      operand = atom(written);
      if (!operand) operand = atom(rest);
      if (rest == "true" || rest == "false") {
        if (operand) {
          return formula_error(word.column + split,
                               quoted_excerpt(rest) +
                                   " is both a constant and a name; put the name in double quotes");
        }
        operand = Syntax{rest == "true" ? Operator::truth : Operator::falsity, {}, 0, {}};
      }
      if (operand) break;
      if (split == glued) return unknown_name(word);
      written.remove_prefix(first_character(written).value_or(Utf8Character{}).bytes);
    }
    const std::string_view operators = plain.substr(0, split);
    if (const std::size_t next = operators.find('X'); next != std::string_view::npos) {
      return next_operator_error(word.column + next);
    }
    return WordMeaning{std::string(operators), operand};
  }

  [[nodiscard]] Error unknown_name(const FormulaToken& token) const {
    const bool bare = token.kind == FormulaToken::Kind::word;
    const std::string_view plain = token.plain;
    const std::string cause = "unknown name " + quoted_excerpt(bare ? token.written : plain);
    std::vector<std::string> known = names_;
    known.insert(known.end(), {"true", "false"});
    std::optional<std::string> nearest = nearest_name(plain, known);
    if (!nearest && bare) nearest = nearest_name(plain.substr(glued_letters(plain)), known);
    for (const std::string& name : names_) {
      // A name such as "room 1", written without its quotes.
      if (!nearest && bare && name.starts_with(plain)) nearest = name;
    }
    if (!nearest) return formula_error(token.column, cause + "; " + declared_names());
    std::string advice = "; did you mean " + quoted_excerpt(*nearest) + "?";
    if (bare && atom(*nearest) && formula_spelling(*nearest) != *nearest) {
      advice += " That name needs its double quotes";
    } else if (has_combining_accent(plain) != has_combining_accent(*nearest)) {
      advice += " One of the two has an accent stored as a character of its own";
    }
    return formula_error(token.column, cause + advice);
  }

 private:
  /// U+0300 to U+036F, by which two names can look alike and differ.
  static bool has_combining_accent(std::string_view text) {
    for (; !text.empty(); text.remove_prefix(1)) {
      const char32_t code = first_character(text).value_or(Utf8Character{}).code;
      if (code >= 0x300 && code <= 0x36F) return true;
    }
    return false;
  }

  [[nodiscard]] std::string declared_names() const {
    constexpr std::size_t most_shown = 12;
    if (names_.empty()) return "no name is declared";
    std::string list = "the names are ";
    for (std::size_t i = 0; i < std::min(names_.size(), most_shown); ++i) {
      list += (i > 0 ? ", " : "") + quoted_excerpt(names_[i]);
    }
    return names_.size() > most_shown ? list + ", ..." : list;
  }

  const std::vector<std::string>& names_;
};

}  // namespace ltlpatch::detail
