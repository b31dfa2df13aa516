#pragma once

// The picture of a run's inputs against their bounds.

#include <algorithm>
#include <charconv>
#include <string>
#include <vector>

#include "ltlpatch/io/pictures/run_record.hpp"
#include "ltlpatch/io/pictures/svg_canvas.hpp"

namespace ltlpatch::detail::svg {

struct InputSketch {
  std::string name;
  double min = 0;
  double max = 0;
  Line samples{};  ///< Time and value.
};

/// The bounds, and zero if there is room for it between them.
inline std::vector<Tick> ticks_of(const InputSketch& input) {
  std::vector<Tick> all;
  for (const double bound : {input.min, input.max}) {
    char digits[32];
    char* end = std::to_chars(digits, digits + 32, bound, std::chars_format::general, 6).ptr;
    all.push_back({bound, {digits, end}});
  }
  if (std::min(-input.min, input.max) > (input.max - input.min) / 8) all.push_back({0, "0"});
  return all;
}

/// A panel for each input, which is held from one sample to the next.
inline std::string inputs_picture(const std::vector<InputSketch>& inputs,
                                  const std::vector<double>& leg_changes) {
  const std::string input_style = fill("none") + stroke("#1f5fa0", 1.3);
  const std::string bound_style = stroke("#c62828", 1) + " stroke-dasharray=\"6 4\"";
  const std::string leg_style = stroke("#d5d8dc", 1);
  const Line& first = inputs.front().samples;
  const double begin = first.empty() ? 0 : first.front().x;
  const double end = first.size() > 1 ? first.back().x : begin + 1;

  std::vector<Panel> panels;
  double margin = 0;
  for (const InputSketch& input : inputs) {
    const double room = 0.1 * (input.max - input.min);
    panels.push_back(
        {{{begin, input.min - room}, {end, input.max + room}}, {780, 140}, ticks_of(input)});
    margin = std::max(margin, panels.back().margin());
  }
  std::string content;
  Spot corner{margin, 14};
  for (std::size_t j = 0; j < inputs.size(); ++j) {
    const Panel& panel = panels[j];
    std::string legs;
    for (const double time : leg_changes) {
      legs += 'M' + pixels(panel.to_pixel({time, 0}).x) + " 0V" + pixels(panel.size.y);
    }
    std::string bounds;
    for (const double bound : {inputs[j].min, inputs[j].max}) {
      bounds += path_data({panel.to_pixel({begin, bound}), panel.to_pixel({end, bound})}, false);
    }
    Line steps;
    for (const Spot& sample : inputs[j].samples) {
      const Spot at = panel.to_pixel(sample);
      if (!steps.empty() && at.x - steps.back().x > 1) steps.push_back({at.x, steps.back().y});
      steps.push_back(at);
    }
    content += panel.draw(corner,
                          path(legs, leg_style) + path(bounds, " class=\"bounds\"" + bound_style) +
                              path(path_data(steps, false), " class=\"input\"" + input_style),
                          j + 1 == inputs.size() ? "time (s)" : "", inputs[j].name, margin);
    corner.y += panel.size.y + 16;
  }
  std::vector<Key> legend{line_key("input", input_style), line_key("bounds", bound_style)};
  if (!leg_changes.empty()) legend.push_back({"a leg ends", path("M12 -2v16", leg_style)});
  return document("Inputs", content, {margin + 804, corner.y + 32}, margin, legend);
}

inline std::string inputs_picture(const RunRecord& run) {
  std::vector<InputSketch> inputs;
  for (std::size_t j = 0; j < run.names.inputs.size(); ++j) {
    inputs.push_back({run.names.inputs[j], run.input_min[j], run.input_max[j]});
    for (std::size_t i = 0; i < run.samples.size(); ++i) {
      inputs[j].samples.push_back({run.samples[i].time, run.input(i)[j]});
    }
  }
  std::vector<double> leg_changes;
  for (std::size_t i = 1; i < run.samples.size(); ++i) {
    if (run.samples[i].leg != run.samples[i - 1].leg) leg_changes.push_back(run.samples[i].time);
  }
  return inputs_picture(inputs, leg_changes);
}

}  // namespace ltlpatch::detail::svg
