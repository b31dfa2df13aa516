#pragma once

// The planner and the prover take long to compile. Each model's are compiled once, in its
// planner_*.cpp; the program's other files only declare them.

#include "ltlpatch/ltlpatch.hpp"

#define LTLPATCH_MISSION_PLANNER(linkage, ...)                                                    \
  linkage template ltlpatch::Result<ltlpatch::Plan<__VA_ARGS__>>                                  \
  ltlpatch::detail::plan_or_explain(                                                              \
      const ltlpatch::Mission<__VA_ARGS__>&,                                                      \
      const ltlpatch::detail::Legacy<ltlpatch::detail::DefaultPilot<__VA_ARGS__>>&);              \
  linkage template ltlpatch::Result<ltlpatch::Plan<__VA_ARGS__>> ltlpatch::detail::Prover::prove( \
      std::shared_ptr<const ltlpatch::detail::Problem<__VA_ARGS__>>,                              \
      ltlpatch::detail::Draft<ltlpatch::detail::DefaultPilot<__VA_ARGS__>>,                       \
      ltlpatch::detail::History, const ltlpatch::detail::Watch&, ltlpatch::Summary)

LTLPATCH_MISSION_PLANNER(extern, ltlpatch::SingleIntegrator<2>);
LTLPATCH_MISSION_PLANNER(extern, ltlpatch::SingleIntegrator<3>);
LTLPATCH_MISSION_PLANNER(extern, ltlpatch::Omnidirectional);
LTLPATCH_MISSION_PLANNER(extern, ltlpatch::DifferentialDrive);
LTLPATCH_MISSION_PLANNER(extern, ltlpatch::DoubleIntegrator<2>);
LTLPATCH_MISSION_PLANNER(extern, ltlpatch::Spacecraft);
