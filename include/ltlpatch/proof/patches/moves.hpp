#pragma once

// The way through an aim patch of a differential drive that turns first, and then drives straight.

#include <algorithm>
#include <optional>

#include "ltlpatch/control/aim_patch.hpp"
#include "ltlpatch/proof/patches/passage.hpp"

namespace ltlpatch::detail {

/// A move starts from an estimate p0 at the distance L from x*, along the unit vector e. When it
/// has gone s of its way, the true position is within m + sigma s of p0 + s e. Here m holds the
/// estimate's error, the way still to come of earlier commands, the drift while the robot turns,
/// and the end of the turn; sigma holds the steady error of the heading, and the push.
///
/// A patch takes over only if it holds the ball of radius m around p0. If it also holds the ball of
/// radius m + sigma L around x*, then by convexity it holds the whole move. Each later move, at
/// `creep`, starts and ends in a ball around x*.
struct Moves {
  double period = 0;
  double noise = 0;  ///< The error of the estimate of a robot at rest.
  double push = 0;
  double blur = 0;  ///< m = blur + span V + braking V^2 + sway S, from the speed V to the speed S.
  double span = 0;
  double braking = 0;
  double sway = 0;
  double creep = 0;
  double calm_speed = 0;  ///< A pause ends at this mean speed.

  bool reckons = false;  ///< The length of a move is counted, and else measured.
  double slop = 0;       ///< Its error, per speed.
  double veer = 0;       ///< The steady error of the direction,
  double worst = 0;      ///< and its largest while the robot drives.

  double starting = 0;  ///< Seconds that a move loses to turning and speeding up.
  double calming = 0;   ///< Seconds from driving off until the turn is over.
  double ramp = 0;      ///< Seconds per change of speed.
  double mean_lag = 0;
  bool stands = false;
  double halting = 0;  ///< Seconds from the end of a pause until the robot is at rest,
  double facing = 0;   ///< and more at a stop with a heading.

  [[nodiscard]] Interval ball(const PatchFigures& patch) const {
    return around(max(first(patch).miss, floor()));
  }
  /// A robot that does not stand still creeps back once it is seen beyond `rest`.
  [[nodiscard]] Interval resting_ball(const PatchFigures& patch, bool faces) const {
    return stands ? rested(patch, faces) : around(max(rested(patch, faces), floor()));
  }

  [[nodiscard]] std::optional<Approach> approach(const PatchFigures& patch) const {
    const Interval pace = first(patch).pace;
    if (!(creep <= patch.speed && pace.lower() > 0)) return std::nullopt;
    return Approach{pace.upper(), 0};
  }

  /// Distances are those of the estimates that moves start from.
  [[nodiscard]] std::optional<Duration> hand_off(const PatchFigures& patch,
                                                 const Approach& /*from*/,
                                                 const HandOff& next) const {
    if (!(calm_speed <= next.speed || !reckons)) return std::nullopt;
    const Move move = first(patch);
    const auto later = corrections(move.miss, next.slack - paused_blur());
    if (!later) return std::nullopt;
    const Interval time = move.lost + *later;
    const Interval coasting = Interval(patch.speed) * speed_slack * span + noise;
    const Interval far = (later->upper() > 0 ? ball(patch) : move.miss) + coasting;
    return Duration{time.upper(), (time + next.seconds_after(far)).upper()};
  }

  [[nodiscard]] std::optional<double> come_to_rest(const PatchFigures& patch,
                                                   const Approach& /*from*/, bool faces) const {
    const Move move = first(patch);
    const auto arriving = corrections(move.miss, patch.rest);
    if (!arriving) return std::nullopt;
    return (move.lost + *arriving + halting + (faces ? facing : 0)).upper();
  }
  /// After a release the robot creeps on from where it has drifted to, unless the next patch takes
  /// over there. One that does not stand still may be in the middle of a correction.
  [[nodiscard]] std::optional<Duration> depart(const PatchFigures& patch, const Approach& /*from*/,
                                               bool faces, double depth,
                                               const HandOff& next) const {
    const Interval from = stands ? rested(patch, faces) : max(rested(patch, faces), floor());
    const auto later = corrections(from, next.slack - paused_blur());
    if (!later || !(calm_speed <= next.speed || !reckons)) return std::nullopt;
    const bool creeps = later->upper() > 0 || !stands;
    if (creeps && !(around(from).upper() <= depth)) return std::nullopt;
    const Interval time = *later + period + (stands ? Interval() : seconds_of_correction(from));
    return Duration{time.upper(), (time + next.seconds_after(around(from) + noise)).upper()};
  }

