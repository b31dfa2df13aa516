// Plans of aim patches, each spoilt in one way, so that one check must refuse it.

#include <type_traits>

#include "proof/trial.hpp"
#include "support/bases.hpp"
#include "support/missions.hpp"

namespace aim_plan_test {
namespace {

using namespace trial;
using judge::flat;
using judge::with_figures;

template <class Model>
Trial<lp::detail::AimPilot<Model>> planned(const judge::Room& room) {
  const auto mission = judge::mission_of<Model>(room);
  const auto plan = lp::synthesize(mission);
  if (!plan) throw std::runtime_error(plan.error().message);
  return {mission, std::get<0>(certificate_of(*plan).data.either).unproved};
}

#define EXPECT_REFUSED(good, words, ...) \
  EXPECT_TRUE(refused((good).with([&](auto& t) { __VA_ARGS__; }), words))

TEST(AimPatch, IsCheckedInEveryPart) {
  judge::Room room = with_figures(flat("single_integrator"));
  room.stops = {{"b", {}}};
  room.brakes = true;
  const auto good = planned<lp::SingleIntegrator<2>>(room);
  ASSERT_TRUE(accepted(good.prove()));
  for (std::size_t p = 0; p < good.unproved.patches.size(); ++p) {
    const auto& patch = good.unproved.patches[p];
    const lp::Ball<2> speck{{patch.center[0], patch.center[1]}, 1e-6};
    EXPECT_REFUSED(good, "clearance", t.mission.workspace.add_obstacle(speck));
    EXPECT_REFUSED(good, "approach", t.unproved.patches[p].rate = 1e-20);
    EXPECT_REFUSED(good, "approach", t.unproved.patches[p].rate = 26);
    EXPECT_REFUSED(good, "approach", t.unproved.patches[p].speed = 0.01);
    EXPECT_REFUSED(good, "may stray", t.unproved.patches[p].range = 1e3);
    EXPECT_REFUSED(good, "may stray", t.unproved.patches[p].faces.offset[0] = -0.01);
    EXPECT_REFUSED(good, "out of range", t.unproved.patches[p].faces.slope[0][0] = 2);
    EXPECT_REFUSED(good, "out of range", t.unproved.patches[p].margin = -0.1);
    EXPECT_REFUSED(good, "out of range", auto& slope = t.unproved.patches[p].faces.slope;
                   slope[0][0] /= 2; slope[1][0] /= 2);
    EXPECT_REFUSED(good, "take over", t.unproved.patches[t.unproved.links[p].next].margin = 10);
    EXPECT_FALSE(good.with([&](auto& t) { t.unproved.patches[p].least = 20; }));
    if (patch.rest == 0) continue;
    EXPECT_REFUSED(good, "while it rests", t.unproved.patches[p].rest = 0.5);
    EXPECT_REFUSED(good, "come to rest", t.unproved.patches[p].rest = 0.02);
  }
  EXPECT_REFUSED(good, "come to rest", t.mission.options.stops["a"] = {});
  EXPECT_REFUSED(good, "deadline", t.mission.options.deadline = 10);
  EXPECT_REFUSED(good, "start", t.mission.start = Vector2(9, 5.5));
}

TEST(AimPatch, IsNotOneWayJustBySayingSo) {
  const auto good =
      planned<lp::DifferentialDrive>(flat("differential_drive", "F(a & F b) & G(a -> (a U G !a))"));
  int gates = 0;
  for (std::size_t p = 0; p < good.unproved.links.size(); ++p) {
    if (!good.unproved.links[p].one_way) continue;
    ++gates;
    EXPECT_REFUSED(good, "one-way", t.unproved.patches[p].least = 0);
    EXPECT_REFUSED(good, "breaks", t.unproved.links[p].one_way = false);
  }
  EXPECT_GT(gates, 0);
  const auto trailing = planned<lp::SingleIntegrator<2>>(with_figures(flat("single_integrator")));
  EXPECT_REFUSED(trailing, "one-way", t.unproved.links[0].one_way = true);
}

template <class Pilot>
void expect_no_worse_figure_to_pass(const Trial<Pilot>& good) {
  ASSERT_TRUE(accepted(good.prove()));
  const auto fails = [&](const auto& change) {
    return !good.with([&](auto& t) { change(t.mission.options); });
  };
  EXPECT_TRUE(fails([](lp::Options& o) { o.control_period *= 3; }));
  EXPECT_TRUE(fails([](lp::Options& o) { o.delay *= 1.1; }));
  EXPECT_TRUE(fails([](lp::Options& o) { o.input_lag = o.input_lag * 1.1 + 0.001; }));
  for (int j = 0; j < Pilot::Model::inputs; ++j) {
    EXPECT_TRUE(fails([&](lp::Options& o) {
      o.input_rate.resize(Pilot::Model::inputs, 2.5);
      o.input_rate[j] *= 0.99;
    })) << j;
    EXPECT_FALSE(good.with([&](auto& t) { t.mission.model.input_box.max[j] *= 0.5; })) << j;
  }
  for (int i = 0; i < Pilot::Model::states; ++i) {
    EXPECT_TRUE(fails([&](lp::Options& o) { o.noise[i] *= i < 2 ? 1.1 : 3; })) << i;
    EXPECT_TRUE(fails([&](lp::Options& o) { o.disturbance[i] *= 1.5; })) << i;
  }
}

/// A number that is not finite is refused, unless a run does not depend on it.
template <class Pilot>
void expect_no_nan_to_pass(const Trial<Pilot>& good, const judge::Room& room) {
  const int refusals = good.spoil_each_number(not_a_number, [&](const auto& spoilt, int target) {
    lp::Controller controller(spoilt);
    judge::Drive drive(judge::World(room), judge::numbers_of(room.start), {judge::Push::to_wall});
    EXPECT_EQ(drive.finish(judge::steer_by(controller), 2).violation, "") << "number " << target;
  });
  EXPECT_GT(refusals, 50);
}

TEST(Steering, OfABaseIsCheckedInEveryPart) {
  judge::Room room = with_figures(flat("omnidirectional"));
  room.stops = {{"b", {1.0, 0.1}}};
  const auto good = planned<lp::Omnidirectional>(room);
  expect_no_worse_figure_to_pass(good);
  expect_no_nan_to_pass(good, room);
  EXPECT_REFUSED(good, "allows for less", t.unproved.pilot.steering.blur_per_speed *= 0.9);
  EXPECT_REFUSED(good, "allows for less", t.unproved.pilot.steering.coast *= 0.9);
  EXPECT_REFUSED(good, "allows for less", t.unproved.pilot.steering.lead *= 0.9);
  EXPECT_REFUSED(good, "allows for less", t.unproved.pilot.slip *= 0.9);
  EXPECT_REFUSED(good, "means", t.unproved.pilot.steering.span *= 0.9);
  EXPECT_REFUSED(good, "means", t.unproved.pilot.steering.fading *= 0.9);
  EXPECT_REFUSED(good, "freely", t.unproved.pilot.steering.blend *= 3);
  EXPECT_REFUSED(good, "ill-formed", t.unproved.pilot.steering.fit = 1.1);
  EXPECT_REFUSED(good, "ill-formed", t.unproved.pilot.steering.timed = false);
  EXPECT_REFUSED(good, "ill-formed", t.unproved.pilot.metric = {true, {1, 1}, 2});
  EXPECT_REFUSED(good, "stands still", t.unproved.pilot.steering.stands = true);
  EXPECT_REFUSED(good, "stands still", t.unproved.pilot.steering.heading_stands = true);
  EXPECT_REFUSED(good, "stands still", t.unproved.pilot.steering.turns_on_the_move = false);
  EXPECT_REFUSED(good, "outweigh", t.unproved.pilot.steering.turn.trim = 0.005);
  EXPECT_REFUSED(good, "heading", t.unproved.pilot.steering.turn.settle = 0);
  EXPECT_REFUSED(good, "tolerance", t.mission.options.stops["b"].tolerance = 0.02);
}

TEST(Steering, OfADriveIsCheckedInEveryPart) {
  judge::Room room = with_figures(flat("differential_drive"));
  room.stops = {{"b", {1.0, 0.1}}};
  room.brakes = true;
  const auto good = planned<lp::DifferentialDrive>(room);
  expect_no_worse_figure_to_pass(good);
  expect_no_nan_to_pass(good, room);
  EXPECT_REFUSED(good, "allows for less", t.unproved.pilot.steering.sway *= 0.9);
  EXPECT_REFUSED(good, "allows for less", t.unproved.pilot.steering.astray *= 0.4);
  EXPECT_REFUSED(good, "allows for less", t.unproved.pilot.steering.turn.lead_in *= 2);
  EXPECT_REFUSED(good, "ill-formed", t.unproved.pilot.steering.braking *= 0.9);
  EXPECT_REFUSED(good, "ill-formed", t.unproved.pilot.steering.hold *= 0.99);
  EXPECT_REFUSED(good, "ill-formed", t.unproved.pilot.steering.turn.period = 0);
  EXPECT_REFUSED(good, "unicycle", t.unproved.pilot.steering.mix[0][0] = 0.9);
  EXPECT_REFUSED(good, "brakes", t.mission.options.brakes = false);
  EXPECT_REFUSED(good, "out of range", t.unproved.patches[0].speed = 1.01);
}

TEST(Steering, OfAPointMassIsCheckedInEveryPart) {
  const judge::Room room = with_figures(flat("double_integrator"));
  const auto good = planned<lp::DoubleIntegrator<2>>(room);
  expect_no_worse_figure_to_pass(good);
  expect_no_nan_to_pass(good, room);
  EXPECT_REFUSED(good, "ill-formed", t.mission.model.max_speed *= 0.9);
  EXPECT_REFUSED(good, "max_speed", t.unproved.pilot.steering.box.max[1] *= 1.01);
  EXPECT_REFUSED(good, "can't stop", t.unproved.pilot.steering.lookahead *= 0.5);
}

TEST(Steering, HasAMemoryJustIfThePeriodIsExact) {
  const auto ideal = [](lp::Options& options) {
    options.input_rate.clear();
    options.input_lag = options.delay = 0;
  };
  const auto base = planned<lp::Omnidirectional>(with_figures(flat("omnidirectional")));
  EXPECT_REFUSED(base, "ill-formed", ideal(t.mission.options));
  EXPECT_REFUSED(base, "ill-formed", t.unproved.pilot.steering.turn.trim = -1);
  const auto drive = planned<lp::DifferentialDrive>(with_figures(flat("differential_drive")));
  EXPECT_REFUSED(drive, "ill-formed", ideal(t.mission.options));
  const auto plain = planned<lp::DifferentialDrive>(flat("differential_drive"));
  EXPECT_REFUSED(plain, "ill-formed", t.unproved.pilot.steering.fading = 0.98;
                 t.unproved.pilot.steering.span = 1.01);
}

/// A swing of one period may be driven through a period early: 1.5 top T^2 in all.
TEST(Steering, CountsTheWholeOfAShortSwing) {
  lp::Options options{.control_period = 0.25, .delay = 0.001};
  const lp::detail::Turn<> turn{2.84, 0.03, 3, 0.14, 1, 0.25, 2.84, 1};
  const auto bounds = lp::detail::bound_turn(turn, 0, 0, options);
  ASSERT_TRUE(accepted(bounds));
  EXPECT_GE(bounds->excess.upper(), 1.5 * 2.84 * 0.25 * 0.25);
}

TEST(Timetable, CountsFromThePatchThatTheControllerFinds) {
  judge::Room room = flat("single_integrator", "F b");
  room.start = {9, 1.1};
  auto given = planned<lp::SingleIntegrator<2>>(room);
  auto& [pilot, patches, links] = given.unproved;
  ASSERT_EQ(patches.size(), 1U);
  patches.push_back(patches[0]);
  links = {{1, 0, 0, 0, true}, {1, 0, 0, 0, true}};
  EXPECT_EQ(*given.prove()->summary().proved_seconds, 0);
  patches[1].reach = {0, 0};
  EXPECT_GT(*given.prove()->summary().proved_seconds, 0);
}

TEST(PapersPatches, RefuseEachFigureThatTheyDoNotCover) {
  const Drone good = patrol(drone());
  EXPECT_REFUSED(good, "input_rate", t.mission.options.input_rate = {1, 1});
  EXPECT_REFUSED(good, "input_lag", t.mission.options.input_lag = 1e-9);
  EXPECT_REFUSED(good, "delay", t.mission.options.delay = 1e-9);
  EXPECT_REFUSED(good, "noise", t.mission.options.noise = {0, 1e-9});
  EXPECT_REFUSED(good, "deadline", t.mission.options.deadline = 1e9);
  EXPECT_REFUSED(patrol(omni()), "heading", t.mission.options.stops["a"] = {0.0, 3});
}

}  // namespace
}  // namespace aim_plan_test
