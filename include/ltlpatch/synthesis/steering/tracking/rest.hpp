#pragma once

// Finds how and where a model rests: the members of a tracking law that need no tuning.

#include <string>
#include <utility>
#include <vector>

#include "ltlpatch/proof/steering/tracking/claims.hpp"
#include "ltlpatch/synthesis/steering/tracking/demand.hpp"
#include "ltlpatch/synthesis/steering/tracking/units.hpp"

namespace ltlpatch::detail::tracking {

inline Numbers half_ranges(const Plant& plant) { return 0.5 * (plant.input_max - plant.input_min); }

/// The model to first order, at a state and an input.
struct Tangent {
  Numbers flow, a, g, position, c;

  Tangent(const Plant& plant, const Numbers& x, const Numbers& u) {
    const Expansion at = plant.expand(x);
    flow = middles(at.value) * with_drift(u);
    a = (middles(at.slope) * with_drift(u)).reshaped(plant.states);
    g = middles(at.value).block(0, 1, plant.states, plant.inputs);
    position = middles(at.position);
    c = middles(at.position_slope);
  }

  /// Of (x, u): how far each can move while the position moves by `length`.
  [[nodiscard]] Numbers units(const Plant& plant, double length) const {
    const Mobility mobility(a, rescaled(ones(a.rows()), g, half_ranges(plant)), plant.period);
    return stacked(mobility.units(mobility.level_for(c, length)), half_ranges(plant));
  }
};

/// A residual or an entry under this many of its units is rounding.
inline constexpr double rounding_share = 1e-7;

/// Sets to zero what is zero but for rounding, so that the linear model stays sparse.
inline void drop_rounding(const Numbers& unit, Law& law) {
  const int n = law.rest.rows();
  for (int i = 0; i < unit.rows(); ++i) {
    double& value = i < n ? law.rest[i] : law.trim[i - n];
    if (std::abs(value) < rounding_share / 16 * unit[i]) value = 0;
  }
}

/// Newton's method on f + g u = 0, by the least steps, and toward the position `place` if there is
/// one. Returns what is left of each state's rate, in its own units.
inline Numbers settle(const Plant& plant, double length, const Numbers* place, Law& law) {
  constexpr int most_steps = 24;
  constexpr double longest_step = 4;
  const int n = plant.states;
  Numbers left;
  for (int step = 0; step < most_steps; ++step) {
    const Tangent at(plant, law.rest, law.trim);
    const Numbers unit = at.units(plant, length);
    const LeastSquares newton(bordered(at.a, at.g, place ? at.c : Numbers(0, n)), unit, n);
    left = newton.relative(at.flow);
    const Numbers move = newton(place ? stacked(at.flow, at.position - *place) : at.flow);
    const double size = largest(in_units(move, unit));
    if (!(size < infinity)) break;
    Numbers next = stacked(law.rest, law.trim) - longest_step / std::max(size, longest_step) * move;
    law.rest = next.slice(0, n);
    law.trim = next.slice(n, plant.inputs);
    drop_rounding(unit, law);
    if (size < rounding_share) break;
  }
  return left;
}

/// The state of rest nearest to the start. So a state that is free at rest, such as a drone's yaw,
/// keeps its value, and redundant inputs stay near the middle of their bounds.
inline Outcome find_rest(const Plant& plant, const Demand& demand, Law& law) {
  law.rest = demand.start;
  law.trim = 0.5 * (plant.input_min + plant.input_max);
  if (!plant.expand(law.rest).is_defined()) {
    return not_found("the model or its derivative is not defined at the start");
  }
  const Numbers place = middles(plant.expand(law.rest).position);
  settle(plant, demand.offset, &place, law);
  const Numbers left = settle(plant, demand.offset, nullptr, law);
  if (!(largest(left) < rounding_share)) {
    const auto worst = static_cast<int>(std::max_element(left.begin(), left.end()) - left.begin());
    return not_found("no input holds the model at rest near the start, at " + show(place) + ": " +
                     state_name(worst) + " keeps changing");
  }
  return Done{};
}

/// The direction in which the state of rest moves with each axis. An axis that has none is flat.
inline void find_shift(const Plant& plant, const Demand& demand, const Tangent& at, Law& law) {
  constexpr double tolerance = 1e-5;
  const Numbers unit = at.units(plant, demand.offset);
  const int n = plant.states;
  const Numbers system = bordered(at.a, at.g, at.c);
  const LeastSquares fit(system, unit, system.rows());
  law.shift = Numbers(n, plant.dimension);
  law.low = law.high = law.anchor;
  for (int k = 0; k < plant.dimension; ++k) {
    Numbers wanted(system.rows());
    wanted[n + k] = 1;
    const Numbers x = fit(wanted);
    const double size = largest(fit.relative(wanted));
    if (!(largest(fit.relative(system * x - wanted)) < tolerance * size)) continue;
    for (int i = 0; i < n; ++i) {
      const bool is_one = std::abs(x[i] - 1) < tolerance;
      law.shift(i, k) = std::abs(x[i]) < tolerance * size * unit[i] ? 0 : (is_one ? 1 : x[i]);
    }
    law.low[k] = std::min(demand.low[k], law.anchor[k]);
    law.high[k] = std::max(demand.high[k], law.anchor[k]);
  }
}

/// Picks independent rows of g, the most directly driven first, and mixes the inputs so that each
/// channel sets one of their rates with the least effort.
inline Outcome find_channels(const Plant& plant, const Demand& demand, const Tangent& at,
                             Law& law) {
  constexpr double dependent = 1e-5;
  const Numbers range = half_ranges(plant);
  Numbers left = rescaled(reciprocals(at.units(plant, demand.offset)), at.g, range);
  law.rows.clear();
  const double strongest = largest(left);
  while (law.channels() < plant.inputs) {
    int best = 0;
    const Numbers lengths = left * left.transposed();
    for (int i = 1; i < plant.states; ++i) best = lengths(i, i) > lengths(best, best) ? i : best;
    if (!(lengths(best, best) > sqr(dependent * strongest))) break;
    law.rows.push_back(best);
    left = left - 1 / lengths(best, best) * (lengths.column(best) * left.slice(best, 1));
  }
  if (law.rows.empty()) return not_found("no input acts on the model at rest at the start");
  std::sort(law.rows.begin(), law.rows.end());
  const LeastSquares allocate(at.g.pick(law.rows), range, law.channels());
  law.mix = allocate(Numbers::identity(law.channels()));
  return Done{};
}

/// Per input, the share of the way from its value at rest to its bound.
inline Numbers input_loads(const Plant& plant, const Law& law, const Intervals& input) {
  Numbers load(plant.inputs);
  for (int j = 0; j < plant.inputs; ++j) {
    load[j] = std::max((input[j].upper() - law.trim[j]) / (plant.input_max[j] - law.trim[j]),
                       (input[j].lower() - law.trim[j]) / (plant.input_min[j] - law.trim[j]));
  }
  return load;
}

inline Outcome check_trim(const Plant& plant, const Law& law) {
  for (int j = 0; j < plant.inputs; ++j) {
    if (plant.input_min[j] < law.trim[j] && law.trim[j] < plant.input_max[j]) continue;
    return not_found(input_name(j) + " is too weak: it takes " + show(law.trim[j]) +
                     " to hold the model at rest at " + show(law.anchor) + ", and its bounds are " +
                     show(plant.input_min[j]) + " and " + show(plant.input_max[j]));
  }
  for (int i = 0; i < plant.states; ++i) {
    if (!(plant.state_min[i] < law.rest[i] && law.rest[i] < plant.state_max[i])) {
      return not_found("at rest " + state_name(i) + " is " + show(law.rest[i]) +
                       ", which is not strictly within its state_limits");
    }
  }
  return Done{};
}

/// Sets the members that follow from `rest` and `trim`.
inline Outcome anchor_at_rest(const Plant& plant, const Demand& demand, Law& law) {
  const Tangent at(plant, law.rest, law.trim);
  law.anchor = at.position;
  law.odometry = at.c * at.a;
  find_shift(plant, demand, at, law);
  return find_channels(plant, demand, at, law);
}

/// A law without gains, speeds or claims.
inline Result<Law> resting_law(const Plant& plant, const Demand& demand) {
  Law law;
  law.period = plant.period;
  law.scale = Numbers(plant.dimension);
  law.bend = Numbers(plant.states, monomials(plant.dimension));
  if (Outcome found = find_rest(plant, demand, law); !found) return found.error();
  if (Outcome found = anchor_at_rest(plant, demand, law); !found) return found.error();
  if (Outcome held = check_trim(plant, law); !held) return held.error();
  return law;
}

}  // namespace ltlpatch::detail::tracking
