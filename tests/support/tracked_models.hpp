#pragma once

// Models that declare no motion, as users would write them.

#include <array>

#include "ltlpatch/math/interval_functions.hpp"
#include "ltlpatch/models/quadrotor.hpp"

namespace tracked_models {

namespace lp = ltlpatch;

inline const lp::Quadrotor crazyflie{{{0.0128, 0.0128, 0.0128, 0.0128}, {0.12, 0.12, 0.12, 0.12}},
                                     0.029,
                                     0.046,
                                     {1.657e-5, 1.666e-5, 2.926e-5},
                                     0.006993};

/// A position that the input moves directly, and a narrow stream across its way.
struct Cursor {
  static constexpr int states = 2, inputs = 2;
  lp::InputBox<2> input_box{{-1, -1}, {1, 1}};
  double stream = 0;

  template <lp::Scalar S>
  lp::Vector<S, 2> drift(const lp::Vector<S, 2>& x) const {
    return {S(0), stream * lp::exp(-lp::sqr(1e3 * (x[0] - 0.37)))};
  }
  template <lp::Scalar S>
  lp::Matrix<S, 2, 2> actuation(const lp::Vector<S, 2>&) const {
    return lp::Matrix<S, 2, 2>{{S(1), S(0)}, {S(0), S(1)}};
  }
};

/// x, angle and their rates. It rests only where the angle is 0.
struct CartPole {
  static constexpr int states = 4, inputs = 1;
  lp::InputBox<1> input_box{{-10}, {10}};

  template <lp::Scalar S>
  lp::Vector<S, 4> drift(const lp::Vector<S, 4>& x) const {
    const S s = lp::sin(x[1]), c = lp::cos(x[1]), mass = 1.0 + 0.1 * lp::sqr(s);
    return {x[2], x[3], 0.1 * s * (0.5 * lp::sqr(x[3]) - 9.81 * c) / mass,
            s * (21.582 - 0.1 * lp::sqr(x[3]) * c) / mass};
  }
  template <lp::Scalar S>
  lp::Matrix<S, 4, 1> actuation(const lp::Vector<S, 4>& x) const {
    const S mass = 1.0 + 0.1 * lp::sqr(lp::sin(x[1]));
    return {S(0), S(0), 1.0 / mass, -2.0 * lp::cos(x[1]) / mass};
  }
};

/// Two links under gravity, in the space of their joints.
struct Arm {
  static constexpr int states = 4, inputs = 2;
  lp::InputBox<2> input_box{{-40, -15}, {40, 15}};
  lp::StateLimits<4> state_limits{{-4, -4, -2, -2}, {4, 4, 2, 2}};

  template <lp::Scalar S>
  lp::Vector<S, 4> drift(const lp::Vector<S, 4>& x) const {
    const S swing = 0.25 * lp::sin(x[1]), outer = 4.905 * lp::cos(x[0] + x[1]);
    const S first = swing * x[3] * (2.0 * x[2] + x[3]) - 9.81 * lp::cos(x[0]) - outer;
    const S second = -swing * lp::sqr(x[2]) - outer;
    const auto g = actuation(x);
    return {x[2], x[3], g(2, 0) * first + g(2, 1) * second, g(3, 0) * first + g(3, 1) * second};
  }
  template <lp::Scalar S>
  lp::Matrix<S, 4, 2> actuation(const lp::Vector<S, 4>& x) const {
    const S c = lp::cos(x[1]), k = 4 / (2 - lp::sqr(c)), coupling = -k * (1 + c), o(0);
    return lp::Matrix<S, 4, 2>{{o, o}, {o, o}, {k, coupling}, {coupling, k * (3 + 2 * c)}};
  }
};

/// The same arm, in the space of its tip.
struct ReachingArm : Arm {
  template <lp::Scalar S>
  lp::Vector<S, 2> position(const lp::Vector<S, 4>& x) const {
    return {0.5 * (lp::cos(x[0]) + lp::cos(x[0] + x[1])),
            0.5 * (lp::sin(x[0]) + lp::sin(x[0] + x[1]))};
  }
};

/// A boat of 30 kg: x, y, heading, and surge, sway and turn rate. It has quadratic drag, and four
/// thrusters for its three degrees of freedom.
struct Vessel {
  static constexpr int states = 6, inputs = 4;
  static constexpr std::array<bool, 6> periodic{false, false, true, false, false, false};
  lp::InputBox<4> input_box{{-20, -20, -10, -10}, {30, 30, 10, 10}};

