#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ltlpatch::detail {

/// The characters of UTF-8 text, each as its bytes packed in one number, with A to Z lowered.
inline std::u32string caseless_characters(std::string_view text) {
  std::u32string characters;
  for (const char c : text) {
    const char32_t byte = static_cast<unsigned char>(c);
    if ((byte & 0xC0U) == 0x80U && !characters.empty()) {
      characters.back() = (characters.back() << 8U) | byte;
    } else {
      characters.push_back(byte >= U'A' && byte <= U'Z' ? byte + (U'a' - U'A') : byte);
    }
  }
  return characters;
}

/// The fewest insertions, deletions, replacements and swaps of neighbours that turn a into b.
inline std::size_t edit_distance(const std::u32string& a, const std::u32string& b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), std::size_t{0});
  std::vector<std::size_t> above = row;
  std::vector<std::size_t> two_above = row;
  for (std::size_t i = 1; i <= a.size(); ++i) {
    two_above.swap(above);
    above.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t replaced = above[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
      row[j] = std::min({replaced, above[j] + 1, row[j - 1] + 1});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], two_above[j - 2] + 1);
      }
    }
  }
  return row.back();
}

/// The name that `word` most likely misspells, ignoring case; the first of equally near ones.
/// There is none if more than half of the characters differ, or if the word is over 128 bytes.
inline std::optional<std::string> nearest_name(std::string_view word,
                                               const std::vector<std::string>& names) {
  constexpr std::size_t longest_word = 128;
  if (word.size() > longest_word) return std::nullopt;
  const std::u32string written = caseless_characters(word);
  std::optional<std::string> nearest;
  std::size_t least = 2 * longest_word;
  for (const std::string& name : names) {
    if (name.size() > 2 * longest_word) continue;
    const std::u32string meant = caseless_characters(name);
    const std::size_t distance = edit_distance(written, meant);
    if (distance < least && 2 * distance <= std::max(written.size(), meant.size())) {
      least = distance;
      nearest = name;
    }
  }
  return nearest;
}

}  // namespace ltlpatch::detail
