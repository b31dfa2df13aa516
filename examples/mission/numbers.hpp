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

/// "(1, 2.5)". Large map coordinates keep their decimals.
inline std::string show(const std::vector<double>& point) {
  std::string text;
  for (const double value : point) {
    text += (text.empty() ? "" : ", ") + show(value, std::abs(value) > 1e4 ? 10 : 4);
  }
  return '(' + text + ')';
}

}  // namespace mission
