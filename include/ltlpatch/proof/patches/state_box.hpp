#pragma once

// What a model can do on one box of states: its rates, its motion, and its best input.

#include <optional>

#include "ltlpatch/control/state_pilot.hpp"
#include "ltlpatch/proof/patches/enclosures.hpp"
#include "ltlpatch/proof/steering/steering_bounds.hpp"

namespace ltlpatch::detail {

/// The rate of a function along the system: a - b . u, where u is measured from an input at rest.
template <int P>
requires(P > 0) struct Rate {
  Interval a;
  Vector<Interval, P> b;

  [[nodiscard]] Interval under(const Vector<Interval, P>& input) const { return a - dot(b, input); }
};

/// (1 - share) first + share second. It is linear in the share, so the ends enclose it.
template <int P>
Rate<P> blend_of(const Rate<P>& first, const Rate<P>& second, const Interval& share) {
  const auto mix = [&](const Interval& x, const Interval& y) {
    const auto at = [&](double t) { return x * (Interval(1) - t) + y * t; };
    return hull(at(share.lower()), at(share.upper()));
  };
  Rate<P> blend{mix(first.a, second.a), {}};
  for (int j = 0; j < P; ++j) blend.b[j] = mix(first.b[j], second.b[j]);
  return blend;
}

/// Whether `holds` for every convex combination, halving the share's range down to `finest`.
template <int P, std::predicate<const Rate<P>&> Holds>
bool for_all_blends(const Rate<P>& first, const Rate<P>& second, double finest, const Holds& holds,
                    const Interval& share = {0, 1}) {
  return holds(blend_of(first, second, share)) ||
         (share.width() > finest &&
          for_all_blends(first, second, finest, holds, {share.lower(), share.mid()}) &&
          for_all_blends(first, second, finest, holds, {share.mid(), share.upper()}));
}

/// f + g u* and g over a box of states. The sum nearly cancels, and so comes before any product.
template <ControlAffine Model>
struct Dynamics {
  State<Model, Interval> drift;
  Matrix<Interval, Model::states, Model::inputs> actuation;

  Dynamics(const Model& model, const State<Model, Interval>& x,
           const std::array<double, Model::inputs>& rest)
      : drift(model.drift(x)), actuation(model.actuation(x)) {
    for (int j = 0; j < Model::inputs; ++j) {
      for (int i = 0; rest[j] != 0 && i < Model::states; ++i) drift[i] += actuation(i, j) * rest[j];
    }
  }

