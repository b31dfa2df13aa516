#pragma once

// A quick forecast of the bounds that a tracking law can be proved to keep. It follows the steps of
// proof/steering/tracking/claims.hpp, with coarse sums and at sample places.

#include <algorithm>
#include <vector>

#include "ltlpatch/synthesis/steering/tracking/rest.hpp"

namespace ltlpatch::detail::tracking {

/// A column per output. Its rows hold the absolute impulse response from each variable, summed up
/// to the end of a span of time, and then the peak within that span of the one from each state.
using Span = Numbers;
using Responses = std::vector<Span>;

/// By the trapezoid rule, on steps that lengthen as the fast modes die out. Nothing if the
/// responses outlast what the proof can sum in good time.
inline std::optional<Responses> responses_of(const Layout& at, const LinearLoop<double>& loop,
                                             const Numbers& unit, double steps_per_lag) {
  constexpr int samples_per_stride = 8, longest_stride = 1 << 14;
  constexpr double died_out = 1e-4, lags_to_settle = 12;
  const int states = at.remembered(), others = at.variables() - states;
  const Numbers next = loop.next.transposed(), output = loop.output.transposed();
  const Numbers entry = next.slice(states, others);
  Numbers power = next.slice(0, states), response = output.slice(0, states);
  Numbers own(states, at.outputs()), entering = magnitudes(output.slice(states, others));
  Responses spans;
  for (int stride = 1, before = 1; stride <= longest_stride; stride *= 2) {
    Numbers peak(at.states, at.outputs());
    for (int sample = 0; sample < samples_per_stride * (stride == 1 ? 2 : 1); ++sample) {
      const double weight = 0.5 * (before + stride);
      const Numbers through = entry * response;
      for (int i = 0; i < own.size(); ++i) own[i] += weight * std::abs(response[i]);
      for (int i = 0; i < peak.size(); ++i) peak[i] = std::max(peak[i], std::abs(response[i]));
      for (int i = 0; i < through.size(); ++i) entering[i] += weight * std::abs(through[i]);
      response = power * response;
      before = stride;
    }
    spans.push_back(stacked(stacked(own, entering), peak));
    const Numbers errors = response.block(0, 0, states, at.states);
    const bool settled = 2 * samples_per_stride * stride > lags_to_settle * steps_per_lag;
    if (settled && largest(rescaled(unit, errors, reciprocals(unit))) < died_out) return spans;
    power = power * power;
  }
  return std::nullopt;
}

/// What a law must withstand.
struct Trouble {
  Numbers start;  ///< From the state of rest to the mission's start.
  Numbers disturbance, noise;
  double delay = 0;

