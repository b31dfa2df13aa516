#pragma once

// Scene files, as docs/scenes.md describes them.

#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <new>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "ltlpatch/geometry/validate.hpp"
#include "ltlpatch/io/json/strict_json.hpp"
#include "ltlpatch/io/json/workspace_json.hpp"
#include "ltlpatch/io/scene.hpp"

namespace ltlpatch {
namespace detail {
namespace scene_json {

inline constexpr int version = 1;
inline constexpr std::size_t max_word_letters = 10'000;  ///< In the prefix, and in the cycle.

using Names = std::vector<std::string>;

/// The sizes that a model's type sets, with their meaning for messages.
struct ModelLayout {
  int dimension = 2;
  std::size_t states = 0;
  std::size_t inputs = 0;
  std::string state_names;
  std::string input_names;
  std::string own_key;
};

inline ModelLayout read_layout(const JsonField& model) {
  const std::string type = model["type"].text();
  if (type == "single_integrator") {
    const std::size_t size = model["input_min"].numbers().size();
    if (size == 2) return {2, 2, 2, "x, y", "vx, vy", ""};
    if (size == 3) return {3, 3, 3, "x, y, z", "vx, vy, vz", ""};
    model["input_min"].fail("must have 2 or 3 numbers, but has " + std::to_string(size));
  }
  if (type == "omnidirectional") return {2, 3, 3, "x, y, heading", "v1, v2, turn rate", ""};
  if (type == "spacecraft") return {3, 3, 3, "angular velocity", "torque", "inertia"};
  if (type == "double_integrator") return {2, 4, 2, "x, y, vx, vy", "ax, ay", "max_speed"};
  if (type == "differential_drive") return {2, 3, 2, "x, y, heading", "speed, turn rate", ""};
  model["type"].fail(unknown_name("model type", type,
                                  {"single_integrator", "omnidirectional", "spacecraft",
                                   "double_integrator", "differential_drive"}));
  return {};
}

inline Outcome check_not_negative(double value) {
  if (value < 0) return bad_input("must not be negative, but is " + show(value));
  return validation::check_number(value);
}

using NumberCheck = Outcome (*)(double);

inline double read_number(const JsonField& field, NumberCheck check) {
  const double value = field.number();
  field.require(check(value));
  return value;
}

inline std::vector<double> read_numbers(const JsonField& field, std::size_t count,
                                        const std::string& meaning, NumberCheck check) {
  std::vector<double> values = field.numbers(count, meaning);
  for (const JsonField& item : field.items()) read_number(item, check);
  return values;
}

inline ModelDescription read_model(const JsonField& field, const ModelLayout& layout) {
  using namespace validation;
  ModelDescription model;
  model.type = field["type"].text();
  for (const char* key : {"inertia", "max_speed"}) {
    if (field.has(key) && layout.own_key != key) field[key].fail(model.type + " has no such key");
  }
  model.input_min =
      read_numbers(field["input_min"], layout.inputs, layout.input_names, check_number);
  model.input_max =
      read_numbers(field["input_max"], layout.inputs, layout.input_names, check_number);
  for (std::size_t i = 0; i < layout.inputs; ++i) {
    if (model.input_min[i] < model.input_max[i]) continue;
    field.fail(indexed("input_min", i) + " is " + show(model.input_min[i], 15) +
               " and must be less than " + indexed("input_max", i) + ", which is " +
               show(model.input_max[i], 15));
  }
  if (layout.own_key == "inertia") {
    model.inertia = read_numbers(field["inertia"], 3, "the diagonal of J", check_positive);
  } else if (layout.own_key == "max_speed") {
    model.max_speed = read_number(field["max_speed"], check_positive);
  }
  return model;
}

inline std::vector<Names> read_letters(const JsonField& field, const Names& regions,
                                       bool unlabelled) {
  std::vector<Names> letters;
  for (const JsonField& letter : field.items(max_word_letters)) {
    const auto entries =
        letter.json().is_array() ? letter.items(WorkspaceLimits::regions) : std::vector{letter};
    if (entries.empty() && !unlabelled) letter.fail("a letter must name at least one region");
    Names& names = letters.emplace_back();
    for (const JsonField& entry : entries) {
      names.push_back(entry.text());
      if (entry.ok() && std::find(regions.begin(), regions.end(), names.back()) == regions.end()) {
        entry.fail(unknown_name("region", names.back(), regions));
      }
    }
  }
  return letters;
}

inline LassoWord<Names> read_word(const JsonField& scene, bool unlabelled) {
  Names regions;
  for (const auto& region : scene["regions"].members()) regions.push_back(region.first);
  const JsonField field = scene["word"];
  field.allow_keys({"prefix", "cycle"});
  LassoWord<Names> word;
  if (field.has("prefix")) word.prefix = read_letters(field["prefix"], regions, unlabelled);
  word.cycle = read_letters(field["cycle"], regions, unlabelled);
  if (word.cycle.empty()) field["cycle"].fail("must have a letter; one alone means: stay there");
  return word;
}

/// Comes before the other keys, which a newer version may have added to.
inline void check_version(const JsonField& field) {
  const auto given = field.integer(1, 1'000'000'000);
  if (given > version) {
    field.fail("the scene has version " + std::to_string(given) + ", but this ltlpatch reads " +
               "up to version " + std::to_string(version) + "; use a newer release");
  }
}

inline Json to_json(const std::vector<Names>& letters) {
  Json list = Json::array();
  for (const Names& names : letters) {
    list.push_back(names.size() == 1 ? Json(names.front()) : Json(names));
  }
  return list;
}

inline Json to_json(const ModelDescription& model) {
  Json json = {
      {"type", model.type}, {"input_min", model.input_min}, {"input_max", model.input_max}};
  if (!model.inertia.empty()) json["inertia"] = model.inertia;
  if (model.max_speed != 0) json["max_speed"] = model.max_speed;
  return json;
}

inline void check_keys(const JsonField& root) {
  if (root.has("version")) check_version(root["version"]);
  root.allow_keys({"version", "model", "workspace", "map", "obstacles", "clearance", "regions",
                   "formula", "word", "start", "control_period", "disturbance", "cover", "pace"});
}

/// All but the model. A word that was given in C++ may have `unlabelled_letters`.
inline Scene read_problem(const JsonField& root, const ModelLayout& layout,
                          const std::filesystem::path& directory, bool unlabelled_letters) {
  using namespace validation;
  Scene scene;
  scene.formula = root["formula"].text();
  scene.start = read_numbers(root["start"], layout.states, layout.state_names, check_number);
  if (root.has("disturbance")) {
    scene.disturbance =
        read_numbers(root["disturbance"], layout.states, layout.state_names, check_not_negative);
  }
  if (root.has("clearance")) scene.clearance = read_number(root["clearance"], check_not_negative);
  if (root.has("control_period")) {
    scene.control_period = read_number(root["control_period"], check_positive);
  }
  if (root.has("cover")) scene.cover = root["cover"].boolean();
  if (root.has("pace")) {
    scene.pace = read_number(root["pace"], check_positive);
    if (scene.pace > 1) root["pace"].fail("must be at most 1, but is " + show(scene.pace, 15));
  }
  if (layout.dimension == 2) {
    scene.workspace = read_workspace<2>(root, directory, scene.warnings);
  } else {
    scene.workspace = read_workspace<3>(root, directory, scene.warnings);
  }
  if (root.has("word")) scene.word = read_word(root, unlabelled_letters);
  return scene;
}

inline Scene read_scene(const JsonField& root, const std::filesystem::path& directory) {
  if (root.has("patches")) root.fail("this is a plan, not a scene");
  check_keys(root);
  root["model"].allow_keys({"type", "input_min", "input_max", "inertia", "max_speed"});
  const ModelLayout layout = read_layout(root["model"]);
  ModelDescription model = read_model(root["model"], layout);
  Scene scene = read_problem(root, layout, directory, /*unlabelled_letters=*/false);
  scene.model = std::move(model);
  return scene;
}

}  // namespace scene_json

/// A map's file name is relative to `directory`. Errors name the key path, and no file.
inline Result<Scene> scene_from_json(const Json& json, const std::filesystem::path& directory) {
  try {
    std::optional<Error> fault;
    Scene scene = scene_json::read_scene(JsonField(json, fault), directory);
    if (fault) return *fault;
    return scene;
  } catch (const std::bad_alloc&) {
    return bad_input("there is not enough memory to hold the scene");
  }
}

/// Refers to no other file. scene_from_json gives a valid scene back exactly, less its warnings.
inline Json scene_to_json(const Scene& scene) {
  Json json = {{"version", scene_json::version},
               {"model", scene_json::to_json(scene.model)},
               {"formula", scene.formula}};
  if (scene.word) {
    json["word"] = {{"prefix", scene_json::to_json(scene.word->prefix)},
                    {"cycle", scene_json::to_json(scene.word->cycle)}};
  }
  json["start"] = scene.start;
  if (!scene.disturbance.empty()) json["disturbance"] = scene.disturbance;
  json["clearance"] = scene.clearance;
  json["control_period"] = scene.control_period;
  json["cover"] = scene.cover;
  json["pace"] = scene.pace;
  std::visit([&](const auto& workspace) { write_workspace(workspace, json); }, scene.workspace);
  return json;
}

}  // namespace detail

/// Reads a scene file and its map. A fault is Failure::bad_input, and names the file, the place
/// and the cause. The formula's syntax, and whether the start is free, are left to `synthesize`.
inline Result<Scene> load_scene(const std::filesystem::path& path) {
  const auto json = detail::read_json(path);
  if (!json) return json.error();
  auto scene = detail::scene_from_json(*json, path.parent_path());
  if (!scene) return detail::at(detail::show_path(path), scene.error());
  return scene;
}

}  // namespace ltlpatch
