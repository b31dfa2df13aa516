#pragma once

// The entry point of the search for figures under which a refused mission has a plan.

#include <functional>
#include <string>

#include "ltlpatch/math/result.hpp"
#include "ltlpatch/mission/time_budget.hpp"
#include "ltlpatch/mission/world.hpp"

namespace ltlpatch::detail {

/// Whether the mission has a plan under other options.
using Retry = std::function<bool(const Options&)>;

/// Adds to a failure of the kind not_found what would work.
template <int D>
Error with_hints(const Error& failure, const Options& options, const Retry& has_plan,
                 const TimeBudget& budget);

}  // namespace ltlpatch::detail

#ifndef LTLPATCH_COMPILED
#include "ltlpatch/synthesis/explain/hints_impl.hpp"
#endif
