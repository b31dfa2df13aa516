#pragma once

// Written in plain loops, and as templates over one type M, for the sake of compile time: Eigen's
// dynamic products and decompositions cost seconds, and a program that calls nothing here pays
// nothing.

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <concepts>
#include <optional>
#include <type_traits>
#include <utility>

#include "ltlpatch/math/result.hpp"
#include "ltlpatch/math/scalar.hpp"

namespace ltlpatch {
namespace detail {

template <class M>
concept DenseMatrix = std::same_as<M, Eigen::MatrixXd>;

template <DenseMatrix M, std::invocable<Eigen::Index, Eigen::Index> Entry>
M tabulate(Eigen::Index rows, Eigen::Index cols, const Entry& entry) {
  M result(rows, cols);
  for (Eigen::Index j = 0; j < cols; ++j) {
    for (Eigen::Index i = 0; i < rows; ++i) result(i, j) = entry(i, j);
  }
  return result;
}

template <DenseMatrix M>
M transposed(const M& a) {
  return tabulate<M>(a.cols(), a.rows(), [&](auto i, auto j) { return a(j, i); });
}

/// p a + q b
template <DenseMatrix M>
M combined(double p, const M& a, double q, const M& b) {
  return tabulate<M>(a.rows(), a.cols(), [&](auto i, auto j) { return p * a(i, j) + q * b(i, j); });
}

template <DenseMatrix M>
M symmetric_part(const M& a) {
  return combined(0.5, a, 0.5, transposed(a));
}

template <DenseMatrix M>
M multiplied(const M& a, const M& b) {
  return tabulate<M>(a.rows(), b.cols(), [&](auto i, auto j) {
    double sum = 0;
    for (Eigen::Index k = 0; k < a.cols(); ++k) sum += a(i, k) * b(k, j);
    return sum;
  });
}

template <DenseMatrix M>
M identity(Eigen::Index size) {
  return tabulate<M>(size, size, [](auto i, auto j) { return i == j ? 1.0 : 0.0; });
}

/// The sum of all |a_ij|, which is finite only if all are.
template <DenseMatrix M>
double entry_norm(const M& a) {
  double sum = 0;
  for (Eigen::Index i = 0; i < a.size(); ++i) sum += std::abs(a.data()[i]);
  return sum;
}

/// X with A X = B, by Gaussian elimination with row pivoting. A may have more rows than columns if
/// the equations are consistent. Nothing if the sizes differ, a pivot is 0 or X is not finite.
template <DenseMatrix M = Eigen::MatrixXd>
std::optional<M> solve_linear(std::type_identity_t<M> a, std::type_identity_t<M> b) {
  const Eigen::Index size = a.cols();
  if (a.rows() < size || a.rows() != b.rows() || !is_finite(entry_norm(a))) return std::nullopt;
  for (Eigen::Index k = 0; k < size; ++k) {
    Eigen::Index pivot = k;
    for (Eigen::Index i = k + 1; i < a.rows(); ++i) {
      if (std::abs(a(i, k)) > std::abs(a(pivot, k))) pivot = i;
    }
    if (a(pivot, k) == 0) return std::nullopt;
    for (Eigen::Index j = k; j < size; ++j) std::swap(a(k, j), a(pivot, j));
    for (Eigen::Index j = 0; j < b.cols(); ++j) std::swap(b(k, j), b(pivot, j));
    for (Eigen::Index i = k + 1; i < a.rows(); ++i) {
      const double factor = a(i, k) / a(k, k);
      for (Eigen::Index j = k; j < size; ++j) a(i, j) -= factor * a(k, j);
      for (Eigen::Index j = 0; j < b.cols(); ++j) b(i, j) -= factor * b(k, j);
    }
  }
  M x(size, b.cols());
  for (Eigen::Index j = 0; j < b.cols(); ++j) {
    for (Eigen::Index i = size - 1; i >= 0; --i) {
      double rest = b(i, j);
      for (Eigen::Index k = i + 1; k < size; ++k) rest -= a(i, k) * x(k, j);
      x(i, j) = rest / a(i, i);
    }
  }
  if (!is_finite(entry_norm(x))) return std::nullopt;
  return x;
}

/// Whether a symmetric matrix is positive definite: elimination meets only positive pivots.
template <DenseMatrix M>
bool has_positive_pivots(M a) {
  for (Eigen::Index k = 0; k < a.rows(); ++k) {
    if (!(a(k, k) > 0)) return false;
    for (Eigen::Index i = k + 1; i < a.rows(); ++i) {
      for (Eigen::Index j = k + 1; j < a.rows(); ++j) a(i, j) -= a(i, k) / a(k, k) * a(k, j);
    }
  }
  return true;
}

/// sign(Z), which is -1 on Z's stable subspace and 1 on its unstable one, by Newton's iteration
/// Z <- (c Z + (c Z)^-1) / 2. Nothing if Z has an eigenvalue on the imaginary axis.
template <DenseMatrix M>
std::optional<M> matrix_sign(M z) {
  double change = 1;
  for (int iteration = 0; iteration < 100; ++iteration) {
    const std::optional<M> inverse = solve_linear(z, identity<M>(z.rows()));
    if (!inverse) break;
    const double scale = change > 1e-2 ? std::sqrt(entry_norm(*inverse) / entry_norm(z)) : 1.0;
    M next = combined(0.5 * scale, z, 0.5 / scale, *inverse);
    const double previous = change;
    change = entry_norm(combined(1, next, -1, z)) / entry_norm(next);
    z = std::move(next);
    const bool only_rounding_is_left = change < 1e-6 && change > previous / 2;
    if (change < 1e-14 || only_rounding_is_left) return z;
  }
  return std::nullopt;
}

/// X with A' X + X A - X G X + Q = 0 such that [I; X] spans the stable subspace of the Hamiltonian
/// H = [A, -G; -Q, -A'], from (sign(H) + I) [I; X] = 0.
template <DenseMatrix M>
std::optional<M> riccati_by_sign(const M& a, const M& g, const M& q) {
  const Eigen::Index n = a.rows();
  // X = unit Y gives both off-diagonal blocks one size.
  const double ratio = entry_norm(q) > 0 && entry_norm(g) > 0 ? entry_norm(q) / entry_norm(g) : 1;
  const double unit = std::sqrt(ratio);
  const std::optional<M> sign = matrix_sign(tabulate<M>(2 * n, 2 * n, [&](auto i, auto j) {
    if (i < n) return j < n ? a(i, j) : -g(i, j - n) * unit;
    return j < n ? -q(i - n, j) / unit : -a(j - n, i - n);
  }));
  if (!sign) return std::nullopt;
  const M kernel = combined(1, *sign, 1, identity<M>(2 * n));
  const std::optional<M> x =
      solve_linear(tabulate<M>(2 * n, n, [&](auto i, auto j) { return kernel(i, j + n); }),
                   tabulate<M>(2 * n, n, [&](auto i, auto j) { return -kernel(i, j) * unit; }));
  if (!x) return std::nullopt;
  return symmetric_part(*x);
}

/// The stabilizing solution of A' X + X A - X G X + Q = 0, checked by its residual and closed loop.
template <DenseMatrix M>
std::optional<M> stabilizing_solution(const M& a, const M& g, const M& q) {
  const auto closed_loop = [&](const M& x) { return combined(1, a, -1, multiplied(g, x)); };
  const auto residual = [&](const M& x) {
    return combined(1, q, 1, symmetric_part(multiplied(x, combined(1, a, 1, closed_loop(x)))));
  };
  std::optional<M> x = riccati_by_sign(a, g, q);
  if (!x) return std::nullopt;
  // X's error solves the same equation, with the closed loop for A and the residual for Q.
  for (int refinement = 0; refinement < 4; ++refinement) {
    const M before = residual(*x);
    const std::optional<M> error = riccati_by_sign(closed_loop(*x), g, before);
    if (!error) break;
    M refined = combined(1, *x, 1, *error);
    if (!(entry_norm(residual(refined)) < entry_norm(before))) break;
    x = std::move(refined);
  }
  const double size_of_terms =
      entry_norm(q) + entry_norm(multiplied(*x, a)) + entry_norm(multiplied(*x, multiplied(g, *x)));
  if (!(entry_norm(residual(*x)) <= 1e-6 * size_of_terms)) return std::nullopt;
  const std::optional<M> sign = matrix_sign(closed_loop(*x));
  if (!sign || entry_norm(combined(1, *sign, 1, identity<M>(a.rows()))) > 0.5) return std::nullopt;
  return x;
}

}  // namespace detail

/// The stabilizing solution P of the continuous-time algebraic Riccati equation
///
///   A' P + P A - P B R^-1 B' P + Q = 0,
///
/// so that u = -R^-1 B' P x minimizes the integral of x' Q x + u' R u along dx/dt = A x + B u.
///
/// Fails with `bad_input` unless the sizes fit, all entries are finite, Q is symmetric and R is
/// symmetric positive definite; with `impossible` if (A, B) is not stabilizable, or Q leaves a mode
/// on the imaginary axis unweighted. P is computed in floating point, and no proof relies on it.
template <detail::DenseMatrix M = Eigen::MatrixXd>
Result<M> solve_riccati(const std::type_identity_t<M>& a, const std::type_identity_t<M>& b,
                        const std::type_identity_t<M>& q, const std::type_identity_t<M>& r) {
  using detail::entry_norm;
  const Eigen::Index n = a.rows(), p = b.cols();
  if (n == 0 || a.cols() != n || b.rows() != n || q.rows() != n || q.cols() != n || r.rows() != p ||
      r.cols() != p) {
    return detail::bad_input("the Riccati equation needs A and Q n by n, B n by p and R p by p");
  }
  if (!detail::is_finite(entry_norm(a) + entry_norm(b) + entry_norm(q) + entry_norm(r))) {
    return detail::bad_input("the Riccati equation needs finite entries in A, B, Q and R");
  }
  const auto is_symmetric = [](const M& m) {
    return entry_norm(detail::combined(1, m, -1, detail::transposed(m))) <= 1e-9 * entry_norm(m);
  };
  if (!is_symmetric(q)) return detail::bad_input("the Riccati equation needs a symmetric Q");
  const std::optional<M> gain = detail::solve_linear(r, detail::transposed(b));
  if (!gain || !is_symmetric(r) || !detail::has_positive_pivots(r)) {
    return detail::bad_input("the Riccati equation needs a symmetric positive definite R");
  }

  const M g = detail::symmetric_part(detail::multiplied(b, *gain));
  if (std::optional<M> solution = detail::stabilizing_solution(a, g, detail::symmetric_part(q))) {
    return std::move(*solution);
  }
  // With Q = I a solution exists exactly if (A, B) is stabilizable.
  if (detail::stabilizing_solution(a, g, detail::identity<M>(n))) {
    return Error{Failure::impossible,
                 "the Riccati equation has no stabilizing solution: Q is indefinite, or gives no "
                 "weight to a mode of A on the imaginary axis"};
  }
  return Error{Failure::impossible,
               "(A, B) is not stabilizable: A has a mode that does not decay and that no input "
               "reaches, or too weakly to compute with"};
}

}  // namespace ltlpatch
