#pragma once

// A leg's patches, and the stages that they belong to.

#include <concepts>
#include <cstdint>
#include <vector>

#include "ltlpatch/synthesis/patches/patcher.hpp"
#include "ltlpatch/synthesis/route/router.hpp"

namespace ltlpatch::detail {

/// The stages of a leg, and those that each may recover into: never back past a crossing that the
/// formula counts.
struct Stage {
  std::uint32_t bit;
  std::uint32_t recovers;
};
inline constexpr Stage early_stage{1, 7};
inline constexpr Stage gate_stage{2, 4};
inline constexpr Stage late_stage{4, 4};

/// A leg while it is built, from its end backwards: entry 0 is its last patch, and every other
/// hands off to an earlier entry.
template <int D>
requires WorkspaceDimension<D>
struct Leg {
  struct Entry {
    Candidate<PatchId> made;
    std::size_t next;
    Stage stage;
  };
  std::vector<Entry> entries;
  std::size_t first = 0;  ///< Takes over from the leg before.
  Letters allowed;        ///< In the early stage,
  Point<D> early_end;     ///< which ends here.

  /// Adds a chain, given first to last, in front of entry `next`. Returns its first entry.
  std::size_t prepend(const std::vector<Candidate<PatchId>>& chain, std::size_t next, Stage stage) {
    for (auto made = chain.rbegin(); made != chain.rend(); ++made) {
      entries.push_back({*made, next, stage});
      next = entries.size() - 1;
    }
    return next;
  }
};

}  // namespace ltlpatch::detail
