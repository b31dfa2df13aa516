#pragma once

// The colours of the pictures.

#include <array>
#include <string>

#include "ltlpatch/io/pictures/svg_canvas.hpp"

namespace ltlpatch::detail::svg {

struct Palette {
  static constexpr const char* run = "#c62828";
  static constexpr const char* other_runs = "#7b5ea7";
  static constexpr const char* stop = "#4a3000";
  static constexpr std::array overlays{"#111111", "#007a5e", "#b5179e"};

  std::string obstacle = fill("#414854");
  std::string unknown = fill("#c3c7cd");
  std::string region = fill("#f5b73d") + " fill-opacity=\".6\"" + stroke("#a86f00", 1);
  std::string too_near = fill("#f6d5d1");
  std::string free = fill("#fff");
  std::string winning = fill("#d3ecd0");
  std::string winning_edge = stroke("#3f9b4b", 2.4);
  std::string patch = fill("#2f7fc1") + " fill-opacity=\".05\"" + stroke("#2f7fc1", 0.7);

  static std::string overlay(std::size_t index) {
    return stroke(overlays[index % overlays.size()], 1.4) + " stroke-dasharray=\"5 3\"";
  }
};

}  // namespace ltlpatch::detail::svg
