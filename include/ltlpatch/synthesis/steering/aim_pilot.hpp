#pragma once

// The entry point of the choice of an aim pilot.

#include "ltlpatch/synthesis/steering/aimed_mass.hpp"
#include "ltlpatch/synthesis/steering/base.hpp"
#include "ltlpatch/synthesis/steering/drive.hpp"
#include "ltlpatch/synthesis/steering/follower.hpp"

namespace ltlpatch::detail {

template <ControlAffine Model>
Result<AimChoice<Model>> choose_aim_pilot(const Problem<Model>& problem, const Scales& scales,
                                          int fineness, const TimeBudget& budget) {
  return choose_steering(SteeringOf<Model>{}, problem, scales, fineness, budget);
}

}  // namespace ltlpatch::detail
