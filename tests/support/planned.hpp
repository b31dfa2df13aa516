#pragma once

// Scenes of any bundled model, planned behind one type, for tests that need no templates.

#include <functional>
#include <string>

#include "ltlpatch/math/result.hpp"
#include "ltlpatch/proof/summary.hpp"
#include "support/judge.hpp"

namespace judge {

/// Hints take most of a refusal's time, and can't turn it into a plan. Where they are skipped,
/// Failure::stopped stands for Failure::not_found.
enum class Hints { given, skipped };

struct Planned {
  /// Makes a fresh controller, which keeps the plan alive.
  std::function<Steer()> controller;
  std::function<bool(const Numbers&)> wins_from;
  ltlpatch::Summary summary;
};

ltlpatch::Result<Planned> plan_scene(const Scene& scene, double time_budget = 600,
                                     Hints hints = Hints::given);

/// The text of a scene file. Throws if it is not a valid one.
Scene scene_from(const std::string& json);
std::string text_of(const Scene& scene);

}  // namespace judge
