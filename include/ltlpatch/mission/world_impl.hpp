#pragma once

// Builds a World from what the user gave.

#include <algorithm>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "ltlpatch/geometry/validate.hpp"
#include "ltlpatch/ltl/parser.hpp"
#include "ltlpatch/mission/validate_options.hpp"
#include "ltlpatch/mission/world.hpp"
#include "ltlpatch/text/spelling.hpp"

namespace ltlpatch::detail {

/// The letter in which just these regions hold.
inline Result<Letter> letter_of(const std::vector<std::string>& names,
                                const std::vector<std::string>& regions) {
  Letter letter;
  for (const std::string& name : names) {
    const auto found = std::find(regions.begin(), regions.end(), name);
    if (found == regions.end()) {
      const auto nearest = nearest_name(name, regions);
      return bad_input("no region is named '" + name + "'" +
                       (nearest ? "; did you mean '" + *nearest + "'?" : ""));
    }
    letter.set(static_cast<std::size_t>(found - regions.begin()));
  }
  return letter;
}

inline Result<Task> parse_task(std::vector<std::string> names, const std::string& text,
                               const std::optional<Word>& given,
                               const std::map<std::string, Stop>& stops = {}) {
  const std::vector<std::string> regions = names;
  names.emplace_back("obs");
  Result<Formula> formula = parse_formula(text, names);
  if (!formula) return formula.error();
  Task task{std::move(names), *std::move(formula), std::nullopt};
  task.warnings = formula_warnings(text, task.names);
  for (const auto& stop : stops) {
    const Result<Letter> letter = letter_of({stop.first}, regions);
    if (!letter) return at("stops", letter.error());
    task.stops |= *letter;
  }
  if (!given) return task;
  task.word.emplace();
  for (std::size_t i = 0; i < given->size(); ++i) {
    const Result<Letter> letter = letter_of((*given)[i], regions);
    if (!letter) return at("word, letter " + std::to_string(i + 1), letter.error());
    (i < given->prefix.size() ? task.word->prefix : task.word->cycle).push_back(*letter);
  }
  return task;
}

template <int D>
Result<Task> checked_task(const Workspace<D>& workspace, const std::string& formula,
                          const Options& options, int states) {
  if (auto valid = validate(workspace); !valid) return valid.error();
  if (auto valid = validate(options, states); !valid) return valid.error();
  std::vector<std::string> names;
  for (const auto& region : workspace.regions()) names.push_back(region.name);
  return parse_task(std::move(names), formula, options.word, options.stops);
}

template <int D>
requires WorkspaceDimension<D> World<D>::World(const Workspace<D>& valid_workspace,
                                               const Options& valid_options, Task parsed)
    : workspace(valid_workspace),
      options(valid_options),
      task(std::move(parsed)),
      obstacles(workspace),
      labelling(workspace, task.names_that_matter()) {}

}  // namespace ltlpatch::detail
