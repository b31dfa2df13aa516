#pragma once

// The law by which any model follows a reference point that the controller carries.

#include <array>
#include <cmath>
#include <concepts>
#include <numbers>

#include "ltlpatch/control/steering/tracking/elimination.hpp"
#include "ltlpatch/control/steering/tracking/reference.hpp"
#include "ltlpatch/system/traits.hpp"

namespace ltlpatch::detail {

/// A step with the command c = q0, the period T and the lag k does
///
///   r += T q3,   q_i += (T / k) (q_{i-1} - q_i).
///
/// So z = r + k (q1 + q2 + q3) moves by exactly T c, and each of r + k (q2 + q3), r + k q3 and r
/// moves toward the point before it. A convex set that holds all four keeps them while it keeps z.
///
/// The model rests at r in about the state b = rest + shift (r - anchor) + bend s, where s holds
/// the monomials of scale_k (r_k - anchor_k). With the error e = x - b, the input u = trim + mix m
/// is the one that gives the states in `rows` the rates
///
///   feedback e + feedforward (c, q1, q2, q3).
///
/// Every number here is untrusted: proof/steering/tracked_point.hpp checks them.
template <ControlAffine Model, std::floating_point Real = double>
struct TrackedPoint {
  static constexpr int N = Model::states;
  static constexpr int M = Model::inputs;
  static constexpr int D = dimension_of<Model>;
  using Place = Vector<Real, D>;
  using Memory = Reference<D, Real>;
  template <int Rows, int Columns>
  using Gains = std::array<std::array<Real, Columns>, Rows>;

  Real period = 0;
  Real lag = 0;
  std::array<Real, D> speed{};  ///< |c_k| <= speed_k.
  std::array<Real, D> low{};    ///< The box that the reference stays in. It is flat along an axis
  std::array<Real, D> high{};   ///< on which the model rests at one place only.

  std::array<Real, D> anchor{};
  std::array<Real, N> rest{};
  Gains<N, D> shift{};
  std::array<Real, D> scale{};  ///< Zero unless the states of rest lie on a curve.
  Gains<N, monomials(D)> bend{};
  std::array<Real, M> trim{};
  Gains<M, M> mix{};
  int channels = 0;  ///< How many of `rows` are used. Fewer than M if inputs are redundant.
  std::array<int, M> rows{};
  Gains<M, N> feedback{};
  Gains<M, (reference_stages + 1) * D> feedforward{};
  Gains<D, N> odometry{};  ///< The position's velocity, from e. Only `brake` uses it.

  std::array<Real, N> start{};      ///< The robot may start while |e_i| <= start_i.
  std::array<Real, N> reach{};      ///< Claimed bounds on |e_i|,
  std::array<Real, N> rate{};       ///< on |x_i'|,
  std::array<Real, N> remainder{};  ///< on what a linear model of x_i' leaves out,
  Real offset = 0;                  ///< and on the distance from the position to r.

  /// The state in which the model rests at a place.
  [[nodiscard]] State<Model, Real> resting(const std::array<Real, D>& place) const noexcept {
    State<Model, Real> b = as_vector<Real>(rest);
#pragma GCC unroll 16
    for (int i = 0; i < N; ++i) {
#pragma GCC unroll 4
      for (int k = 0; k < D; ++k) b[i] += shift[i][k] * (place[k] - anchor[k]);
    }
    if (scale != std::array<Real, D>{}) [[unlikely]] {
      add_bend(place, b);
    }
    return b;
  }

  /// The nearest place at which the reference may be.
  [[nodiscard]] Place snap(Place place) const noexcept {
    for (int k = 0; k < D; ++k) place[k] = between(place[k], low[k], high[k]);
    return place;
  }

  /// Whether x is a proved start. If so, `memory` becomes a reference at rest at its position.
  [[nodiscard]] bool begin(const Model& model, const State<Model, Real>& x,
                           Memory& memory) const noexcept {
    const Memory fresh = at_rest(model, x);
    if (!is_within(error(fresh, x), start)) return false;
    memory = fresh;
    return true;
  }

  /// False only after a push that the proof does not allow for.
  [[nodiscard]] bool follows(const Memory& memory, const State<Model, Real>& x) const noexcept {
    return is_within(error(memory, x), reach);
  }

  /// The points that trail z, from r on.
  [[nodiscard]] std::array<Place, reference_stages> trail(const Memory& memory) const noexcept {
    std::array<Place, reference_stages> points;
    points[0] = as_vector<Real>(memory.place);
    for (int i = 1; i < reference_stages; ++i) {
      points[i] = points[i - 1] + lag * as_vector<Real>(memory.velocity[reference_stages - i]);
    }
    return points;
  }

  /// z
  [[nodiscard]] Place point(const Memory& memory) const noexcept {
    return trail(memory).back() + lag * as_vector<Real>(memory.velocity[0]);
  }

