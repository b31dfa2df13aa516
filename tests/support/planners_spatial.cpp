#include "support/planners.hpp"

LTLPATCH_PLANNER(, ltlpatch::SingleIntegrator<3>);
LTLPATCH_PLANNER(, ltlpatch::Spacecraft);
