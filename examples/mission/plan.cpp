// The commands `plan` and `check`.

#include <filesystem>
#include <iostream>

#include "any_plan.hpp"
#include "claims.hpp"

namespace mission {

lp::Outcome plan_command(const Arguments& arguments) {
  Console console;
  const lp::Result<AnyPlan> plan = plan_scene(arguments, console);
  if (!plan) return plan.error();
  const lp::Result<std::string> text = text_of(*plan);
  if (!text) return text.error();
  const auto path = std::filesystem::path(arguments.out) / "plan.json";
  if (auto written = write_results(arguments, {{path, *text}}); !written) return written;
  console.clear();
  std::cout << outline(scene_of(*plan), summary_of(*plan)) << "Wrote " << path.string() << '\n';
  return lp::Done{};
}

lp::Outcome check_command(const Arguments& arguments) {
  const lp::Result<AnyPlan> plan = open_plan(arguments);
  if (!plan) return plan.error();
  const lp::Scene scene = scene_of(*plan);
  std::cout << outline(scene, summary_of(*plan)) << claims(scene, summary_of(*plan));
  return lp::Done{};
}

}  // namespace mission
