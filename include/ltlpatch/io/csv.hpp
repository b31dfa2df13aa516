#pragma once

// A run as the text of a CSV file. It needs only Eigen.

#include <charconv>
#include <string>
#include <string_view>

#include "ltlpatch/io/pictures/run_record.hpp"

namespace ltlpatch {
namespace detail {

/// With the digits that give it back exactly, in any locale.
inline void append_cell(std::string& text, double value) {
  char digits[32];
  text.append(digits, std::to_chars(digits, digits + sizeof digits, value + 0.0).ptr) += ',';
}

/// The prefix keeps a spreadsheet from taking the name for a number, a date or a formula.
inline std::string region_heading(std::string_view name) {
  std::string heading = "\"in_";
  for (const char c : name) heading.append(c == '"' ? 2 : 1, c);
  return heading + '"';
}

template <int D>
std::string run_table(const Workspace<D>& workspace, const RunRecord& run) {
  std::string text = "time,";
  for (const std::string& name : run.names.states) text += name + ',';
  for (const std::string& name : run.names.inputs) text += name + ',';
  text += "status,leg";
  for (const Region<D>& region : workspace.regions()) text += ',' + region_heading(region.name);
  for (std::size_t i = 0; i < run.samples.size(); ++i) {
    const RunRecord::Sample& sample = run.samples[i];
    text += '\n';
    append_cell(text, sample.time);
    for (const double value : run.state(i)) append_cell(text, value);
    for (const double value : run.input(i)) append_cell(text, value);
    text += name_of(sample.status) + (',' + std::to_string(sample.leg));
    for (const Region<D>& region : workspace.regions()) {
      text += is_in(region, sample.position) ? ",1" : ",0";
    }
  }
  return text + '\n';
}

}  // namespace detail

/// A row for each sample: time, state, input, status, leg, and 1 or 0 for each region.
template <ControlAffine Model, detail::Piloting Pilot>
std::string trajectory_csv(const Plan<Model, Pilot>& plan, const Trajectory<Model>& trajectory) {
  const Mission<Model>& mission = plan.mission();
  return detail::run_table(mission.workspace, detail::record_of(mission.model, trajectory));
}

}  // namespace ltlpatch
