#pragma once

// PGM images, as the map saver writes them by default.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "ltlpatch/geometry/validate.hpp"
#include "ltlpatch/io/maps/grey_image.hpp"
#include "ltlpatch/math/result.hpp"

namespace ltlpatch::detail::image_formats {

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

  GreyImage image{static_cast<int>(*width), static_cast<int>(*height), static_cast<int>(*white)};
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

}  // namespace ltlpatch::detail::image_formats
