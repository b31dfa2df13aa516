#include "any_plan.hpp"

#include <iostream>

#include "ltlpatch/io/plan_json.hpp"
#include "planners.hpp"

namespace mission {
namespace {

template <lp::ControlAffine Model>
lp::Result<AnyPlan> as_any(const lp::Result<lp::Plan<Model>>& plan, const std::string& file) {
  if (!plan) return lp::detail::at(file, plan.error());
  return AnyPlan(*plan);
}

}  // namespace

lp::Result<AnyPlan> plan_scene(const Arguments& arguments, Console& console) {
  const lp::Result<lp::Scene> scene = lp::load_scene(arguments.file);
  if (!scene) return scene.error();
  for (const std::string& warning : scene->warnings) std::cerr << "warning: " << warning << '\n';
  return lp::visit_mission(*scene, [&](auto mission) -> lp::Result<AnyPlan> {
    const lp::Outcome parsed = lp::detail::check_formula(mission);
    if (!parsed) return lp::detail::at(arguments.file, parsed.error());
    console.attach(mission.options, arguments.time_budget);
    console.show("planning");
    return as_any(lp::synthesize(mission), arguments.file);
  });
}

lp::Result<AnyPlan> open_plan(const Arguments& arguments) {
  Console console;
  lp::Options limits;
  console.attach(limits, arguments.time_budget);
  const lp::detail::TimeBudget budget(limits);
  const auto json = lp::detail::read_json(arguments.file, lp::detail::plan_format::limits);
  if (!json) return json.error();
  const auto description = lp::detail::plan_format::described_model(*json);
  if (!description) return lp::detail::at(arguments.file, description.error());
  return lp::detail::visit_model(*description, [&](const auto& model) {
    return as_any(lp::detail::plan_from_json(model, *json, budget), arguments.file);
  });
}

lp::Result<std::string> text_of(const AnyPlan& any) {
  return std::visit([](const auto& plan) { return lp::detail::plan_text(plan); }, any);
}

lp::Outcome write_results(const Arguments& arguments,
                          const std::vector<lp::detail::OutputFile>& files) {
  for (const lp::detail::OutputFile& file : files) {
    std::error_code absent;
    if (std::filesystem::equivalent(arguments.file, file.path, absent)) {
      return lp::detail::bad_input(arguments.file + ": would be overwritten; give another --out");
    }
  }
  return lp::detail::write_files(files);
}

}  // namespace mission