  /// The input for one period in which z moves at `command`. Steps the reference.
  [[nodiscard]] Input<Model, Real> drive(const Model& model, Memory& memory,
                                         const State<Model, Real>& x,
                                         const Place& command) const noexcept {
    Input<Model, Real> input = mixed(efforts(model, memory, x, command));
    advance(memory, command);
    return input;
  }

  /// Brings the robot to rest from outside the proof, a little inside the reference's box. The
  /// reference is dragged along, so that the feedback sees no large error of position or velocity.
  [[nodiscard]] Input<Model, Real> brake(const Model& model, Memory& memory,
                                         const State<Model, Real>& x) const noexcept {
    if (!memory.placed) memory = at_rest(model, x);
    const State<Model, Real> e = error(memory, x);
    const State<Model, Real> b = resting(memory.place);
    const Place astray = position_of(model, State<Model, Real>(b + e)) - position_of(model, b);
    Place back = Place::Zero(), velocity = back;
    for (int k = 0; k < D; ++k) {
      if (!(speed[k] > 0)) continue;
      Real& place = memory.place[k];
      place += excess(astray[k], offset / 2);
      if (!is_finite(place)) place = anchor[k];
      const Real inset = between(offset, 0, (high[k] - low[k]) / 2);
      const Real way_back = between(place, low[k] + inset, high[k] - inset) - place;
      back[k] = between(way_back / lag, -speed[k] / 2, speed[k] / 2);
      Real slip = -back[k];
      for (int i = 0; i < N; ++i) slip += odometry[k][i] * e[i];
      velocity[k] = back[k] + excess(slip, speed[k] / 2);
    }
    Memory dragged = memory;
    dragged.velocity.fill(as_array(velocity));
    memory.velocity.fill(as_array(back));
    advance(memory, back);
    return shared_out(model, efforts(model, dragged, x, velocity));
  }

  /// The input that holds the model at rest at the reference, for when there is no estimate.
  [[nodiscard]] Input<Model, Real> hold(const Model& model, const Memory& memory) const noexcept {
    const Place place = snap(as_vector<Real>(memory.placed ? memory.place : anchor));
    return mixed(efforts_for(model, resting(as_array(place)), Efforts::Zero()));
  }

  static constexpr void each_field(auto& self, auto&& visit) {
    visit("period", self.period);
    visit("lag", self.lag);
    visit("speed", self.speed);
    visit("low", self.low);
    visit("high", self.high);
    visit("anchor", self.anchor);
    visit("rest", self.rest);
    visit("shift", self.shift);
    visit("scale", self.scale);
    visit("bend", self.bend);
    visit("trim", self.trim);
    visit("mix", self.mix);
    visit("channels", self.channels);
    visit("rows", self.rows);
    visit("feedback", self.feedback);
    visit("feedforward", self.feedforward);
    visit("odometry", self.odometry);
    visit("start", self.start);
    visit("reach", self.reach);
    visit("rate", self.rate);
    visit("remainder", self.remainder);
    visit("offset", self.offset);
  }

 private:
  using Efforts = Vector<Real, M>;  ///< m

  static Real between(Real value, Real least, Real most) noexcept {
    return value > most ? most : (value > least ? value : least);
  }
  static Real excess(Real value, Real bound) noexcept {
    return value - between(value, -bound, bound);
  }
  static bool is_within(const State<Model, Real>& e, const std::array<Real, N>& box) noexcept {
    bool within = true;
#pragma GCC unroll 16
    for (int i = 0; i < N; ++i) within = within && abs(e[i]) <= box[i];
    return within;
  }

  /// Beyond the box, where only `brake` goes, the polynomial would be wild and is cut off.
  [[gnu::noinline]] void add_bend(const std::array<Real, D>& place,
                                  State<Model, Real>& b) const noexcept {
    Gains<D, bend_degree(D) + 1> power{};
    for (int k = 0; k < D; ++k) {
      const Real s = scale[k] * (between(place[k], low[k], high[k]) - anchor[k]);
      for (int p = 0; p <= bend_degree(D); ++p) power[k][p] = p == 0 ? 1 : power[k][p - 1] * s;
    }
    each_monomial(D, [&](int index, std::array<int, 3> powers) {
      Real monomial = 1;
      for (int k = 0; k < D; ++k) monomial *= power[k][powers[k]];
      for (int i = 0; i < N; ++i) b[i] += bend[i][index] * monomial;
    });
  }

  /// x - b, with each angle taken the short way round.
  [[nodiscard]] State<Model, Real> error(const Memory& memory,
                                         const State<Model, Real>& x) const noexcept {
    constexpr Real pi = std::numbers::pi_v<Real>;
    State<Model, Real> e = x - resting(memory.place);
#pragma GCC unroll 16
    for (int i = 0; i < N; ++i) {
      if (is_periodic<Model>(i) && abs(e[i]) > pi) e[i] -= 2 * pi * std::round(e[i] / (2 * pi));
    }
    return e;
  }

