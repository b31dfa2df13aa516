#pragma once

// The states of the tableau, as sets of bits.

#include <array>
#include <bit>
#include <concepts>
#include <cstddef>
#include <cstdint>

namespace ltlpatch::detail {

inline constexpr std::size_t max_obligations = 1024;

/// A set of numbered subformulas, all of which the rest of the word must satisfy.
class Obligations {
 public:
  void insert(std::size_t member) { words_[member / 64] |= std::uint64_t{1} << (member % 64); }

  void erase(std::size_t member) { words_[member / 64] &= ~(std::uint64_t{1} << (member % 64)); }

  [[nodiscard]] bool contains(std::size_t member) const {
    return ((words_[member / 64] >> (member % 64)) & 1U) != 0;
  }

  [[nodiscard]] std::size_t size() const {
    std::size_t count = 0;
    for (const std::uint64_t word : words_) count += static_cast<std::size_t>(std::popcount(word));
    return count;
  }

  Obligations& operator|=(const Obligations& other) {
    for (std::size_t i = 0; i < word_count; ++i) words_[i] |= other.words_[i];
    return *this;
  }

  Obligations& operator-=(const Obligations& other) {
    for (std::size_t i = 0; i < word_count; ++i) words_[i] &= ~other.words_[i];
    return *this;
  }

  [[nodiscard]] bool includes(const Obligations& other) const {
    for (std::size_t i = 0; i < word_count; ++i) {
      if ((other.words_[i] & ~words_[i]) != 0) return false;
    }
    return true;
  }

  template <std::invocable<std::size_t> Visit>
  void for_each(const Visit& visit) const {
    for (std::size_t i = 0; i < word_count; ++i) {
      for (std::uint64_t rest = words_[i]; rest != 0; rest &= rest - 1) {
        visit(64 * i + static_cast<std::size_t>(std::countr_zero(rest)));
      }
    }
  }

  bool operator==(const Obligations&) const = default;

  struct Hash {
    std::size_t operator()(const Obligations& set) const {
      std::uint64_t hash = 0;
      for (const std::uint64_t word : set.words_) {
        hash = (std::rotl(hash, 29) ^ word) * 0x9E3779B97F4A7C15U;
      }
      return static_cast<std::size_t>(hash ^ (hash >> 32U));
    }
  };

 private:
  static constexpr std::size_t word_count = max_obligations / 64;
  std::array<std::uint64_t, word_count> words_{};
};

}  // namespace ltlpatch::detail
