// A patch on the whole state in its workspace: clearance, limits, whole turns and letters.

#include <numbers>

#include "proof/square.hpp"

namespace state_patch_prover_test {
namespace {

using namespace trial;

TEST(StatePatch, KeepsTheClearanceAndTheStatesLimits) {
  const auto with = [](const auto& change) {
    return settle().with([&](auto& t) { change(t.mission); });
  };
  // The enlarged set reaches to 1.1, less 0.00004.
  const auto wall_at = [&](double x) {
    return with([&](auto& m) {
      m.options.clearance = 0.2;
      m.workspace.add_obstacle(lp::Box<2>{{x, -0.1}, {2, 0.1}});
    });
  };
  EXPECT_TRUE(accepted(wall_at(1.31)));
  EXPECT_TRUE(refused(wall_at(1.29), "clearance"));
  EXPECT_TRUE(accepted(with([](auto& m) { m.model.state_limits = {{-3, -1.11}, {1.11, 9}}; })));
  EXPECT_TRUE(refused(with([](auto& m) { m.model.state_limits.min[1] = -1.09; }), "limits"));
  EXPECT_TRUE(refused(with([](auto& m) {
                        m.model.state_limits = {{-3, -9}, {1.09, 9}};
                      }),
                      "limits"));
  EXPECT_TRUE(
      refused(with([](auto& m) { m.model.state_limits.max[0] = not_a_number; }), "min must"));
  EXPECT_TRUE(refused(with([](auto& m) {
                        m.workspace.add_obstacle(lp::Polygon{{{-9, -9}, {30, -9}, {-9, 30}}});
                      }),
                      "clearance"));
}

// The controller takes x = 2 pi for x = 0, so it would call a state in the obstacle safe.
TEST(StatePatch, MayNotHaveATwinAWholeTurnAway) {
  for (const double side : {-1.0, 1.0}) {
    EXPECT_TRUE(refused(settle().with([&](auto& t) {
      t.mission.workspace.set_bounds({{2 * side - 5, -3}, {2 * side + 5, 3}});
      t.mission.workspace.add_obstacle(lp::Ball<2>{{2 * std::numbers::pi * side, 0}, 0.1});
    }),
                        "a turn"));
  }
}

// A hand-off takes angles a whole turn apart for one, and so can't count turns.
TEST(StatePatch, KeepsLimitsOnAnAngleOnlyWithinOneTurn) {
  const auto between = [](double min, double max, double start = 0.8) {
    return settle().with([&](auto& t) {
      t.mission.model.state_limits.min[0] = min;
      t.mission.model.state_limits.max[0] = max;
      t.mission.start[0] = start;
    });
  };
  EXPECT_TRUE(accepted(between(-std::numbers::pi, std::numbers::pi)));
  EXPECT_TRUE(refused(between(-4, 4), "state_limits: state 1 is periodic"));
  EXPECT_TRUE(refused(between(-2, infinity), "state_limits: state 1 is periodic"));
  EXPECT_TRUE(refused(between(-2, 2, 0.8 + 2 * std::numbers::pi), "outside the state_limits"));
}

/// Its position creeps along with the angle, so the states that are a turn apart are 6 cm apart.
struct Screw : Plant {
  template <lp::Scalar S>
  [[nodiscard]] lp::Vector<S, 2> position(const lp::Vector<S, 2>& x) const {
    return {0.01 * x[0], x[1]};
  }
};

TEST(StatePatch, MayNotHaveATwinNearby) {
  const auto t = settle();
  const lp::Mission<Screw> mission{{}, t.mission.workspace, "FG goal", {0, 0}, t.mission.options};
  EXPECT_TRUE(refused(
      lp::prove(mission, lp::LassoWord<std::vector<Vertex>>{{}, {t.unproved.patches}}), "a turn"));
}

/// Its position speeds up with each turn, so no law on one turn serves the next.
struct Spiral : Plant {
  template <lp::Scalar S>
  [[nodiscard]] lp::Vector<S, 2> position(const lp::Vector<S, 2>& x) const {
    return {x[0] * x[1], x[1]};
  }
};

TEST(StatePatch, NeedsAPositionThatMovesAlikeOnEachTurn) {
  EXPECT_TRUE(refused(lp::detail::validate(Spiral()), "state 1 is declared periodic"));
}

TEST(StatePatch, ListsEveryLetter) {
  const auto with_speck = [](double y) {
    return settle().with([&](auto& t) {
      t.mission.workspace.add_region("hot", lp::Ball<2>{{0.123, y}, 1e-9});
      t.mission.formula += " & G !hot";
    });
  };
  EXPECT_TRUE(accepted(with_speck(1.13)));
  EXPECT_TRUE(refused(with_speck(1.09), "breaks"));
  EXPECT_TRUE(
      refused(settle().with([](auto& t) { t.unproved.links[0].one_way = true; }), "one-way"));
  EXPECT_TRUE(refused(settle().with([](auto& t) {
    for (int i = 0; i < 12; ++i) {
      const std::string name = "spot" + std::to_string(i);
      t.mission.workspace.add_region(name, lp::Ball<2>{{1.0 + i, 0}, 1.0 + i});
      t.mission.formula += " & F " + name;
    }
  }),
                      "letters are listed"));
}

}  // namespace
}  // namespace state_patch_prover_test
