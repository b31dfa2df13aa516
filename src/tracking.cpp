// For ltlpatch::compiled: the choice and the proof of a tracking law.

#include "ltlpatch/proof/steering/tracked_point_impl.hpp"
#include "ltlpatch/synthesis/steering/tracked_point_impl.hpp"

namespace ltlpatch::detail {

template Outcome check_tracking_claims(const tracking::Plant&, const tracking::Law&,
                                       const TimeBudget&);
template Result<tracking::Law> design_tracking(const tracking::Plant&, const tracking::Demand&,
                                               const TimeBudget&);

}  // namespace ltlpatch::detail
