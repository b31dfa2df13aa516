#pragma once

// A matrix of doubles or intervals whose size is set at run time. It compiles in a fraction of the
// time that Eigen's expressions take.

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "ltlpatch/math/interval.hpp"

namespace ltlpatch::detail::tracking {

template <class T>
concept Entry = std::same_as<T, double> || std::same_as<T, Interval>;

template <Entry T>
class Table {
 public:
  Table() = default;
  explicit Table(int rows, int columns = 1, T value = T())
      : rows_(rows), columns_(columns), entries_(static_cast<std::size_t>(rows) * columns, value) {}
  /// Doubles are exact intervals.
  template <std::same_as<double> U>
  requires std::same_as<T, Interval> Table(const Table<U>& exact)
      : rows_(exact.rows()), columns_(exact.columns()), entries_(exact.begin(), exact.end()) {}

  static Table identity(int size) {
    Table unit(size, size);
    for (int i = 0; i < size; ++i) unit(i, i) = 1;
    return unit;
  }

  [[nodiscard]] int rows() const { return rows_; }
  [[nodiscard]] int columns() const { return columns_; }
  [[nodiscard]] int size() const { return rows_ * columns_; }
  T& operator[](int i) { return entries_[i]; }
  const T& operator[](int i) const { return entries_[i]; }
  T& operator()(int i, int j) { return (*this)[i * columns_ + j]; }
  const T& operator()(int i, int j) const { return (*this)[i * columns_ + j]; }
  T* begin() { return entries_.data(); }
  T* end() { return begin() + size(); }
  [[nodiscard]] const T* begin() const { return entries_.data(); }
  [[nodiscard]] const T* end() const { return begin() + size(); }

  [[nodiscard]] Table block(int top, int left, int rows, int columns) const {
    Table part(rows, columns);
    for (int i = 0; i < rows; ++i) {
      for (int j = 0; j < columns; ++j) part(i, j) = (*this)(top + i, left + j);
    }
    return part;
  }
  [[nodiscard]] Table slice(int top, int rows) const { return block(top, 0, rows, columns_); }
  [[nodiscard]] Table column(int j) const { return block(0, j, rows_, 1); }
  [[nodiscard]] Table pick(const std::vector<int>& rows) const {
    Table part(static_cast<int>(rows.size()), columns_);
    for (int i = 0; i < part.rows(); ++i) part.put(i, 0, slice(rows[i], 1));
    return part;
  }
  /// The same entries, row by row, in another shape.
  [[nodiscard]] Table reshaped(int rows) const {
    Table same = *this;
    same.rows_ = rows;
    same.columns_ = size() / rows;
    return same;
  }
  [[nodiscard]] Table transposed() const {
    Table turned(columns_, rows_);
    for (int i = 0; i < rows_; ++i) {
      for (int j = 0; j < columns_; ++j) turned(j, i) = (*this)(i, j);
    }
    return turned;
  }
  void put(int top, int left, const Table& part) {
    for (int i = 0; i < part.rows(); ++i) {
      for (int j = 0; j < part.columns(); ++j) (*this)(top + i, left + j) = part(i, j);
    }
  }

  friend Table operator+(Table a, const Table& b) {
    for (int i = 0; i < a.size(); ++i) a[i] += b[i];
    return a;
  }
  friend Table operator-(Table a, const Table& b) {
    for (int i = 0; i < a.size(); ++i) a[i] -= b[i];
    return a;
  }
  friend Table operator*(const T& factor, Table a) {
    for (T& entry : a) entry = is_zero(entry) ? entry : entry * factor;
    return a;
  }
  /// Zeros of `a` are skipped, since the Jacobians of robots are sparse.
  friend Table operator*(const Table& a, const Table& b) {
    if constexpr (std::same_as<T, double>) {
      if (b.columns_ >= 24) return multiplied<16>(a, b);
      if (b.columns_ >= 8) return multiplied<8>(a, b);
      if (b.columns_ >= 4) return multiplied<4>(a, b);
    }
    return multiplied<1>(a, b);
  }

