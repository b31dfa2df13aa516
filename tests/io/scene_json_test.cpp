#include "ltlpatch/io/scene_json.hpp"

#include <gtest/gtest.h>

#include <random>
#include <utility>

#include "support/input_checks.hpp"

namespace scene_json_test {

namespace lp = ltlpatch;
using namespace input_checks;
using Letters = std::vector<std::vector<std::string>>;
using Numbers = std::vector<double>;

const char* const planar = R"({
  "model": {"type": "double_integrator", "input_min": [-1, -2], "input_max": [3, 4], "max_speed": 0.5},
  "workspace": {"min": [0, 0], "max": [10, 6]},
  "clearance": 0.1, // The body's radius.
  "obstacles": [{"polygon": [[5, 0], [6, 0], [5, 2], [5, 0]]}],
  "regions": {
    "key": {"ball": {"center": [1, 5], "radius": 0.4}}, /* Not in alphabetical order. */
    "Küche": [{"box": {"min": [8, 2], "max": [9, 3]}}, {"box": {"min": [8, 4], "max": [9, 5]}}]
  },
  "formula": "F key",
  "word": {"prefix": [["key", "Küche"]], "cycle": ["key"]},
  "start": [4, 3, 0, 0.25],
  "disturbance": [0, 0, 0.01, 0.02],
  "control_period": 0.05, "cover": true, "pace": 0.75, "version": 1
})";

const char* const spatial = R"({
  "model": {"type": "spacecraft", "input_min": [-3, -3, -3], "input_max": [3, 3, 3], "inertia": [10, 15, 20]},
  "workspace": {"min": [-2, -2, -2], "max": [2, 2, 2]},
  "regions": {"rest": {"ball": {"center": [0, 0, 0], "radius": 0.1}}},
  "formula": "F rest", "start": [1, 0, 0]
})";

lp::Result<lp::Scene> load(const std::string& text) {
  Scratch scratch;
  return lp::load_scene(scratch.put("scene.json", text));
}

lp::Result<lp::Scene> changed(const std::string& from, const std::string& to,
                              const char* base = planar) {
  return load(replaced(base, from, to));
}

lp::Result<lp::Scene> with_cells(const std::string& size, const std::string& cells) {
  return changed(R"("version": 1)", R"("map": {"resolution": 1, "origin": [0, 0], )" + size +
                                        R"(, "cells": ")" + cells + "\"}");
}

void expect_planar(const lp::Scene& scene) {
  EXPECT_EQ(scene.model, (lp::ModelDescription{"double_integrator", {-1, -2}, {3, 4}, {}, 0.5}));
  const auto& workspace = std::get<lp::Workspace<2>>(scene.workspace);
  EXPECT_TRUE(workspace.bounds() == (lp::Box<2>{{0, 0}, {10, 6}}));
  const std::vector<lp::Shape<2>> obstacles = {lp::Polygon{{{5, 0}, {6, 0}, {5, 2}, {5, 0}}}};
  EXPECT_TRUE(workspace.obstacles() == obstacles);
  const std::vector<lp::Region<2>> regions = {
      {"key", {lp::Ball<2>{{1, 5}, 0.4}}},
      {"Küche", {lp::Box<2>{{8, 2}, {9, 3}}, lp::Box<2>{{8, 4}, {9, 5}}}}};
  EXPECT_TRUE(workspace.regions() == regions);
  EXPECT_EQ(scene.formula, "F key");
  EXPECT_TRUE(scene.word == (lp::LassoWord<std::vector<std::string>>{Letters(1, {"key", "Küche"}),
                                                                     Letters(1, {"key"})}));
  EXPECT_EQ(scene.start, (Numbers{4, 3, 0, 0.25}));
  EXPECT_EQ(scene.disturbance, (Numbers{0, 0, 0.01, 0.02}));
  EXPECT_EQ((Numbers{scene.clearance, scene.control_period, scene.pace}),
            (Numbers{0.1, 0.05, 0.75}));
  EXPECT_TRUE(scene.cover);
}

lp::Scene round_trip(const lp::Scene& scene) {
  return *load(lp::detail::scene_to_json(scene).dump());
}

TEST(SceneJson, ReadsAndWritesEveryKey) {
  const auto scene = load(std::string("\uFEFF// saved on Windows\r\n") + planar);
  ASSERT_TRUE(accepted(scene));
  expect_planar(*scene);
  expect_planar(round_trip(*scene));
}

TEST(SceneJson, HasTheDocumentedDefaults) {
  const lp::Scene scene = round_trip(*load(spatial));
  EXPECT_EQ(scene.model.inertia, (Numbers{10, 15, 20}));
  EXPECT_EQ(std::get<lp::Workspace<3>>(scene.workspace).regions().at(0).name, "rest");
  EXPECT_EQ((Numbers{scene.clearance, scene.control_period, scene.pace}), (Numbers{0, 0.02, 1}));
  EXPECT_FALSE(scene.cover || scene.word || !scene.disturbance.empty());
}

