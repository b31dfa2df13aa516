#include "fuzz.hpp"
#include "ltlpatch/io/maps/decode_image.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view bytes = fuzz::as_text(data, size);
  if (bytes.starts_with("\x89PNG")) return 0;  // It is stb_image's to read.
  // A few bytes of runs may state the largest map, which only makes the fuzzing slow.
  const auto header = ltlpatch::detail::image_formats::read_bmp_header(bytes);
  if (header && 1.0 * header->width * header->height > 1e6) return 0;
  const auto image = ltlpatch::detail::decode_image(bytes);
  if (!image) return 0;
  fuzz::require(image->levels.size() == static_cast<std::size_t>(image->width) * image->height,
                "an image has all its pixels");
  for (const int level : image->levels) fuzz::require(level <= image->white, "none passes white");
  return 0;
}
