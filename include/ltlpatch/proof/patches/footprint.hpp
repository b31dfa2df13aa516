#pragma once

// Guarantee 4 for a convex set that holds the position.

#include <optional>

#include "ltlpatch/mission/world.hpp"
#include "ltlpatch/proof/language/traces.hpp"

namespace ltlpatch::detail {

/// Proves that the set keeps the clearance, and lists its letters.
template <int D>
Result<PatchLetters> prove_footprint(const World<D>& world, const ConvexSet<D>& footprint) {
  // A connected set that touches no piece and has one free point is free.
  const auto touched = world.obstacles.first_unclear(
      [&](const Piece<D>& piece) { return footprint.clears(piece, world.options.clearance); });
  const Point<D>& center = footprint.origin();
  if (touched || world.obstacles.buried(center)) {
    return undecided("the clearance is not shown near " +
                     show(touched ? Point<D>(center + touched->way_from(center, center)) : center));
  }
  std::optional<Letters> letters = world.labelling.letters_in(footprint);
  if (!letters) {
    return undecided("too many regions' boundaries meet in the patch to list its letters");
  }
  return PatchLetters{*std::move(letters), {}, {}, 0};
}

}  // namespace ltlpatch::detail
