#pragma once

// Records as C++ initializers that give their values exactly, in any locale.

#include <array>
#include <charconv>
#include <concepts>
#include <cstdint>
#include <initializer_list>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

#include "ltlpatch/proof/plan_data.hpp"

namespace ltlpatch::detail {

/// A string literal that is also safe in a comment: no line end, backslash, trigraph or `*/`.
inline std::string cpp_string(std::string_view text) {
  std::string literal = "\"";
  for (const char letter : text) {
    const auto byte = static_cast<unsigned char>(letter);
    if (byte >= ' ' && byte <= '~' && std::string_view("\"\\?*").find(letter) == text.npos) {
      literal += letter;
    } else {
      literal += '\\';
      for (const int shift : {6, 3, 0}) literal += static_cast<char>('0' + (byte >> shift & 7));
    }
  }
  return literal + '"';
}

/// All work on strings is out of line, or each field of each model would get a copy of it.
class CppText {
 public:
  [[gnu::noinline]] void add(std::initializer_list<std::string_view> parts) {
    for (const std::string_view part : parts) text_ += part;
  }

  template <std::copy_constructible T>
  [[gnu::noinline]] void add_value(const T& value) {
    if constexpr (std::same_as<T, bool>) {
      text_ += value ? "true" : "false";
    } else if constexpr (std::same_as<T, const char*>) {
      text_ += value != nullptr ? cpp_string(value) : "nullptr";
    } else if constexpr (std::integral<T>) {
      add({std::to_string(value), std::is_unsigned_v<T> ? "u" : ""});
    } else if constexpr (std::floating_point<T>) {
      std::array<char, 40> buffer{};
      const std::string_view digits(buffer.data(),
                                    std::to_chars(buffer.data(), &buffer.back(), value).ptr);
      add({digits, digits.find_first_of(".e") == digits.npos ? ".0" : "",
           std::same_as<T, float> ? "f" : ""});
    } else if constexpr (HasFields<T>) {
      add_raw("{");
      T::each_field(value, [this](const char* name, const auto& field) {
        begin_item(name);
        add_value(field);
      });
      add_raw("}");
    } else {
      add_raw("{{");
      for (const auto& element : value) {
        begin_item(nullptr);
        add_value(element);
      }
      add_raw("}}");
    }
  }

  /// `before`, the value, and `after`.
  template <std::copy_constructible T>
  void add_between(const char* before, const T& value, const char* after) {
    add_raw(before);
    add_value(value);
    add_raw(after);
  }

  /// A static member that is an array, a row to a line.
  template <std::copy_constructible Row>
  [[gnu::noinline]] void add_table(std::string_view declaration, std::span<const Row> rows) {
    add({"  static constexpr ", declaration, "[] = {\n"});
    for (const Row& row : rows) add_between("      ", row, ",\n");
    add_raw("  };\n");
  }

  [[nodiscard]] std::string take() { return std::move(text_); }

 private:
  [[gnu::noinline]] void add_raw(const char* part) { text_ += part; }
  [[gnu::noinline]] void begin_item(const char* name) {
    if (text_.back() != '{') text_ += ", ";
    if (name != nullptr) add({".", name, " = "});
  }

  std::string text_;
};

template <std::copy_constructible T>
std::string cpp_value(const T& value) {
  CppText text;
  text.add_value(value);
  return text.take();
}

}  // namespace ltlpatch::detail
