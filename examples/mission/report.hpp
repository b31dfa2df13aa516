#pragma once

// The figures of a simulation, for report.json and for the terminal.

#include <algorithm>
#include <limits>
#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "claims.hpp"
#include "numbers.hpp"

namespace mission {

struct Figures {
  std::vector<double> start;
  bool completed = false;
  double mission_time = 0;
  double energy = 0;
  double least_clearance = 0;
  double waited = 0;
};

/// What comes of driving a plan, in a form that no longer depends on the model.
struct Drive {
  std::vector<Figures> runs;  ///< The scene's own start first.
  double winning_share = 0;
  double seconds = 0;
  std::string table;
  std::string plan_picture;
  std::string inputs_picture;
  std::string replay;  ///< As JSON.
};

inline std::string report_text(const ltlpatch::Scene& scene, const ltlpatch::Summary& summary,
                               const Drive& driven) {
  using Json = nlohmann::ordered_json;
  const auto add_figures = [](Json& json, const Figures& run) {
    json["start"] = run.start;
    json["completed"] = run.completed;
    json["mission_time"] = run.mission_time;
    json["waited_seconds"] = run.waited;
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
  if (summary.proved_seconds) json["proved_seconds"] = *summary.proved_seconds;
  if (summary.lap_seconds) json["lap_seconds"] = *summary.lap_seconds;
  if (summary.proved_seconds) json["leg_seconds"] = summary.leg_seconds;
  json["warnings"] = summary.warnings;
  json["winning_share"] = driven.winning_share;
  add_figures(json, driven.runs.front());
  json["search_seconds"] = summary.search_seconds;
  json["proof_seconds"] = summary.proof_seconds;
  json["simulation_seconds"] = driven.seconds;
  Json& others = json["other_starts"] = Json::array();
  for (std::size_t i = 1; i < driven.runs.size(); ++i) {
    add_figures(others.emplace_back(), driven.runs[i]);
  }
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

inline std::string figures_in_words(const ltlpatch::Summary& summary, const Drive& driven) {
  const Figures& first = driven.runs.front();
  const std::string goal = summary.ends ? "came to hold" : "finished the first lap";
  std::string text =
      "Simulated, with no disturbance, lag, delay or noise:\n" +
      entry("run", (first.completed ? goal : "stopped unfinished") + " after " +
                       show(first.mission_time) + " s, with energy " + show(first.energy) +
                       " and least clearance " + show(first.least_clearance));
  std::size_t completed = 0;
  double longest = 0;
  double clearance = std::numeric_limits<double>::infinity();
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

}  // namespace mission
