#pragma once

// What the user states about the robot and its loop, and how the search is to go.

#include <atomic>
#include <functional>
#include <limits>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ltlpatch/ltl/lasso_word.hpp"

namespace ltlpatch {

/// A word over the regions' names: each letter lists the names that are true in it.
using Word = LassoWord<std::vector<std::string>>;

/// Overrides for what `synthesize` chooses per patch. They shape the search, never the proof.
struct Tuning {
  std::optional<double> tau{};      ///< Sharpness of the softmax.
  std::optional<double> epsilon{};  ///< Width of the band, in (0, 1).
  std::optional<double> rate{};     ///< Rate of approach to x*, per second. It sets eta.
};

/// Where a leg ends in a stop's region, the robot comes to rest and waits until it is released.
struct Stop {
  std::optional<double> heading{};  ///< To face there, in radians.
  double tolerance = 0.1;           ///< On the true heading.

  bool operator==(const Stop&) const = default;
};

struct Options {
  /// Distance that the position keeps from obstacles, blocked cells and the workspace's edge.
  double clearance = 0;
  /// Longest time in seconds for which an input is held.
  double control_period = 0.02;
  /// Per state, the bound on an unknown term added to its derivative. Empty means none.
  std::vector<double> disturbance{};
  /// The labelled letters to pass, in order and no others. Searched for if absent.
  std::optional<Word> word{};
  /// Also patch the rest of the free space that each leg allows.
  bool cover = false;
  /// Share of full speed, in (0, 1]. Lower is slower and takes less energy.
  double pace = 1;
  Tuning tuning{};
  /// Seconds after which the search or the proof stops with Failure::stopped.
  double time_budget = std::numeric_limits<double>::infinity();
  /// Set it from any thread to stop with Failure::stopped.
  const std::atomic<bool>* cancel = nullptr;
  /// Told of each stage of the work as it begins.
  std::function<void(std::string_view)> on_progress{};
  /// Per input: two successive inputs differ by at most this times control_period. Empty means any.
  std::vector<double> input_rate{};
  /// The input that acts follows the command with any one time constant up to this, in seconds.
  double input_lag = 0;
  /// The state that the controller is given may be this old, in seconds.
  double delay = 0;
  /// Per state, the bound on the error of the state that the controller is given. Empty means none.
  std::vector<double> noise{};
  /// By the region's name.
  std::map<std::string, Stop> stops{};
  /// No disturbance acts while all inputs are zero, as with the slip of wheels.
  bool brakes = false;
  /// Seconds within which the first lap or the goal, and each later lap, must be proved to be done.
  std::optional<double> deadline{};
};

}  // namespace ltlpatch
