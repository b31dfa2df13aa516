#pragma once

// What the proof of a plan asks of each kind of patch.

#include <string>
#include <vector>

#include "ltlpatch/control/plan_view.hpp"
#include "ltlpatch/proof/branch_and_bound.hpp"
#include "ltlpatch/proof/language/traces.hpp"

namespace ltlpatch::detail {

inline Error error_of(const Finding& finding) {
  if (finding.verdict == Verdict::refuted) {
    return refuted("\"" + finding.condition + "\" is false at " + show(finding.where));
  }
  return undecided("\"" + finding.condition + "\" is undecided near " + show(finding.where));
}

inline std::string place_of_patch(const std::vector<Link>& links, std::size_t patch,
                                  const auto& center) {
  return "leg " + std::to_string(links[patch].leg) + ", patch " + std::to_string(patch) + " at " +
         show(center);
}

/// `make(problem, pilot)` proves what a pilot's patches share. `prove(patch, next, one_way,
/// effort)` then proves guarantees 1 to 4 for one of them, and lists its letters.
template <Piloting Pilot>
class PatchProver;

}  // namespace ltlpatch::detail
