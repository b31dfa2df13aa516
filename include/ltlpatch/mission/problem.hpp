#pragma once

// A mission that is known to be well-formed, with its formula parsed and its geometry indexed.

#include <memory>
#include <utility>

#include "ltlpatch/math/arithmetic_check.hpp"
#include "ltlpatch/mission/mission.hpp"
#include "ltlpatch/mission/world.hpp"

namespace ltlpatch::detail {

/// A base class, so that the mission is there before the World that refers to it.
template <ControlAffine Model>
struct OwnsMission {
  const Mission<Model> mission;
};

template <ControlAffine Model>
class Problem : public OwnsMission<Model>, public World<dimension_of<Model>> {
 public:
  static constexpr int dimension = dimension_of<Model>;

  static Result<std::shared_ptr<const Problem>> make(Mission<Model> given);

  Problem(const Problem&) = delete;
  Problem& operator=(const Problem&) = delete;
  ~Problem() = default;

 private:
  Problem(Mission<Model> valid, Task parsed)
      : OwnsMission<Model>{std::move(valid)},
        World<dimension>(this->mission.workspace, this->mission.options, std::move(parsed)) {}
};

/// Not inline, so that a declared planner spares its instantiation.
template <ControlAffine Model>
Result<std::shared_ptr<const Problem<Model>>> Problem<Model>::make(Mission<Model> given) {
  if (auto sound = check_arithmetic(); !sound) return sound.error();
  if (auto valid = validate(given.model); !valid) return valid.error();
  if (auto valid = validate_start(given.model, given.start); !valid) return valid.error();
  Result<Task> parsed = checked_task(given.workspace, given.formula, given.options, Model::states);
  if (!parsed) return parsed.error();
  if (auto valid = validate_for<Model>(given.options); !valid) return valid.error();
  // These belong to one call, and a plan outlives it.
  given.options.cancel = nullptr;
  given.options.on_progress = nullptr;
  return std::shared_ptr<const Problem>(new Problem(std::move(given), *std::move(parsed)));
}

}  // namespace ltlpatch::detail
