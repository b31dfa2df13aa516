// Plans on a freely moving point, each spoilt in one way.

#include <atomic>
#include <random>
#include <vector>

#include "proof/trial.hpp"

namespace point_plan_test {
namespace {

using namespace trial;
using lp::detail::SteeringBounds;

TEST(PointPlan, IsProvedForEachKindOfMotion) {
  EXPECT_TRUE(accepted(patrol(omni()).prove()));
  EXPECT_TRUE(accepted(patrol(rover()).prove()));
  EXPECT_TRUE(accepted(patrol(puck()).prove()));
  const auto plan = patrol(drone()).prove();
  ASSERT_TRUE(accepted(plan));
  EXPECT_EQ(plan->summary().word, (lp::Word{{}, {{"b"}, {"a"}}}));
}

TEST(PointPlan, NeedsEachParameterInRange) {
  const auto good = patrol(drone());
  const std::vector<void (*)(PointPatch&)> spoilers{
      [](PointPatch& p) {
        while (p.clbf.barrier.terms.count < 12) add_face(p, {4, 0}, {9, 0});
        p.clbf.barrier.terms.count = 13;
      },
      [](PointPatch& p) { p.clbf.barrier.terms.count = -1; },
      [](PointPatch& p) { p.clbf.barrier.terms = {}; },
      // The controller reads the unused faces too.
      [](PointPatch& p) { p.clbf.barrier.terms.offset[7] = 0; },
      [](PointPatch& p) { p.clbf.barrier.terms.slope[1][7] = 1e40; },
      [](PointPatch& p) { p.clbf.barrier.terms.offset[0] = -1e31; },
      [](PointPatch& p) { p.clbf.barrier.tau = -8; },
      [](PointPatch& p) { p.clbf.clf.scale = -0.005; },
      // |grad V|^2 would underflow, and the law then stop short of its goal.
      [](PointPatch& p) { p.clbf.clf.scale = 1e-200; }, [](PointPatch& p) { p.clbf.epsilon = 0; },
      [](PointPatch& p) { p.clbf.epsilon = 1; }, [](PointPatch& p) { p.margin = 0; },
      [](PointPatch& p) { p.margin = 1e31; }, [](PointPatch& p) { p.law.rate = -5; },
      [](PointPatch& p) { p.law.shell_speed = 0; }, [](PointPatch& p) { p.law.top_speed = 0.1; },
      [](PointPatch& p) { p.law.top_speed = infinity; }, [](PointPatch& p) { p.law.taper = -1; }};
  for (std::size_t i = 0; i < spoilers.size(); ++i) {
    for (const int patch : {0, 1}) {  // Patch 0's proof reads patch 1 as well.
      const auto plan = good.with([&](auto& t) { spoilers[i](t.unproved.patches[patch]); });
      EXPECT_TRUE(refused(plan, "patch 0 at (7, 2): a parameter")) << i;
    }
  }
}

TEST(PointPlan, NeedsABoundedSetAndAClbf) {
  const auto with = [good = patrol(drone())](const auto& change) {
    return good.with([&](auto& t) { change(t.unproved.patches[0]); });
  };
  EXPECT_TRUE(refused(with([](auto& p) { p.clbf.barrier.terms.slope[0][1] = 4; }), "to bound"));
  EXPECT_TRUE(refused(with([](auto& p) { p.law.blur = 0.17; }), "blur is under"));
  EXPECT_TRUE(refused(with([](auto& p) { p.reach[0] = 6.41; }), "its reach"));
  EXPECT_TRUE(accepted(with([](auto& p) { p.reach[0] = 6.42; })));
  // At x* the highest face is 0.6, and h is at most 0.775.
  EXPECT_TRUE(refused(with([](auto& p) { p.clbf.barrier.terms.offset[0] = 0.6; }), "h(x*) <"));
  // The far corners lie at a squared distance of 41.38, and the band begins at 0.7.
  EXPECT_TRUE(refused(with([](auto& p) { p.clbf.clf.scale = 0.7 / 41.3; }), "V <= h"));
  EXPECT_TRUE(accepted(with([](auto& p) { p.clbf.clf.scale = 0.7 / 41.5; })));
}

TEST(PointPlan, HandsOffOnlyIntoTheNextCore) {
  const auto ending_from = [good = patrol(drone())](double left) {
    return good.with([&](auto& t) {
      t.unproved.patches[1] = rectangle({{left, 1.6}, {7.5, 2.4}}, {7.2, 2});
    });
  };
  // The core that the controller tests begins (0.3 + 0.175) / 4 = 0.119 m inside a face.
  EXPECT_TRUE(accepted(ending_from(6.88)));
  EXPECT_TRUE(refused(ending_from(6.89), "hand-off fails"));
}

/// The widest gap between the corridor's top, y = 2.5, and a wall at which the proof fails.
template <class Model>
void expect_needed_gap(const lp::detail::PointPilot<Model>& pilot, double gap) {
  const auto with_wall = [good = patrol(pilot)](double y) {
    return good.with([&](auto& t) {
      t.mission.options.clearance = 0.25;
      t.mission.workspace.add_obstacle(lp::Box<2>{{3, y}, {4, 5}});
    });
  };
  EXPECT_TRUE(accepted(with_wall(2.5 + gap + 1e-3)));
  EXPECT_TRUE(refused(with_wall(2.5 + gap - 1e-3), "clearance is not shown"));
}

TEST(PointPlan, KeepsTheClearanceWithItsMarginLeadAndTrail) {
  expect_needed_gap(drone(), 0.25 + 0.0125);
  expect_needed_gap(rover(), 0.25 + 0.0125 + 0.1 + 0.0009);
  expect_needed_gap(rover(-0.1), 0.25 + 0.0125 + 0.1 + 0.0009);
  expect_needed_gap(puck(), 0.25 + 0.0125 + 0.02);
}

TEST(PointPlan, IsRefusedInsideAnObstacleOrBeyondTheEdge) {
  const auto good = patrol(drone());
  const auto with = [&](const lp::Shape<2>& obstacle) {
    return good.with([&](auto& t) { t.mission.workspace.add_obstacle(obstacle); });
  };
  EXPECT_TRUE(refused(with(lp::Ball<2>{{4, 2}, 1e-9}), "clearance"));
  EXPECT_TRUE(refused(with(lp::Polygon{{{-9, -9}, {30, -9}, {-9, 30}}}), "clearance"));
  EXPECT_TRUE(refused(good.with([](auto& t) {
    t.mission.workspace.set_bounds({{0, 4}, {8, 6}});
  }),
                      "clearance"));
}

TEST(PointPlan, EndsEachLegInOneLetter) {
  EXPECT_TRUE(refused(patrol(drone()).with([](auto& t) {
    t.unproved.patches[1] = rectangle({{6.41, 1.6}, {7.4, 2.4}}, {7, 2});
  }),
                      "one letter"));
  // The point stays in b, but the axle behind it need not.
  EXPECT_TRUE(refused(patrol(rover()).with([](auto& t) {
    t.unproved.patches[1] = rectangle({{6.5, 1.6}, {7.4, 2.4}}, {7, 2});
  }),
                      "one letter"));
}

TEST(PointPlan, GivesUpWhereTooManyBoundariesMeet) {
  EXPECT_TRUE(refused(patrol(drone()).with([](auto& t) {
    for (int i = 0; i < 12; ++i) {
      const std::string name = "ring" + std::to_string(i);
      t.mission.workspace.add_region(name, lp::Ball<2>{{4, 2}, 0.3 + 1e-12 * i});
      t.mission.formula += " & F " + name;
    }
  }),
                      "too many"));
}

template <class Model>
void expect_harder_missions_to_fail(const lp::detail::PointPilot<Model>& pilot) {
  const auto good = patrol(pilot);
  EXPECT_FALSE(good.with([](auto& t) { t.mission.options.control_period = 0.2; }));
  EXPECT_FALSE(good.with([](auto& t) { t.mission.model.input_box.max[0] = 0.05; }));
  EXPECT_FALSE(good.with([](auto& t) { t.mission.model.input_box.min[1] = -0.05; }));
  EXPECT_TRUE(accepted(
      good.with([](auto& t) { t.mission.options.disturbance.assign(Model::states, 0.005); })));
  EXPECT_FALSE(
      good.with([](auto& t) { t.mission.options.disturbance.assign(Model::states, 0.15); }));
}

TEST(PointPlan, FailsWithWeakerInputsALongerPeriodOrMoreDisturbance) {
  expect_harder_missions_to_fail(drone());
  expect_harder_missions_to_fail(omni());
  expect_harder_missions_to_fail(rover());
  expect_harder_missions_to_fail(puck());
}

// The thresholds are worked out by hand from the inequalities in point_patch.hpp.
TEST(HeldInputs, FailAtEachThreshold) {
  const auto check = [](const auto& change) -> lp::Outcome {
    PointPatch patch = rectangle({{-1, -1}, {1, 1}}, {0, 0});
    SteeringBounds bounds{.skew = 0.2, .push = 0.02, .authority = 0.15};
    change(patch, bounds);
    return lp::detail::check_held_inputs(patch, *lp::detail::footprint_of(patch, 0, 0), bounds,
                                         0.02);
  };
  EXPECT_TRUE(accepted(check([](auto&, auto&) {})));
  EXPECT_TRUE(refused(check([](auto&, auto& b) { b.authority = 0.149; }), "outweigh"));
  EXPECT_TRUE(refused(check([](auto&, auto& b) { b.push = 0.121; }), "outweigh"));
  // A T (1 + mu) = 0.096, and A T (s (1 + mu) + w) = 0.016.
  EXPECT_TRUE(accepted(check([](auto& p, auto&) { p.law.taper = 10.4; })));
  EXPECT_TRUE(refused(check([](auto& p, auto&) { p.law.taper = 10.5; }), "past the margin"));
  EXPECT_TRUE(accepted(check([](auto& p, auto&) { p.margin = 0.0161; })));
  EXPECT_TRUE(refused(check([](auto& p, auto&) { p.margin = 0.0159; }), "past the margin"));
  // The slope (0.95 - log(2) / tau) / 0.3536, against A^2 T (s (1 + mu) + w) tau / 2 = 0.032 tau.
  EXPECT_TRUE(accepted(check([](auto& p, auto&) { p.clbf.barrier.tau = 83; })));
  EXPECT_TRUE(refused(check([](auto& p, auto&) { p.clbf.barrier.tau = 83.5; }), "fail to lower"));
}

/// The highest h after one period from the shell near a wedge's tip, under the worst push.
double worst_after_a_period(double opening, double tau, double speed, double push, double margin) {
  const auto barrier = [&](const Vector2& z) {
    const double upper = std::exp(tau * (opening * (z.x() - 1) + 4 * z.y()));
    const double lower = std::exp(tau * (opening * (z.x() - 1) - 4 * z.y()));
    const Vector2 slope(opening * (upper + lower), 4 * (upper - lower));
    return std::pair(1 + std::log(upper + lower) / tau, Vector2(slope.normalized()));
  };
  double worst = 0;
  for (double y = 0; y < 0.1; y += 0.001) {
    Vector2 z(0, y);
    for (double step = 1; step > 1e-9; step /= 2) {
      if (barrier(z + Vector2(step, 0)).first <= 1 + margin) z.x() += step;
    }
    const Vector2 moved = z - 0.02 * speed * barrier(z).second;
    for (double angle = 0; angle < 6.28; angle += 0.1) {
      const Vector2 pushed = moved + 0.02 * push * Vector2(std::cos(angle), std::sin(angle));
      worst = std::max(worst, barrier(pushed).first);
    }
  }
  return worst;
}

TEST(HeldInputs, AreProvedOnlyWhereNoStepLeavesTheTipOfAWedge) {
  std::mt19937 random(2);
  std::uniform_real_distribution<double> unit(0, 1);
  int proved = 0;
  int leaking = 0;
  for (int i = 0; i < 150; ++i) {
    const double opening = 1 + static_cast<double>(random() % 4);
    PointPatch patch = bare_patch({0, 0});
    for (const double side : {4.0, -4.0}) add_face(patch, {opening, side}, {1, 0});
    add_face(patch, {-4, 0}, {-1, 0});
    patch.clbf.barrier.tau = 2 + 40 * lp::sqr(unit(random));
    patch.law.shell_speed = 0.2 + unit(random);
    const SteeringBounds bounds{.push = patch.law.shell_speed * unit(random), .authority = 2};
    patch.margin = 0.12 * (patch.law.shell_speed + bounds.push);
    const auto footprint = *lp::detail::footprint_of(patch, 0, 0);
    const bool leaks = worst_after_a_period(opening, patch.clbf.barrier.tau, patch.law.shell_speed,
                                            bounds.push, patch.margin) > 1 + patch.margin;
    patch.law.taper = 0;
    const bool held(lp::detail::check_held_inputs(patch, footprint, bounds, 0.02));
    EXPECT_FALSE(leaks && held) << "case " << i;
    leaking += leaks ? 1 : 0;
    proved += held ? 1 : 0;
  }
  EXPECT_GT(leaking, 10);
  EXPECT_GT(proved, 30);
}

/// Raises the period and the disturbance to the very limit of the proof. Then holds the
/// controller's input for a period from states all over the first patch, under the worst
/// disturbances.
template <class Model>
void expect_invariance_at_the_limit(const lp::detail::PointPilot<Model>& pilot, double push) {
  using State = lp::State<Model>;
  auto edge = patrol(pilot);
  edge.unproved.patches[0].law.taper = 2;
  edge.mission.options.disturbance.assign(Model::states, push);
  ASSERT_TRUE(accepted(edge.prove()));
  for (double step = 0.1; step > 1e-4; step /= 2) {
    const auto lengthen = [&](auto& t) { t.mission.options.control_period += step; };
    if (edge.with(lengthen)) lengthen(edge);
  }
  const auto plan = edge.prove();
  const auto barrier = [&](const State& x) {
    Vector2 z = x.template head<2>();
    if constexpr (Model::states == 4) z += pilot.lookahead * x.template tail<2>();
    if constexpr (Model::states == 3)
      z += pilot.lookahead * Vector2(std::cos(x[2]), std::sin(x[2]));
    double sum = 0;
    for (const double beyond : {z.x() - 7.4, 0.6 - z.x(), z.y() - 2.5, 1.5 - z.y()}) {
      sum += std::exp(8 * 4 * beyond);
    }
    return 1 + std::log(sum) / 8;
  };
  std::mt19937 random(1);
  std::uniform_real_distribution<double> unit(-1, 1);
  int in_shell = 0;
  for (int i = 0; i < 4000; ++i) {
    State x = State::NullaryExpr([&] { return unit(random) * (Model::states == 4 ? 0.5 : 9); });
    x.template head<2>() << 0.8 + 0.4 * unit(random), 2.3 + 0.4 * unit(random);
    if (!plan->wins_from(x)) continue;
    in_shell += barrier(x) >= 1 ? 1 : 0;
    for (int corner = 0; corner < 1 << Model::states; ++corner) {
      State w;
      for (int k = 0; k < Model::states; ++k) w[k] = (corner >> k & 1) != 0 ? push : -push;
      lp::Controller controller(*plan);
      const State y = advanced(pilot.model, x, controller.step(x).input, w,
                               edge.mission.options.control_period);
      ASSERT_LT(barrier(y), barrier(x) >= 1 ? barrier(x) : 1.05) << x.transpose();
      ASSERT_EQ(controller.step(y).status, lp::Status::running) << x.transpose();
    }
  }
  EXPECT_GT(in_shell, 20);
}

TEST(PointPlan, IsInvariantAtTheLimitOfItsProof) {
  expect_invariance_at_the_limit(drone(), 0.05);
  expect_invariance_at_the_limit(omni(), 0.04);
  expect_invariance_at_the_limit(rover(), 0.02);
  expect_invariance_at_the_limit(rover(-0.1), 0.02);
  expect_invariance_at_the_limit(puck(), 0.01);
}

TEST(PointPlan, StopsWhenCancelledOrOutOfTime) {
  const std::atomic<bool> cancel = true;
  const auto good = patrol(drone());
  EXPECT_TRUE(
      refused(good.with([&](auto& t) { t.mission.options.cancel = &cancel; }), "cancelled"));
  EXPECT_TRUE(refused(good.with([](auto& t) { t.mission.options.time_budget = 0; }), "budget"));
}

}  // namespace
}  // namespace point_plan_test
