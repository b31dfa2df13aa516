// Plans that the search has made, spoilt as an edited file might be.

#include <random>
#include <type_traits>

#include "proof/trial.hpp"

namespace synthesized_test {
namespace {

using namespace trial;

template <class Model>
void expect_each_spoiling_to_fail(const Model& model) {
  using State = lp::State<Model>;
  lp::Mission<Model> mission{model, lp::Workspace<2>{lp::Box<2>{{0, 0}, {8, 6}}},
                             "GF a & GF b & G !wet", State::Zero()};
  mission.start.template head<2>() << 2, 2;
  mission.workspace.add_obstacle(lp::Box<2>{{3.5, 0}, {4.5, 3}});
  mission.workspace.add_region("a", lp::Ball<2>{{1, 1}, 0.7});
  mission.workspace.add_region("b", lp::Ball<2>{{7, 1}, 0.7});
  mission.workspace.add_region("wet", lp::Ball<2>{{0.5, 5.5}, 0.3});
  const auto plan = lp::detail::plan_or_explain(mission, {.clbfs_first = true});
  ASSERT_TRUE(accepted(plan));
  const Trial<lp::detail::PointPilot<Model>> good{
      mission, std::get<1>(certificate_of(*plan).data.either).unproved};
  ASSERT_TRUE(accepted(good.prove()));

  for (std::size_t p = 0; p < good.unproved.patches.size(); ++p) {
    const PointPatch& patch = good.unproved.patches[p];
    const lp::Ball<2> speck{{patch.center[0], patch.center[1]}, 1e-6};
    EXPECT_FALSE(good.with([&](auto& t) { t.mission.workspace.add_obstacle(speck); })) << p;
    EXPECT_FALSE(good.with([&](auto& t) { t.mission.workspace.add_region("wet", speck); })) << p;
    EXPECT_TRUE(refused(good.with([&](auto& t) {
      auto& wide = t.unproved.patches[p];
      for (int i = 0; i < wide.clbf.barrier.terms.count; ++i) {
        wide.clbf.barrier.terms.offset[i] -= 3 * std::hypot(wide.clbf.barrier.terms.slope[0][i],
                                                            wide.clbf.barrier.terms.slope[1][i]);
      }
      wide.reach = {1e3, 1e3};
      wide.clbf.clf.scale = 1e-9;
    }),
                        "clearance"))
        << p;
  }
  EXPECT_FALSE(good.with([](auto& t) { t.mission.options.control_period *= 3; }));
  EXPECT_FALSE(good.with([](auto& t) { t.mission.model.input_box.max[0] /= 100; }));
  EXPECT_FALSE(
      good.with([](auto& t) { t.mission.options.disturbance.assign(Model::states, 0.5); }));

  // A number that is not finite is refused, unless the controller never depends on it.
  std::mt19937 random(2);
  std::uniform_real_distribution<double> unit(0, 1);
  for (const double bad : {not_a_number, infinity, -infinity}) {
    const int refusals = good.spoil_each_number(bad, [&](const auto& spoilt, int target) {
      for (int i = 0; i < 100; ++i) {
        State x = State::NullaryExpr([&] { return 0.2 * unit(random); });
        x.template head<2>() << 8 * unit(random), 6 * unit(random);
        const auto expected = lp::Controller(*plan).step(x);
        const auto found = lp::Controller(spoilt).step(x);
        ASSERT_TRUE(found.status == expected.status && found.input == expected.input)
            << "number " << target << " as " << bad;
      }
    });
    EXPECT_GT(refusals, 90);
  }
}

TEST(SynthesizedPlan, Steered) { expect_each_spoiling_to_fail(drone().model); }
TEST(SynthesizedPlan, WithALead) { expect_each_spoiling_to_fail(rover().model); }
TEST(SynthesizedPlan, PointMass) { expect_each_spoiling_to_fail(puck().model); }

}  // namespace
}  // namespace synthesized_test
