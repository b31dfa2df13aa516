#pragma once

// Convex polytopes whose corners are enclosed by intervals.

#include <cmath>
#include <optional>
#include <vector>

#include "ltlpatch/geometry/piece.hpp"
#include "ltlpatch/math/interval.hpp"

namespace ltlpatch::detail {

template <int D>
using IntervalPoint = Vector<Interval, D>;

/// normal . z <= bound
template <int D>
requires WorkspaceDimension<D>
struct HalfSpace {
  Point<D> normal;
  double bound = 0;
};

template <int D>
Interval dot(const Point<D>& direction, const IntervalPoint<D>& z) {
  Interval sum = z[0] * direction[0];
  for (int k = 1; k < D; ++k) sum += z[k] * direction[k];
  return sum;
}

template <int D>
Interval length(const IntervalPoint<D>& z) {
  Interval sum;
  for (int k = 0; k < D; ++k) sum += sqr(z[k]);
  return sqrt(sum);
}

template <int D>
Interval length(const Point<D>& v) {
  return length<D>(IntervalPoint<D>(v.template cast<Interval>()));
}

/// The step of the lattice on which normals up to this size must lie: they have 16 bits, so
/// that their determinants are exact in doubles and parallel faces are known to be parallel.
inline double lattice_step(double largest_component) {
  int exponent = 0;
  std::frexp(largest_component, &exponent);
  return std::ldexp(1.0, exponent - 16);
}

template <int D>
bool on_one_lattice(const std::vector<HalfSpace<D>>& faces) {
  double largest = 0;
  for (const auto& face : faces) largest = std::max(largest, face.normal.cwiseAbs().maxCoeff());
  if (!(largest > 0x1p-100 && largest < 0x1p100)) return false;
  const double step = lattice_step(largest);
  return std::all_of(faces.begin(), faces.end(), [&](const HalfSpace<D>& face) {
    bool whole = std::isfinite(face.bound);
    for (int k = 0; k < D; ++k) {
      whole = whole && std::trunc(face.normal[k] / step) * step == face.normal[k];
    }
    return whole;
  });
}

/// A vector at right angles to a in the plane, and to a and b in space.
template <int D>
Point<D> across(const Point<D>& a, const Point<D>& b) {
  if constexpr (D == 2) {
    return {a.y(), -a.x()};
  } else {
    return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
  }
}

/// A polyhedron is bounded if no ray stays inside it. An extreme ray lies in D - 1 faces.
template <int D>
bool is_bounded(const std::vector<HalfSpace<D>>& faces) {
  bool spans = false;
  for (std::size_t i = 0; i < faces.size(); ++i) {
    for (std::size_t j = i; j < (D == 2 ? i + 1 : faces.size()); ++j) {
      const Point<D> ray = across(faces[i].normal, faces[j].normal);
      if (ray.isZero(0)) continue;
      bool ahead = false;
      bool behind = false;
      for (const auto& face : faces) {
        ahead = ahead || face.normal.dot(ray) > 0;
        behind = behind || face.normal.dot(ray) < 0;
      }
      if (!(ahead && behind)) return false;
      spans = true;
    }
  }
  return spans;
}

/// Every point where D faces meet, by Cramer's rule, unless another face cuts it off. On
/// intervals, with normals on one lattice, the result encloses every vertex.
template <Scalar S, int D>
std::vector<Vector<S, D>> corners_of(const std::vector<HalfSpace<D>>& faces) {
  std::vector<Vector<S, D>> corners;
  corners.reserve(2 * faces.size());
  const auto meet = [&](const std::array<const HalfSpace<D>*, D>& some) {
    std::array<Point<D>, D> cofactors;
    for (int i = 0; i < D; ++i) {
      cofactors[i] = across(some[(i + 1) % D]->normal, some[(i + 2) % D]->normal);
    }
    if constexpr (D == 2) cofactors[1] = -cofactors[1];
    const double determinant = some[0]->normal.dot(cofactors[0]);
    if (determinant == 0) return;
    const S inverse = S(1) / S(determinant);
    Vector<S, D> corner;
    for (int k = 0; k < D; ++k) {
      S sum(0);
      for (int i = 0; i < D; ++i) sum = sum + S(some[i]->bound) * cofactors[i][k];
      corner[k] = sum * inverse;
    }
    for (const auto& face : faces) {
      if constexpr (std::same_as<S, Interval>) {
        if (dot<D>(face.normal, corner).lower() > face.bound) return;
      } else {
        if (face.normal.dot(corner) > face.bound + 1e-9 * (1 + std::abs(face.bound))) return;
      }
    }
    corners.push_back(corner);
  };
  for (std::size_t i = 0; i < faces.size(); ++i) {
    for (std::size_t j = i + 1; j < faces.size(); ++j) {
      if constexpr (D == 2) {
        meet({&faces[i], &faces[j]});
      } else {
        for (std::size_t k = j + 1; k < faces.size(); ++k) meet({&faces[i], &faces[j], &faces[k]});
      }
    }
  }
  return corners;
}

/// All points within `growth` of a bounded polytope that contains `origin`. Faces and corners are
/// relative to the origin, so that large map coordinates cost no precision.
template <int D>
requires WorkspaceDimension<D>
class ConvexSet {
 public:
  /// Nothing unless the faces are proved to bound a polytope around the origin.
  static std::optional<ConvexSet> of(const Point<D>& origin, std::vector<HalfSpace<D>> faces,
                                     double growth) {
    if (!origin.allFinite() || !(growth >= 0) || !on_one_lattice(faces) || !is_bounded(faces) ||
        std::any_of(faces.begin(), faces.end(), [](const auto& face) { return face.bound < 0; })) {
      return std::nullopt;
    }
    ConvexSet set;
    set.origin_ = origin;
    set.growth_ = growth;
    set.corners_ = corners_of<Interval>(faces);
    set.faces_ = std::move(faces);
    for (const auto& face : set.faces_) set.lengths_.push_back(length(face.normal).upper());
    for (const auto& corner : set.corners_) {
      for (int k = 0; k < D; ++k) set.span_[k] = hull(set.span_[k], corner[k]);
    }
    for (int k = 0; k < D; ++k) {
      const Interval range = set.span_[k] + Interval(-growth, growth) + origin[k];
      set.bounds_.min[k] = range.lower();
      set.bounds_.max[k] = range.upper();
    }
    if (!set.bounds_.min.allFinite() || !set.bounds_.max.allFinite()) return std::nullopt;
    return set;
  }

