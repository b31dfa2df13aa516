#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

#include "ltlpatch/synthesis/route/free_space.hpp"

namespace ltlpatch::detail {

/// The parts of regions' boundaries that a patch around a segment must not cross, so that it meets
/// no forbidden letter. For each such letter it pins the name that is easiest to keep.
template <int D>
requires WorkspaceDimension<D>
class KeepOut {
 public:
  KeepOut(const FreeSpace<D>& space, const Point<D>& a, const Point<D>& b) {
    if (space.forbidden().empty()) return;
    const auto& shapes = space.environment().labelling->shapes();
    const Letter letter = space.environment().labelling->at(b);
    // Per name, how far the segment is from changing it, and if it is true, the shape to stay in.
    std::vector<double> spare;
    for (const auto& shape : shapes) spare.push_back(spare_of(shape, a, b));
    std::array<double, max_names> margin{};
    std::array<std::size_t, max_names> holder{};
    Letter used;
    for (const auto& shape : shapes) used |= shape.names;
    std::vector<std::size_t> names;
    for (std::size_t name = 0; name < max_names && names.size() < used.count(); ++name) {
      if (!used[name]) continue;
      names.push_back(name);
      margin[name] = letter[name] ? 0 : infinity;
      for (std::size_t i = 0; i < shapes.size(); ++i) {
        if (!shapes[i].names[name]) continue;
        if (!letter[name]) margin[name] = std::min(margin[name], spare[i]);
        if (letter[name] && spare[i] > margin[name] && shapes[i].distance(b) <= 0) {
          margin[name] = spare[i];
          holder[name] = i;
        }
      }
    }
    Letter pinned;
    for (const Letter& forbidden : space.forbidden()) {
      std::size_t best = max_names;
      double widest = space.scales().growth() + space.scales().least / 100;
      for (const std::size_t name : names) {
        if (forbidden[name] == letter[name] || margin[name] <= widest) continue;
        best = name;
        widest = margin[name];
      }
      if (best != max_names) pinned.set(best);
    }
    for (const auto& shape : shapes) {
      if ((shape.names & pinned & ~letter).none()) continue;
      pieces.insert(pieces.end(), shape.pieces.begin(), shape.pieces.end());
    }
    for (const std::size_t name : names) {
      if (pinned[name] && letter[name]) stay_in(shapes[holder[name]], margin[name], space.scales());
    }
  }

  std::vector<Piece<D>> pieces;
  double widest_pad = infinity;  ///< Of a box around the segment that stays in the pinned balls.

 private:
  static double spare_of(const LabelledShape<D>& shape, const Point<D>& a, const Point<D>& b) {
    const bool convex = shape.pieces.size() == 1;
    if (convex && shape.distance(b) <= 0) return -std::max(shape.distance(a), shape.distance(b));
    double least = infinity;
    for (const Piece<D>& piece : shape.pieces) {
      least = std::min(least, piece.way_from(a, b).norm() - piece.radius);
    }
    return least;
  }

  void append_octagon(const Ball<2>& ball, const Scales& scales) {
    // The position may trail past two sides at once.
    const double radius = 0.995 * ball.radius - 0.1 * scales.growth();
    const auto corner = [&](int i) {
      const double angle = (2 * i + 1) * std::numbers::pi / 8;
      return Point<2>(ball.center + radius * Point<2>(std::cos(angle), std::sin(angle)));
    };
    for (int i = 0; i < 8; ++i) pieces.push_back(piece_between(corner(i), corner(i + 1)));
  }

  void stay_in(const LabelledShape<D>& shape, double margin, const Scales& scales) {
    if (const auto* box = std::get_if<Box<D>>(&shape.shape)) {
      append_walls(*box, pieces);
    } else if (const auto* ball = std::get_if<Ball<D>>(&shape.shape)) {
      if constexpr (D == 2) {
        if (margin - scales.growth() > 0.25 * ball->radius) return append_octagon(*ball, scales);
      }
      widest_pad = std::min(widest_pad,
                            0.99 * (margin - scales.offset) / std::sqrt(double{D}) - scales.trail);
    } else {
      pieces.insert(pieces.end(), shape.pieces.begin(), shape.pieces.end());
    }
  }
};

}  // namespace ltlpatch::detail
