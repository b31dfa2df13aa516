#pragma once

// At which legs' ends the robot waits, and that it faces their way.

#include <cmath>
#include <numbers>
#include <optional>
#include <string>
#include <vector>

#include "ltlpatch/math/to_float.hpp"
#include "ltlpatch/mission/options.hpp"
#include "ltlpatch/mission/task.hpp"
#include "ltlpatch/proof/language/traces.hpp"

namespace ltlpatch::detail {

/// How far a heading in float is from the stop's, but for whole turns.
inline Interval heading_offset(float heading, double wanted) {
  const double turns = std::round((wanted - heading) / (2 * std::numbers::pi));
  return abs(Interval(wanted) - double{heading} - Interval::pi() * (2 * turns));
}

inline Error too_tight(const std::string& name, const Stop& stop, double error) {
  return not_found("stop '" + name + "': the heading is proved only to within " + show(error, 3) +
                   ", and its tolerance is " + show(stop.tolerance));
}

/// The end of a leg whose last patch has this letter. Where stops overlap, it is named for one that
/// is `fresh`, and every one's heading must be met. The robot is within `error` of the end's.
inline Result<LegEnd> end_in(const Task& task, const Options& options, const Letter& letter,
                             const Letter& fresh, double error) {
  LegEnd end;
  bool is_fresh = false;
  for (std::size_t i = 0; i < task.names.size() && i < max_names; ++i) {
    const auto stop = options.stops.find(task.names[i]);
    if (!letter[i] || stop == options.stops.end()) continue;
    if (end.stop == nullptr || (fresh[i] && !is_fresh)) end.stop = stop->first.c_str();
    is_fresh = is_fresh || fresh[i];
    const std::optional<double>& heading = stop->second.heading;
    if (!heading) continue;
    if (!end.faces) end.heading = nearest_float(std::remainder(*heading, 2 * std::numbers::pi));
    end.faces = true;
    const double worst = (heading_offset(end.heading, *heading) + error).upper();
    if (!(worst <= stop->second.tolerance)) return too_tight(stop->first, stop->second, worst);
  }
  return end;
}

/// One for each leg, or none if there are no stops. Their names point into `options`.
inline Result<std::vector<LegEnd>> ends_of(const Task& task, const Options& options,
                                           const std::vector<Link>& links,
                                           const std::vector<PatchLetters>& letters, double error) {
  std::vector<LegEnd> ends;
  Letter before;
  for (std::size_t p = 0; p < links.size() && !options.stops.empty(); ++p) {
    if (!ends_leg(links, p)) continue;
    const Letter& letter = letters[p].letters[0];
    const Result<LegEnd> end = end_in(task, options, letter, letter & ~before, error);
    if (!end) return end.error();
    ends.push_back(*end);
    before = letter;
  }
  return ends;
}

}  // namespace ltlpatch::detail
