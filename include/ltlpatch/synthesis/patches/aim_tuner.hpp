#pragma once

// Chooses an aim patch's speed, range and rest for the depth that it has.

#include <algorithm>
#include <cmath>
#include <optional>
#include <variant>

#include "ltlpatch/synthesis/patches/aim_patcher.hpp"

namespace ltlpatch::detail {

/// Patches are made without knowing their neighbours, so all keep one contract. Each brings the
/// robot within the slack `arrival` of its centre, and below the speed `slowest`. Each is at least
/// that fast, and admits only points at which it has that slack. Lengths are in the metric.
class AimTuner {
 public:
  struct Choice {
    PatchFigures figures;
    double margin = 0;
    double stride = 0;  ///< From the centre of the patch before, if both have these faces.
  };

  AimTuner(const std::variant<Glide, Moves>& motion, const AimPace& pace, bool has_headings,
           double scale)
      : motion_(motion), pace_(pace) {
    const PatchFigures top{scale, pace.speed, pace.rate};
    const HandOff limit = std::visit([&](const auto& kind) { return kind.limit(top); }, motion_);
    arrival = convergence * limit.slack + least_share * scale;
    slowest = std::min(pace.speed, std::max(convergence * limit.speed, pace.speed / 32));
    PatchFigures resting = top;
    resting.rest = least_rest(scale);
    departure = std::max(
        arrival,
        (1 + 10 * rounding_room) *
            std::visit([&](const auto& kind) { return kind.departure(resting, has_headings); },
                       motion_));
    if (const auto* moves = std::get_if<Moves>(&motion_)) sway_ = moves->sway;
    is_sound = limit.slack >= 0 && limit.speed >= 0 && limit.speed < pace.speed;
  }

  bool is_sound = false;  ///< Else no patch can keep the contract.
  double arrival = 0;
  double departure = 0;  ///< Takes the place of `arrival` after a stop.
  double slowest = 0;

  [[nodiscard]] double top_speed() const { return pace_.speed; }

  /// The speed that makes the best time, with a range of at most `farthest`. With `whole`, no less.
  /// The robot is to start at a point of the depth `shallowest`.
  [[nodiscard]] std::optional<Choice> tune(double depth, double farthest, bool whole = false,
                                           double shallowest = infinity) const {
    std::optional<Choice> best;
    double best_cost = infinity;
    for (double speed = pace_.speed, last = infinity; last > slowest;
         last = speed, speed = std::max(slowest, slowing * speed)) {
      if (sway_ * speed > shallowest && speed > slowest) continue;
      const std::optional<Choice> choice = at_speed(depth, farthest, speed);
      if (!choice || (whole && choice->figures.range < farthest)) continue;
      const double cost = seconds_per_length(*choice, depth);
      if (!(cost < best_cost)) {
        if (best && !(cost < 1.5 * best_cost)) break;
        continue;
      }
      best = choice;
      best_cost = cost;
      if (choice->figures.range >= farthest) break;
    }
    return best;
  }

  /// Sets `rest`: near enough to look right, and no nearer than is quick. False if none fits.
  [[nodiscard]] bool add_rest(PatchFigures& figures, double depth, bool is_stop, bool faces) const {
    const double room = depth * (1 - rounding_room);
    for (const double share : {0.25, 0.1, 0.0}) {
      figures.rest = std::max(least_rest(depth), share * depth);
      const auto fits = [&](const auto& kind) {
        const auto approach = kind.approach(figures);
        return approach && kind.resting_ball(figures, faces).upper() <= room &&
               (!is_stop || kind.depart(figures, *approach, faces, room, {departure, slowest}));
      };
      if (std::visit(fits, motion_)) return true;
    }
    return false;
  }

