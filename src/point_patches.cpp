// For ltlpatch::compiled: the making and the proof of patches on a point.

#include "ltlpatch/proof/patches/point_patch_prover_impl.hpp"
#include "ltlpatch/synthesis/patches/point_patcher_impl.hpp"

namespace ltlpatch::detail {

#define LTLPATCH_INSTANTIATE(D)                                                                  \
  template Result<PatchLetters> prove_point_patch<D>(const World<D>&, const SteeringBounds&,     \
                                                     const PointPatch<D>&, const PointPatch<D>&, \
                                                     bool, const Effort&);                       \
  template Result<std::unique_ptr<PatchStore<D, PointPatch<D>>>> make_point_patcher(             \
      const World<D>&, const SteeredPoint<D>&, Scales, int, const TimeBudget&)

LTLPATCH_INSTANTIATE(2);
LTLPATCH_INSTANTIATE(3);

#undef LTLPATCH_INSTANTIATE

}  // namespace ltlpatch::detail
