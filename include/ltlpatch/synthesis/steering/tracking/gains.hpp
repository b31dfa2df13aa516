#pragma once

// The gains of a tracking law: feedback from the discrete Riccati equation, and feedforward from
// the motion that follows a polynomial reference exactly.

#include <array>
#include <optional>
#include <vector>

#include "ltlpatch/proof/steering/tracking/linear_loop.hpp"
#include "ltlpatch/synthesis/steering/tracking/units.hpp"

namespace ltlpatch::detail::tracking {

/// The K for which v = K e minimizes the sum of weight_i e_i^2 + |v|^2 along e <- A e + B v, by
/// the doubling algorithm. Nothing unless the closed loop dies out within 2^20 steps.
inline std::optional<Numbers> regulator(const Numbers& a, const Numbers& b, const Numbers& weight) {
  constexpr int most_doublings = 20;
  constexpr double died_out = 1e-4;
  const int n = a.rows();
  const Numbers unit = Numbers::identity(n), turned = b.transposed();
  Numbers power = a, g = b * turned, cost = rescaled(weight, unit, ones(n));
  for (int doubling = 0; !(largest(power) < died_out); ++doubling) {
    const std::optional<Numbers> both = solve(unit + g * cost, bordered(power, g, Numbers(0, n)));
    if (!both || doubling == most_doublings) return std::nullopt;
    const Numbers damped = both->block(0, 0, n, n), back = power.transposed();
    g = g + power * both->block(0, n, n, n) * back;
    cost = cost + back * cost * damped;
    power = power * damped;
  }
  return solve(Numbers::identity(b.columns()) + turned * cost * b, -1.0 * (turned * cost * a));
}

/// With r_i the reference's i-th difference quotient, the error e = sum X_i r_i and the effort
/// v = sum V_i r_i keep the position on the reference. Column block i - 1 holds [X_i; V_i], where
///
///   (S / T) (A X_i + B V_i) = X_{i-1},   C X_i = 0,   X_0 = shift,
///
/// and S is the integral of e^(A t) over a period. The position gives way along flat axes.
inline Numbers steady_motion(const LinearModel& model, const Numbers& integral, const Law& law,
                             const Numbers& unit) {
  const int n = model.a.rows(), d = law.shift.columns();
  Numbers moving(d);
  for (int k = 0; k < d; ++k) moving[k] = law.low[k] < law.high[k] ? 1 : 0;
  const Numbers mean = 1 / law.period * integral;
  const LeastSquares fit(
      bordered(mean * model.a, mean * model.b, rescaled(moving, model.c, ones(n))), unit, n);
  Numbers motion(unit.rows(), (reference_stages + 1) * d), before = law.shift;
  for (int i = 0; i <= reference_stages; ++i) {
    const Numbers term = fit(stacked(before, Numbers(d, d)));
    motion.put(0, i * d, term);
    before = term.slice(0, n);
  }
  return motion;
}

/// The gain on (c, q1, q2, q3) that goes with the effort `gain` e. Since r_1 = q3, and a difference
/// quotient of q_j is (q_{j-1} - q_j) / lag, r_i is a binomial sum. `share` scales each r_i's term.
inline Numbers feedforward_for(const Numbers& motion, const Numbers& gain, double lag,
                               const std::array<double, reference_stages + 1>& share) {
  const int n = gain.columns(), d = motion.columns() / (reference_stages + 1);
  const Numbers terms = motion.slice(n, gain.rows()) - gain * motion.slice(0, n);
  Numbers quotients(motion.columns(), motion.columns());
  std::array<double, reference_stages + 2> binomial{};
  binomial[reference_stages] = 1;
  for (int i = 0; i <= reference_stages; ++i) {
    for (int j = 0; j <= reference_stages; ++j) {
      quotients.put(i * d, j * d, share[i] * binomial[j] * Numbers::identity(d));
      binomial[j] = (binomial[j + 1] - binomial[j]) / lag;
    }
  }
  return terms * quotients;
}

}  // namespace ltlpatch::detail::tracking