  /// The least slack of a hand-off and the least `rest` that corrections tend to, and the slack at
  /// which a release needs none. They only guide the search.
  [[nodiscard]] HandOff limit(const PatchFigures& /*patch*/) const {
    return {(floor() + error() + paused_blur()).upper(), creep};
  }
  [[nodiscard]] double least_rest(const PatchFigures& /*patch*/) const {
    return (floor() + error()).upper();
  }
  [[nodiscard]] double departure(const PatchFigures& patch, bool faces) const {
    return (rested(patch, faces) + error() + paused_blur()).upper();
  }

  /// In the middle of a move the way that is left may exceed the distance by the miss.
  [[nodiscard]] double under_way(const PatchFigures& patch) const {
    const Move move = first(patch);
    return (move.miss * move.pace).upper();
  }

  /// Between speeding up and braking, the speed is at least `cruising` of the patch's.
  [[nodiscard]] std::optional<Crossing> crossing(const PatchFigures& patch,
                                                 double /*stretch*/) const {
    constexpr double cruising = 0.89;  // Three lags after a full reversal: 1 - 2.01 exp(-3).
    const Interval speed = Interval(patch.speed) * speed_slack;
    const Interval slant = worst + push / (Interval(patch.speed) * cruising);
    const Interval speeding =
        reckons ? speed * (speed * ramp * 2.0 + Interval(mean_lag) * 3.0 + Interval(period) * 2.0)
                : Interval();
    const Interval stopping = sqr(speed) * braking + speed * period;
    return Crossing{((slant + 1.0) * ball(patch) + stopping).upper(), slant.upper(),
                    (scatter(patch.speed, speed) + speeding * (slant + 1.0)).upper()};
  }

 private:
  struct Move {
    Interval miss;  ///< The distance from x* at the end of the pause.
    Interval pace;
    Interval lost;  ///< Seconds beyond pace L.
    Interval sigma;
  };

  [[nodiscard]] Interval error() const { return Interval(calm_speed) * span + noise; }
  [[nodiscard]] Interval paused_blur() const { return Interval(calm_speed) * span + blur; }
  [[nodiscard]] Interval scatter(double speed, const Interval& incoming) const {
    return incoming * span + blur + Interval(speed) * sway;
  }

  [[nodiscard]] Move move_of(double speed, const Interval& m, const Interval& length) const {
    const Interval s(speed);
    const Interval onward = reckons ? s : s * (1.0 - sqr(Interval(worst)) / 2.0) - push;
    const Interval pace = onward.lower() > 0 ? 1.0 / onward : Interval::poisoned();
    const Interval sigma = (s * veer + push) * pace;
    const Interval over = s * slop + (reckons ? Interval() : Interval(push) * period + noise);
    const Interval extra = reckons ? over : over + m;
    Interval pause = Interval(period) * 2.0;
    if (reckons) {
      const Interval fast = s * speed_slack;
      pause += max(fast * ramp + period + positive_part(log(fast / calm_speed)) * mean_lag,
                   Interval(calming));
    }
    return {m + over + sigma * (length + extra) + pause * push + Interval(calm_speed) * span, pace,
            pace * extra + starting + pause, sigma};
  }
  [[nodiscard]] Move first(const PatchFigures& patch) const {
    const Interval incoming = Interval(patch.speed) * speed_slack;
    return move_of(patch.speed, scatter(patch.speed, incoming) + sqr(incoming) * braking,
                   patch.range);
  }
  [[nodiscard]] Move correction(const Interval& distance) const {
    return move_of(creep, scatter(creep, calm_speed), distance + error());
  }

  [[nodiscard]] Interval seconds_of_correction(const Interval& distance) const {
    const Move move = correction(distance);
    return move.lost + (distance + error()) * move.pace;
  }

  /// From within this distance, or any greater one, a correction ends within it.
  [[nodiscard]] Interval floor() const {
    const Move move = correction(0);
    return move.sigma.upper() < 1 ? move.miss / (1.0 - move.sigma) : Interval::poisoned();
  }
  /// The ball that holds all corrections from within this distance.
  [[nodiscard]] Interval around(const Interval& distance) const {
    return distance + error() + scatter(creep, calm_speed);
  }
  [[nodiscard]] Interval rested(const PatchFigures& patch, bool faces) const {
    return error() + patch.rest + (Interval(halting) + (faces ? facing : 0)) * push;
  }

  /// Seconds of corrections until the estimate at the end of a pause is within `wanted` of x*.
  [[nodiscard]] std::optional<Interval> corrections(Interval distance,
                                                    const Interval& wanted) const {
    constexpr int most = 24;
    Interval time;
    for (int count = 0; count < most; ++count) {
      if ((distance + error()).upper() <= wanted.lower()) return time;
      time += seconds_of_correction(distance);
      distance = correction(distance).miss;
    }
    return std::nullopt;
  }
};

}  // namespace ltlpatch::detail
