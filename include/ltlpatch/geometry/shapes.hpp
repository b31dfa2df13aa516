#pragma once

// The shapes of obstacles and regions.

#include <Eigen/Core>
#include <type_traits>
#include <variant>
#include <vector>

namespace ltlpatch {

/// Workspaces are planar or spatial.
template <int D>
concept WorkspaceDimension = (D == 2 || D == 3);

template <int D>
using Point = Eigen::Matrix<double, D, 1>;

/// An axis-aligned box. Like every shape, it includes its boundary.
template <int D>
requires WorkspaceDimension<D>
struct Box {
  Point<D> min = Point<D>::Zero();
  Point<D> max = Point<D>::Zero();
  bool operator==(const Box&) const = default;
};

template <int D>
requires WorkspaceDimension<D>
struct Ball {
  Point<D> center = Point<D>::Zero();
  double radius = 0;
  bool operator==(const Ball&) const = default;
};

/// A simple polygon in either winding, convex or not.
struct Polygon {
  std::vector<Point<2>> vertices;
  bool operator==(const Polygon&) const = default;
};

template <int D>
requires WorkspaceDimension<D>
using Shape = std::conditional_t<D == 2, std::variant<Box<D>, Ball<D>, Polygon>,
                                 std::variant<Box<D>, Ball<D>>>;

}  // namespace ltlpatch
