#pragma once

// Infinite words that end in a cycle.

#include <concepts>
#include <cstddef>
#include <vector>

namespace ltlpatch {

/// The infinite word prefix . cycle . cycle ... The cycle must not be empty.
template <std::copyable L>
struct LassoWord {
  std::vector<L> prefix;
  std::vector<L> cycle;

  /// The number of stored letters.
  [[nodiscard]] std::size_t size() const noexcept { return prefix.size() + cycle.size(); }

  /// The paper's zeta: the place of the n-th letter among the stored ones, counting from 0.
  [[nodiscard]] std::size_t index(std::size_t n) const noexcept {
    if (n < prefix.size() || cycle.empty()) return n;
    return prefix.size() + (n - prefix.size()) % cycle.size();
  }

  /// The n-th letter of the infinite word.
  [[nodiscard]] typename std::vector<L>::const_reference operator[](std::size_t n) const {
    return n < prefix.size() ? prefix[n] : cycle[index(n) - prefix.size()];
  }

  /// Compares the stored letters, so two spellings of one infinite word differ.
  bool operator==(const LassoWord&) const = default;
};

}  // namespace ltlpatch
