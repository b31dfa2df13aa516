// Random scenes, each planned, driven and judged. The environment may set
//   LTLPATCH_CAMPAIGN         the number of scenes and the first seed, as "2000" or "2000,1"
//   LTLPATCH_CAMPAIGN_SCENES  a directory, which gets <kind>_<seed>.json for each finding

#include <gtest/gtest.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <sstream>

#include "campaign/random_scene.hpp"
#include "campaign/trial.hpp"
#include "support/planned.hpp"

namespace {

using Tally = std::map<std::string, int>;

void save_finding(const std::string& name, const judge::Scene& scene) {
  const char* directory = std::getenv("LTLPATCH_CAMPAIGN_SCENES");
  if (directory == nullptr) return;
  std::filesystem::create_directories(directory);
  std::ofstream file(std::filesystem::path(directory) / (name + ".json"));
  EXPECT_TRUE(file << judge::text_of(scene) << '\n') << "can't write in " << directory;
}

std::string features_of(const judge::Scene& scene) {
  std::ostringstream text;
  text.precision(2);
  const auto* planar = std::get_if<0>(&scene.workspace);
  text << scene.control_period << " s" << (scene.disturbance.empty() ? "" : ", disturbed")
       << (planar != nullptr && planar->map() != nullptr ? ", map" : "")
       << (scene.cover ? ", cover" : "") << (scene.word ? ", word" : "") << ", "
       << scene.formula.substr(0, 60);
  return text.str();
}

TEST(Campaign, ProvedPlansSurviveAndPlainScenesGetOne) {
  std::uint64_t count = 60;
  std::uint64_t first = 1;
  if (const char* wish = std::getenv("LTLPATCH_CAMPAIGN")) {
    char* rest = nullptr;
    count = std::strtoull(wish, &rest, 10);
    if (*rest == ',') first = std::strtoull(rest + 1, &rest, 10);
    ASSERT_TRUE(count > 0 && *rest == '\0') << "LTLPATCH_CAMPAIGN is COUNT or COUNT,FIRST_SEED";
  }
  std::map<std::string, Tally> tallies;
  std::vector<double> seconds;
  for (std::uint64_t seed = first; seed < first + count; ++seed) {
    const judge::Scene scene = campaign::random_scene(seed);
    const campaign::Trial trial = campaign::try_scene(scene, seed);
    const std::string model = scene.model.type + (scene.workspace.index() == 1 ? "_3d" : "");
    seconds.push_back(trial.planning_seconds);
    for (Tally* tally : {&tallies[model], &tallies["all"]}) {
      ++(*tally)["scenes"];
      (*tally)["plain"] += trial.plain ? 1 : 0;
      (*tally)["proved"] += trial.proved ? 1 : 0;
      (*tally)["drives"] += trial.drives;
      for (const auto& finding : trial.findings) ++(*tally)[finding.first];
    }
    for (const auto& finding : trial.findings) {
      const std::string name = finding.first + "_" + std::to_string(seed);
      std::cout << name << ' ' << model << " [" << features_of(scene) << "]: " << finding.second
                << std::endl;
      save_finding(name, scene);
    }
  }
  for (const auto& tally : tallies) {
    std::cout << "= " << tally.first << ':';
    for (const auto& entry : tally.second) std::cout << ' ' << entry.first << ' ' << entry.second;
    std::cout << '\n';
  }
  std::sort(seconds.begin(), seconds.end());
  std::cout << "= planning seconds: median " << seconds[count / 2] << ", 95% "
            << seconds[count * 95 / 100] << ", most " << seconds.back() << '\n';

  Tally& all = tallies["all"];
  EXPECT_EQ(all["violation"], 0);
  EXPECT_EQ(all["wrongly_impossible"], 0);
  EXPECT_EQ(all["bad_input"], 0);
  EXPECT_LE(all["missed"], (all["plain"] + 99) / 100) << "over 1% of the plainly solvable scenes";
  EXPECT_GE(all["plain"], all["scenes"] / 10) << "the scenes are too hard to tell anything";
}

// Too few of the scenes above have one.
TEST(Campaign, TrackedModelsSurviveToo) {
  int proved = 0;
  for (std::uint64_t seed = 1, tried = 0; proved < 2 && tried < 6; ++seed) {
    const judge::Scene scene = campaign::random_scene(seed);
    if (scene.model.type != "quadrotor") continue;
    ++tried;
    campaign::Trial trial = campaign::try_scene(scene, seed);
    proved += trial.proved ? 1 : 0;
    EXPECT_EQ(trial.findings["violation"], "") << "seed " << seed;
  }
  EXPECT_EQ(proved, 2);
}

}  // namespace
