#pragma once

// Drafts that are written by hand, so that a test can spoil one thing and know which check fails.

#include <gtest/gtest.h>

#include <cmath>
#include <limits>
#include <string>

#include "ltlpatch/ltlpatch.hpp"

namespace trial {

namespace lp = ltlpatch;
using lp::Failure;
using Vector2 = Eigen::Vector2d;
using PointPatch = lp::detail::PointPatch<2>;

inline constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
inline constexpr double infinity = std::numeric_limits<double>::infinity();

template <class T>
testing::AssertionResult accepted(const lp::Result<T>& result) {
  return result ? testing::AssertionSuccess()
                : testing::AssertionFailure() << result.error().message;
}

template <class T>
testing::AssertionResult refused(const lp::Result<T>& result, const std::string& words) {
  if (result) return testing::AssertionFailure() << "accepted; expected: " << words;
  if (result.error().message.find(words) != std::string::npos) return testing::AssertionSuccess();
  return testing::AssertionFailure() << result.error().message << "; expected: " << words;
}

/// All that goes into a proof.
template <class Pilot>
struct Trial {
  using Model = typename Pilot::Model;
  using Plan = lp::Plan<Model, Pilot>;

  lp::Mission<Model> mission;
  lp::detail::UnprovedPlan<Pilot> unproved;
  lp::detail::History history{};

  /// Sets each number of the pilot and of the first and the last patch to `bad` in turn, and calls
  /// `judge(plan, index)` where that is still proved. Gives the count of refusals.
  int spoil_each_number(double bad, const auto& judge) const {
    int refusals = 0;
    for (int target = 0, seen = 1; target < seen; ++target) {
      Trial spoilt = *this;
      seen = 0;
      const auto spoil = [&](auto& number) {
        if constexpr (std::is_same_v<decltype(number), double&>) {
          if (seen++ == target) number = bad;
        }
      };
      lp::detail::each_number(spoilt.unproved.pilot, spoil);
      lp::detail::each_number(spoilt.unproved.patches.front(), spoil);
      lp::detail::each_number(spoilt.unproved.patches.back(), spoil);
      const lp::Result<Plan> plan = spoilt.prove();
      refusals += plan ? 0 : 1;
      if (plan) judge(*plan, target);
    }
    return refusals;
  }

  [[nodiscard]] lp::Result<Plan> prove() const {
    auto problem = lp::detail::Problem<Model>::make(mission);
    if (!problem) return problem.error();
    return lp::detail::Prover::prove(*problem, unproved, history,
                                     lp::detail::TimeBudget(mission.options));
  }

  /// The proof of a copy that `change` has altered.
  [[nodiscard]] lp::Result<Plan> with(const auto& change) const {
    Trial copy = *this;
    change(copy);
    return copy.prove();
  }
};

using Drone = Trial<lp::detail::PointPilot<lp::SingleIntegrator<2>>>;

template <class Pilot>
auto meets(Trial<Pilot> trial, const std::string& formula) {
  trial.mission.formula = formula;
  return trial.prove();
}

inline void add_face(PointPatch& patch, const Vector2& slope, const Vector2& through) {
  const Vector2 offset = through - Vector2(patch.center[0], patch.center[1]);
  EXPECT_TRUE(patch.clbf.barrier.terms.add(slope, 1 - slope.dot(offset)));
}

/// A patch without faces, whose law suits slopes of about 4.
inline PointPatch bare_patch(const Vector2& center) {
  PointPatch patch;
  patch.center = {center.x(), center.y()};
  patch.clbf.clf.scale = 0.005;
  patch.clbf.barrier.tau = 8;
  patch.clbf.epsilon = 0.3;
  patch.law = {.top_speed = 1, .shell_speed = 0.15, .taper = 6, .rate = 5, .blur = 0.175};
  patch.margin = 0.05;
  patch.reach = {8, 8};
  return patch;
}

/// Each h_i is 1 on a side of the box and rises by 4 a metre, so the margin is 12.5 mm wide.
/// The faces come in the order right, left, top, bottom.
inline PointPatch rectangle(const lp::Box<2>& box, const Vector2& center) {
  PointPatch patch = bare_patch(center);
  add_face(patch, {4, 0}, box.max);
  add_face(patch, {-4, 0}, box.min);
  add_face(patch, {0, 4}, box.max);
  add_face(patch, {0, -4}, box.min);
  return patch;
}

/// A patrol between a and b. Patches 0 and 2 are the corridor; 1 lies in b, and 3 in a.
template <class Model>
Trial<lp::detail::PointPilot<Model>> patrol(const lp::detail::PointPilot<Model>& pilot) {
  lp::Workspace<2> room{lp::Box<2>{{0, 0}, {8, 6}}};
  room.add_region("a", lp::Box<2>{{0.4, 1.4}, {1.6, 2.6}});
  room.add_region("b", lp::Box<2>{{6.4, 1.4}, {7.6, 2.6}});
  lp::State<Model> start = lp::State<Model>::Zero();
  start.template head<2>() << 3, 2;
  const lp::Box<2> corridor{{0.6, 1.5}, {7.4, 2.5}};
  return {{pilot.model, room, "GF a & GF b", start, {}},
          {pilot,
           {rectangle(corridor, {7, 2}), rectangle({{6.6, 1.6}, {7.4, 2.4}}, {7, 2}),
            rectangle(corridor, {1, 2}), rectangle({{0.6, 1.6}, {1.4, 2.4}}, {1, 2})},
           {{.next = 1, .leg = 0, .starts = true},
            {.next = 2, .leg = 0},
            {.next = 3, .leg = 1},
            {.next = 0, .leg = 1}}}};
}

inline lp::detail::PointPilot<lp::SingleIntegrator<2>> drone() {
  const auto box = lp::InputBox<2>::symmetric({1, 1});
  return {{box}, box, box, {1, 1}};
}

inline lp::detail::PointPilot<lp::Omnidirectional> omni() {
  const auto box = lp::InputBox<3>::symmetric({1, 1, 1});
  return {{box}, box, box, {1, 1, 0}};
}

inline lp::detail::PointPilot<lp::DifferentialDrive> rover(double lookahead = 0.1) {
  const auto box = lp::InputBox<2>::symmetric({1, 2});
  return {{box}, box, box, {1, 100}, lookahead};
}

inline lp::detail::PointPilot<lp::DoubleIntegrator<2>> puck() {
  const auto box = lp::InputBox<2>::symmetric({2, 2});
  return {{box, 1}, box, lp::InputBox<2>::symmetric({0.4, 0.4}), {}, 0.5, 0.5, 0.02};
}

/// One step of the classical Runge-Kutta method, with the input and the disturbance held.
template <class Model>
lp::State<Model> advanced(const Model& model, const lp::State<Model>& x, const lp::Input<Model>& u,
                          const lp::State<Model>& push, double time) {
  using State = lp::State<Model>;
  const auto rate = [&](const State& y) -> State {
    return model.drift(y) + model.actuation(y) * u + push;
  };
  const State k1 = rate(x);
  const State k2 = rate(x + time / 2 * k1);
  const State k3 = rate(x + time / 2 * k2);
  return x + time / 6 * (k1 + 2 * k2 + 2 * k3 + rate(x + time * k3));
}

}  // namespace trial
