#pragma once

// The order in which the conditions on a point patch are checked.

#include <utility>

#include "ltlpatch/proof/patches/footprint.hpp"
#include "ltlpatch/proof/patches/one_way.hpp"
#include "ltlpatch/proof/patches/point_patch.hpp"
#include "ltlpatch/proof/patches/point_patch_prover.hpp"

namespace ltlpatch::detail {

template <int D>
Result<PatchLetters> prove_point_patch(const World<D>& world, const SteeringBounds& steering,
                                       const PointPatch<D>& patch, const PointPatch<D>& next,
                                       bool one_way, const Effort& effort) {
  if (!is_well_formed(patch) || !is_well_formed(next)) {
    return refuted("a parameter of the patch or of the next is out of range");
  }
  const auto footprint = footprint_of(patch, steering.trail, steering.offset);
  if (!footprint) return undecided("the faces are not shown to bound a set around x*");
  if (auto held = check_clbf(patch, *footprint); !held) return held.error();
  if (auto held = check_hand_off(patch, next); !held) return held.error();
  const double period = world.options.control_period;
  if (auto held = check_held_inputs(patch, *footprint, steering, period); !held) {
    return held.error();
  }
  Result<PatchLetters> letters = prove_footprint(world, *footprint);
  if (!letters || !one_way) return letters;
  if (!steering.point_is_position) {
    return undecided("a one-way crossing can't be proved for this model");
  }
  return with_crossings(*std::move(letters), world.labelling, footprint->origin(),
                        [&](std::size_t name, bool entering) {
                          return check_one_way(patch, *footprint, steering, world.labelling, name,
                                               entering, period, effort);
                        });
}

}  // namespace ltlpatch::detail
