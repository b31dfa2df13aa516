#pragma once

// The outlines of aim patches that have a fixed shape.

#include <algorithm>
#include <cmath>
#include <numbers>

#include "ltlpatch/synthesis/patches/outline.hpp"

namespace ltlpatch::detail {

/// Normals are a little shorter than 1, so that they still are after rounding to the lattice.
inline constexpr double aim_unit = 1.001;

/// The roundest polytope in a ball: a dodecagon, or a cube with its corners cut.
template <int D>
Outline<D> inscribed(const Point<D>& center, double radius) {
  constexpr double depth_per_radius = D == 2 ? 0.9655 : 0.806;
  Outline<D> outline{center, aim_unit};
  for (int i = 0; i < (D == 2 ? 12 : 14); ++i) {
    Point<D> way;
    if constexpr (D == 2) {
      way = {std::cos(i * std::numbers::pi / 6), std::sin(i * std::numbers::pi / 6)};
    } else {
      for (int k = 0; k < D; ++k)
        way[k] = i < 8 ? 1 - 2 * (i >> k & 1) : (i % 3 == k ? 1 : 0) * (i < 11 ? 1 : -1);
    }
    outline.faces.push_back({outline.slope_along(way), depth_per_radius * radius / aim_unit});
  }
  return outline;
}

/// A box that keeps `half` around the stretch of this length that ends at `center`.
template <int D>
Outline<D> gate_outline(const Point<D>& center, const Point<D>& forward, double length,
                        double half) {
  Outline<D> outline{center, aim_unit};
  for (const Point<D>& axis : frame_along<D>(forward)) {
    for (const double sign : {1.0, -1.0}) {
      const Point<D> slope = outline.slope_along(sign * axis);
      outline.faces.push_back({slope, half + std::max(0.0, -length * slope.dot(forward))});
    }
  }
  return outline;
}

}  // namespace ltlpatch::detail
