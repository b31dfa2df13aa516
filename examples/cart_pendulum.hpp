#pragma once

#include "ltlpatch/system/control_affine.hpp"

/// A pendulum on a cart. State: the angle from upright and its rate. Input: the cart's
/// acceleration.
struct CartPendulum {
  static constexpr int states = 2;
  static constexpr int inputs = 1;
  ltlpatch::InputBox<1> input_box{{-10}, {10}};

  template <ltlpatch::Scalar S>
  ltlpatch::Vector<S, 2> drift(const ltlpatch::Vector<S, 2>& x) const {
    return {x[1], 24.5 * ltlpatch::sin(x[0]) - 25.0 * x[1] / 6.0};
  }
  template <ltlpatch::Scalar S>
  ltlpatch::Matrix<S, 2, 1> actuation(const ltlpatch::Vector<S, 2>& x) const {
    return {S(0), 12.5 * ltlpatch::cos(x[0])};
  }
};
