#pragma once

// The whole core, which needs only Eigen. The headers of io/ are included one by one.

#include "ltlpatch/control/controller.hpp"
#include "ltlpatch/ltl/parser.hpp"
#include "ltlpatch/models/differential_drive.hpp"
#include "ltlpatch/models/double_integrator.hpp"
#include "ltlpatch/models/omnidirectional.hpp"
#include "ltlpatch/models/quadrotor.hpp"
#include "ltlpatch/models/single_integrator.hpp"
#include "ltlpatch/models/spacecraft.hpp"
#include "ltlpatch/proof/float_plan.hpp"
#include "ltlpatch/proof/prove.hpp"
#include "ltlpatch/simulation/simulate.hpp"
#include "ltlpatch/synthesis/compile_once.hpp"
#include "ltlpatch/synthesis/replan.hpp"
#include "ltlpatch/synthesis/synthesize.hpp"

// The target ltlpatch::planners holds these.
#ifdef LTLPATCH_PLANNERS
LTLPATCH_DECLARE_PLANNER(ltlpatch::SingleIntegrator<2>);
LTLPATCH_DECLARE_PLANNER(ltlpatch::SingleIntegrator<3>);
LTLPATCH_DECLARE_PLANNER(ltlpatch::Omnidirectional);
LTLPATCH_DECLARE_PLANNER(ltlpatch::DifferentialDrive);
LTLPATCH_DECLARE_PLANNER(ltlpatch::DoubleIntegrator<2>);
LTLPATCH_DECLARE_PLANNER(ltlpatch::DoubleIntegrator<3>);
LTLPATCH_DECLARE_PLANNER(ltlpatch::Spacecraft);
LTLPATCH_DECLARE_PLANNER(ltlpatch::Quadrotor);
#endif
