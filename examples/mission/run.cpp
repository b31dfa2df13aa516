// The command `run`.

#include <algorithm>
#include <chrono>
#include <filesystem>
#include <iostream>
#include <string>
#include <vector>

#include "any_plan.hpp"
#include "claims.hpp"
#include "ltlpatch/io/csv.hpp"
#include "ltlpatch/io/replay_json.hpp"
#include "ltlpatch/io/svg.hpp"
#include "ltlpatch/io/write_files.hpp"
#include "replay_page.hpp"
#include "report.hpp"

namespace mission {
namespace {

constexpr double most_steps = 1e6;      // In one run.
constexpr std::size_t most_drawn = 30;  // Of the sampled starts.

template <lp::ControlAffine Model>
Drive drive(const lp::Plan<Model>& plan, std::size_t more_starts, Console& console) {
  const auto began = std::chrono::steady_clock::now();
  std::vector<lp::State<Model>> starts = lp::sample_starts(plan, more_starts);
  starts.insert(starts.begin(), plan.mission().start);
  lp::SimulationOptions<Model> options;
  options.most_seconds = most_steps * plan.mission().options.control_period;
  Drive result;
  std::vector<lp::Trajectory<Model>> drawn;
  for (const lp::State<Model>& start : starts) {
    if (console.cancelled()) return result;
    console.show("driving from start " + std::to_string(result.runs.size() + 1) + " of " +
                 std::to_string(starts.size()));
    lp::Trajectory<Model> run = lp::simulate(plan, start, options);
    result.runs.push_back({{start.data(), start.data() + Model::states},
                           run.completed,
                           run.mission_time,
                           run.energy,
                           run.least_clearance,
                           run.waited});
    // Past its first leg, a run only repeats the picture of the first.
    const auto later = std::find_if(run.samples.begin(), run.samples.end(),
                                    [](const auto& sample) { return sample.leg > 0; });
    if (!drawn.empty()) run.samples = {run.samples.begin(), later};
    if (drawn.size() <= most_drawn) drawn.push_back(std::move(run));
  }
  result.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
  console.show("drawing");
  result.winning_share = lp::winning_share(plan);
  result.table = lp::trajectory_csv(plan, drawn.front());
  result.plan_picture = lp::plan_svg(plan, drawn);
  result.inputs_picture = lp::inputs_svg(plan, drawn.front());
  result.replay = lp::replay_json(plan, drawn.front());
  return result;
}

}  // namespace

lp::Outcome run_command(const Arguments& arguments) {
  Console console;
  const lp::Result<AnyPlan> any = plan_scene(arguments, console);
  if (!any) return any.error();
  const lp::Result<std::string> text = text_of(*any);
  if (!text) return text.error();
  Drive driven =
      std::visit([&](const auto& plan) { return drive(plan, arguments.starts, console); }, *any);
  if (console.cancelled()) return lp::Error{lp::Failure::stopped, "cancelled; nothing was written"};

  const lp::Scene scene = scene_of(*any);
  const lp::Summary& summary = summary_of(*any);
  const std::filesystem::path out = arguments.out;
  const std::string report = report_text(scene, summary, driven);
  std::vector<lp::OutputFile> files;
  files.push_back({out / "replay.html", replay_page(driven.plan_picture, report, driven.replay)});
  files.push_back({out / "plan.svg", std::move(driven.plan_picture)});
  files.push_back({out / "inputs.svg", std::move(driven.inputs_picture)});
  files.push_back({out / "trajectory.csv", std::move(driven.table)});
  files.push_back({out / "report.json", report});
  files.push_back({out / "plan.json", *text});
  if (auto written = write_results(arguments, files); !written) return written;

  console.clear();
  std::cout << outline(scene, summary) << claims(scene, summary)
            << figures_in_words(summary, driven) << "Wrote:\n";
  for (const auto& file : files) std::cout << "  " << file.path.string() << '\n';
  return lp::Done{};
}

}  // namespace mission
