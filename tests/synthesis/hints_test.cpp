// The search for figures that work, against a planner whose thresholds are known.

#include "ltlpatch/synthesis/explain/hints.hpp"

#include <gtest/gtest.h>

namespace hints_test {
namespace {

using ltlpatch::Error;
using ltlpatch::Failure;
using ltlpatch::Options;
namespace lp = ltlpatch::detail;

const Options hard{.clearance = 1,
                   .control_period = 1,
                   .disturbance = {1, 0},
                   .input_rate = {1, 2},
                   .input_lag = 1,
                   .delay = 1,
                   .noise = {1, 1}};

std::string hinted(const lp::Retry& has_plan,
                   const Error& failure = {Failure::not_found, "stuck"}) {
  return lp::with_hints<2>(failure, hard, has_plan, lp::TimeBudget(hard)).message;
}

double first_of(const std::vector<double>& list) { return list.empty() ? 0 : list[0]; }

double number_after(const std::string& text, const std::string& phrase) {
  return std::stod(text.substr(text.find_first_of("0123456789", text.find(phrase))));
}

TEST(Hints, NameTheOneFigureToBlameAndComeWithinATenthOfItsBest) {
  const std::map<std::string, std::function<double(const Options&)>> difficulties{
      {"clearance", [](const Options& o) { return o.clearance; }},
      {"control_period", [](const Options& o) { return o.control_period; }},
      {"disturbance", [](const Options& o) { return first_of(o.disturbance); }},
      {"input_rate",
       [](const Options& o) { return o.input_rate.empty() ? 0 : 1 / o.input_rate[0]; }},
      {"input_lag", [](const Options& o) { return o.input_lag; }},
      {"delay", [](const Options& o) { return o.delay; }},
      {"noise", [](const Options& o) { return first_of(o.noise); }}};
  for (const auto& figure : difficulties) {
    for (double best = 0.99; best > 0.002; best *= 0.83) {
      const std::string text = hinted([&](const Options& o) { return figure.second(o) <= best; });
      for (const auto& other : difficulties) {
        EXPECT_EQ(text.find(other.first) != std::string::npos, other.first == figure.first) << text;
      }
      const double offered = number_after(text, "proved for");
      const double share = (figure.first == "input_rate" ? 1 / offered : offered) / best;
      EXPECT_TRUE(share > 0.9 && share <= 1) << text << ", but the best is " << best;
    }
  }
}

TEST(Hints, EaseAllFiguresIfNoneIsToBlameAlone) {
  const std::string text =
      hinted([](const Options& o) { return first_of(o.noise) <= 0.3 && o.delay <= 0.6; });
  EXPECT_NE(text.find("No one figure"), std::string::npos) << text;
  EXPECT_NEAR(number_after(text, "with noise"), 0.285, 0.015);
}

TEST(Hints, AreOnlyOfWhatWasProved) {
  EXPECT_TRUE(hinted([](const Options&) { return false; }).ends_with(": stuck"));
  EXPECT_TRUE(hinted([](const Options& o) { return o.delay == 0; }).ends_with("without it"));
}

TEST(Hints, LeaveAloneWhatExplainsItself) {
  const auto always = [](const Options&) { return true; };
  for (const Error& failure : {Error{Failure::not_found, "deadline: 3 s is too soon"},
                               Error{Failure::not_found, "it can't rest without brakes"},
                               Error{Failure::impossible, "the formula is unsatisfiable"},
                               Error{Failure::bad_input, "the clearance is -1"}}) {
    EXPECT_EQ(hinted(always, failure), failure.message);
  }
}

}  // namespace
}  // namespace hints_test