 private:
  /// Sets `Width` entries at once, so that their sums stay in registers. A row's last two runs of
  /// them may overlap.
  template <int Width>
  static Table multiplied(const Table& a, const Table& b) {
    Table product(a.rows_, b.columns_);
    for (int i = 0; i < a.rows_; ++i) {
      for (int run = 0; run < b.columns_; run += Width) {
        const int j = std::min(run, b.columns_ - Width);
        std::array<T, Width> sums{};
        for (int k = 0; k < a.columns_; ++k) {
          const T factor = a(i, k);
          if (is_zero(factor)) continue;
          const T* const row = &b(k, j);
#pragma GCC unroll 16
          for (int l = 0; l < Width; ++l) sums[l] += factor * row[l];
        }
        std::copy(sums.begin(), sums.end(), &product(i, j));
      }
    }
    return product;
  }

  static bool is_zero(double x) { return x == 0; }
  static bool is_zero(const Interval& x) { return x.lower() == 0 && x.upper() == 0; }

  int rows_ = 0;
  int columns_ = 0;
  std::vector<T> entries_;
};

using Numbers = Table<double>;
using Intervals = Table<Interval>;

inline Numbers middles(const Intervals& a) {
  Numbers result(a.rows(), a.columns());
  for (int i = 0; i < a.size(); ++i) result[i] = a[i].mid();
  return result;
}

inline Numbers magnitudes(const Intervals& a) {
  Numbers result(a.rows(), a.columns());
  for (int i = 0; i < a.size(); ++i) result[i] = a[i].magnitude();
  return result;
}

inline Numbers magnitudes(Numbers a) {
  for (double& entry : a) entry = std::abs(entry);
  return a;
}

inline Intervals hulls(Intervals a, const Intervals& b) {
  for (int i = 0; i < a.size(); ++i) a[i] = hull(a[i], b[i]);
  return a;
}

/// [-a, a]
inline Intervals plus_minus(const Numbers& a) {
  Intervals result(a.rows(), a.columns());
  for (int i = 0; i < a.size(); ++i) result[i] = Interval(-a[i], a[i]);
  return result;
}

inline bool is_bounded(const Numbers& a) {
  return std::all_of(a.begin(), a.end(), [](double x) { return std::abs(x) < infinity; });
}

/// The first i for which a_i < b_i is not true, or nothing.
inline std::optional<int> first_not_under(const Numbers& a, const Numbers& b) {
  for (int i = 0; i < a.size(); ++i) {
    if (!(a[i] < b[i])) return i;
  }
  return std::nullopt;
}

/// About A^-1 B, by Gaussian elimination with row pivoting. No proof relies on its accuracy.
inline std::optional<Numbers> solve(Numbers a, Numbers b) {
  const int n = a.rows();
  for (int k = 0; k < n; ++k) {
    int pivot = k;
    for (int i = k + 1; i < n; ++i) pivot = std::abs(a(i, k)) > std::abs(a(pivot, k)) ? i : pivot;
    for (int j = k; j < n; ++j) std::swap(a(k, j), a(pivot, j));
    for (int j = 0; j < b.columns(); ++j) std::swap(b(k, j), b(pivot, j));
    if (!(std::abs(a(k, k)) > 0)) return std::nullopt;
    for (int i = 0; i < n; ++i) {
      if (i == k || a(i, k) == 0) continue;
      const double factor = a(i, k) / a(k, k);
      for (int j = k; j < n; ++j) a(i, j) -= factor * a(k, j);
      for (int j = 0; j < b.columns(); ++j) b(i, j) -= factor * b(k, j);
    }
  }
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j < b.columns(); ++j) b(i, j) /= a(i, i);
  }
  if (!is_bounded(b)) return std::nullopt;
  return b;
}

}  // namespace ltlpatch::detail::tracking
