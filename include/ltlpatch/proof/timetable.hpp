#pragma once

// Sums the times of a plan's patches into bounds for its legs and laps.

#include <algorithm>
#include <utility>
#include <vector>

#include "ltlpatch/math/to_float.hpp"
#include "ltlpatch/proof/patches/aim_patch_prover.hpp"
#include "ltlpatch/proof/summary.hpp"

namespace ltlpatch::detail {

/// A patch that may be the first, and how far from its centre the robot then is at most.
struct FirstPatch {
  std::size_t patch = 0;
  double distance = 0;
};

/// Every patch but the last hands off to a later one, so the sums run from the last to the first.
class Timetable {
 public:
  Timetable(const std::vector<Link>& links, std::vector<PatchTime> times)
      : links_(links), times_(std::move(times)), sums_(links.size()) {
    for (std::size_t p = links.size(); p-- > 0;) {
      const PatchTime& time = times_[p];
      const Sums after = links[p].next > p ? sums_[links[p].next] : Sums{};
      const Interval own = links[p].next > p ? time.beyond.chained : time.beyond.alone;
      sums_[p] = ends_leg(links, p)
                     ? Sums{time.beyond.alone, own + after.lap, 0}
                     : Sums{own + after.leg, own + after.lap, time.length + after.length};
    }
  }

  [[nodiscard]] std::vector<Timing> for_controller() const {
    std::vector<Timing> table;
    for (std::size_t p = 0; p < links_.size(); ++p) {
      const PatchTime& time = times_[p];
      table.push_back({float_above((sums_[p].leg + time.under_way).upper()),
                       float_above((sums_[p].lap + time.under_way).upper()),
                       float_above(time.approach.pace), float_below(time.approach.knee),
                       nearest_float(sums_[p].length)});
    }
    return table;
  }

  /// Fails if a bound is not finite.
  Outcome describe(const std::vector<FirstPatch>& firsts, Summary& summary) const {
    Interval first_lap;
    std::vector<Interval> legs(links_.back().leg + 1);
    for (const FirstPatch& first : firsts) {
      first_lap = max(first_lap, approach(first) + sums_[first.patch].lap);
      legs[0] = max(legs[0], approach(first) + sums_[first.patch].leg);
    }
    for (std::size_t p = 0; p < links_.size(); ++p) {
      const std::size_t next = links_[p].next;
      if (!ends_leg(links_, p) || next == p) continue;
      const PatchTime& last = times_[p];
      // An estimate may be as much farther off as the way that is left.
      const Interval blur = last.under_way > 0 ? Interval(last.under_way) / last.approach.pace : 0;
      const Interval entering = approach({next, (blur + last.range + last.length).upper()});
      Interval& leg = legs[links_[next].leg];
      leg = max(leg, entering + sums_[next].leg);
      if (next < p) summary.lap_seconds = (entering + sums_[next].lap).upper();
    }
    summary.proved_seconds = first_lap.upper();
    summary.leg_seconds.clear();
    for (const Interval& leg : legs) summary.leg_seconds.push_back(leg.upper());
    if (first_lap.upper() < infinity && summary.lap_seconds.value_or(0) < infinity) return Done{};
    return undecided("the time of a lap is not shown to be finite");
  }

 private:
  struct Sums {
    Interval leg;
    Interval lap;
    double length = 0;
  };

  [[nodiscard]] Interval approach(const FirstPatch& first) const {
    const PatchTime& time = times_[first.patch];
    return positive_part(Interval(std::min(first.distance, time.range)) - time.approach.knee) *
           time.approach.pace;
  }

  const std::vector<Link>& links_;
  std::vector<PatchTime> times_;
  std::vector<Sums> sums_;
};

}  // namespace ltlpatch::detail
