#pragma once

// What the user asks for.

#include <string>

#include "ltlpatch/geometry/workspace.hpp"
#include "ltlpatch/mission/options.hpp"
#include "ltlpatch/mission/validate_model.hpp"

namespace ltlpatch {

template <ControlAffine Model>
using WorkspaceOf = Workspace<detail::dimension_of<Model>>;

/// All that a plan is proved against.
template <ControlAffine Model>
struct Mission {
  Model model;
  WorkspaceOf<Model> workspace;
  std::string formula;
  State<Model> start;
  Options options{};
};

}  // namespace ltlpatch
