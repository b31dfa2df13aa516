#pragma once

// Covers the route of one leg with patches.

#include <algorithm>
#include <array>
#include <limits>
#include <optional>
#include <vector>

#include "ltlpatch/synthesis/order/tour_search.hpp"
#include "ltlpatch/synthesis/patches/leg.hpp"

namespace ltlpatch::detail {

/// Patches a move: a chain along its route, ending in a patch that lies wholly in its goal letter.
template <int D>
requires WorkspaceDimension<D>
class LegBuilder {
 public:
  LegBuilder(Patcher<D>& patcher, RouterCache<D>& routers, const Letter& stops)
      : patcher_(patcher), routers_(routers), stops_(stops) {}

  /// Whether leaving the goal letter again, just after entering it, could matter to the formula.
  bool is_delicate(const LegRequest<D>& move) {
    if (move.letters.has_one_phase()) return false;
    const Route<D> points = samples_of(move);
    const std::size_t arrival = arrival_in(points, move.letters.early);
    return !has(move.letters.late, letter_at(points[arrival - 1]));
  }

  [[nodiscard]] Result<Chain> last_patch(const LegRequest<D>& move) {
    const bool rests = move.ends_mission || (move.to.letter & stops_).any();
    return along(move.to.point, move.to.point, routers_.within({move.to.letter}).space,
                 rests ? Purpose::rest : Purpose::route);
  }

  Result<Leg<D>> build(const LegRequest<D>& move, const Chain& end, bool from_start,
                       bool with_gate) {
    Leg<D> leg{{}, 0, move.letters.all, move.to.point};
    const bool one_phase = move.letters.has_one_phase();
    leg.prepend(end, 0, one_phase ? early_stage : late_stage);
    if (!one_phase) {
      leg.allowed = move.letters.early;
      const Outcome arrived =
          with_gate && is_delicate(move) ? arrive_by_gate(move, leg) : arrive(move, leg);
      if (!arrived) return arrived.error();
    }
    const Outcome reached = extend(leg, move.from.point, leg.early_end, leg.allowed, early_stage,
                                   from_start ? Purpose::start : Purpose::route);
    if (!reached) return reached.error();
    return leg;
  }

  /// Puts the patches of a route, given first to last, in front of entry `next`, and returns the
  /// first. It ends early once a patch serves the route's first point.
  Result<std::size_t> pave(Leg<D>& leg, const Route<D>& route, const FreeSpace<D>& space,
                           std::size_t next, Stage stage, Purpose purpose) {
    for (std::size_t i = route.size() - 1; i > 0; --i) {
      const auto& ahead = leg.entries[next];
      if (ahead.stage.bit == stage.bit &&
          (purpose == Purpose::start ? patcher_.contains_start(ahead.made.patch)
                                     : patcher_.admits(ahead.made.patch, route[0]))) {
        break;
      }
      const auto chain = along(route[i - 1], route[i], space, i == 1 ? purpose : Purpose::route);
      if (!chain) return chain.error();
      next = leg.prepend(*chain, next, stage);
    }
    return next;
  }

  Result<Chain> along(const Point<D>& a, const Point<D>& b, const FreeSpace<D>& space,
                      Purpose purpose) {
    for (const Candidate<PatchId>& made : patcher_.previous) {
      // The earlier patch may have been made for passing through.
      if (purpose == Purpose::rest && !made.rests) continue;
      if (patcher_.place_of(made.patch) != b || made.one_way || !patcher_.admits(made.patch, a) ||
          !has_all(space.allowed(), made.letters.letters)) {
        continue;
      }
      if (const std::optional<Candidate<PatchId>> kept = patcher_.checked(made))
        return Chain{*kept};
    }
    return patcher_.along(a, b, space, purpose);
  }

