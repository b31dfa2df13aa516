#pragma once

// A run as JSON, for a viewer that plays it over `plan_svg`. It needs the target ltlpatch::json.

#include <cstddef>
#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "ltlpatch/io/pictures/run_record.hpp"

namespace ltlpatch {
namespace detail {

/// A frame for each pixel of a slider on a wide screen, and more: a file of about 0.5 MB.
inline constexpr std::size_t most_even_frames = 4000;

/// Even steps through the run, and each sample at which a status, a patch or a region changes.
template <int D>
std::string replay_text(const Workspace<D>& workspace, double clearance, const RunRecord& run) {
  using Value = nlohmann::ordered_json;
  const std::size_t stride = 1 + run.samples.size() / most_even_frames;
  Value frames = Value::array();
  std::vector<std::size_t> inside_before;
  for (std::size_t i = 0; i < run.samples.size(); ++i) {
    const RunRecord::Sample& sample = run.samples[i];
    std::vector<std::size_t> inside;
    for (std::size_t r = 0; r < workspace.regions().size(); ++r) {
      if (is_in(workspace.regions()[r], sample.position)) inside.push_back(r);
    }
    const RunRecord::Sample& before = run.samples[i > 0 ? i - 1 : 0];
    const bool changes = inside != inside_before || sample.status != before.status ||
                         sample.patch != before.patch || sample.leg != before.leg;
    inside_before = inside;
    if (!changes && i % stride != 0 && i + 1 < run.samples.size()) continue;
    Value& frame = frames.emplace_back();
    frame["time"] = sample.time;
    frame["position"] = std::vector(sample.position.begin(), sample.position.begin() + D);
    if (run.names.heading >= 0) frame["heading"] = run.state(i)[run.names.heading];
    frame["input"] = std::vector(run.input(i).begin(), run.input(i).end());
    frame["status"] = name_of(sample.status);
    frame["leg"] = sample.leg;
    if (sample.patch != no_patch) frame["patch"] = sample.patch;
    frame["regions"] = inside;
  }
  Value json;
  json["clearance"] = clearance;
  json["regions"] = Value::array();
  for (const Region<D>& region : workspace.regions()) json["regions"].push_back(region.name);
  json["inputs"] = run.names.inputs;
  json["input_min"] = run.input_min;
  json["input_max"] = run.input_max;
  json["frames"] = std::move(frames);
  return json.dump(-1, ' ', false, Value::error_handler_t::replace);
}

}  // namespace detail

/// The names of the regions and inputs, the inputs' bounds, the clearance, and `frames`: about
/// 4,000 samples at most, and every one at which the status, the patch or a region changes.
/// docs/commands.md lists the keys.
template <ControlAffine Model, detail::Piloting Pilot>
std::string replay_json(const Plan<Model, Pilot>& plan, const Trajectory<Model>& trajectory) {
  const Mission<Model>& mission = plan.mission();
  return detail::replay_text(mission.workspace, mission.options.clearance,
                             detail::record_of(mission.model, trajectory));
}

}  // namespace ltlpatch
