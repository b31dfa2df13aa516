#pragma once

// Reads UTF-8, and the typographic variants of ASCII that pasted formulas have.

#include <cstddef>
#include <optional>
#include <string_view>

namespace ltlpatch::detail {

struct Utf8Character {
  char32_t code = 0;
  std::size_t bytes = 0;
};

/// The first character of non-empty text, if it is well-formed UTF-8.
inline std::optional<Utf8Character> first_character(std::string_view text) {
  const char32_t lead = static_cast<unsigned char>(text.front());
  if (lead < 0x80) return Utf8Character{lead, 1};
  const std::size_t bytes = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
  if (lead < 0xC2 || lead > 0xF4 || text.size() < bytes) return std::nullopt;
  char32_t code = lead & (0x7FU >> bytes);
  for (std::size_t i = 1; i < bytes; ++i) {
    const char32_t byte = static_cast<unsigned char>(text[i]);
    if ((byte & 0xC0U) != 0x80U) return std::nullopt;
    code = (code << 6U) | (byte & 0x3FU);
  }
  const bool overlong = (bytes == 3 && code < 0x800) || (bytes == 4 && code < 0x10000);
  if (overlong || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF)) return std::nullopt;
  return Utf8Character{code, bytes};
}

/// The ASCII character of which `code` is a typographic variant, or else `code` itself.
constexpr char32_t plain_character(char32_t code) {
  const auto among = [code](std::u32string_view set) {
    return set.find(code) != std::u32string_view::npos;
  };
  if (code >= U'\t' && code <= U'\r') return U' ';
  if (code < 0x80) return code;
  if (code >= 0xFF01 && code <= 0xFF5E) return code - 0xFF01 + U'!';  // Fullwidth.
  if (code >= 0x1D400 && code <= 0x1D6A3) {  // Thirteen alphabets: bold, italic, script and so on.
    const char32_t place = (code - 0x1D400) % 52;
    return place < 26 ? U'A' + place : U'a' + place - 26;
  }
  if (code >= 0x1D7CE && code <= 0x1D7FF) return U'0' + (code - 0x1D7CE) % 10;
  // The letters that those alphabets leave to an older block.
  if (among(U"ℱ")) return U'F';
  if (among(U"ℳ")) return U'M';
  if (among(U"ℛℜℝ")) return U'R';
  if (among(U"ℎ")) return U'h';
  if ((code >= 0x2010 && code <= 0x2015) || code == 0x2212) return U'-';  // Dashes and minus.
  if (among(U"“”„‟«»")) return U'"';
  if (among(U"‘’‚‛")) return U'\'';
  // Spaces of any width, line separators, marks of writing direction and the byte-order mark.
  const bool blank = (code >= 0x2000 && code <= 0x200B) || (code >= 0x2028 && code <= 0x202F) ||
                     (code >= 0x205F && code <= 0x2069) ||
                     among(U"\u0085\u00A0\u1680\u3000\uFEFF") || code == 0x200E || code == 0x200F;
  return blank ? U' ' : code;
}

/// Joiners, the soft hyphen and variation selectors: unseen, yet part of the word around them.
constexpr bool is_invisible(char32_t code) {
  return code == 0xAD || code == 0x200C || code == 0x200D || (code >= 0xFE00 && code <= 0xFE0F);
}

/// Whether a plain character can be part of a name without quotes: all but spaces and signs.
constexpr bool is_word_character(char32_t code) {
  if (code < 0x80) {
    return (code >= U'a' && code <= U'z') || (code >= U'A' && code <= U'Z') ||
           (code >= U'0' && code <= U'9') || code == U'_';
  }
  if (is_invisible(code) ||
      std::u32string_view(U"ªµº¹²³").find(code) != std::u32string_view::npos) {
    return true;
  }
  const bool sign = code < 0xC0 || code == U'×' || code == U'÷' ||
                    (code >= 0x2000 && code <= 0x206F) || (code >= 0x2190 && code <= 0x2BFF) ||
                    (code >= 0x3000 && code <= 0x3003) || (code >= 0x3008 && code <= 0x3011) ||
                    code == 0xFFE2;
  return !sign;
}

}  // namespace ltlpatch::detail
