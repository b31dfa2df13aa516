#pragma once

// The one convex form into which all shapes are cut.

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "ltlpatch/geometry/shapes.hpp"
#include "ltlpatch/math/interval.hpp"

namespace ltlpatch::detail {

/// A convex part of an obstacle or of a region's boundary: a box, turned if in the plane, and
/// grown by a radius. Balls, edges, walls and blocks of map cells all have this form.
template <int D>
requires WorkspaceDimension<D>
struct Piece {
  Point<D> center = Point<D>::Zero();
  Point<D> half = Point<D>::Zero();
  Point<2> axis = Point<2>::UnitX();  ///< Direction of the first side.
  double radius = 0;

  /// A vector in the box's own axes.
  [[nodiscard]] Point<D> to_local(const Point<D>& v) const {
    if constexpr (D == 2) return {axis.dot(v), axis.x() * v.y() - axis.y() * v.x()};
    return v;
  }
  [[nodiscard]] Point<D> to_world(const Point<D>& v) const {
    if constexpr (D == 2) return v.x() * axis + v.y() * Point<2>(-axis.y(), axis.x());
    return v;
  }

  /// Negative inside.
  [[nodiscard]] double distance(const Point<D>& point) const {
    const Point<D> local = to_local(point - center);
    double largest = -infinity;
    double squares = 0;
#pragma GCC unroll 4
    for (int k = 0; k < D; ++k) {
      const double excess = std::abs(local[k]) - half[k];
      largest = std::max(excess, largest);
      squares += sqr(std::max(excess, 0.0));
    }
    return (largest > 0 ? std::sqrt(squares) : largest) - radius;
  }

  /// The shortest vector from the segment [a, b] to the box; zero if they meet.
  [[nodiscard]] Point<D> way_from(const Point<D>& a, const Point<D>& b) const {
    const Point<D> from = to_local(a - center);
    const Point<D> along = to_local(b - a);
    const auto way = [&](double t) {
      const Point<D> point = from + t * along;
      return Point<D>(point.cwiseMax(-half).cwiseMin(half) - point);
    };
    // The squared distance has the slope -2 way(t) . along: monotone, and linear between the
    // values of t at which the segment crosses a side's plane.
    double low = 0;
    double high = 1;
    double pull_low = way(0).dot(along);
    double pull_high = way(1).dot(along);
    if (pull_low <= 0) return to_world(way(0));
    if (pull_high >= 0) return to_world(way(1));
    for (int k = 0; k < 2 * D; ++k) {
      const double t = ((k < D ? half[k] : -half[k - D]) - from[k % D]) / along[k % D];
      if (!(t > low && t < high)) continue;
      const double pull = way(t).dot(along);
      (pull > 0 ? low : high) = t;
      (pull > 0 ? pull_low : pull_high) = pull;
    }
    return to_world(way(low + (high - low) * pull_low / (pull_low - pull_high)));
  }

  /// min of direction . (y - origin) over the box, without the radius.
  template <Scalar S>
  [[nodiscard]] S lowest(const Point<D>& direction, const Point<D>& origin) const {
    S sum(0);
    for (int k = 0; k < D; ++k) sum = sum + (S(center[k]) - S(origin[k])) * direction[k];
    if constexpr (D == 2) {
      const S x(direction.x());
      const S y(direction.y());
      return sum - abs(x * axis.x() + y * axis.y()) * half.x() -
             abs(y * axis.x() - x * axis.y()) * half.y();
    } else {
      for (int k = 0; k < D; ++k) sum = sum - abs(S(direction[k])) * half[k];
      return sum;
    }
  }
};

/// A radius that covers the rounding in a piece's centre, sides and axis. Each comes from under
/// ten operations on numbers of at most this magnitude; this allows for 128 roundings.
inline double rounding_allowance(double magnitude) { return magnitude * 0x1p-46 + 0x1p-900; }

template <int D>
Piece<D> piece_of(const Box<D>& box) {
  return {(box.min + box.max) / 2, (box.max - box.min) / 2, Point<2>::UnitX(),
          rounding_allowance(box.min.cwiseAbs().sum() + box.max.cwiseAbs().sum())};
}

template <int D>
Piece<D> piece_of(const Ball<D>& ball) {
  return {ball.center, Point<D>::Zero(), Point<2>::UnitX(), ball.radius};
}

inline Piece<2> piece_between(const Point<2>& a, const Point<2>& b) {
  const double length = std::hypot(b.x() - a.x(), b.y() - a.y());
  return {(a + b) / 2, Point<2>(length / 2, 0),
          length > 0x1p-1000 ? Point<2>((b - a) / length) : Point<2>::UnitX(),
          rounding_allowance(a.cwiseAbs().sum() + b.cwiseAbs().sum())};
}

/// Appends the sides of a box, each as a flat piece.
template <int D>
void append_walls(const Box<D>& box, std::vector<Piece<D>>& pieces) {
  for (int k = 0; k < D; ++k) {
    for (const double side : {box.min[k], box.max[k]}) {
      Box<D> wall = box;
      wall.min[k] = wall.max[k] = side;
      pieces.push_back(piece_of(wall));
    }
  }
}

/// Appends a box or a ball whole, and a polygon as its edges.
template <int D>
void append_pieces(const Shape<D>& shape, std::vector<Piece<D>>& pieces) {
  if (const auto* box = std::get_if<Box<D>>(&shape)) pieces.push_back(piece_of(*box));
  if (const auto* ball = std::get_if<Ball<D>>(&shape)) pieces.push_back(piece_of(*ball));
  if constexpr (D == 2) {
    if (const auto* polygon = std::get_if<Polygon>(&shape)) {
      const Point<2>* previous = &polygon->vertices.back();
      for (const Point<2>& vertex : polygon->vertices) {
        pieces.push_back(piece_between(*previous, vertex));
        previous = &vertex;
      }
    }
  }
}

/// An axis-aligned box that contains the piece.
template <int D>
Box<D> bounds_of(const Piece<D>& piece) {
  Point<D> extent = piece.half;
  if constexpr (D == 2) {
    const Point<2> axis = piece.axis.cwiseAbs();
    extent = {axis.dot(piece.half), axis.y() * piece.half.x() + axis.x() * piece.half.y()};
  }
  extent.array() += piece.radius;
  extent.array() += rounding_allowance(extent.sum() + piece.center.cwiseAbs().sum());
  return {piece.center - extent, piece.center + extent};
}

template <int D>
Box<D> joined(const Box<D>& a, const Box<D>& b) {
  return {a.min.cwiseMin(b.min), a.max.cwiseMax(b.max)};
}

template <int D>
bool overlap(const Box<D>& a, const Box<D>& b) {
  return !((a.min.array() > b.max.array()).any() || (b.min.array() > a.max.array()).any());
}

template <int D>
bool contains(const Box<D>& box, const Point<D>& point) {
  return (box.min.array() <= point.array()).all() && (point.array() <= box.max.array()).all();
}

}  // namespace ltlpatch::detail
