// Built without map files, so that no input makes it open one.

#include "fuzz.hpp"
#include "ltlpatch/io/scene_json.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace ltlpatch::detail;
  const auto text = decode_text(fuzz::as_text(data, size));
  const auto json = text ? parse_json(*text) : text.error();
  const auto scene = json ? scene_from_json(*json, {}) : json.error();
  if (!scene) return 0;
  const std::string written = scene_to_json(*scene).dump();
  const auto again = scene_from_json(*parse_json(written), {});
  fuzz::require(again && scene_to_json(*again).dump() == written, "a scene reads back");
  return 0;
}
