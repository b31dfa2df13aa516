#pragma once

// A mission without its model: all that the search, and the proofs of point patches and of the
// language, may know.

#include <string>

#include "ltlpatch/geometry/labelling.hpp"
#include "ltlpatch/geometry/obstacle_field.hpp"
#include "ltlpatch/math/result.hpp"
#include "ltlpatch/mission/options.hpp"
#include "ltlpatch/mission/task.hpp"

namespace ltlpatch::detail {

/// It is immutable, so the search may share it with the proof.
template <int D>
requires WorkspaceDimension<D>
struct World {
  /// Both must be valid, and outlive the world.
  World(const Workspace<D>& valid_workspace, const Options& valid_options, Task parsed);

  const Workspace<D>& workspace;
  const Options& options;
  const Task task;
  const ObstacleField<D> obstacles;
  const Labelling<D> labelling;
};

/// Validates the workspace and the options, and parses the formula and the word.
template <int D>
Result<Task> checked_task(const Workspace<D>& workspace, const std::string& formula,
                          const Options& options, int states);

}  // namespace ltlpatch::detail

#ifndef LTLPATCH_COMPILED
#include "ltlpatch/mission/world_impl.hpp"
#endif
