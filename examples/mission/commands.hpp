#pragma once

// A command is a function of the arguments, in a file of its own, and a row of main.cpp's table.

#include <cstddef>
#include <limits>
#include <optional>
#include <string>

#include "ltlpatch/math/result.hpp"

namespace mission {

struct Arguments {
  std::string file;  ///< The scene or the plan.
  std::string out;
  double time_budget = std::numeric_limits<double>::infinity();
  std::size_t starts = 0;
  std::string name = "mission";     ///< Of an exported plan.
  std::optional<double> clearance;  ///< To draw, in place of the scene's.
};

ltlpatch::Outcome draw_command(const Arguments& arguments);
ltlpatch::Outcome plan_command(const Arguments& arguments);
ltlpatch::Outcome run_command(const Arguments& arguments);
ltlpatch::Outcome check_command(const Arguments& arguments);
ltlpatch::Outcome control_command(const Arguments& arguments);
ltlpatch::Outcome export_command(const Arguments& arguments);

}  // namespace mission
