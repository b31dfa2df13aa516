#pragma once

// Geometry from its definitions, in long double, and random shapes to try it on.

#include <algorithm>
#include <cmath>
#include <complex>
#include <random>
#include <vector>

#include "ltlpatch/geometry/convex_set.hpp"
#include "ltlpatch/geometry/occupancy_grid.hpp"

namespace oracle {

namespace lp = ltlpatch;
using Complex = std::complex<long double>;

inline Complex complex(const lp::Point<2>& p) { return {p.x(), p.y()}; }

/// Each distance is zero in the shape.
template <int D>
long double distance(const lp::Box<D>& box, const lp::Point<D>& p) {
  long double sum = 0;
  for (int k = 0; k < D; ++k) {
    sum += std::pow(std::max({0.0L, 0.0L + box.min[k] - p[k], 0.0L + p[k] - box.max[k]}), 2);
  }
  return std::sqrt(sum);
}

template <int D>
long double distance(const lp::Ball<D>& ball, const lp::Point<D>& p) {
  return std::max(0.0L, distance(lp::Box<D>{ball.center, ball.center}, p) - ball.radius);
}

/// Inside is told by the winding angle.
inline long double distance(const lp::Polygon& polygon, const lp::Point<2>& p) {
  long double nearest = 1e300;
  long double winding = 0;
  for (std::size_t i = 0; i < polygon.vertices.size(); ++i) {
    const Complex a = complex(polygon.vertices[i]) - complex(p);
    const Complex b = complex(polygon.vertices[(i + 1) % polygon.vertices.size()]) - complex(p);
    nearest =
        std::min(nearest, std::abs(a + std::clamp((a / (a - b)).real(), 0.0L, 1.0L) * (b - a)));
    winding += std::arg(b * std::conj(a));
  }
  return std::abs(winding) > 4 ? 0 : nearest;
}

template <int D>
long double distance_to(const lp::Shape<D>& shape, const lp::Point<D>& p) {
  return std::visit([&](const auto& kind) { return distance(kind, p); }, shape);
}

/// To the nearest blocked cell or the map's edge.
inline long double distance(const lp::OccupancyGrid& map, const lp::Point<2>& p) {
  const Complex z = (complex(p) - complex(map.origin)) * std::polar<long double>(1, -map.yaw) /
                    static_cast<long double>(map.resolution);
  long double nearest =
      std::max(0.0L, std::min({z.real(), z.imag(), map.width - z.real(), map.height - z.imag()}));
  for (int row = 0; row < map.height; ++row) {
    for (int column = 0; column < map.width; ++column) {
      if (map.data[row * map.width + column] == 0) continue;
      nearest =
          std::min(nearest, std::hypot(std::max({0.0L, column - z.real(), z.real() - column - 1}),
                                       std::max({0.0L, row - z.imag(), z.imag() - row - 1})));
    }
  }
  return nearest * map.resolution;
}

/// Draws near `origin`, on a grid of eighths half of the time so that things touch exactly.
template <int D>
struct Dice {
  lp::Point<D> origin = lp::Point<D>::Zero();
  std::mt19937 random{4};

  double between(double low, double high) {
    return std::uniform_real_distribution<double>(low, high)(random);
  }
  double length(double low, double high) {
    return random() % 2 == 0 ? between(low, high) : std::ceil(8 * between(low, high)) / 8;
  }
  lp::Point<D> offset(double low, double high) {
    lp::Point<D> v;
    for (int k = 0; k < D; ++k) v[k] = length(low, high);
    return v;
  }
  lp::Point<D> point(double extent) { return origin + offset(-extent, extent); }
  lp::Box<D> box(double extent, double size) {
    const lp::Point<D> min = point(extent);
    return {min, min + offset(0.01, size)};
  }

  /// Often on a side or at a corner.
  lp::Point<D> member(const lp::Box<D>& cell) {
    lp::Point<D> p;
    for (int k = 0; k < D; ++k) {
      const double half = (cell.max[k] - cell.min[k]) / 2;
      p[k] = std::clamp(between(cell.min[k] - half, cell.max[k] + half), cell.min[k], cell.max[k]);
    }
    return p;
  }

  lp::Shape<D> shape(double extent, double size) {
    const auto kind = random() % (D == 2 ? 4 : 2);
    if (kind == 0) return lp::Ball<D>{point(extent), length(0.05, size / 2)};
    const lp::Box<D> b = box(extent, size);
    if constexpr (D == 2) {
      const lp::Point<2> m = (b.min + b.max) / 2;
      if (kind == 2) {  // An L, clockwise.
        return lp::Polygon{{b.min,
                            {b.min.x(), b.max.y()},
                            {m.x(), b.max.y()},
                            m,
                            {b.max.x(), m.y()},
                            {b.max.x(), b.min.y()}}};
      }
      if (kind == 3) {
        lp::Polygon star;
        for (int i = 0; i < 7; ++i) {
          star.vertices.emplace_back(m + between(0.1, size) *
                                             lp::Point<2>(std::cos(0.9 * i), std::sin(0.9 * i)));
        }
        return star;
      }
    }
    return b;
  }

  /// A box cut by up to four faces, with small whole numbers in the normals.
  std::vector<lp::detail::HalfSpace<D>> faces(double size) {
    std::vector<lp::detail::HalfSpace<D>> all;
    for (int side = 0; side < 2 * D; ++side) {
      all.push_back(
          {lp::Point<D>::Unit(side / 2) * (side % 2 == 0 ? 2 : -2), 2 * length(0.05, size)});
    }
    for (auto cuts = random() % 5; cuts > 0; --cuts) {
      const lp::Point<D> normal = offset(-3, 3).array().round();
      all.push_back({normal, length(0.05, 2 * size)});
    }
    return all;
  }

  lp::detail::ConvexSet<D> set(double extent, double size) {
    return *lp::detail::ConvexSet<D>::of(point(extent), faces(size),
                                         random() % 2 == 0 ? 0 : length(0, size / 4));
  }

  /// Often within a millionth of the boundary. It is found from the faces alone.
  lp::Point<D> member(const lp::detail::ConvexSet<D>& set) {
    const auto direction = [&] {
      return lp::Point<D>(lp::Point<D>::NullaryExpr([&] { return between(-1, 1); })).normalized();
    };
    const lp::Point<D> ray = direction();
    double reach = 1e300;
    for (const auto& face : set.faces()) {
      if (face.normal.dot(ray) > 0) reach = std::min(reach, face.bound / face.normal.dot(ray));
    }
    const lp::Point<D> grown = reach * ray + set.growth() * (random() % 2 == 0 ? ray : direction());
    return set.origin() + std::min(1 - 1e-6, between(0, 2)) * grown;
  }
};

}  // namespace oracle
