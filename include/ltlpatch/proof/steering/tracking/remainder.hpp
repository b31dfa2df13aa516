#pragma once

// Encloses the true inputs, and all that the linear model leaves out, over a cell of references.

#include <optional>

#include "ltlpatch/proof/steering/tracking/linear_loop.hpp"
#include "ltlpatch/proof/steering/tracking/rest_states.hpp"

namespace ltlpatch::detail::tracking {

/// The references within `half` of `centre`, and coordinates for their inputs: u = u0 + P m, in
/// which u0 about holds the law's rows still at the centre, and m is about their rates.
struct Cell {
  Numbers centre;
  Numbers half;
  Intervals rest;      ///< b at the centre.
  Intervals shift;     ///< db/dr on the cell.
  Intervals inputs;    ///< [1 0; u0 P], which turns (1, m) into (1, u).
  Intervals value;     ///< [f + g u0, g P] at `rest`.
  Intervals position;  ///< At `rest`.
};

inline std::optional<Cell> cell_at(const Plant& plant, const Law& law, const Numbers& centre,
                                   const Numbers& half) {
  const int channels = law.channels();
  const Intervals rest = rest_states(law, centre).state;
  const Intervals shift = rest_states(law, plus_minus(half) + centre).turning + law.shift;
  const Expansion at = plant.expand(rest);
  if (!at.is_defined()) return std::nullopt;
  Numbers allowed(plant.inputs + 1, channels + 1);
  allowed.put(0, 0, with_drift(law.trim));
  allowed.put(1, 1, law.mix);
  Numbers system = Numbers::identity(channels + 1);
  system.put(1, 0, middles(at.value).pick(law.rows) * allowed);
  std::optional<Numbers> inverse = solve(system, Numbers::identity(channels + 1));
  if (!inverse) return std::nullopt;
  inverse->put(0, 0, Numbers::identity(channels + 1).slice(0, 1));
  Intervals inputs = Intervals(allowed) * Intervals(*inverse);
  inputs(0, 0) = 1;
  return Cell{centre, half, rest, shift, inputs, at.value * inputs, at.position};
}

/// What the loop's signals are taken to stay within.
struct Signals {
  Numbers reach;   ///< |e|, of the true state and of its estimate.
  Numbers effort;  ///< |v|
  Numbers gap;     ///< From the estimate to the true state, while its input is held.
  Numbers stray;   ///< |C e|
};

struct Enclosure {
  Intervals input;
  Numbers remainder;  ///< Bounds |f + g u - A e - B v|.
  double offset;      ///< Bounds the distance from the position to the reference.
};

/// For y in a box around 0, F(b + y) - F(b) is the mean over t in [0, 1] of F'(b + t y), times y.
/// Enclosing F' on nested boxes, and not on the whole alone, saves nearly half of a quadratic term.
struct MeanSlopes {
  Intervals flow;      ///< In the layout of Expansion::slope, and the cell's coordinates.
  Intervals position;  ///< Of the position.
  Intervals value;     ///< Cell::value over the whole box,
  Intervals slope;     ///< and its slopes there.
};

inline std::optional<MeanSlopes> mean_slopes(const Plant& plant, const Cell& cell,
                                             const Intervals& box) {
  constexpr int rings = 6;
  const Interval share = 1.0 / Interval(rings);
  const Expansion whole = plant.expand(cell.rest + box);
  if (!whole.is_defined()) return std::nullopt;
  Intervals flow = whole.slope, position = whole.position_slope;
  for (int ring = 1; ring < rings; ++ring) {
    const Expansion part = plant.expand(cell.rest + (share * ring) * box);
    if (!part.is_defined()) return std::nullopt;
    flow = flow + part.slope;
    position = position + part.position_slope;
  }
  return MeanSlopes{share * (flow * cell.inputs), share * position, whole.value * cell.inputs,
                    whole.slope * cell.inputs};
}

/// g P over the box. Its plain enclosure misses that thrusts cancel, and its centred one that a
/// cosine is flat, so we take what they share.
inline Intervals actuation_over(const Cell& cell, const MeanSlopes& slopes, const Intervals& box) {
  const int n = box.rows();
  Intervals g(n, cell.value.columns() - 1);
  for (int j = 1; j <= g.columns(); ++j) {
    const Intervals centred = cell.value.column(j) + slopes.flow.column(j).reshaped(n) * box;
    for (int i = 0; i < n; ++i) {
      const Interval& plain = slopes.value(i, j);
      g(i, j - 1) = Interval(std::max(centred[i].lower(), plain.lower()),
                             std::min(centred[i].upper(), plain.upper()));
    }
  }
  return g;
}

/// Bounds |m| where (I + E) m = y. If |y| + |E| z < z for some z > 0, then |E| contracts in the
/// norm of z, so that I + E is regular and |m| <= z.
inline std::optional<Numbers> bound_solution(const Intervals& e, const Intervals& y) {
  constexpr double slack = 1 + 0x1p-20;
  const Numbers size = magnitudes(e), given = magnitudes(y);
  std::optional<Numbers> z = solve(Numbers::identity(e.rows()) - size, slack * given);
  if (!z || first_not_under(magnitudes(Intervals(given) + Intervals(size) * *z), *z)) return {};
  return z;
}

/// The flow is A e + h + G m, with G = g P, and h what A misses at the input u0. The law solves its
/// rows for A e + v at the estimate, so there m - v = -h - (G - I) m. At the true state
///
///   flow - A e - B v = h + (G - B) m + B (m - v).
///
/// In the law's rows that is 0 at the estimate, and so within (dflow/dx - A) times the gap.
/// Nothing if the model is not defined, or the rows can't be shown regular, over the whole box.
inline std::optional<Enclosure> enclose(const Plant& plant, const Law& law,
                                        const LinearModel& model, const Cell& cell,
                                        const Signals& signals) {
  const int n = plant.states;
  const Intervals error = plus_minus(signals.reach), along = plus_minus(cell.half);
  const Intervals &shift = cell.shift, a = model.a, b = model.b;
  const Intervals box = shift * along + error;
  const std::optional<MeanSlopes> slopes = mean_slopes(plant, cell, box);
  if (!slopes) return std::nullopt;
  const Intervals mean = slopes->flow.column(0).reshaped(n);
  const Intervals missed = cell.value.column(0) + (mean - a) * error + (mean * shift) * along;
  const Intervals skew = actuation_over(cell, *slopes, box) - b;

  const Intervals effort = plus_minus(signals.effort);
  const Intervals own_missed = missed.pick(law.rows), own_skew = skew.pick(law.rows);
  const std::optional<Numbers> most = bound_solution(own_skew, effort - own_missed);
  if (!most) return std::nullopt;
  const Intervals slip = Interval(-1) * (own_missed + own_skew * plus_minus(*most));
  const Intervals m = effort + slip;
  Intervals remainder = missed + skew * m + b * slip;
  const Intervals jacobian = (slopes->slope * with_drift(m)).reshaped(n);
  const Intervals drifted = (jacobian - a) * plus_minus(signals.gap);
  for (const int row : law.rows) remainder[row] = drifted[row];

  const Intervals away = cell.position - cell.centre + plus_minus(signals.stray) +
                         (slopes->position - model.c) * error +
                         (slopes->position * shift - Intervals::identity(plant.dimension)) * along;
  Interval squared;
  for (const Interval& part : away) squared += sqr(part);
  return Enclosure{(cell.inputs * with_drift(m)).slice(1, plant.inputs), magnitudes(remainder),
                   sqrt(squared).upper()};
}

/// The axes along which the flow changes, or the position's slope does, within `reach` of rest.
inline std::vector<bool> varying_axes(const Plant& plant, const Law& law, const Numbers& reach) {
  const int n = plant.states;
  const Expansion over = plant.expand(all_rest_states(law).state + plus_minus(reach));
  const Numbers slope = magnitudes(over.slope) * Numbers(plant.inputs + 1, 1, 1);
  const Numbers change = slope.reshaped(n) * magnitudes(law.shift);
  const Intervals moves = over.position_slope * Intervals(law.shift);
  constexpr double rounding = 1e-9;
  std::vector<bool> varies(plant.dimension);
  for (int k = 0; k < plant.dimension; ++k) {
    bool same = true;
    for (int i = 0; i < n; ++i) same = same && change(i, k) == 0;
    for (int i = 0; i < plant.dimension; ++i) same = same && moves(i, k).width() < rounding;
    varies[k] = (!same || law.scale[k] != 0) && law.low[k] < law.high[k];
  }
  return varies;
}

}  // namespace ltlpatch::detail::tracking
