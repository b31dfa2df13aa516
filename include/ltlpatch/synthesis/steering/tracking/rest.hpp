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
  Numbers unit;  ///< Of (x, u).

  Tangent(const Plant& plant, const Numbers& x, const Numbers& u, double length) {
    const Expansion at = plant.expand(x);
    flow = middles(at.value) * with_drift(u);
    a = (middles(at.slope) * with_drift(u)).reshaped(plant.states);
    g = middles(at.value).block(0, 1, plant.states, plant.inputs);
    position = middles(at.position);
    c = middles(at.position_slope);
    const Mobility mobility(a, rescaled(ones(a.rows()), g, half_ranges(plant)), plant.period);
    unit = stacked(mobility.units(mobility.level_for(c, length)), half_ranges(plant));
  }
};

/// A residual or an entry under this many of its units is rounding.
inline constexpr double rounding_share = 1e-7;

/// Newton's method on f + g u = 0, by the least steps, and toward the position `place` if there is
/// one. Returns what is left of each state's rate, in its own units.
inline Numbers settle(const Plant& plant, double length, const Numbers* place, Law& law) {
  constexpr int most_steps = 24;
  constexpr double longest_step = 4;
  const int n = plant.states;
  Numbers left;
  for (int step = 0; step < most_steps; ++step) {
    const Tangent at(plant, law.rest, law.trim, length);
    const LeastSquares newton(bordered(at.a, at.g, place ? at.c : Numbers(0, n)), at.unit, n);
    left = newton.relative(at.flow);
    const Numbers move = newton(place ? stacked(at.flow, at.position - *place) : at.flow);
    const double size = largest(rescaled(reciprocals(at.unit), move, ones(1)));
    if (!(size < infinity)) break;
    Numbers next = stacked(law.rest, law.trim) - longest_step / std::max(size, longest_step) * move;
    for (int i = 0; i < next.rows(); ++i) {
      if (std::abs(next[i]) < rounding_share / 16 * at.unit[i]) next[i] = 0;
    }
    law.rest = next.slice(0, n);
    law.trim = next.slice(n, plant.inputs);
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
  law.anchor = middles(plant.expand(law.rest).position);
  return Done{};
}

/// The direction in which the state of rest moves with each axis. An axis that has none is flat.
inline void find_shift(const Plant& plant, const Demand& demand, const Tangent& at, Law& law) {
  constexpr double tolerance = 1e-5;
  const int n = plant.states;
  const Numbers system = bordered(at.a, at.g, at.c);
  const LeastSquares fit(system, at.unit, system.rows());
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
      law.shift(i, k) = std::abs(x[i]) < tolerance * size * at.unit[i] ? 0 : (is_one ? 1 : x[i]);
    }
    law.low[k] = std::min(demand.low[k], law.anchor[k]);
    law.high[k] = std::max(demand.high[k], law.anchor[k]);
  }
}

/// Picks independent rows of g, the most directly driven first, and mixes the inputs so that each
/// channel sets one of their rates with the least effort.
inline Outcome find_channels(const Plant& plant, const Tangent& at, Law& law) {
  constexpr double dependent = 1e-5;
  const Numbers range = half_ranges(plant);
  Numbers left = rescaled(reciprocals(at.unit), at.g, range);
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

/// `count` places along each axis that varies, from `low` to `high`; elsewhere, the anchor's.
inline std::vector<Numbers> grid(const Law& law, const std::vector<bool>& varies, int count) {
  std::vector<Numbers> places{law.anchor};
  for (int k = 0; k < law.anchor.rows(); ++k) {
    if (!varies[k]) continue;
    const int here = law.low[k] < law.high[k] ? count : 1;
    std::vector<Numbers> more;
    for (Numbers place : places) {
      for (int i = 0; i < here; ++i) {
        place[k] = law.low[k] + (law.high[k] - law.low[k]) * i / (count - 1);
        more.push_back(place);
      }
    }
    places = std::move(more);
  }
  return places;
}

/// Shrinks the reference's box to one, grown from the anchor, in which the inputs hold the model
/// at rest with room to spare, and no channel has lost most of its strength or changed its sign.
inline Law within_spare(const Plant& plant, const std::vector<bool>& varies, double spare,
                        Law law) {
  constexpr int steps = 48, samples = 9;
  constexpr double weakest = 0.05;
  const Numbers g = middles(plant.expand(law.rest).value).pick(law.rows);
  const auto rests_at = [&](const Numbers& place) {
    const std::optional<Cell> cell = cell_at(plant, law, place, Numbers(plant.dimension));
    if (!cell) return false;
    const Intervals input = cell->inputs.block(1, 0, plant.inputs, 1);
    if (!(largest(input_loads(plant, law, input)) < 1 - spare)) return false;
    const Numbers needed = g * middles(cell->inputs);
    bool strong = true;
    for (int j = 0; j < law.channels(); ++j)
      strong = strong && std::abs(needed(j, j + 1)) < 1 / weakest;
    return strong;
  };
  const Numbers low = law.low, high = law.high;
  for (int k = 0; k < plant.dimension; ++k) {
    if (varies[k]) law.low[k] = law.high[k] = law.anchor[k];
  }
  std::vector<bool> blocked(2 * varies.size());
  for (int turn = 0; turn < steps * 2 * plant.dimension; ++turn) {
    const int side = turn % (2 * plant.dimension), k = side / 2;
    double& edge = side % 2 == 0 ? law.low[k] : law.high[k];
    const double step = (side % 2 == 0 ? -1 : 1) * (high[k] - low[k]) / steps;
    const double next = std::clamp(edge + step, low[k], high[k]);
    if (!varies[k] || blocked[side] || next == edge) continue;
    Law face = law;
    face.low[k] = face.high[k] = next;
    const std::vector<Numbers> places = grid(face, varies, samples);
    blocked[side] = !std::all_of(places.begin(), places.end(), rests_at);
    if (!blocked[side]) edge = next;
  }
  return law;
}

/// The box with the most input to spare among those that hold the most of the mission's places.
inline Law with_box(const Plant& plant, const Demand& demand, const std::vector<bool>& varies,
                    const Law& whole) {
  const auto held_by = [&](const Law& law) {
    return std::count_if(demand.places.begin(), demand.places.end(), [&](const Numbers& place) {
      bool held = true;
      for (int k = 0; k < plant.dimension; ++k) {
        held = held && (!varies[k] || (law.low[k] <= place[k] && place[k] <= law.high[k]));
      }
      return held;
    });
  };
  Law best = within_spare(plant, varies, 0.45, whole);
  for (const double spare : {0.3, 0.2, 0.12}) {
    if (held_by(best) == held_by(whole)) break;
    Law wider = within_spare(plant, varies, spare, whole);
    if (held_by(wider) > held_by(best)) best = std::move(wider);
  }
  return best;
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

/// A law without gains, speeds or claims.
inline Result<Law> resting_law(const Plant& plant, const Demand& demand) {
  Law law;
  law.period = plant.period;
  if (Outcome found = find_rest(plant, demand, law); !found) return found.error();
  if (Outcome held = check_trim(plant, law); !held) return held.error();
  const Tangent at(plant, law.rest, law.trim, demand.offset);
  if (Outcome found = find_channels(plant, at, law); !found) return found.error();
  find_shift(plant, demand, at, law);
  law.odometry = at.c * at.a;
  return law;
}

}  // namespace ltlpatch::detail::tracking
