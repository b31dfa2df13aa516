#pragma once

// The outline of a planar set that is known only by which points it holds. For pictures alone.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <map>
#include <numbers>
#include <utility>
#include <vector>

namespace ltlpatch::detail::svg {

/// A point of a picture's plane.
struct Spot {
  double x = 0;
  double y = 0;

  friend Spot operator+(Spot a, Spot b) { return {a.x + b.x, a.y + b.y}; }
  friend Spot operator-(Spot a, Spot b) { return {a.x - b.x, a.y - b.y}; }
  friend Spot operator*(double factor, Spot a) { return {factor * a.x, factor * a.y}; }
  [[nodiscard]] double length() const { return std::sqrt(x * x + y * y); }
};

using Line = std::vector<Spot>;
using Holds = std::function<bool(Spot)>;

struct Rectangle {
  Spot min;
  Spot max;

  [[nodiscard]] Spot center() const { return 0.5 * (min + max); }
  [[nodiscard]] Spot size() const { return max - min; }
  [[nodiscard]] bool meets(const Rectangle& other) const {
    return min.x <= other.max.x && other.min.x <= max.x && min.y <= other.max.y &&
           other.min.y <= max.y;
  }
};

inline Rectangle rectangle_around(const Line& line) {
  Rectangle around{line.front(), line.front()};
  for (const Spot& spot : line) {
    around = {{std::min(around.min.x, spot.x), std::min(around.min.y, spot.y)},
              {std::max(around.max.x, spot.x), std::max(around.max.y, spot.y)}};
  }
  return around;
}

inline double distance_to_segment(Spot point, Spot a, Spot b) {
  const Spot along = b - a;
  const Spot offset = point - a;
  const double squared = along.x * along.x + along.y * along.y;
  const double share = squared > 0 ? (offset.x * along.x + offset.y * along.y) / squared : 0;
  return (offset - std::clamp(share, 0.0, 1.0) * along).length();
}

/// Douglas and Peucker's thinning, on stretches short enough to keep its worst case linear.
inline Line simplified(const Line& line, double tolerance) {
  constexpr std::size_t stretch = 1024;
  Line kept(line.begin(), line.begin() + (line.empty() ? 0 : 1));
  std::vector<std::size_t> ends;
  for (std::size_t first = 0; first + 1 < line.size();) {
    if (ends.empty()) ends.push_back(std::min(first + stretch, line.size() - 1));
    std::size_t furthest = first;
    double most = tolerance;
    for (std::size_t i = first + 1; i < ends.back(); ++i) {
      const double distance = distance_to_segment(line[i], line[first], line[ends.back()]);
      if (distance > most) furthest = i;
      most = std::max(most, distance);
    }
    if (furthest != first) {
      ends.push_back(furthest);
    } else {
      kept.push_back(line[first = ends.back()]);
      ends.pop_back();
    }
  }
  return kept;
}

/// Where a set ends on the way from a point in it (share 0) to one outside (share 1).
inline double last_share(const std::function<bool(double)>& holds, int halvings) {
  double inside = 0;
  for (double step = 0.5; halvings-- > 0; step /= 2) inside += holds(inside + step) ? step : 0;
  return inside;
}

inline Spot edge_between(const Holds& holds, Spot inside, Spot outside, int halvings) {
  const auto at = [&](double share) { return inside + share * (outside - inside); };
  return at(last_share([&](double share) { return holds(at(share)); }, halvings));
}

/// A convex set within `radius` of its point `center`: rays, and more wherever a chord sags.
inline Line convex_outline(const Holds& holds, Spot center, double radius, double tolerance) {
  const auto edge_toward = [&](Spot way) {
    return edge_between(holds, center, center + radius / way.length() * way, 16);
  };
  Line line;
  for (int i = 0; i <= 16; ++i) {
    const double angle = i * std::numbers::pi / 8;
    line.push_back(edge_toward({std::cos(angle), std::sin(angle)}));
  }
  for (std::size_t i = 0; i + 1 < line.size() && line.size() < 400;) {
    const Spot middle = edge_toward(0.5 * (line[i] + line[i + 1]) - center);
    if (distance_to_segment(middle, line[i], line[i + 1]) > tolerance) {
      line.insert(line.begin() + static_cast<std::ptrdiff_t>(i) + 1, middle);
    } else {
      ++i;
    }
  }
  return line;
}

/// Andrew's monotone chain.
inline Line convex_hull(Line points) {
  std::sort(points.begin(), points.end(),
            [](Spot a, Spot b) { return std::pair(a.x, a.y) < std::pair(b.x, b.y); });
  Line hull;
  for (int half = 0; half < 2; ++half) {
    const std::size_t kept = hull.size();
    for (const Spot& point : points) {
      for (; hull.size() >= kept + 2; hull.pop_back()) {
        const Spot a = hull.back() - hull[hull.size() - 2];
        const Spot b = point - hull.back();
        if (a.x * b.y > a.y * b.x) break;
      }
      hull.push_back(point);
    }
    std::reverse(points.begin(), points.end());
  }
  return hull;
}

/// Any set within `bounds`, holes included, by marching squares.
inline std::vector<Line> outlines(const Holds& holds, const Rectangle& bounds, int cells) {
  const int side = cells + 3;  // With a ring of nodes outside, so that every line closes.
  const auto spot = [&](int node) {
    const int row = node / side;
    return bounds.min +
           Spot{bounds.size().x * (node % side - 1) / cells, bounds.size().y * (row - 1) / cells};
  };
  std::vector<bool> held(static_cast<std::size_t>(side) * side);
  for (int row = 1; row + 1 < side; ++row) {
    for (int node = row * side + 1; node < (row + 1) * side - 1; ++node) {
      held[node] = holds(spot(node));
    }
  }
  // A crossing is the pair of its nodes, inside first. In each square, the one by which a walk
  // around the corners leaves the set leads to the one by which the walk next enters it.
  using Crossing = std::pair<int, int>;
  std::map<Crossing, Crossing> next;
  for (int node = 0; node + side + 1 < side * side; ++node) {
    const std::array corner{node, node + 1, node + side + 1, node + side};
    for (int k = 0; k < 4; ++k) {
      if (!held[corner[k]] || held[corner[(k + 1) % 4]]) continue;
      int enters = k + 2;
      while (!held[corner[enters % 4]]) ++enters;
      next[{corner[k], corner[(k + 1) % 4]}] = {corner[enters % 4], corner[(enters - 1) % 4]};
    }
  }
  std::vector<Line> lines;
  while (!next.empty()) {
    Line& line = lines.emplace_back();
    for (auto step = next.begin(); step != next.end();) {
      line.push_back(edge_between(holds, spot(step->first.first), spot(step->first.second), 7));
      const Crossing following = step->second;
      next.erase(step);
      step = next.find(following);
    }
  }
  return lines;
}

}  // namespace ltlpatch::detail::svg
