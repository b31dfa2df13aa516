// Patches on the whole state, composed by hand and proved by branch and bound.

#include <cfenv>
#include <numbers>
#include <type_traits>

#include "proof/square.hpp"

namespace state_patch_test {
namespace {

using namespace trial;

TEST(StatePatch, IsProvedAndThenSettles) {
  const auto good = settle();
  const auto plan =
      lp::prove(good.mission, lp::LassoWord<std::vector<Vertex>>{{}, {good.unproved.patches}});
  ASSERT_TRUE(accepted(plan));
  EXPECT_TRUE(plan->summary().ends);
  lp::Controller controller(*plan);
  Vector2 x = good.mission.start;
  for (int i = 0; i < 500; ++i) x = advanced(Plant(), x, controller.step(x).input, {0, 0}, 0.01);
  EXPECT_EQ(controller.step(x).status, lp::Status::holding);
  EXPECT_EQ(controller.pushes(), 0U);
  using Legs = lp::LassoWord<std::vector<Vertex>>;
  EXPECT_TRUE(
      refused(lp::prove(good.mission, Legs{{good.unproved.patches}, {}}), "cycle is empty"));
  EXPECT_TRUE(refused(lp::prove(good.mission, Legs{{{}}, {good.unproved.patches}}), "no patch"));
}

TEST(StatePatch, NeedsEachParameterInRange) {
  const std::vector<void (*)(Vertex&)> spoilers{[](Vertex& p) { p.clbf.barrier.tau = -8; },
                                                [](Vertex& p) { p.clbf.epsilon = 0; },
                                                [](Vertex& p) { p.clbf.epsilon = 1; },
                                                [](Vertex& p) { p.margin = -0.1; },
                                                [](Vertex& p) { p.reach[1] = 0; },
                                                [](Vertex& p) { p.reach[0] = 3.2; },
                                                [](Vertex& p) { p.center[1] = infinity; },
                                                [](Vertex& p) { p.law.gain[1] = 0; },
                                                [](Vertex& p) { p.law.box.min[1] = -1.01; },
                                                [](Vertex& p) { p.law.box.max[1] = 1.01; },
                                                [](Vertex& p) { p.law.rest[1] = -1; },
                                                [](Vertex& p) { p.law.rest[1] = 1; },
                                                [](Vertex& p) { p.law.gain[0] = 1e-300; },
                                                [](Vertex& p) { p.reach[1] = 1e300; },
                                                [](Vertex& p) { p.clbf.barrier.tau = 1e300; }};
  for (std::size_t i = 0; i < spoilers.size(); ++i) {
    EXPECT_TRUE(
        refused(settle().with([&](auto& t) { spoilers[i](t.unproved.patches[0]); }), "in range"))
        << i;
  }
  // h(x*) = log(4) / 8 = 0.173.
  EXPECT_TRUE(
      refused(settle().with([](auto& t) { t.unproved.patches[0].clbf.epsilon = 0.83; }), "h(x*)"));
  for (const int count : {-1, 0}) {
    EXPECT_TRUE(refused(
        settle().with([&](auto& t) { t.unproved.patches[0].clbf.barrier.terms.count = count; }),
        "h(x*)"));
  }
}

TEST(StatePatch, AnUnboundedSetIsRefuted) {
  for (int open = 0; open < 4; ++open) {
    auto t = settle();
    t.unproved.patches[0].clbf.barrier.terms.offset[open] = -5;
    const lp::Finding finding = finding_on(t, "bounded");
    ASSERT_EQ(finding.verdict, Verdict::refuted);
    EXPECT_EQ(finding.where[open / 2], open % 2 == 0 ? 1.2 : -1.2);
  }
  // C lies within this reach, but the enlarged set does not.
  EXPECT_TRUE(
      refused(settle().with([](auto& t) { t.unproved.patches[0].reach[1] = 1.09; }), "bounded"));
}

TEST(StatePatch, AClfAboveTheBarrierIsRefuted) {
  auto t = settle();
  t.unproved.patches[0].clbf.clf.matrix[1][1] = 1.2;
  const Vector2 z = counterexample(finding_on(t, "V <= h"), 0.7, 1);
  EXPECT_GT(0.3 * z.x() * z.x() + 1.2 * z.y() * z.y(), unit_barrier(z).first);
  EXPECT_TRUE(refused(t.prove(), "V <= h"));
}

TEST(StatePatch, ACapOrdersOnlyItsOwnQuadraticAndNoLargerMultiple) {
  const lp::QuadraticClf<2> disc{{{{1, 0}, {0, 1}}}};
  const auto order_of = [&](const lp::QuadraticClf<2>& v, double scale) {
    const auto barrier = lp::softmax(10, lp::Faces<2, 1>(), lp::Scaled{disc, 1.0});
    const lp::Patch patch{std::array{0.0, 0.0}, lp::PatchedClbf{lp::Scaled{v, scale}, barrier, 0.3},
                          vertex_law, 0.2, std::array{1.2, 1.2}};
    const lp::Options options;
    const auto findings =
        lp::detail::StatePatchProof(Plant(), patch, patch, options, {nullptr, 3000}).findings(true);
    EXPECT_EQ(findings[2].condition, "V <= h on the band");
    return findings[2].verdict;
  };
  EXPECT_EQ(order_of(disc, 1), Verdict::proved);
  EXPECT_EQ(order_of(disc, 1.01), Verdict::refuted);
  EXPECT_EQ(order_of({{{{1, 0}, {0.2, 1}}}}, 1), Verdict::refuted);
}

// The gradients of V and h oppose only on a line, so no box refutes this; but none proves it.
TEST(StatePatch, AnIndefiniteClfIsNotProved) {
  auto t = settle();
  t.unproved.patches[0].clbf.clf.matrix[1][1] = -0.3;
  const auto findings =
      lp::detail::StatePatchProof(t.mission.model, t.unproved.patches[0], t.unproved.patches[1],
                                  t.mission.options, {nullptr, 3000})
          .findings(false);
  EXPECT_EQ(findings.back().condition, "V and h are compatible on the band");
  EXPECT_NE(findings.back().verdict, Verdict::proved);
}

TEST(StatePatch, InputsThatAreTooWeakAreRefuted) {
  auto t = settle();
  t.unproved.patches[0].law.box = lp::InputBox<2>::symmetric({0.1, 0.1});
  const Vector2 z = counterexample(finding_on(t, "compatible"), 0.7, 1);
  for (int i = -20; i <= 20; ++i) {
    for (int k = -20; k <= 20; ++k) {
      const Vector2 rate = Plant().drift(z) + Vector2(i, k) / 200;
      ASSERT_FALSE(z.dot(rate) < 0 && unit_barrier(z).second.dot(rate) < 0);
    }
  }
  EXPECT_TRUE(refused(t.prove(), "compatible"));
}

TEST(StatePatch, IsExaminedOnlyOnSoundPremises) {
  const Vertex patch = square({0, 0}, 1, vertex_law);
  EXPECT_TRUE(refused(lp::examine(Plant{.input_box = {}}, patch, patch), "input 1"));
  EXPECT_TRUE(
      refused(lp::examine(Plant(), patch, patch, {.control_period = -1}), "control_period"));
  std::fesetround(FE_DOWNWARD);
  const auto findings = lp::examine(Plant(), patch, patch);
  std::fesetround(FE_TONEAREST);
  EXPECT_FALSE(findings);
}

TEST(StatePatch, ASpotWhereVCannotFallIsRefuted) {
  auto t = settle();
  t.mission.model.bump = 2;
  const Vector2 z = counterexample(finding_on(t, "V falls"), 0, 0.7);
  EXPECT_GE(z.dot(t.mission.model.drift(z)), z.lpNorm<1>());
  EXPECT_TRUE(refused(t.prove(), "V falls"));
}

// A mission may start in the shell. Here both of its edges lead inward, but a current between them
// stops the state for ever.
TEST(StatePatch, ASpotInTheShellWhereHCannotFallIsRefuted) {
  auto t = settle();
  t.unproved.patches[0].margin = 0.6;
  t.unproved.patches[0].reach = {1.8, 1.8};
  t.mission.start << 0, 1.55;
  t.mission.model = {.growth = -0.1, .bump = 0.9, .bump_at = 1.3};
  EXPECT_TRUE(accepted(t.prove()));
  t.mission.model.bump = 1.5;
  EXPECT_TRUE(refused(t.prove(), "h falls in the shell"));
  const Vector2 z = counterexample(finding_on(t, "h falls"), 1, 1.6);
  const Vector2 slope = unit_barrier(z).second;
  EXPECT_GE(slope.dot(t.mission.model.drift(z)), slope.lpNorm<1>());
}

TEST(StatePatch, ABrokenHandOffIsRefused) {
  const auto with = [](const auto& change) {
    return settle().with([&](auto& t) { change(t.unproved.patches[1]); });
  };
  // x* is in the next patch, but only in its band.
  EXPECT_TRUE(refused(with([](auto& p) { p.center[1] = 0.2; }), "patch 0 at (0, 0): \"V falls"));
  // The controller does not look beyond the next patch's reach.
  EXPECT_TRUE(refused(with([](auto& p) {
                        p.center[1] = 0.1;
                        p.reach[1] = 0.05;
                      }),
                      "patch 0 at (0, 0): \"V falls"));
  // Nor is it enough to be within that reach.
  EXPECT_TRUE(refused(with([](auto& p) {
                        p.center[1] = 0.2;
                        p.reach = {3, 3};
                      }),
                      "patch 0 at (0, 0): \"V falls"));
  auto turned = settle();
  turned.unproved.patches[1].center[0] = 2 * std::numbers::pi;
  EXPECT_EQ(finding_on(turned, "V falls").verdict, Verdict::proved);
}

/// V = -log(1 - |z|^2 / rim) / 10, which is undefined beyond the rim.
struct Cliff {
  double rim = 0;

