#pragma once

// Turns forbidden letters into pieces that a patch must avoid.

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
    const std::vector<Margin> margins = margins_of(shapes, letter, a, b);
    const Letter pinned = names_to_pin(space, letter, margins);
    for (const auto& shape : shapes) {
      if ((shape.names & pinned & ~letter).none()) continue;
      pieces.insert(pieces.end(), shape.pieces.begin(), shape.pieces.end());
    }
    for (const Margin& margin : margins) {
      if (pinned[margin.name] && letter[margin.name])
        stay_in(shapes[margin.holder], margin.width, space.scales());
    }
  }

  std::vector<Piece<D>> pieces;
  double widest_pad = infinity;  ///< Of a box around the segment that stays in the pinned balls.

 private:
  /// How far the segment is from changing a name.
  struct Margin {
    std::size_t name;
    double width;
    std::size_t holder = 0;  ///< If the name is true, the shape to stay in.
  };

  static std::vector<Margin> margins_of(const std::vector<LabelledShape<D>>& shapes,
                                        const Letter& letter, const Point<D>& a,
                                        const Point<D>& b) {
    std::vector<double> spare;
    Letter used;
    for (const auto& shape : shapes) {
      spare.push_back(spare_of(shape, a, b));
      used |= shape.names;
    }
    std::vector<Margin> margins;
    for (std::size_t name = 0, count = used.count(); margins.size() < count; ++name) {
      if (!used[name]) continue;
      Margin margin{name, letter[name] ? 0 : infinity};
      for (std::size_t i = 0; i < shapes.size(); ++i) {
        if (!shapes[i].names[name]) continue;
        if (!letter[name]) margin.width = std::min(margin.width, spare[i]);
        if (letter[name] && spare[i] > margin.width && shapes[i].distance(b) <= 0)
          margin = {name, spare[i], i};
      }
      margins.push_back(margin);
    }
    return margins;
  }

  static Letter names_to_pin(const FreeSpace<D>& space, const Letter& letter,
                             const std::vector<Margin>& margins) {
    constexpr double trace =
        0.01;  // Of the least depth. Rounding leaves as much where regions touch.
    Letter pinned;
    for (const Letter& forbidden : space.forbidden()) {
      std::size_t best = max_names;
      double widest = space.scales().growth() + trace * space.scales().least;
      for (const Margin& margin : margins) {
        if (forbidden[margin.name] == letter[margin.name] || margin.width <= widest) continue;
        best = margin.name;
        widest = margin.width;
      }
      if (best != max_names) pinned.set(best);
    }
    return pinned;
  }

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
    constexpr double inset = 0.995;        // The faces' normals are rounded.
    constexpr double past_a_corner = 0.1;  // A trail past two sides reaches 1 / cos(pi / 8) as far.
    const double radius = inset * ball.radius - past_a_corner * scales.growth();
    const auto corner = [&](int i) {
      const double angle = (2 * i + 1) * std::numbers::pi / 8;
      return Point<2>(ball.center + radius * Point<2>(std::cos(angle), std::sin(angle)));
    };
    for (int i = 0; i < 8; ++i) pieces.push_back(piece_between(corner(i), corner(i + 1)));
  }

  void stay_in(const LabelledShape<D>& shape, double margin, const Scales& scales) {
    constexpr double fits_octagon = 0.25;  // Of the radius. The octagon itself takes 0.08.
    constexpr double inset = 0.99;         // The faces' normals are rounded.
    if (const auto* box = std::get_if<Box<D>>(&shape.shape)) {
      append_walls(*box, pieces);
    } else if (const auto* ball = std::get_if<Ball<D>>(&shape.shape)) {
      if constexpr (D == 2) {
        if (margin - scales.growth() > fits_octagon * ball->radius)
          return append_octagon(*ball, scales);
      }
      widest_pad = std::min(widest_pad,
                            inset * (margin - scales.offset) / std::sqrt(double{D}) - scales.trail);
    } else {
      pieces.insert(pieces.end(), shape.pieces.begin(), shape.pieces.end());
    }
  }
};

}  // namespace ltlpatch::detail
