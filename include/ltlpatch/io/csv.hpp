#pragma once

#include <charconv>
#include <string>
#include <string_view>
#include <variant>

#include "ltlpatch/geometry/containment.hpp"
#include "ltlpatch/io/model_names.hpp"
#include "ltlpatch/simulation/simulate.hpp"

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
bool is_in(const Region<D>& region, const Point<D>& point) {
  const auto holds = [&](const auto& shape) {
    return side_of(shape, Box<D>{point, point}) != Side::outside;
  };
  for (const Shape<D>& shape : region.shapes) {
    if (std::visit(holds, shape)) return true;
  }
  return false;
}

}  // namespace detail

/// A row for each sample: time, state, input, status, leg, and 1 or 0 for each region.
template <ControlAffine Model, detail::Piloting Pilot>
std::string trajectory_csv(const Plan<Model, Pilot>& plan, const Trajectory<Model>& trajectory) {
  const Mission<Model>& mission = plan.mission();
  const detail::ModelNames names = detail::names_of<Model>();
  std::string text = "time,";
  for (const std::string& name : names.states) text += name + ',';
  for (const std::string& name : names.inputs) text += name + ',';
  text += "status,leg";
  for (const auto& region : mission.workspace.regions()) {
    text += ',' + detail::region_heading(region.name);
  }
  for (const auto& sample : trajectory.samples) {
    text += '\n';
    detail::append_cell(text, sample.time);
    for (int i = 0; i < Model::states; ++i) detail::append_cell(text, sample.state[i]);
    for (int j = 0; j < Model::inputs; ++j) detail::append_cell(text, sample.input[j]);
    text += name_of(sample.status) + (',' + std::to_string(sample.leg));
    const detail::Position<Model> position = detail::position_of(mission.model, sample.state);
    for (const auto& region : mission.workspace.regions()) {
      text += detail::is_in(region, position) ? ",1" : ",0";
    }
  }
  return text + '\n';
}

}  // namespace ltlpatch
