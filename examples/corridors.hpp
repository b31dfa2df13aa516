#pragma once

// Patches composed by hand, for a robot whose state begins with its position in the plane and which
// can move every way. Each is a box around one stretch of a route.

#include <algorithm>
#include <cmath>
#include <vector>

#include "ltlpatch/proof/prove.hpp"

template <ltlpatch::ControlAffine Model>
struct Corridors {
  static constexpr int states = Model::states;
  using Point = ltlpatch::Point<2>;
  using Route = std::vector<Point>;
  using Barrier = ltlpatch::SoftmaxBarrier<ltlpatch::Faces<states, 2 * states>>;
  using Clbf = ltlpatch::PatchedClbf<ltlpatch::QuadraticClf<states>, Barrier>;
  using Law = ltlpatch::VertexLaw<Model::inputs>;
  using Patch = ltlpatch::Patch<states, Clbf, Law>;
  using Leg = std::vector<Patch>;

  static constexpr double tau = 5;
  static constexpr double epsilon = 0.5;
  static constexpr double margin = 0.2;
  static constexpr double rate = 5;  ///< Of the approach to x*, per second.
  /// In half-widths. A patch that met two regions could go back and forth between them.
  static constexpr double longest = 4;

  Model system;
  double half_width;  ///< Of a corridor,
  double half_goal;   ///< and of the patch that ends a leg.

  /// x* is `to`. The set reaches `room` past both points, and keeps a heading within 1 rad of zero.
  [[nodiscard]] Patch patch(const Point& from, const Point& to, double room) const {
    Patch patch{{to.x(), to.y()}, {{}, {{}, tau}, epsilon}, {system.input_box}, margin};
    double farthest = 0;  // The greatest |z|^2.
    for (int k = 0; k < states; ++k) {
      const double back = k < 2 ? from[k] - to[k] : 0;
      const double unit = k < 2 ? room : 1;
      for (const double side : {-1.0, 1.0}) {
        static_cast<void>(patch.clbf.barrier.terms.add(
            side / unit * ltlpatch::State<Model>::Unit(k), -std::max(side * back, 0.0) / unit));
      }
      patch.reach[k] = std::abs(back) + (1 + 2 * margin) * unit;
      farthest += ltlpatch::sqr(patch.reach[k]);
    }
    const double scale = (1 - epsilon) / farthest;  // V = scale |z|^2 is under h on the band.
    for (int k = 0; k < states; ++k) patch.clbf.clf.matrix[k][k] = scale;
    patch.law.gain.fill(rate / (2 * scale));
    return patch;
  }

  /// A leg for each route. Each begins where the one before it ends.
  [[nodiscard]] ltlpatch::LassoWord<Leg> legs(const ltlpatch::LassoWord<Route>& routes) const {
    ltlpatch::LassoWord<Leg> legs;
    Point from = routes[0].front();
    for (std::size_t n = 0; n < routes.size(); ++n) {
      Leg& leg = (n < routes.prefix.size() ? legs.prefix : legs.cycle).emplace_back();
      for (const Point& to : routes[n]) {
        const Point way = to - from;
        const int parts = static_cast<int>(std::ceil(way.norm() / (longest * half_width)));
        for (int part = 1; part <= parts; ++part) {
          leg.push_back(
              patch(from + way * (part - 1) / parts, from + way * part / parts, half_width));
        }
        from = to;
      }
      leg.push_back(patch(from, from, half_goal));
    }
    return legs;
  }
};
