#pragma once

// The parts of a plan file that are alike for every model. docs/commands.md gives the format.

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "ltlpatch/io/json/record_json.hpp"
#include "ltlpatch/io/scene_json.hpp"
#include "ltlpatch/mission/options.hpp"
#include "ltlpatch/proof/language/traces.hpp"

namespace ltlpatch::detail::plan_format {

inline constexpr const char* name = "ltlpatch plan";
inline constexpr int version = 2;
inline constexpr JsonLimits limits{.bytes = 128 * mebibyte, .values = 8'000'000};

/// The `type` of a model that no scene can name.
inline constexpr const char* custom_type = "custom";

inline void check_header(const JsonField& root) {
  if (!root.has("format") || root["format"].json() != name) {
    root.fail(root.has("formula") ? "this is a scene, not a plan; plan it first"
                                  : R"(this is no plan: it lacks "format": "ltlpatch plan")");
  }
  const auto given = root["version"].integer(1, 1'000'000'000);
  if (given > version) {
    root["version"].fail("the plan has version " + std::to_string(given) +
                         ", but this ltlpatch reads up to version " + std::to_string(version) +
                         "; use a newer release");
  }
  root.allow_keys(
      {"format", "version", "scene", "tuning", "kind", "pilot", "patches", "links", "history"});
}

/// Version 1 has no `kind`, and only the second.
inline const char* name_of_kind(bool is_aimed) { return is_aimed ? "aim" : "clbf"; }

inline bool is_aimed(const JsonField& root) {
  if (!root.has("kind") && root["version"].integer(1, version) == 1) return false;
  const std::string kind = root["kind"].text();
  if (kind != name_of_kind(true) && kind != name_of_kind(false)) {
    root["kind"].fail(
        unknown_name("kind of patch", kind, {name_of_kind(true), name_of_kind(false)}));
  }
  return kind == name_of_kind(true);
}

/// The bundled model that the file is for.
inline Result<ModelDescription> described_model(const Json& json) {
  std::optional<Error> fault;
  const JsonField root(json, fault);
  check_header(root);
  const JsonField model = root["scene"]["model"];
  if (model["type"].text() == custom_type) {
    model.fail("the plan is for a program's own model; only load_plan with that model can read it");
  }
  ModelDescription description = scene_json::read_model(model, scene_json::read_layout(model));
  if (fault) return *fault;
  return description;
}

/// Faults at the first place where the file's model is not `given`.
inline void require_model(const JsonField& field, const Json& given) {
  if (given.is_object()) {
    std::vector<std::string> keys;
    for (auto member = given.begin(); member != given.end(); ++member) {
      keys.push_back(member.key());
      require_model(field[member.key()], member.value());
    }
    field.allow_keys(keys);
  } else if (field.ok() && field.json() != given) {
    const auto shown = [](const Json& json) {
      return json.dump(-1, ' ', true, Json::error_handler_t::replace).substr(0, 200);
    };
    field.fail("the plan is for another model: it has " + shown(field.json()) +
               ", and the given model has " + shown(given));
  }
}

/// All of a plan's scene but its model.
inline Scene read_scene(const JsonField& field, int dimension, std::size_t states,
                        std::size_t inputs) {
  if (field.has("map") && !field["map"].json().is_object()) {
    field["map"].fail("a plan must carry its map's cells, not name a file");
  }
  scene_json::check_keys(field);
  return scene_json::read_problem(field, {dimension, states, inputs, "", ""}, {});
}

inline Json write_tuning(const Tuning& tuning) {
  Json json = Json::object();
  if (tuning.tau) json["tau"] = *tuning.tau;
  if (tuning.epsilon) json["epsilon"] = *tuning.epsilon;
  if (tuning.rate) json["rate"] = *tuning.rate;
  return json;
}

inline Tuning read_tuning(const JsonField& field) {
  field.allow_keys({"tau", "epsilon", "rate"});
  const auto number = [&](const char* key) {
    return field.has(key) ? std::optional(field[key].number()) : std::nullopt;
  };
  return {number("tau"), number("epsilon"), number("rate")};
}

/// The kinds of the edges are left out: in a history, each is taken finitely often.
inline Json write_history(const History& history, const std::vector<std::string>& regions) {
  Json nodes = Json::array();
  for (const TraceGraph::Node& node : history.graph.nodes) {
    Json letter = node.letter ? Json::array() : Json();
    for (std::size_t i = 0; node.letter && i < regions.size(); ++i) {
      if ((*node.letter)[i]) letter.push_back(regions[i]);
    }
    Json next = Json::array();
    for (const TraceGraph::Edge& edge : node.edges) next.push_back(edge.target);
    nodes.push_back({{"letter", letter}, {"initial", node.initial}, {"next", next}});
  }
  return {{"resumes", record_json::write(history.resumes)},
          {"ends", record_json::write(history.ends)},
          {"nodes", nodes}};
}

inline Letter read_letter(const JsonField& field, const std::vector<std::string>& regions) {
  Letter letter;
  for (const JsonField& entry : field.items(max_names)) {
    const auto found = std::find(regions.begin(), regions.end(), entry.text());
    if (found == regions.end()) entry.fail(unknown_name("region", entry.text(), regions));
    if (entry.ok()) letter.set(static_cast<std::size_t>(found - regions.begin()));
  }
  return letter;
}

inline History read_history(const JsonField& field, const std::vector<std::string>& regions) {
  field.allow_keys({"resumes", "ends", "nodes"});
  History history;
  record_json::read(field["resumes"], history.resumes);
  const std::vector<JsonField> nodes = field["nodes"].items();
  const auto node_number = [&](const JsonField& number) {
    return static_cast<std::uint32_t>(number.integer(0, std::ssize(nodes) - 1));
  };
  for (const JsonField& end : field["ends"].items()) history.ends.push_back(node_number(end));
  for (const JsonField& entry : nodes) {
    entry.allow_keys({"letter", "initial", "next"});
    TraceGraph::Node node;
    if (!entry["letter"].json().is_null()) node.letter = read_letter(entry["letter"], regions);
    node.initial = entry["initial"].boolean();
    for (const JsonField& target : entry["next"].items()) {
      node.edges.push_back({node_number(target), TraceGraph::Step::passing});
    }
    history.graph.add(std::move(node));
  }
  return history;
}

inline std::size_t count_values(const Json& json) {
  std::size_t count = 1;
  if (json.is_structured()) {
    for (const Json& item : json) count += count_values(item);
  }
  return count;
}

}  // namespace ltlpatch::detail::plan_format
