// Patches on the whole state, composed by hand and proved by branch and bound.

#include <atomic>
#include <cfenv>
#include <numbers>
#include <type_traits>

#include "ltlpatch/proof/prove.hpp"
#include "proof/trial.hpp"

namespace state_patch_test {
namespace {

using namespace trial;
using lp::Verdict;

/// x' = growth x + u on each axis. The first axis is declared periodic, so it grows with sin(x).
struct Plant {
  static constexpr int states = 2;
  static constexpr int inputs = 2;
  static constexpr std::array<bool, 2> periodic{true, false};
  lp::InputBox<2> input_box = lp::InputBox<2>::symmetric({1, 1});
  lp::StateLimits<2> state_limits{{-infinity, -infinity}, {infinity, infinity}};
  double growth = 0.2;
  double bump = 0;  ///< An upward current near (0, bump_at), and nowhere else.
  double bump_at = 0.3;

  template <lp::Scalar S>
  [[nodiscard]] lp::Vector<S, 2> drift(const lp::Vector<S, 2>& x) const {
    lp::Vector<S, 2> f{growth * lp::sin(x[0]), growth * x[1]};
    if (bump != 0)
      f[1] += bump * lp::exp(-100.0 * (lp::sqr(lp::sin(x[0])) + lp::sqr(x[1] - bump_at)));
    return f;
  }
  template <lp::Scalar S>
  [[nodiscard]] lp::Matrix<S, 2, 2> actuation(const lp::Vector<S, 2>& /*x*/) const {
    return lp::Matrix<S, 2, 2>::Identity();
  }
};

/// u = gain b, plus a turn about the centre.
struct LinearLaw {
  double gain = 0;
  double swirl = 0;

