#pragma once

// Plans as files. A file is only a proposal: loading it runs the whole proof again.

#include <filesystem>
#include <new>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "ltlpatch/io/files/write_files.hpp"
#include "ltlpatch/io/json/json_text.hpp"
#include "ltlpatch/io/json/plan_format.hpp"
#include "ltlpatch/io/scene_mission.hpp"
#include "ltlpatch/ltl/parser.hpp"
#include "ltlpatch/proof/prover.hpp"

namespace ltlpatch {
namespace detail {

/// All that a file can know of a model. Its dynamics are code, and only the proof can judge them.
template <ControlAffine Model>
Json model_to_json(const Model& model) {
  const ModelDescription description = description_of(model);
  if (!description.type.empty()) return scene_json::to_json(description);
  Json json = {{"type", plan_format::custom_type},   {"states", int{Model::states}},
               {"inputs", int{Model::inputs}},       {"dimension", int{dimension_of<Model>}},
               {"input_min", description.input_min}, {"input_max", description.input_max}};
  if constexpr (HasStateLimits<Model>) {
    json["state_min"] = record_json::write(model.state_limits.min);
    json["state_max"] = record_json::write(model.state_limits.max);
  }
  if constexpr (motion_of<Model> == Motion::point_mass) json["max_speed"] = model.max_speed;
  if constexpr (HasFields<Model>) json["fields"] = record_json::write(model);
  return json;
}

/// Visits a pilot's members but for the model and its bounds, which the prover fills in.
template <class Pilot>
requires Piloting<std::remove_const_t<Pilot>>
void each_setting(Pilot& pilot, const auto& visit) {
  Pilot::each_field(pilot, [&](const char* name, auto& member) {
    if constexpr (!ControlAffine<std::remove_cvref_t<decltype(member)>>) {
      if (std::string_view(name) != "bounds") visit(name, member);
    }
  });
}

template <Piloting Pilot>
Pilot blank_pilot(const typename Pilot::Model& model) {
  if constexpr (requires { &Pilot::box; }) {
    return {model, {}, {}};
  } else {
    return {model, {}};
  }
}

template <int D>
std::vector<std::string> region_names(const Workspace<D>& workspace) {
  std::vector<std::string> names;
  for (const Region<D>& region : workspace.regions()) names.push_back(region.name);
  return names;
}

/// In a file, a fault in the formula needs its key: the column alone would mislead.
template <ControlAffine Model>
Outcome check_formula(const Mission<Model>& mission) {
  std::vector<std::string> names = region_names(mission.workspace);
  names.emplace_back("obs");
  const Result<Formula> formula = parse_formula(mission.formula, names);
  return formula ? Outcome(Done{}) : at("formula", formula.error());
}

template <Piloting Pilot>
void write_patches(const UnprovedPlan<Pilot>& unproved, Json& json) {
  json["kind"] = plan_format::name_of_kind(HasMemory<Pilot>);
  json["pilot"] = Json::object();
  each_setting(unproved.pilot, [&](const char* name, const auto& member) {
    json["pilot"][name] = record_json::write(member);
  });
  json["patches"] = record_json::write(unproved.patches);
  json["links"] = record_json::write(unproved.links);
}

template <Piloting Pilot>
UnprovedPlan<Pilot> read_patches(const typename Pilot::Model& model, const JsonField& root) {
  if constexpr (requires { typename Pilot::Aimed; }) {
    if (plan_format::is_aimed(root)) return {read_patches<typename Pilot::Aimed>(model, root)};
    return {read_patches<typename Pilot::Clbf>(model, root)};
  } else {
    if (plan_format::is_aimed(root) != HasMemory<Pilot>)
      root.fail("this type of plan has another kind of patch");
    UnprovedPlan<Pilot> unproved{blank_pilot<Pilot>(model), {}, {}};
    std::vector<std::string> settings;
    each_setting(unproved.pilot, [&](const char* name, auto&) { settings.emplace_back(name); });
    root["pilot"].allow_keys(settings);
    each_setting(unproved.pilot, [&](const char* name, auto& member) {
      record_json::read(root["pilot"][name], member);
    });
    record_json::read(root["patches"], unproved.patches);
    record_json::read(root["links"], unproved.links);
    return unproved;
  }
}

/// A word in C++ may have them, but no file. The proof passes over them, so the claim is the same.
inline void drop_empty_letters(Word& word) {
  const bool repeats = word.cycle.size() > 1;
  for (auto* part : {&word.prefix, &word.cycle}) {
    std::erase_if(*part, [](const auto& letter) { return letter.empty(); });
  }
  if (repeats && word.cycle.size() == 1) word.cycle.push_back(word.cycle[0]);  // It need not stay.
}

/// The text of a plan file. It fails rather than give one that the reader would refuse.
template <ControlAffine Model, Piloting Pilot>
Result<std::string> plan_text(const Plan<Model, Pilot>& plan) {
  const Certificate<Pilot>& proved = certificate_of(plan);

  const Mission<Model>& mission = plan.mission();
  Scene described = to_scene(mission);
  if (described.word) drop_empty_letters(*described.word);
  Json scene = scene_to_json(described);
  scene["model"] = model_to_json(mission.model);
  std::optional<Error> fault;
  plan_format::read_scene(JsonField(scene, fault), dimension_of<Model>, Model::states,
                          Model::inputs);
  if (fault) return at("the plan's scene can't be saved", *fault);

  Json json = {{"format", plan_format::name},
               {"version", plan_format::version},
               {"scene", std::move(scene)},
               {"tuning", plan_format::write_tuning(mission.options.tuning)}};
  proved.data.visit([&](const auto& data) { write_patches(data.unproved, json); });
  json["history"] = nullptr;
  if (!proved.history.empty() || !(proved.history.resumes == MissionProgress{})) {
    json["history"] = plan_format::write_history(proved.history, region_names(mission.workspace));
  }
  std::string text = json_text(json);
  if (text.size() > plan_format::limits.bytes ||
      plan_format::count_values(json) > plan_format::limits.values) {
    return bad_input("the plan is past the size limit of a plan file");
  }
  return text;
}

/// Reads a plan strictly and proves it. Errors name no file.
template <ControlAffine Model, Piloting Pilot = PlanPilot<Model>>
Result<Plan<Model, Pilot>> plan_from_json(const Model& model, const Json& json,
                                          const TimeBudget& budget) try {
  std::optional<Error> fault;
  const JsonField root(json, fault);
  plan_format::check_header(root);
  plan_format::require_model(root["scene"]["model"], model_to_json(model));
  const Scene scene =
      plan_format::read_scene(root["scene"], dimension_of<Model>, Model::states, Model::inputs);
  if (fault) return *fault;
  Result<Mission<Model>> mission = mission_for(model, scene);
  if (!mission) return mission.error();
  root["scene"].require(check_formula(*mission));
  mission->options.tuning = plan_format::read_tuning(root["tuning"]);

  UnprovedPlan<Pilot> unproved = read_patches<Pilot>(model, root);
  History history;
  if (!root["history"].json().is_null()) {
    history = plan_format::read_history(root["history"], region_names(mission->workspace));
  }
  if (fault) return *fault;

  auto problem = Problem<Model>::make(*std::move(mission));
  if (!problem) return problem.error();
  budget.report("proving " + std::to_string(root["patches"].json().size()) + " patches");
  return Prover::prove(*std::move(problem), std::move(unproved), std::move(history), budget);
} catch (const std::bad_alloc&) {
  return bad_input("there is not enough memory to hold the plan");
}

}  // namespace detail

/// What `save_plan` writes.
template <ControlAffine Model, detail::Piloting Pilot>
Result<std::string> plan_json(const Plan<Model, Pilot>& plan) {
  return detail::plan_text(plan);
}

/// Writes the plan with its scene, map included, whole or not at all. A CLF, barrier term or law
/// of your own must list its members, if it has any, through `each_field`.
template <ControlAffine Model, detail::Piloting Pilot>
Outcome save_plan(const Plan<Model, Pilot>& plan, const std::filesystem::path& path) {
  Result<std::string> text = detail::plan_text(plan);
  if (!text) return text.error();
  return detail::write_files({{path, *std::move(text)}});
}

/// Reads a plan and proves it for `model`. A malformed file, or one for another type of model,
/// other parameters or other bounds, is Failure::bad_input. A condition that does not hold is
/// refuted or undecided, with its place. For a plan that `prove` made, name its type's Pilot.
template <ControlAffine Model, detail::Piloting Pilot = detail::PlanPilot<Model>>
Result<Plan<Model, Pilot>> load_plan(const Model& model, const std::filesystem::path& path) {
  const Result<detail::Json> json = detail::read_json(path, detail::plan_format::limits);
  if (!json) return json.error();
  const Options no_limits;
  auto plan = detail::plan_from_json<Model, Pilot>(model, *json, detail::TimeBudget(no_limits));
  if (!plan) return detail::at(detail::show_path(path), plan.error());
  return plan;
}

}  // namespace ltlpatch
