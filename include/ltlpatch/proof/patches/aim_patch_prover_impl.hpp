#pragma once

// The order in which the conditions on an aim patch are checked.

#include <utility>
#include <variant>

#include "ltlpatch/proof/patches/aim_patch.hpp"
#include "ltlpatch/proof/patches/aim_patch_prover.hpp"
#include "ltlpatch/proof/patches/footprint.hpp"

namespace ltlpatch::detail {

template <int D>
Result<PatchLetters> prove_aim_patch(const World<D>& world, const AimBounds<D>& bounds,
                                     const AimPatch<D>& patch, bool one_way, const Effort& effort) {
  if (!is_well_formed(patch, bounds)) return refuted("a parameter of the patch is out of range");
  const auto footprint = footprint_of(patch, bounds);
  if (!footprint) return undecided("the faces are not shown to bound a set around x*");
  const PatchFigures figures = figures_of(patch);
  if (!bounds.visit([&](const auto& motion) { return motion.approach(figures).has_value(); })) {
    return undecided("the robot is not shown to approach x*");
  }
  const double needed =
      bounds.visit([&](const auto& motion) { return motion.ball(figures); }).upper();
  if (const double depth = depth_of(patch, bounds); !(needed <= depth)) {
    return undecided("the robot may stray " + show(needed) + " from x*, but the patch is only " +
                     show(depth) + " deep");
  }
  Result<PatchLetters> letters = prove_footprint(world, *footprint);
  if (!letters || !one_way) return letters;
  const auto crossing = bounds.visit(
      [&](const auto& motion) { return motion.crossing(figures, bounds.metric.stretch); });
  if (!crossing || bounds.offset != 0) {
    return undecided("a one-way crossing can't be proved for this model");
  }
  return with_crossings(*std::move(letters), world.labelling, footprint->origin(),
                        [&](std::size_t name, bool entering) {
                          return check_one_way(patch, *footprint, *crossing, world.labelling, name,
                                               entering, effort);
                        });
}

/// The next patch may take over early, at the distance d > knee. That saves pace (d - knee), and
/// lengthens the next approach by d - knee at most, but not beyond its range.
inline Interval early_hand_off(const PatchTime& time, double knee, const HandOff& next,
                               double next_range) {
  const Interval farthest = min(Interval(time.range), Interval(next_range) - next.length);
  return positive_part(Interval(next.onward.pace) - time.approach.pace) *
         positive_part(farthest - knee);
}

template <int D, std::copy_constructible Kind>
Result<PatchTime> passage_of(const Kind& motion, const AimBounds<D>& bounds,
                             const AimPatch<D>& patch, const AimPatch<D>& next,
                             const Ending& ending) {
  const PatchFigures figures = figures_of(patch);
  const std::optional<Approach> approach = motion.approach(figures);
  const std::optional<Approach> onward = motion.approach(figures_of(next));
  if (!approach || !onward) return undecided("the robot is not shown to approach x*");
  const Point<D> center = as_vector<double>(patch.center);
  const double length =
      bounds.norm(relative_to(as_vector<double>(next.center), Box<D>{center, center})).upper();
  PatchTime time{*approach, {}, motion.under_way(figures), patch.range, length};

  const double depth = depth_of(patch, bounds);
  std::optional<double> resting;
  if (ending.holds || ending.is_stop) {
    if (!(motion.resting_ball(figures, ending.faces).upper() <= depth)) {
      return undecided("the robot is not shown to stay in the patch while it rests");
    }
    if (!ending.is_stop && !bounds.settles) return PatchTime{.range = patch.range};
    resting = motion.come_to_rest(figures, *approach, ending.faces);
    if (!resting) return undecided("the robot is not shown to come to rest");
    time.beyond = {*resting, *resting};
    if (ending.holds) return time;
  }

  const HandOff wanted{slack_at(next, bounds, center).lower(), next.speed, *onward, length};
  std::optional<Duration> beyond = motion.hand_off(figures, *approach, wanted);
  if (beyond && resting) {
    // A robot that was released under an earlier plan passes through, and so both must hold.
    const auto departure = motion.depart(figures, *approach, ending.faces, depth, wanted);
    if (!departure) return undecided("the next patch is not shown to take over after a release");
    const Duration stopped = departure->after(*resting);
    beyond = {std::max(beyond->alone, stopped.alone), std::max(beyond->chained, stopped.chained)};
  }
  if (!beyond) return undecided("the next patch is not shown to take over");
  time.beyond = {beyond->alone, (early_hand_off(time, Kind::has_sharp_knee ? approach->knee : 0,
                                                wanted, next.range) +
                                 beyond->chained)
                                    .upper()};
  return time;
}

template <int D>
Result<PatchTime> prove_passage(const AimBounds<D>& bounds, const AimPatch<D>& patch,
                                const AimPatch<D>& next, const Ending& ending) {
  return bounds.visit(
      [&](const auto& motion) { return passage_of(motion, bounds, patch, next, ending); });
}

}  // namespace ltlpatch::detail
