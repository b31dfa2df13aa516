#pragma once

// Small scenes in a 10 x 6 room, and the check that most behaviour tests end with.

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "support/planned.hpp"

namespace judge {

inline ltlpatch::Box<2> box(double x0, double y0, double x1, double y1) {
  return {{x0, y0}, {x1, y1}};
}
inline ltlpatch::Ball<2> ball(double x, double y, double radius = 0.4) { return {{x, y}, radius}; }

/// Every input is within [-1, 1], but a turn rate within [-2, 2]. The clearance is 0.1.
struct Room : Scene {
  Room(const std::string& type, std::string task, double x, double y) {
    model = {type, {-1, -1}, {1, 1}, {}};
    start = {x, y};
    if (type == "omnidirectional") model = {type, {-1, -1, -2}, {1, 1, 2}, {}};
    if (type == "differential_drive") model = {type, {-1, -2}, {1, 2}, {}};
    if (type != "single_integrator") start.push_back(0.3);
    if (type == "double_integrator") {
      model.max_speed = 0.7;
      start = {x, y, 0, 0};
    }
    formula = std::move(task);
    clearance = 0.1;
    floor().set_bounds(box(0, 0, 10, 6));
  }

  ltlpatch::Workspace<2>& floor() { return std::get<0>(workspace); }
  Room& region(const std::string& name, const ltlpatch::Shape<2>& shape) {
    floor().add_region(name, shape);
    return *this;
  }
  Room& obstacle(const ltlpatch::Shape<2>& shape) {
    floor().add_obstacle(shape);
    return *this;
  }
  /// A wall from x = 5 to 5.4, open between two heights.
  Room& wall_with_gap(double from, double to) {
    return obstacle(box(5, -1, 5.4, from)).obstacle(box(5, to, 5.4, 7));
  }
};

inline const std::vector<std::string> planar_models = {"single_integrator", "omnidirectional",
                                                       "differential_drive", "double_integrator"};

/// Plans the scene and drives it from its start: calmly, then against each hostile plant.
/// Anything wrong fails the test. Gives the calm run, or nothing if that went wrong.
inline std::optional<Verdict> plan_and_drive(const Scene& scene) {
  SCOPED_TRACE(scene.model.type + ": " + scene.formula);
  const auto plan = plan_scene(scene);
  if (!plan) {
    ADD_FAILURE() << plan.error().message;
    return std::nullopt;
  }
  const World world(scene);
  for (const Push push : {Push::corners, Push::to_wall, Push::to_border, Push::headwind}) {
    const Verdict run = Drive(world, world.start, {push, true}).finish(plan->controller());
    EXPECT_EQ(run.violation, "");
    EXPECT_LE(run.first, plan->summary.proved_seconds.value_or(run.first));
    if (scene.disturbance.empty() && scene.noise.empty()) break;
  }
  const Verdict calm = Drive(world, world.start).finish(plan->controller());
  EXPECT_EQ(calm.violation, "");
  EXPECT_LE(calm.swings, 3);
  return calm.violation.empty() ? std::optional(calm) : std::nullopt;
}

/// The names of the regions in the order that the trace enters them, each followed by a space.
inline std::string entries(const Scene& scene, const Trace& trace) {
  const World world(scene);
  std::string text;
  Label before = 0;
  for (const Label label : trace) {
    for (std::size_t i = 0; i < world.names.size(); ++i) {
      if (((label & ~before) >> i & 1) != 0) text += world.names[i] + " ";
    }
    before = label;
  }
  return text;
}

inline std::string entries(const Scene& scene, const Verdict& run) {
  Trace all = run.prefix;
  all.insert(all.end(), run.cycle.begin(), run.cycle.end());
  return entries(scene, all);
}

}  // namespace judge
