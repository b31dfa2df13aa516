#pragma once

// States of rest, and the Riccati CLF at one.

#include <array>
#include <cmath>
#include <optional>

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

/// Solves f(x) + g(x) u = 0 by Gauss-Newton steps. They change the input first, then the states
/// that leave the position alone, and the position only where nothing else will do.
template <ControlAffine Model>
class EquilibriumSolver {
  static constexpr int N = Model::states;
  static constexpr int P = Model::inputs;

 public:
  /// `size` gives a typical length on each axis of the workspace, so that units do not matter.
  EquilibriumSolver(const Model& model, const State<Model>& guess, const Position<Model>& size)
      : model_(model), guess_{guess, rest_input_of(model, guess)} {
    const auto moves = point_jacobian(model, guess, 0.0);
    for (int k = 0; k < N; ++k) {
      double effect = 0;
      for (int i = 0; i < size.size(); ++i) effect += std::abs(moves(i, k)) / size[i];
      unit_[k] = effect > 0 ? 1 / effect : 0;
      mobility_[k] = effect > 0 ? of_position : of_other_states;
    }
    for (int j = 0; j < P; ++j) {
      unit_[N + j] = model.input_box.max[j] - model.input_box.min[j];
      mobility_[N + j] = 1;
    }
    // Any other state gets the unit in which it moves some rate as much as those do.
    const Eigen::MatrixXd jacobian = linearization(model, guess, guess_.input);
    const State<Model> sizes = sizes_of_rates(jacobian);
    for (int k = 0; k < N; ++k) {
      double effect = 0;
      for (int i = 0; i < N; ++i) effect += sizes[i] > 0 ? std::abs(jacobian(i, k)) / sizes[i] : 0;
      if (unit_[k] == 0) unit_[k] = effect > 0 ? 1 / effect : 1;
    }
  }

  /// The input is kept within `box`, if there is one.
  [[nodiscard]] std::optional<Equilibrium<Model>> solve(const InputBox<P>* box = nullptr) const {
    Equilibrium<Model> rest = guess_;
    std::array<double, N + P> weight{};
    for (int k = N; k < N + P; ++k) weight[k] = sqr(unit_[k]);
    for (int round = 0; round < most_rounds; ++round) {
      for (int j = 0; box != nullptr && round > 0 && j < P; ++j) {
        if (rest.input[j] < box->min[j] || rest.input[j] > box->max[j]) weight[N + j] = 0;
      }
      if (box != nullptr) rest.input = box->clamp(rest.input);
      const State<Model> residual = flow(model_, rest.state, rest.input);
      const Eigen::MatrixXd jacobian = linearization(model_, rest.state, rest.input);
      const State<Model> sizes = sizes_of_rates(jacobian);
      bool solved = true;
      for (int i = 0; i < N; ++i) solved = solved && std::abs(residual[i]) <= tolerance * sizes[i];
      for (int k = 0; solved && k < N; ++k) {
        if (std::abs(rest.state[k]) < tolerance * unit_[k]) rest.state[k] = 0;  // Only rounding.
      }
      if (solved) return rest;
      for (int k = 0; round == rounds_of_input && k < N; ++k) {
        weight[k] = mobility_[k] * sqr(unit_[k]);
      }
      step(jacobian, residual, weight, rest);
    }
    return std::nullopt;
  }

 private:
  static constexpr int most_rounds = 40;
  static constexpr int rounds_of_input = 2;  ///< The second mends the rounding of the first.
  static constexpr double of_position = 1e-6;
  static constexpr double of_other_states = 1e-3;
  static constexpr double tolerance = 1e-11;
  static constexpr double damping = 1e-12;  ///< Well under the least mobility.

  [[nodiscard]] State<Model> sizes_of_rates(const Eigen::MatrixXd& jacobian) const {
    State<Model> sizes = State<Model>::Zero();
    for (int i = 0; i < N; ++i) {
      for (int k = 0; k < N + P; ++k) sizes[i] += std::abs(jacobian(i, k)) * unit_[k];
    }
    return sizes;
  }

  /// The least weighted change that makes the linearized residual zero.
  void step(const Eigen::MatrixXd& jacobian, const State<Model>& residual,
            const std::array<double, N + P>& weight, Equilibrium<Model>& rest) const {
    const State<Model> sizes = sizes_of_rates(jacobian);
    const auto entry = [&](int i, int k) { return sizes[i] > 0 ? jacobian(i, k) / sizes[i] : 0; };
    Eigen::MatrixXd normal(N, N);
    Eigen::MatrixXd right(N, 1);
    for (int i = 0; i < N; ++i) {
      right(i, 0) = sizes[i] > 0 ? residual[i] / sizes[i] : 0;
      for (int j = 0; j < N; ++j) {
        normal(i, j) = i == j ? damping : 0;
        for (int k = 0; k < N + P; ++k) normal(i, j) += entry(i, k) * weight[k] * entry(j, k);
      }
    }
    const auto solution = solve_linear(normal, right);
    for (int k = 0; solution && k < N + P; ++k) {
      double& unknown = k < N ? rest.state[k] : rest.input[k - N];
      for (int i = 0; i < N; ++i) unknown -= weight[k] * entry(i, k) * (*solution)(i, 0);
    }
  }

  const Model& model_;
  Equilibrium<Model> guess_;
  std::array<double, N + P> unit_{};  ///< Of each state, then of each input.
  std::array<double, N + P> mobility_{};
};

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
