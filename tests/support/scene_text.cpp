#include <stdexcept>

#include "ltlpatch/io/scene_json.hpp"
#include "support/planned.hpp"

namespace judge {

Scene scene_from(const std::string& json) {
  auto scene = ltlpatch::detail::scene_from_json(ltlpatch::detail::Json::parse(json), ".");
  if (!scene) throw std::invalid_argument(scene.error().message);
  return *std::move(scene);
}

std::string text_of(const Scene& scene) { return ltlpatch::detail::scene_to_json(scene).dump(); }

}  // namespace judge
