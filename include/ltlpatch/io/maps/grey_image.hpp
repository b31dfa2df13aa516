#pragma once

// PGM and PNG images as grey levels. Sizes are checked before any pixel is allocated.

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
#include <vector>

#include "ltlpatch/geometry/validate.hpp"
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

namespace ltlpatch::detail {

struct GreyImage {
  int width = 0;
  int height = 0;
  int white = 255;                    ///< The highest level.
  std::vector<std::uint16_t> levels;  ///< Row by row from the top.
  std::vector<bool> translucent;      ///< Empty if the image has no alpha.
};

namespace image_formats {

inline constexpr std::string_view png_signature = "\x89PNG\r\n\x1A\n";

inline std::uint32_t big_endian(std::string_view bytes) {
  std::uint32_t value = 0;
  for (const char byte : bytes) value = value << 8U | static_cast<unsigned char>(byte);
  return value;
}

inline bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

inline void skip_comment(std::string_view& rest) {
  if (rest.starts_with('#')) rest.remove_prefix(std::min(rest.find_first_of("\r\n"), rest.size()));
}

inline void skip_blanks(std::string_view& rest) {
  for (skip_comment(rest); !rest.empty() && is_space(rest.front()); skip_comment(rest)) {
    rest.remove_prefix(1);
  }
}

/// The next whole number of a PGM file, capped at 2^32.
inline std::optional<std::int64_t> pgm_number(std::string_view& rest) {
  skip_blanks(rest);
  std::int64_t value = 0;
  std::size_t digits = 0;
  for (; digits < rest.size() && rest[digits] >= '0' && rest[digits] <= '9'; ++digits) {
    value = std::min(10 * value + (rest[digits] - '0'), std::int64_t{1} << 32U);
  }
  if (digits == 0) return std::nullopt;
  if (digits < rest.size() && !is_space(rest[digits]) && rest[digits] != '#') return std::nullopt;
  rest.remove_prefix(digits);
  return value;
}

/// Text (P2) or binary (P5), of 8 or 16 bits.
inline Result<GreyImage> decode_pgm(std::string_view rest) {
  const bool binary = rest.starts_with("P5");
  rest.remove_prefix(2);
  const auto width = pgm_number(rest);
  const auto height = pgm_number(rest);
  const auto white = pgm_number(rest);
  if (!width || !height || !white) {
    return bad_input(rest.empty() ? "the image is cut short in its header"
                                  : "the PGM header must give width, height and highest grey");
  }
  if (auto checked = validation::check_map_size(*width, *height); !checked) return checked.error();
  if (*white < 1 || *white > 65535) {
    return bad_input("the highest grey must be from 1 to 65535, but is " + std::to_string(*white));
  }
  const auto total = static_cast<std::size_t>(*width * *height);
  const std::size_t depth = *white > 255 ? 2 : 1;
  const auto cut_short = [&](std::size_t found) {
    return bad_input("the image is cut short: it has " + std::to_string(found) + " of its " +
                     std::to_string(total) + " pixels");
  };
  if (binary) {
    // One blank ends the header. A pixel may look like a blank, so only the size tells of CRLF.
    skip_comment(rest);
    const bool crlf = rest.starts_with("\r\n") && rest.size() >= total * depth + 2;
    rest.remove_prefix(std::min<std::size_t>(crlf ? 2 : 1, rest.size()));
    if (rest.size() < total * depth) return cut_short(rest.size() / depth);
  }

  GreyImage image{
      static_cast<int>(*width), static_cast<int>(*height), static_cast<int>(*white), {}, {}};
  image.levels.reserve(std::min(total, rest.size()));
  for (std::size_t i = 0; i < total; ++i) {
    const std::optional<std::int64_t> level =
        binary ? big_endian(rest.substr(i * depth, depth)) : pgm_number(rest);
    if (!level && rest.empty()) return cut_short(i);
    if (!level || *level > *white) {
      return bad_input("the pixel in row " + std::to_string(i / image.width + 1) + ", column " +
                       std::to_string(i % image.width + 1) + " must be a whole number from 0 to " +
                       std::to_string(*white));
    }
    image.levels.push_back(static_cast<std::uint16_t>(*level));
  }
  // Left-over pixels mean a wrong width, which would shear the whole map.
  if (binary) rest.remove_prefix(total * depth);
  skip_blanks(rest);
  if (!rest.empty()) {
    return bad_input("the image has more than the " + std::to_string(*width) + " x " +
                     std::to_string(*height) + " pixels that its header gives");
  }
  return image;
}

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

/// stb_image reads no checksum, and would turn a damaged file into a wrong map.
inline Outcome check_png(std::string_view rest) {
  rest.remove_prefix(png_signature.size());
  for (bool first = true;; first = false) {
    const std::size_t length = big_endian(rest.substr(0, 4));
    if (rest.size() < 12 || length > rest.size() - 12) return bad_input("the image is cut short");
    const std::string_view chunk = rest.substr(4, 4 + length);
    if (chunk_checksum(chunk) != big_endian(rest.substr(8 + length, 4))) {
      return bad_input("the image is damaged: a checksum is wrong");
    }
    if (first) {
      if (!chunk.starts_with("IHDR") || length != 13) return bad_input("the PNG has no header");
      auto size = validation::check_map_size(big_endian(chunk.substr(4, 4)),
                                             big_endian(chunk.substr(8, 4)));
      if (!size) return size;
    }
    if (chunk.starts_with("IEND")) return Done{};
    rest.remove_prefix(12 + length);
  }
}

/// A colour's grey is the mean of red, green and blue. For 8 bits it is kept exactly, as the sum.
template <class Sample>
requires std::unsigned_integral<Sample> Result<GreyImage> load_png(
    Sample* (*load)(const stbi_uc*, int, int*, int*, int*, int), std::string_view bytes) {
  GreyImage image;
  int channels = 0;
  const std::unique_ptr<Sample, void (*)(void*)> samples(
      load(reinterpret_cast<const stbi_uc*>(bytes.data()), static_cast<int>(bytes.size()),
           &image.width, &image.height, &channels, 0),
      stbi_image_free);
  if (!samples) {
    const char* reason = stbi_failure_reason();
    return bad_input(std::string("the PNG cannot be decoded: ") +
                     (reason != nullptr ? reason : "out of memory"));
  }
  constexpr int full = std::numeric_limits<Sample>::max();
  constexpr int divisor = full == 255 ? 1 : 3;
  image.white = 3 * full / divisor;
  image.levels.resize(static_cast<std::size_t>(image.width) * image.height);
  if (channels % 2 == 0) image.translucent.resize(image.levels.size());
  for (std::size_t i = 0; i < image.levels.size(); ++i) {
    const Sample* pixel = samples.get() + i * channels;
    const int sum = channels >= 3 ? pixel[0] + pixel[1] + pixel[2] : 3 * pixel[0];
    image.levels[i] = static_cast<std::uint16_t>((sum + divisor / 2) / divisor);
    if (channels % 2 == 0) image.translucent[i] = pixel[channels - 1] != full;
  }
  return image;
}

inline Result<GreyImage> decode_png(std::string_view bytes) {
  if (auto checked = check_png(bytes); !checked) return checked.error();
  constexpr std::size_t bit_depth_offset = 24;
  return bytes[bit_depth_offset] == 16 ? load_png(stbi_load_16_from_memory, bytes)
                                       : load_png(stbi_load_from_memory, bytes);
}

}  // namespace image_formats

/// The format is told by the content, not by the file's name. `bytes` is under 2 GiB.
inline Result<GreyImage> decode_image(std::string_view bytes) {
  using namespace image_formats;
  if (bytes.starts_with(png_signature)) return decode_png(bytes);
  if (bytes.starts_with("P5") || bytes.starts_with("P2")) return decode_pgm(bytes);
  if (bytes.starts_with("\xEF\xBB\xBFP2")) return decode_pgm(bytes.substr(3));
  if (png_signature.starts_with(bytes) || bytes == "P") return bad_input("the image is cut short");
  if (bytes.starts_with("version https://git-lfs")) {
    return bad_input("this is a Git LFS pointer, not the image; run git lfs pull");
  }
  return bad_input("not a PGM or PNG image; save the map in one of these formats");
}

}  // namespace ltlpatch::detail
