#pragma once

// A model's own units: how far its inputs can move each state in a given time. Whatever is measured
// in them does not depend on the user's.

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "ltlpatch/proof/steering/tracking/plant.hpp"

namespace ltlpatch::detail::tracking {

/// diag(rows) a diag(columns)
inline Numbers rescaled(const Numbers& rows, Numbers a, const Numbers& columns) {
  for (int i = 0; i < a.rows(); ++i) {
    for (int j = 0; j < a.columns(); ++j) a(i, j) *= rows[i] * columns[j];
  }
  return a;
}

inline Numbers ones(int size) { return Numbers(size, 1, 1); }

inline Numbers reciprocals(Numbers a) {
  for (double& entry : a) entry = 1 / entry;
  return a;
}

/// The largest |a_i|, or NaN.
inline double largest(const Numbers& a) {
  double most = 0;
  for (const double entry : a)
    most = std::abs(entry) > most || std::isnan(entry) ? std::abs(entry) : most;
  return most;
}

inline Numbers larger(Numbers a, const Numbers& b) {
  for (int i = 0; i < a.size(); ++i) a[i] = std::max(a[i], b[i]);
  return a;
}

inline Numbers smaller(const Numbers& a, const Numbers& b) {
  return -1.0 * larger(-1.0 * a, -1.0 * b);
}

/// Each row of `a` divided by its unit.
inline Numbers in_units(const Numbers& a, const Numbers& unit) {
  return rescaled(reciprocals(unit), a, ones(a.columns()));
}

/// The p-norm, as a maximum without kinks.
inline double soft_largest(const Numbers& a, double p) {
  const double most = largest(a);
  if (!(most > 0 && most < infinity)) return most;
  double sum = 0;
  for (const double entry : a) sum += std::pow(std::abs(entry) / most, p);
  return most * std::pow(sum, 1 / p);
}

/// The controllability Gramian's diagonal, for horizons that double from one period on.
class Mobility {
 public:
  /// The inputs of `b` are at most 1.
  Mobility(const Numbers& a, const Numbers& b, double period)
      : period_(period), coupling_(magnitudes(a)) {
    constexpr int halvings = 10, terms = 12;
    double horizon = std::ldexp(period, -halvings);
    Numbers flow = Numbers::identity(a.rows()), term = flow;
    for (int k = 1; k <= terms; ++k) {
      term = horizon / k * (term * a);
      flow = flow + term;
    }
    Numbers gramian = horizon * (b * b.transposed());
    for (int level = -halvings; level <= most_levels; ++level, horizon *= 2) {
      Numbers moved(a.rows());
      for (int i = 0; i < a.rows(); ++i) moved[i] = std::sqrt(horizon * std::abs(gramian(i, i)));
      if (!is_bounded(moved)) break;
      if (level >= 0) moved_.push_back(moved);
      gramian = gramian + flow * gramian * flow.transposed();
      flow = flow * flow;
    }
    if (moved_.empty()) moved_.emplace_back(a.rows());
  }

  [[nodiscard]] int levels() const { return static_cast<int>(moved_.size()); }
  [[nodiscard]] double seconds(double level) const { return period_ * std::exp2(level); }

  /// How far each state moves in 2^level periods. It is 0 for one that no input reaches.
  [[nodiscard]] Numbers moved(double level) const {
    level = std::clamp(level, 0.0, levels() - 1.0);
    const int below = static_cast<int>(level), above = std::min(below + 1, levels() - 1);
    Numbers between = moved_[below];
    for (int i = 0; i < between.rows(); ++i) {
      if (between[i] > 0) between[i] *= std::pow(moved_[above][i] / between[i], level - below);
    }
    return between;
  }

  /// The same, but never 0. The unit of a state that no input reaches is what it takes to move
  /// another by its own in that time.
  [[nodiscard]] Numbers units(double level) const {
    Numbers unit = moved(level);
    for (int pass = 0; pass < unit.rows() && std::count(unit.begin(), unit.end(), 0.0) > 0;
         ++pass) {
      const Numbers known = unit;
      for (int j = 0; j < unit.rows(); ++j) {
        double effect = 0;
        for (int i = 0; i < unit.rows() && known[j] == 0; ++i) {
          if (known[i] > 0) effect = std::max(effect, seconds(level) * coupling_(i, j) / known[i]);
        }
        if (effect > 0) unit[j] = 1 / effect;
      }
    }
    std::replace(unit.begin(), unit.end(), 0.0, 1.0);
    return unit;
  }

  /// The first level at which the position C x moves by `length`.
  [[nodiscard]] int level_for(const Numbers& c, double length) const {
    int level = 0;
    while (level + 1 < levels() && largest(magnitudes(c) * moved_[level]) < length) ++level;
    return level;
  }

 private:
  /// A loop that takes more periods than this to settle is too long to sum.
  static constexpr int most_levels = 16;

  double period_;
  Numbers coupling_;
  std::vector<Numbers> moved_;
};

/// The smallest x, in given units, that best solves A x = y. The rows from `firm` on give way to
/// those before.
class LeastSquares {
 public:
  LeastSquares(const Numbers& a, const Numbers& unit, int firm)
      : a_(rescaled(ones(a.rows()), a, unit)), unit_(unit), norm_(a.rows()), weight_(a.rows()) {
    constexpr double yielding = 1e-3, damping = 1e-11;
    for (int i = 0; i < a.rows(); ++i) {
      norm_[i] = largest(a_.slice(i, 1));
      weight_[i] = norm_[i] > 0 ? (i < firm ? 1 : yielding) / norm_[i] : 0;
    }
    a_ = rescaled(weight_, a_, ones(a.columns()));
    const Numbers turned = a_.transposed();
    inverse_ = solve(turned * a_ + damping * Numbers::identity(a.columns()), turned)
                   .value_or(Numbers(a.columns(), a.rows()));
  }

  [[nodiscard]] Numbers operator()(const Numbers& y) const {
    constexpr int refinements = 3;
    const Numbers wanted = rescaled(weight_, y, ones(y.columns()));
    Numbers x(a_.columns(), y.columns());
    for (int pass = 0; pass < refinements; ++pass) x = x + inverse_ * (wanted - a_ * x);
    return rescaled(unit_, x, ones(y.columns()));
  }

  /// A residual, in units of what its row can change by.
  [[nodiscard]] Numbers relative(Numbers residual) const {
    for (int i = 0; i < residual.rows(); ++i) {
      if (residual[i] != 0) residual[i] = std::abs(residual[i]) / norm_[i];
    }
    return residual;
  }

 private:
  Numbers a_, unit_, norm_, weight_, inverse_;
};

/// [a b; c 0]
inline Numbers bordered(const Numbers& a, const Numbers& b, const Numbers& c) {
  Numbers whole(a.rows() + c.rows(), a.columns() + b.columns());
  whole.put(0, 0, a);
  whole.put(0, a.columns(), b);
  whole.put(a.rows(), 0, c);
  return whole;
}

inline Numbers stacked(const Numbers& top, const Numbers& bottom) {
  return bordered(top, Numbers(top.rows(), 0), bottom);
}

}  // namespace ltlpatch::detail::tracking
