#pragma once

#include <cstdint>
#include <map>
#include <string>

#include "support/judge.hpp"

namespace campaign {

/// What became of one scene.
struct Trial {
  bool plain = false;
  bool proved = false;
  int drives = 0;
  double planning_seconds = 0;
  /// A sentence per kind. `violation`, `wrongly_impossible` and `bad_input` are faults, `missed` is
  /// a plainly solvable scene without a plan, and the others are remarks on quality.
  std::map<std::string, std::string> findings;
};

/// Plans the scene, then drives the plan from its start, from random states of its winning set and
/// from that set's edge, against each hostile plant.
Trial try_scene(const judge::Scene& scene, std::uint64_t seed);

}  // namespace campaign
