#pragma once

#include <chrono>
#include <string_view>

#include "ltlpatch/math/result.hpp"
#include "ltlpatch/mission/options.hpp"

namespace ltlpatch::detail {

/// The time budget, the cancel flag and the progress report of one call.
class TimeBudget {
 public:
  explicit TimeBudget(const Options& options) : options_(&options) {}

  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - began_).count();
  }
  [[nodiscard]] bool expired() const { return cancelled() || seconds() > options_->time_budget; }
  [[nodiscard]] Error error() const {
    return {Failure::stopped, cancelled() ? "cancelled before a plan was proved"
                                          : "no plan was proved within the time budget of " +
                                                show(options_->time_budget) + " s"};
  }
  void report(std::string_view stage) const {
    if (options_->on_progress) options_->on_progress(stage);
  }

 private:
  [[nodiscard]] bool cancelled() const { return options_->cancel != nullptr && *options_->cancel; }

  const Options* options_;
  std::chrono::steady_clock::time_point began_ = std::chrono::steady_clock::now();
};

}  // namespace ltlpatch::detail
