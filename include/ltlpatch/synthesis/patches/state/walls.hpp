#pragma once

// Half-spaces around a point, within which a state patch meets no obstacle and no forbidden letter.
// Distances are those of an ellipsoid, so the axes of the workspace may have any units.

#include <cmath>
#include <optional>
#include <vector>

#include "ltlpatch/math/riccati.hpp"
#include "ltlpatch/synthesis/patches/keep_out.hpp"

namespace ltlpatch::detail {

/// Each wall keeps normal . (position - origin) <= bound.
template <int D>
requires WorkspaceDimension<D>
struct Walls {
  Point<D> origin;
  std::vector<HalfSpace<D>> sides{};
};

/// As in IRIS (Deits and Tedrake): the plane that touches the nearest piece which no earlier plane
/// shuts out, again and again.
template <int D>
requires WorkspaceDimension<D>
class WallFinder {
 public:
  /// The ellipsoid is {y : y' spread^-1 y <= 1}. Its size does not matter.
  WallFinder(const FreeSpace<D>& space, const Point<D>& origin, const Matrix<double, D, D>& spread)
      : space_(space), keep_out_(space, origin, origin), spread_(spread), walls_{origin} {
    const Eigen::MatrixXd unit = identity<Eigen::MatrixXd>(D);
    metric_ = solve_linear(Eigen::MatrixXd(spread), unit).value_or(unit);
  }

  /// Nothing if the origin has no room.
  std::optional<Walls<D>> find() {
    if (keep_out_.widest_pad < infinity) stay_within(keep_out_.widest_pad * std::sqrt(double{D}));
    const double clearance = space_.scales().clearance;
    while (walls_.sides.size() < most_walls) {
      double limit = infinity;
      std::optional<Piece<D>> nearest = space_.environment().obstacles->least(
          [&](const Piece<D>& piece) { return distance_to(piece, clearance); }, limit);
      if (nearest) nearest->radius += clearance;
      for (const Piece<D>& piece : keep_out_.pieces) {
        if (const double distance = distance_to(piece, 0); distance < limit) {
          limit = distance;
          nearest = piece;
        }
      }
      if (!nearest) return walls_;
      if (!(limit > 0)) break;
      walls_.sides.push_back(wall_at(*nearest));
    }
    return std::nullopt;
  }

 private:
  static constexpr std::size_t most_walls = 200;
  static constexpr int rounds_toward_nearest = 8;
  /// A piece that reaches this far past a wall is shut out: a patch keeps further off than that.
  static constexpr double overhang = 1e-3;

  /// A polytope in the ball, with a side in each direction of a 3 x 3 (x 3) lattice.
  void stay_within(double radius) {
    constexpr double inscribed = D == 2 ? 0.92 : 0.88;
    for (int index = 0; index < (D == 2 ? 9 : 27); ++index) {
      Point<D> normal;
      for (int k = 0, rest = index; k < D; ++k, rest /= 3) normal[k] = rest % 3 - 1;
      if (normal.norm() > 0) walls_.sides.push_back({normal, inscribed * radius * normal.norm()});
    }
  }

  [[nodiscard]] double gap(const Piece<D>& piece, const Point<D>& normal) const {
    return piece.template lowest<double>(normal, walls_.origin) - piece.radius * normal.norm();
  }

  /// Infinite if the piece is shut out.
  [[nodiscard]] double distance_to(Piece<D> piece, double kept) const {
    piece.radius += kept;
    for (const HalfSpace<D>& side : walls_.sides) {
      if (gap(piece, side.normal) >= (1 - overhang) * side.bound) return infinity;
    }
    return wall_at(piece).bound;
  }

  /// The wall that leaves the ellipsoid most room, with that room as its bound. The normals tried
  /// are the piece's own, and those on Gilbert's way to its nearest point.
  [[nodiscard]] HalfSpace<D> wall_at(const Piece<D>& piece) const {
    HalfSpace<D> best{Point<D>::Zero(), 0};
    const auto offer = [&](const Point<D>& way) {
      const Point<D> normal = way / std::sqrt(way.dot(spread_ * way));
      if (const double bound = gap(piece, normal); bound > best.bound) best = {normal, bound};
    };
    for (int k = 0; k < 2 * D; ++k) offer(piece.to_world(Point<D>::Unit(k % D) * (k < D ? 1 : -1)));
    Point<D> nearest = piece.way_from(walls_.origin, walls_.origin);
    offer(nearest);
    for (int round = 0; round < rounds_toward_nearest && best.bound > 0; ++round) {
      const Point<D> normal = metric_ * nearest;
      offer(normal);
      Point<D> corner = piece.to_local(normal);
      for (int k = 0; k < D; ++k) corner[k] = std::copysign(piece.half[k], corner[k]);
      const Point<D> step = piece.center - walls_.origin - piece.to_world(corner) -
                            piece.radius / normal.norm() * normal - nearest;
      const double share = -normal.dot(step) / step.dot(metric_ * step);
      if (!(share > 0)) break;
      nearest += std::min(share, 1.0) * step;
    }
    return best;
  }

  const FreeSpace<D>& space_;
  KeepOut<D> keep_out_;
  Matrix<double, D, D> spread_;
  Matrix<double, D, D> metric_;
  Walls<D> walls_;
};

}  // namespace ltlpatch::detail
