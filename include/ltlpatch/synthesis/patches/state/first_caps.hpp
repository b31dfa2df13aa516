#pragma once

// Ellipsoids for the search to start from. They follow from the room and from what the inputs can
// do in a given time, so no unit of a state, an input or time enters.

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "ltlpatch/synthesis/patches/state/layout.hpp"

namespace ltlpatch::detail {

template <ControlAffine Model>
class FirstCaps {
  static constexpr int N = Model::states;
  static constexpr int P = Model::inputs;

 public:
  FirstCaps(const Model& model, const Equilibrium<Model>& rest,
            const std::vector<State<Model>>& sides)
      : model_(model), rest_(rest), jacobian_(linearization(model, rest.state, rest.input)) {
    for (int k = 0; k < N; ++k) {
      double tightest = 0;
      for (const State<Model>& side : sides) tightest = std::max(tightest, std::abs(side[k]));
      room_[k] = 1 / tightest;
    }
    for (int j = 0; j < P; ++j) {
      strength_[j] =
          std::min(model.input_box.max[j] - rest.input[j], rest.input[j] - model.input_box.min[j]);
    }
  }

  /// A cap for motions that take about `time`. Nothing if the linearization can't be stabilized.
  [[nodiscard]] std::optional<Ellipsoid<N>> for_time(double time) const {
    const State<Model> size = sizes(time);
    const auto form = HasOwnClf<Model> ? hessian(size) : riccati(size, time);
    if (!form) return std::nullopt;
    auto cap = Ellipsoid<N>::of(*form, Matrix<double, N, P>(model_.actuation(rest_.state)));
    if (!cap) return std::nullopt;
    double fullest = 0;
    for (int k = 0; k < N; ++k) fullest = std::max(fullest, cap->extent(k) / size[k]);
    cap->grow(1 / fullest);
    return cap;
  }

 private:
  using Form = std::optional<Matrix<double, N, N>>;

  /// How far the inputs move each state in that time, by the first terms of its series, or else
  /// the room that it has.
  [[nodiscard]] State<Model> sizes(double time) const {
    State<Model> term = State<Model>::Zero();
    for (int i = 0; i < N * P; ++i) {
      term[i / P] += std::abs(jacobian_(i / P, N + i % P)) * strength_[i % P] * time;
    }
    State<Model> size = term;
    for (int order = 2; order <= N; ++order) {
      const State<Model> before = term.cwiseMin(room_);
      term.setZero();
      for (int i = 0; i < N * N; ++i) {
        term[i / N] += std::abs(jacobian_(i / N, i % N)) * before[i % N] * time / order;
      }
      for (int k = 0; k < N; ++k) size[k] = size[k] > 0 ? size[k] : term[k];
    }
    for (int k = 0; k < N; ++k) {
      size[k] = size[k] > 0 ? std::min(size[k], room_[k]) : room_[k] < infinity ? room_[k] : 1;
    }
    return size;
  }

  /// Bryson's rule: Q = R = I, in these sizes and the inputs' strengths.
  [[nodiscard]] Form riccati(const State<Model>& size, double time) const {
    Eigen::MatrixXd a(N, N);
    Eigen::MatrixXd b(N, P);
    for (int i = 0; i < N; ++i) {
      for (int k = 0; k < N; ++k) a(i, k) = jacobian_(i, k) * size[k] * time / size[i];
      for (int j = 0; j < P; ++j) {
        // An input that could cross the room many times over in that time is used only in part.
        double effect = 1;
        for (int k = 0; k < N; ++k) {
          effect = std::max(effect, std::abs(jacobian_(k, N + j)) * strength_[j] * time / size[k]);
        }
        b(i, j) = jacobian_(i, N + j) * strength_[j] * time / (size[i] * effect);
      }
    }
    const auto p = solve_riccati(a, b, identity<Eigen::MatrixXd>(N), identity<Eigen::MatrixXd>(P));
    if (!p) return std::nullopt;
    Matrix<double, N, N> form;
    for (int i = 0; i < N * N; ++i) {
      form(i / N, i % N) = (*p)(i / N, i % N) / (size[i / N] * size[i % N]);
    }
    return form;
  }

  /// Of the model's own CLF, by differences.
  [[nodiscard]] Form hessian([[maybe_unused]] const State<Model>& size) const {
    Matrix<double, N, N> form = Matrix<double, N, N>::Zero();
    if constexpr (HasOwnClf<Model>) {
      constexpr double near = 0.05;
      const auto clf = model_.clf(rest_.state);
      for (int k = 0; k < N; ++k) {
        const State<Model> step = near * size[k] * State<Model>::Unit(k);
        const State<Model> change =
            graded(clf, step).gradient - graded(clf, State<Model>(-step)).gradient;
        for (int i = 0; i < N; ++i) {
          form(i, k) += change[i] / step[k];
          form(k, i) += change[i] / step[k];
        }
      }
    }
    return form;
  }

  const Model& model_;
  Equilibrium<Model> rest_;
  Eigen::MatrixXd jacobian_;
  State<Model> room_;
  Input<Model> strength_;
};

}  // namespace ltlpatch::detail
