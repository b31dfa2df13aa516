#pragma once

// A plan for whichever bundled model its file names.

#include <filesystem>
#include <variant>

#include "ltlpatch/io/plan_json.hpp"

namespace ltlpatch {
namespace detail {

template <SceneModel... Models>
std::variant<Plan<Models>...> plan_among(ModelList<Models...> list);

}  // namespace detail

/// A std::variant of the Plan of each model that a scene can name. Later releases may add to those.
using AnyPlan = decltype(detail::plan_among(detail::AllModels{}));

/// As `load_plan`. Of `limits`, only `time_budget`, `cancel` and `on_progress` are used. It is a
/// template so that only a program which calls it compiles a prover for every model.
template <std::convertible_to<std::filesystem::path> Path>
Result<AnyPlan> load_any_plan(const Path& path, const Options& limits = {}) {
  using namespace detail;
  const TimeBudget budget(limits);
  const Result<Json> json = read_json(path, plan_format::limits);
  if (!json) return json.error();
  const Result<ModelDescription> description = plan_format::described_model(*json);
  if (!description) return at(show_path(path), description.error());
  return visit_model(AllModels{}, *description, [&](const auto& model) -> Result<AnyPlan> {
    auto plan = plan_from_json(model, *json, budget);
    if (!plan) return at(show_path(path), plan.error());
    return AnyPlan(*std::move(plan));
  });
}

}  // namespace ltlpatch
