// The paper's first case study, composed by hand from its four components: a system, a lasso of
// legs, a patched CLBF and the vertex law. It shows that the paper's barrier alone is refuted,
// repairs it, proves the result, and drives 20 starts to the goal.

#include "ltlpatch/models/spacecraft.hpp"

#include <algorithm>
#include <iostream>
#include <random>
#include <vector>

#include "ltlpatch/proof/prove.hpp"
#include "ltlpatch/simulation/simulate.hpp"
#include "ltlpatch/synthesis/equilibrium.hpp"

namespace lp = ltlpatch;

namespace {

constexpr double tau = 5.2;
constexpr double epsilon = 0.5;
constexpr double margin = 0.08;  // The shell that catches a held input.
const lp::Spacecraft craft{lp::InputBox<3>::symmetric({3, 3, 3}), {10, 15, 20}};
const lp::Ball<3> red1{{1, 0.6, 0}, 0.5};
const lp::Ball<3> red2{{-1, -1, 0}, 0.5};

/// The paper's h = 1 - (|x - c|^2 - r^2), raised by `lift`.
struct Avoid {
  lp::Ball<3> ball;
  double lift = 0;

  template <lp::Scalar S>
  S operator()(const lp::Vector<S, 3>& x) const {
    S h(1 + lift + ball.radius * ball.radius);
    for (int i = 0; i < 3; ++i) h = h - lp::sqr(x[i] - ball.center[i]);
    return h;
  }
};

/// A patch around the origin whose V is scaled to stay under h where V <= level.
template <std::copy_constructible Barrier>
auto patch_of(const lp::QuadraticClf<3>& v, double level, const Barrier& barrier, double reach) {
  const double scale = (1 - epsilon) / level;
  lp::VertexLaw<3> law{craft.input_box};
  for (int j = 0; j < 3; ++j) law.gain[j] = 5 * craft.inertia[j] / (2 * scale);  // 5/s near x*.
  return lp::Patch{std::array{0.0, 0.0, 0.0},
                   lp::PatchedClbf{lp::Scaled{v, scale}, barrier, epsilon}, law, margin,
                   std::array{reach, reach, reach}};
}

/// The paper's two terms lifted by the margin, the cap V <= level, and half-space cuts.
auto repaired(const lp::QuadraticClf<3>& v, double level, const lp::Faces<3, 4>& cuts,
              double reach) {
  const double lift = 1.1 * margin;
  return patch_of(
      v, level,
      lp::softmax(tau, Avoid{red1, lift}, Avoid{red2, lift}, lp::Scaled{v, 1 / level}, cuts),
      reach);
}

/// Prints the conditions that are not proved, and returns the first.
std::optional<lp::Finding> first_fault(const std::vector<lp::Finding>& findings) {
  std::optional<lp::Finding> first;
  for (const lp::Finding& finding : findings) {
    if (finding.verdict == lp::Verdict::proved) continue;
    if (!first) first = finding;
    if (finding.verdict != lp::Verdict::refuted) continue;
    std::cout << "  refuted at (" << finding.where[0] << ", " << finding.where[1] << ", "
              << finding.where[2] << "): " << finding.condition << '\n';
  }
  return first;
}

/// An estimate of the volume of {h <= 1}, from random points.
template <std::copy_constructible Patch>
double volume_of(const Patch& patch) {
  constexpr int samples = 200'000;
  std::mt19937 random(1);
  std::uniform_real_distribution<double> coordinate(-2, 2);
  int inside = 0;
  for (int i = 0; i < samples; ++i) {
    const Eigen::Vector3d x{coordinate(random), coordinate(random), coordinate(random)};
    inside += patch.clbf.barrier(x).value <= 1 ? 1 : 0;
  }
  return 64.0 * inside / samples;
}

}  // namespace

int main() {
  std::cout.precision(3);
  const lp::QuadraticClf<3> v = *lp::riccati_clf(craft, Eigen::Vector3d::Zero());

  std::cout << "The paper's barrier, from the two obstacles alone:\n";
  const auto bare = patch_of(v, 200, lp::softmax(tau, Avoid{red1}, Avoid{red2}), 2);
  const auto fault = first_fault(*lp::examine(craft, bare, bare));
  if (!fault || fault->verdict != lp::Verdict::refuted) return 1;

  std::cout << "With the cap V <= 30, and a cut at each counterexample:\n";
  const auto goal = repaired(v, 0.08, {}, 0.1);  // Wholly in Green.
  lp::Faces<3, 4> cuts;
  while (const auto found = first_fault(*lp::examine(craft, repaired(v, 30, cuts, 2), goal))) {
    const Eigen::Vector3d at(found->where.data());
    if (!cuts.add(1.25 * at / at.squaredNorm(), 0)) return 1;
  }
  const auto wide = repaired(v, 30, cuts, 2);

  lp::Workspace<3> space{lp::Box<3>{{-2, -2, -2}, {2, 2, 2}}};
  space.add_region("Green", lp::Ball<3>{{0, 0, 0}, 0.1});
  space.add_region("Red1", red1);
  space.add_region("Red2", red2);
  const lp::Mission<lp::Spacecraft> mission{
      craft, space, "F(Green) & G(!Red1) & G(!Red2)", {-0.6, 0.7, 0.3}};
  const auto plan = lp::prove(
      mission, lp::LassoWord<std::vector<std::decay_t<decltype(wide)>>>{{}, {{wide, goal}}});
  if (!plan) {
    std::cerr << plan.error() << '\n';
    return 1;
  }
  const double volume = volume_of(wide);
  std::cout << "Proved, with " << cuts.count << " cuts, on " << plan->summary().boxes
            << " boxes. The set's volume is about " << volume << ".\n";

  int arrived = 0;
  double longest = 0;
  for (const Eigen::Vector3d& start : lp::sample_starts(*plan, 20)) {
    const auto run = lp::simulate(*plan, start);
    arrived += run.completed ? 1 : 0;
    longest = std::max(longest, run.mission_time);
  }
  std::cout << arrived << " of 20 starts reached Green, the last after " << longest << " s.\n";
  return arrived == 20 && volume >= 6 ? 0 : 1;
}
