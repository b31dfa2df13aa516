#pragma once

// Piecewise polynomials of degree 7, fitted to a path by least squares.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <vector>

#include "ltlpatch/geometry/shapes.hpp"

namespace ltlpatch::detail {

/// Positions at equal steps of time, joined by straight lines. It rests before and after.
struct TimedPath {
  double begins = 0;
  double step = 0;
  std::vector<Point<3>> points;

  [[nodiscard]] Point<3> at(double time) const {
    const auto last = static_cast<double>(points.size() - 1);
    const double place = std::clamp((time - begins) / step, 0.0, last);
    const auto i = static_cast<std::size_t>(place);
    const Point<3>& next = points[std::min(i + 1, points.size() - 1)];
    return points[i] + (place - std::floor(place)) * (next - points[i]);
  }
};

/// Coefficients, constant term first.
using Septic = std::array<double, 8>;

inline double value_of(const Septic& polynomial, double t) {
  double value = 0;
  for (std::size_t k = polynomial.size(); k-- > 0;) value = value * t + polynomial[k];
  return value;
}

inline Septic derivative_of(const Septic& polynomial) {
  Septic slope{};
  for (std::size_t k = 1; k < 8; ++k) slope[k - 1] = static_cast<double>(k) * polynomial[k];
  return slope;
}

struct PathPiece {
  double begins = 0;
  double seconds = 0;
  std::array<Septic, 3> axes{};  ///< In seconds from `begins`.

  [[nodiscard]] Point<3> at(double t) const {
    return {value_of(axes[0], t), value_of(axes[1], t), value_of(axes[2], t)};
  }
  [[nodiscard]] PathPiece derivative() const {
    return {
        begins, seconds, {derivative_of(axes[0]), derivative_of(axes[1]), derivative_of(axes[2])}};
  }
};

/// The Hermite basis on [0, seconds]: polynomial i has the Taylor coefficient i % 4 equal to 1 at
/// end i / 4, and the seven others of order 0 to 3 at both ends equal to 0.
inline std::array<Septic, 8> hermite_basis(double seconds) {
  std::array<Septic, 8> basis{{{1, 0, 0, 0, -35, 84, -70, 20},
                               {0, 1, 0, 0, -20, 45, -36, 10},
                               {0, 0, 1, 0, -10, 20, -15, 4},
                               {0, 0, 0, 1, -4, 6, -4, 1},
                               {0, 0, 0, 0, 35, -84, 70, -20},
                               {0, 0, 0, 0, -15, 39, -34, 10},
                               {0, 0, 0, 0, 5, -14, 13, -4},
                               {0, 0, 0, 0, -1, 3, -3, 1}}};
  for (int i = 0; i < 8; ++i) {
    for (int k = 0; k < 8; ++k) basis[i][k] *= std::pow(seconds, i % 4 - k);
  }
  return basis;
}

/// A symmetric positive definite system with seven bands on each side of the diagonal.
struct BandedSystem {
  std::vector<std::array<double, 8>> upper;  ///< upper[i][d] is the entry (i, i + d).
  std::vector<Point<3>> right;

  /// Gaussian elimination, for all unknowns but the first and last `known`, which stay 0.
  [[nodiscard]] std::vector<Point<3>> solve(std::size_t known) && {
    const std::size_t end = right.size() - known;
    for (std::size_t i = known; i < end; ++i) {
      for (std::size_t d = 1; d < 8 && i + d < end; ++d) {
        const double factor = upper[i][d] / upper[i][0];
        for (std::size_t e = d; e < 8; ++e) upper[i + d][e - d] -= factor * upper[i][e];
        right[i + d] -= factor * right[i];
      }
    }
    std::vector<Point<3>> solution(right.size(), Point<3>::Zero());
    for (std::size_t i = end; i-- > known;) {
      for (std::size_t d = 1; d < 8 && i + d < end; ++d) right[i] -= upper[i][d] * solution[i + d];
      solution[i] = right[i] / upper[i][0];
    }
    return solution;
  }
};

/// The curve p that minimizes the integral of |p - path|^2 + smoothing^4 |p''|^2. It has three
/// continuous derivatives at the inner knots, and is at rest on the path at the two outer ones.
inline std::vector<PathPiece> fit_pieces(const TimedPath& path, const std::vector<double>& knots,
                                         double smoothing) {
  constexpr int nodes = 48;
  const std::size_t pieces = knots.size() - 1;
  // The unknowns are each knot's four Taylor coefficients, less those of resting on the path.
  const auto resting = [&](std::size_t p, const std::array<Septic, 8>& basis) {
    PathPiece piece{knots[p], knots[p + 1] - knots[p], {}};
    const Point<3> from = path.at(knots[p]);
    const Point<3> move = path.at(knots[p + 1]) - from;
    for (int axis = 0; axis < 3; ++axis) {
      for (int k = 0; k < 8; ++k) piece.axes[axis][k] = move[axis] * basis[4][k];
      piece.axes[axis][0] = from[axis];
    }
    return piece;
  };
  const double stiffness = std::pow(smoothing, 4);
  BandedSystem system{std::vector<std::array<double, 8>>(4 * knots.size()),
                      std::vector<Point<3>>(4 * knots.size(), Point<3>::Zero())};
  std::vector<PathPiece> fitted;
  for (std::size_t p = 0; p < pieces; ++p) {
    const auto basis = hermite_basis(knots[p + 1] - knots[p]);
    const PathPiece& piece = fitted.emplace_back(resting(p, basis));
    const PathPiece bending = piece.derivative().derivative();
    const double weight = piece.seconds / nodes;
    for (int node = 0; node < nodes; ++node) {
      const double t = (node + 0.5) * weight;
      const Point<3> miss = path.at(piece.begins + t) - piece.at(t);
      const Point<3> bend = bending.at(t);
      std::array<double, 8> values{};
      std::array<double, 8> bends{};
      for (std::size_t i = 8; i-- > 0;) {
        values[i] = value_of(basis[i], t);
        bends[i] = value_of(derivative_of(derivative_of(basis[i])), t);
        system.right[4 * p + i] += weight * (values[i] * miss - stiffness * bends[i] * bend);
        for (std::size_t j = i; j < 8; ++j) {
          system.upper[4 * p + i][j - i] +=
              weight * (values[i] * values[j] + stiffness * bends[i] * bends[j]);
        }
      }
    }
  }
  const std::vector<Point<3>> unknowns = std::move(system).solve(4);
  for (std::size_t p = 0; p < pieces; ++p) {
    const auto basis = hermite_basis(fitted[p].seconds);
    for (std::size_t i = 0; i < 8; ++i) {
      for (int axis = 0; axis < 3; ++axis) {
        for (int k = 0; k < 8; ++k)
          fitted[p].axes[axis][k] += unknowns[4 * p + i][axis] * basis[i][k];
      }
    }
  }
  return fitted;
}

}  // namespace ltlpatch::detail
