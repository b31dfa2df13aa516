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
#include "ltlpatch/io/json/json_text.hpp"
#include "ltlpatch/io/svg.hpp"

namespace mission {
namespace {

constexpr double most_steps = 1e6;      // In one run.
constexpr std::size_t most_drawn = 30;  // Of the sampled starts.

struct Figures {
  std::vector<double> start;
  bool completed = false;
  double mission_time = 0;
  double energy = 0;
  double least_clearance = 0;
};

/// What comes of driving a plan, in a form that no longer depends on the model.
struct Drive {
  std::vector<Figures> runs;  ///< The scene's own start first.
  double winning_share = 0;
  double seconds = 0;
  std::string table;
  std::string plan_picture;
  std::string inputs_picture;
};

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
                           run.least_clearance});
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
  return result;
}

std::string report_text(const lp::Scene& scene, const lp::Summary& summary, const Drive& driven) {
  using lp::detail::Json;
  const auto add_figures = [](Json& json, const Figures& run) {
    json["start"] = run.start;
    json["completed"] = run.completed;
    json["mission_time"] = run.mission_time;
    json["energy"] = run.energy;
    json["least_clearance"] = run.least_clearance;
  };
  Json json;
  json["version"] = 1;
  json["model"] = scene.model.type;
  json["formula"] = scene.formula;
  json["word"]["prefix"] = summary.word.prefix;
  json["word"]["cycle"] = summary.word.cycle;
  json["ends"] = summary.ends;
  json["legs"] = summary.legs;
  json["patches"] = summary.patches;
  json["boxes"] = summary.boxes;
  json["winning_share"] = driven.winning_share;
  add_figures(json, driven.runs.front());
  json["search_seconds"] = summary.search_seconds;
  json["proof_seconds"] = summary.proof_seconds;
  json["simulation_seconds"] = driven.seconds;
  Json& others = json["other_starts"] = Json::array();
  for (std::size_t i = 1; i < driven.runs.size(); ++i) {
    add_figures(others.emplace_back(), driven.runs[i]);
  }
  return lp::detail::json_text(json);
}

std::string figures_in_words(const lp::Summary& summary, const Drive& driven) {
  using lp::detail::show;
  const Figures& first = driven.runs.front();
  const std::string goal = summary.ends ? "came to hold" : "finished the first lap";
  std::string text =
      "Simulated, with no disturbance:\n" +
      entry("run", (first.completed ? goal : "stopped unfinished") + " after " +
                       show(first.mission_time) + " s, with energy " + show(first.energy) +
                       " and least clearance " + show(first.least_clearance));
  std::size_t completed = 0;
  double longest = 0;
  double clearance = lp::detail::infinity;
  for (std::size_t i = 1; i < driven.runs.size(); ++i) {
    completed += driven.runs[i].completed ? 1 : 0;
    longest = std::max(longest, driven.runs[i].mission_time);
    clearance = std::min(clearance, driven.runs[i].least_clearance);
  }
  if (driven.runs.size() > 1) {
    text +=
        entry("starts", std::to_string(completed) + " of " +
                            std::to_string(driven.runs.size() - 1) + " more " + goal + ", within " +
                            show(longest) + " s and with least clearance " + show(clearance));
  }
  return text + entry("winning set", "about " + show(100 * driven.winning_share, 3) +
                                         "% of the free space, by sampling");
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
  std::vector<lp::detail::OutputFile> files;
  files.push_back({out / "plan.svg", std::move(driven.plan_picture)});
  files.push_back({out / "inputs.svg", std::move(driven.inputs_picture)});
  files.push_back({out / "trajectory.csv", std::move(driven.table)});
  files.push_back({out / "report.json", report_text(scene, summary, driven)});
  files.push_back({out / "plan.json", *text});
  if (auto written = write_results(arguments, files); !written) return written;

  console.clear();
  std::cout << outline(scene, summary) << claims(scene, summary)
            << figures_in_words(summary, driven) << "Wrote:\n";
  for (const auto& file : files) std::cout << "  " << lp::detail::show_path(file.path) << '\n';
  return lp::Done{};
}

}  // namespace mission
