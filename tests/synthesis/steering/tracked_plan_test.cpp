// All that a user does with a plan, for a quadrotor that tracks a reference.

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <string>

#include "ltlpatch/io/export_header.hpp"
#include "ltlpatch/io/plan_json.hpp"
#include "ltlpatch/ltlpatch.hpp"
#include "support/tracked_models.hpp"

namespace {

namespace lp = ltlpatch;
using tracked_models::crazyflie;
using Plan = lp::Plan<lp::Quadrotor>;
using State = lp::State<lp::Quadrotor>;

constexpr double period = 0.005, clearance = 0.1, yaw = -2;
const lp::Box<3> room{{0, 0, 0}, {5, 4, 2}}, pillar{{2.3, 0, 0}, {2.7, 1.5, 2}};
const lp::Ball<3> left{{1, 1, 1}, 0.4}, right{{4, 1, 1}, 0.4};

State hovering(const Eigen::Vector3d& position) {
  State x = yaw * State::Unit(8);
  x.head<3>() = position;
  return x;
}

lp::Mission<lp::Quadrotor> patrol() {
  lp::Workspace<3> workspace{room};
  workspace.add_obstacle(pillar);
  workspace.add_region("left", left);
  workspace.add_region("right", right);
  return {crazyflie,
          workspace,
          "GF left & GF right",
          hovering(left.center),
          {.clearance = clearance,
           .control_period = period,
           .disturbance = {0, 0, 0, 0.03, 0.03, 0.03, 0, 0, 0, 0.1, 0.1, 0.1}}};
}

const Plan& plan() {
  static const Plan planned = *lp::synthesize(patrol());
  return planned;
}

/// A drone in a steady wind at the bound, and what it has done.
struct Flight {
  State x = hovering(left.center);
  std::vector<lp::Box<3>> solids{pillar};
  double nearest = 1;
  std::string visits{};
  int steps_outside = 0;

  template <lp::Runnable PlanType>
  void step(lp::Controller<PlanType>& controller) {
    const auto [input, status] = controller.step(x.cast<typename lp::Controller<PlanType>::Real>());
    steps_outside += status == lp::Status::outside ? 1 : 0;
    const State wind(plan().mission().options.disturbance.data());
    x = lp::advance(crazyflie, x, input.template cast<double>(), period, wind);
    const Eigen::Vector3d at = x.head<3>();
    nearest = std::min({nearest, (at - room.min).minCoeff(), (room.max - at).minCoeff()});
    for (const auto& box : solids) {
      nearest = std::min(nearest, (at - at.cwiseMax(box.min).cwiseMin(box.max)).norm());
    }
    if ((at - left.center).norm() <= left.radius && !visits.ends_with('l')) visits += 'l';
    if ((at - right.center).norm() <= right.radius && !visits.ends_with('r')) visits += 'r';
  }

