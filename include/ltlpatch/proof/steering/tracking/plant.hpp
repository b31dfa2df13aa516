#pragma once

// A model and a tracking law without their types, so that their analysis is compiled only once.

#include <functional>
#include <vector>

#include "ltlpatch/control/steering/tracked_point.hpp"
#include "ltlpatch/math/interval_functions.hpp"
#include "ltlpatch/mission/options.hpp"
#include "ltlpatch/proof/steering/tracking/table.hpp"

namespace ltlpatch::detail::tracking {

/// Enclosures over a box of n states. [f g] (1, u) is the flow.
struct Expansion {
  Intervals value;           ///< [f g]
  Intervals slope;           ///< Row n i + k is the derivative of row i of [f g] by state k.
  Intervals position;        ///< p
  Intervals position_slope;  ///< dp/dx

  [[nodiscard]] bool is_defined() const {
    return is_bounded(magnitudes(value)) && is_bounded(magnitudes(slope)) &&
           is_bounded(magnitudes(position)) && is_bounded(magnitudes(position_slope));
  }
};

/// The model, and the trouble that it must withstand. It refers to the model that it was made of.
struct Plant {
  int states = 0;
  int inputs = 0;
  int dimension = 0;
  std::function<Expansion(const Intervals&)> expand{};
  Numbers input_min{}, input_max{};
  Numbers state_min{}, state_max{};
  std::vector<bool> periodic{};
  double period = 0;
  double delay = 0;
  Numbers disturbance{}, noise{};
};

/// The members of a TrackedPoint, less its unused channels.
struct Law {
  double period = 0;
  double lag = 0;
  Numbers speed, low, high;
  Numbers anchor, rest, shift, scale, bend, trim, mix;
  std::vector<int> rows;
  Numbers feedback, feedforward, odometry;
  Numbers start, reach, rate, remainder;
  double offset = 0;

  [[nodiscard]] int channels() const { return static_cast<int>(rows.size()); }
};

/// (1, u)
template <Entry T>
Table<T> with_drift(const Table<T>& input) {
  Table<T> weights(input.rows() + 1, 1, T(1));
  weights.put(1, 0, input);
  return weights;
}

template <Coordinates Values>
Numbers column_of(const Values& values) {
  Numbers column(static_cast<int>(values.size()));
  for (int i = 0; i < column.rows(); ++i) column[i] = values[i];
  return column;
}

template <ControlAffine Model>
Expansion expansion_of(const Model& model, const Intervals& box) {
  constexpr int N = Model::states, M = Model::inputs, D = dimension_of<Model>;
  using Slope = Dual<Interval, N>;
  State<Model, Slope> x;
  for (int i = 0; i < N; ++i) {
    x[i] = box[i];
    x[i].slope[i] = 1;
  }
  const State<Model, Slope> f = model.drift(x);
  const Matrix<Slope, N, M> g = model.actuation(x);
  const Position<Model, Slope> p = position_of(model, x);
  Expansion result{Intervals(N, M + 1), Intervals(N * N, M + 1), Intervals(D), Intervals(D, N)};
  for (int i = 0; i < N; ++i) {
    for (int j = 0; j <= M; ++j) {
      const Slope& entry = j == 0 ? f[i] : g(i, j - 1);
      result.value(i, j) = entry.value;
      for (int k = 0; k < N; ++k) result.slope(N * i + k, j) = entry.slope[k];
    }
  }
  for (int i = 0; i < D; ++i) {
    result.position[i] = p[i].value;
    for (int k = 0; k < N; ++k) result.position_slope(i, k) = p[i].slope[k];
  }
  return result;
}

template <ControlAffine Model>
Plant plant_of(const Model& model, const Options& options) {
  constexpr int N = Model::states;
  Plant plant{N, Model::inputs, dimension_of<Model>};
  plant.expand = [&model](const Intervals& box) { return expansion_of(model, box); };
  plant.input_min = column_of(model.input_box.min);
  plant.input_max = column_of(model.input_box.max);
  plant.state_min = Numbers(N, 1, -infinity);
  plant.state_max = Numbers(N, 1, infinity);
  if constexpr (HasStateLimits<Model>) {
    plant.state_min = column_of(model.state_limits.min);
    plant.state_max = column_of(model.state_limits.max);
  }
  for (int i = 0; i < N; ++i) plant.periodic.push_back(is_periodic<Model>(i));
  plant.period = options.control_period;
  plant.delay = options.delay;
  plant.disturbance = options.disturbance.empty() ? Numbers(N) : column_of(options.disturbance);
  plant.noise = options.noise.empty() ? Numbers(N) : column_of(options.noise);
  return plant;
}

/// Calls visit(array, table, rows, columns) on each matrix that both forms of a law have.
void each_table(auto& fixed, auto& law, int channels, auto&& visit) {
  const auto n = static_cast<int>(fixed.rest.size()), m = static_cast<int>(fixed.trim.size());
  const auto d = static_cast<int>(fixed.speed.size());
  visit(fixed.speed, law.speed, d, 1);
  visit(fixed.low, law.low, d, 1);
  visit(fixed.high, law.high, d, 1);
  visit(fixed.anchor, law.anchor, d, 1);
  visit(fixed.rest, law.rest, n, 1);
  visit(fixed.shift, law.shift, n, d);
  visit(fixed.scale, law.scale, d, 1);
  visit(fixed.bend, law.bend, n, monomials(d));
  visit(fixed.trim, law.trim, m, 1);
  visit(fixed.mix, law.mix, m, channels);
  visit(fixed.feedback, law.feedback, channels, n);
  visit(fixed.feedforward, law.feedforward, channels, (reference_stages + 1) * d);
  visit(fixed.odometry, law.odometry, d, n);
  visit(fixed.start, law.start, n, 1);
  visit(fixed.reach, law.reach, n, 1);
  visit(fixed.rate, law.rate, n, 1);
  visit(fixed.remainder, law.remainder, n, 1);
}

auto& entry_of(auto& array, int i, [[maybe_unused]] int j) {
  if constexpr (requires { array[0][0]; }) {
    return array[i][j];
  } else {
    return array[i];
  }
}

/// Needs 0 < channels <= inputs.
template <ControlAffine Model>
Law law_of(const TrackedPoint<Model>& fixed) {
  Law law;
  law.period = fixed.period;
  law.lag = fixed.lag;
  law.offset = fixed.offset;
  law.rows.assign(fixed.rows.begin(), fixed.rows.begin() + fixed.channels);
  each_table(fixed, law, fixed.channels, [](auto& array, Numbers& table, int rows, int columns) {
    table = Numbers(rows, columns);
    for (int i = 0; i < table.size(); ++i) table[i] = entry_of(array, i / columns, i % columns);
  });
  return law;
}

}  // namespace ltlpatch::detail::tracking
