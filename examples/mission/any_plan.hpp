#pragma once

// A proved plan for whichever model a file names. Commands reach it with std::visit.

#include <string>
#include <variant>
#include <vector>

#include "commands.hpp"
#include "console.hpp"
#include "ltlpatch/io/any_plan.hpp"
#include "ltlpatch/io/write_files.hpp"

namespace mission {

namespace lp = ltlpatch;

using lp::AnyPlan;

/// Reads the scene that the arguments name, prints its warnings, and synthesizes a plan.
lp::Result<AnyPlan> plan_scene(const Arguments& arguments, Console& console);

/// Reads the plan that the arguments name, and proves it again.
lp::Result<AnyPlan> open_plan(const Arguments& arguments);

/// The content of plan.json.
lp::Result<std::string> text_of(const AnyPlan& plan);

/// Writes all the files or none, and never over the file that the command read.
lp::Outcome write_results(const Arguments& arguments, const std::vector<lp::OutputFile>& files);

inline const lp::Summary& summary_of(const AnyPlan& any) {
  return std::visit([](const auto& plan) -> const lp::Summary& { return plan.summary(); }, any);
}

inline lp::Scene scene_of(const AnyPlan& any) {
  return std::visit([](const auto& plan) { return lp::to_scene(plan.mission()); }, any);
}

}  // namespace mission
