#pragma once

// A steering's bounds, with what they were proved from, so that a later proof can reuse them.

#include <utility>
#include <vector>

#include "ltlpatch/proof/steering/aim_bounds.hpp"

namespace ltlpatch::detail {

struct SteeringProver;

template <int D>
requires WorkspaceDimension<D>
class ProvedSteering {
 public:
  [[nodiscard]] const AimBounds<D>& bounds() const { return bounds_; }

 private:
  friend struct SteeringProver;
  ProvedSteering(std::vector<double> premises, AimBounds<D> bounds)
      : premises_(std::move(premises)), bounds_(std::move(bounds)) {}

  std::vector<double> premises_;
  AimBounds<D> bounds_;
};

}  // namespace ltlpatch::detail
