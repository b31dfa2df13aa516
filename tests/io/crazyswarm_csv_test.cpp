#include "ltlpatch/io/crazyswarm_csv.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <sstream>
#include <string>
#include <vector>

#include "support/input_checks.hpp"
#include "support/small_missions.hpp"

namespace crazyswarm_test {

namespace lp = ltlpatch;
using small_missions::value_of;
using Drone = lp::SingleIntegrator<2>;

/// A trajectory file as the firmware holds and evaluates it: in float32.
struct Upload {
  using Row = std::array<float, 33>;
  std::string heading;
  std::vector<Row> rows;

  explicit Upload(std::istream&& text) {
    std::getline(text, heading);
    for (std::string line; std::getline(text, line);) {
      EXPECT_EQ(std::count(line.begin(), line.end(), ','), 33) << line;
      std::istringstream cells(line);
      char comma = 0;
      for (float& number : rows.emplace_back()) cells >> number >> comma;
      EXPECT_TRUE(cells) << line;
    }
  }

  static float derivative(const Row& row, int axis, int order, float t) {
    float sum = 0;
    for (int k = 7; k >= order; --k) {
      float coefficient = row[1 + 8 * axis + k];
      for (int j = 0; j < order; ++j) coefficient *= static_cast<float>(k - j);
      sum = sum * t + coefficient;
    }
    return sum;
  }

  [[nodiscard]] lp::Point<3> position(double time) const {
    std::size_t i = 0;
    while (i + 1 < rows.size() && time > rows[i][0]) time -= rows[i++][0];
    const auto t = static_cast<float>(time);
    return {derivative(rows[i], 0, 0, t), derivative(rows[i], 1, 0, t),
            derivative(rows[i], 2, 0, t)};
  }

  /// The largest step of a derivative at a joint. Before and after, the drone is at rest.
  [[nodiscard]] float largest_jump(int order) const {
    float jump = 0;
    for (int axis = 0; axis < 4; ++axis) {
      float before = order == 0 ? derivative(rows[0], axis, 0, 0) : 0;
      for (const Row& row : rows) {
        jump = std::max(jump, std::abs(derivative(row, axis, order, 0) - before));
        before = derivative(row, axis, order, row[0]);
      }
      if (order > 0) jump = std::max(jump, std::abs(before));
    }
    return jump;
  }
};

template <lp::ControlAffine Model>
void expect_a_faithful_fit(const lp::Plan<Model>& plan, std::uint32_t laps) {
  constexpr int D = Model::dimension;
  const auto fit = value_of(lp::crazyswarm_csv(plan, {.height = 0.8, .laps = laps}));
  const Upload upload{std::istringstream(fit.csv)};
  ASSERT_EQ(upload.rows.size(), fit.pieces);
  ASSERT_GE(fit.pieces, 2U);
  EXPECT_LE(fit.pieces, 31U);
  float seconds = 0;
  for (const auto& row : upload.rows) seconds += row[0];
  EXPECT_EQ(seconds, fit.seconds);
  const std::array<float, 4> allowed{1e-4F, 1e-3F, 1e-2F, 1e-1F};
  for (int order = 0; order < 4; ++order) EXPECT_LT(upload.largest_jump(order), allowed[order]);

  const auto run = lp::simulate(plan, plan.mission().start, {.laps = laps}).samples;
  const auto& wall = std::get<lp::Box<D>>(plan.mission().workspace.obstacles()[0]);
  double largest = 0;
  for (double time = 0; time < fit.seconds; time += 0.0007) {
    const double steps = std::clamp((time - 0.5) / 0.02, 0.0, double(run.size()) - 1.000001);
    const auto i = static_cast<std::size_t>(steps);
    lp::Point<3> planned(0, 0, 0.8);
    for (int k = 0; k < D; ++k) {
      planned[k] = std::lerp(run[i].state[k], run[i + 1].state[k], steps - double(i));
    }
    const lp::Point<3> at = upload.position(time);
    largest = std::max(largest, (at - planned).norm());
    const lp::Point<D> place = at.head<D>();
    ASSERT_GT((place - place.cwiseMax(wall.min).cwiseMin(wall.max)).norm(), 0.1);
  }
  EXPECT_LE(largest, fit.largest_error);
  EXPECT_GT(largest, 0.8 * fit.largest_error);
  EXPECT_LT(fit.largest_error, fit.spare_clearance);
}

TEST(CrazyswarmCsv, FollowsTheRunSmoothlyInFloat32) {
  expect_a_faithful_fit(small_missions::plan<Drone>(), 1);
  auto gentle = small_missions::mission<Drone>();
  gentle.options.pace = 0.5;
  expect_a_faithful_fit(value_of(lp::synthesize(gentle)), 2);
  expect_a_faithful_fit(small_missions::plan<lp::SingleIntegrator<3>>(), 1);
  expect_a_faithful_fit(small_missions::plan<lp::DoubleIntegrator<2>>(), 1);
}

TEST(CrazyswarmCsv, WritesTwoPiecesForAHover) {
  auto hover = small_missions::mission<Drone>();
  hover.formula = "G dock";
  const auto fit = value_of(lp::crazyswarm_csv(value_of(lp::synthesize(hover))));
  const Upload upload{std::istringstream(fit.csv)};
  ASSERT_EQ(upload.rows.size(), 2U);
  EXPECT_LT((upload.position(1) - lp::Point<3>(0.7, 0.7, 1)).norm(), 1e-3);
}

TEST(CrazyswarmCsv, RefusesWhatTheFirmwareCannotHold) {
  const auto& plan = small_missions::plan<Drone>();
  const auto long_run = lp::crazyswarm_csv(plan, {.laps = 20});
  ASSERT_FALSE(long_run);
  EXPECT_EQ(long_run.error().kind, lp::Failure::not_found);
  EXPECT_NE(long_run.error().message.find("same regions"), std::string::npos) << long_run.error();

  const auto far = value_of(lp::synthesize(small_missions::mission<Drone>(2e5)));
  const auto coarse = lp::crazyswarm_csv(far);
  ASSERT_FALSE(coarse);
  EXPECT_NE(coarse.error().message.find("spare clearance"), std::string::npos) << coarse.error();

  EXPECT_TRUE(input_checks::refused(lp::crazyswarm_csv(plan, {.height = NAN}), "height"));
  EXPECT_TRUE(input_checks::refused(lp::crazyswarm_csv(plan, {.laps = 0}), "laps"));
}

TEST(CrazyswarmCsv, HasTheFormatOfCrazyswarmsOwnFigureEight) {
  const char* data = std::getenv("LTLPATCH_DATA");
  if (data == nullptr) GTEST_SKIP() << "LTLPATCH_DATA is not set";
  const Upload theirs{std::ifstream(std::string(data) + "/crazyflie/figure8.csv")};
  ASSERT_GE(theirs.rows.size(), 2U);
  // Their pieces join only if this reader has the order of the columns and the time right.
  EXPECT_LT(theirs.largest_jump(0), 1e-3);
  EXPECT_LT(theirs.largest_jump(1), 1e-3);
  const auto fit = value_of(lp::crazyswarm_csv(small_missions::plan<Drone>()));
  EXPECT_EQ(Upload(std::istringstream(fit.csv)).heading, theirs.heading);
}

}  // namespace crazyswarm_test