TEST(SceneJson, RoundTripsEveryBitOfAMapAndItsNumbers) {
  std::mt19937 random(3);
  lp::OccupancyGrid map{31, 17, 0.1 + 0.2, {1.0 / 3, -5e6 / 7}, 1e-300, {}, 25};
  while (map.data.size() < std::size_t{31} * 17) {
    map.data.push_back(static_cast<std::int8_t>(random() % 2 == 0 ? 0 : random()));
  }
  lp::Scene scene = *load(planar);
  scene.workspace = lp::Workspace<2>{map};
  scene.word.reset();
  const auto workspace = std::get<lp::Workspace<2>>(round_trip(scene).workspace);
  EXPECT_TRUE(*workspace.map() == map);
  EXPECT_FALSE(workspace.bounds());
}

TEST(SceneJson, ChecksEmbeddedCells) {
  const std::string size = R"("width": 3, "height": 2)";
  EXPECT_EQ(std::get<0>(with_cells(size, "1:100 3:0 2:-1")->workspace).map()->data,
            (std::vector<std::int8_t>{100, 0, 0, 0, -1, -1}));
  EXPECT_TRUE(refused(with_cells(size, "5:0"), "map.cells: has 5 cells"));
  EXPECT_TRUE(refused(with_cells(size, "5:0 18446744073709551615:0"), "more than the 6 cells"));
  for (const char* bad : {"6", "6:", "6:200", "-6:0", "6:0x", ":0"}) {
    EXPECT_TRUE(refused(with_cells(size, bad), "count:value"));
  }
  EXPECT_TRUE(refused(with_cells(R"("width": 1e5, "height": 1e5)", "10000000000:0"), "limit"));
}

