#pragma once

// Guarantees 1 to 4 for one point patch of a plan.

#include "ltlpatch/control/point_pilot.hpp"
#include "ltlpatch/mission/problem.hpp"
#include "ltlpatch/proof/patches/patch_prover.hpp"
#include "ltlpatch/proof/steering/free_point.hpp"
#include "ltlpatch/proof/steering/point_mass.hpp"

namespace ltlpatch::detail {

template <int D>
Result<PatchLetters> prove_point_patch(const World<D>& world, const SteeringBounds& steering,
                                       const PointPatch<D>& patch, const PointPatch<D>& next,
                                       bool one_way, const Effort& effort);

template <ControlAffine Model>
Result<SteeringBounds> bound_steering(const PointPilot<Model>& pilot, const Options& options) {
  return bound_steering(typename PointPilot<Model>::Steering{}, pilot, options);
}

template <ControlAffine Model>
class PatchProver<PointPilot<Model>> {
  static constexpr int D = dimension_of<Model>;

 public:
  static Result<PatchProver> make(const Problem<Model>& problem, const PointPilot<Model>& pilot) {
    const Result<SteeringBounds> steering = bound_steering(pilot, problem.options);
    if (!steering) return steering.error();
    return PatchProver(problem, *steering);
  }

  [[nodiscard]] Result<PatchLetters> prove(const PointPatch<D>& patch, const PointPatch<D>& next,
                                           bool one_way, const Effort& effort) const {
    return prove_point_patch(*world_, steering_, patch, next, one_way, effort);
  }

 private:
  PatchProver(const World<D>& world, const SteeringBounds& steering)
      : world_(&world), steering_(steering) {}

  const World<D>* world_;
  SteeringBounds steering_;
};

}  // namespace ltlpatch::detail

#ifndef LTLPATCH_COMPILED
#include "ltlpatch/proof/patches/point_patch_prover_impl.hpp"
#endif