  [[nodiscard]] Trouble times(double share) const {
    return {share * start, share * disturbance, share * noise, share * delay};
  }
};

/// All that stays the same while a law is tuned.
struct Bench {
  const Plant& plant;
  const Demand& demand;
  Law resting;
  Numbers misfit;   ///< Of the states of rest,
  Numbers turning;  ///< and how far their slope is from `shift`.
  Trouble trouble;
  LinearModel model;
  HeldFlow held;
  std::vector<Cell> cells;  ///< Sample places.
  /// Claims exceed the forecast by these factors: for its coarse sums, and for the places between
  /// the samples.
  double margin = 1.02;
  double spread = 1;
};

struct Forecast {
  int rounds = 0;       ///< Those that were finished, before the bounds grew past all use.
  bool closes = false;  ///< The claims reproduce themselves.
  double growth = 0;    ///< The share by which they grew in the last round.
  Signals signals{};
  Numbers load{};  ///< Per input and then per state, the share of the way to its bound.
};

/// Per state, the share of the way from rest to its limits that `reach` takes.
inline Numbers state_loads(const Plant& plant, const Law& law) {
  constexpr double half_turn = 3;
  Numbers load(plant.states);
  for (int i = 0; i < plant.states; ++i) {
    const double room =
        std::min(plant.state_max[i] - law.rest[i], law.rest[i] - plant.state_min[i]);
    load[i] = law.reach[i] / (plant.periodic[i] ? std::min(room, half_turn) : room);
  }
  return load;
}

/// Step 1 of the proof: sets the law's reach and rate from its remainder and its earlier rate.
inline Signals forecast_signals(const Bench& bench, const Trouble& trouble,
                                const Responses& responses, Law& law) {
  const Plant& plant = bench.plant;
  const Layout at = layout_of(plant, law);
  const Numbers forcing = law.remainder + trouble.disturbance, pushed = bench.held.sum * forcing;
  const Numbers misread = trouble.noise + trouble.delay * law.rate;
  Numbers drive(at.variables());
  drive.put(0, 0, pushed + law.period * (bench.turning * law.speed));
  drive.put(at.stage(0), 0, law.speed);
  drive.put(at.misreading(), 0, misread);
  const Numbers causes = stacked(drive, law.start + misread).transposed();
  Numbers bounds(at.outputs());
  for (const Span& span : responses) {
    const Numbers then = causes * span;
    for (int i = 0; i < at.outputs(); ++i) bounds[i] = std::max(bounds[i], bench.margin * then[i]);
  }
  law.rate = bench.margin * (bench.held.peak * bounds.slice(at.rates(), at.states) + forcing +
                             magnitudes(bench.model.a) * pushed);
  const Numbers travel = plant.period * law.rate, late = trouble.noise + trouble.delay * law.rate;
  for (int i = 0; i < at.states; ++i) law.reach[i] = bounds[i] + std::max(travel[i], late[i]);
  return {law.reach, bounds.slice(at.efforts(), at.channels), late + travel,
          bounds.slice(at.strays(), at.dimension) + magnitudes(bench.model.c) * travel};
}

/// Step 2, at the sample places. The input is the hull over them.
inline std::optional<Enclosure> forecast_enclosure(const Bench& bench, const Signals& signals) {
  std::optional<Enclosure> all;
  for (const Cell& cell : bench.cells) {
    const auto one = enclose(bench.plant, bench.resting, bench.model, cell, signals);
    if (!one || !is_bounded(one->remainder)) return std::nullopt;
    if (!all) all = one;
    all->input = hulls(all->input, one->input);
    all->remainder = larger(all->remainder, one->remainder);
    all->offset = std::max(all->offset, one->offset);
  }
  return all;
}

/// Alternates the two steps from the least remainder `floor` up, and leaves the claims in `law`.
inline Forecast forecast(const Bench& bench, const Trouble& trouble, const Responses& responses,
                         const Numbers& floor, int rounds, Law& law) {
  constexpr double settled = 0.002, hopeless = 1e3, kinkless = 4;
  law.remainder = floor;
  law.rate = law.reach = Numbers(floor.rows());
  forecast_signals(bench, trouble, responses, law);
  Forecast result;
  while (result.rounds < rounds) {
    const Numbers before = stacked(law.reach, law.rate);
    result.signals = forecast_signals(bench, trouble, responses, law);
    const Numbers grown = stacked(law.reach, law.rate) - before;
    const std::optional<Enclosure> found = forecast_enclosure(bench, result.signals);
    result.growth = soft_largest(in_units(grown, before), kinkless);
    if (!found || !(result.growth < hopeless)) break;
    const Numbers needed = bench.spread * found->remainder;
    result.load =
        stacked(input_loads(bench.plant, law, found->input), state_loads(bench.plant, law));
    law.offset = std::sqrt(bench.spread) * bench.margin * found->offset;
    result.closes = result.growth < settled && !first_not_under(needed, law.remainder);
    result.rounds = result.closes ? rounds : result.rounds + 1;
    if (!result.closes) law.remainder = floor + bench.margin * needed;
  }
  return result;
}

}  // namespace ltlpatch::detail::tracking
