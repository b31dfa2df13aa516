#pragma once

// The way through an aim patch of a differential drive that turns first, and then drives straight.

#include <algorithm>
#include <optional>

#include "ltlpatch/control/aim_patch.hpp"
#include "ltlpatch/proof/patches/passage.hpp"

namespace ltlpatch::detail {

/// What a turn of up to some angle costs the move that follows it.
struct Turning {
  double blur = 0;      ///< The estimate's error, and the drift until the robot is up to speed.
  double sway = 0;      ///< How far the end of the turn puts it off its line, per speed.
  double starting = 0;  ///< Seconds.
};

/// A move starts from an estimate p0 at the distance L from x*, along the unit vector e. When it
/// has gone s of its way, the true position is p0 + s e, but for three errors: the way still to
/// come of earlier commands, the turn's blur and sway, and one that grows with s, from the
/// heading's steady error and the push.
///
/// A patch takes over only if it holds the ball of the first two around p0. If it also holds the
/// ball of all three at s = L around x*, then by convexity it holds the whole move. Each later
/// move, at `creep`, starts and ends in a ball around x*.
struct Moves {
  double period = 0;
  double noise = 0;  ///< The error of the estimate of a robot at rest.
  double push = 0;
  double blur = 0;  ///< With `sway`, the controller's figures for any turn.
  double sway = 0;
  double starting = 0;
  Turning correcting{};  ///< A robot that may reverse turns less for a correction.
  double span = 0;       ///< At the speed V, the way still to come is span V + braking V^2.
  double braking = 0;
  double creep = 0;
  double calm_speed = 0;  ///< A pause ends at this mean speed.

  bool reckons = false;  ///< The length of a move is counted, and else measured.
  double slop = 0;       ///< How far it may fall short, per speed.
  double stray = 0;      ///< The error of the model's speed and direction, per length.
  double veer = 0;       ///< The steady error of the heading,
  double worst = 0;      ///< and its largest while the robot drives.

  double calming = 0;  ///< Seconds from driving off until the turn is over.
  double ramp = 0;     ///< Seconds per change of speed.
  double mean_lag = 0;
  bool stands = false;
  double halting = 0;  ///< Seconds from the end of a pause until the robot is at rest,
  double facing = 0;   ///< and more at a stop with a heading.

  /// A move may be done while its turn is not, so its time is the same up to a knee. An early
  /// hand-off saves time from the first metre on.
  static constexpr bool has_sharp_knee = false;

  [[nodiscard]] Interval ball(const PatchFigures& patch) const {
    return around(max(first(patch).miss, floor()));
  }
  /// A robot that does not stand still creeps back once it is seen beyond `rest`.
  [[nodiscard]] Interval resting_ball(const PatchFigures& patch, bool faces) const {
    return stands ? rested(patch, faces) : around(max(rested(patch, faces), floor()));
  }

  [[nodiscard]] std::optional<Approach> approach(const PatchFigures& patch) const {
    const Move move = first(patch);
    if (!(creep <= patch.speed && move.pace.lower() > 0)) return std::nullopt;
    return Approach{move.pace.upper(), move.knee.lower()};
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
    // No patch is slower than a correction, so a hand-off in the middle of one costs no more than
    // one at its end.
    const Interval seen = move.miss + Interval(patch.speed) * speed_slack * span + noise;
    const Interval seen_later =
        correction(max(move.miss, floor())).miss + Interval(creep) * span + noise;
    return Duration{
        time.upper(),
        max(move.lost + next.seconds_after(seen), time + next.seconds_after(seen_later)).upper()};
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
    const Interval far = around(from) + Interval(creep) * span + noise;
    return Duration{time.upper(), (time + next.seconds_after(far)).upper()};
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
    return (ball(patch) * first(patch).pace).upper();
  }

  /// Between speeding up and braking, the speed is at least `cruising` of the patch's.
  [[nodiscard]] std::optional<Crossing> crossing(const PatchFigures& patch,
                                                 double /*stretch*/) const {
    constexpr double cruising = 0.89;  // Three lags after a full reversal: 1 - 2.01 exp(-3).
    const Interval speed = Interval(patch.speed) * speed_slack;
    const Interval slant = push / (Interval(patch.speed) * cruising) + worst + stray;
    const Interval speeding =
        reckons ? speed * (speed * ramp * 2.0 + Interval(mean_lag) * 3.0 + Interval(period) * 2.0)
                : Interval();
    const Interval stopping = sqr(speed) * braking + speed * (Interval(period) + slop);
    return Crossing{((slant + 1.0) * ball(patch) + stopping).upper(), slant.upper(),
                    (coast(speed) + blur + speed * sway + speeding * (slant + 1.0)).upper()};
  }