 private:
  /// Of a route, however short, so that some lie before the goal letter.
  static constexpr double fewest_samples = 16;
  /// They find a crossing to 12 digits.
  static constexpr int bisections = 40;
  /// As a share of a sample's spacing: past rounding, and short of any other boundary.
  static constexpr double just_before = 1e-3;
  /// Samples close in on a crossing, for a letter before it that is thin.
  static constexpr int halvings = 8;
  /// In preferred depths, all the room that a hand-off can use.
  static constexpr double roomy = 1.5;
  /// In a waypoint's depths, a step that can't pass over its region.
  static constexpr double stride = 0.7;
  /// In ample depths, a gate whose sides withstand the disturbance; in preferred ones, the
  /// smallest.
  static constexpr double ample_gate = 9;
  static constexpr double least_gate = 1.0 / 64;
  /// Shares of a size to try at one crossing before the next; the last begins the next round.
  static constexpr std::array gate_sizes{1.0, 0.67, 0.45, 0.3, 0.2};
  /// In a gate's sizes, the steps that find a boundary's normal and its far side.
  static constexpr double step_for_normal = 0.01;
  static constexpr double step_across = 0.1;

  [[nodiscard]] Letter letter_at(const Point<D>& point) const {
    return routers_.environment.labelling->at(point);
  }

  Outcome extend(Leg<D>& leg, const Point<D>& from, const Point<D>& to, const Letters& allowed,
                 Stage stage, Purpose purpose) {
    Router<D>& router = routers_.within(allowed);
    const auto route = router.route(from, to);
    if (!route) return not_found("no route was found from " + show(from) + " to " + show(to));
    const auto first = pave(leg, *route, router.space, leg.first, stage, purpose);
    if (!first) return first.error();
    leg.first = *first;
    return Done{};
  }

  Route<D> samples_of(const LegRequest<D>& move) {
    const Route<D> route = *routers_.within(move.letters.all).route(move.from.point, move.to.point);
    return resampled<D>(
        route, std::min(routers_.environment.scales.preferred,
                        length_of<D>(route) / fewest_samples + std::numeric_limits<double>::min()));
  }

  /// The first sample from which the route stays out of the early letters.
  [[nodiscard]] std::size_t arrival_in(const Route<D>& points, const Letters& early) const {
    std::size_t arrival = points.size() - 1;
    while (arrival > 1 && !has(early, letter_at(points[arrival - 1]))) --arrival;
    return arrival;
  }

  /// The last point on the way from a, in an early letter, to b that is still in one.
  [[nodiscard]] Point<D> crossing_between(Point<D> a, Point<D> b, const Letters& early) const {
    for (int round = 0; round < bisections; ++round) {
      const Point<D> middle = (a + b) / 2;
      (has(early, letter_at(middle)) ? a : b) = middle;
    }
    return a;
  }

  /// Ends the early stage at a point shortly before the goal letter, with room on both sides.
  Outcome arrive(const LegRequest<D>& move, Leg<D>& leg) {
    Route<D> points = samples_of(move);
    const std::size_t arrival = arrival_in(points, move.letters.early);
    const Point<D> crossing =
        crossing_between(points[arrival - 1], points[arrival], move.letters.early);
    Letters late = move.letters.late;
    include(late, letter_at(crossing));
    // The crossing may lie on a side that two regions share.
    include(late, letter_at(crossing + just_before * (points[arrival - 1] - crossing)));
    const FreeSpace<D>& before = routers_.within(move.letters.early).space;
    const FreeSpace<D>& after = routers_.within(late).space;
    points.resize(arrival);
    for (int part = 1; part < halvings; ++part)
      points.push_back(crossing + (points.back() - crossing) / 2);
    double best = 0;
    for (std::size_t i = points.size(); i-- > 0 && best < roomy * before.scales().preferred;) {
      if (i + 1 < arrival && !has(late, letter_at(points[i]))) break;
      points[i] = patcher_.snap(points[i]);
      const double depth = std::min(before.depth(points[i]), after.depth(points[i]));
      if (depth <= best) continue;
      best = depth;
      leg.early_end = points[i];
    }
    if (!(best > 0)) return not_found("there is no room to hand off near " + show(crossing));
    return extend(leg, leg.early_end, move.to.point, late, late_stage, Purpose::route);
  }

