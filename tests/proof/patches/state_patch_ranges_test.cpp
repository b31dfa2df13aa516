// A patch on the whole state while its input is held for a control period.

#include <random>

#include "proof/square.hpp"

namespace state_patch_ranges_test {
namespace {

using namespace trial;

TEST(StatePatch, HeldInputsMustKeepItInvariant) {
  const auto with = [](double period, double push) {
    return settle().with([&](auto& t) {
      t.mission.options = {.control_period = period, .disturbance = {0, push}};
    });
  };
  EXPECT_TRUE(accepted(with(0.01, 0.3)));
  // On the top side the drift is 0.2, and the input at most 1.
  EXPECT_TRUE(refused(with(0.001, 0.8), "patch 0 at (0, 0): \"an input held"));
  // A period of 1.5 s carries the state from the core through the shell, and one of 3 s from the
  // shell through the whole patch.
  EXPECT_TRUE(refused(with(1.5, 0), "patch 0 at (0, 0): \"h rises"));
  EXPECT_TRUE(refused(with(3, 0), "patch 0 at (0, 0): \"an input held"));
  // No enclosure of the motion closes over 30 s.
  EXPECT_TRUE(refused(with(30, 0), "patch 0 at (0, 0): \"an input held"));
  // In a thin band the law is slow to push back, and the disturbance passes a thin margin.
  EXPECT_TRUE(refused(settle().with([](auto& t) {
    t.unproved.patches[0].margin = 1e-4;
    t.unproved.patches[0].clbf.epsilon = 1e-3;
    t.unproved.patches[0].law.gain = {1, 1};
    t.mission.options.disturbance = {0, 0.4};
    t.unproved.patches[0].clbf.clf.matrix = {{{0.01, 0}, {0, 0.01}}};
  }),
                      "patch 0 at (0, 0): \"h rises"));
}

TEST(StatePatch, BoundsTheRiseOfHAtEachTimeOfAPeriod) {
  using Cell = lp::Vector<lp::Interval, 2>;
  std::mt19937 random(4);
  std::uniform_real_distribution<double> unit(-1, 1);
  const Vertex patch = square({0, 0}, 1, vertex_law);
  int tight = 0;
  for (int round = 0; round < 3000; ++round) {
    const Plant plant{.growth = 3 * unit(random)};
    const Vector2 z = Vector2::NullaryExpr([&] { return 0.5 * unit(random); });
    const Vector2 u = Vector2::NullaryExpr([&] { return unit(random); });
    const Vector2 push(0, round % 2 == 0 ? 0 : 2 * unit(random));
    const lp::Options options{.control_period = 0.01 + 0.5 * lp::sqr(unit(random)),
                              .disturbance = {0, std::abs(push.y())}};
    double rise = 0;
    Vector2 x = z;
    for (int step = 0; step < 20; ++step) {
      x = advanced(plant, x, u, push, options.control_period / 20);
      rise = std::max(rise, unit_barrier(x).first - unit_barrier(z).first);
    }
    const lp::detail::StatePatchRanges range(plant, patch, options);
    const auto at_most = [&](double room) {
      const double start = unit_barrier(z).first;
      return range.stays_within(start + room, start, Cell(z.x(), z.y()), Cell(u.x(), u.y()));
    };
    ASSERT_FALSE(at_most(rise - 1e-6)) << "round " << round;
    tight += at_most(rise + 0.01) ? 1 : 0;
  }
  EXPECT_GT(tight, 1000);

  // The state creeps at first, and is then swept along by a current.
  const Plant river{.growth = 0, .bump = 3, .bump_at = 0.35};
  const lp::Options slow{.control_period = 0.8};
  Vector2 x(0, 0.15);
  for (int step = 0; step < 800; ++step) x = advanced(river, x, {0, 0}, {0, 0}, 1e-3);
  const double rise = unit_barrier(x).first - unit_barrier({0, 0.15}).first;
  const lp::detail::StatePatchRanges range(river, patch, slow);
  const double start = unit_barrier({0, 0.15}).first;
  EXPECT_FALSE(range.stays_within(start + rise - 1e-6, start, Cell(0, 0.15), Cell()));
  EXPECT_TRUE(range.stays_within(start + rise + 2, start, Cell(0, 0.15), Cell()));
}

}  // namespace
}  // namespace state_patch_ranges_test
