#pragma once

// The planner of each bundled model is compiled once, in this folder, for all of the project's
// programs.

#include "ltlpatch/ltlpatch.hpp"

LTLPATCH_DECLARE_PLANNER(ltlpatch::SingleIntegrator<2>);
LTLPATCH_DECLARE_PLANNER(ltlpatch::SingleIntegrator<3>);
LTLPATCH_DECLARE_PLANNER(ltlpatch::Omnidirectional);
LTLPATCH_DECLARE_PLANNER(ltlpatch::DifferentialDrive);
LTLPATCH_DECLARE_PLANNER(ltlpatch::DoubleIntegrator<2>);
LTLPATCH_DECLARE_PLANNER(ltlpatch::Spacecraft);
LTLPATCH_DECLARE_PLANNER(ltlpatch::DoubleIntegrator<3>);
LTLPATCH_DECLARE_PLANNER(ltlpatch::Quadrotor);
