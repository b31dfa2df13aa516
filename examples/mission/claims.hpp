#pragma once

// What a proved plan guarantees and what it takes on trust, in words.

#include <algorithm>
#include <string>
#include <vector>

#include "ltlpatch/io/scene.hpp"
#include "ltlpatch/math/result.hpp"
#include "ltlpatch/proof/summary.hpp"
#include "numbers.hpp"

namespace mission {

inline std::string counted(std::size_t count, const std::string& one, const std::string& many) {
  return std::to_string(count) + ' ' + (count == 1 ? one : many);
}

/// "key, door+lit, then for ever: dock, shelf"
inline std::string word_in_words(const ltlpatch::Summary& summary) {
  const auto listed = [](const std::vector<std::vector<std::string>>& letters) {
    std::string text;
    for (const std::vector<std::string>& names : letters) {
      text += text.empty() ? "" : ", ";
      for (std::size_t i = 0; i < names.size(); ++i) text += (i > 0 ? "+" : "") + names[i];
      if (names.empty()) text += "(unlabelled)";
    }
    return text;
  };
  const std::string prefix = listed(summary.word.prefix);
  return prefix + (prefix.empty() ? "" : ", then ") + (summary.ends ? "for good: " : "for ever: ") +
         listed(summary.word.cycle);
}

/// A label and its text, wrapped to 100 columns.
inline std::string entry(const std::string& label, const std::string& text) {
  constexpr std::size_t indent = 15;
  std::string lines = "  " + label;
  lines.resize(indent - 1, ' ');
  std::size_t column = indent - 1;
  for (std::size_t from = 0, to = 0; from < text.size(); from = to + 1) {
    to = std::min(text.find_first_of(" \n", from), text.size());
    if (column > indent && column + 1 + to - from > 100) {
      lines += '\n' + std::string(column = indent - 1, ' ');
    }
    lines += ' ' + text.substr(from, to - from);
    column += 1 + to - from;
  }
  return lines + '\n';
}

/// The mission, and the size of its plan.
inline std::string outline(const ltlpatch::Scene& scene, const ltlpatch::Summary& summary) {
  const std::string search =
      summary.search_seconds > 0 ? "found in " + show(summary.search_seconds, 3) + " s, " : "";
  return "Proved: " + scene.formula + '\n' +
         entry("model", scene.model.type + ", inputs from " + show(scene.model.input_min) + " to " +
                            show(scene.model.input_max)) +
         entry("legs end in", word_in_words(summary)) +
         entry("plan", counted(summary.legs, "leg", "legs") + ", " +
                           counted(summary.patches, "patch", "patches") + "; " + search +
                           "proved in " + show(summary.proof_seconds, 3) + " s") +
         (summary.resumes ? entry("history",
                                  "The plan resumes a mission. It assumes that the robot has done "
                                  "what the history in its file says.")
                          : "");
}

/// "With each input held for up to 0.02 s and no disturbance"
inline std::string loop_in_words(const ltlpatch::Scene& scene) {
  const auto any = [](const std::vector<double>& list) {
    return std::any_of(list.begin(), list.end(), [](double bound) { return bound > 0; });
  };
  const bool exact = !scene.input_rate.empty() || scene.input_lag > 0 || scene.delay > 0 ||
                     scene.model.type == "quadrotor";
  std::string text = std::string("With each input held for ") + (exact ? "" : "up to ") +
                     show(scene.control_period, 15) + " s";
  if (scene.input_lag > 0) text += ", a lag of up to " + show(scene.input_lag) + " s";
  if (scene.delay > 0) text += ", estimates up to " + show(scene.delay) + " s old";
  if (any(scene.noise)) text += ", any noise within " + show(scene.noise);
  if (!any(scene.disturbance)) return text + " and no disturbance";
  return text + " and any disturbance within " + show(scene.disturbance) +
         (scene.brakes ? " while an input is not zero" : "");
}

inline std::string progress_in_words(const ltlpatch::Scene& scene,
                                     const ltlpatch::Summary& summary) {
  if (!summary.proved_seconds) {
    return "Only nominal: each leg's end is reached by the continuous, undisturbed loop.";
  }
  std::string text = std::string("That loop ") +
                     (summary.ends ? "holds" : "finishes its first lap") + " within " +
                     show_up(*summary.proved_seconds) + " s of the given start";
  if (summary.lap_seconds)
    text += ", and each later lap within " + show_up(*summary.lap_seconds) + " s";
  text +=
      scene.stops.empty() ? ". Its legs take at most " : ", without waits. Its legs take at most ";
  for (std::size_t leg = 0; leg < summary.leg_seconds.size(); ++leg) {
    text += (leg > 0 ? ", " : "") + show_up(summary.leg_seconds[leg]);
  }
  return text + " s.";
}

inline std::string stops_in_words(const ltlpatch::Scene& scene) {
  std::string text;
  for (const auto& [name, stop] : scene.stops) {
    text += (text.empty() ? "" : ", ") + name;
    if (stop.heading)
      text += " (facing " + show(*stop.heading) + " within " + show(stop.tolerance) + ")";
  }
  return text.empty()
             ? ""
             : entry("stops",
                     "Where a leg ends in one, the robot stays there until it is released: " +
                         text + '.');
}

inline std::string claims(const ltlpatch::Scene& scene, const ltlpatch::Summary& summary) {
  const std::string room = scene.clearance > 0 ? "keeps " + show(scene.clearance, 15) + " from"
                                               : std::string("stays off");
  const std::string rates =
      scene.input_rate.empty() ? "" : " and their rates within " + show(scene.input_rate);
  const std::string speed =
      scene.model.max_speed > 0 ? ", each velocity within " + show(scene.model.max_speed, 15) : "";
  return "From the start " + show(scene.start) + " and every other state of the winning set:\n" +
         entry("safety", loop_in_words(scene) + ", the inputs stay within their bounds" + rates +
                             speed + ", and the position " + room +
                             " all obstacles and the workspace's edge, also between samples.") +
         entry("task", std::string("Every run of that loop ") +
                           (summary.proved_seconds ? "" : "that goes on reaching its legs' ends ") +
                           "satisfies the formula" +
                           (scene.word ? " and follows the given word." : ".")) +
         stops_in_words(scene) + entry("progress", progress_in_words(scene, summary)) +
         entry("trusted",
               std::string("The model, the map and the figures above; ") +
                   (summary.proved_seconds ? "" : "the theorem that the vertex law lowers W; ") +
                   "IEEE arithmetic, libm's error bounds and the controller's own rounding" +
                   (summary.resumes ? "; the history" : "") +
                   ". A push beyond the disturbance voids the claim for the stretch that it "
                   "covers. docs/guarantees.md has the details.");
}

}  // namespace mission
