#pragma once

// A run as plain data, so that tables, pictures and replays are compiled once for all models.

#include <cstddef>
#include <cstdint>
#include <span>
#include <variant>
#include <vector>

#include "ltlpatch/geometry/containment.hpp"
#include "ltlpatch/io/model_names.hpp"
#include "ltlpatch/io/pictures/sketch.hpp"
#include "ltlpatch/simulation/simulate.hpp"

namespace ltlpatch::detail {

struct RunRecord {
  struct Sample {
    double time = 0;
    svg::Place position{};
    Status status = Status::invalid;
    std::uint32_t leg = 0;
    std::uint32_t patch = no_patch;
  };

  ModelNames names;
  std::vector<double> input_min{};
  std::vector<double> input_max{};
  std::vector<Sample> samples{};
  std::vector<double> states{};  ///< Sample by sample.
  std::vector<double> inputs{};

  [[nodiscard]] std::span<const double> state(std::size_t sample) const {
    return {&states[sample * names.states.size()], names.states.size()};
  }
  [[nodiscard]] std::span<const double> input(std::size_t sample) const {
    return {&inputs[sample * names.inputs.size()], names.inputs.size()};
  }

  [[nodiscard]] svg::Track track() const {
    svg::Track track;
    for (const Sample& sample : samples) track.places.push_back(sample.position);
    return track;
  }
};

template <ControlAffine Model>
RunRecord record_of(const Model& model, const Trajectory<Model>& trajectory) {
  RunRecord run{names_of<Model>()};
  for (int j = 0; j < Model::inputs; ++j) {
    run.input_min.push_back(model.input_box.min[j]);
    run.input_max.push_back(model.input_box.max[j]);
  }
  for (const auto& sample : trajectory.samples) {
    const Position<Model> position = position_of(model, sample.state);
    run.samples.push_back({sample.time, svg::place_of(position), sample.status, sample.leg});
    if (run.samples.size() <= trajectory.patches.size())
      run.samples.back().patch = trajectory.patches[run.samples.size() - 1];
    for (int i = 0; i < Model::states; ++i) run.states.push_back(sample.state[i]);
    for (int j = 0; j < Model::inputs; ++j) run.inputs.push_back(sample.input[j]);
  }
  return run;
}

template <int D>
bool is_in(const Region<D>& region, const svg::Place& place) {
  const Point<D> point(place.data());
  const auto holds = [&](const auto& shape) {
    return side_of(shape, Box<D>{point, point}) != Side::outside;
  };
  for (const Shape<D>& shape : region.shapes) {
    if (std::visit(holds, shape)) return true;
  }
  return false;
}

}  // namespace ltlpatch::detail
