#pragma once

#include <cstddef>
#include <string_view>

namespace ltlpatch::detail {

/// How many leading bytes are well-formed UTF-8: shortest forms, no surrogates, up to U+10FFFF.
inline std::size_t valid_utf8_length(std::string_view text) {
  std::size_t start = 0;
  while (start < text.size()) {
    const auto lead = static_cast<unsigned char>(text[start]);
    if (lead < 0x80) {
      ++start;
      continue;
    }
    const std::size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
    if (lead < 0xC2 || lead > 0xF4 || length > text.size() - start) return start;
    char32_t code = lead & (0x7FU >> length);
    for (std::size_t i = 1; i < length; ++i) {
      const auto next = static_cast<unsigned char>(text[start + i]);
      if ((next & 0xC0U) != 0x80) return start;
      code = code << 6U | (next & 0x3FU);
    }
    const char32_t least = length == 4 ? 0x10000 : length == 3 ? 0x800 : 0x80;
    if (code < least || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF)) return start;
    start += length;
  }
  return start;
}

}  // namespace ltlpatch::detail
