#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <limits>

namespace ltlpatch::benchmarks {

/// Minimize |u - target|^2 / 2 subject to rows u >= floor and min <= u <= max. The constraints
/// are numbered in that order: the rows, the lower bounds, the upper bounds.
template <int N, int Rows>
requires(N > 0 && Rows > 0) struct Program {
  using Vector = Eigen::Matrix<double, N, 1>;
  Vector target;
  Eigen::Matrix<double, Rows, N> rows;
  Eigen::Matrix<double, Rows, 1> floor;
  Vector min;
  Vector max;
};

/// The constraints that hold with equality, and their Lagrange multipliers.
template <int N>
requires(N > 0) struct WorkingSet {
  int count = 0;
  std::array<int, N> constraint{};
  std::array<double, N> multiplier{};
};

/// The dual active-set method of Goldfarb and Idnani, for an identity Hessian. It starts from the
/// working set that it is given, leaves the optimal one there, and never allocates.
template <int N, int Rows>
class ActiveSetSolver {
 public:
  using Vector = typename Program<N, Rows>::Vector;

  ActiveSetSolver(const Program<N, Rows>& program, WorkingSet<N>& set) noexcept
      : program_(program), set_(set), point_(program.target) {}

  /// False if the constraints contradict each other.
  [[nodiscard]] bool solve() noexcept {
    warm_start();
    for (int round = 0; round < 4 * (Rows + 2 * N); ++round) {
      const int violated = most_violated();
      if (violated < 0) return true;
      if (!enforce(violated)) break;
    }
    set_.count = 0;
    return false;
  }

  [[nodiscard]] const Vector& point() const noexcept { return point_; }

 private:
  static constexpr double tolerance = 1e-10;
  static constexpr double infinity = std::numeric_limits<double>::infinity();

  /// A constraint's normal as `across`, orthogonal to the working set, plus a sum of its normals.
  struct Split {
    Vector across;
    std::array<double, N> along{};  ///< The weights in that sum.
    double inverse = 0;             ///< 1 / |across|^2, or 0 if the normal depends on the set's.
  };

  [[nodiscard]] Vector normal(int c) const noexcept {
    if (c < Rows) return program_.rows.row(c);
    Vector unit;
    for (int j = 0; j < N; ++j) unit[j] = c == Rows + j ? 1 : c == Rows + N + j ? -1 : 0;
    return unit;
  }

  [[nodiscard]] double shortfall(int c) const noexcept {
    if (c < Rows) return program_.floor[c] - program_.rows.row(c).dot(point_);
    if (c < Rows + N) return program_.min[c - Rows] - point_[c - Rows];
    return point_[c - Rows - N] - program_.max[c - Rows - N];
  }

  [[nodiscard]] int most_violated() const noexcept {
    Eigen::Matrix<double, Rows, 1> gaps = program_.floor - program_.rows.col(0) * point_[0];
    for (int j = 1; j < N; ++j) gaps -= program_.rows.col(j) * point_[j];
    const double beyond = (program_.min - point_).cwiseMax(point_ - program_.max).maxCoeff();
    if (std::max(gaps.maxCoeff(), beyond) <= tolerance) return -1;
    int worst = 0;
    double most = -infinity;
    for (int c = 0; c < Rows + 2 * N; ++c) {
      const double gap = c < Rows ? gaps[c] : shortfall(c);
      if (gap > most) {
        most = gap;
        worst = c;
      }
    }
    return worst;
  }

  /// Gram-Schmidt against the first `count` members of the set.
  [[nodiscard]] Split split(int c, int count) const noexcept {
    Split parts{normal(c)};
    const double whole = parts.across.squaredNorm();
    for (int i = 0; i < count; ++i) {
      const double share = basis_[i].across.dot(parts.across) * basis_[i].inverse;
      parts.across -= share * basis_[i].across;
      for (int k = 0; k < i; ++k) parts.along[k] -= share * basis_[i].along[k];
      parts.along[i] = share;
    }
    const double rest = parts.across.squaredNorm();
    if (count < N && rest > 1e-16 * whole) parts.inverse = 1 / rest;
    return parts;
  }

  void move(const Split& parts, double step) noexcept {
    if (parts.inverse > 0) point_ += step * parts.across;
    for (int i = 0; i < set_.count; ++i) set_.multiplier[i] -= step * parts.along[i];
  }

  void append(int c, const Split& parts, double multiplier) noexcept {
    basis_[set_.count] = parts;
    set_.constraint[set_.count] = c;
    set_.multiplier[set_.count++] = multiplier;
  }

  void remove(int member) noexcept {
    --set_.count;
    set_.constraint[member] = set_.constraint[set_.count];
    set_.multiplier[member] = set_.multiplier[set_.count];
  }

  /// Projects onto the old set's equalities, and drops members until no multiplier is negative.
  void warm_start() noexcept {
    while (true) {
      const int count = set_.count;
      set_.count = 0;
      point_ = program_.target;
      for (int i = 0; i < count; ++i) {
        const int c = set_.constraint[i];
        const Split parts = split(c, set_.count);
        if (parts.inverse == 0) continue;
        const double step = shortfall(c) * parts.inverse;
        move(parts, step);
        append(c, parts, step);
      }
      int negative = 0;
      while (negative < set_.count && set_.multiplier[negative] >= 0) ++negative;
      if (negative == set_.count) return;
      remove(negative);
    }
  }

  /// Raises the multiplier of `c` until it holds, dropping members whose own falls to zero.
  bool enforce(int c) noexcept {
    for (double multiplier = 0;;) {
      const Split parts = split(c, set_.count);
      double step = parts.inverse > 0 ? shortfall(c) * parts.inverse : infinity;
      int blocking = -1;
      for (int i = 0; i < set_.count; ++i) {
        if (parts.along[i] > 1e-12 && set_.multiplier[i] < step * parts.along[i]) {
          step = set_.multiplier[i] / parts.along[i];
          blocking = i;
        }
      }
      if (!(step < infinity)) return false;
      move(parts, step);
      multiplier += step;
      if (blocking < 0) {
        append(c, parts, multiplier);
        return true;
      }
      remove(blocking);
      for (int i = blocking; i < set_.count; ++i) basis_[i] = split(set_.constraint[i], i);
    }
  }

  const Program<N, Rows>& program_;
  WorkingSet<N>& set_;
  Vector point_;
  std::array<Split, N> basis_;
};

}  // namespace ltlpatch::benchmarks
