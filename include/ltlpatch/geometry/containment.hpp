#pragma once

// Where a set lies with respect to a closed shape. `inside` and `outside` are proved.

#include <algorithm>
#include <vector>

#include "ltlpatch/geometry/convex_set.hpp"

namespace ltlpatch::detail {

enum class Side { outside, inside, unsure };

template <int D>
IntervalPoint<D> relative_to(const Point<D>& origin, const Box<D>& cell) {
  IntervalPoint<D> z;
  for (int k = 0; k < D; ++k) z[k] = Interval(cell.min[k], cell.max[k]) - origin[k];
  return z;
}

/// Positive where the cell is left of the line from a to b.
inline Interval leftness(const Point<2>& a, const Point<2>& b, const Box<2>& cell) {
  const IntervalPoint<2> z = relative_to(a, cell);
  return (Interval(b.x()) - a.x()) * z[1] - (Interval(b.y()) - a.y()) * z[0];
}

/// By the parity of the edges right of a point that is not on the boundary.
inline Side side_by_parity(const Polygon& polygon, const Point<2>& point) {
  bool inside = false;
  const Point<2>* a = &polygon.vertices.back();
  for (const Point<2>& b : polygon.vertices) {
    if ((a->y() > point.y()) != (b.y() > point.y())) {
      const Interval left = leftness(*a, b, {point, point});
      if (!(left.lower() > 0 || left.upper() < 0)) return Side::unsure;
      if ((left.lower() > 0) == (b.y() > a->y())) inside = !inside;
    }
    a = &b;
  }
  return inside ? Side::inside : Side::outside;
}

inline bool edge_may_meet(const Point<2>& a, const Point<2>& b, const Box<2>& cell) {
  if (!overlap(Box<2>{a.cwiseMin(b), a.cwiseMax(b)}, cell)) return false;
  const Interval left = leftness(a, b, cell);
  return !(left.lower() > 0 || left.upper() < 0);
}

template <int D>
Side side_of(const Box<D>& box, const Box<D>& cell) {
  if (!overlap(box, cell)) return Side::outside;
  return contains(box, cell.min) && contains(box, cell.max) ? Side::inside : Side::unsure;
}

template <int D>
Side side_of(const Ball<D>& ball, const Box<D>& cell) {
  const Interval distance = length<D>(relative_to(ball.center, cell));
  if (distance.lower() > ball.radius) return Side::outside;
  return distance.upper() <= ball.radius ? Side::inside : Side::unsure;
}

/// An edge may run along the cell's side and the cell still be inside: polygons are closed.
inline Side side_of(const Polygon& polygon, const Box<2>& cell) {
  const Point<2> middle = (cell.min + cell.max) / 2;
  const bool solid = (cell.min.array() < middle.array() && middle.array() < cell.max.array()).all();
  bool touched = false;
  const Point<2>* a = &polygon.vertices.back();
  for (const Point<2>& b : polygon.vertices) {
    if (edge_may_meet(*a, b, cell)) {
      const bool beside = (a->cwiseMin(b).array() >= cell.max.array()).any() ||
                          (a->cwiseMax(b).array() <= cell.min.array()).any();
      if (!beside || !solid) return Side::unsure;
      touched = true;
    }
    a = &b;
  }
  const Side side = side_by_parity(polygon, middle);
  return side == Side::outside && touched ? Side::unsure : side;
}

template <int D>
Side side_of(const Box<D>& box, const ConvexSet<D>& set) {
  const Side side = side_of(box, set.bounds());
  return side == Side::unsure && set.clears(piece_of(box), 0) ? Side::outside : side;
}

template <int D>
Side side_of(const Ball<D>& ball, const ConvexSet<D>& set) {
  if (side_of(ball, set.bounds()) == Side::outside || set.clears(piece_of(ball), 0)) {
    return Side::outside;
  }
  const IntervalPoint<D> shift = relative_to(ball.center, Box<D>{set.origin(), set.origin()});
  for (IntervalPoint<D> corner : set.corners()) {
    for (int k = 0; k < D; ++k) corner[k] += shift[k];
    if (!((length<D>(corner) + set.growth()).upper() <= ball.radius)) return Side::unsure;
  }
  return Side::inside;
}

/// A connected set that meets no edge lies on the side of any of its points.
inline Side side_of(const Polygon& polygon, const ConvexSet<2>& set) {
  const Point<2>* a = &polygon.vertices.back();
  for (const Point<2>& b : polygon.vertices) {
    if (edge_may_meet(*a, b, set.bounds()) && !set.clears(piece_between(*a, b), 0)) {
      return Side::unsure;
    }
    a = &b;
  }
  return side_by_parity(polygon, set.origin());
}

}  // namespace ltlpatch::detail