  template <lp::Scalar S>
  lp::Vector<S, 6> drift(const lp::Vector<S, 6>& x) const {
    const S c = lp::cos(x[2]), s = lp::sin(x[2]);
    return {c * x[3] - s * x[4],
            s * x[3] + c * x[4],
            x[5],
            (45.0 * x[4] * x[5] - (4.0 + 6.0 * lp::abs(x[3])) * x[3]) / 33.0,
            (-33.0 * x[3] * x[5] - (10.0 + 20.0 * lp::abs(x[4])) * x[4]) / 45.0,
            (-12.0 * x[3] * x[4] - (2.0 + lp::abs(x[5])) * x[5]) / 6.0};
  }
  template <lp::Scalar S>
  lp::Matrix<S, 6, 4> actuation(const lp::Vector<S, 6>&) const {
    const S o(0), ahead(1 / 33.0), aside(1 / 45.0), narrow(0.25 / 6), wide(0.5 / 6);
    return lp::Matrix<S, 6, 4>{{o, o, o, o},         {o, o, o, o},
                               {o, o, o, o},         {ahead, ahead, o, o},
                               {o, o, aside, aside}, {narrow, -narrow, wide, -wide}};
  }
};

/// A gantry crane with a rope of 2 m: the trolley's x and y, two swing angles, and their rates.
/// The position is the load's.
struct Crane {
  static constexpr int states = 8, inputs = 2;
  lp::InputBox<2> input_box{{-2, -2}, {2, 2}};

  template <lp::Scalar S>
  lp::Vector<S, 8> drift(const lp::Vector<S, 8>& x) const {
    const S c = lp::cos(x[3]), s = lp::sin(x[3]);
    return {x[4],
            x[5],
            x[6],
            x[7],
            S(0),
            S(0),
            (2.0 * s * x[6] * x[7] - 4.905 * lp::sin(x[2])) / c,
            -s * (4.905 * lp::cos(x[2]) + c * lp::sqr(x[6]))};
  }
  template <lp::Scalar S>
  lp::Matrix<S, 8, 2> actuation(const lp::Vector<S, 8>& x) const {
    lp::Matrix<S, 8, 2> g;
    for (int i = 0; i < 16; ++i) g(i) = S(0);
    g(4, 0) = g(5, 1) = S(1);
    g(6, 0) = -0.5 * lp::cos(x[2]) / lp::cos(x[3]);
    g(7, 0) = 0.5 * lp::sin(x[2]) * lp::sin(x[3]);
    g(7, 1) = -0.5 * lp::cos(x[3]);
    return g;
  }
  template <lp::Scalar S>
  lp::Vector<S, 2> position(const lp::Vector<S, 8>& x) const {
    return {x[0] + 2.0 * lp::sin(x[2]) * lp::cos(x[3]), x[1] + 2.0 * lp::sin(x[3])};
  }
};

/// The levels of two tanks, the first of which drains into the second. Each has a pump.
struct Tanks {
  static constexpr int states = 2, inputs = 2;
  lp::InputBox<2> input_box{{0, 0}, {0.02, 0.02}};

  template <lp::Scalar S>
  lp::Vector<S, 2> drift(const lp::Vector<S, 2>& x) const {
    const S between = 0.008 * lp::sqrt(x[0]);
    return {-between, between - 0.02 * lp::sqrt(x[1])};
  }
  template <lp::Scalar S>
  lp::Matrix<S, 2, 2> actuation(const lp::Vector<S, 2>&) const {
    return lp::Matrix<S, 2, 2>{{S(1), S(0)}, {S(0), S(1)}};
  }
};

/// A table on two motors, in millimetres, amperes and volts. Its currents settle within 0.5 ms.
struct Stage {
  static constexpr int states = 6, inputs = 2;
  lp::InputBox<2> input_box{{-24, -24}, {24, 24}};
  lp::StateLimits<6> state_limits{{0, 0, -500, -500, -3, -3}, {300, 200, 500, 500, 3, 3}};

