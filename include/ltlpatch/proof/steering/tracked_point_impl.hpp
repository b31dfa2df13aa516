#pragma once

// The part of tracked_point.hpp that does not depend on the model.

#include "ltlpatch/proof/steering/tracked_point.hpp"
#include "ltlpatch/proof/steering/tracking/claims.hpp"

namespace ltlpatch::detail {

template <std::same_as<tracking::Plant> Plant>
Outcome check_tracking_claims(const Plant& plant, const tracking::Law& law,
                              const TimeBudget& budget) {
  return tracking::check_claims(plant, law, budget);
}

}  // namespace ltlpatch::detail
