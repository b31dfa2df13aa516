#include "ltlpatch/ltlpatch.hpp"

LTLPATCH_DEFINE_PLANNER(ltlpatch::Quadrotor);
