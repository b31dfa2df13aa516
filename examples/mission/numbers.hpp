#pragma once

// Numbers as the commands print them.

#include <cmath>
#include <sstream>
#include <string>
#include <vector>

namespace mission {

inline std::string show(double value, int digits = 4) {
  std::ostringstream text;
  text.precision(digits);
  text << value;
  return text.str();
}

/// An upper bound, in four digits that are one too.
inline std::string show_up(double bound) {
  if (!(bound > 0)) return show(bound);
  const double step = std::pow(10, std::floor(std::log10(bound)) - 3);
  return show(std::ceil(bound / step) * step);
}

/// "(1, 2.5)". Large map coordinates keep their decimals.
inline std::string show(const std::vector<double>& point) {
  std::string text;
  for (const double value : point) {
    text += (text.empty() ? "" : ", ") + show(value, std::abs(value) > 1e4 ? 10 : 4);
  }
  return '(' + text + ')';
}

}  // namespace mission
