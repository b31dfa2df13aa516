#include <iostream>
#include <ltlpatch/ltlpatch.hpp>  // in both translation units, to show any definition not inline

#include "mission.hpp"

#ifdef EXPECT_MAPS
#include <stb_image.h>
#include <yaml-cpp/yaml.h>

#include <nlohmann/json_fwd.hpp>
#ifndef LTLPATCH_WITH_MAPS
#error "ltlpatch::maps must define LTLPATCH_WITH_MAPS"
#endif
#endif

int main() {
#ifdef EXPECT_MAPS
  if (!YAML::Load("resolution: 0.05").IsMap()) return 1;
#endif
  const int visits = count_shelf_visits(120);
  std::cout << visits << " visits to the shelf\n";
  return visits >= 2 ? 0 : 1;
}
