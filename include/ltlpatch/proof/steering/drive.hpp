#pragma once

// That a model is a unicycle, and how true the moves of a Drive then are.

#include "ltlpatch/control/aim_pilot.hpp"
#include "ltlpatch/proof/steering/cells.hpp"
#include "ltlpatch/proof/steering/turn.hpp"

namespace ltlpatch::detail {

/// How far g(x) mix may be from a unicycle's, per unit of speed and of turn rate.
struct UnicycleError {
  std::array<Interval, 2> position{};
  std::array<Interval, 2> heading{};
};

template <IsDrive Model>
UnicycleError unicycle_error(const Model& model, const std::array<std::array<double, 2>, 2>& mix) {
  const auto errors_at = [&]<Scalar S>(const Vector<S, 3>& x) {
    const Matrix<S, 3, 2> g = model.actuation(x);
    std::array<std::array<S, 3>, 2> errors{{{cos(x[2]), sin(x[2]), S(0)}, {S(0), S(0), S(1)}}};
    for (int i = 0; i < 6; ++i) {
      S& error = errors[i / 3][i % 3];
      error = error - g(i % 3, 0) * mix[0][i / 3] - g(i % 3, 1) * mix[1][i / 3];
    }
    return errors;
  };
  UnicycleError worst;
  each_cell<Model>([&](const Cell<Model>& cell) {
    const auto middle = errors_at(cell.middle);
    const auto whole = errors_at(State<Model, typename Cell<Model>::Slope>(seed(cell.whole)));
    for (int j = 0; j < 2; ++j) {
      const auto error = [&](int i) { return cell.centred(middle[j][i], whole[j][i]); };
      worst.position[j] = max(worst.position[j], sqrt(sqr(error(0)) + sqr(error(1))));
      worst.heading[j] = max(worst.heading[j], abs(error(2)));
    }
  });
  return worst;
}

/// The least values of a Drive's figures.
struct DriveNeeds {
  Turning half;
  Turning quarter;
  double astray = 0;
};

/// Every speed with every turn rate, and every change of both, must be one that the inputs allow.
template <IsDrive Model>
bool keeps_inputs(const Drive<Model>& law, const InputBox<2>& bounds, const Options& options) {
  bool keeps = options.input_rate.empty() || law.slew > 0;
  for (int j = 0; j < 2; ++j) {
    const auto& [on_speed, on_turn] = law.mix[j];
    const Interval input =
        Interval(-law.backward, law.forward) * on_speed + within(law.turn.top) * on_turn;
    const Interval change =
        abs(Interval(law.slew) * on_speed) + abs(Interval(law.turn.slew) * on_turn);
    keeps = keeps && input.lower() >= bounds.min[j] && input.upper() <= bounds.max[j] &&
            (options.input_rate.empty() ||
             (change / options.control_period).upper() <= entry_of(options.input_rate, j));
  }
  return keeps;
}

/// The bounds hold if the law meets the `needs`.
template <IsDrive Model>
Result<AimBounds<2>> bound_moves(const AimPilot<Model>& pilot, const Options& options,
                                 const UnicycleError& error, DriveNeeds& needs) {
  const Drive<Model>& law = pilot.steering;
  if (Outcome still = check_no_drift(pilot.model); !still) return still.error();
  const double top = std::max(law.forward, law.backward);
  const Interval period = options.control_period;
  const Interval disturbed =
      length(Point<2>(disturbance_on(options, 0), disturbance_on(options, 1)));
  const Interval push = disturbed + error.position[1] * law.turn.top;
  const Interval on_heading =
      error.heading[0] * top + error.heading[1] * law.turn.top + disturbance_on(options, 2);
  if (!((error.position[0] + push / top - disturbed / top).upper() < 0.05)) {
    return undecided("a model with a `lead` and two inputs is not shown to be a unicycle");
  }
  const Result<TurnBounds> turn = bound_turn(law.turn, noise_on(options, 2), on_heading, options);
  if (!turn) return turn.error();
  const Result<TurnBounds> quarter =
      bound_turn(law.turn, noise_on(options, 2), on_heading, options, Interval::pi() / 2.0);
  if (!quarter) return quarter.error();

  const bool reckons = law.has_inertia();
  const Interval mean_lag = mean_lag_of(law.fading, law.span, options);
  const Interval ramp = law.slew > 0 ? period / law.slew : Interval();
  const bool heading_pushed = disturbance_on(options, 2) > 0 && !options.brakes;
  const bool pushed = disturbed.upper() > 0 && !options.brakes;
  AimBounds<2> bounds;
  if (!(!pilot.metric.is_box && bounds.measure_by(pilot.metric) && law.forward >= 0 &&
        law.backward >= 0 && law.creep > 0 && law.creep <= (law.forward > 0 ? law.forward : top) &&
        is_period(law.hold, options) && (law.slew == 0 || (law.slew > 0 && reckons)) &&
        (ramp / 2.0).upper() <= law.braking && (law.slew > 0 || law.braking == 0) &&
        (reckons || (law.fading == 0 && law.span == 0)) && !mean_lag.is_poisoned() &&
        keeps_inputs(law, pilot.bounds, options))) {
    return ill_formed("a parameter is out of range");
  }
  // To hold its heading against a push the robot keeps turning, so that no brake holds it.
  if ((law.stands && pushed) || (law.heading_stands && heading_pushed) ||
      (has_headings(options) && !(law.stands && (law.heading_stands || push.upper() == 0)))) {
    return undecided(
        "a differential drive can't hold its place and its heading against a disturbance that "
        "never ends. If that ends when the wheels stop, as their slip does, set brakes");
  }

  const Interval noise =
      length(Point<2>(noise_on(options, 0), noise_on(options, 1))) + push * options.delay;
  const auto turning = [&](const TurnBounds& bound) {
    const Interval starting = bound.starting + ramp * top * (1.5 * speed_slack) +
                              (reckons ? period * 2.0 + options.input_lag : Interval());
    return Turning{(noise + push * starting).upper(), (bound.excess * speed_slack).upper(),
                   starting.upper()};
  };
  needs = {turning(*turn), turning(*quarter), turn->seen.upper()};
  // The last period of a move is rounded to the nearest; under a rate limit, so is its braking.
  const Interval slop = period * (law.slew > 0 ? 2.01 : 0.51) + (law.braking - ramp / 2.0) * top;
  const bool goes_both_ways = law.creep <= std::min(law.forward, law.backward) && law.backs >= 0;
  bounds.motion = Moves{.period = options.control_period,
                        .noise = noise.upper(),
                        .push = push.upper(),
                        .blur = law.blur,
                        .sway = law.sway,
                        .starting = needs.half.starting,
                        .correcting = goes_both_ways ? needs.quarter : needs.half,
                        .span = law.span,
                        .braking = law.braking,
                        .creep = law.creep,
                        .calm_speed = Drive<Model>::calm_share * law.creep,
                        .reckons = reckons,
                        .slop = slop.upper(),
                        .stray = (error.position[0] + period_tolerance).upper(),
                        .veer = turn->steady.upper(),
                        .worst = turn->worst.upper(),
                        .calming = turn->calming.upper(),
                        .ramp = ramp.upper(),
                        .mean_lag = mean_lag.upper(),
                        .stands = law.stands,
                        .halting = (turn->halting + period * 3.0).upper(),
                        .facing = turn->facing.upper()};
  bounds.top_speed = law.forward > 0 ? law.forward : law.backward;
  bounds.noise = noise.upper();
  bounds.settles = reckons;
  bounds.heading_error = (turn->accuracy + on_heading * options.input_lag).upper();
  return bounds;
}

template <IsDrive Model>
Result<AimBounds<2>> bound_steering(const Drive<Model>& law, const AimPilot<Model>& pilot,
                                    const Options& options, const TimeBudget& /*budget*/) {
  DriveNeeds needs;
  auto bounds = bound_moves(pilot, options, unicycle_error(pilot.model, law.mix), needs);
  if (bounds && !(needs.half.blur <= law.blur && needs.half.sway <= law.sway &&
                  needs.astray <= law.astray && law.spare_blur >= 0 &&
                  (Interval(needs.quarter.blur) + law.spare_blur).upper() <= law.blur &&
                  law.spare_sway >= 0 &&
                  (Interval(needs.quarter.sway) + law.spare_sway).upper() <= law.sway)) {
    return refuted(
        "the steering allows for less noise, delay, input_lag or disturbance than there is");
  }
  return bounds;
}

}  // namespace ltlpatch::detail
