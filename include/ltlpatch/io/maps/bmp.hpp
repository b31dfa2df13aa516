#pragma once

// Windows bitmaps. stb_image reads no run-length coding, and makes up the pixels of a file that is
// cut short; for a map, the first is a common form and the second a wrong world.

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <string>
#include <string_view>

#include "ltlpatch/geometry/validate.hpp"
#include "ltlpatch/io/maps/grey_image.hpp"
#include "ltlpatch/math/result.hpp"

namespace ltlpatch::detail::image_formats {

inline std::uint32_t little_endian(std::string_view bytes) {
  std::uint32_t value = 0;
  for (std::size_t i = bytes.size(); i-- > 0;) {
    value = value << 8U | static_cast<unsigned char>(bytes[i]);
  }
  return value;
}

struct BmpHeader {
  enum Coding : std::uint8_t { plain, runs_of_8_bits, runs_of_4_bits, bit_fields };

  int width = 0;
  int height = 0;
  bool from_the_top = false;
  std::size_t bits = 0;  ///< Of a pixel.
  std::uint32_t coding = plain;
  std::array<std::uint32_t, 4> masks{0xFF0000, 0xFF00, 0xFF, 0};  ///< Red, green, blue, alpha.
  std::string_view palette;
  std::size_t entry_bytes = 4;  ///< Of a colour in the palette.
  std::string_view pixels;

  [[nodiscard]] bool has_runs() const {
    return coding == runs_of_8_bits || coding == runs_of_4_bits;
  }
  [[nodiscard]] std::size_t row_bytes() const { return (width * bits + 31) / 32 * 4; }
  [[nodiscard]] bool is_known_kind() const {
    if (coding == bit_fields) return bits == 16 || bits == 32;
    if (has_runs()) return bits == (coding == runs_of_8_bits ? 8 : 4);
    return coding == plain && (bits == 24 || (std::has_single_bit(bits) && bits <= 32));
  }
};

/// The numbers are offsets of the fields in the file. A header of 12 bytes is OS/2's.
inline Result<BmpHeader> read_bmp_header(std::string_view bytes) {
  const auto field = [&](std::size_t offset, std::size_t size) {
    return little_endian(bytes.substr(std::min(offset, bytes.size()), size));
  };
  const std::size_t pixels_at = field(10, 4);
  const std::size_t size = field(14, 4);
  if (bytes.size() < 26 || bytes.size() < pixels_at) return bad_input("the image is cut short");
  if ((size != 12 && size < 40) || pixels_at < 14 + size) return bad_input("the BMP has no header");
  const bool old = size == 12;
  const std::int64_t width = static_cast<std::int32_t>(old ? field(18, 2) : field(18, 4));
  const std::int64_t height = static_cast<std::int32_t>(old ? field(20, 2) : field(22, 4));
  if (auto fits = validation::check_map_size(width, std::abs(height)); !fits) return fits.error();
  BmpHeader header;
  header.width = static_cast<int>(width);
  header.height = static_cast<int>(std::abs(height));
  header.from_the_top = height < 0;
  header.bits = field(old ? 24 : 28, 2);
  header.coding = old ? 0 : field(30, 4);
  if (!header.is_known_kind()) {
    return bad_input("a BMP of " + std::to_string(header.bits) + " bits with compression " +
                     std::to_string(header.coding) + " cannot be read; save the map as a PNG");
  }
  if (header.coding == BmpHeader::bit_fields) {
    header.masks = {field(54, 4), field(58, 4), field(62, 4), size >= 56 ? field(66, 4) : 0};
  } else if (header.bits == 16) {
    header.masks = {0x7C00, 0x3E0, 0x1F, 0};
  }
  if (header.masks[0] == 0 || header.masks[1] == 0 || header.masks[2] == 0) {
    return bad_input("the BMP has a colour with no bits");
  }
  header.entry_bytes = old ? 3 : 4;
  header.palette = bytes.substr(14 + size, pixels_at - 14 - size);
  if (!old && field(46, 4) > 0) header.palette = header.palette.substr(0, 4ULL * field(46, 4));
  header.pixels = bytes.substr(pixels_at);
  return header;
}

class BmpDecoder {
 public:
  explicit BmpDecoder(const BmpHeader& header)
      : header_(header), image_(GreyImage::for_colours(header.width, header.height, 255)) {}

