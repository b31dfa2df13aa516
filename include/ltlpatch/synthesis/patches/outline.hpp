#pragma once

// Grows the polytope of a patch around a straight stretch.

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "ltlpatch/control/point_patch.hpp"
#include "ltlpatch/synthesis/patches/keep_out.hpp"

namespace ltlpatch::detail {

/// A polytope that becomes a patch's enlarged set. Its normals have the length 1 / unit, so that
/// h is measured in the patch's own size.
template <int D>
requires WorkspaceDimension<D>
struct Outline {
  Point<D> center;
  double unit = 0;
  std::vector<HalfSpace<D>> faces{};

  [[nodiscard]] Point<D> slope_along(const Point<D>& direction) const {
    constexpr double headroom = 1.001;  // Rounding to the lattice may lengthen the slope.
    const double step = lattice_step(headroom / unit);
    Point<D> slope = direction.normalized() / (unit * step);
    for (int k = 0; k < D; ++k) slope[k] = std::round(slope[k]) * step;
    return slope;
  }

  /// The distance from a point to the nearest face.
  [[nodiscard]] double depth_at(const Point<D>& point) const {
    double least = infinity;
    for (const auto& face : faces)
      least = std::min(least, face.bound - face.normal.dot(point - center));
    return least * unit;
  }

  [[nodiscard]] std::optional<ConvexSet<D>> footprint(const Scales& scales) const {
    constexpr double rounding = 1e-9;  // So that it holds the footprint that the prover computes.
    std::vector<HalfSpace<D>> moved = faces;
    for (auto& face : moved)
      face.bound += scales.trail * face.normal.norm() + rounding * face.bound;
    return ConvexSet<D>::of(center, std::move(moved), scales.offset);
  }
};

/// Grows a polytope around a segment: a padded box, cut by a separating plane against the nearest
/// piece that is still inside, again and again. When the faces run out, the box gives way.
template <int D>
requires WorkspaceDimension<D>
class OutlineGrower {
 public:
  OutlineGrower(const FreeSpace<D>& space, const Point<D>& a, const Point<D>& b)
      : space_(space), a_(a), b_(b), keep_out_(space, a, b) {}

  /// The depth of the segment among all that the polytope must avoid, at most `limit`.
  [[nodiscard]] double depth(double limit) const {
    double least = space_.obstacle_depth(a_, b_, std::min(limit, keep_out_.widest_pad));
    for (const Piece<D>& piece : keep_out_.pieces) {
      least = std::min(least, distance_to(piece) - space_.scales().growth());
    }
    return least;
  }

  /// `spare` is left between the polytope and what it avoids.
  [[nodiscard]] std::optional<Outline<D>> grow(double unit, double pad, double spare) const {
    Outline<D> outline{b_, unit};
    pad = std::min(pad, keep_out_.widest_pad);
    for (const Point<D>& axis : frame_along<D>(b_ - a_)) {
      for (const double sign : {1.0, -1.0}) {
        const Point<D> slope = outline.slope_along(sign * axis);
        outline.faces.push_back({slope, std::max(0.0, slope.dot(a_ - b_)) + pad / unit});
      }
    }
    for (int round = 0; round < most_cuts; ++round) {
      const std::optional<Piece<D>> piece = nearest_inside(outline, spare / 2);
      if (!piece) return outline;
      const auto face_along = [&](const Point<D>& slope) {
        return HalfSpace<D>{slope, piece->template lowest<double>(slope, b_) -
                                       (piece->radius + spare) * slope.norm()};
      };
      const auto depth_under = [&](const HalfSpace<D>& face) {
        return face.bound - std::max(0.0, face.normal.dot(a_ - b_));
      };
      const Point<D> way = piece->way_from(a_, b_);
      if (!(way.norm() > piece->radius)) return std::nullopt;
      if (outline.faces.size() < std::size_t{most_faces<D>}) {
        outline.faces.push_back(face_along(outline.slope_along(way)));
        continue;
      }
      HalfSpace<D>* cheapest = &outline.faces[0];
      for (HalfSpace<D>& face : outline.faces) {
        if (depth_under(face_along(face.normal)) > depth_under(face_along(cheapest->normal))) {
          cheapest = &face;
        }
      }
      *cheapest = face_along(cheapest->normal);
    }
    return std::nullopt;
  }

 private:
  /// A ragged wall takes dozens. Past this the caller tries a smaller box.
  static constexpr int most_cuts = 200;
  /// How far the length of a slope on the lattice may be from 1 / unit, as a share.
  static constexpr double slope_error = 1e-4;

  [[nodiscard]] double distance_to(const Piece<D>& piece) const {
    return piece.way_from(a_, b_).norm() - piece.radius;
  }

  /// The nearest piece that no face excludes, with the distance to keep added to its radius.
  [[nodiscard]] std::optional<Piece<D>> nearest_inside(const Outline<D>& outline,
                                                       double spare) const {
    const auto measure = [&](const Piece<D>& piece, double kept) {
      const double needed = (piece.radius + kept + spare) * (1 + slope_error) / outline.unit;
      const double slack = (piece.radius + kept) * (2 * slope_error) / outline.unit;
      for (auto face = outline.faces.rbegin(); face != outline.faces.rend(); ++face) {
        const double gap = piece.template lowest<double>(face->normal, b_) - face->bound;
        if (gap >= needed ||
            (gap >= needed - slack && gap >= (piece.radius + kept + spare) * face->normal.norm())) {
          return infinity;
        }
      }
      return distance_to(piece) - kept;
    };
    const double growth = space_.scales().growth();
    const double from_obstacles = growth + space_.scales().clearance;
    double limit = infinity;
    std::optional<Piece<D>> nearest = space_.environment().obstacles->least(
        [&](const Piece<D>& piece) { return measure(piece, from_obstacles); }, limit);
    if (nearest) nearest->radius += from_obstacles;
    for (const Piece<D>& piece : keep_out_.pieces) {
      if (const double value = measure(piece, growth); value < limit) {
        limit = value;
        nearest = piece;
        nearest->radius += growth;
      }
    }
    return nearest;
  }

  const FreeSpace<D>& space_;
  Point<D> a_;
  Point<D> b_;
  KeepOut<D> keep_out_;
};

}  // namespace ltlpatch::detail
