#pragma once

#include <cmath>

#include "ltlpatch/clbf/quadratic_clf.hpp"
#include "ltlpatch/math/riccati.hpp"
#include "ltlpatch/system/traits.hpp"

namespace ltlpatch {
namespace detail {

/// The Jacobian [A B] of f(x) + g(x) u.
template <ControlAffine Model>
Eigen::MatrixXd linearization(const Model& model, const State<Model>& x, const Input<Model>& u) {
  using Slope = Dual<double, Model::states>;
  Input<Model, Slope> held;
  for (int j = 0; j < Model::inputs; ++j) held[j] = Slope(u[j]);
  const State<Model, Slope> rate = flow(model, State<Model, Slope>(seed(x)), held);
  const Matrix<double, Model::states, Model::inputs> g = model.actuation(x);
  Eigen::MatrixXd jacobian(Model::states, Model::states + Model::inputs);
  for (int i = 0; i < Model::states; ++i) {
    for (int k = 0; k < Model::states; ++k) jacobian(i, k) = rate[i].slope[k];
    for (int j = 0; j < Model::inputs; ++j) jacobian(i, Model::states + j) = g(i, j);
  }
  return jacobian;
}

template <ControlAffine Model>
struct Equilibrium {
  State<Model> state;
  Input<Model> input;
};

/// Solves f(x) + g(x) u = 0 by Gauss-Newton steps that change the input first, and the state only
/// where no input will do.
template <ControlAffine Model>
Result<Equilibrium<Model>> equilibrium_near(const Model& model, const State<Model>& guess) {
  constexpr int N = Model::states;
  constexpr int P = Model::inputs;
  Equilibrium<Model> rest{guess, rest_input_of(model, guess)};
  for (int round = 0; round < 60; ++round) {
    const State<Model> residual = flow(model, rest.state, rest.input);
    const Eigen::MatrixXd jacobian = linearization(model, rest.state, rest.input);
    double size = 1e-300;
    for (int i = 0; i < N * (N + P); ++i) size = std::max(size, std::abs(jacobian(i % N, i / N)));
    if (residual.norm() <= 1e-11 * size) return rest;
    const auto mobility = [&](int k) {
      return k >= N ? 1 : round < 3 ? 0 : k < dimension_of<Model> ? 1e-6 : 1e-3;
    };
    Eigen::MatrixXd normal(N, N);
    Eigen::MatrixXd right(N, 1);
    for (int i = 0; i < N; ++i) {
      right(i, 0) = residual[i];
      for (int j = 0; j < N; ++j) {
        normal(i, j) = i == j ? 1e-13 * size * size : 0;
        for (int k = 0; k < N + P; ++k)
          normal(i, j) += jacobian(i, k) * mobility(k) * jacobian(j, k);
      }
    }
    const auto solution = solve_linear(normal, right);
    for (int k = 0; solution && k < N + P; ++k) {
      double& unknown = k < N ? rest.state[k] : rest.input[k - N];
      for (int i = 0; i < N; ++i) unknown -= mobility(k) * jacobian(i, k) * (*solution)(i, 0);
    }
  }
  return Error{Failure::not_found, "the model can't be held at rest near " + show(guess)};
}

}  // namespace detail

/// The default CLF: V(z) = z^T P z, where P solves the Riccati equation, with Q = I and R = I, of
/// the system linearized at rest at `goal` under `rest_input`.
template <ControlAffine Model>
Result<QuadraticClf<Model::states>> riccati_clf(
    const Model& model, const State<Model>& goal,
    const Input<Model>& rest_input = Input<Model>::Zero()) {
  constexpr int N = Model::states;
  constexpr int P = Model::inputs;
  const Eigen::MatrixXd jacobian = detail::linearization(model, goal, rest_input);
  const auto solution =
      solve_riccati(jacobian.leftCols(N), jacobian.rightCols(P), Eigen::MatrixXd::Identity(N, N),
                    Eigen::MatrixXd::Identity(P, P));
  if (!solution) {
    return Error{Failure::not_found, "the model can't be stabilized at " + detail::show(goal) +
                                         ": " + solution.error().message};
  }
  QuadraticClf<N> clf;
  for (int i = 0; i < N * N; ++i) clf.matrix[i / N][i % N] = (*solution)(i / N, i % N);
  return clf;
}

}  // namespace ltlpatch
