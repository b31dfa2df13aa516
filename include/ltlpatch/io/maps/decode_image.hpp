#pragma once

// A map's image in any format that is read. Sizes are checked before any pixel is allocated.

#include <string_view>

#include "ltlpatch/io/maps/bmp.hpp"
#include "ltlpatch/io/maps/pgm.hpp"
#include "ltlpatch/io/maps/png.hpp"

namespace ltlpatch::detail {

/// The format is told by the content, not by the file's name. `bytes` is under 2 GiB.
inline Result<GreyImage> decode_image(std::string_view bytes) {
  using namespace image_formats;
  if (bytes.starts_with(png_signature)) return decode_png(bytes);
  if (bytes.starts_with("P5") || bytes.starts_with("P2")) return decode_pgm(bytes);
  if (bytes.starts_with("\xEF\xBB\xBFP2")) return decode_pgm(bytes.substr(3));
  if (bytes.starts_with("BM")) return decode_bmp(bytes);
  if (png_signature.starts_with(bytes) || bytes == "P" || bytes == "B")
    return bad_input("the image is cut short");
  if (bytes.starts_with("version https://git-lfs")) {
    return bad_input("this is a Git LFS pointer, not the image; run git lfs pull");
  }
  return bad_input("not a PGM or PNG image, nor a BMP; save the map in one of these formats");
}

}  // namespace ltlpatch::detail