  template <lp::Scalar S>
  lp::Vector<S, 2> operator()(const S& /*a*/, const lp::Vector<S, 2>& b,
                              const lp::Vector<S, 2>& z) const {
    return {gain * b[0] - swirl * z[1], gain * b[1] + swirl * z[0]};
  }
};

using Barrier = lp::SoftmaxBarrier<lp::Faces<2, 4>>;
template <class Law>
using Square = lp::Patch<2, lp::PatchedClbf<lp::QuadraticClf<2>, Barrier>, Law>;
using Vertex = Square<lp::VertexLaw<2>>;

/// The square |z_i| <= half, with h_i = |z_i| / half and V = 0.3 |z / half|^2.
template <class Law>
Square<Law> square(const Vector2& center, double half, const Law& law) {
  Square<Law> patch{
      {center.x(), center.y()}, {{}, {{}, 8}, 0.3}, law, 0.1, {1.2 * half, 1.2 * half}};
  patch.clbf.clf.matrix[0][0] = patch.clbf.clf.matrix[1][1] = 0.3 / (half * half);
  for (const Vector2& slope : {Vector2(1, 0), Vector2(-1, 0), Vector2(0, 1), Vector2(0, -1)}) {
    EXPECT_TRUE(patch.clbf.barrier.terms.add(slope / half, 0));
  }
  return patch;
}

const lp::VertexLaw<2> vertex_law{lp::InputBox<2>::symmetric({1, 1}), {2, 2}, {0, 0}};

/// The unit square leads into a small one, where the robot stays.
template <class Law = lp::VertexLaw<2>>
Trial<lp::detail::StatePilot<Plant, Square<Law>>> settle(const Law& law = vertex_law) {
  lp::Workspace<2> space{lp::Box<2>{{-3, -3}, {3, 3}}};
  space.add_region("goal", lp::Box<2>{{-0.3, -0.3}, {0.3, 0.3}});
  return {{Plant(), space, "FG goal", {0.8, 0.5}, {.control_period = 0.01}},
          {{Plant(), {}},
           {square({0, 0}, 1, law), square({0, 0}, 0.25, law)},
           {{1, 0, 0, 0, true}, {1, 0}}}};
}

template <class Pilot>
lp::Finding finding_on(const Trial<Pilot>& t, const std::string& words) {
  const auto findings =
      lp::examine(t.mission.model, t.draft.patches[0], t.draft.patches[1], t.mission.options);
  for (const lp::Finding& finding : *findings) {
    if (finding.condition.find(words) != std::string::npos) return finding;
  }
  return {"absent"};
}

/// h of the unit square, and its gradient, from the definition.
std::pair<double, Vector2> unit_barrier(const Vector2& z) {
  const double sum = 2 * std::cosh(8 * z.x()) + 2 * std::cosh(8 * z.y());
  return {std::log(sum) / 8, Vector2(std::sinh(8 * z.x()), std::sinh(8 * z.y())) * 2 / sum};
}

/// The counterexample of a refuted finding, which must lie where least <= h <= most.
Vector2 counterexample(const lp::Finding& finding, double least, double most) {
  EXPECT_EQ(finding.verdict, Verdict::refuted) << finding.condition;
  if (finding.where.size() != 2) return Vector2::Constant(not_a_number);
  Vector2 z(finding.where[0], finding.where[1]);
  EXPECT_GE(unit_barrier(z).first, least);
  EXPECT_LE(unit_barrier(z).first, most);
  return z;
}

TEST(StatePatch, IsProvedAndThenSettles) {
  const auto good = settle();
  const auto plan =
      lp::prove(good.mission, lp::LassoWord<std::vector<Vertex>>{{}, {good.draft.patches}});
  ASSERT_TRUE(accepted(plan));
  EXPECT_TRUE(plan->summary().ends);
  lp::Controller controller(*plan);
  Vector2 x = good.mission.start;
  for (int i = 0; i < 500; ++i) x = advanced(Plant(), x, controller.step(x).input, {0, 0}, 0.01);
  EXPECT_EQ(controller.step(x).status, lp::Status::holding);
  EXPECT_EQ(controller.pushes(), 0U);
  using Legs = lp::LassoWord<std::vector<Vertex>>;
  EXPECT_TRUE(refused(lp::prove(good.mission, Legs{{good.draft.patches}, {}}), "cycle is empty"));
  EXPECT_TRUE(refused(lp::prove(good.mission, Legs{{{}}, {good.draft.patches}}), "no patch"));
}

TEST(StatePatch, NeedsEachParameterInRange) {
  const std::vector<void (*)(Vertex&)> spoilers{
      [](Vertex& p) { p.clbf.barrier.tau = -8; },  [](Vertex& p) { p.clbf.epsilon = 0; },
      [](Vertex& p) { p.clbf.epsilon = 1; },       [](Vertex& p) { p.margin = -0.1; },
      [](Vertex& p) { p.reach[1] = 0; },           [](Vertex& p) { p.reach[0] = 3.2; },
      [](Vertex& p) { p.center[1] = infinity; },   [](Vertex& p) { p.law.gain[1] = 0; },
      [](Vertex& p) { p.law.box.min[1] = -1.01; }, [](Vertex& p) { p.law.box.max[1] = 1.01; },
      [](Vertex& p) { p.law.rest[1] = -1; },       [](Vertex& p) { p.law.rest[1] = 1; }};
  for (std::size_t i = 0; i < spoilers.size(); ++i) {
    EXPECT_TRUE(
        refused(settle().with([&](auto& t) { spoilers[i](t.draft.patches[0]); }), "in range"))
        << i;
  }
  // h(x*) = log(4) / 8 = 0.173.
  EXPECT_TRUE(
      refused(settle().with([](auto& t) { t.draft.patches[0].clbf.epsilon = 0.83; }), "h(x*)"));
  for (const int count : {-1, 0}) {
    EXPECT_TRUE(refused(
        settle().with([&](auto& t) { t.draft.patches[0].clbf.barrier.terms.count = count; }),
        "h(x*)"));
  }
}

TEST(StatePatch, AnUnboundedSetIsRefuted) {
  for (int open = 0; open < 4; ++open) {
    auto t = settle();
    t.draft.patches[0].clbf.barrier.terms.offset[open] = -5;
    const lp::Finding finding = finding_on(t, "bounded");
    ASSERT_EQ(finding.verdict, Verdict::refuted);
    EXPECT_EQ(finding.where[open / 2], open % 2 == 0 ? 1.2 : -1.2);
  }
  // C lies within this reach, but the enlarged set does not.
  EXPECT_TRUE(
      refused(settle().with([](auto& t) { t.draft.patches[0].reach[1] = 1.09; }), "bounded"));
}

TEST(StatePatch, AClfAboveTheBarrierIsRefuted) {
  auto t = settle();
  t.draft.patches[0].clbf.clf.matrix[1][1] = 1.2;
  const Vector2 z = counterexample(finding_on(t, "V <= h"), 0.7, 1);
  EXPECT_GT(0.3 * z.x() * z.x() + 1.2 * z.y() * z.y(), unit_barrier(z).first);
  EXPECT_TRUE(refused(t.prove(), "V <= h"));
}

// The gradients of V and h oppose only on a line, so no box refutes this; but none proves it.
TEST(StatePatch, AnIndefiniteClfIsNotProved) {
  auto t = settle();
  t.draft.patches[0].clbf.clf.matrix[1][1] = -0.3;
  const auto findings =
      lp::detail::StatePatchProof(t.mission.model, t.draft.patches[0], t.draft.patches[1],
                                  t.mission.options, {nullptr, 3000})
          .findings(false);
  EXPECT_EQ(findings.back().condition, "V and h are compatible on the band");
  EXPECT_NE(findings.back().verdict, Verdict::proved);
}

TEST(StatePatch, InputsThatAreTooWeakAreRefuted) {
  auto t = settle();
  t.draft.patches[0].law.box = lp::InputBox<2>::symmetric({0.1, 0.1});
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

TEST(StatePatch, ABrokenHandOffIsRefused) {
  const auto with = [](const auto& change) {
    return settle().with([&](auto& t) { change(t.draft.patches[1]); });
  };
  // x* is in the next patch, but only in its band.
  EXPECT_TRUE(refused(with([](auto& p) { p.center[1] = 0.2; }), "patch 0 at (0, 0): \"V falls"));
  // The controller does not look beyond the next patch's reach.
  EXPECT_TRUE(refused(with([](auto& p) {
                        p.center[1] = 0.1;
                        p.reach[1] = 0.05;
                      }),
                      "patch 0 at (0, 0): \"V falls"));
}

TEST(StatePatch, HeldInputsMustKeepItInvariant) {
  const auto with = [](double period, double push) {
    return settle().with([&](auto& t) {
      t.mission.options = {.control_period = period, .disturbance = {0, push}};
    });
  };
  EXPECT_TRUE(accepted(with(0.01, 0.3)));
  // On the top side the drift is 0.2, and the input at most 1.
  EXPECT_TRUE(refused(with(0.001, 0.8), "patch 0 at (0, 0): \"an input held"));
  // A period of 1.5 s carries the state over the centre, to where h rises again.
  EXPECT_TRUE(refused(with(1.5, 0), "patch 0 at (0, 0): \"an input held"));
  // No enclosure of the motion closes over 30 s.
  EXPECT_TRUE(refused(with(30, 0), "patch 0 at (0, 0): \"an input held"));
  // Within 0.3 s the state comes from the shell to a current that turns it round.
  auto slow = settle();
  slow.mission.options.control_period = 0.3;
  EXPECT_EQ(finding_on(slow, "an input held").verdict, Verdict::proved);
  slow.mission.model.bump = 3;
  slow.mission.model.bump_at = 0.7;
  EXPECT_NE(finding_on(slow, "an input held").verdict, Verdict::proved);
  // In a thin band the law is slow to push back, and the disturbance passes a thin margin.
  EXPECT_TRUE(refused(settle().with([](auto& t) {
    t.draft.patches[0].margin = 1e-4;
    t.draft.patches[0].clbf.epsilon = 1e-3;
    t.draft.patches[0].law.gain = {1, 1};
    t.mission.options.disturbance = {0, 0.4};
    t.draft.patches[0].clbf.clf.matrix = {{{0.01, 0}, {0, 0.01}}};
  }),
                      "patch 0 at (0, 0): \"h rises"));
}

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
  EXPECT_TRUE(accepted(with([](auto& m) { m.model.state_limits = {{-9, -1.11}, {1.11, 9}}; })));
  EXPECT_TRUE(refused(with([](auto& m) { m.model.state_limits.min[1] = -1.09; }), "limits"));
  EXPECT_TRUE(refused(with([](auto& m) { m.model.state_limits.max[0] = 1.09; }), "limits"));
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
                        "clearance"));
  }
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
  EXPECT_TRUE(refused(settle().with([](auto& t) { t.draft.links[0].one_way = true; }), "one-way"));
  EXPECT_TRUE(refused(settle().with([](auto& t) {
    for (int i = 0; i < 12; ++i) {
      const std::string name = "spot" + std::to_string(i);
      t.mission.workspace.add_region(name, lp::Ball<2>{{1.0 + i, 0}, 1.0 + i});
      t.mission.formula += " & F " + name;
    }
  }),
                      "letters are listed"));
}

