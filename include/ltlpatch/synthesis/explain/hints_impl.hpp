#pragma once

// Finds the figures that are to blame for a refusal, and the hardest value of each that works.

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <optional>
#include <string>
#include <vector>

#include "ltlpatch/synthesis/explain/hints.hpp"
#include "ltlpatch/text/numbers.hpp"

namespace ltlpatch::detail {

/// A figure of the options that makes a mission harder.
struct Figure {
  const char* key;
  const char* fault;
  std::vector<double> Options::*list = nullptr;
  double Options::*number = nullptr;
  const char* unit = "";
  bool is_easier_when_larger = false;

  [[nodiscard]] bool is_stated(const Options& options) const {
    if (list == nullptr) return options.*number > 0;
    return std::any_of((options.*list).begin(), (options.*list).end(),
                       [](double x) { return x > 0; });
  }

  /// Leaves this share of the difficulty, rounded so that a message shows just what was tried.
  void ease(Options& options, double share) const {
    const auto scale = [&](double& value) {
      value = std::strtod(show(is_easier_when_larger ? value / share : value * share, 3).c_str(),
                          nullptr);
    };
    if (list == nullptr) return scale(options.*number);
    if (share == 0) (options.*list).clear();
    for (double& value : options.*list) scale(value);
  }

  [[nodiscard]] std::string value_in(const Options& options) const {
    return (list != nullptr ? show(options.*list) : show(options.*number)) + unit;
  }
};

class HintSearch {
 public:
  using Figures = std::vector<Figure>;

  HintSearch(const Options& options, const Retry& has_plan, const TimeBudget& budget,
             bool is_costly)
      : options_(options), has_plan_(has_plan), budget_(budget), is_costly_(is_costly) {}

  /// Each figure that is to blame alone; failing that all together, and failing that the clearance.
  /// If retries are costly, it is content with one, and with the first value that works.
  std::string hints() {
    Figures stated;
    std::string text;
    for (const Figure& figure : figures) {
      if (!figure.is_stated(options_)) continue;
      stated.push_back(figure);
      if (text.empty() || !is_costly_) text += hint({figure});
    }
    if (text.empty() && stated.size() > 1) text = hint(stated);
    return text.empty() ? clearance_hint() : text;
  }

  [[nodiscard]] std::string clearance_hint() const {
    return clearance.is_stated(options_) ? hint({clearance}) : "";
  }

 private:
  static constexpr Figure figures[] = {
      {"noise", "large", &Options::noise},
      {"disturbance", "strong", &Options::disturbance},
      {"delay", "long", nullptr, &Options::delay, " s"},
      {"input_lag", "long", nullptr, &Options::input_lag, " s"},
      {"input_rate", "low", &Options::input_rate, nullptr, "", true},
      {"control_period", "long", nullptr, &Options::control_period, " s"}};
  static constexpr Figure clearance{"clearance", "large", nullptr, &Options::clearance};
  /// Half of the promised 10%. The rest is for rounding, and for a retry's fewer cells.
  static constexpr double near_enough = 1.05;
  /// Under this share a figure is as good as absent.
  static constexpr double least_share = 0x1p-10;

  [[nodiscard]] Options eased(const Figures& some, double share) const {
    Options options = options_;
    options.cover = false;
    for (const Figure& figure : some) {
      // A period can't be zero.
      figure.ease(options,
                  figure.number == &Options::control_period ? std::max(share, least_share) : share);
    }
    return options;
  }

  [[nodiscard]] bool works(const Figures& some, double share) const {
    budget_.report(std::string("looking for a ") +
                   (some.size() == 1 ? some[0].key : "set of figures") + " that would work");
    return !budget_.expired() && has_plan_(eased(some, share));
  }

  /// By bisection of the logarithm, after at most 4 steps down: at most 11 searches in all.
  [[nodiscard]] std::optional<double> largest_share(const Figures& some) const {
    if (!works(some, 0)) return std::nullopt;
    double bad = 1;
    double good = 0;
    for (const double share : {0x1p-1, 0x1p-3, 0x1p-6, least_share}) {
      if (good == 0) (works(some, share) ? good : bad) = share;
    }
    while (!is_costly_ && good > 0 && bad > near_enough * good) {
      const double share = std::sqrt(good * bad);
      (works(some, share) ? good : bad) = share;
    }
    return good;
  }

  [[nodiscard]] std::string hint(const Figures& some) const {
    const std::optional<double> share = largest_share(some);
    if (!share) return "";
    const Options options = eased(some, *share);
    const auto is_gone = [&](const Figure& figure) { return !figure.is_stated(options); };
    if (some.size() == 1) {
      return std::string(". The ") + some[0].key + " is too " + some[0].fault +
             ": a plan was proved " +
             (is_gone(some[0]) ? "without it" : "for " + some[0].value_in(options));
    }
    std::string text = ". No one figure is to blame: a plan was proved with ";
    for (const Figure& figure : some) {
      text += &figure == &some.front() ? "" : &figure == &some.back() ? " and " : ", ";
      text += is_gone(figure) ? std::string("no ") + figure.key
                              : figure.key + (" " + figure.value_in(options));
    }
    return text;
  }

  const Options& options_;
  const Retry& has_plan_;
  const TimeBudget& budget_;
  bool is_costly_;
};

template <int D>
Error with_hints(const Error& failure, const Options& options, const Retry& has_plan,
                 const TimeBudget& budget, bool is_costly) {
  if (!deserves_hints(failure)) return failure;
  HintSearch search(options, has_plan, budget, is_costly);
  if (failure.kind == Failure::impossible)
    return impossible(failure.message + search.clearance_hint());
  const std::string message =
      "no plan was found, though one may exist: " + failure.message + search.hints();
  return budget.expired() ? Error{Failure::stopped, budget.error().message + "; so far, " + message}
                          : not_found(message);
}

}  // namespace ltlpatch::detail
