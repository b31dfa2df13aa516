#pragma once

// Bounds on the outputs of a linear recurrence for all time, by sums of its impulse responses.

#include <algorithm>
#include <cmath>
#include <utility>

#include "ltlpatch/proof/steering/tracking/table.hpp"

namespace ltlpatch::detail::tracking {

/// Let s = (x, w), with x(t + 1) = M s(t) + p(t). Suppose that |x(0)| <= start, |p| <= push and, so
/// far, |s| <= size. Measure each variable in units of its size.
///
/// For an output h_0 s take any rows h_k, and write h_k = (a_k, b_k) as s = (x, w). Then
///
///   a_k x(t) = h_{k+1} s(t - 1) + a_k p(t - 1) + (a_k M - h_{k+1}) s(t - 1).
///
/// We compute h_{k+1} = a_k mid(M) in floating point. A sum of under 2^10 products errs by under
/// 2^-42 times the sum of their magnitudes, so the last term counts as a little more push. Hence
///
///   |h_0 s(t)| <= sum_{k < t} (|b_k| 1 + |a_k| push) + |b_t| 1 + |a_t| start,
///
/// and for all t >= K the sum may end at K, with |a_K| 1 for its last term. Nothing is assumed of
/// stability: a loop that is not stable gets a bound beyond `size`.
class ImpulseSum {
 public:
  /// A variable of size 0 must be zero for all time.
  ImpulseSum(const Intervals& next, const Numbers& size, const Numbers& start, const Numbers& push)
      : size_(size), step_(next.rows(), next.columns()), start_(next.rows()), push_(next.rows()) {
    for (int i = 0; i < next.rows(); ++i) {
      if (size[i] == 0) continue;
      Interval pushed = Interval(push[i]) / size[i];
      for (int j = 0; j < next.columns(); ++j) {
        const Interval entry = next(i, j) * size[j] / size[i];
        step_(i, j) = entry.mid();
        pushed += abs(entry - step_(i, j)) + abs(entry) * 0x1p-42;
      }
      start_[i] = (Interval(start[i]) / size[i]).upper();
      push_[i] = pushed.upper();
    }
  }

  /// Infinite or NaN if there is no bound.
  [[nodiscard]] double bound(const Intervals& output) const {
    if (size_.rows() >= most_variables || !is_bounded(push_)) return infinity;
    Interval unit;
    for (int j = 0; j < output.size(); ++j) unit += abs(output[j]) * size_[j];
    if (!(unit.upper() > 0)) return unit.upper();
    Numbers response(output.size());
    Interval slack(negligible_total);
    for (int j = 0; j < output.size(); ++j) {
      const Interval entry = output[j] * size_[j] / unit.upper();
      response[j] = entry.mid();
      slack += abs(entry - response[j]);
    }
    return ((Interval(sum_from(std::move(response))) * summing_error + slack) * unit).upper();
  }

 private:
  static constexpr int most_variables = 1 << 10;
  static constexpr int most_steps = 1 << 20;
  /// Covers the rounding of 2^30 additions of terms that are not negative.
  static constexpr double summing_error = 1 + 0x1p-20;
  /// An entry under this is dropped. All such entries and underflows come to less than the next.
  static constexpr double negligible = 0x1p-200;
  static constexpr double negligible_total = 0x1p-160;
  /// The sum ends once its last term adds no more than this share.
  static constexpr double tail_share = 0x1p-9;

  [[nodiscard]] double sum_from(Numbers response) const {
    const int states = step_.rows(), variables = step_.columns();
    Numbers later(variables);
    double sum = 0, highest = 0;
    for (int k = 0;; ++k) {
      double tail = 0, started = 0, pushed = 0;
      for (int j = states; j < variables; ++j) sum += std::abs(response[j]);
      std::fill(later.begin(), later.end(), 0.0);
      for (int i = 0; i < states; ++i) {
        const double entry = response[i];
        if (std::abs(entry) < negligible) continue;
        tail += std::abs(entry);
        started += std::abs(entry) * start_[i];
        pushed += std::abs(entry) * push_[i];
        const double* const row = &step_(i, 0);
        double* const sums = later.begin();
        for (int j = 0; j < variables; ++j) sums[j] += entry * row[j];
      }
      if (!(sum + tail + started < 1 / negligible)) return infinity;
      highest = std::max(highest, sum + started);
      if (k > 0 && (tail <= tail_share * highest || k == most_steps)) {
        return std::max(highest, sum + tail);
      }
      sum += pushed;
      std::swap(response, later);
    }
  }

  Numbers size_;
  Numbers step_;
  Numbers start_;
  Numbers push_;
};

}  // namespace ltlpatch::detail::tracking
