#include "ltlpatch/proof/patches/one_way.hpp"

#include <string>
#include <vector>

#include "proof/trial.hpp"

namespace one_way_test {
namespace {

using namespace trial;

/// A funnel that widens toward x* = (5, 3) and so pushes the point across x = 4 into `region`.
Drone funnel(const lp::Shape<2>& region) {
  Drone funnel = patrol(drone());
  funnel.mission.workspace = lp::Workspace<2>{lp::Box<2>{{0, -9}, {20, 20}}};
  funnel.mission.workspace.add_region("in", region);
  funnel.mission.start << 3.8, 3;
  funnel.mission.formula = "F in & G(in -> G in)";
  PointPatch patch = rectangle({{3, -0.5}, {6, 6.5}}, {5, 3});
  add_face(patch, {-3, 3}, {3, 3});
  add_face(patch, {-3, -3}, {3, 3});
  patch.law.blur = 0.225;
  funnel.unproved.patches = {patch, rectangle({{4.6, 2.6}, {5.4, 3.4}}, {5, 3})};
  funnel.unproved.links = {{1, 0, 0, 0, true, true}, {1, 0}};
  return funnel;
}

const lp::Box<2> beyond{{4, -5}, {15, 15}};

TEST(OneWay, IsProvedThroughAFunnel) {
  const lp::Polygon slanted{{{3, -5}, {15, -5}, {15, 15}, {5.5, 15}}};
  const lp::Polygon clockwise{{slanted.vertices.rbegin(), slanted.vertices.rend()}};
  for (const auto& region :
       std::vector<lp::Shape<2>>{beyond, lp::Ball<2>{{12, 3}, 8}, slanted, clockwise}) {
    EXPECT_TRUE(accepted(funnel(region).prove()));
    EXPECT_TRUE(refused(funnel(region).with([](auto& t) { t.unproved.links[0].one_way = false; }),
                        "breaks"));
  }
  const Drone leaving = funnel(lp::Box<2>{{1, -5}, {4, 15}});
  EXPECT_TRUE(accepted(meets(leaving, "F !in & G(!in -> G !in)")));
  EXPECT_TRUE(refused(meets(leaving, "G(in -> G in)"), "breaks"));
  EXPECT_TRUE(refused(meets(funnel(beyond), "G(!in -> G !in)"), "breaks"));
}

TEST(OneWay, IsRefusedWhereThePointMayTurnBack) {
  const auto with = [](const auto& change) { return funnel(beyond).with(change); };
  // A strip that lies before x* is entered, and left again.
  EXPECT_TRUE(refused(funnel(lp::Box<2>{{3.9, -5}, {4.3, 15}}).prove(), "one-way"));
  EXPECT_TRUE(refused(funnel(lp::Box<2>{{4, -5}, {4.001, 15}}).prove(), "one-way"));
  // So is a speck, be it in the core or only in the shell.
  EXPECT_TRUE(refused(funnel(lp::Ball<2>{{6.011, 3}, 0.001}).with([](auto& t) {
    t.unproved.patches[0].law.top_speed = 0.15;
  }),
                      "one-way"));
  EXPECT_TRUE(refused(with([](auto& t) {
                        t.mission.workspace.add_region("in", lp::Ball<2>{{3.8, 3}, 0.05});
                      }),
                      "one-way"));
  // A funnel that narrows pushes the point back in its band.
  EXPECT_TRUE(
      refused(with([](auto& t) {
                PointPatch& patch = t.unproved.patches[0] = rectangle({{3, 0}, {9, 6}}, {5, 3});
                add_face(patch, {1, 4}, {9, 3});
                add_face(patch, {1, -4}, {9, 3});
                patch.law.blur = 0.225;
              }),
              "one-way"));
  // At the crossing the law moves at about 0.05, which a push of 0.06 undoes.
  const auto slow = [](Drone& t, double push) {
    t.unproved.patches[0].law.rate = 0.05;
    t.mission.options.disturbance = {push, 0};
  };
  EXPECT_TRUE(accepted(with([&](auto& t) { slow(t, 0.01); })));
  EXPECT_TRUE(refused(with([&](auto& t) { slow(t, 0.06); }), "one-way"));
  // The velocity may be off by 0.75 of the command, and the funnel's sides give only cos(45).
  EXPECT_TRUE(refused(with([](auto& t) {
                        t.unproved.pilot.weight = {1, 0.25};
                        t.unproved.patches[0].law.shell_speed = 0.02;
                      }),
                      "one-way"));
  // With steps of a metre, a sample beyond x* can carry the point back over the boundary.
  EXPECT_TRUE(refused(with([](auto& t) { t.unproved.patches[0].law.top_speed = 60; }), "one-way"));
}

// On its sides this funnel moves the point along x at 0.15 / sqrt(17) = 0.036.
TEST(OneWay, NeedsTheFunnelsSidesToOutweighThePush) {
  Drone narrow = funnel(beyond);
  PointPatch& patch = narrow.unproved.patches[0] = rectangle({{2, 0}, {6, 6}}, {5, 3});
  add_face(patch, {-1, 4}, {3, 3});
  add_face(patch, {-1, -4}, {3, 3});
  patch.law.blur = 0.225;
  narrow.mission.options.disturbance = {0.03, 0};
  EXPECT_TRUE(accepted(narrow.prove()));
  narrow.mission.options.disturbance = {0.04, 0};
  EXPECT_TRUE(refused(narrow.prove(), "one-way"));
}

// The band may begin (0.3 + 0.175) / 4 inside a face. On the circle that the square holds, the
// face's normal and the circle's make a cosine of 0.881 there.
TEST(OneWay, HeedsAFaceWhereverTheBandMayBegin) {
  const PointPatch patch = rectangle({{-1, -1}, {1, 1}}, {0, 0});
  lp::Workspace<2> room{lp::Box<2>{{-2, -2}, {2, 2}}};
  room.add_region("in", lp::Ball<2>{{0, 0}, 1});
  const auto with_skew = [&](double skew) {
    return lp::detail::check_one_way(patch, *lp::detail::footprint_of(patch, 0, 0), {.skew = skew},
                                     lp::detail::Labelling<2>(room, ~lp::Letter()), 0, true, 1e-4,
                                     {})
        .verdict;
  };
  EXPECT_EQ(with_skew(0.87), lp::Verdict::proved);
  EXPECT_EQ(with_skew(0.89), lp::Verdict::undecided);
}

TEST(OneWay, IsNotClaimedWhereThePositionIsNotThePoint) {
  const auto claim = [](auto& t) { t.unproved.links[0].one_way = true; };
  EXPECT_TRUE(refused(patrol(rover()).with(claim), "for this model"));
  EXPECT_TRUE(refused(patrol(puck()).with(claim), "for this model"));
}

}  // namespace
}  // namespace one_way_test
