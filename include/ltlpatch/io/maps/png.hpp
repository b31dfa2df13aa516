#pragma once

// PNG images, through stb_image, with the checks that it leaves out.

#include <algorithm>
#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "ltlpatch/geometry/validate.hpp"
#include "ltlpatch/io/maps/grey_image.hpp"
#include "ltlpatch/math/result.hpp"

// A private copy of stb_image in each translation unit, so that the library stays header-only.
// A unit that needs stb_image itself includes it first, and then the program's own copy is used.
#ifndef STBI_INCLUDE_STB_IMAGE_H
#define STB_IMAGE_STATIC
#define STBI_ONLY_PNG
#define STBI_NO_STDIO
#define STBI_NO_LINEAR
#ifndef __clang_analyzer__
#define STB_IMAGE_IMPLEMENTATION
#endif
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wunused-function"
#if __has_include(<stb_image.h>)
#include <stb_image.h>
#else
#include <stb/stb_image.h>
#endif
#pragma GCC diagnostic pop
#undef STB_IMAGE_IMPLEMENTATION
#undef STBI_NO_LINEAR
#undef STBI_NO_STDIO
#undef STBI_ONLY_PNG
#undef STB_IMAGE_STATIC
#endif

namespace ltlpatch::detail::image_formats {

inline constexpr std::string_view png_signature = "\x89PNG\r\n\x1A\n";

/// The CRC-32 of PNG chunks.
inline std::uint32_t chunk_checksum(std::string_view bytes) {
  static constexpr auto table = [] {
    std::array<std::uint32_t, 256> remainders{};
    for (std::uint32_t byte = 0; byte < 256; ++byte) {
      std::uint32_t value = byte;
      for (int bit = 0; bit < 8; ++bit) value = (value >> 1U) ^ ((value & 1U) * 0xEDB88320U);
      remainders[byte] = value;
    }
    return remainders;
  }();
  std::uint32_t sum = 0xFFFFFFFFU;
  for (const char byte : bytes) {
    sum = table[(sum ^ static_cast<unsigned char>(byte)) & 0xFFU] ^ (sum >> 8U);
  }
  return ~sum;
}

struct PngContent {
  std::string_view header;  ///< The 13 bytes of IHDR.
  std::string stream;       ///< The deflated rows.

  [[nodiscard]] std::uint32_t width() const { return big_endian(header.substr(0, 4)); }
  [[nodiscard]] std::uint32_t height() const { return big_endian(header.substr(4, 4)); }
  [[nodiscard]] std::uint32_t depth() const { return big_endian(header.substr(8, 1)); }
  [[nodiscard]] std::uint32_t channels() const {
    const std::uint32_t colour_type = big_endian(header.substr(9, 1));
    return colour_type == 6 ? 4 : colour_type == 2 ? 3 : colour_type == 4 ? 2 : 1;
  }
};

/// stb_image reads no checksum, and would turn a damaged file into a wrong map.
inline Result<PngContent> read_chunks(std::string_view rest) {
  rest.remove_prefix(png_signature.size());
  PngContent png;
  while (true) {
    const std::size_t length = big_endian(rest.substr(0, 4));
    if (rest.size() < 12 || length > rest.size() - 12) return bad_input("the image is cut short");
    const std::string_view chunk = rest.substr(4, 4 + length);
    if (chunk_checksum(chunk) != big_endian(rest.substr(8 + length, 4))) {
      return bad_input("the image is damaged: a checksum is wrong");
    }
    if (chunk.starts_with("CgBI"))
      return bad_input("this is Apple's variant of PNG; save it again");
    if (png.header.empty()) {
      if (!chunk.starts_with("IHDR") || length != 13) return bad_input("the PNG has no header");
      png.header = chunk.substr(4);
      const Outcome fits = validation::check_map_size(png.width(), png.height());
      if (!fits) return fits.error();
    }
    if (chunk.starts_with("IDAT")) png.stream += chunk.substr(4);
    if (chunk.starts_with("IEND")) return png;
    rest.remove_prefix(12 + length);
  }
}

/// stb_image inflates whatever a stream holds. So try it first in the room that the header allows.
inline Outcome check_inflated_size(const PngContent& png) {
  constexpr std::uint64_t best_ratio = 1032;  // Of deflate.
  constexpr std::uint64_t trailing = 4096;    // Some writers leave zeros after the last row.
  constexpr std::uint64_t per_row = 8;  // A filter and a part of a byte, in up to 4 of the passes.
  const std::uint64_t row = (std::uint64_t{png.width()} * png.channels() * png.depth() + 7) / 8;
  const std::uint64_t stated = (row + per_row) * png.height() + trailing;
  if (best_ratio * png.stream.size() <= stated) return Done{};
  const auto room = static_cast<int>(std::min<std::uint64_t>(stated, INT32_MAX));
  const std::unique_ptr<char[]> rows(new char[room]);  // Not cleared, so unused pages cost nothing.
  if (stbi_zlib_decode_buffer(rows.get(), room, png.stream.data(),
                              static_cast<int>(png.stream.size())) >= 0) {
    return Done{};
  }
  return bad_input("the PNG cannot be decoded: its data is damaged, or is more than the " +
                   std::to_string(png.width()) + " x " + std::to_string(png.height()) +
                   " pixels that its header gives");
}

template <class Sample>
using StbLoader = Sample* (*)(const stbi_uc*, int, int*, int*, int*, int);

template <std::unsigned_integral Sample>
struct StbImage {
  int width = 0;
  int height = 0;
  int channels = 0;
  std::unique_ptr<Sample, void (*)(void*)> samples;

