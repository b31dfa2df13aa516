#pragma once

// Proves the bounds that a tracking law claims, for every reference and all time.
//
// Premises: steps are exactly T apart; each command has |c_k| <= speed_k; the reference starts at
// rest, with its estimate's error within `start`, and stays in its box; an estimate is a state at
// most `delay` old, plus noise; and in the `delay` before the start the state kept within `rate`.
//
// Within a period let e be the state less b(r), with r as at the period's beginning, and define d
// by e' = A e + B v + d + w. Suppose that up to now
//
//   |e| <= reach, also for the estimate,   |x'| <= rate,   |d| <= remainder.
//
// 1. Then e obeys the linear loop, driven by bounded c, d, w, the estimate's error and the bend of
// b. That bounds e,
//    A e + B v, v and C e at the next sample, and from them e and x' through its period.
//    These must lie strictly within `reach` and `rate`.
// 2. On those bounds the true model gives the inputs, d and the position. They must lie within the
//    input box, so that no input is clamped, within `remainder`, and within `offset` of r.
//
// The state is continuous and the bounds of 1 are strict, so there is no first time at which the
// supposition fails.

#include <numbers>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "ltlpatch/mission/time_budget.hpp"
#include "ltlpatch/proof/steering/tracking/impulse_sum.hpp"
#include "ltlpatch/proof/steering/tracking/remainder.hpp"

