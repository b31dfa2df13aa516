// For ltlpatch::compiled: the making and the proof of aim patches.

#include "ltlpatch/proof/patches/aim_patch_prover_impl.hpp"
#include "ltlpatch/synthesis/patches/aim_patcher_impl.hpp"

namespace ltlpatch::detail {

#define LTLPATCH_INSTANTIATE(D)                                                              \
  template Result<PatchLetters> prove_aim_patch<D>(const World<D>&, const AimBounds<D>&,     \
                                                   const AimPatch<D>&, bool, const Effort&); \
  template Result<PatchTime> prove_passage<D>(const AimBounds<D>&, const AimPatch<D>&,       \
                                              const AimPatch<D>&, const Ending&);            \
  template Result<std::unique_ptr<PatchStore<D, AimPatch<D>>>> make_aim_patcher(             \
      const World<D>&, const AimBounds<D>&, const AimPace&, const AimSample<D, 1, double>&,  \
      Scales, const TimeBudget&)

LTLPATCH_INSTANTIATE(2);
LTLPATCH_INSTANTIATE(3);

#undef LTLPATCH_INSTANTIATE

}  // namespace ltlpatch::detail