  StbImage(StbLoader<Sample> load, std::string_view bytes)
      : samples(load(reinterpret_cast<const stbi_uc*>(bytes.data()), static_cast<int>(bytes.size()),
                     &width, &height, &channels, 0),
                stbi_image_free) {}
};

/// Whether the program has told stb_image to turn images upside down. It has no call that says so,
/// and the setting is not ours to change; so decode a black pixel over a white one.
template <std::unsigned_integral Sample>
std::optional<bool> flips(StbLoader<Sample> load) {
  constexpr char probe[] =
      "\x89PNG\r\n\x1A\n"
      "\0\0\0\x0DIHDR\0\0\0\1\0\0\0\2\x08\0\0\0\0\xBC\xEA\xE9\xFB"
      "\0\0\0\x0FIDAT\x78\1\1\4\0\xFB\xFF\0\0\0\xFF\1\3\1\0\x7C\xC2\x74\xDB"
      "\0\0\0\0IEND\xAE\x42\x60\x82";
  const StbImage<Sample> image(load, {probe, sizeof probe - 1});
  return image.samples ? std::optional(*image.samples != 0) : std::nullopt;
}

template <std::unsigned_integral Sample>
Result<GreyImage> load_png(StbLoader<Sample> load, std::string_view bytes) {
  const std::optional<bool> flipped = flips(load);
  const StbImage<Sample> png(load, bytes);
  if (!png.samples || !flipped) {
    const char* reason = stbi_failure_reason();
    return bad_input(std::string("the PNG cannot be decoded: ") +
                     (reason != nullptr ? reason : "out of memory"));
  }
  if (flips(load) != flipped) {
    return bad_input("another thread changed stb_image's flip flag while the map was read");
  }
  constexpr int full = std::numeric_limits<Sample>::max();
  GreyImage image = GreyImage::for_colours(png.width, png.height, full);
  const int step = png.channels >= 3 ? 1 : 0;
  const Sample* pixel = png.samples.get();
  for (int row = 0; row < png.height; ++row) {
    const std::size_t line = *flipped ? png.height - 1 - row : row;
    for (int column = 0; column < png.width; ++column, pixel += png.channels) {
      image.set_colour(line * png.width + column, pixel[0], pixel[step], pixel[step + step],
                       png.channels % 2 == 1 || pixel[png.channels - 1] == full);
    }
  }
  return image;
}

inline Result<GreyImage> decode_png(std::string_view bytes) {
  const Result<PngContent> png = read_chunks(bytes);
  if (!png) return png.error();
  if (auto bounded = check_inflated_size(*png); !bounded) return bounded.error();
  return png->depth() == 16 ? load_png(stbi_load_16_from_memory, bytes)
                            : load_png(stbi_load_from_memory, bytes);
}

}  // namespace ltlpatch::detail::image_formats
