#pragma once

// A route as a polyline: its length, points along it, and the same way with fewer corners.

#include <algorithm>
#include <cmath>
#include <vector>

#include "ltlpatch/synthesis/route/free_space.hpp"

namespace ltlpatch::detail {

template <int D>
using Route = std::vector<Point<D>>;

template <int D>
double length_of(const Route<D>& route) {
  double sum = 0;
  for (std::size_t i = 1; i < route.size(); ++i) sum += (route[i] - route[i - 1]).norm();
  return sum;
}

/// The route's corners, and points between them about `spacing` apart, or less.
template <int D>
Route<D> resampled(const Route<D>& route, double spacing) {
  constexpr double most_parts = 2000;  // Of one segment, which then has them farther apart.
  constexpr double skew = 0.0137;      // Even shares of a symmetric route would fall on boundaries.
  Route<D> points{route.front()};
  for (std::size_t i = 1; i < route.size(); ++i) {
    const Point<D> step = route[i] - route[i - 1];
    const int parts = static_cast<int>(std::min(most_parts, std::ceil(step.norm() / spacing)));
    for (int k = 1; k < parts; ++k) points.push_back(route[i - 1] + step * ((k - skew) / parts));
    points.push_back(route[i]);
  }
  return points;
}

/// The depth that a shortcut must have, where the way that it replaces had `depth`: a share of it,
/// which is the larger the more a patch needs it.
inline double depth_to_keep(double depth, const Scales& scales) {
  constexpr double of_preferred = 0.8;
  constexpr double of_brisk = 0.9;
  constexpr double of_least = 0.99;
  return std::max({of_preferred * std::min(depth, scales.preferred),
                   std::min(of_brisk * depth, scales.brisk),
                   std::min(of_least * depth, scales.least)});
}

/// Drops points while the straight way keeps most of the depth that they had.
template <int D>
Route<D> straightened(const Route<D>& points, const FreeSpace<D>& space) {
  // Trying for the end from every corner of a long route would take quadratic time.
  constexpr std::size_t end_in_sight = 1024;
  std::vector<double> depths;
  for (const Point<D>& point : points) depths.push_back(space.depth(point));
  const auto reaches = [&](std::size_t i, std::size_t j) {
    const auto at = [&](std::size_t k) { return depths.begin() + static_cast<std::ptrdiff_t>(k); };
    return space.passes(points[i], points[j],
                        depth_to_keep(*std::min_element(at(i), at(j + 1)), space.scales()));
  };
  Route<D> corners{points.front()};
  for (std::size_t i = 0; i + 1 < points.size();) {
    std::size_t good = i + 1;
    std::size_t bad = points.size() - 1;
    if (good == bad || (bad - i < end_in_sight && reaches(i, bad))) good = bad;
    for (std::size_t stride = 2; good + stride < bad; stride *= 2) {
      (reaches(i, good + stride) ? good : bad) = good + stride;
    }
    while (good + 1 < bad) (reaches(i, (good + bad) / 2) ? good : bad) = (good + bad) / 2;
    corners.push_back(points[i = good]);
  }
  return corners;
}

}  // namespace ltlpatch::detail
