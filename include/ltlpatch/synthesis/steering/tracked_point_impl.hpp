#pragma once

// The part of tracked_point.hpp that does not depend on the model.

#include "ltlpatch/synthesis/steering/tracked_point.hpp"
#include "ltlpatch/synthesis/steering/tracking/design.hpp"

namespace ltlpatch::detail {

template <std::same_as<tracking::Plant> Plant>
Result<tracking::Law> design_tracking(const Plant& plant, const tracking::Demand& demand,
                                      const TimeBudget& budget) {
  return tracking::design(plant, demand, budget);
}

}  // namespace ltlpatch::detail