  template <lp::Scalar S>
  S operator()(const lp::Vector<S, 2>& z) const {
    return -0.1 * lp::log(1.0 - (lp::sqr(z[0]) + lp::sqr(z[1])) / rim);
  }
};

TEST(StatePatch, NeedsVOnlyWhereTheControllerEvaluatesIt) {
  const lp::QuadraticClf<2> disc{{{{1, 0}, {0, 1}}}};
  const auto proved = [&](const Cliff& clf) {
    const lp::Patch patch{std::array{0.0, 0.0}, lp::PatchedClbf{clf, lp::softmax(10, disc), 0.3},
                          vertex_law, 0.2, std::array{1.2, 1.2}};
    auto mission = settle().mission;
    mission.formula = "G !obs";
    mission.start << 0, 1.07;  // In the shell, and beyond the rim.
    return lp::prove(mission,
                     lp::LassoWord<std::vector<std::decay_t<decltype(patch)>>>{{}, {{patch}}});
  };
  EXPECT_FALSE(proved({.rim = 0.9}));
  const auto plan = proved({.rim = 1.1});
  ASSERT_TRUE(accepted(plan));
  lp::Controller controller(*plan);
  Vector2 x(0, 1.07);
  for (int i = 0; i < 500; ++i) x = advanced(Plant(), x, controller.step(x).input, {0, 0}, 0.01);
  EXPECT_LT(x.norm(), 0.9);
  EXPECT_EQ(controller.pushes(), 0U);
}

TEST(StatePatch, IsRefusedWhereTheControllerCouldOverflow) {
  const std::vector<void (*)(Vertex&, Plant&)> spoilers{
      [](Vertex& p, Plant&) { p.clbf.clf.matrix[0][0] = -1e200; },
      [](Vertex& p, Plant&) { p.clbf.barrier.terms.offset[0] = -1e200; },
      [](Vertex&, Plant& plant) { plant.growth = -1e200; }};
  EXPECT_EQ(finding_on(settle(), "overflow").verdict, Verdict::proved);
  for (const auto spoil : spoilers) {
    auto t = settle();
    spoil(t.unproved.patches[0], t.mission.model);
    const auto findings =
        lp::detail::StatePatchProof(t.mission.model, t.unproved.patches[0], t.unproved.patches[1],
                                    t.mission.options, {nullptr, 3000})
            .findings(true);
    EXPECT_EQ(findings.back().condition, "V, h, f and g are defined and far from overflow");
    EXPECT_NE(findings.back().verdict, Verdict::proved);
  }
}

TEST(StatePatch, NoNumberThatIsNotFiniteIsProved) {
  for (const double bad : {not_a_number, infinity, -infinity}) {
    for (int target = 0, seen = 1; target < seen; ++target) {
      seen = 0;
      const auto plan = settle().with([&](auto& t) {
        auto& patch = t.unproved.patches[0];
        lp::detail::each_number(patch, [&](auto& number) {
          if constexpr (std::is_same_v<decltype(number), double&>) {
            // Only the lower triangle of P is read.
            if (&number != &patch.clbf.clf.matrix[0][1] && seen++ == target) number = bad;
          }
        });
      });
      EXPECT_FALSE(plan) << "number " << target << " as " << bad;
    }
    EXPECT_FALSE(settle().with([&](auto& t) { t.mission.model.growth = bad; }));
  }
}

}  // namespace
}  // namespace state_patch_test