  template <lp::Scalar S>
  lp::Vector<S, 6> drift(const lp::Vector<S, 6>& x) const {
    lp::Vector<S, 6> f;
    for (int k = 0; k < 2; ++k) {
      f[k] = x[2 + k];
      f[2 + k] = 2000.0 * x[4 + k] - 3.0 * x[2 + k] - 100.0 * lp::tanh(x[2 + k] / 20.0);
      f[4 + k] = -2000.0 * x[4 + k] - 10.0 * x[2 + k];
    }
    return f;
  }
  template <lp::Scalar S>
  lp::Matrix<S, 6, 2> actuation(const lp::Vector<S, 6>&) const {
    const S o(0), drive(500);
    return lp::Matrix<S, 6, 2>{{o, o}, {o, o}, {o, o}, {o, o}, {drive, o}, {o, drive}};
  }
};

/// A steel ball under a magnet: the gap, its rate and the coil's current. The input is a voltage.
struct Levitator {
  static constexpr int states = 3, inputs = 1, dimension = 2;
  lp::InputBox<1> input_box{{0}, {24}};

  template <lp::Scalar S>
  lp::Vector<S, 3> drift(const lp::Vector<S, 3>& x) const {
    return {x[1], 9.81 - 4.8e-4 * lp::sqr(x[2] / x[0]), -26.7 * x[2]};
  }
  template <lp::Scalar S>
  lp::Matrix<S, 3, 1> actuation(const lp::Vector<S, 3>&) const {
    return {S(0), S(0), S(2.42)};
  }
};

/// A boat whose velocity is that through the water, in a current that changes from place to place.
struct Ferry {
  static constexpr int states = 4, inputs = 2;
  lp::InputBox<2> input_box{{-1, -1}, {1, 1}};

  template <lp::Scalar S>
  lp::Vector<S, 4> drift(const lp::Vector<S, 4>& x) const {
    return {x[2] + 0.3 * lp::sin(0.3 * x[1]), x[3] - 0.3 * lp::cos(0.2 * x[0]), -0.5 * x[2],
            -0.5 * x[3]};
  }
  template <lp::Scalar S>
  lp::Matrix<S, 4, 2> actuation(const lp::Vector<S, 4>&) const {
    return lp::Matrix<S, 4, 2>{{S(0), S(0)}, {S(0), S(0)}, {S(1), S(0)}, {S(0), S(1)}};
  }
};

/// Two links under gravity, each behind a spring: their angles, the motors', and the rates of all.
struct ElasticJoints {
  static constexpr int states = 8, inputs = 2;
  lp::InputBox<2> input_box{{-20, -20}, {20, 20}};

  template <lp::Scalar S>
  lp::Vector<S, 8> drift(const lp::Vector<S, 8>& x) const {
    lp::Vector<S, 8> f;
    for (int k = 0; k < 2; ++k) {
      const S spring = 100.0 * (x[2 + k] - x[k]);
      f[k] = x[4 + k];
      f[2 + k] = x[6 + k];
      f[4 + k] = (spring - 5.0 * lp::sin(x[k]) - 0.1 * x[4 + k]) / 0.5;
      f[6 + k] = (-spring - 0.5 * x[6 + k]) / 0.2;
    }
    return f;
  }
  template <lp::Scalar S>
  lp::Matrix<S, 8, 2> actuation(const lp::Vector<S, 8>&) const {
    lp::Matrix<S, 8, 2> g;
    for (int i = 0; i < 16; ++i) g(i) = S(0);
    g(6, 0) = g(7, 1) = S(5);
    return g;
  }
};

/// Two rooms with a heater each, in watts: the temperatures of their air and of their walls, and
/// that of the ground, which no input reaches.
struct Rooms {
  static constexpr int states = 5, inputs = 2;
  lp::InputBox<2> input_box{{0, 0}, {3000, 3000}};

  template <lp::Scalar S>
  lp::Vector<S, 5> drift(const lp::Vector<S, 5>& x) const {
    lp::Vector<S, 5> f;
    for (int k = 0; k < 2; ++k) {
      const S lost = 200.0 * (x[k] - x[2 + k]);
      f[k] = (30.0 * (x[1 - k] - x[k]) - lost) / 1e5;
      f[2 + k] = (lost - 80.0 * (x[2 + k] - x[4])) / 2e6;
    }
    f[4] = (5.0 - x[4]) / 1e5;
    return f;
  }
  template <lp::Scalar S>
  lp::Matrix<S, 5, 2> actuation(const lp::Vector<S, 5>&) const {
    const S o(0), k(1e-5);
    return lp::Matrix<S, 5, 2>{{k, o}, {o, k}, {o, o}, {o, o}, {o, o}};
  }
};

}  // namespace tracked_models
