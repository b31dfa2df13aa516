#pragma once

// Chooses the places at which legs may end.

#include <algorithm>
#include <vector>

#include "ltlpatch/synthesis/route/free_space.hpp"

namespace ltlpatch::detail {

/// A place where a leg may end: well inside one letter, and clear of obstacles.
template <int D>
requires WorkspaceDimension<D>
struct Waypoint {
  Point<D> point;
  Letter letter;
  double depth = 0;
};

/// A few waypoints for each shape, each overlap of shapes, and on request the space around them.
template <int D>
requires WorkspaceDimension<D>
class WaypointFinder {
 public:
  explicit WaypointFinder(const Environment<D>& environment)
      : environment_(environment), free_(environment, *environment.alphabet) {}

  [[nodiscard]] Waypoint<D> waypoint_at(const Point<D>& wish) const {
    const Point<D> point = environment_.snap(wish);
    Waypoint<D> waypoint{point, environment_.labelling->at(point), infinity};
    for (const auto& shape : environment_.labelling->shapes()) {
      if ((shape.names & ~waypoint.letter).any()) {
        waypoint.depth = std::min(waypoint.depth, shape.distance(point));
        continue;
      }
      double deepest = -shape.distance(point);
      for (const auto& other : environment_.labelling->shapes()) {
        if (deepest < waypoint.depth && (shape.names & ~other.names).none()) {
          deepest = std::max(deepest, -other.distance(point));
        }
      }
      waypoint.depth = std::min(waypoint.depth, deepest);
    }
    waypoint.depth =
        std::min(waypoint.depth - environment_.scales.growth(), free_.obstacle_depth(point));
    return waypoint;
  }

  [[nodiscard]] bool usable(const Waypoint<D>& waypoint) const {
    // Where regions only touch, rounding leaves a trace of depth.
    const double least = std::max(floor_, rounding * environment_.scales.least);
    return waypoint.depth > least && !environment_.obstacles->buried(waypoint.point);
  }

  /// `least` is the depth under which no patch can be proved.
  std::vector<Waypoint<D>> find(double least, bool unlabelled_too) {
    floor_ = least;
    const auto& shapes = environment_.labelling->shapes();
    for (std::size_t i = 0; i < shapes.size(); ++i) {
      const Box<D> box = clipped(shapes[i].bounds, environment_.obstacles->extent());
      std::vector<Point<D>> points = lattice(box, environment_.scales.samples_per_side);
      const std::size_t enough = points.size() + most_samples;
      for (std::size_t j = 0; j < shapes.size() && points.size() < enough; ++j) {
        if (j == i || !overlap(shapes[j].bounds, box)) continue;
        for (const auto& point : lattice(clipped(shapes[j].bounds, box))) points.push_back(point);
      }
      // Thin polygons and crescents slip through a lattice; these points follow the boundary.
      for (std::size_t k = 0; k < shapes[i].pieces.size() && k < most_rims; ++k) {
        append_rim(shapes[i].pieces[k], points);
      }
      choose(points, first_step * (box.max - box.min).maxCoeff(), shapes[i].names);
    }
    for (std::size_t i = 0; unlabelled_too && i < shapes.size(); ++i) surround(shapes[i].bounds);
    if (unlabelled_too) {
      const Box<D>& extent = environment_.obstacles->extent();
      choose(lattice(extent), environment_.scales.coarse, Letter());
    }
    return std::move(waypoints_);
  }

 private:
  /// Per shape, which bounds the work where very many overlap or a polygon has very many sides.
  static constexpr std::size_t most_samples = 2000;
  static constexpr std::size_t most_rims = 64;
  /// The first step of a climb, as a share of the shape's size: about the lattice's spacing.
  static constexpr double first_step = 0.125;
  /// A step under this share of the depth gains too little.
  static constexpr double last_step = 0.125;
  static constexpr int most_steps = 24;
  /// A step that is longer than this many depths may jump over a wall.
  static constexpr double longest_step = 4;
  /// A waypoint stands for the points within this many of its depths: the corners of a cube too.
  static constexpr double reach = 1.8;
  /// In preferred depths: a further waypoint that is this deep is not moved.
  static constexpr double deep_enough = 2;
  /// Further waypoints need this share of the first one's depth, counted up to `roomy` preferred.
  static constexpr double share_of_deepest = 0.3;
  static constexpr double roomy = 4;
  /// Shares of a length under which a gain or a depth is only rounding.
  static constexpr double least_gain = 1e-3;
  static constexpr double rounding = 1e-6;

  static Box<D> clipped(const Box<D>& a, const Box<D>& b) {
    return {a.min.cwiseMax(b.min), a.max.cwiseMin(b.max)};
  }

  /// The middle comes first, and so wins ties.
  static std::vector<Point<D>> lattice(const Box<D>& box, int per_side = samples_per_side<D>(0)) {
    std::vector<Point<D>> points{(box.min + box.max) / 2};
    for (int index = 0; index < (D == 2 ? 1 : per_side) * per_side * per_side; ++index) {
      Point<D> point;
      for (int k = 0, rest = index; k < D; ++k, rest /= per_side) {
        point[k] = box.min[k] + (box.max[k] - box.min[k]) * (rest % per_side + 0.5) / per_side;
      }
      points.push_back(point);
    }
    return points;
  }

