#pragma once

// The letters of words: sets of names.

#include <bitset>
#include <cstddef>

namespace ltlpatch {

/// The most names that a workspace and its formula can have.
inline constexpr std::size_t max_names = 256;

/// The names that are true at one moment: bit i stands for name i.
using Letter = std::bitset<max_names>;

}  // namespace ltlpatch
