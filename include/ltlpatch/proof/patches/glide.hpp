#pragma once

// The way through an aim patch of a point z that moves as it is told, but for a bounded error.

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "ltlpatch/control/aim_patch.hpp"
#include "ltlpatch/proof/patches/passage.hpp"

namespace ltlpatch::detail {

/// The law commands c = g (x* - z - n), with an estimate's error |n| <= b = blur + blur_per_speed V
/// at the recent speed V, and a gain min(rate, s / |x* - z - n|) <= g <= rate <= 1 / T. Here s is
/// the lesser of the patch's speed and the authority. The mean velocity over any first part t of a
/// period is c + e, with |e| <= skew |c| + push + drag V. So
///
///   z(t) = (1 - t g) z + t g (x* - n + e / g).
///
/// That is a step toward a point of a ball around x*. No convex set that holds the ball is left,
/// and the distance d to x* falls at g ((1 - skew) d - (1 + skew) b) - push - drag V.
struct Glide {
  double period = 0;
  double skew = 0;
  double push = 0;
  double drag = 0;
  double authority = 0;
  double blur = 0;
  double blur_per_speed = 0;

  /// So many points trail z. Each closes in on the one before it, but for `slip`, at least as fast
  /// as through a first-order lag. All are within behind + behind_per_speed V of z.
  int stages = 0;
  double lag = 0;
  double slip = 0;
  double behind = 0;
  double behind_per_speed = 0;

  /// V is the greater of a speed that follows |c| through `lag`, and its mean over `mean_lag`.
  /// Calls are then exactly a period apart. Else V is zero.
  bool counts_speed = false;
  double mean_lag = 0;

  double coast = 0;    ///< To have arrived, the robot must be within rest - coast V.
  double overrun = 0;  ///< It then ends within rest + overrun,
  double halting = 0;  ///< after so many seconds,
  double facing = 0;   ///< and so many more at a stop with a heading.

  /// Within the knee, the time that is left does not count on the distance.
  static constexpr bool has_sharp_knee = true;

  /// The radius of the ball around x* that the patch must hold.
  [[nodiscard]] Interval ball(const PatchFigures& patch) const {
    const Interval b = blur_at(fastest(patch));
    return b + (b + patch.range) * skew + pushed(patch) / gain(patch, patch.range, b);
  }
  [[nodiscard]] Interval resting_ball(const PatchFigures& patch, bool /*faces*/) const {
    return Interval(patch.rest) + overrun;
  }

  [[nodiscard]] std::optional<Approach> approach(const PatchFigures& patch) const {
    if (!((Interval(patch.rate) * period).upper() <= 1)) return std::nullopt;
    // Any knee is sound. At this one the fall is most of what it is at the patch's range.
    const Interval b = blur_at(fastest(patch));
    const double share = b.upper() > 0 ? 0.85 : 0.97;
    const double wanted = share * fall(patch, patch.range, b).lower() + pushed(patch).upper();
    const double lost = (1 + skew) * b.upper();
    const double s = std::min(patch.speed, authority);
    const double knee = std::min(
        patch.range, std::max((wanted / patch.rate + lost) / (1 - skew),
                              (s * lost + wanted * b.upper()) / (s * (1 - skew) - wanted)));
    const Interval speed = fall(patch, knee, b);
    if (!(knee >= 0 && speed.lower() > 0)) return std::nullopt;
    return Approach{(1.0 / speed).upper(), knee};
  }

  [[nodiscard]] std::optional<Duration> hand_off(const PatchFigures& patch, const Approach& from,
                                                 const HandOff& next) const {
    return close_in(patch, from, next, 0);
  }

  /// Seconds from the knee until the robot is at rest.
  [[nodiscard]] std::optional<double> come_to_rest(const PatchFigures& patch, const Approach& from,
                                                   bool faces) const {
    const auto arrived = close_in(patch, from, {patch.rest, infinity}, coast);
    if (!arrived) return std::nullopt;
    return (Interval(arrived->alone) + halting + (faces ? facing : 0)).upper();
  }
  /// The same as `hand_off`, from a release.
  [[nodiscard]] std::optional<Duration> depart(const PatchFigures& patch, const Approach& from,
                                               bool faces, double /*depth*/,
                                               const HandOff& next) const {
    const auto left = close_in(patch, from, next, 0);
    if (!left) return std::nullopt;
    return left->after(positive_part(resting_ball(patch, faces) - from.knee) * from.pace);
  }

  /// The least slack of a hand-off, and the least speed of the next patch, that the envelope tends
  /// to. They only guide the search.
  [[nodiscard]] HandOff limit(const PatchFigures& patch) const {
    const double loop = counts_speed ? 2 * patch.rate * blur_per_speed / (1 - skew) : 0;
    const double held = pushed(patch).upper() / patch.rate;
    const double speed = counts_speed ? patch.rate * (2 * blur + held) / (1 - skew - loop) : 0;
    const double b = blur + blur_per_speed * speed;
    const double s = std::min(patch.speed, authority);
    const double linear = ((1 + skew) * b + held) / (1 - skew);
    const double saturated =
        b * (s * (1 + skew) + pushed(patch).upper()) / (s * (1 - skew) - pushed(patch).upper());
    return {std::max(linear, saturated) + stages * slip + 2 * b, speed};
  }
  [[nodiscard]] double least_rest(const PatchFigures& patch) const {
    return limit(patch).slack + coast * limit(patch).speed;
  }
  static double departure(const PatchFigures& /*patch*/, bool /*faces*/) { return 0; }

