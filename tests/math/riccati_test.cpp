#include <gtest/gtest.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <ltlpatch/math/riccati.hpp>
#include <nlohmann/json.hpp>

namespace ltlpatch {
namespace {

using Eigen::MatrixXd;

MatrixXd one_by_one(double value) { return MatrixXd::Constant(1, 1, value); }

MatrixXd read_matrix(const nlohmann::json& rows) {
  MatrixXd matrix(rows.size(), rows[0].size());
  for (int i = 0; i < matrix.rows(); ++i) {
    for (int j = 0; j < matrix.cols(); ++j) matrix(i, j) = rows[i][j];
  }
  return matrix;
}

void expect_failure(const Result<MatrixXd>& result, Failure kind, const std::string& words) {
  ASSERT_FALSE(result) << words;
  EXPECT_EQ(result.error().kind, kind);
  EXPECT_NE(result.error().message.find(words), std::string::npos) << result.error().message;
}

TEST(Riccati, MatchesTheCarexSolutions) {
  const char* data = std::getenv("LTLPATCH_DATA");
  if (data == nullptr) GTEST_SKIP() << "LTLPATCH_DATA is not set";
  int count = 0;
  for (const auto& file : std::filesystem::directory_iterator(std::string(data) + "/riccati")) {
    const auto problem = nlohmann::json::parse(std::ifstream(file.path()));
    const auto p = solve_riccati(read_matrix(problem["A"]), read_matrix(problem["B"]),
                                 read_matrix(problem["Q"]), read_matrix(problem["R"]));
    ASSERT_TRUE(p) << file.path() << ": " << p.error().message;
    const MatrixXd expected = read_matrix(problem["X"]);
    EXPECT_LE((*p - expected).norm(), 1e-9 * expected.norm()) << file.path();
    ++count;
  }
  EXPECT_EQ(count, 10);
}

TEST(Riccati, MatchesThePointMassInClosedFormAtAnyScale) {
  for (const double q : {1e-12, 1e-6, 1.0, 1e6, 1e12}) {
    for (const double r : {1e-12, 1e-6, 1.0, 1e6, 1e12}) {
      SCOPED_TRACE(testing::Message() << "q " << q << ", r " << r);
      const auto p = solve_riccati(MatrixXd{{0, 1}, {0, 0}}, Eigen::Vector2d(0, 1),
                                   MatrixXd{{q, 0}, {0, q}}, one_by_one(r));
      ASSERT_TRUE(p);
      const double p12 = std::sqrt(q * r), p22 = std::sqrt(r * (q + 2 * p12));
      EXPECT_NEAR((*p)(0, 0) / (p12 * p22 / r), 1, 1e-10);
      EXPECT_NEAR((*p)(0, 1) / p12, 1, 1e-10);
      EXPECT_NEAR((*p)(1, 1) / p22, 1, 1e-10);
    }
  }
}

TEST(Riccati, NeedsNoInputForAStableModeAndNoWeightOffTheAxis) {
  const MatrixXd zero = one_by_one(0), one = one_by_one(1);
  EXPECT_NEAR((*solve_riccati(-one, zero, one, one))(0, 0), 0.5, 1e-14);
  EXPECT_NEAR((*solve_riccati(one, one, zero, one))(0, 0), 2, 1e-14);
  EXPECT_NEAR((*solve_riccati(-one, one, zero, one))(0, 0), 0, 1e-14);
}

TEST(Riccati, SaysWhenThereIsNoSolution) {
  const MatrixXd unit = MatrixXd::Identity(2, 2), one = one_by_one(1);
  const MatrixXd spin{{0, 1}, {-1, 0}};
  expect_failure(solve_riccati(unit, Eigen::Vector2d(1, 1), unit, one), Failure::impossible,
                 "not stabilizable");
  expect_failure(solve_riccati(spin, Eigen::Vector2d(0, 0), unit, one), Failure::impossible,
                 "not stabilizable");
  expect_failure(solve_riccati(spin, unit, 0 * unit, unit), Failure::impossible, "no weight");
  // A differential drive at rest cannot move sideways, though rounding blurs which way that is.
  for (double heading = 0; heading < 6.3; heading += 0.01) {
    const MatrixXd b{{std::cos(heading), 0}, {std::sin(heading), 0}, {0, 1}};
    expect_failure(solve_riccati(MatrixXd::Zero(3, 3), b, MatrixXd::Identity(3, 3), unit),
                   Failure::impossible, "not stabilizable");
  }
}

TEST(Riccati, RefusesBadInput) {
  const MatrixXd unit = MatrixXd::Identity(2, 2), skewed{{1, 1}, {0, 1}}, saddle{{1, 2}, {2, 1}};
  expect_failure(solve_riccati(unit, unit, unit, one_by_one(1)), Failure::bad_input, "p by p");
  expect_failure(solve_riccati(unit * NAN, unit, unit, unit), Failure::bad_input, "finite");
  expect_failure(solve_riccati(unit, unit, skewed, unit), Failure::bad_input, "symmetric Q");
  expect_failure(solve_riccati(unit, unit, unit, saddle), Failure::bad_input, "definite R");
}

TEST(SolveLinear, PivotsAndRefusesASingularMatrix) {
  const auto x = detail::solve_linear(MatrixXd{{1e-20, 1}, {1, 1}}, Eigen::Vector2d(2, 5));
  ASSERT_TRUE(x);
  EXPECT_DOUBLE_EQ((*x)(0, 0), 3);
  EXPECT_DOUBLE_EQ((*x)(1, 0), 2);
  EXPECT_FALSE(detail::solve_linear(MatrixXd{{1, 2}, {2, 4}}, Eigen::Vector2d(1, 1)));
  EXPECT_FALSE(detail::solve_linear(MatrixXd::Identity(2, 2), Eigen::Vector3d(1, 1, 1)));
}

}  // namespace
}  // namespace ltlpatch
