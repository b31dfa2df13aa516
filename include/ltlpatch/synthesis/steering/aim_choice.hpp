#pragma once

// What the choice of an aim pilot gives, and the parts of it that steerings share.

#include <algorithm>
#include <cmath>

#include "ltlpatch/control/aim_pilot.hpp"
#include "ltlpatch/mission/problem.hpp"
#include "ltlpatch/proof/steering/turn.hpp"
#include "ltlpatch/synthesis/patches/aim_patcher.hpp"
#include "ltlpatch/synthesis/steering/steering_choice.hpp"

namespace ltlpatch::detail {

template <ControlAffine Model>
struct AimChoice {
  AimPilot<Model> pilot;
  AimPace pace;
};

inline double a_little_more(double value) { return value * (1 + rounding_room); }
inline double a_little_less(double value) { return value * (1 - rounding_room / 100); }

template <int P>
InputBox<P> a_little_inside(InputBox<P> box) {
  for (int j = 0; j < P; ++j) {
    box.min[j] += std::abs(box.min[j]) * rounding_room / 100;
    box.max[j] -= std::abs(box.max[j]) * rounding_room / 100;
  }
  return box;
}

/// The user's rate or the wanted one, but none that overshoots within a period.
inline double approach_rate(const Options& options, double wanted) {
  return std::min(options.tuning.rate.value_or(wanted), 0.8 / options.control_period);
}

/// The fading mean with the least span that covers the lag and the delay.
struct FadingMean {
  double fading = 0;
  double span = 0;

  explicit FadingMean(const Options& options) {
    if (options.input_lag == 0 && options.delay == 0) return;
    const double lag = std::max({options.input_lag, options.delay, options.control_period / 8}) *
                       (1 + 10 * rounding_room);
    fading = std::exp(-options.control_period / lag);
    span = lag * std::exp(options.delay / lag) * (1 + 10 * rounding_room);
  }
};

/// A turn at up to `top`, whose input changes by at most `slew` in a period, if that is not zero.
/// Its trim grows with `boldness`, as far as the stops' tolerances allow. Each `fineness` drives
/// through less of it.
inline Turn<> choose_turn(double top, double slew, double noise, double push,
                          const Options& options, int fineness, double boldness = 1) {
  constexpr double usual_gate = 0.2;  // Radians.
  const double period = options.control_period;
  Turn<> turn{top};
  turn.gate = (has_inertia(options) ? 0.7 : 1) * usual_gate / (1 + fineness);
  if (has_inertia(options)) {
    turn.period = period;
    turn.slew = slew > 0 ? std::min(slew, top) : top;
    turn.rate = 1 / (options.input_lag + options.delay + period);
    // Four lags leave 2% of a swing.
    turn.settle = static_cast<int>(
        std::min(1e5, std::ceil((options.delay + 4 * options.input_lag) / period + 0.01)));
    const auto end_angle = [&](int ticks) {
      return period * ticks * std::min(top, turn.slew * (ticks + 1) / 2);
    };
    for (turn.lead_in = 1; turn.lead_in < 1e5 && end_angle(turn.lead_in + 1) <= turn.gate;)
      ++turn.lead_in;
  } else {
    // Noise that the gain passes on is to stay a part of the input's range.
    turn.rate =
        std::min({0.8 / period, 4 * top / turn.gate, std::max(top / (4 * noise), 20 * push)});
    turn.gate = std::min(1.0, std::max(turn.gate, 1.25 * (2 * noise + push / turn.rate)));
  }
  double tolerance = infinity;
  for (const auto& [name, stop] : options.stops) {
    if (stop.heading) tolerance = std::min(tolerance, stop.tolerance);
  }
  const double firm =
      turn.period > 0 ? std::max(0.7 * noise * std::min(top, turn.rate), 0.01 * top) : 0.2 * top;
  for (double share = boldness; share > 0.01; share *= 0.6) {
    turn.trim = std::min(0.7 * top, std::max(share * firm, (1.3 + 1.7 * share) * push));
    const Result<TurnBounds> bounds = bound_turn(turn, noise, push, options);
    if (bounds && bounds->accuracy.upper() < 0.99 * tolerance) break;
  }
  return turn;
}

}  // namespace ltlpatch::detail
