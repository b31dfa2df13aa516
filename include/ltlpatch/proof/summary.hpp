#pragma once

// What a proved plan tells of itself.

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "ltlpatch/mission/options.hpp"

namespace ltlpatch {

/// A plan in figures.
struct Summary {
  std::size_t legs = 0;
  std::size_t patches = 0;
  std::size_t reused_patches = 0;  ///< Kept from the plan that this one replaces.
  std::size_t boxes = 0;           ///< Examined by branch and bound.
  bool ends = false;               ///< The robot holds in the last leg, rather than repeating.
  bool resumes = false;            ///< Made by `replan`: it assumes what the earlier plans did.
  Word word;                       ///< The letter at the end of each leg.
  double search_seconds = 0;
  double proof_seconds = 0;
  /// Proved bounds in seconds, without waits at stops; none where progress is only nominal. The
  /// first is from the start until the first lap is finished or the status is `holding`.
  std::optional<double> proved_seconds{};
  std::optional<double> lap_seconds{};  ///< For each later lap.
  std::vector<double> leg_seconds{};
  std::vector<std::string> warnings{};  ///< For the user.
};

}  // namespace ltlpatch
