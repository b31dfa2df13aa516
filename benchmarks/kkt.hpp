#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "active_set.hpp"

namespace ltlpatch::benchmarks {

/// The largest violation of the Karush-Kuhn-Tucker conditions: feasibility, the multipliers' signs,
/// complementarity and stationarity. It is zero only at the optimum. No part of the solver is used.
template <int N, int Rows>
double kkt_residual(const Program<N, Rows>& program, const Eigen::Matrix<double, N, 1>& u,
                    const WorkingSet<N>& set) {
  const auto identity = Eigen::Matrix<double, N, N>::Identity();
  Eigen::Matrix<double, Rows + 2 * N, N> normals;
  Eigen::Matrix<double, Rows + 2 * N, 1> floors;
  normals << program.rows, identity, -identity;
  floors << program.floor, program.min, -program.max;
  const Eigen::Matrix<double, Rows + 2 * N, 1> slack = normals.lazyProduct(u) - floors;

  double worst = -slack.minCoeff();
  Eigen::Matrix<double, N, 1> gradient = u - program.target;
  for (int i = 0; i < set.count; ++i) {
    worst = std::max({worst, -set.multiplier[i], std::abs(slack[set.constraint[i]])});
    gradient -= set.multiplier[i] * normals.row(set.constraint[i]).transpose();
  }
  if (!gradient.allFinite()) return std::numeric_limits<double>::infinity();
  return std::max(worst, gradient.norm());
}

}  // namespace ltlpatch::benchmarks
