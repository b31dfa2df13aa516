// A comparison is worth only as much as its baseline, so the baseline is tested too.

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <random>

#include "../../benchmarks/drive.hpp"
#include "../../benchmarks/qp_controller.hpp"
#include "ltlpatch/ltlpatch.hpp"

namespace ltlpatch::benchmarks {
namespace {

using Qp = Program<3, 10>;
using Solver = ActiveSetSolver<3, 10>;

/// Random rows that all admit one point of the box. With `degenerate`, their entries are -1, 0 or
/// 1, so rows repeat, vanish and match the bounds, and many pass through that point.
Qp feasible_program(std::mt19937& random, bool degenerate) {
  std::uniform_real_distribution<double> uniform(-1, 1);
  const auto draw = [&] { return degenerate ? std::round(uniform(random)) : uniform(random); };
  Qp program;
  program.min.setConstant(-1);
  program.max.setConstant(1);
  const Qp::Vector admitted{draw(), draw(), draw()};
  program.target = {4 * draw(), 4 * draw(), 4 * draw()};
  for (int i = 0; i < 10; ++i) {
    for (int j = 0; j < 3; ++j) program.rows(i, j) = draw();
    program.floor[i] = program.rows.row(i).dot(admitted) - std::abs(draw());
  }
  return program;
}

/// The point of x + y + z >= 2 and z <= 1 that is nearest to (0, 0, 3) is (1/2, 1/2, 1).
Qp worked_example() {
  Qp program{{0, 0, 3}, {}, {}, {-1, -1, -1}, {1, 1, 1}};
  program.rows.setZero();
  program.floor.setZero();
  program.rows.row(4).setOnes();
  program.floor[4] = 2;
  return program;
}

TEST(KktResidual, IsZeroOnlyWhenEveryConditionHolds) {
  Qp program = worked_example();
  const Qp::Vector optimum{0.5, 0.5, 1};
  EXPECT_EQ(kkt_residual(program, optimum, {2, {4, 15}, {0.5, 2.5}}), 0);
  EXPECT_EQ(kkt_residual(program, optimum, {2, {4, 15}, {0.5, 2}}), 0.5) << "not stationary";
  EXPECT_EQ(kkt_residual(program, {0, 0, 1}, {1, {15}, {2}}), 1) << "not feasible";
  EXPECT_EQ(kkt_residual(program, {1, 1, 1}, {2, {4, 15}, {1, 3}}), 1) << "not complementary";
  EXPECT_GT(kkt_residual(program, {std::nan(""), 0, 0}, {}), 1);
  program.target = {1, 1, 3};
  EXPECT_EQ(kkt_residual(program, optimum, {2, {4, 15}, {-0.5, 1.5}}), 0.5) << "a wrong sign";
}

TEST(ActiveSetSolver, SolvesTheWorkedExample) {
  const Qp program = worked_example();
  WorkingSet<3> set;
  Solver solver(program, set);
  ASSERT_TRUE(solver.solve());
  EXPECT_LT((solver.point() - Qp::Vector(0.5, 0.5, 1)).norm(), 1e-14);
}

TEST(ActiveSetSolver, MeetsTheKktConditionsFromAnyWorkingSet) {
  std::mt19937 random(1);
  WorkingSet<3> stale;
  std::array<int, 4> by_active_count{};
  for (int trial = 0; trial < 20'000; ++trial) {
    const Qp program = feasible_program(random, trial % 2 == 1);
    WorkingSet<3> empty;
    for (WorkingSet<3>* set : {&empty, &stale, &stale}) {  // Cold, misled, and then warm.
      Solver solver(program, *set);
      ASSERT_TRUE(solver.solve()) << "trial " << trial;
      ASSERT_LT(kkt_residual(program, solver.point(), *set), 1e-8) << "trial " << trial;
    }
    ++by_active_count.at(empty.count);
  }
  EXPECT_GT(*std::min_element(by_active_count.begin(), by_active_count.end()), 50);
}

TEST(ActiveSetSolver, ReportsAContradiction) {
  std::mt19937 random(2);
  WorkingSet<3> set;
  for (int trial = 0; trial < 2000; ++trial) {
    Qp program = feasible_program(random, trial % 2 == 1);
    ASSERT_TRUE(Solver(program, set).solve());
    // Rows 0, 1 and 2 now add up to 0 >= 0.01.
    program.rows.row(2) = -program.rows.row(0) - program.rows.row(1);
    program.floor[2] = 0.01 - program.floor[0] - program.floor[1];
    ASSERT_FALSE(Solver(program, set).solve()) << "trial " << trial;
  }
}

TEST(QpController, RoundsAWallByTheWaypointsAndStallsAtItWithout) {
  const Box<2> wall{{4, 1}, {5, 5}};
  Workspace<2> room{Box<2>{{0, 0}, {9, 6}}};
  room.add_obstacle(wall);
  room.add_region("goal", Ball<2>{{8, 3}, 0.4});
  const Omnidirectional robot{InputBox<3>::symmetric({2, 1, 1})};
  const auto plan = synthesize(robot, room, "F goal", {1, 3, 0.6}, {.clearance = 0.2});
  ASSERT_TRUE(plan) << plan.error();
  const auto route = QpRoute<Omnidirectional, 10>::make(*plan);
  ASSERT_TRUE(route) << route.error();

  Point<2> position;
  int constrained = 0;
  const auto check = [&](const auto& qp, const Vector<double, 3>& x, const Vector<double, 3>& u) {
    position = x.head<2>();
    EXPECT_LT(qp.residual(x, u), 1e-8);
    EXPECT_GT((position - position.cwiseMax(wall.min).cwiseMin(wall.max)).norm(), 0.2 - 1e-9);
    constrained += qp.constrained() ? 1 : 0;
  };
  const Vector<double, 3> start = plan->mission().start;
  EXPECT_TRUE(drive(plan->mission(), qp_from(*route, start), start, check).completed);
  EXPECT_LT((position - Point<2>(8, 3)).norm(), 0.45);

  QpController alone(*route, static_cast<std::uint32_t>(route->waypoints.size() - 1));
  Vector<double, 3> x = start;
  for (int step = 0; step < 1000; ++step) {
    const Vector<double, 3> u = alone.step(x).input;
    check(alone, x, u);
    x = advance(robot, x, u, 0.02);
  }
  EXPECT_NEAR(position.x(), 3.8, 1e-6);
  EXPECT_GT(constrained, 500);
}

}  // namespace
}  // namespace ltlpatch::benchmarks
