#pragma once

// The seam between a model and its point patches: all that their proof knows of the robot.

#include <string>

#include "ltlpatch/geometry/convex_set.hpp"
#include "ltlpatch/math/interval_functions.hpp"
#include "ltlpatch/mission/mission.hpp"

namespace ltlpatch::detail {

/// Suppose that the law commands the velocity c at any state. Then, for a whole control period,
///
///   |z' - c| <= skew |c| + push.
///
/// Since skew < 1, the nominal point moves down grad W whenever the law points it there.
struct SteeringBounds {
  double skew = 0;
  double push = 0;
  double authority = 0;  ///< No input saturates while |c| is within this.
  double offset = 0;     ///< Bound on the distance from the point to the position.
  double trail = 0;      ///< How far a position that follows the point may be beyond each face.
  bool point_is_position = false;

  /// Bounds on z' along c and on |z'|, when |c| is `speed`.
  [[nodiscard]] Interval inward(double speed) const { return (Interval(1) - skew) * speed - push; }
  [[nodiscard]] Interval fastest(double speed) const { return (Interval(1) + skew) * speed + push; }
};

inline bool is_exactly(const Interval& x, double value) {
  return x.lower() == value && x.upper() == value;
}

inline Interval within(double bound) { return {-bound, bound}; }

template <ControlAffine Model>
State<Model, Interval> every_state() {
  return State<Model, Interval>::Constant(Interval::entire());
}

/// The spectral norm of a square matrix is at most sqrt(|E|_1 |E|_inf).
template <int D>
Interval spectral_bound(const Matrix<Interval, D, D>& matrix) {
  Interval by_rows;
  Interval by_columns;
  for (int i = 0; i < D; ++i) {
    Interval row;
    Interval column;
    for (int k = 0; k < D; ++k) {
      row += abs(matrix(i, k));
      column += abs(matrix(k, i));
    }
    by_rows = max(by_rows, row);
    by_columns = max(by_columns, column);
  }
  return sqrt(by_rows * by_columns);
}

}  // namespace ltlpatch::detail
