#include "ltlpatch/proof/branch_and_bound.hpp"

#include <gtest/gtest.h>

#include <atomic>

namespace branch_and_bound_test {
namespace {

namespace lp = ltlpatch;
using lp::Verdict;
using lp::detail::Witness;
using Cell = lp::Vector<lp::Interval, 2>;

TEST(BranchAndBound, ProvesNothingOnceItMustStop) {
  const auto search = [](double width, const lp::detail::Effort& effort, double extent = 1) {
    return lp::detail::branch_and_bound(
               "", Cell(lp::Interval(0, extent), lp::Interval(0, extent)),
               [&](const Cell& z) { return z[0].lower() > 0 || z[0].width() < width; },
               [](const Cell&) { return Witness::silent; }, effort)
        .verdict;
  };
  const std::atomic<bool> cancel = true;
  const lp::Options options{.cancel = &cancel};
  const lp::detail::TimeBudget budget(options);
  EXPECT_EQ(search(1e-4, {}), Verdict::proved);
  EXPECT_EQ(search(1e-4, {nullptr, 1000}), Verdict::undecided);
  EXPECT_EQ(search(1e-4, {&budget}), Verdict::undecided);
  EXPECT_EQ(search(0, {}, 0), Verdict::undecided);
  const auto nowhere = lp::detail::branch_and_bound(
      "", Cell(lp::Interval(0, 1), lp::Interval(0, 1)), [](const Cell&) { return false; },
      [](const Cell&) { return Witness::silent; }, {});
  EXPECT_EQ(nowhere.verdict, Verdict::undecided);
  EXPECT_LT(nowhere.boxes, 1000U);
}

TEST(BranchAndBound, GivesUpOnASingleBadPoint) {
  const auto finding = lp::detail::branch_and_bound(
      "", Cell(lp::Interval(0, 1), lp::Interval(0, 1)),
      [](const Cell& z) { return !(z[0].contains(0.3) && z[1].contains(0.7)); },
      [](const Cell&) { return Witness::silent; }, {});
  ASSERT_EQ(finding.verdict, Verdict::undecided);
  EXPECT_NEAR(finding.where[0], 0.3, 1e-7);
  EXPECT_NEAR(finding.where[1], 0.7, 1e-7);
  EXPECT_LT(finding.boxes, 100U);
}

}  // namespace
}  // namespace branch_and_bound_test