  /// Where the route crosses into the goal letter, and then where an axis through either waypoint
  /// does, nearest first.
  Route<D> crossings_for(const LegRequest<D>& move) {
    const Route<D> points = samples_of(move);
    const Letters& early = move.letters.early;
    const std::size_t arrival = arrival_in(points, early);
    Route<D> crossings{crossing_between(points[arrival - 1], points[arrival], early)};
    const Box<D>& extent = routers_.environment.obstacles->extent();
    for (int way = 0; way < 4 * D; ++way) {
      const bool outward = way >= 2 * D;
      const Waypoint<D>& waypoint = outward ? move.from : move.to;
      const Point<D> step = Point<D>::Unit(way % D) *
                            std::max(waypoint.depth, routers_.environment.scales.fine) *
                            (way / D % 2 == 0 ? stride : -stride);
      Point<D> far = waypoint.point;
      while (contains(extent, far) && has(early, letter_at(far)) == outward) far += step;
      if (!contains(extent, far)) continue;
      crossings.push_back(outward ? crossing_between(far - step, far, early)
                                  : crossing_between(far, far - step, early));
    }
    const Point<D> direct = crossings[0];
    std::sort(crossings.begin(), crossings.end(), [&](const Point<D>& a, const Point<D>& b) {
      return (a - direct).squaredNorm() < (b - direct).squaredNorm();
    });
    return crossings;
  }

  /// Crosses into the goal letter through a one-way funnel.
  Outcome arrive_by_gate(const LegRequest<D>& move, Leg<D>& leg) {
    const Route<D> crossings = crossings_for(move);
    const Scales& scales = routers_.environment.scales;
    for (double large = std::max(2 * scales.preferred, ample_gate * scales.ample);
         large > std::max(least_gate * scales.preferred, scales.ample);
         large *= gate_sizes.back()) {
      for (const Point<D>& crossing : crossings) {
        for (std::size_t i = 0; i + 1 < gate_sizes.size(); ++i) {
          if (try_gate(move, crossing, gate_sizes[i] * large, leg)) return Done{};
        }
      }
    }
    return not_found("no one-way crossing was proved near " + show(crossings[0]));
  }

  bool try_gate(const LegRequest<D>& move, const Point<D>& crossing, double size, Leg<D>& leg) {
    if (!patcher_.makes_gates) return false;
    const auto& shapes = routers_.environment.labelling->shapes();
    const auto& shape =
        *std::min_element(shapes.begin(), shapes.end(), [&](const auto& a, const auto& b) {
          return std::abs(a.distance(crossing)) < std::abs(b.distance(crossing));
        });
    Point<D> forward;
    for (int k = 0; k < D; ++k) {
      const Point<D> nudge = Point<D>::Unit(k) * (size * step_for_normal);
      forward[k] = shape.distance(crossing + nudge) - shape.distance(crossing - nudge);
    }
    forward.normalize();
    if (has(move.letters.early, letter_at(crossing + forward * (size * step_across))))
      forward = -forward;
    const std::optional<Candidate<PatchId>> gate = patcher_.gate(crossing, forward, size);
    if (!gate || !has_all(move.letters.all, gate->letters.letters)) return false;
    Leg<D> trial = leg;
    trial.early_end = crossing - gate_entry * size * forward;
    if (!patcher_.admits(gate->patch, trial.early_end) ||
        !routers_.within(move.letters.early).route(move.from.point, trial.early_end) ||
        !extend(trial, patcher_.place_of(gate->patch), move.to.point, move.letters.late, late_stage,
                Purpose::route)) {
      return false;
    }
    trial.first = trial.prepend({*gate}, trial.first, gate_stage);
    leg = std::move(trial);
    return true;
  }

  Patcher<D>& patcher_;
  RouterCache<D>& routers_;
  Letter stops_;
};

}  // namespace ltlpatch::detail
