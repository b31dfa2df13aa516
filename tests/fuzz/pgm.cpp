#include "fuzz.hpp"
#include "ltlpatch/io/maps/grey_image.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view bytes = fuzz::as_text(data, size);
  if (!bytes.starts_with('P')) return 0;  // PNG is stb_image's to read.
  const auto image = ltlpatch::detail::decode_image(bytes);
  if (!image) return 0;
  fuzz::require(image->levels.size() == static_cast<std::size_t>(image->width) * image->height,
                "an image has all its pixels");
  for (const int level : image->levels) fuzz::require(level <= image->white, "none passes white");
  return 0;
}
