#pragma once

// What the choice of a steering's parameters gives.

#include <string>

#include "ltlpatch/control/point_pilot.hpp"
#include "ltlpatch/proof/steering/steering_bounds.hpp"
#include "ltlpatch/synthesis/route/scales.hpp"

namespace ltlpatch::detail {

template <ControlAffine Model>
struct SteeringChoice {
  PointPilot<Model> pilot;
  SteeringBounds bounds;
  double top_speed = 0;
};

inline Error rest_is_out_of_bounds(int input) {
  return not_found("input " + std::to_string(input + 1) +
                   ": the value that holds the robot at rest is not strictly inside its bounds");
}

/// A speed that safely outweighs the push. A higher one needs a wider shell.
inline double least_shell_speed(const SteeringBounds& bounds) {
  return std::min(0.999 * bounds.authority, 1.3 * bounds.push / (1 - bounds.skew));
}

inline double least_shell_width(const SteeringBounds& bounds, double period) {
  return period * bounds.fastest(least_shell_speed(bounds)).upper();
}

/// A depth at which held inputs can be proved with ease: check_held_inputs, solved for the unit
/// with a soft barrier in a square corner. Infinite if the push wins.
inline double ample_depth(const SteeringBounds& bounds, double period) {
  if (bounds.push == 0) return 0;
  const bool outweighs = bounds.inward(least_shell_speed(bounds)).lower() > 0;
  return outweighs ? 7 * least_shell_width(bounds, period) : infinity;
}

}  // namespace ltlpatch::detail