namespace ltlpatch::detail::tracking {

inline std::string state_name(int i) { return "state " + std::to_string(i + 1); }
inline std::string input_name(int j) { return "input " + std::to_string(j + 1); }

inline Outcome check_form(const Plant& plant, const Law& law) {
  bool formed = law.period > 0 && law.lag >= law.period && law.lag < infinity;
  for (const Numbers* table :
       {&law.speed, &law.low, &law.high, &law.anchor, &law.rest, &law.shift, &law.scale, &law.bend,
        &law.trim, &law.mix, &law.feedback, &law.feedforward, &law.odometry, &law.start, &law.reach,
        &law.rate, &law.remainder}) {
    formed = formed && is_bounded(*table);
  }
  for (int k = 0; k < plant.dimension; ++k) {
    formed = formed && law.speed[k] >= 0 && law.low[k] <= law.high[k];
  }
  for (int i = 0; i < plant.states; ++i) {
    formed =
        formed && law.start[i] >= 0 && law.reach[i] > 0 && law.rate[i] > 0 && law.remainder[i] >= 0;
  }
  for (const int row : law.rows) {
    formed = formed && row >= 0 && row < plant.states &&
             std::count(law.rows.begin(), law.rows.end(), row) == 1;
  }
  if (!formed || !(law.offset > 0 && law.offset < infinity))
    return refuted("the tracking law is ill-formed");
  return Done{};
}

inline Outcome check_states(const Plant& plant, const Law& law, const RestStates& rests) {
  const Intervals states = rests.state + plus_minus(law.reach);
  for (int i = 0; i < plant.states; ++i) {
    if (!(plant.state_min[i] <= states[i].lower() && states[i].upper() <= plant.state_max[i])) {
      return undecided(state_name(i) + " may leave its state_limits");
    }
    if (plant.periodic[i] && !(law.reach[i] < std::numbers::pi)) {
      return undecided(state_name(i) + " may be off by half a turn");
    }
  }
  return Done{};
}

/// Step 1. With y = A e + B v at a sample, and D = d + w, through the period that follows
///
///   e'(t) = e^(A t) y + D(t) + A (the integral over s in [0, t] of e^(A (t - s)) D(s)).
///
/// The reference's step moves b by shift T q3, which the loop has, and by up to |turning| T speed.
inline Result<Signals> bound_signals(const Plant& plant, const Law& law, const LinearModel& model,
                                     const RestStates& rests, const TimeBudget& budget) {
  const std::optional<HeldFlow> held = held_flow(model.a, plant.period, law.reach);
  if (!held) return undecided("the model is too stiff to be bounded over a control_period");
  const Layout at = layout_of(plant, law);
  const int n = plant.states;
  const Intervals forcing = Intervals(law.remainder) + plant.disturbance;
  const Intervals misread = Intervals(plant.noise) + Interval(plant.delay) * Intervals(law.rate);
  const Intervals travel = Interval(plant.period) * Intervals(law.rate);
  const Intervals pushed = Intervals(held->sum) * forcing;
  Numbers size(at.variables()), start(at.remembered()), push = start;
  size.put(0, 0, law.reach);
  for (int i = 0; i <= reference_stages; ++i) size.put(at.stage(i), 0, law.speed);
  size.put(at.misreading(), 0, magnitudes(misread));
  start.put(0, 0, magnitudes(misread + law.start));
  const Intervals turned = Interval(law.period) * (rests.turning * plus_minus(law.speed));
  push.put(0, 0, magnitudes(pushed + turned));

  const LinearLoop<Interval> loop = close_loop(at, model, held->integral, law);
  const ImpulseSum sum(loop.next, size, start, push);
  Numbers bounds(at.outputs());
  for (int i = 0; i < at.outputs(); ++i) {
    if (budget.expired()) return budget.error();
    bounds[i] = sum.bound(loop.output.slice(i, 1));
    if (!(bounds[i] < infinity)) return undecided("the tracking loop is not shown to be stable");
    if (i < n && !((max(travel[i], misread[i]) + bounds[i]).upper() < law.reach[i])) {
      return undecided("the tracking error of " + state_name(i) + " may pass its bound");
    }
  }
  const Intervals rate = Intervals(held->peak) * bounds.slice(at.rates(), n) + forcing +
                         Intervals(magnitudes(model.a)) * pushed;
  if (const std::optional<int> i = first_not_under(magnitudes(rate), law.rate)) {
    return undecided("the rate of " + state_name(*i) + " may pass its bound");
  }
  const Intervals stray =
      Intervals(magnitudes(model.c)) * travel + bounds.slice(at.strays(), at.dimension);
  return Signals{law.reach, bounds.slice(at.efforts(), at.channels), magnitudes(misread + travel),
                 magnitudes(stray)};
}

/// Step 2, on one cell.
inline Outcome check_cell(const Plant& plant, const Law& law, const LinearModel& model,
                          const Signals& signals, const Numbers& centre, const Numbers& half) {
  const std::optional<Cell> cell = cell_at(plant, law, centre, half);
  const std::optional<Enclosure> found =
      cell ? enclose(plant, law, model, *cell, signals) : std::nullopt;
  if (!found) return undecided("the model is not shown to be smooth, with inputs that act");
  for (int j = 0; j < plant.inputs; ++j) {
    const Interval& input = found->input[j];
    if (!(plant.input_min[j] <= input.lower() && input.upper() <= plant.input_max[j])) {
      return undecided(input_name(j) + " may leave its bounds");
    }
  }
  if (const std::optional<int> i = first_not_under(found->remainder, law.remainder)) {
    return undecided("the nonlinear part of " + state_name(*i) + "'s rate may pass its bound");
  }
  if (!(found->offset <= law.offset)) {
    return undecided("the position may be further than " + show(law.offset) +
                     " from the reference");
  }
  return Done{};
}

/// Step 2, on the reference's whole box, which is halved along the axes that the model depends on.
/// `failed` receives the place at which that gave up.
inline Outcome check_cells(const Plant& plant, const Law& law, const LinearModel& model,
                           const Signals& signals, const TimeBudget& budget, Numbers* failed) {
  constexpr int most_cells = 400'000;
  constexpr double least_share = 0x1p-14;
  const std::vector<bool> varies = varying_axes(plant, law, law.reach);
  std::vector<std::pair<Numbers, Numbers>> open{{law.low, law.high}};
  for (int cells = 0; !open.empty(); ++cells) {
    if (budget.expired()) return budget.error();
    auto [low, high] = std::move(open.back());
    open.pop_back();
    Numbers centre(plant.dimension), half(plant.dimension);
    int axis = -1;
    double widest = least_share;
    for (int k = 0; k < plant.dimension; ++k) {
      const Interval side(low[k], high[k]);
      centre[k] = side.mid();
      half[k] = low[k] < high[k] ? (side - centre[k]).magnitude() : 0;
      const double share = varies[k] ? (high[k] - low[k]) / (law.high[k] - law.low[k]) : 0;
      if (share > widest) axis = k;
      widest = std::max(widest, share);
    }
    const Outcome outcome = check_cell(plant, law, model, signals, centre, half);
    if (outcome) continue;
    if (axis < 0 || cells > most_cells) {
      if (failed != nullptr) *failed = centre;
      return detail::at("tracking near " + show(centre), outcome.error());
    }
    open.emplace_back(low, high);
    open.back().second[axis] = low[axis] = centre[axis];
    open.emplace_back(std::move(low), std::move(high));
  }
  return Done{};
}

inline Outcome check_claims(const Plant& plant, const Law& law, const TimeBudget& budget,
                            Numbers* failed = nullptr) {
  if (Outcome formed = check_form(plant, law); !formed) return formed;
  const RestStates rests = all_rest_states(law);
  if (Outcome kept = check_states(plant, law, rests); !kept) return kept;
  const std::optional<LinearModel> model = linearize(plant, law);
  if (!model) return undecided("the inputs don't act on the states that the tracking law sets");
  const Result<Signals> signals = bound_signals(plant, law, *model, rests, budget);
  if (!signals) return signals.error();
  return check_cells(plant, law, *model, *signals, budget, failed);
}

}  // namespace ltlpatch::detail::tracking