  static void append_rim(const Piece<D>& piece, std::vector<Point<D>>& points) {
    const double size = piece.half.maxCoeff() + piece.radius;
    const bool is_edge = piece.half.minCoeff() == 0 && piece.half.maxCoeff() > 0;
    for (int side = is_edge ? 2 : 0; side < 2 * D; ++side) {
      const Point<D> outward = piece.to_world(Point<D>::Unit(side / 2) * (side % 2 == 0 ? 1 : -1));
      for (const double inset : {0.05, 0.002}) {  // For thin shapes, and for very thin ones.
        points.push_back(piece.center +
                         outward * (piece.half[side / 2] + piece.radius - inset * size));
      }
    }
  }

  [[nodiscard]] Waypoint<D> deepened(Waypoint<D> waypoint, double step) const {
    for (int round = 0; round < most_steps && step > last_step * waypoint.depth; ++round) {
      const Waypoint<D> before = waypoint;
      for (int way = 0; way < 4 * D; ++way) {
        Point<D> move = Point<D>::Unit(way % D) * (way / D % 2 == 0 ? step : -step);
        if (way >= 2 * D) move[(way + 1) % D] = way % 2 == 0 ? move[way % D] : -move[way % D];
        const Waypoint<D> moved = waypoint_at(before.point + move);
        if (moved.letter == waypoint.letter && moved.depth > waypoint.depth + least_gain * step &&
            step < longest_step * (std::abs(before.depth) + std::abs(moved.depth))) {
          waypoint = moved;
        }
      }
      if (waypoint.depth == before.depth) step /= 2;
    }
    return waypoint;
  }

  /// The distance to the nearest known waypoint of the same letter, less what that waypoint stands
  /// for.
  [[nodiscard]] double novelty(const Waypoint<D>& waypoint) const {
    double least = infinity;
    for (const Waypoint<D>& known : waypoints_) {
      if (known.letter != waypoint.letter) continue;
      least = std::min(least, (known.point - waypoint.point).norm() - reach * known.depth);
    }
    return least;
  }

  /// For each letter that has `names`: the deepest point, then those farthest from the chosen.
  void choose(const std::vector<Point<D>>& points, double step, const Letter& names) {
    std::vector<Waypoint<D>> pool;
    Letters letters;
    for (const Point<D>& point : points) {
      const Waypoint<D> waypoint = waypoint_at(point);
      if ((names & ~waypoint.letter).any() || waypoint.letter.none() != names.none() ||
          waypoint.depth <= -environment_.scales.growth() ||
          environment_.obstacles->buried(waypoint.point)) {
        continue;
      }
      pool.push_back(waypoint);
      include(letters, waypoint.letter);
    }
    for (const Letter& letter : letters) choose_in(letter, pool, step);
  }

  void choose_in(const Letter& letter, const std::vector<Waypoint<D>>& pool, double step) {
    const Scales& scales = environment_.scales;
    double enough = -infinity;
    for (std::size_t round = 0; round < scales.most_waypoints; ++round) {
      const Waypoint<D>* best = nullptr;
      double best_score = -infinity;
      for (const Waypoint<D>& waypoint : pool) {
        if (waypoint.letter != letter || waypoint.depth < enough) continue;
        const double score = round == 0 ? waypoint.depth : novelty(waypoint);
        if (round > 0 && score <= 0) continue;
        if (best == nullptr || score > best_score + rounding * step) {
          best = &waypoint;
          best_score = score;
        }
      }
      if (best == nullptr) break;
      const bool deep_already = round > 0 && best->depth > deep_enough * scales.preferred;
      const Waypoint<D> waypoint = deep_already ? *best : deepened(*best, step);
      if (round == 0)
        enough = share_of_deepest * std::min(waypoint.depth, roomy * scales.preferred);
      if (usable(waypoint) && novelty(waypoint) > 0) waypoints_.push_back(waypoint);
    }
  }

  /// One unlabelled waypoint beyond each side of a box, and closer to it where there is less room.
  void surround(const Box<D>& box) {
    const double wanted =
        2 * std::max(environment_.scales.preferred, floor_) + environment_.scales.growth();
    for (int side = 0; side < 2 * D; ++side) {
      for (const double gap : {wanted, wanted / 3, wanted / 10}) {
        Point<D> point = (box.min + box.max) / 2;
        point[side % D] = side < D ? box.min[side] - gap : box.max[side - D] + gap;
        const Waypoint<D> waypoint = waypoint_at(point);
        if (waypoint.letter.any() || !usable(waypoint) || waypoint.depth < gap / 3) continue;
        if (novelty(waypoint) > 0) waypoints_.push_back(waypoint);
        break;
      }
    }
  }

  Environment<D> environment_;
  FreeSpace<D> free_;
  double floor_ = 0;
  std::vector<Waypoint<D>> waypoints_;
};

}  // namespace ltlpatch::detail
