#pragma once

#include <algorithm>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "ltlpatch/geometry/labelling.hpp"
#include "ltlpatch/geometry/obstacle_field.hpp"
#include "ltlpatch/ltl/parser.hpp"
#include "ltlpatch/math/arithmetic_check.hpp"
#include "ltlpatch/mission/mission.hpp"
#include "ltlpatch/text/spelling.hpp"

namespace ltlpatch::detail {

/// The formula and the word of a mission, over letters.
struct Task {
  std::vector<std::string> names;  ///< The regions', then `obs`, which no letter has.
  Formula formula;
  std::optional<LassoWord<Letter>> word;

  static Result<Task> make(std::vector<std::string> names, const std::string& text,
                           const std::optional<Word>& given) {
    const std::vector<std::string> regions = names;
    names.emplace_back("obs");
    Result<Formula> formula = parse_formula(text, names);
    if (!formula) return formula.error();
    Task task{std::move(names), *std::move(formula), std::nullopt};
    if (!given) return task;
    task.word.emplace();
    for (std::size_t i = 0; i < given->size(); ++i) {
      Letter letter;
      for (const std::string& name : (*given)[i]) {
        const auto found = std::find(regions.begin(), regions.end(), name);
        if (found == regions.end()) {
          const auto nearest = nearest_name(name, regions);
          return bad_input("word, letter " + std::to_string(i + 1) + ": no region is named '" +
                           name + "'" + (nearest ? "; did you mean '" + *nearest + "'?" : ""));
        }
        letter.set(static_cast<std::size_t>(found - regions.begin()));
      }
      (i < given->prefix.size() ? task.word->prefix : task.word->cycle).push_back(letter);
    }
    return task;
  }

  /// A word speaks of every region, since it is to pass no others.
  [[nodiscard]] Letter names_that_matter() const { return word ? ~Letter() : formula.atoms(); }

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

/// A mission that is well-formed, with its formula parsed and its geometry indexed. It is
/// immutable, so the search may share it with the proof.
template <ControlAffine Model>
class Problem {
 public:
  static constexpr int dimension = dimension_of<Model>;

  static Result<std::shared_ptr<const Problem>> make(Mission<Model> mission) {
    if (auto sound = check_arithmetic(); !sound) return sound.error();
    if (auto valid = validate(mission); !valid) return valid.error();
    std::vector<std::string> names;
    for (const auto& region : mission.workspace.regions()) names.push_back(region.name);
    Result<Task> task = Task::make(std::move(names), mission.formula, mission.options.word);
    if (!task) return task.error();
    // These belong to one call, and a plan outlives it.
    mission.options.cancel = nullptr;
    mission.options.on_progress = nullptr;
    return std::shared_ptr<const Problem>(new Problem(std::move(mission), *std::move(task)));
  }

  Problem(const Problem&) = delete;
  Problem& operator=(const Problem&) = delete;
  ~Problem() = default;

  const Mission<Model> mission;
  const Task task;
  const ObstacleField<dimension> obstacles;
  const Labelling<dimension> labelling;

 private:
  Problem(Mission<Model> valid, Task parsed)
      : mission(std::move(valid)),
        task(std::move(parsed)),
        obstacles(mission.workspace),
        labelling(mission.workspace, task.names_that_matter()) {}
};

}  // namespace ltlpatch::detail