TEST(SceneJson, NamesThePlaceAndCauseOfEachFault) {
  const char* const faults[][3] = {
      {"clearance", "clearence",
       R"(scene.json: unknown key "clearence"; did you mean "clearance"?)"},
      {"center", "centre", R"(regions.key.ball: unknown key "centre"; did you mean "center"?)"},
      {"\"type", "\"tpye", R"(model: unknown key "tpye"; did you mean "type"?)"},
      {"double_int", "doubel_int", R"(did you mean "double_integrator"?)"},
      {R"("formula": "F key",)", "", R"(the key "formula" is missing)"},
      {R"(, "max_speed": 0.5)", "", R"(model: the key "max_speed" is missing)"},
      {"max_speed", "inertia", "model.inertia: double_integrator has no such key"},
      {"0.5}", "0}", "model.max_speed: must be positive"},
      {"[3, 4]", "[3, -2]", "input_min[1] is -2 and must be less than input_max[1]"},
      {"[3, 4]", "[3, 4, 5]", "model.input_max: must have 2 numbers"},
      {"0.4", "-0.4", "regions.key.ball.radius: must be positive"},
      {"0.4", "\"0.4\"", R"(radius: must be a number, but is the text "0.4")"},
      {"[9, 5]", "[9, null]", "regions.Küche[1].box.max[1]: must be a number, but is null"},
      {"[4, 3, 0, 0.25]", "[4, 3]", "start: must have 4 numbers (x, y, vx, vy), but has 2"},
      {"[4, 3, 0,", "[4, 1e13, 0,", "start[1]: 10000000000000 is past the limit"},
      {"0.01", "-0.01", "disturbance[2]: must not be negative"},
      {"0.1,", "-0.1,", "clearance: must not be negative"},
      {"0.05", "0", "control_period: must be positive"},
      {"0.75", "1.5", "pace: must be at most 1"},
      {"0.75", "0", "pace: must be positive"},
      {"true", "1", "cover: must be true or false"},
      {R"("version": 1)", R"("novelty": 0, "version": 3)", "use a newer release"},
      {R"("version": 1)", R"("version": 1.5)", "version: must be a whole number"},
      {R"("version": 1)", R"("map": "nowhere.yaml")", "nowhere.yaml"},
      {R"(["key"])", R"(["kye"])", R"(word.cycle[0]: unknown region "kye"; did you mean "key"?)"},
      {R"(["key"])", "[]", "word.cycle: must have a letter"},
      {R"(["key"])", "[[]]", "word.cycle[0]: a letter must name"},
      {R"("key": {)", R"("none": [], "key": {)", "regions.none: must have at least one shape"},
      {R"({"polygon")", R"({"box": 0, "polygon")", "obstacles[0]: must have exactly one"},
      {R"("workspace": {"min": [0, 0], "max": [10, 6]},)", "", "neither bounds nor a map"},
      {"0.1,", R"(0.3, "clearance": 0.1,)",
       R"(line 4, column 31: the key "clearance" is given twice)"},
      {"Küche\":", "key\":", R"(line 8, column 9: the key "key" is given twice)"},
      {"1\n}", "1,\n}", "line 15, column 1: remove the comma before '}'"},
      {"1\n}", "1", "cut short"},
      {"1\n}", "1\n}{}", "line 15, column 2: unexpected '{'; expected end of input"},
      {"\"F key\",", "\"F key\"",
       "line 11, column 8: unexpected string literal; expected '}' or ','"},
      {"\"F key\"", "“F key”", "line 10, column 14: \"“F key”\" is not JSON"},
      {"F key", "F \\key", "backslash"},
      {"0.75", "NaN", R"("NaN" is not JSON)"},
      {"0.75", "1e999", R"(the number "1e999" is too large)"},
  };
  for (const auto& fault : faults) EXPECT_TRUE(refused(changed(fault[0], fault[1]), fault[2]));
  EXPECT_TRUE(refused(changed("\"start", R"("map": "a.yaml", "start)", spatial), "map is planar"));
  EXPECT_TRUE(refused(changed("\"start", R"("obstacles": [{"polygon": []}], "start)", spatial),
                      "polygon is planar"));
  EXPECT_TRUE(refused(changed("15", "0", spatial), "model.inertia[1]: must be positive"));
  EXPECT_TRUE(refused(load(" // nothing"), "no JSON value"));
  EXPECT_TRUE(refused(load("[]"), "must be an object"));
}

TEST(SceneJson, RefusesAValueOfTheWrongKindAnywhere) {
  using lp::detail::Json;
  const Json whole = lp::detail::scene_to_json(*with_cells(R"("width": 1, "height": 1)", "1:0"));
  const Json leaves = whole.flatten();
  for (auto leaf = leaves.begin(); leaf != leaves.end(); ++leaf) {
    for (Json::json_pointer place(leaf.key()); !place.empty(); place.pop_back()) {
      for (const Json& wrong : {Json(), Json{{"x", 1}}, Json::array({nullptr})}) {
        Json spoilt = whole;
        spoilt[place] = wrong;
        EXPECT_TRUE(refused(lp::detail::scene_from_json(spoilt, ""), ": ")) << place.to_string();
      }
    }
  }
}

TEST(SceneJson, StopsAtItsLimits) {
  EXPECT_TRUE(refused(load(std::string(100'000, '[')), "limit of 64 levels"));
  EXPECT_TRUE(refused(load(std::string((16 << 20) + 1, ' ')), "limit of 16 MiB"));
  EXPECT_TRUE(refused(lp::detail::parse_json("[1, 2, 3]", {.values = 3}), "limit of 3 values"));
  EXPECT_TRUE(
      refused(lp::detail::parse_json(R"({"a": 1, "b": 2})", {.keys = 1}), "limit of 1 keys"));
}

TEST(SceneJson, LoadsEveryExample) {
  const auto examples = std::filesystem::path(LTLPATCH_SOURCE_DIR) / "examples/scenes";
  int loaded = 0;
  for (const auto& entry : std::filesystem::directory_iterator(examples)) {
    if (entry.path().extension() != ".json") continue;
    EXPECT_TRUE(accepted(lp::load_scene(entry.path())));
    ++loaded;
  }
  EXPECT_GE(loaded, 6);
}

TEST(SceneJson, SaysWhenItWasBuiltWithoutMaps) {
  const auto loader = std::exchange(lp::detail::map_file_loader, nullptr);
  const auto scene = changed(R"("version": 1)", R"("map": "a.yaml")");
  lp::detail::map_file_loader = loader;
  EXPECT_TRUE(refused(scene, "cannot read a.yaml; link it to ltlpatch::maps"));
}

TEST(SceneJson, FindsItsMapAndPassesOnWarnings) {
  Scratch scratch;
  scratch.put("maps/m.pgm", "P2 3 1 255 0 205 254");
  scratch.put("maps/m.yaml",
              "{image: m.pgm, resolution: 1, origin: [0, 0, 0], negate: 0, "
              "free_thresh: 0.25, occupied_thresh: 0.65}");
  const auto scene = lp::load_scene(scratch.put(
      "scenes/s.json", replaced(planar, R"("version": 1)", R"("map": "..\\maps\\m.yaml")")));
  ASSERT_TRUE(accepted(scene));
  EXPECT_EQ(std::get<0>(scene->workspace).map()->data, (std::vector<std::int8_t>{100, -1, 0}));
  EXPECT_EQ(scene->warnings.size(), 1U);
}

}  // namespace scene_json_test
