#pragma once

// How much room there is at a point, among obstacles and forbidden letters.

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <vector>

#include "ltlpatch/geometry/labelling.hpp"
#include "ltlpatch/geometry/obstacle_field.hpp"
#include "ltlpatch/synthesis/route/scene_scales.hpp"

namespace ltlpatch::detail {

/// Unit vectors at right angles, the first along `direction` unless that is zero.
template <int D>
std::array<Point<D>, D> frame_along(const Point<D>& direction) {
  std::array<Point<D>, D> frame;
  frame[0] = direction.isZero(0) ? Point<D>::UnitX() : Point<D>(direction.stableNormalized());
  int flattest = 0;
  frame[0].cwiseAbs().minCoeff(&flattest);
  frame[1] = across<D>(frame[0], Point<D>::Unit(flattest)).normalized();
  if constexpr (D == 3) frame[2] = across<D>(frame[0], frame[1]);
  return frame;
}

template <int D>
requires WorkspaceDimension<D>
struct Environment {
  const ObstacleField<D>* obstacles;
  const Labelling<D>* labelling;
  const Letters* alphabet;
  Scales scales;
  /// The nearest point at which a patch may be centred. Those points form a convex set.
  std::function<Point<D>(const Point<D>&)> snap = [](const Point<D>& point) { return point; };

  /// No distance matters beyond this, and queries are quicker for knowing it.
  [[nodiscard]] double horizon() const {
    constexpr double cells = 16;  // Well past the largest cell, and the preferred depth.
    return cells * std::max(scales.coarse, scales.least);
  }
};

/// The free space in which only some letters are allowed. Its depth is a lower bound on how far
/// the steered point may move: 1-Lipschitz, and negative outside.
template <int D>
requires WorkspaceDimension<D>
class FreeSpace {
 public:
  FreeSpace(const Environment<D>& environment, Letters allowed)
      : environment_(environment), allowed_(std::move(allowed)) {
    for (const Letter& letter : *environment.alphabet) {
      if (!has(allowed_, letter)) forbidden_.push_back(letter);
    }
    if (forbidden_.empty()) return;
    for (const auto& shape : environment.labelling->shapes())
      names_.push_back(indices_of(shape.names));
    changes_.resize(allowed_.size());
  }

  [[nodiscard]] const Environment<D>& environment() const { return environment_; }
  [[nodiscard]] const Scales& scales() const { return environment_.scales; }
  [[nodiscard]] const Letters& allowed() const { return allowed_; }
  [[nodiscard]] const Letters& forbidden() const { return forbidden_; }

  [[nodiscard]] double depth(const Point<D>& point) const {
    return std::min(obstacle_depth(point), letter_depth(point));
  }

  [[nodiscard]] double obstacle_depth(const Point<D>& point) const {
    const Box<D>& extent = environment_.obstacles->extent();
    const double needed = scales().clearance + scales().growth();
    if (!contains(extent, point)) return -piece_of(extent).distance(point) - needed;
    return environment_.obstacles->distance(point, environment_.horizon() + needed) - needed;
  }

  /// The least obstacle depth along a segment, at most `limit`.
  [[nodiscard]] double obstacle_depth(const Point<D>& a, const Point<D>& b, double limit) const {
    const double needed = scales().clearance + scales().growth();
    limit += needed;
    environment_.obstacles->least(
        [&](const Piece<D>& piece) { return piece.way_from(a, b).norm() - piece.radius; }, limit);
    return limit - needed;
  }

  /// Whether the whole segment has about this depth.
  [[nodiscard]] bool passes(const Point<D>& a, const Point<D>& b, double wanted) const {
    constexpr int most_steps =
        2000;  // Along a boundary at just this depth. A shorter one may pass.
    constexpr double between_samples = 0.8;  // The share of the depth that is kept there.
    if (!(wanted > 0) || obstacle_depth(a, b, 2 * wanted) < wanted) return false;
    const double distance = (b - a).norm();
    double along = 0;
    for (int step = 0; step < most_steps && !forbidden_.empty(); ++step) {
      const double found = letter_depth(along < distance ? a + (b - a) * (along / distance) : b);
      if (found < wanted || along >= distance) return found >= wanted;
      along += found - between_samples * wanted;
    }
    return forbidden_.empty();
  }

  /// To reach a forbidden letter the point must cross the boundary of each name that differs.
  [[nodiscard]] double letter_depth(const Point<D>& point) const {
    if (forbidden_.empty()) return infinity;
    const auto& shapes = environment_.labelling->shapes();
    Letter letter;
    distances_.resize(shapes.size());
    for (const auto& names : names_) {
      for (const std::size_t name : names) by_name_[name] = infinity;
    }
    for (std::size_t i = 0; i < shapes.size(); ++i) {
      distances_[i] = shapes[i].distance(point);
      if (distances_[i] <= 0) letter |= shapes[i].names;
      for (const std::size_t name : names_[i])
        by_name_[name] = std::min(by_name_[name], distances_[i]);
    }
    double depth = infinity;
    const auto found = std::find(allowed_.begin(), allowed_.end(), letter);
    if (found == allowed_.end()) {
      for (const double distance : distances_) depth = std::min(depth, std::abs(distance));
      return -depth - scales().growth();
    }
    for (const auto& names : changes_from(static_cast<std::size_t>(found - allowed_.begin()))) {
      double farthest = 0;
      for (const std::size_t name : names) farthest = std::max(farthest, std::abs(by_name_[name]));
      depth = std::min(depth, farthest);
    }
    return across_seams(point, depth) - scales().growth();
  }

 private:
  using Indices = std::vector<std::size_t>;

  static Indices indices_of(const Letter& letter) {
    Indices indices;
    for (std::size_t name = 0, left = letter.count(); left > 0; ++name) {
      if (!letter[name]) continue;
      indices.push_back(name);
      --left;
    }
    return indices;
  }

  const std::vector<Indices>& changes_from(std::size_t letter) const {
    for (std::size_t i = changes_[letter].size(); i < forbidden_.size(); ++i) {
      changes_[letter].push_back(indices_of(forbidden_[i] ^ allowed_[letter]));
    }
    return changes_[letter];
  }

  /// Where two shapes share a side, crossing it changes both; distances alone can't tell.
  [[nodiscard]] double across_seams(const Point<D>& point, double depth) const {
    constexpr double rounding = 1e-6;
    constexpr double least_gain = 1.5;      // Less is not worth a subdivision.
    constexpr double shrinkage = 0.6;       // From one box that is tried to the next.
    constexpr std::size_t most_cells = 30;  // Enough to split along a few sides.
    const double wide = 2 * std::max(scales().preferred, scales().least) + scales().growth();
    if (depth >= wide) return depth;
    const auto coincide = [&](double d) { return std::abs(std::abs(d) - depth) < rounding * wide; };
    if (std::count_if(distances_.begin(), distances_.end(), coincide) < 2) return depth;
    for (double radius = wide; radius > least_gain * depth && radius > scales().least;
         radius *= shrinkage) {
      const Point<D> half = Point<D>::Constant(radius);
      const auto letters =
          environment_.labelling->letters_in(Box<D>{point - half, point + half}, most_cells);
      if (letters && has_all(allowed_, *letters)) return radius;
    }
    return depth;
  }

  Environment<D> environment_;
  Letters allowed_;
  Letters forbidden_;
  std::vector<Indices> names_;                         // Per shape.
  mutable std::vector<std::vector<Indices>> changes_;  // Per allowed and forbidden letter.
  mutable std::vector<double> distances_;
  mutable std::array<double, max_names> by_name_{};
};

}  // namespace ltlpatch::detail
