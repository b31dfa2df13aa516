#include "support/planners.hpp"

LTLPATCH_PLANNER(, ltlpatch::SingleIntegrator<2>);
LTLPATCH_PLANNER(, ltlpatch::Omnidirectional);
LTLPATCH_PLANNER(, ltlpatch::DifferentialDrive);
LTLPATCH_PLANNER(, ltlpatch::DoubleIntegrator<2>);
