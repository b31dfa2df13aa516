#pragma once

// Splits a formula's text into tokens, in all the spellings of its operators.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "ltlpatch/ltl/characters.hpp"
#include "ltlpatch/ltl/syntax.hpp"
#include "ltlpatch/math/result.hpp"

namespace ltlpatch::detail {

/// A piece of a formula's text. Whether a word is a name or operators is the parser's to say.
struct FormulaToken {
  enum class Kind : std::uint8_t { sign, word, quoted, open, close, end };
  Kind kind = Kind::end;
  Operator op = Operator::truth;  ///< What a sign means.
  std::size_t column = 0;         ///< In characters, from 1.
  std::string_view written;
  std::string plain;  ///< A word without its typography, or the name between quotes.
};

inline Error formula_error(std::size_t column, const std::string& cause) {
  return bad_input("column " + std::to_string(column) + ": " + cause);
}

inline Error next_operator_error(std::size_t column) {
  return formula_error(column,
                       "X (\"next\") has no meaning in continuous time, where no moment is the "
                       "next one; say what must follow with F or U");
}

/// Text in quotes for a message: on one line, and cut between characters if it is long.
inline std::string quoted_excerpt(std::string_view text) {
  std::size_t length = std::min<std::size_t>(text.size(), 80);
  while (length > 0 && length < text.size() &&
         (static_cast<unsigned char>(text[length]) & 0xC0U) == 0x80U) {
    --length;
  }
  std::string excerpt = "\"";
  for (const char c : text.substr(0, length)) {
    excerpt += static_cast<unsigned char>(c) < 0x20 ? ' ' : c;
  }
  return excerpt + (length < text.size() ? "...\"" : "\"");
}

class FormulaLexer {
 public:
  /// The tokens of the text, closed by one of kind `end`. They point into the text.
  static Result<std::vector<FormulaToken>> read(std::string_view text) {
    FormulaLexer lexer(text);
    if (const Outcome decoded = lexer.decode(); !decoded) return decoded.error();
    std::vector<FormulaToken> tokens;
    do {
      Result<FormulaToken> token = lexer.next();
      if (!token) return token.error();
      tokens.push_back(std::move(*token));
    } while (tokens.back().kind != Kind::end);
    return tokens;
  }

 private:
  using Kind = FormulaToken::Kind;

  explicit FormulaLexer(std::string_view text) : text_(text) {}

  Outcome decode() {
    for (std::size_t offset = 0; offset < text_.size();) {
      const auto character = first_character(text_.substr(offset));
      if (!character) return formula_error(plain_.size() + 1, "the text is not valid UTF-8");
      plain_.push_back(plain_character(character->code));
      offsets_.push_back(offset);
      offset += character->bytes;
    }
    offsets_.push_back(text_.size());
    return Done{};
  }

  [[nodiscard]] std::string_view written(std::size_t first, std::size_t last) const {
    return text_.substr(offsets_[first], offsets_[last] - offsets_[first]);
  }

  Result<FormulaToken> next() {
    while (at_ < plain_.size() && (plain_[at_] == U' ' || is_invisible(plain_[at_]))) ++at_;
    FormulaToken token;
    const std::size_t first = at_;
    token.column = first + 1;
    if (at_ == plain_.size()) return token;
    const char32_t code = plain_[at_];
    if (code == U'(' || code == U')') {
      token.kind = code == U'(' ? Kind::open : Kind::close;
      ++at_;
    } else if (code == U'"' || code == U'\'') {
      token.kind = Kind::quoted;
      if (!read_quoted(token.plain)) return formula_error(token.column, "this quote is not closed");
    } else if (is_word_character(code)) {
      token.kind = Kind::word;
      token.plain = read_word();
    } else if (const std::optional<Operator> op = read_sign()) {
      token.kind = Kind::sign;
      token.op = *op;
    } else {
      return stray_character();
    }
    token.written = written(first, at_);
    return token;
  }

  /// A straight quote is closed only by its like, so that a name may hold typographic ones.
  bool read_quoted(std::string& name) {
    const std::size_t opening = at_++;
    const std::string_view quote = written(opening, at_);
    for (; at_ < plain_.size(); ++at_) {
      if (quote.size() == 1 ? written(at_, at_ + 1) == quote : plain_[at_] == plain_[opening]) {
        ++at_;
        return true;
      }
      if (written(at_, at_ + 1) == "\\" && at_ + 1 < plain_.size()) ++at_;
      name += written(at_, at_ + 1);
    }
    return false;
  }

  std::string read_word() {
    std::string word;
    for (; at_ < plain_.size() && is_word_character(plain_[at_]); ++at_) {
      if (plain_[at_] < 0x80) {
        word += static_cast<char>(plain_[at_]);
      } else if (!is_invisible(plain_[at_])) {
        word += written(at_, at_ + 1);
      }
    }
    return word;
  }

  std::optional<Operator> read_sign() {
    struct Spellings {
      Operator op;
      std::u32string_view list;  // Separated by spaces; a spelling comes before its own prefix.
    };
    static constexpr Spellings signs[] = {
        {Operator::negation, U"! ~ ¬ ￢ ∼"},
        {Operator::conjunction, U"&& & /\\ ∧ ⋀"},
        {Operator::disjunction, U"|| | \\/ ∨ ⋁"},
        {Operator::implication, U"-> --> => → ⇒ ⟶ ⟹"},
        {Operator::equivalence, U"<-> <--> <=> ↔ ⇔ ⟷ ⟺"},
        {Operator::always, U"[] □ ◻ ☐ ⬜"},
        {Operator::eventually, U"<> ◇ ◊ ⋄ ♢ ⬦"},
        {Operator::truth, U"⊤"},
        {Operator::falsity, U"⊥"},
    };
    const std::u32string_view rest = std::u32string_view(plain_).substr(at_);
    for (const Spellings& sign : signs) {
      for (std::size_t first = 0; first < sign.list.size();) {
        const std::size_t last = std::min(sign.list.find(U' ', first), sign.list.size());
        if (rest.starts_with(sign.list.substr(first, last - first))) {
          at_ += last - first;
          return sign.op;
        }
        first = last + 1;
      }
    }
    return std::nullopt;
  }

  [[nodiscard]] Error stray_character() const {
    const char32_t code = plain_[at_];
    if (code == U'○' || code == U'◯' || code == U'⚪') return next_operator_error(at_ + 1);
    const std::string_view character = written(at_, at_ + 1);
    const char32_t original = first_character(character).value_or(Utf8Character{}).code;
    char number[16] = {};
    std::snprintf(number, sizeof number, "U+%04X", static_cast<unsigned>(original));
    const bool control = original < 0x20 || (original >= 0x7F && original < 0xA0);
    const std::string shown = control ? number : quoted_excerpt(character) + " (" + number + ")";
    return formula_error(at_ + 1, "the character " + shown +
                                      " is not an operator; a name that has it goes in double "
                                      "quotes");
  }

  std::string_view text_;
  std::u32string plain_;
  std::vector<std::size_t> offsets_;  // Where each character begins in text_, and then its end.
  std::size_t at_ = 0;
};

}  // namespace ltlpatch::detail
