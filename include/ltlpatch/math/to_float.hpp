#pragma once

// Doubles as floats, rounded in a chosen direction.

#include <algorithm>
#include <cmath>
#include <limits>

namespace ltlpatch::detail {

inline float nearest_float(double x) {
  constexpr double largest = std::numeric_limits<float>::max();
  return static_cast<float>(std::clamp(x, -largest, largest));
}

inline float float_below(double x) {
  const float near = nearest_float(x);
  return near <= x ? near : std::nextafter(near, -std::numeric_limits<float>::infinity());
}

inline float float_above(double x) { return -float_below(-x); }

}  // namespace ltlpatch::detail
