#pragma once

// Numbers and points as messages show them.

#include <concepts>
#include <cstdio>
#include <string>

namespace ltlpatch::detail {

/// A number as messages show it.
[[gnu::cold]] inline std::string show(double value, int digits = 4) {
  std::string text(40, '\0');
  const int length = std::snprintf(text.data(), text.size(), "%.*g", digits, value);
  text.resize(length > 0 ? static_cast<std::size_t>(length) : 0);
  return text;
}

template <class V>
concept Coordinates = requires(const V& v) {
  v.size();
  { v[0] } -> std::convertible_to<double>;
};

/// A point as messages show it: "(1, 2.5)". Large map coordinates keep their decimals.
template <Coordinates V>
[[gnu::cold]] std::string show(const V& point) {
  std::string text = "(";
  for (int i = 0; i < static_cast<int>(point.size()); ++i) {
    const double value = point[i];
    text += (i > 0 ? ", " : "") + show(value, value > 1e4 || value < -1e4 ? 10 : 4);
  }
  return text + ")";
}

}  // namespace ltlpatch::detail