  /// The least depth at which there is a patch, or one that is `brisk`; or infinity.
  [[nodiscard]] double least_depth(double scale, bool brisk) const {
    const auto fits = [&](double depth) {
      return (brisk ? at_speed(depth, 4 * depth, pace_.speed) : tune(depth, 4 * depth)).has_value();
    };
    double deep = arrival;
    while (!fits(deep)) {
      if (deep *= 1.5; !(deep < 1e4 * scale)) return infinity;
    }
    double shallow = deep / 1.5;
    for (int round = 0; round < 5; ++round) {
      const double middle = (shallow + deep) / 2;
      (fits(middle) ? deep : shallow) = middle;
    }
    return deep;
  }

 private:
  /// Bounds only tend to their limits, so the contract asks for this much less.
  static constexpr double convergence = 1.03;
  static constexpr double least_share = 1e-5;  // Of a patch, that is taken as no length at all.
  static constexpr double slowing = 0.8;       // From one speed that is tried to the next.
  static constexpr double least_stride = 0.1;  // Of the depth.

  /// How deep a hand-off is, as a share of the depth. It keeps the robot off the walls, against
  /// what the model leaves out. A robot with inertia would have to wait for it.
  [[nodiscard]] double margin_share() const {
    const auto* glide = std::get_if<Glide>(&motion_);
    return glide != nullptr && glide->stages == 0 && glide->blur == 0 ? 0.4 : 0.1;
  }

  [[nodiscard]] double least_rest(double depth) const {
    const PatchFigures top{depth, pace_.speed, pace_.rate};
    return convergence *
               std::visit([&](const auto& kind) { return kind.least_rest(top); }, motion_) +
           least_share * depth;
  }
  [[nodiscard]] double ball(const PatchFigures& figures) const {
    return std::visit([&](const auto& kind) { return kind.ball(figures).upper(); }, motion_);
  }

  [[nodiscard]] std::optional<Choice> at_speed(double depth, double farthest, double speed) const {
    const double room = depth * (1 - 10 * rounding_room);
    const double entering = arrival + sway_ * speed;
    Choice choice{{std::max(farthest, depth), speed, pace_.rate},
                  std::max(rounding_room * depth, margin_share() * depth - arrival / 2)};
    if (!(entering + choice.margin < room)) return std::nullopt;
    // A robot that has swayed toward a face should still be deep enough to recover there.
    choice.margin =
        std::max(choice.margin, std::min(sway_ * speed, (room - entering - arrival) / 2));
    const double own = ball({depth, speed, pace_.rate});
    if (!(own <= room)) return std::nullopt;
    // The ball is convex in the range, so its chord gives a range that fits.
    if (const double widest = ball(choice.figures); !(widest <= room)) {
      choice.figures.range = depth + (choice.figures.range - depth) * (room - own) / (widest - own);
      if (!(ball(choice.figures) <= depth * (1 - rounding_room))) return std::nullopt;
    }
    // A hand-off that comes before the robot slows for the centre keeps it at speed.
    const double longest = 0.99 * (choice.figures.range - choice.margin - entering);
    const double slows_at =
        std::holds_alternative<Glide>(motion_) ? own + speed / pace_.rate : depth - entering;
    choice.stride = std::max(longest - slows_at, 0.6 * longest);
    if (!(choice.stride > least_stride * depth)) return std::nullopt;
    return choice;
  }

  [[nodiscard]] double seconds_per_length(const Choice& choice, double depth) const {
    const auto approach =
        std::visit([&](const auto& kind) { return kind.approach(choice.figures); }, motion_);
    if (!approach) return infinity;
    // Each hand-off may cost a slowing down, or a share of the turns and corrections in its bound.
    double lost = 0.3 / pace_.rate;
    if (const auto* moves = std::get_if<Moves>(&motion_)) {
      const double slack = depth - choice.margin - sway_ * choice.figures.speed;
      const auto worst = moves->hand_off(choice.figures, *approach, {slack, choice.figures.speed});
      lost = worst ? worst->alone / 5 : infinity;
    }
    return 0.5 * (approach->pace + 1 / choice.figures.speed) + lost / choice.stride;
  }

  std::variant<Glide, Moves> motion_;
  AimPace pace_;

  double sway_ = 0;
};

}  // namespace ltlpatch::detail
