#pragma once

// Minimizes a function of a few dozen variables of like scale, which may have kinks and cliffs, by
// the BFGS method on forward differences.

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>

#include "ltlpatch/mission/time_budget.hpp"
#include "ltlpatch/synthesis/steering/tracking/units.hpp"

namespace ltlpatch::detail::tracking {

using Cost = std::function<double(const Numbers&)>;

struct Evaluated {
  Numbers x;
  double cost;
};

/// Zero along a variable that is at a cliff.
inline Numbers slope_at(const Cost& cost, const Evaluated& at) {
  constexpr double probe = 0.002;
  Numbers slope(at.x.rows());
  for (int i = 0; i < slope.rows(); ++i) {
    Numbers near = at.x;
    near[i] += probe;
    const double change = cost(near) - at.cost;
    slope[i] = std::abs(change) < infinity ? change / probe : 0;
  }
  return slope;
}

/// A better point along `move`, which is lengthened while that pays, or shortened until it does.
inline std::optional<Evaluated> line_search(const Cost& cost, const Evaluated& from, Numbers move) {
  constexpr int most_lengthenings = 2, most_shortenings = 6;
  constexpr double longest = 3, shorter = 0.35;
  if (!(largest(move) > 0 && largest(move) < infinity)) return std::nullopt;
  const auto after = [&](double times) {
    move = times * move;
    return Evaluated{from.x + move, cost(from.x + move)};
  };
  Evaluated best = after(std::min(1.0, longest / largest(move)));
  for (int i = 0; i < most_lengthenings && best.cost < from.cost && largest(move) < longest; ++i) {
    const Evaluated further = after(2);
    if (!(further.cost < best.cost)) break;
    best = further;
  }
  for (int i = 0; i < most_shortenings && !(best.cost < from.cost); ++i) best = after(shorter);
  if (!(best.cost < from.cost)) return std::nullopt;
  return best;
}

/// Stops at a point that is `enough`, or once the cost is slow to fall by `least_gain`.
inline Numbers minimize(const Cost& cost, const Numbers& start, double least_gain,
                        const TimeBudget& budget,
                        const std::function<bool(const Numbers&)>& enough = {}) {
  constexpr int most_steps = 80, patience = 6;
  constexpr double first_stride = 10;
  const Numbers unit = Numbers::identity(start.rows());
  Evaluated at{start, cost(start)};
  Numbers inverse_hessian = first_stride * unit, slope = slope_at(cost, at);
  double mark = at.cost;
  for (int step = 0, idle = 0; step < most_steps && idle < patience && !budget.expired(); ++step) {
    const std::optional<Evaluated> next = line_search(cost, at, -1.0 * (inverse_hessian * slope));
    if (!next) {
      inverse_hessian = unit;
      idle += patience / 2;
      continue;
    }
    const Numbers move = next->x - at.x;
    at = *next;
    if (enough && enough(at.x)) break;
    idle = at.cost < mark - least_gain ? 0 : idle + 1;
    if (idle == 0) mark = at.cost;
    const Numbers change = slope_at(cost, at) - slope;
    slope = slope + change;
    const double curvature = (change.transposed() * move)[0];
    if (!(curvature > 0)) continue;
    const Numbers turn = unit - 1 / curvature * (move * change.transposed());
    inverse_hessian =
        turn * inverse_hessian * turn.transposed() + 1 / curvature * (move * move.transposed());
  }
  return at.x;
}

}  // namespace ltlpatch::detail::tracking