  [[nodiscard]] const Point<D>& origin() const { return origin_; }
  [[nodiscard]] double growth() const { return growth_; }
  [[nodiscard]] const std::vector<HalfSpace<D>>& faces() const { return faces_; }
  [[nodiscard]] const std::vector<IntervalPoint<D>>& corners() const { return corners_; }
  /// The polytope's range in each coordinate, relative to the origin.
  [[nodiscard]] const IntervalPoint<D>& span() const { return span_; }
  [[nodiscard]] const Box<D>& bounds() const { return bounds_; }

  /// True only if a face of the set or a side of the piece keeps them more than `distance` apart.
  [[nodiscard]] bool clears(const Piece<D>& piece, double distance) const {
    const Interval needed = Interval(distance) + growth_ + piece.radius;
    for (std::size_t i = 0; i < faces_.size(); ++i) {
      const HalfSpace<D>& face = faces_[i];
      if (!(piece.template lowest<double>(face.normal, origin_) >=
            face.bound + needed.lower() * lengths_[i])) {
        continue;
      }
      const Interval gap = piece.template lowest<Interval>(face.normal, origin_) - face.bound;
      if ((gap - needed * lengths_[i]).lower() > 0) return true;
    }
    const Point<D> away = piece.to_local(piece.center - origin_);
    for (int k = 0; k < D; ++k) {
      if (!(std::abs(away[k]) > piece.half[k] + needed.lower())) continue;
      const Point<D> side = piece.to_world(Point<D>::Unit(k) * (away[k] > 0 ? 1 : -1));
      if (stays_short_of(piece, side, needed)) return true;
    }
    return false;
  }

  /// True only if the cell and the set are disjoint.
  [[nodiscard]] bool misses(const Box<D>& cell) const { return clears(piece_of(cell), 0); }

  /// A guess, in plain arithmetic, whether the polytope holds the whole cell.
  [[nodiscard]] bool seems_to_contain(const Box<D>& cell) const {
    const Piece<D> piece = piece_of(cell);
    return std::all_of(faces_.begin(), faces_.end(), [&](const HalfSpace<D>& face) {
      return -piece.template lowest<double>(-face.normal, origin_) <= face.bound;
    });
  }

 private:
  ConvexSet() = default;

  [[nodiscard]] bool stays_short_of(const Piece<D>& piece, const Point<D>& direction,
                                    const Interval& distance) const {
    const double guess = piece.template lowest<double>(direction, origin_) - distance.lower();
    for (const auto& corner : corners_) {
      double along = 0;
      for (int k = 0; k < D; ++k) along += direction[k] * corner[k].lower();
      if (along > guess) return false;
    }
    const Interval limit =
        piece.template lowest<Interval>(direction, origin_) - distance * length(direction);
    return std::all_of(corners_.begin(), corners_.end(), [&](const IntervalPoint<D>& corner) {
      return (limit - dot<D>(direction, corner)).lower() > 0;
    });
  }

  Point<D> origin_ = Point<D>::Zero();
  double growth_ = 0;
  std::vector<HalfSpace<D>> faces_;
  std::vector<double> lengths_;
  std::vector<IntervalPoint<D>> corners_;
  IntervalPoint<D> span_;
  Box<D> bounds_;
};

/// True only if all of the cell is more than `distance` from the piece.
template <int D>
bool clears(const Box<D>& cell, const Piece<D>& piece, double distance) {
  const Piece<D> box = piece_of(cell);
  const auto apart_along = [&](const Point<D>& direction) {
    const Interval gap = piece.template lowest<Interval>(direction, box.center) +
                         box.template lowest<Interval>(-direction, box.center);
    return (gap - (Interval(distance) + piece.radius + box.radius) * length(direction)).lower() > 0;
  };
  const Point<D> way = piece.way_from(box.center, box.center);
  const Point<D> nearest = (box.center + way).cwiseMax(cell.min).cwiseMin(cell.max);
  return apart_along(piece.way_from(nearest, nearest)) || apart_along(way);
}

}  // namespace ltlpatch::detail
