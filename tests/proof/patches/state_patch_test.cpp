// Patches on the whole state, composed by hand and proved by branch and bound.

#include <cfenv>
#include <numbers>
#include <random>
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
    const lp::detail::StatePatchProof proof(plant, patch, patch, options, {});
    const auto at_most = [&](double room) {
      const double start = unit_barrier(z).first;
      return proof.stays_within(start + room, start, Cell(z.x(), z.y()), Cell(u.x(), u.y()));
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
  const lp::detail::StatePatchProof proof(river, patch, patch, slow, {});
  const double start = unit_barrier({0, 0.15}).first;
  EXPECT_FALSE(proof.stays_within(start + rise - 1e-6, start, Cell(0, 0.15), Cell()));
  EXPECT_TRUE(proof.stays_within(start + rise + 2, start, Cell(0, 0.15), Cell()));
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