TEST(StatePatch, NoNumberThatIsNotFiniteIsProved) {
  for (const double bad : {not_a_number, infinity, -infinity}) {
    for (int target = 0, seen = 1; target < seen; ++target) {
      seen = 0;
      const auto plan = settle().with([&](auto& t) {
        auto& patch = t.draft.patches[0];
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

TEST(OwnLaw, IsProvedOnlyIfItLowersW) {
  EXPECT_TRUE(accepted(settle(LinearLaw{2}).prove()));

  // Some input lowers V everywhere, but this law's does not: 0.3 * 0.6 z is under the drift 0.2 z.
  auto weak = settle(LinearLaw{0.3});
  const Vector2 z = counterexample(finding_on(weak, "V falls"), 0, 0.7);
  EXPECT_GE(z.dot(Plant().drift(z) - 0.3 * 0.6 * z), 0);
  EXPECT_EQ(finding_on(weak, "each blend").verdict, Verdict::refuted);

  // This one is nearly idle on V's gradient, but in the band it runs up h's.
  auto fleeing = settle(LinearLaw{-5});
  fleeing.draft.patches[0].clbf.clf.matrix = {{{0.001, 0}, {0, 0.001}}};
  fleeing.draft.patches[0].margin = 0.005;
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

TEST(OwnLaw, IsJudgedAsTheControllerClampsIt) {
  EXPECT_TRUE(refused(settle(LinearLaw{2}).with([](auto& t) {
    t.mission.model.input_box = lp::InputBox<2>::symmetric({0.1, 0.1});
  }),
                      "each blend"));
  // In the small patch the input overflows, and the controller then applies zero.
  EXPECT_TRUE(
      refused(settle(LinearLaw{2}).with([](auto& t) { t.draft.patches[1].law.gain = 1.7e308; }),
              "patch 1 at (0, 0): \"the law lowers"));
}

TEST(BranchAndBound, ProvesNothingOnceItMustStop) {
  using Cell = lp::Vector<lp::Interval, 2>;
  using lp::detail::Witness;
  const auto search = [](double width, const lp::detail::Effort& effort, double extent = 1) {
    return lp::detail::branch_and_bound(
               "", Cell(lp::Interval(0, extent), lp::Interval(0, extent)),
               [&](const Cell& z) { return z[0].lower() > 0 || z[0].width() < width; },
               [](const Cell&) { return Witness::silent; }, effort)
        .verdict;
  };
  const std::atomic<bool> cancel = true;
  const lp::Options options{.cancel = &cancel};
  const lp::detail::Watch watch(options);
  EXPECT_EQ(search(1e-4, {}), Verdict::proved);
  EXPECT_EQ(search(1e-4, {nullptr, 1000}), Verdict::undecided);
  EXPECT_EQ(search(1e-4, {&watch}), Verdict::undecided);
  EXPECT_EQ(search(0, {}, 0), Verdict::undecided);
  const auto nowhere = lp::detail::branch_and_bound(
      "", Cell(lp::Interval(0, 1), lp::Interval(0, 1)), [](const Cell&) { return false; },
      [](const Cell&) { return Witness::silent; }, {});
  EXPECT_EQ(nowhere.verdict, Verdict::undecided);
  EXPECT_LT(nowhere.boxes, 1000U);
}

}  // namespace
}  // namespace state_patch_test
