#include "planners.hpp"

LTLPATCH_MISSION_PLANNER(, ltlpatch::SingleIntegrator<2>);
