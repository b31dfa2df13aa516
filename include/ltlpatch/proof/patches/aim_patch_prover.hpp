#pragma once

// The guarantees for one aim patch of a plan, and the time that it takes. They know no model.

#include "ltlpatch/mission/world.hpp"
#include "ltlpatch/proof/patches/patch_prover.hpp"
#include "ltlpatch/proof/steering/aim_bounds.hpp"

namespace ltlpatch::detail {

/// The robot never leaves the patch, which keeps the clearance and has these letters.
template <int D>
Result<PatchLetters> prove_aim_patch(const World<D>& world, const AimBounds<D>& bounds,
                                     const AimPatch<D>& patch, bool one_way, const Effort& effort);

/// What the mission asks at the end of a patch.
struct Ending {
  bool holds = false;  ///< The mission ends here.
  bool is_stop = false;
  bool faces = false;
};

/// From the distance d to x*, the patch is done within pace max(0, d - knee) seconds and `beyond`.
struct PatchTime {
  Approach approach{};
  Duration beyond{};
  double under_way = 0;  ///< More for a robot that is not just entering.
  double range = 0;
  double length = 0;  ///< To the next centre.
};

/// For two patches that `prove_aim_patch` accepts: the robot comes to rest within the first, if it
/// is to, and reaches the second.
template <int D>
Result<PatchTime> prove_passage(const AimBounds<D>& bounds, const AimPatch<D>& patch,
                                const AimPatch<D>& next, const Ending& ending);

}  // namespace ltlpatch::detail

#ifndef LTLPATCH_COMPILED
#include "ltlpatch/proof/patches/aim_patch_prover_impl.hpp"
#endif
