// The command `draw`.

#include <algorithm>
#include <cctype>
#include <filesystem>
#include <iostream>
#include <string>
#include <utility>

#include "any_plan.hpp"
#include "ltlpatch/io/ros_map.hpp"
#include "ltlpatch/io/scene_json.hpp"
#include "ltlpatch/io/scene_svg.hpp"

namespace mission {
namespace {

bool names_a_map(const std::filesystem::path& file) {
  std::string suffix = file.extension().string();
  std::transform(suffix.begin(), suffix.end(), suffix.begin(),
                 [](unsigned char c) { return static_cast<char>(std::tolower(c)); });
  return suffix == ".yaml" || suffix == ".yml";
}

lp::Result<lp::Scene> map_as_scene(const std::filesystem::path& file) {
  lp::Result<lp::RosMap> map = lp::load_ros_map(file);
  if (!map) return map.error();
  lp::Scene scene;
  scene.workspace = lp::Workspace<2>(std::move(map->grid));
  scene.warnings = std::move(map->warnings);
  return scene;
}

}  // namespace

lp::Outcome draw_command(const Arguments& arguments) {
  lp::Result<lp::Scene> scene =
      names_a_map(arguments.file) ? map_as_scene(arguments.file) : lp::load_scene(arguments.file);
  if (!scene) return scene.error();
  for (const std::string& warning : scene->warnings) std::cerr << "warning: " << warning << '\n';
  if (arguments.clearance) scene->clearance = *arguments.clearance;
  const lp::Result<std::string> picture = lp::scene_svg(*scene);
  if (!picture) return picture.error();
  if (auto written = write_results(arguments, {{arguments.out, *picture}}); !written)
    return written;
  std::cout << "Wrote " << arguments.out << '\n';
  return lp::Done{};
}

}  // namespace mission
