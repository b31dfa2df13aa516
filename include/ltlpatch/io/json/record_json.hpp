#pragma once

// Any record that lists its members through `each_field`, as JSON and back, exactly.

#include <algorithm>
#include <charconv>
#include <cmath>
#include <concepts>
#include <cstdint>
#include <limits>
#include <string>
#include <type_traits>
#include <vector>

#include "ltlpatch/clbf/softmax_barrier.hpp"
#include "ltlpatch/io/json/strict_json.hpp"
#include "ltlpatch/proof/plan_data.hpp"

namespace ltlpatch::detail::record_json {

template <class T>
concept EigenMatrix = requires(const T& matrix) {
  matrix.rows() + matrix.cols() + T::SizeAtCompileTime;
};

/// JSON has no infinity, so it is written as text.
inline Json write_real(double value) {
  if (std::isinf(value)) return value > 0 ? "inf" : "-inf";
  return value;
}

inline double read_real(const JsonField& field) {
  if (field.json() == "inf") return std::numeric_limits<double>::infinity();
  if (field.json() == "-inf") return -std::numeric_limits<double>::infinity();
  return field.number();
}

/// 64 bits go as hexadecimal text, since most tools round such numbers.
inline std::uint64_t read_bits(const JsonField& field) {
  const std::string text = field.text();
  std::uint64_t bits = 0;
  const auto parsed = std::from_chars(text.data(), text.data() + text.size(), bits, 16);
  if (parsed.ec != std::errc{} || parsed.ptr != text.data() + text.size()) {
    field.fail("must be 1 to 16 hexadecimal digits");
  }
  return bits;
}

inline Json write_bits(std::uint64_t bits) {
  char digits[16];
  return std::string(digits, std::to_chars(digits, digits + 16, bits, 16).ptr);
}

/// The items of a list of a known size, or none after a fault.
inline std::vector<JsonField> exactly(const JsonField& field, std::size_t count) {
  std::vector<JsonField> items = field.items();
  if (items.size() == count) return items;
  field.fail("must have " + std::to_string(count) + " items, but has " +
             std::to_string(items.size()));
  return {};
}

template <class T>
requires std::is_object_v<T> Json write(const T& value) {
  Json json = Json::array();
  if constexpr (std::floating_point<T>) {
    return write_real(value);
  } else if constexpr (std::unsigned_integral<T> && sizeof(T) == 8) {
    return write_bits(value);
  } else if constexpr (std::integral<T>) {
    return value;
  } else if constexpr (FaceGroup<T>) {
    // A row for each face in use, so that the file does not depend on the capacity.
    for (int i = 0; i < value.count; ++i) {
      Json& row = json.emplace_back(Json::array());
      for (const auto& slope : value.slope) row.push_back(write_real(slope[i]));
      row.push_back(write_real(value.offset[i]));
    }
  } else if constexpr (HasFields<T>) {
    json = Json::object();
    T::each_field(value, [&](const char* name, const auto& member) { json[name] = write(member); });
  } else if constexpr (EigenMatrix<T>) {
    for (Eigen::Index i = 0; i < value.size(); ++i) json.push_back(write(value.data()[i]));
  } else if constexpr (requires { value.begin(); }) {
    for (const auto& item : value) json.push_back(write(item));
  } else {
    static_assert(std::is_empty_v<T>,
                  "to be saved, a CLF, barrier term or law with members needs `each_field`");
    json = Json::object();
  }
  return json;
}

template <class T>
requires std::is_object_v<T>
void read(const JsonField& field, T& value) {
  if constexpr (std::floating_point<T>) {
    value = static_cast<T>(read_real(field));
  } else if constexpr (std::same_as<T, bool>) {
    value = field.boolean();
  } else if constexpr (std::unsigned_integral<T> && sizeof(T) == 8) {
    value = read_bits(field);
  } else if constexpr (std::integral<T>) {
    constexpr std::int64_t exact = std::int64_t{1} << 53U;
    value =
        static_cast<T>(field.integer(std::max<std::int64_t>(std::numeric_limits<T>::min(), -exact),
                                     std::min<std::int64_t>(std::numeric_limits<T>::max(), exact)));
  } else if constexpr (FaceGroup<T>) {
    value = T{};
    for (const JsonField& face : field.items(T::capacity)) {
      const std::vector<double> row = face.numbers(value.slope.size() + 1, "slope, offset");
      for (std::size_t k = 0; k < value.slope.size(); ++k) value.slope[k][value.count] = row[k];
      value.offset[value.count++] = row.back();
    }
  } else if constexpr (HasFields<T>) {
    std::vector<std::string> names;
    T::each_field(value, [&](const char* name, auto&) { names.emplace_back(name); });
    field.allow_keys(names);
    T::each_field(value, [&](const std::string& name, auto& member) {
      if constexpr (requires { T::optional_field; }) {
        if (name == T::optional_field && !field.has(name)) return;
      }
      read(field[name], member);
    });
  } else if constexpr (EigenMatrix<T>) {
    auto* entry = value.data();
    for (const JsonField& item : exactly(field, value.size())) read(item, *entry++);
  } else if constexpr (requires { value.emplace_back(); }) {
    value.clear();
    for (const JsonField& item : field.items()) {
      if (item.ok()) read(item, value.emplace_back());
    }
  } else if constexpr (requires { value.begin(); }) {
    auto entry = value.begin();
    for (const JsonField& item : exactly(field, value.size())) read(item, *entry++);
  } else {
    static_assert(std::is_empty_v<T>,
                  "to be loaded, a CLF, barrier term or law with members needs `each_field`");
    field.allow_keys({});
  }
}

}  // namespace ltlpatch::detail::record_json
