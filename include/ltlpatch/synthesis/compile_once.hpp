#pragma once

// A model's planner and prover are slow to compile. To compile them once for a whole program, put
// LTLPATCH_DECLARE_PLANNER(Model); before any use of `synthesize`, `replan` or `load_plan`, and
// LTLPATCH_DEFINE_PLANNER(Model); in one source file. Both go outside any namespace.

#include "ltlpatch/synthesis/planner.hpp"

#define LTLPATCH_DETAIL_PLANNER(linkage, ...)                                                      \
  linkage template ltlpatch::Result<std::shared_ptr<const ltlpatch::detail::Problem<__VA_ARGS__>>> \
      ltlpatch::detail::Problem<__VA_ARGS__>::make(ltlpatch::Mission<__VA_ARGS__>);                \
  linkage template ltlpatch::Result<ltlpatch::Plan<__VA_ARGS__>>                                   \
  ltlpatch::detail::plan_or_explain(const ltlpatch::Mission<__VA_ARGS__>&,                         \
                                    const ltlpatch::detail::Replaced<__VA_ARGS__>&);               \
  linkage template ltlpatch::Result<ltlpatch::Plan<__VA_ARGS__>> ltlpatch::detail::Prover::prove(  \
      std::shared_ptr<const ltlpatch::detail::Problem<__VA_ARGS__>>,                               \
      ltlpatch::detail::UnprovedPlan<ltlpatch::detail::PlanPilot<__VA_ARGS__>>,                    \
      ltlpatch::detail::History, const ltlpatch::detail::TimeBudget&,                              \
      ltlpatch::detail::Groundwork<ltlpatch::detail::dimension_of<__VA_ARGS__>>)

#define LTLPATCH_DECLARE_PLANNER(...) LTLPATCH_DETAIL_PLANNER(extern, __VA_ARGS__)
#define LTLPATCH_DEFINE_PLANNER(...) LTLPATCH_DETAIL_PLANNER(, __VA_ARGS__)
