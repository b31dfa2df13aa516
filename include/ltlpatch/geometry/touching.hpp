#pragma once

// That two polygons with a common side leave no gap along it.

#include <optional>

#include "ltlpatch/geometry/containment.hpp"

namespace ltlpatch::detail {

/// Twice the polygon's area: positive if its interior is left of its edges.
inline Interval signed_area(const Polygon& polygon) {
  Interval area;
  const Point<2>* a = &polygon.vertices.back();
  for (const Point<2>& b : polygon.vertices) {
    area += leftness(polygon.vertices[0], *a, {b, b});
    a = &b;
  }
  return area;
}

/// An edge with its polygon's interior on the left.
struct Edge {
  Point<2> from;
  Point<2> to;
};

/// Nothing unless just one edge may meet the cell. The polygon then holds all of the cell that is
/// on or left of that edge's line, provided that the edge does meet the cell.
inline std::optional<Edge> only_edge_in(const Polygon& polygon, const Box<2>& cell) {
  std::optional<Edge> edge;
  const Point<2>* a = &polygon.vertices.back();
  for (const Point<2>& b : polygon.vertices) {
    if (*a != b && edge_may_meet(*a, b, cell)) {
      if (edge) return std::nullopt;
      edge = Edge{*a, b};
    }
    a = &b;
  }
  if (!edge) return edge;
  const Interval area = signed_area(polygon);
  if (area.upper() < 0) return Edge{edge->to, edge->from};
  return area.lower() > 0 ? edge : std::nullopt;
}

/// True only if each point of the cell is in one polygon or the other, as they lie on the two
/// sides of one edge that passes through it.
inline bool cover_together(const Polygon& first, const Polygon& second, const Box<2>& cell) {
  const std::optional<Edge> edge = only_edge_in(first, cell);
  const std::optional<Edge> twin = edge ? only_edge_in(second, cell) : std::nullopt;
  if (!twin || edge->from != twin->to || edge->to != twin->from) return false;
  // The edge might only seem to meet the cell; a point of the cell in either polygon settles that.
  for (const Point<2>& corner : {cell.min, cell.max}) {
    if (side_by_parity(first, corner) == Side::inside ||
        side_by_parity(second, corner) == Side::inside) {
      return true;
    }
  }
  return false;
}

}  // namespace ltlpatch::detail
