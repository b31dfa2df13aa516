// Files and pictures for a user's own model, with a patch composed by hand.

#include <gtest/gtest.h>

#include <algorithm>
#include <sstream>
#include <string>

#include "ltlpatch/io/csv.hpp"
#include "ltlpatch/io/plan_json.hpp"
#include "ltlpatch/io/svg.hpp"
#include "ltlpatch/proof/prove.hpp"
#include "support/input_checks.hpp"

namespace own_model_test {

namespace lp = ltlpatch;
using namespace input_checks;

/// x' = power u, at the position (x2 + 10, x1).
struct Puck {
  static constexpr int states = 2;
  static constexpr int inputs = 2;
  lp::InputBox<2> input_box = lp::InputBox<2>::symmetric({1, 1});
  double power = 1;

  template <lp::Scalar S>
  lp::Vector<S, 2> drift(const lp::Vector<S, 2>& /*x*/) const {
    return {S(0), S(0)};
  }
  template <lp::Scalar S>
  lp::Matrix<S, 2, 2> actuation(const lp::Vector<S, 2>& /*x*/) const {
    lp::Matrix<S, 2, 2> g;
    g << S(power), S(0), S(0), S(power);
    return g;
  }
  template <lp::Scalar S>
  lp::Vector<S, 2> position(const lp::Vector<S, 2>& x) const {
    return {x[1] + S(10), x[0]};
  }
  static constexpr void each_field(auto& self, auto&& visit) { visit("power", self.power); }
};

/// Keeps out of a disc, which bites into the patch.
struct Bite {
  Eigen::Vector2d center = Eigen::Vector2d::Zero();

  template <lp::Scalar S>
  S operator()(const lp::Vector<S, 2>& z) const {
    return S(1.4) - lp::sqr(z[0] - S(center[0])) - lp::sqr(z[1] - S(center[1]));
  }
  static constexpr void each_field(auto& self, auto&& visit) { visit("center", self.center); }
};

const auto& puck_plan() {
  static const auto plan = [] {
    const lp::QuadraticClf<2> v{{{{1, 0}, {0, 1}}}};
    const lp::Patch patch{
        std::array{0.0, 0.0},
        lp::PatchedClbf{lp::Scaled{v, 0.3}, lp::softmax(20, v, Bite{{1.4, 0}}), 0.2},
        lp::VertexLaw<2>{Puck{}.input_box, {2, 2}}, 0.05, std::array{1.2, 1.2}};
    lp::Workspace<2> room{lp::Box<2>{{8, -2}, {12, 2}}};
    room.add_region("ice", lp::Box<2>{{8.5, -1.5}, {11.5, 1.5}});
    using Legs = lp::LassoWord<std::vector<std::decay_t<decltype(patch)>>>;
    return lp::prove(lp::Mission<Puck>{{}, room, "G ice", {-0.5, 0.25}, {.control_period = 0.002}},
                     Legs{{}, {{patch}}});
  }();
  return plan;
}

TEST(OwnModel, PlanRoundTripsAndIsRefusedForOtherParameters) {
  ASSERT_TRUE(accepted(puck_plan()));
  using Pilot = std::decay_t<decltype(*puck_plan())>::Pilot;
  Scratch scratch;
  const auto path = scratch.root() / "plan.json";
  ASSERT_TRUE(accepted(lp::save_plan(*puck_plan(), path)));
  const auto loaded = lp::load_plan<Puck, Pilot>({}, path);
  ASSERT_TRUE(accepted(loaded));
  EXPECT_EQ(loaded->view().fingerprint, puck_plan()->view().fingerprint);
  EXPECT_EQ(loaded->view().patches[0].clbf.barrier.terms.second.center[0], 1.4);
  EXPECT_TRUE(refused(lp::load_plan<Puck, Pilot>({.power = 2}, path),
                      "scene.model.fields.power: the plan is for another model"));
  const std::string cut = replaced(scratch.get("plan.json"), "[1.2,1.2]", "[0.9,1.2]");
  EXPECT_FALSE((lp::load_plan<Puck, Pilot>({}, scratch.put("edited.json", cut))));
}

TEST(OwnModel, PictureFollowsAPatchThatIsNotConvex) {
  ASSERT_TRUE(accepted(puck_plan()));
  const std::string picture = lp::plan_svg(*puck_plan(), {}, {{"<flown>", {{8, 2}, {10, 0}}}});
  const std::size_t from = picture.find("d=\"M", picture.find("class=\"patches\"")) + 4;
  std::istringstream outline(picture.substr(from, picture.find('z', from) - from));
  int on_rim = 0;
  int on_bite = 0;
  for (double x = 0, y = 0; outline >> x >> y;) {
    const Eigen::Vector2d state{2 - y / 165, x / 165 - 2};  // The room is 660 pixels wide.
    const double rim = state.squaredNorm();
    const double bite = 1.4 - (state - Eigen::Vector2d(1.4, 0)).squaredNorm();
    EXPECT_NEAR(std::log(std::exp(20 * rim) + std::exp(20 * bite)) / 20, 1.05, 0.002);
    ++(rim > bite ? on_rim : on_bite);
  }
  EXPECT_GT(on_rim, 20);
  EXPECT_GT(on_bite, 5);
  EXPECT_NE(picture.find("d=\"M0 0 330 330\" class=\"overlay\""), std::string::npos);
  EXPECT_NE(picture.find(">&lt;flown&gt;<"), std::string::npos);
}

TEST(OwnModel, TableNumbersTheCoordinates) {
  ASSERT_TRUE(accepted(puck_plan()));
  lp::Trajectory<Puck> run;
  EXPECT_EQ(lp::inputs_svg(*puck_plan(), run).find("nan"), std::string::npos);
  run.samples = {{0.1, {1.0 / 3, 0}, {-0.0, 1}, lp::Status::running, 0},
                 {0.2, {0, 1.75}, {0, 0}, lp::Status::outside, 2}};
  EXPECT_EQ(lp::trajectory_csv(*puck_plan(), run),
            "time,x1,x2,u1,u2,status,leg,\"in_ice\"\n"
            "0.1,0.3333333333333333,0,0,1,running,0,1\n"
            "0.2,0,1.75,0,0,outside,2,0\n");
}

}  // namespace own_model_test