  [[nodiscard]] Rate<Model::inputs> rate_of(const State<Model, Interval>& gradient) const {
    Rate<Model::inputs> rate{dot(gradient, drift), transposed_times(actuation, gradient)};
    for (int j = 0; j < Model::inputs; ++j) rate.b[j] = -rate.b[j];
    return rate;
  }
};

template <std::size_t N>
Vector<Interval, static_cast<int>(N)> shifted(Vector<Interval, static_cast<int>(N)> z,
                                              const std::array<double, N>& center) {
  for (int i = 0; i < static_cast<int>(N); ++i) z[i] += center[i];
  return z;
}

/// All offsets that are reached within the time T from a box, and their velocities.
template <ControlAffine Model>
struct Sweep {
  State<Model, Interval> offsets;
  State<Model, Interval> velocity;
};

/// The sweep from `z` under any of `input`. If z + [0, T] x'(Y) lies inside Y, no solution leaves Y
/// before T.
template <ControlAffine Model>
std::optional<Sweep<Model>> sweep(const Model& model,
                                  const std::array<double, Model::states>& center,
                                  const State<Model, Interval>& z,
                                  const Input<Model, Interval>& input, const Options& options,
                                  double time) {
  constexpr int most_guesses = 6;
  constexpr double inflation = 0.15;  // Of the travel, so that the next guess holds its image.
  State<Model, Interval> guess = z;
  for (int attempt = 0; attempt < most_guesses; ++attempt) {
    State<Model, Interval> velocity = flow(model, shifted(guess, center), input);
    State<Model, Interval> swept;
    bool closed = true;
    for (int i = 0; i < Model::states; ++i) {
      velocity[i] += within(disturbance_on(options, i));
      const Interval travel = velocity[i] * Interval(0, time);
      swept[i] = z[i] + travel;
      closed = closed && guess[i].lower() < swept[i].lower() && swept[i].upper() < guess[i].upper();
      guess[i] = hull(guess[i], swept[i] + within(inflation * travel.magnitude() +
                                                  0x1p-40 * swept[i].magnitude() + 0x1p-900));
    }
    if (closed) return Sweep<Model>{swept, velocity};
  }
  return std::nullopt;
}

/// An input and a multiplier for min_u max(first(u), second(u)), at the middle of a box. The dual
/// is concave and piecewise linear in the multiplier, so its optimum is at 0, 1 or one of P kinks.
/// Both are only guesses, which the caller checks on intervals.
template <int P>
requires(P > 0) struct Saddle {
  Vector<Interval, P> input;
  double of_first = 1;  ///< Weights of the two rates in the dual.
  double of_second = 0;

  Saddle(const Rate<P>& first, const Rate<P>& second, const InputBox<P>& box) {
    Vector<double, P> b1;
    Vector<double, P> b2;
    for (int j = 0; j < P; ++j) {
      b1[j] = first.b[j].mid();
      b2[j] = second.b[j].mid();
    }
    const Vector<double, P> span = as_vector<double>(box.max) - as_vector<double>(box.min);
    const double scale1 = 1 / (std::abs(first.a.mid()) + b1.cwiseAbs().dot(span) + 1e-300);
    const double scale2 = 1 / (std::abs(second.a.mid()) + b2.cwiseAbs().dot(span) + 1e-300);
    b1 *= scale1;
    b2 *= scale2;
    const double a1 = first.a.mid() * scale1;
    const double a2 = second.a.mid() * scale2;
    double best_primal = infinity;
    double best_dual = -infinity;
    input = as_vector<Interval>(box.min);
    for (int kink = -2; kink < P; ++kink) {
      const double share = kink < 0 ? kink + 2 : b2[kink] / (b2[kink] - b1[kink]);
      if (!(share >= 0 && share <= 1)) continue;
      const Vector<double, P> b = share * b1 + (1 - share) * b2;
      Vector<double, P> u;
      for (int j = 0; j < P; ++j) u[j] = b[j] > 0 ? box.max[j] : box.min[j];
      if (const double dual = share * a1 + (1 - share) * a2 - b.dot(u); dual > best_dual) {
        best_dual = dual;
        of_first = share * scale1;
        of_second = (1 - share) * scale2;
      }
      if (kink >= 0) u[kink] += (a1 - a2 - (b1 - b2).dot(u)) / (b1[kink] - b2[kink]);
      u = box.clamp(u);
      if (const double primal = std::max(a1 - b1.dot(u), a2 - b2.dot(u)); primal < best_primal) {
        best_primal = primal;
        input = u.template cast<Interval>();
      }
    }
  }
};

/// True only if one input of the box makes both rates negative everywhere.
template <int P>
bool can_lower_both(const Rate<P>& first, const Rate<P>& second, const InputBox<P>& box) {
  const auto lowers = [&](const Vector<Interval, P>& input) {
    return first.under(input).upper() < 0 && second.under(input).upper() < 0;
  };
  Vector<Interval, P> input = Saddle<P>(first, second, box).input;
  if (lowers(input)) return true;
  // Where b changes its sign within the box, a strong input does harm, and a weak one may serve.
  for (const double share : {0.25, 0.25, 0.25, 0.0}) {
    for (int j = 0; j < P; ++j)
      input[j] = std::clamp(share * input[j].mid(), box.min[j], box.max[j]);
    if (lowers(input)) return true;
  }
  return false;
}

/// True only if at each state some input of the box, which holds zero, makes the rate negative.
template <int P>
bool can_lower(const Rate<P>& rate, const InputBox<P>& box) {
  Interval least = rate.a;
  for (int j = 0; j < P; ++j) {
    least -= max(max(rate.b[j] * box.min[j], rate.b[j] * box.max[j]), Interval(0));
  }
  return least.upper() < 0;
}

/// True only if none does: a positive combination of the rates is positive for every input.
template <int P>
bool cannot_lower_both(const Rate<P>& first, const Rate<P>& second, const InputBox<P>& box) {
  const Saddle<P> saddle(first, second, box);
  Interval least = first.a * saddle.of_first + second.a * saddle.of_second;
  for (int j = 0; j < P; ++j) {
    least -= (first.b[j] * saddle.of_first + second.b[j] * saddle.of_second) *
             Interval(box.min[j], box.max[j]);
  }
  return least.lower() >= 0;
}

}  // namespace ltlpatch::detail
