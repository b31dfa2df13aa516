#include "any_plan.hpp"

#include <iostream>

#include "ltlpatch/ltlpatch.hpp"

namespace mission {
namespace {

lp::Error in_file(const std::string& file, const lp::Error& error) {
  return {error.kind, file + ": " + error.message};
}

void warn(const std::vector<std::string>& warnings) {
  for (const std::string& warning : warnings) std::cerr << "warning: " << warning << '\n';
}

/// In a file, a fault in the formula needs its key: the column alone would mislead.
lp::Outcome check_formula(const lp::Scene& scene) {
  std::vector<std::string> names;
  const auto list = [&](const auto& workspace) {
    for (const auto& region : workspace.regions()) names.push_back(region.name);
  };
  std::visit(list, scene.workspace);
  names.emplace_back("obs");
  const auto formula = lp::parse_formula(scene.formula, names);
  return formula ? lp::Outcome(lp::Done{}) : in_file("formula", formula.error());
}

}  // namespace

lp::Result<AnyPlan> plan_scene(const Arguments& arguments, Console& console) {
  const lp::Result<lp::Scene> scene = lp::load_scene(arguments.file);
  if (!scene) return scene.error();
  warn(scene->warnings);
  if (auto parsed = check_formula(*scene); !parsed) return in_file(arguments.file, parsed.error());
  return lp::visit_any_mission(*scene, [&](auto mission) -> lp::Result<AnyPlan> {
    console.attach(mission.options, arguments.time_budget);
    console.show("planning");
    const auto plan = lp::synthesize(mission);
    if (!plan) return in_file(arguments.file, plan.error());
    console.clear();
    warn(plan->summary().warnings);
    return AnyPlan(*plan);
  });
}

lp::Result<AnyPlan> open_plan(const Arguments& arguments) {
  Console console;
  lp::Options limits;
  console.attach(limits, arguments.time_budget);
  return lp::load_any_plan(arguments.file, limits);
}

lp::Result<std::string> text_of(const AnyPlan& any) {
  return std::visit([](const auto& plan) { return lp::plan_json(plan); }, any);
}

lp::Outcome write_results(const Arguments& arguments, const std::vector<lp::OutputFile>& files) {
  for (const lp::OutputFile& file : files) {
    std::error_code absent;
    if (std::filesystem::equivalent(arguments.file, file.path, absent)) {
      return lp::Error{lp::Failure::bad_input,
                       arguments.file + ": would be overwritten; give another --out"};
    }
  }
  return lp::write_files(files);
}

}  // namespace mission
