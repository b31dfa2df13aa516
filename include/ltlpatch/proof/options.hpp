#pragma once

// A released path, kept for programs that include it.

#include "ltlpatch/mission/options.hpp"
