#pragma once

// How long a turn takes, and how true the heading is after it.

#include "ltlpatch/control/steering/turn.hpp"
#include "ltlpatch/proof/steering/aim_bounds.hpp"

namespace ltlpatch::detail {

/// Angles are errors of the true heading from the target.
struct TurnBounds {
  Interval starting;  ///< Seconds from `aim` until `nearly`,
  Interval calming;   ///< and from then until `is_calm`.
  Interval steady;    ///< From `nearly` on the error is within steady + x(t), where
  Interval excess;    ///< this bounds the integral of x,
  Interval worst;     ///< and this the error.
  Interval seen;      ///< Bounds the estimate of the error while calm.
  Interval facing;    ///< Seconds from `aim` until `aligned`, if seeking.
  Interval halting;   ///< Seconds for `halt` to reach zero from then.
  Interval accuracy;  ///< The error from `aligned` on, under feedback or with no push.
  Interval spin;      ///< The rate of turning that the inputs cause while calm.
};

/// Plain feedback, with the noise n and the push w. The part x of the error beyond n + w / rate
/// falls at min(top - w, rate x), and never changes sides, since rate T <= 1.
inline TurnBounds bound_feedback(const Turn<>& turn, const Interval& n, const Interval& w,
                                 const Interval& largest, double period) {
  TurnBounds bounds;
  const Interval fastest = turn.top - w;
  bounds.steady = n + w / turn.rate;
  const Interval inside = turn.gate - n - bounds.steady;
  if (!(inside.lower() > 0 && (Interval(turn.rate) * period).upper() <= 1 && turn.slew == 0)) {
    bounds.steady = Interval::poisoned();
  }
  bounds.starting =
      (largest + n) / fastest + log(fastest / (inside * turn.rate) + 1.0) / turn.rate + period;
  bounds.excess = sqr(Interval(turn.gate)) / (fastest * 2.0) + Interval(turn.gate) / turn.rate;
  bounds.worst = n + turn.gate;
  bounds.facing = bounds.starting + (n * 2.0 + turn.gate) / (turn.trim - w) + period;
  bounds.accuracy =
      n + max(max(w / turn.rate, (w + turn.trim) * period), Interval(turn.trim) / turn.rate / 8.0);
  bounds.spin = turn.top;
  return bounds;
}

/// A swing of the angle a takes at most r + 1 + max(r, a / (top T)) periods, r of them to speed up.
inline Interval swing_seconds(const Turn<>& turn, const Interval& angle, double period) {
  const Interval area = angle / turn.period;
  const Interval ramp = min(sqrt(area / turn.slew), Interval(turn.top) / turn.slew);
  return (ramp + max(ramp, area / turn.top) + 1.0) * period;
}

/// Let phi be the heading at which the lag and the rest of the swing would leave the robot. Only
/// feedback and the push move phi, and a calm estimate is within b of it. Beyond b + trim / rate
/// feedback wants all of `trim`, which it reaches after a reversal at its rate limit.
inline TurnBounds bound_swing(const Turn<>& turn, const Interval& n, const Interval& w,
                              const Interval& largest, const Options& options) {
  const Interval period = options.control_period;
  const Interval lag = options.input_lag;
  const Interval trim = turn.trim;
  const Interval settling = period * turn.settle;
  const Interval unseen = settling - options.delay;
  const Interval faded = options.input_lag > 0 ? exp(-unseen / lag) * turn.top : Interval();
  const Interval rounding = Interval::pi() * period_tolerance;
  const Interval b = n + w * options.delay + (lag + options.delay) * (trim + faded) + rounding;
  const Interval ramp = period * trim / turn.slew;  // Seconds between zero and `trim`.
  const Interval growth = (trim + w) * (ramp + period) * 2.0;
  const Interval held = b + trim / turn.rate + growth;

  const Interval longest = ramp + period + swing_seconds(turn, largest, period.upper());
  const Interval initial = b + trim * ramp / 2.0 + w * (longest + settling);
  const Interval above = positive_part(initial + (trim + w) * (ramp + period) - held);

  // The robot drives through all of a small swing, whose profile is symmetric, or the end of any.
  // It may do so already while the last trim ramps down.
  const Interval small = swing_seconds(turn, turn.gate, period.upper());
  const Interval ticks = turn.lead_in;
  const Interval ending = ticks * period;
  const Interval end_angle =
      min(ending * turn.top, period * turn.slew * ticks * (ticks + 1.0) / 2.0);
  const Interval angle = max(end_angle, Interval(turn.gate));
  const Interval swung = max(end_angle * (ending / 2.0 + ramp + period),
                             (small / 2.0 + ramp + period * 2.0) * turn.gate);

  TurnBounds bounds;
  bounds.starting = positive_part(longest - ending) + period;
  bounds.calming = ramp + period + max(ending, small) + settling + period;
  bounds.steady = unseen.lower() >= 0 ? held + lag * (trim + faded) : Interval::poisoned();
  bounds.excess = swung + lag * (lag * turn.top + angle) +
                  above * (bounds.calming + ramp + period + above / ((trim - w) * 2.0));
  bounds.worst = bounds.steady + above + angle + lag * turn.top;
  bounds.seen = held + above + b;
  bounds.facing = longest + settling + (initial + b + growth) / (trim - w) + (ramp + period) * 2.0;
  bounds.halting = ramp + period;
  bounds.accuracy = bounds.steady;
  bounds.spin = trim + faded;
  return bounds;
}

/// `noise` and `push` are those of the heading, and `largest` bounds the angle that `aim` sees.
inline Result<TurnBounds> bound_turn(const Turn<>& turn, double noise, const Interval& push,
                                     const Options& options,
                                     const Interval& largest = Interval::pi()) {
  constexpr double most_ticks = 1e6;
  const bool swings = turn.period > 0;
  bool formed = turn.trim <= turn.top && turn.rate > 0 && turn.gate > 0 && turn.gate <= 1 &&
                swings == has_inertia(options) && (swings || turn.period == 0);
  if (swings) {
    formed = formed && is_period(turn.period, options) && turn.slew > 0 && turn.lead_in >= 1 &&
             turn.settle >= 0 && turn.settle < most_ticks &&
             swing_seconds(turn, 4, 1).upper() < most_ticks;
  }
  if (!formed) return ill_formed("its turn");
  if (!(push.upper() < turn.trim)) {
    return undecided("the turn rate can't outweigh the disturbance of the heading");
  }
  const Interval n = noise;
  const TurnBounds bounds =
      swings ? bound_swing(turn, n, push.upper(), largest, options)
             : bound_feedback(turn, n, push.upper(), largest, options.control_period);
  // Within a right angle, wrapping changes no error and the robot drives the right way.
  if (!((max(bounds.worst, bounds.steady) + n + bounds.seen / 2.0).upper() < 1.5)) {
    return undecided("the noise, disturbance or lag of the heading is too large to steer by");
  }
  return bounds;
}

}  // namespace ltlpatch::detail