 private:
  struct Move {
    Interval miss;  ///< The distance from x* at the end of the pause.
    Interval pace;
    Interval knee;
    Interval lost;  ///< Seconds beyond pace (L - knee).
  };

  [[nodiscard]] Interval coast(const Interval& speed) const {
    return speed * span + sqr(speed) * braking;
  }
  [[nodiscard]] Interval calm_coast() const { return Interval(calm_speed) * span; }
  [[nodiscard]] Interval error() const { return calm_coast() + noise; }
  [[nodiscard]] Interval paused_blur() const { return calm_coast() + blur; }

  /// The controller counts whatever part of the way still to come may be across e against the
  /// turn's blur and sway, but for `calm_coast`. The rest of it, `ahead`, can only overshoot.
  [[nodiscard]] Move move_of(double speed, const Turning& turning, const Interval& ahead,
                             const Interval& length) const {
    const Interval s(speed);
    const Interval onward = reckons ? s : s * (1.0 - sqr(Interval(worst)) / 2.0 - stray) - push;
    const Interval pace = onward.lower() > 0 ? 1.0 / onward : Interval::poisoned();
    const Interval rounded = s * period * 0.51;  // A move's last period is rounded to the nearest.
    const Interval calls = Interval(period) * 2.0;
    if (!reckons) {
      const Interval over = rounded + (s * stray + push) * period + noise;
      const Interval off = s * turning.sway + turning.blur;
      const Interval across =
          off + (s * (Interval(veer) + stray) + push) * pace * (length + over + off);
      return {sqrt(sqr(across) + sqr(over)) + calls * push, pace, 0,
              pace * (over + off) + turning.starting + calls};
    }
    const Interval way = length + rounded;
    const Interval fast = s * speed_slack;
    const Interval stopping =
        fast * ramp + period + positive_part(log(fast / calm_speed)) * mean_lag;
    const Interval pushed = (max(way * pace + stopping, Interval(calming)) + calls) * push;
    const Interval across = s * turning.sway + way * veer;
    // A robot that is off its heading by a loses at most a^2 / 2 of its way.
    const Interval along = max(ahead + rounded, s * slop + calm_coast() + across * (worst / 2));
    return {calm_coast() + turning.blur + pushed + way * stray + sqrt(sqr(across) + sqr(along)),
            pace, positive_part(calming - stopping) * s,
            max(stopping, Interval(calming)) + rounded * pace + turning.starting + calls};
  }
  [[nodiscard]] Move first(const PatchFigures& patch) const {
    return move_of(patch.speed, {blur, sway, starting}, coast(Interval(patch.speed) * speed_slack),
                   patch.range);
  }
  [[nodiscard]] Move correction(const Interval& distance) const {
    return move_of(creep, correcting, 0, distance + error());
  }
  [[nodiscard]] Interval seconds_of_correction(const Interval& distance) const {
    const Move move = correction(distance);
    return move.lost + positive_part(distance + error() - move.knee.lower()) * move.pace;
  }

  /// From within this distance a correction ends within it. Its miss grows more slowly than the
  /// distance, so the same holds for any greater one.
  [[nodiscard]] Interval floor() const {
    const Move move = correction(0);
    const Interval growth =
        (Interval(creep) * (Interval(veer) * (1 + worst / 2) + stray) + push) * move.pace;
    if (!(growth.upper() < 1)) return Interval::poisoned();
    // The bound by `growth` is safe, and each correction from a safe bound gives a better one.
    Interval bound = move.miss / (1.0 - growth);
    for (int round = 0; round < 2; ++round) bound = min(bound, correction(bound.upper()).miss);
    return bound;
  }
  /// The ball that holds all corrections from within this distance. After its turn the true robot
  /// moves straight toward a point that is off x* by the noise, and by its worst heading.
  [[nodiscard]] Interval around(const Interval& distance) const {
    const Move move = correction(distance);
    const Interval over =
        Interval(creep) * period + (reckons ? Interval() : error() + correcting.blur);
    const Interval slant = (Interval(creep) * (Interval(worst) + stray) + push) * move.pace;
    const Interval aimed = error() + over + slant * (distance + error() + over);
    const Interval drift = calm_coast() + correcting.blur - noise;
    return max(min(max(distance, aimed), distance + Interval(creep) * correcting.sway) + drift,
               move.miss);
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
