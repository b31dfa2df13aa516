#pragma once

// The planner of each bundled model is compiled once, in planners_*.cpp. Include this header
// instead of ltlpatch.hpp, and a test that calls `synthesize` or `replan` compiles in seconds.

#include "ltlpatch/ltlpatch.hpp"

#define LTLPATCH_PLANNER(linkage, ...)                                                            \
  linkage template ltlpatch::Result<ltlpatch::Plan<__VA_ARGS__>>                                  \
  ltlpatch::detail::plan_or_explain(                                                              \
      const ltlpatch::Mission<__VA_ARGS__>&,                                                      \
      const ltlpatch::detail::Legacy<ltlpatch::detail::DefaultPilot<__VA_ARGS__>>&);              \
  linkage template ltlpatch::Result<ltlpatch::Plan<__VA_ARGS__>> ltlpatch::detail::Prover::prove( \
      std::shared_ptr<const ltlpatch::detail::Problem<__VA_ARGS__>>,                              \
      ltlpatch::detail::Draft<ltlpatch::detail::DefaultPilot<__VA_ARGS__>>,                       \
      ltlpatch::detail::History, const ltlpatch::detail::Watch&, ltlpatch::Summary)

LTLPATCH_PLANNER(extern, ltlpatch::SingleIntegrator<2>);
LTLPATCH_PLANNER(extern, ltlpatch::Omnidirectional);
LTLPATCH_PLANNER(extern, ltlpatch::DifferentialDrive);
LTLPATCH_PLANNER(extern, ltlpatch::DoubleIntegrator<2>);
LTLPATCH_PLANNER(extern, ltlpatch::SingleIntegrator<3>);
LTLPATCH_PLANNER(extern, ltlpatch::Spacecraft);
