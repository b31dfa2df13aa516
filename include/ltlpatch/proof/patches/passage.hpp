#pragma once

// The terms in which a robot's way through one aim patch is bounded. Lengths are in the metric.

#include "ltlpatch/math/interval_functions.hpp"

namespace ltlpatch::detail {

/// An aim patch without its shape.
struct PatchFigures {
  double range = 0;
  double speed = 0;
  double rate = 0;
  double rest = 0;
};

/// From the distance d to x*, the robot is within `knee` of it after pace (d - knee) seconds.
struct Approach {
  double pace = 0;
  double knee = 0;
};

/// The next patch takes over once every estimate, with its blur, is within `slack` of x*, and the
/// recent speed is within `speed`.
struct HandOff {
  double slack = 0;
  double speed = 0;
  Approach onward{};  ///< Of the next patch,
  double length = 0;  ///< whose centre is this far off.

  /// The next patch's approach, after a hand-off at this distance from x*.
  [[nodiscard]] Interval seconds_after(const Interval& distance) const {
    return max(distance + length - onward.knee, Interval()) * onward.pace;
  }
};

/// Seconds from the knee until a hand-off, and until the next patch's knee.
struct Duration {
  double alone = 0;
  double chained = 0;

  [[nodiscard]] Duration after(const Interval& seconds) const {
    return {(seconds + alone).upper(), (seconds + chained).upper()};
  }
};

/// The robot is on a boundary only at points p with |x* - p| < least - `entry`. There it moves
/// along the normal n if n . (x* - p) > radius + slant |x* - p|. Lengths are Euclid's.
struct Crossing {
  double radius = 0;
  double slant = 0;
  double entry = -infinity;
};

inline Interval positive_part(const Interval& x) { return max(x, Interval()); }

}  // namespace ltlpatch::detail
