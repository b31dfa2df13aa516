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
  return patrols(120) ? 0 : 1;
}