  void fly(auto& controller, double seconds) {
    for (int i = 0; i * period < seconds; ++i) step(controller);
  }
  void expect_patrols(auto& controller) {
    visits.clear();
    fly(controller, 90);
    EXPECT_NE(visits.find("lrl"), std::string::npos) << visits;
    EXPECT_GE(nearest, clearance);
  }
};

TEST(TrackedPlan, RecoversFromAPush) {
  for (const State& push :
       {State(0.6 * State::Unit(5)), State(State::Unit(8)), State(0.2 * State::Unit(2))}) {
    lp::Controller controller{plan()};
    Flight flight;
    flight.fly(controller, 3);
    EXPECT_EQ(flight.steps_outside, 0);
    flight.x += push;
    flight.expect_patrols(controller);
    EXPECT_EQ(controller.pushes(), 1U);
    EXPECT_LT(flight.steps_outside * period, 5);
  }
}

TEST(TrackedPlan, HoldsTheDroneUpWithoutAnEstimateAndBeforeAProvedStart) {
  lp::Controller controller{plan()};
  const auto [thrusts, status] = controller.step(State::Constant(std::nan("")));
  EXPECT_EQ(status, lp::Status::invalid);
  for (const double thrust : thrusts) EXPECT_NEAR(thrust, 0.029 * 9.81 / 4, 1e-9);
  Flight flight;
  flight.x[3] = 0.3;
  flight.x[8] += 0.5;
  flight.expect_patrols(controller);
  EXPECT_GT(flight.steps_outside, 0);
}

TEST(TrackedPlan, IsReplannedUnderWayWithoutStopping) {
  lp::Controller controller{plan()};
  Flight flight;
  flight.fly(controller, 1.5);
  ASSERT_GT(flight.x.segment<3>(3).norm(), 0.1);
  lp::Workspace<3> changed = patrol().workspace;
  changed.add_obstacle(flight.solids.emplace_back(lp::Box<3>{{2.3, 1.5, 0}, {2.7, 2.5, 2}}));
  const auto next = lp::replan(plan(), controller.progress(), flight.x, changed);
  ASSERT_TRUE(next) << next.error();
  ASSERT_TRUE(controller.adopt(*next, flight.x));
  flight.expect_patrols(controller);
  EXPECT_EQ(flight.steps_outside, 0);
}

TEST(TrackedPlan, IsProvedAgainFromItsFile) {
  const std::string file = testing::TempDir() + "ltlpatch_tracked_plan.json";
  ASSERT_TRUE(lp::save_plan(plan(), file));
  const auto loaded = lp::load_plan(crazyflie, file);
  ASSERT_TRUE(loaded) << loaded.error();
  EXPECT_EQ(lp::simulate(*loaded, patrol().start).energy,
            lp::simulate(plan(), patrol().start).energy);

  // A law that claims less, one that claims more than the patches allow for, and one on another
  // clock.
  for (const auto& [key, factor] :
       {std::pair{"offset", 0.5}, {"offset", 10.0}, {"lag", 0.5}, {"period", 0.9}}) {
    auto json = nlohmann::json::parse(*lp::plan_json(plan()));
    auto& number = json["pilot"]["steering"]["law"][key];
    number = factor * number.get<double>();
    std::ofstream(file) << json;
    const auto spoiled = lp::load_plan(crazyflie, file);
    EXPECT_NE(spoiled.error().kind, lp::Failure::bad_input) << key;
    EXPECT_FALSE(spoiled) << key;
  }
  std::filesystem::remove(file);
}

TEST(TrackedPlan, CoversTheRoom) {
  auto mission = patrol();
  mission.options.cover = true;
  const auto covering = lp::synthesize(mission);
  ASSERT_TRUE(covering) << covering.error();
  for (const Eigen::Vector3d& start :
       {Eigen::Vector3d(0.4, 3.6, 0.4), {4.6, 3.5, 1.6}, {2, 0.4, 1.5}}) {
    lp::Controller controller{*covering};
    Flight flight{hovering(start)};
    flight.expect_patrols(controller);
    EXPECT_EQ(flight.steps_outside, 0);
  }
}

TEST(TrackedPlan, AFailureSaysHowWideARegionMustBe) {
  const auto reach = [](double width) {
    auto mission = patrol();
    mission.workspace = lp::Workspace<3>{room};
    mission.workspace.add_region("dot", lp::Ball<3>{right.center, width / 2});
    mission.formula = "F dot";
    mission.options = {.control_period = 0.02, .noise = std::vector(12, 1e-3)};

    return lp::synthesize(mission).error().message;
  };
  const std::string message = reach(0.002), words = "a region must be over ";
  ASSERT_NE(message.find(words), std::string::npos) << message;
  EXPECT_EQ(reach(3 * std::stod(message.substr(message.find(words) + words.size()))), "");
}

TEST(TrackedPlan, InFloatItsReferenceKeepsItsSpeedFarFromTheOrigin) {
  for (const float speed : {0.01F, 0.07F, 0.7F}) {
    lp::detail::Reference<3, float> reference{{2100, 0, 0}};
    for (int step = 0; step < 5000; ++step) reference.move(0, 0.002F * speed);
    EXPECT_NEAR(reference.place[0], 2100 + 10.0 * speed, 2.5e-4);
  }
}

TEST(TrackedPlan, RunsInFloat) {
  const auto narrow = lp::to_float(plan());
  ASSERT_TRUE(narrow) << narrow.error();
  EXPECT_TRUE(narrow->is_proved());
  lp::Controller controller{*narrow};
  Flight flight;
  flight.expect_patrols(controller);
  EXPECT_EQ(flight.steps_outside, 0);
  // The Cortex-M4 example compiles such a header, and flies it.
  EXPECT_TRUE(lp::export_header(plan(), "patrol"));
}

}  // namespace
