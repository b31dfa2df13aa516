#pragma once

// The one place where files are read and decoded. write_files.hpp is the one that writes them.

#include <algorithm>
#include <cerrno>
#include <cstddef>
#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>
#include <system_error>

#include "ltlpatch/io/files/write_files.hpp"
#include "ltlpatch/math/result.hpp"
#include "ltlpatch/text/valid_utf8.hpp"

namespace ltlpatch::detail {

inline constexpr std::size_t mebibyte = std::size_t{1} << 20U;

/// A file that another file names: UTF-8, relative to `directory`, perhaps with backslashes.
inline std::filesystem::path referenced_file(const std::filesystem::path& directory,
                                             const std::string& name) {
  std::u8string text(name.begin(), name.end());
  std::error_code ignored;
  if (!std::filesystem::exists(directory / text, ignored)) {
    std::replace(text.begin(), text.end(), u8'\\', u8'/');
  }
  return directory / text;
}

/// "line 3, column 7" for a byte of UTF-8 text. Columns count characters.
inline std::string line_and_column(std::string_view text, std::size_t offset) {
  std::size_t line = 1;
  std::size_t column = 1;
  for (const char byte : text.substr(0, offset)) {
    if (byte == '\n') {
      ++line;
      column = 1;
    } else if ((static_cast<unsigned char>(byte) & 0xC0U) != 0x80) {
      ++column;
    }
  }
  return "line " + std::to_string(line) + ", column " + std::to_string(column);
}

/// A user's text in quotes, cut to a length that suits a message, with no control character.
inline std::string in_quotes(std::string_view text) {
  std::string shown(text.substr(0, valid_utf8_length(text.substr(0, 60))));
  std::replace_if(
      shown.begin(), shown.end(), [](unsigned char c) { return c < 0x20 || c == 0x7F; }, '?');
  return '"' + shown + (shown.size() < text.size() ? "...\"" : "\"");
}

/// The bytes of a file or pipe. Errors name the file.
inline Result<std::string> read_bytes(const std::filesystem::path& path, std::size_t max_bytes) {
  const auto fault = [&](const std::string& cause) {
    return at(show_path(path), bad_input(cause));
  };
  const std::string too_large =
      "the file is larger than the limit of " + (max_bytes % mebibyte == 0
                                                     ? std::to_string(max_bytes / mebibyte) + " MiB"
                                                     : std::to_string(max_bytes) + " bytes");
  std::error_code unknown;
  if (std::filesystem::is_directory(path, unknown)) return fault("is a directory, not a file");
  const auto size = std::filesystem::file_size(path, unknown);
  if (!unknown && size > max_bytes) return fault(too_large);
  std::ifstream file(path, std::ios::binary);
  if (!file) return fault("cannot be opened: " + std::generic_category().message(errno));
  std::string bytes;
  if (!unknown) bytes.reserve(static_cast<std::size_t>(size));
  std::string block(std::size_t{1} << 16U, '\0');
  while (file) {
    file.read(block.data(), static_cast<std::streamsize>(block.size()));
    const auto count = static_cast<std::size_t>(file.gcount());
    if (count > max_bytes - bytes.size()) return fault(too_large);
    bytes.append(block, 0, count);
  }
  if (file.bad()) return fault("cannot be read: " + std::generic_category().message(errno));
  return bytes;
}

namespace text_decoding {

struct Encoding {
  std::size_t unit = 1;  ///< Bytes in a code unit.
  bool big_endian = false;
};

/// By the byte-order mark, or else by the zero bytes of the first character, which is ASCII in
/// every format that we read.
inline Encoding detect(std::string_view bytes) {
  const auto zero = [&](std::size_t i) { return i < bytes.size() && bytes[i] == '\0'; };
  if (zero(0) && zero(1)) return {4, true};
  if (zero(2) && zero(3) && (zero(1) || bytes.starts_with("\xFF\xFE"))) return {4, false};
  if (zero(0) || bytes.starts_with("\xFE\xFF")) return {2, true};
  if (zero(1) || bytes.starts_with("\xFF\xFE")) return {2, false};
  return {};
}

inline void append_code(std::string& text, char32_t code) {
  const unsigned tail = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  const unsigned lead = tail == 0 ? 0 : 0xFF80U >> tail;
  text += static_cast<char>(lead | code >> (6 * tail));
  for (unsigned i = tail; i-- > 0;) text += static_cast<char>(0x80U | (code >> (6 * i) & 0x3FU));
}

/// Appends UTF-16 or UTF-32 to `text` as UTF-8, up to the first fault. True if there was none.
inline bool transcode(std::string_view bytes, Encoding encoding, std::string& text) {
  const auto next = [&] {
    char32_t unit = 0;
    for (std::size_t i = 0; i < encoding.unit; ++i) {
      const std::size_t index = encoding.big_endian ? i : encoding.unit - 1 - i;
      unit = unit << 8U | static_cast<unsigned char>(bytes[index]);
    }
    bytes.remove_prefix(encoding.unit);
    return unit;
  };
  while (bytes.size() >= encoding.unit) {
    char32_t code = next();
    if (encoding.unit == 2 && code >= 0xD800 && code < 0xDC00 && bytes.size() >= 2) {
      const char32_t low = next();
      if (low < 0xDC00 || low > 0xDFFF) return false;
      code = 0x10000 + ((code - 0xD800) << 10U) + (low - 0xDC00);
    }
    if (code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF)) return false;
    append_code(text, code);
  }
  return bytes.empty();
}

inline void normalize(std::string& text) {
  std::size_t read = 0;
  while (text.compare(read, 3, "\xEF\xBB\xBF") == 0) read += 3;
  std::size_t written = 0;
  for (; read < text.size(); ++read) {
    if (text[read] == '\r' && text[read + 1] == '\n') continue;
    text[written++] = text[read] == '\r' ? '\n' : text[read];
  }
  text.resize(written);
  if (text.ends_with('\x1A')) text.pop_back();  // The end-of-file mark of DOS tools.
}

}  // namespace text_decoding

/// UTF-8, UTF-16 or UTF-32, with any line ends, as UTF-8 with "\n" and no byte-order mark.
/// A legacy code page can't be told from another, so it is an error.
inline Result<std::string> decode_text(std::string_view bytes) {
  const auto encoding = text_decoding::detect(bytes);
  std::string text;
  bool whole = false;
  if (encoding.unit == 1) {
    text = bytes.substr(0, valid_utf8_length(bytes));
    whole = text.size() == bytes.size();
  } else {
    whole = text_decoding::transcode(bytes, encoding, text);
  }
  text_decoding::normalize(text);
  if (const std::size_t zero = text.find('\0'); zero != std::string::npos) {
    return bad_input(line_and_column(text, zero) + ": a zero byte; this is not a text file");
  }
  if (whole) return text;
  return bad_input(line_and_column(text, text.size()) + ": not valid UTF-" +
                   std::to_string(8 * encoding.unit) + "; save the file as UTF-8");
}

/// Errors name the file.
inline Result<std::string> read_text(const std::filesystem::path& path, std::size_t max_bytes) {
  auto bytes = read_bytes(path, max_bytes);
  if (!bytes) return bytes;
  auto text = decode_text(*bytes);
  if (!text) return at(show_path(path), text.error());
  return text;
}

}  // namespace ltlpatch::detail
