#pragma once

// A square patch on the whole state of a small plant, composed by hand.

#include <utility>

#include "ltlpatch/proof/prove.hpp"
#include "proof/trial.hpp"

namespace trial {

using lp::Verdict;

/// x' = growth x + u on each axis. The first axis is declared periodic, so it grows with sin(x).
struct Plant {
  static constexpr int states = 2;
  static constexpr int inputs = 2;
  static constexpr std::array<bool, 2> periodic{true, false};
  lp::InputBox<2> input_box = lp::InputBox<2>::symmetric({1, 1});
  lp::StateLimits<2> state_limits{{-infinity, -infinity}, {infinity, infinity}};
  double growth = 0.2;
  double bump = 0;  ///< An upward current near (0, bump_at), and nowhere else.
  double bump_at = 0.3;

  template <lp::Scalar S>
  [[nodiscard]] lp::Vector<S, 2> drift(const lp::Vector<S, 2>& x) const {
    lp::Vector<S, 2> f{growth * lp::sin(x[0]), growth * x[1]};
    if (bump != 0)
      f[1] += bump * lp::exp(-100.0 * (lp::sqr(lp::sin(x[0])) + lp::sqr(x[1] - bump_at)));
    return f;
  }
  template <lp::Scalar S>
  [[nodiscard]] lp::Matrix<S, 2, 2> actuation(const lp::Vector<S, 2>& /*x*/) const {
    return lp::Matrix<S, 2, 2>::Identity();
  }
};

using Barrier = lp::SoftmaxBarrier<lp::Faces<2, 4>>;
template <class Law>
using Square = lp::Patch<2, lp::PatchedClbf<lp::QuadraticClf<2>, Barrier>, Law>;
using Vertex = Square<lp::VertexLaw<2>>;

/// The square |z_i| <= half, with h_i = |z_i| / half and V = 0.3 |z / half|^2.
template <class Law>
Square<Law> square(const Vector2& center, double half, const Law& law) {
  Square<Law> patch{
      {center.x(), center.y()}, {{}, {{}, 8}, 0.3}, law, 0.1, {1.2 * half, 1.2 * half}};
  patch.clbf.clf.matrix[0][0] = patch.clbf.clf.matrix[1][1] = 0.3 / (half * half);
  for (const Vector2& slope : {Vector2(1, 0), Vector2(-1, 0), Vector2(0, 1), Vector2(0, -1)}) {
    EXPECT_TRUE(patch.clbf.barrier.terms.add(slope / half, 0));
  }
  return patch;
}

inline const lp::VertexLaw<2> vertex_law{lp::InputBox<2>::symmetric({1, 1}), {2, 2}, {0, 0}};

/// The unit square leads into a small one, where the robot stays.
template <class Law = lp::VertexLaw<2>>
Trial<lp::detail::StatePilot<Plant, Square<Law>>> settle(const Law& law = vertex_law) {
  lp::Workspace<2> space{lp::Box<2>{{-3, -3}, {3, 3}}};
  space.add_region("goal", lp::Box<2>{{-0.3, -0.3}, {0.3, 0.3}});
  return {{Plant(), space, "FG goal", {0.8, 0.5}, {.control_period = 0.01}},
          {{Plant(), {}},
           {square({0, 0}, 1, law), square({0, 0}, 0.25, law)},
           {{1, 0, 0, 0, true}, {1, 0}}}};
}

template <class Pilot>
lp::Finding finding_on(const Trial<Pilot>& t, const std::string& words) {
  const auto findings =
      lp::examine(t.mission.model, t.unproved.patches[0], t.unproved.patches[1], t.mission.options);
  for (const lp::Finding& finding : *findings) {
    if (finding.condition.find(words) != std::string::npos) return finding;
  }
  return {"absent"};
}

/// h of the unit square, and its gradient, from the definition.
inline std::pair<double, Vector2> unit_barrier(const Vector2& z) {
  const double sum = 2 * std::cosh(8 * z.x()) + 2 * std::cosh(8 * z.y());
  return {std::log(sum) / 8, Vector2(std::sinh(8 * z.x()), std::sinh(8 * z.y())) * 2 / sum};
}

/// The counterexample of a refuted finding, which must lie where least <= h <= most.
inline Vector2 counterexample(const lp::Finding& finding, double least, double most) {
  EXPECT_EQ(finding.verdict, Verdict::refuted) << finding.condition;
  if (finding.where.size() != 2) return Vector2::Constant(not_a_number);
  Vector2 z(finding.where[0], finding.where[1]);
  EXPECT_GE(unit_barrier(z).first, least);
  EXPECT_LE(unit_barrier(z).first, most);
  return z;
}

}  // namespace trial
