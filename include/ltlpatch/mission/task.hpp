#pragma once

// The formula and the word of a mission, over letters.

#include <optional>
#include <string>
#include <vector>

#include "ltlpatch/ltl/formula.hpp"
#include "ltlpatch/ltl/lasso_word.hpp"

namespace ltlpatch::detail {

struct Task {
  std::vector<std::string> names;  ///< The regions', then `obs`, which no letter has.
  Formula formula;
  std::optional<LassoWord<Letter>> word;
  Letter stops{};                       ///< The names of Options::stops.
  std::vector<std::string> warnings{};  ///< On how the formula was read.

  /// A word speaks of every region, since it is to pass no others.
  [[nodiscard]] Letter names_that_matter() const {
    return word ? ~Letter() : formula.atoms() | stops;
  }

  [[nodiscard]] std::vector<std::string> names_in(const Letter& letter) const {
    std::vector<std::string> some;
    for (std::size_t i = 0; i < names.size(); ++i) {
      if (letter[i]) some.push_back(names[i]);
    }
    return some;
  }

  /// "'dock'", "'dock' and 'lit'" or "unlabelled space".
  [[nodiscard]] std::string describe(const Letter& letter) const {
    std::string text;
    for (const std::string& name : names_in(letter)) {
      text += (text.empty() ? "'" : " and '") + name + "'";
    }
    return text.empty() ? "unlabelled space" : text;
  }
};

}  // namespace ltlpatch::detail