  /// An angle that is an axis of the workspace counts as its value nearest to the box's middle.
  [[nodiscard]] Memory at_rest(const Model& model, State<Model, Real> x) const noexcept {
    Memory middle;
    for (int k = 0; k < D; ++k) middle.place[k] = (low[k] + high[k]) / 2;
    const State<Model, Real> near = resting(middle.place) + error(middle, x);
    for (int i = 0; i < N; ++i) x[i] = is_periodic<Model>(i) ? near[i] : x[i];
    return {as_array(snap(position_of(model, x))), {}, true};
  }

  void advance(Memory& memory, const Place& command) const noexcept {
    // A velocity that dies away is set to zero before it turns subnormal, and slow to compute with.
    constexpr Real negligible = 0x1p-60;
    const Real blend = period / lag;
    auto& q = memory.velocity;
    for (int k = 0; k < D; ++k) {
      memory.move(k, period * q.back()[k]);
#pragma GCC unroll 4
      for (int i = reference_stages - 1; i >= 0; --i) {
        q[i][k] += blend * ((i > 0 ? q[i - 1][k] : command[k]) - q[i][k]);
        if (abs(q[i][k]) < negligible * speed[k]) q[i][k] = 0;
      }
    }
  }

  [[nodiscard]] Efforts efforts(const Model& model, const Memory& memory,
                                const State<Model, Real>& x, const Place& command) const noexcept {
    const State<Model, Real> e = error(memory, x);
    Efforts wanted;
    for (int j = 0; j < M; ++j) {
      wanted[j] = product<N>(feedback[j].data(), e.data()) +
                  product<D>(feedforward[j].data(), command.data());
#pragma GCC unroll 4
      for (int i = 0; i < reference_stages; ++i) {
        wanted[j] += product<D>(&feedforward[j][(i + 1) * D], memory.velocity[i].data());
      }
    }
    return efforts_for(model, x, wanted);
  }

  template <int Size>
  static Real product(const Real* a, const Real* b) noexcept {
    return Eigen::Map<const Vector<Real, Size>>(a).dot(Eigen::Map<const Vector<Real, Size>>(b));
  }

  [[nodiscard]] Input<Model, Real> mixed(const Efforts& m) const noexcept {
    Input<Model, Real> input;
#pragma GCC unroll 4
    for (int l = 0; l < M; ++l) input[l] = trim[l] + product<M>(mix[l].data(), m.data());
    return input;
  }

  /// Where the inputs can't give all efforts, the largest give way. Were each input cut off at its
  /// bound instead, a drone that strains to turn would have nothing left to stay upright with.
  [[nodiscard]] Input<Model, Real> shared_out(const Model& model, const Efforts& m) const noexcept {
    constexpr int bisections = 6;
    Input<Model, Real> lower, upper;
    Efforts load = Efforts::Zero();
    for (int l = 0; l < M; ++l) {
      lower[l] = static_cast<Real>(model.input_box.min[l]);
      upper[l] = static_cast<Real>(model.input_box.max[l]);
      for (int j = 0; j < M; ++j)
        load[j] = max(load[j], abs(mix[l][j] * m[j]) / (upper[l] - lower[l]));
    }
    const auto capped = [&](Real most) {
      Efforts less = m;
      for (int j = 0; j < M; ++j) less[j] *= load[j] > most ? most / load[j] : 1;
      return mixed(less);
    };
    const auto fits = [&](const Input<Model, Real>& u) {
      return (lower.array() <= u.array()).all() && (u.array() <= upper.array()).all();
    };
    if (fits(mixed(m))) return mixed(m);
    Real good = 0, bad = 1;
    for (int i = 0; i < bisections; ++i) {
      const Real middle = (good + bad) / 2;
      (fits(capped(middle)) ? good : bad) = middle;
    }
    return capped(bad);
  }

  /// Solves the `rows` of f(x) + g(x) (trim + mix m) = wanted.
  [[nodiscard]] Efforts efforts_for(const Model& model, const State<Model, Real>& x,
                                    const Efforts& wanted) const noexcept {
    const State<Model, Real> f = model.drift(x);
    const Matrix<Real, N, M> g = model.actuation(x);
    std::array<Vector<Real, M>, M> system;
    Efforts missing = Efforts::Zero();
    for (int j = 0; j < M; ++j) {
      system[j].setZero();
      if (j >= channels) {
        system[j][j] = 1;
        continue;
      }
      missing[j] = wanted[j] - f[rows[j]];
#pragma GCC unroll 4
      for (int l = 0; l < M; ++l) {
        missing[j] -= g(rows[j], l) * trim[l];
        system[j] += g(rows[j], l) * Eigen::Map<const Efforts>(mix[l].data());
      }
    }
    return solved<M>(system, missing);
  }
};

}  // namespace ltlpatch::detail
