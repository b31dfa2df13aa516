// State patches with a feedback law that is not the vertex law.

#include "proof/square.hpp"

namespace own_law_test {
namespace {

using namespace trial;

/// u = gain b, plus a turn about the centre and an upward kick near (0, kick_at).
struct LinearLaw {
  double gain = 0;
  double swirl = 0;
  double kick = 0;
  double kick_at = 0;

  template <lp::Scalar S>
  lp::Vector<S, 2> operator()(const S& /*a*/, const lp::Vector<S, 2>& b,
                              const lp::Vector<S, 2>& z) const {
    const S near = lp::exp(-100.0 * (lp::sqr(z[0]) + lp::sqr(z[1] - kick_at)));
    return {gain * b[0] - swirl * z[1], gain * b[1] + swirl * z[0] + kick * near};
  }
};

TEST(OwnLaw, IsProvedOnlyIfItLowersW) {
  EXPECT_TRUE(accepted(settle(LinearLaw{2}).prove()));

  // Some input lowers V everywhere, but this law's does not: 0.3 * 0.6 z is under the drift 0.2 z.
  auto weak = settle(LinearLaw{0.3});
  const Vector2 z = counterexample(finding_on(weak, "V falls"), 0, 0.7);
  EXPECT_GE(z.dot(Plant().drift(z) - 0.3 * 0.6 * z), 0);
  EXPECT_EQ(finding_on(weak, "each blend").verdict, Verdict::refuted);

  // This one is nearly idle on V's gradient, but in the band it runs up h's.
  auto fleeing = settle(LinearLaw{-5});
  fleeing.unproved.patches[0].clbf.clf.matrix = {{{0.001, 0}, {0, 0.001}}};
  fleeing.unproved.patches[0].margin = 0.005;
  EXPECT_NE(finding_on(fleeing, "h rises").verdict, Verdict::proved);

  // A swirl leaves V alone, but carries the state through the square's sides.
  auto swirling = settle(LinearLaw{0.5, 2});
  const Vector2 y = counterexample(finding_on(swirling, "each blend"), 0.7, 1);
  const Vector2 steep = unit_barrier(y).second;
  bool rises = false;
  for (int eighths = 0; eighths <= 8; ++eighths) {
    const Vector2 n = (1 - eighths / 8.0) * 0.6 * y + eighths / 8.0 * steep;
    const Vector2 u = (-0.5 * n + 2 * Vector2(-y.y(), y.x())).cwiseMin(1).cwiseMax(-1);
    rises = rises || n.dot(Plant().drift(y) + u) >= 0;
  }
  EXPECT_TRUE(rises);
  EXPECT_TRUE(refused(swirling.prove(), "each blend"));
}

TEST(OwnLaw, MayNotThrowTheStateOutOfTheCore) {
  auto t = settle(LinearLaw{.gain = 2, .kick = 120});
  t.mission.model.input_box = lp::InputBox<2>::symmetric({200, 200});
  // From x* one period carries the state to (0, 1.2), past the margin.
  EXPECT_EQ(finding_on(t, "h rises").verdict, Verdict::undecided);
  t.unproved.patches[0].law.kick = 60;
  EXPECT_EQ(finding_on(t, "h rises").verdict, Verdict::proved);
}

TEST(OwnLaw, MustLowerHInTheShell) {
  auto t = settle(LinearLaw{.gain = 2, .kick = 3, .kick_at = 1.3});
  t.unproved.patches[0].margin = 0.6;
  t.unproved.patches[0].reach = {1.8, 1.8};
  EXPECT_TRUE(refused(t.prove(), "h falls in the shell"));
  const Vector2 z = counterexample(finding_on(t, "h falls"), 1, 1.6);
  EXPECT_LT((z - Vector2(0, 1.3)).norm(), 0.1);
}

TEST(OwnLaw, IsJudgedAsTheControllerClampsIt) {
  const auto good = settle(LinearLaw{2});
  EXPECT_TRUE(
      refused(good.with([](auto& t) { t.mission.model.input_box.min[1] = -0.1; }), "each blend"));
  EXPECT_TRUE(
      refused(good.with([](auto& t) { t.mission.model.input_box.max[1] = 0.1; }), "each blend"));
  // In the small patch the input overflows, and the controller then applies zero.
  EXPECT_TRUE(
      refused(settle(LinearLaw{2}).with([](auto& t) { t.unproved.patches[1].law.gain = 1.7e308; }),
              "patch 1 at (0, 0): \"the law lowers"));
}

}  // namespace
}  // namespace own_law_test
