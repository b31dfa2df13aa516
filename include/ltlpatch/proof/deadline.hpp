#pragma once

// Compares the proved times with the deadline that was asked for.

#include <algorithm>
#include <string>

#include "ltlpatch/math/result.hpp"
#include "ltlpatch/mission/options.hpp"
#include "ltlpatch/proof/summary.hpp"

namespace ltlpatch::detail {

inline constexpr const char* deadline_place = "deadline";

inline bool is_missed_deadline(const Error& error) {
  return error.kind == Failure::not_found && error.message.starts_with(deadline_place);
}

inline Outcome check_deadline(const Options& options, const Summary& summary) {
  if (!options.deadline) return Done{};
  const auto missed = [](const std::string& why) { return at(deadline_place, not_found(why)); };
  if (!summary.proved_seconds) {
    return missed("no time can be proved for this model's patches on the whole state");
  }
  const double bound = std::max(*summary.proved_seconds, summary.lap_seconds.value_or(0));
  if (bound <= *options.deadline) return Done{};
  return missed(show(*options.deadline) + " s is not met. The best bound that was proved is " +
                show(bound * 1.0005, 4) + " s");
}

}  // namespace ltlpatch::detail
