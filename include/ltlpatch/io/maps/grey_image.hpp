#pragma once

// A map's image as grey levels, whatever its format.

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

namespace ltlpatch::detail {

struct GreyImage {
  int width = 0;
  int height = 0;
  int white = 255;                      ///< The highest level.
  std::vector<std::uint16_t> levels{};  ///< Row by row from the top; of a colour, the mean.
  std::vector<bool> translucent{};      ///< Empty if no pixel is.
  std::vector<std::uint16_t> lumas{};   ///< By Rec. 601's weights. Empty if all pixels are grey.

  /// For channels from 0 to `full`, 255 or 65535. Of 8 bits the mean is kept exactly, as the sum.
  static GreyImage for_colours(int width, int height, int full) {
    return {width, height, full == 255 ? 3 * full : full,
            std::vector<std::uint16_t>(static_cast<std::size_t>(width) * height)};
  }

  void set_colour(std::size_t pixel, int red, int green, int blue, bool opaque) {
    const int steps = white == 3 * 255 ? 3 : 1;  // Of a level, in a step of a channel.
    levels[pixel] = static_cast<std::uint16_t>(((red + green + blue) * steps + 1) / 3);
    if (lumas.empty() && (red != green || red != blue)) lumas = levels;
    if (!lumas.empty()) {
      const int luma = (299 * red + 587 * green + 114 * blue + 500) / 1000;
      lumas[pixel] = static_cast<std::uint16_t>(steps * luma);
    }
    if (!opaque) translucent.resize(levels.size());
    if (!translucent.empty()) translucent[pixel] = !opaque;
  }
};

namespace image_formats {

inline std::uint32_t big_endian(std::string_view bytes) {
  std::uint32_t value = 0;
  for (const char byte : bytes) value = value << 8U | static_cast<unsigned char>(byte);
  return value;
}

}  // namespace image_formats
}  // namespace ltlpatch::detail
