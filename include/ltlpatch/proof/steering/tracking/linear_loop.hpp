#pragma once

// The linear model that a tracking law is analysed with, and its sampled closed loop.

#include <optional>

#include "ltlpatch/proof/steering/tracking/plant.hpp"

namespace ltlpatch::detail::tracking {

/// e' = A e + B v + d and p = r + C e + ..., with B the identity on the law's rows. Any such
/// matrices would do, since d and the dots stand for all that they leave out.
struct LinearModel {
  Numbers a, b, c;
};

/// The linearization at the law's state of rest. Nothing if its rows are singular there.
inline std::optional<LinearModel> linearize(const Plant& plant, const Law& law) {
  const Expansion at = plant.expand(law.rest);
  if (!at.is_defined()) return std::nullopt;
  const int channels = law.channels();
  const Numbers g = middles(at.value).block(0, 1, plant.states, plant.inputs) * law.mix;
  const std::optional<Numbers> inverse = solve(g.pick(law.rows), Numbers::identity(channels));
  if (!inverse) return std::nullopt;
  LinearModel model{(middles(at.slope) * with_drift(law.trim)).reshaped(plant.states), g * *inverse,
                    middles(at.position_slope)};
  for (int j = 0; j < channels; ++j) {
    model.b.put(law.rows[j], 0, Numbers::identity(channels).slice(j, 1));
  }
  if (!is_bounded(model.a) || !is_bounded(model.b)) return std::nullopt;
  return model;
}

/// What e^(A t) does within a period T, entry by entry.
struct HeldFlow {
  Intervals integral;  ///< Of e^(A t) over [0, T].
  Numbers peak;        ///< At least |e^(A t)| for t <= T.
  Numbers sum;         ///< At least the integral of |e^(A t)|.
};

/// Taylor's series on a step h with |A| h <= 1/16, in the maximum norm of x_i / unit_i. What
/// follows ten terms is under 2 (1/16)^10 / 10! < 2^-60. Then the step is doubled up to T.
inline std::optional<HeldFlow> held_flow(const Numbers& a, double period, const Numbers& unit) {
  constexpr int terms = 10;
  constexpr int most_doublings = 60;
  const int n = a.rows();
  const Intervals stretched = Intervals(magnitudes(a)) * unit;
  Interval norm;
  for (int i = 0; i < n; ++i) norm = max(norm, stretched[i] / unit[i]);
  Interval step(period);
  int doublings = 0;
  for (; !((norm * step).upper() <= 1.0 / 16); step *= 0.5) {
    if (++doublings > most_doublings) return std::nullopt;
  }
  Intervals tail(n, n);
  for (int i = 0; i < n * n; ++i) tail[i] = Interval(-0x1p-60, 0x1p-60) * unit[i / n] / unit[i % n];
  Intervals flow = tail, peak = magnitudes(tail), integral = step * tail, sum = step * peak;
  Intervals term = Intervals::identity(n);
  for (int k = 1; k <= terms; ++k) {
    const Interval weight = step / Interval(k);
    flow = flow + term;
    peak = peak + magnitudes(term);
    integral = integral + weight * term;
    sum = sum + weight * Intervals(magnitudes(term));
    term = weight * (term * a);
  }
  for (; doublings > 0; --doublings) {
    const Intervals size = magnitudes(flow), later = size * peak;
    for (int i = 0; i < n * n; ++i) peak[i] = max(peak[i], later[i]);
    sum = sum + size * sum;
    integral = integral + flow * integral;
    flow = flow * flow;
  }
  HeldFlow held{integral, magnitudes(peak), magnitudes(sum)};
  if (!is_bounded(held.peak) || !is_bounded(held.sum)) return std::nullopt;
  return held;
}

/// Where each signal stands among the loop's variables s = (e, q1, q2, q3, c, n), in which n is the
/// estimate's error, and among its outputs (e, A e + B v, v, C e).
struct Layout {
  int states;
  int channels;
  int dimension;

  /// Stage 0 is the command c.
  [[nodiscard]] int stage(int i) const {
    return i == 0 ? remembered() : states + (i - 1) * dimension;
  }
  [[nodiscard]] int remembered() const { return states + reference_stages * dimension; }
  [[nodiscard]] int misreading() const { return remembered() + dimension; }
  [[nodiscard]] int variables() const { return misreading() + states; }

  [[nodiscard]] int rates() const { return states; }
  [[nodiscard]] int efforts() const { return 2 * states; }
  [[nodiscard]] int strays() const { return efforts() + channels; }
  [[nodiscard]] int outputs() const { return strays() + dimension; }
};

inline Layout layout_of(const Plant& plant, const Law& law) {
  return {plant.states, law.channels(), plant.dimension};
}

/// At the next sample (e, q) is `next` s, plus the effect of d. At this one the outputs are
/// `output` s.
template <Entry T>
struct LinearLoop {
  Table<T> next;
  Table<T> output;
};

/// The law gives its rows the rates A (e + n) + v, which defines the effort v. Held for a period,
/// that moves e by `integral` (A e + B v); the reference's step then takes shift T q3 off it.
template <Entry T>
LinearLoop<T> close_loop(const Layout& at, const LinearModel& model, const Table<T>& integral,
                         const Law& law) {
  using Matrix = Table<T>;
  const int n = at.states, d = at.dimension;
  const Matrix gain = Matrix(law.feedback) - Matrix(model.a.pick(law.rows));
  Matrix effort(at.channels, at.variables());
  effort.put(0, 0, gain);
  effort.put(0, at.misreading(), gain);
  for (int i = 0; i <= reference_stages; ++i) {
    effort.put(0, at.stage(i), law.feedforward.block(0, i * d, at.channels, d));
  }
  Matrix error(n, at.variables()), shifted = error;
  error.put(0, 0, Matrix::identity(n));
  shifted.put(0, at.stage(reference_stages), T(law.period) * Matrix(law.shift));
  const Matrix rate = Matrix(model.a) * error + Matrix(model.b) * effort;

  LinearLoop<T> loop{Matrix(at.remembered(), at.variables()), Matrix(at.outputs(), at.variables())};
  loop.next.put(0, 0, error + integral * rate - shifted);
  const T blend = T(law.period) / T(law.lag);
  for (int i = 1; i <= reference_stages; ++i) {
    loop.next.put(at.stage(i), at.stage(i), (T(1) - blend) * Matrix::identity(d));
    loop.next.put(at.stage(i), at.stage(i - 1), blend * Matrix::identity(d));
  }
  loop.output.put(0, 0, error);
  loop.output.put(at.rates(), 0, rate);
  loop.output.put(at.efforts(), 0, effort);
  loop.output.put(at.strays(), 0, model.c);
  return loop;
}

}  // namespace ltlpatch::detail::tracking
