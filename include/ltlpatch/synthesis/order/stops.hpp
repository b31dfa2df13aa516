#pragma once

// Which visits to a stop's region a tour must end a leg for.

#include <algorithm>

#include "ltlpatch/mission/world.hpp"

namespace ltlpatch::detail {

/// Every visit that the formula needs ends a leg, but for the one that the start itself makes.
/// These are the stops that hold at the start and without which the task would be broken.
/// `spelt` is the word so far, which ends with the start's letter; `goals` are the legs' ends.
inline Letter stops_needed_at_start(const Task& task, Letters spelt,
                                    const LassoWord<Letter>& goals) {
  const Letter here = spelt.back() & task.stops & ~goals[0];
  if (here.none() || (task.word && spelt.size() == 1)) return here;
  spelt.back() &= ~here;
  spelt.insert(spelt.end(), goals.prefix.begin(), goals.prefix.end());
  const Letters cycle = goals.cycle.empty() ? Letters{spelt.back()} : goals.cycle;
  return task.formula.holds({spelt, cycle}) ? Letter() : here;
}

}  // namespace ltlpatch::detail
