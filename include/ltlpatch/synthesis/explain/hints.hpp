#pragma once

// The entry point of the search for figures under which a refused mission has a plan.

#include <functional>
#include <string>

#include "ltlpatch/math/result.hpp"
#include "ltlpatch/mission/time_budget.hpp"
#include "ltlpatch/mission/world.hpp"
#include "ltlpatch/proof/deadline.hpp"

namespace ltlpatch::detail {

/// Whether the mission has a plan under other options.
using Retry = std::function<bool(const Options&)>;

/// Whether easier figures might mend the failure.
inline bool deserves_hints(const Error& failure) {
  const auto mentions = [&](const char* word) {
    return failure.message.find(word) != std::string::npos;
  };
  // These already say what would work.
  if (is_missed_deadline(failure) || mentions("brakes")) return false;
  return failure.kind == Failure::not_found ||
         (failure.kind == Failure::impossible && mentions(" clearance"));
}

/// Adds to a failure that deserves it what would work. If a retry `is_costly`, it stops at
/// the first figure that is to blame, and does not refine its value.
template <int D>
Error with_hints(const Error& failure, const Options& options, const Retry& has_plan,
                 const TimeBudget& budget, bool is_costly = false);

}  // namespace ltlpatch::detail

#ifndef LTLPATCH_COMPILED
#include "ltlpatch/synthesis/explain/hints_impl.hpp"
#endif
