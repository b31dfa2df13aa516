#pragma once

// Scene files, as docs/scenes.md describes them.

#include <algorithm>
#include <array>
#include <cstddef>
#include <filesystem>
#include <new>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "ltlpatch/geometry/validate.hpp"
#include "ltlpatch/io/json/strict_json.hpp"
#include "ltlpatch/io/json/workspace_json.hpp"
#include "ltlpatch/io/scene.hpp"

namespace ltlpatch {
namespace detail {
namespace scene_json {

inline constexpr int version = 2;
inline constexpr std::size_t max_word_letters = 10'000;  ///< In the prefix, and in the cycle.

using Names = std::vector<std::string>;

/// The sizes that a model's type sets, with their meaning for messages.
struct ModelLayout {
  int dimension = 2;
  std::size_t states = 0;
  std::size_t inputs = 0;
  std::string state_names;
  std::string input_names;
  Names own_keys{};
};

inline ModelLayout read_layout(const JsonField& model) {
  const std::string type = model["type"].text();
  if (type == "single_integrator" || type == "double_integrator") {
    const std::size_t size = model["input_min"].numbers().size();
    const bool is_single = type == "single_integrator";
    if (size == 2 && is_single) return {2, 2, 2, "x, y", "vx, vy"};
    if (size == 3 && is_single) return {3, 3, 3, "x, y, z", "vx, vy, vz"};
    if (size == 2) return {2, 4, 2, "x, y, vx, vy", "ax, ay", {"max_speed"}};
    if (size == 3) return {3, 6, 3, "x, y, z, vx, vy, vz", "ax, ay, az", {"max_speed"}};
    model["input_min"].fail("must have 2 or 3 numbers, but has " + std::to_string(size));
  }
  if (type == "omnidirectional") return {2, 3, 3, "x, y, heading", "v1, v2, turn rate"};
  if (type == "spacecraft") return {3, 3, 3, "angular velocity", "torque", {"inertia"}};
  if (type == "differential_drive") return {2, 3, 2, "x, y, heading", "speed, turn rate"};
  if (type == "quadrotor") {
    return {3,         12,
            4,         "x, y, z, their rates, roll, pitch, yaw, the body rates",
            "thrusts", {"mass", "arm", "inertia", "torque_per_thrust"}};
  }
  model["type"].fail(unknown_name("model type", type,
                                  {"single_integrator", "omnidirectional", "spacecraft",
                                   "double_integrator", "differential_drive", "quadrotor"}));
  return {};
}

/// A model's keys that are one positive number.
inline constexpr std::array<std::pair<const char*, double ModelDescription::*>, 4> model_numbers{
    {{"max_speed", &ModelDescription::max_speed},
     {"mass", &ModelDescription::mass},
     {"arm", &ModelDescription::arm},
     {"torque_per_thrust", &ModelDescription::torque_per_thrust}}};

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
  const auto takes = [&](const char* key) {
    return std::find(layout.own_keys.begin(), layout.own_keys.end(), key) != layout.own_keys.end();
  };
  for (const char* key : {"inertia", "max_speed", "mass", "arm", "torque_per_thrust"}) {
    if (field.has(key) && !takes(key)) field[key].fail(model.type + " has no such key");
  }
  for (const auto& [key, member] : model_numbers) {
    if (takes(key)) model.*member = read_number(field[key], check_positive);
  }
  if (takes("inertia")) {
    model.inertia = read_numbers(field["inertia"], 3, "the diagonal of J", check_positive);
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
  return model;
}

inline std::vector<Names> read_letters(const JsonField& field, const Names& regions) {
  std::vector<Names> letters;
  for (const JsonField& letter : field.items(max_word_letters)) {
    const auto entries =
        letter.json().is_array() ? letter.items(WorkspaceLimits::regions) : std::vector{letter};
    if (entries.empty()) letter.fail("a letter must name at least one region");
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

inline Names regions_of(const JsonField& scene) {
  Names regions;
  for (const auto& region : scene["regions"].members()) regions.push_back(region.first);
  return regions;
}

inline std::map<std::string, Stop> read_stops(const JsonField& scene) {
  const Names regions = regions_of(scene);
  std::map<std::string, Stop> stops;
  for (const auto& [name, field] : scene["stops"].members()) {
    if (std::find(regions.begin(), regions.end(), name) == regions.end()) {
      scene["stops"].fail(unknown_name("region", name, regions));
    }
    field.allow_keys({"heading", "tolerance"});
    Stop& stop = stops[name];
    if (field.has("heading"))
      stop.heading = read_number(field["heading"], validation::check_number);
    if (!field.has("tolerance")) continue;
    stop.tolerance = read_number(field["tolerance"], validation::check_positive);
    if (!stop.heading) field["tolerance"].fail("is that of a heading, and this stop has none");
  }
  return stops;
}

/// What the robot's loop is like.
inline void read_loop(const JsonField& root, const ModelLayout& layout, Scene& scene) {
  using validation::check_positive;
  for (const auto& [key, list] :
       {std::pair("disturbance", &scene.disturbance), {"noise", &scene.noise}}) {
    if (root.has(key))
      *list = read_numbers(root[key], layout.states, layout.state_names, check_not_negative);
  }
  for (const auto& [key, seconds] :
       {std::pair("input_lag", &scene.input_lag), {"delay", &scene.delay}}) {
    if (root.has(key)) *seconds = read_number(root[key], check_not_negative);
  }
  if (root.has("input_rate")) {
    scene.input_rate =
        read_numbers(root["input_rate"], layout.inputs, layout.input_names, check_positive);
  }
  if (root.has("control_period")) {
    scene.control_period = read_number(root["control_period"], check_positive);
  }
  if (root.has("brakes")) scene.brakes = root["brakes"].boolean();
}

inline void write_optional_keys(const Scene& scene, Json& json) {
  if (!scene.input_rate.empty()) json["input_rate"] = scene.input_rate;
  if (scene.input_lag != 0) json["input_lag"] = scene.input_lag;
  if (scene.delay != 0) json["delay"] = scene.delay;
  if (!scene.noise.empty()) json["noise"] = scene.noise;
  for (const auto& [name, stop] : scene.stops) {
    json["stops"][name] = stop.heading
                              ? Json{{"heading", *stop.heading}, {"tolerance", stop.tolerance}}
                              : Json::object();
  }
  if (scene.brakes) json["brakes"] = true;
  if (scene.deadline) json["deadline"] = *scene.deadline;
}

inline LassoWord<Names> read_word(const JsonField& scene) {
  const Names regions = regions_of(scene);
  const JsonField field = scene["word"];
  field.allow_keys({"prefix", "cycle"});
  LassoWord<Names> word;
  if (field.has("prefix")) word.prefix = read_letters(field["prefix"], regions);
  word.cycle = read_letters(field["cycle"], regions);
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
  for (const auto& [key, member] : model_numbers) {
    if (model.*member != 0) json[key] = model.*member;
  }
  return json;
}

inline void check_keys(const JsonField& root) {
  if (root.has("version")) check_version(root["version"]);
  root.allow_keys({"version", "model",   "workspace",  "map",       "obstacles",      "clearance",
                   "regions", "formula", "word",       "start",     "control_period", "disturbance",
                   "cover",   "pace",    "input_rate", "input_lag", "delay",          "noise",
                   "stops",   "brakes",  "deadline"});
}

/// All but the model.
inline Scene read_problem(const JsonField& root, const ModelLayout& layout,
                          const std::filesystem::path& directory) {
  using namespace validation;
  Scene scene;
  scene.formula = root["formula"].text();
  scene.start = read_numbers(root["start"], layout.states, layout.state_names, check_number);
  read_loop(root, layout, scene);
  if (root.has("clearance")) scene.clearance = read_number(root["clearance"], check_not_negative);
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
  if (root.has("word")) scene.word = read_word(root);
  if (root.has("stops")) scene.stops = read_stops(root);
  if (root.has("deadline")) scene.deadline = read_number(root["deadline"], check_positive);
  return scene;
}

inline Scene read_scene(const JsonField& root, const std::filesystem::path& directory) {
  if (root.has("patches")) root.fail("this is a plan, not a scene");
  check_keys(root);
  root["model"].allow_keys({"type", "input_min", "input_max", "inertia", "max_speed", "mass", "arm",
                            "torque_per_thrust"});
  const ModelLayout layout = read_layout(root["model"]);
  ModelDescription model = read_model(root["model"], layout);
  Scene scene = read_problem(root, layout, directory);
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
  scene_json::write_optional_keys(scene, json);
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