  Result<GreyImage> decode() && {
    const Outcome decoded = header_.has_runs() ? read_runs() : read_rows();
    if (!decoded) return decoded.error();
    if (past_palette_) return bad_input("the image is damaged: a colour is not in its palette");
    return std::move(image_);
  }

 private:
  /// The value of pixel `index` among packed ones.
  [[nodiscard]] std::uint32_t unpack(std::string_view packed, std::size_t index) const {
    const std::size_t bits = header_.bits;
    const std::uint32_t value = little_endian(packed.substr(index * bits / 8, (bits + 7) / 8));
    return bits >= 8 ? value : value >> (8 - bits - index * bits % 8) & ((1U << bits) - 1);
  }

  void put(std::size_t column, std::size_t row, std::uint32_t value) {
    if (header_.bits <= 8) {
      past_palette_ = past_palette_ || value >= header_.palette.size() / header_.entry_bytes;
      if (past_palette_) return;
      value = little_endian(header_.palette.substr(value * header_.entry_bytes, 3));
    }
    const auto channel = [&](std::uint64_t mask) {
      return static_cast<int>(((value & mask) * 255 + mask / 2) / mask);
    };
    const auto& [red, green, blue, alpha] = header_.masks;
    const std::size_t line = header_.from_the_top ? row : header_.height - 1 - row;
    image_.set_colour(line * header_.width + column, channel(red), channel(green), channel(blue),
                      (value & alpha) == alpha);
  }

  Outcome read_rows() {
    for (int row = 0; row < header_.height; ++row) {
      const std::string_view packed = header_.pixels.substr(row * header_.row_bytes());
      for (int column = 0; column < header_.width; ++column) {
        put(column, row, unpack(packed, column));
      }
    }
    return Done{};
  }

  /// Pairs of a count and a value. After a count of 0 comes an escape, or a count of plain pixels.
  /// A pixel that the runs skip has no colour, and so is unknown space.
  Outcome read_runs() {
    enum Escape : std::uint8_t { end_of_row, end_of_image, jump };
    image_.translucent.assign(image_.levels.size(), true);
    std::size_t column = 0;
    std::size_t row = 0;
    for (std::string_view rest = header_.pixels; rest.size() >= 2;) {
      const std::size_t repeats = little_endian(rest.substr(0, 1));
      const std::size_t second = little_endian(rest.substr(1, 1));
      const bool plain = repeats == 0 && second > jump;
      const bool jumps = repeats == 0 && second == jump;
      const std::size_t length = plain ? 2 + (second * header_.bits + 15) / 16 * 2 : jumps ? 4 : 2;
      if (rest.size() < length) break;
      if (repeats == 0 && second == end_of_image) return Done{};
      const std::size_t count = plain ? second : repeats;
      // Some writers fill each row up to its padding.
      if (count > 0 && (row >= static_cast<std::size_t>(header_.height) ||
                        column + count > header_.row_bytes() * 8 / header_.bits)) {
        return bad_input("the image is damaged: a run of pixels passes its edge");
      }
      for (std::size_t i = 0; i < count; ++i, ++column) {
        if (column >= static_cast<std::size_t>(header_.width)) continue;
        put(column, row,
            plain ? unpack(rest.substr(2), i) : unpack(rest.substr(1), i % (8 / header_.bits)));
      }
      if (jumps) {
        column += little_endian(rest.substr(2, 1));
        row += little_endian(rest.substr(3, 1));
      } else if (repeats == 0 && second == end_of_row) {
        column = 0;
        ++row;
      }
      rest.remove_prefix(length);
    }
    return bad_input("the image is cut short");
  }

  BmpHeader header_;
  GreyImage image_;
  bool past_palette_ = false;
};

inline Result<GreyImage> decode_bmp(std::string_view bytes) {
  const Result<BmpHeader> header = read_bmp_header(bytes);
  if (!header) return header.error();
  if (!header->has_runs() && header->pixels.size() < header->row_bytes() * header->height) {
    return bad_input("the image is cut short");
  }
  return BmpDecoder(*header).decode();
}

}  // namespace ltlpatch::detail::image_formats