  /// What a bound needs more to hold in the middle of a patch.
  static double under_way(const PatchFigures& /*patch*/) { return 0; }

  /// Within a period z is at most one step from where its command was computed.
  [[nodiscard]] std::optional<Crossing> crossing(const PatchFigures& patch, double stretch) const {
    if (stages > 0) return std::nullopt;
    const Interval step = ((Interval(1) + skew) * patch.speed + pushed(patch)) * period;
    return Crossing{((ball(patch) + step) * stretch).upper()};
  }

 private:
  /// Bounds that hold from some time on.
  struct Envelope {
    double distance = 0;
    std::array<double, 3> trail{};
    double speed = 0;
    double mean_speed = 0;
  };

  [[nodiscard]] Interval fastest(const PatchFigures& patch) const {
    return counts_speed ? Interval(patch.speed) * speed_slack : Interval();
  }
  [[nodiscard]] Interval blur_at(const Interval& speed) const {
    return speed * blur_per_speed + blur;
  }
  [[nodiscard]] Interval pushed(const PatchFigures& patch) const {
    return fastest(patch) * drag + push;
  }
  [[nodiscard]] Interval gain(const PatchFigures& patch, double distance, const Interval& b) const {
    const Interval estimate = b + distance;
    const Interval s = std::min(patch.speed, authority);
    return (estimate * patch.rate).upper() <= s.lower() ? patch.rate
                                                        : min(s / estimate, Interval(patch.rate));
  }
  /// It grows with the distance, by at most `rate`, wherever it is positive.
  [[nodiscard]] Interval fall(const PatchFigures& patch, double distance, const Interval& b) const {
    return gain(patch, distance, b) * ((Interval(1) - skew) * distance - (Interval(1) + skew) * b) -
           pushed(patch);
  }

  /// A bound on what follows `leader` through a first-order lag, `window` seconds on.
  static double followed(double value, const Interval& leader, double lag, const Interval& window) {
    const Interval kept = lag > 0 ? exp(-window / lag) : Interval();
    return std::min(value, (leader + positive_part(value - leader) * kept).upper());
  }

  /// The distance falls along a line that is nowhere steeper than the fall at its lower end.
  [[nodiscard]] Envelope after(const PatchFigures& patch, const Envelope& now,
                               const Interval& window) const {
    const Interval b = blur_at(std::max(now.speed, now.mean_speed));
    const Interval first = positive_part(fall(patch, now.distance, b));
    const double low = std::max(0.0, (now.distance - window * first).lower());
    const double slope = std::max((first / (window * patch.rate + 1.0)).lower(),
                                  std::min(first.lower(), fall(patch, low, b).lower()));
    Envelope then = now;
    then.distance = std::min(now.distance, (now.distance - window * slope).upper());
    for (int j = 0; j < stages; ++j) {
      const Interval leader = Interval(j == 0 ? now.distance : now.trail[j - 1]) + slip;
      then.trail[j] = followed(now.trail[j], leader, lag, window);
    }
    if (counts_speed) {
      then.speed = followed(now.speed, (b + now.distance) * patch.rate, lag, window);
      then.mean_speed = followed(now.mean_speed, now.speed, mean_lag, window);
    }
    return then;
  }

  /// Shrinks the envelope, in windows of whole periods, until it meets `next`.
  [[nodiscard]] std::optional<Duration> close_in(const PatchFigures& patch, const Approach& from,
                                                 const HandOff& next, double room_per_speed) const {
    constexpr int most_windows = 600;
    constexpr double windows_per_lag = 8;
    const double top = fastest(patch).upper();
    Envelope now{from.knee, {}, top, top};
    const double farthest = (Interval(top) * behind_per_speed + behind + from.knee).upper();
    std::fill_n(now.trail.begin(), stages, farthest);
    const double brief = std::max({lag, mean_lag, 1 / patch.rate}) / windows_per_lag;
    Interval time = period;  // Until the next call.
    Interval chained;
    for (int count = 0; count < most_windows; ++count) {
      chained = max(chained, time + next.seconds_after(now.distance));
      const double speed = std::max(now.speed, now.mean_speed);
      const Interval spread = std::max({now.distance, now.trail[0], now.trail[1], now.trail[2]});
      if ((spread + blur_at(speed) * 2.0 + Interval(speed) * room_per_speed).upper() <=
              next.slack &&
          speed <= next.speed) {
        return Duration{time.upper(), chained.upper()};
      }
      const double wanted = std::max(brief, 0.1 * (now.distance - blur) * from.pace);
      const Interval window = Interval(period) * std::max(1.0, std::floor(wanted / period));
      now = after(patch, now, window);
      time += window;
    }
    return std::nullopt;
  }
};

}  // namespace ltlpatch::detail
