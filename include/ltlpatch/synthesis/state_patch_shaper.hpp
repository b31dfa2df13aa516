#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <random>
#include <vector>

#include "ltlpatch/proof/default_pilot.hpp"
#include "ltlpatch/synthesis/equilibrium.hpp"
#include "ltlpatch/synthesis/patcher.hpp"

namespace ltlpatch::detail {

/// Shapes one patch on the whole state. It starts from the given sides and a wide cap V <= c, and
/// answers each counterexample with a cut, a gentler gain or a lower cap. Rays from x* find the
/// plain counterexamples quickly; the prover finds the rest.
template <ControlAffine Model>
class StatePatchShaper {
  static constexpr int N = Model::states;
  static constexpr int P = Model::inputs;
  using Parts = StatePatchParts<Model, double>;
  using Whole = typename Parts::Whole;
  using Clf = typename Parts::Clf;

 public:
  /// Each side n bounds the enlarged set by n . z <= 1.
  StatePatchShaper(const Problem<Model>& problem, const Equilibrium<Model>& rest, Clf clf,
                   std::vector<State<Model>> sides, const Watch& watch)
      : problem_(problem),
        options_(problem.mission.options),
        rest_(rest),
        cap_(std::move(clf)),
        sides_(std::move(sides)),
        watch_(watch) {}

  /// A stand-in for the next patch: the same, capped close around x*.
  static Whole heart_of(Whole patch) {
    if constexpr (HasOwnBarrier<Model>) {
      patch.clbf.barrier.terms.first.second.scale *= 200;
    } else {
      patch.clbf.barrier.terms.second.scale *= 200;
    }
    return patch;
  }

  /// `wanted` is an offset that the patch should hold; cuts spare it if they can.
  Result<Candidate<Whole>> shape(const State<Model>& wanted, const Letters& allowed) {
    const auto prover =
        PatchProver<StatePilot<Model, Whole>>::make(problem_, {problem_.mission.model, {}});
    const std::size_t fixed_sides = sides_.size();
    double level = 0;
    for (const State<Model>& side : sides_) {
      level = std::max(level, cap_.field(State<Model>(side / side.squaredNorm())));
    }
    level = std::max(3 * level, 4 * cap_.field(wanted));
    const double brisk =
        options_.tuning.rate.value_or(std::min(5.0, 0.2 / options_.control_period));
    double rate = brisk;
    Error failure{Failure::not_found, "no patch was proved around " + show(rest_.state)};
    for (int round = 0, proofs = 0; round < 150 && proofs < 12 && !watch_.expired(); ++round) {
      cap_.scale = 1 / level;
      std::optional<Flaw> flaw;
      const Whole patch = assembled(rate, flaw);
      if (!flaw) {
        ++proofs;
        const auto letters =
            prover->prove(patch, heart_of(patch), false, {&watch_, N > 3 ? 1'500'000 : 400'000});
        if (letters && has_all(allowed, letters->letters)) return Candidate<Whole>{patch, *letters};
        if (!letters)
          failure = {Failure::not_found,
                     "near " + show(rest_.state) + ", " + letters.error().message};
        demand_ *= 1.6;
        level *= 0.8;
        continue;
      }
      const State<Model> normal = graded(cap_, flaw->offset).gradient;
      const State<Model> cut = normal / (0.85 * normal.dot(flaw->offset));
      if (flaw->from_holding && rate > brisk / 3 && !options_.tuning.rate) {
        rate /= 2;
      } else if (sides_.size() < std::size_t{Parts::Sides::capacity} &&
                 sides_.size() < fixed_sides + 6 && cut.dot(wanted) < 0.9 &&
                 cap_(flaw->offset) > 0.25) {
        sides_.push_back(cut);
      } else {
        sides_.resize(fixed_sides);
        level *= 0.75;
        rate = brisk;
      }
    }
    return failure;
  }

 private:
  struct Flaw {
    State<Model> offset;
    bool from_holding;  ///< The continuous loop is fine there, but not a held input.
  };

  [[nodiscard]] Whole with_margin(double rate, double margin) const {
    const Model& model = problem_.mission.model;
    typename Parts::Sides faces;
    for (const State<Model>& side : sides_) {
      if (!faces.add(side * (1 + margin), 0)) break;
    }
    const double epsilon = options_.tuning.epsilon.value_or(0.4);
    Clf clf = cap_;
    clf.scale *= 0.9 * (1 - epsilon);
    VertexLaw<P> law{{}, {}, as_array(rest_.input)};
    const Matrix<double, N, P> g = model.actuation(rest_.state);
    for (int j = 0; j < P; ++j) {
      law.box.min[j] = std::max(model.input_box.min[j],
                                std::lerp(law.rest[j], model.input_box.min[j], options_.pace));
      law.box.max[j] = std::min(model.input_box.max[j],
                                std::lerp(law.rest[j], model.input_box.max[j], options_.pace));
      // This gain makes b_j decay at `rate`.
      const State<Model> nudge =
          g.col(j) * (1e-4 * options_.control_period * (law.box.max[j] - law.box.min[j]));
      const double curvature =
          graded(clf, nudge).gradient.dot(g.col(j)) * g.col(j).norm() / nudge.norm();
      law.gain[j] = curvature > 0 ? rate / curvature : 1;
    }
    const JoinedTerms<typename Parts::Sides, Clf> shared{faces, cap_};
    const auto patch_with = [&](const typename Parts::Terms& terms) {
      return Whole{as_array(rest_.state),
                   {clf, {terms, options_.tuning.tau.value_or(10)}, epsilon},
                   law,
                   margin};
    };
    if constexpr (HasOwnBarrier<Model>) {
      return patch_with({shared, model.barrier(rest_.state)});
    } else {
      return patch_with(shared);
    }
  }

  /// Where the ray through `direction` first meets h = level.
  static State<Model> along_ray(const Whole& patch, const State<Model>& direction, double level) {
    const auto h = [&](double t) { return patch.clbf.barrier(State<Model>(t * direction)).value; };
    double high = 1;
    for (int i = 0; i < 200 && !(h(high) < level); ++i) high /= 2;
    for (int i = 0; i < 400 && h(high) < level; ++i) high *= 1.5;
    double low = high / 1.5;
    for (int i = 0; i < 8; ++i) (h((low + high) / 2) < level ? low : high) = (low + high) / 2;
    return high * direction;
  }

  /// The patch with its margin and reach fitted to samples, and the flaw nearest to x* if any.
  Whole assembled(double rate, std::optional<Flaw>& flaw) const {
    const Model& model = problem_.mission.model;
    Whole patch = with_margin(rate, 0.05);
    State<Model> extent;
    for (int i = 0; i < N; ++i) extent[i] = along_ray(patch, State<Model>::Unit(i), 1)[i];
    std::minstd_rand random(1);
    std::vector<State<Model>> rim(N > 2 ? 150 * N : 120);
    double rise = 0;
    for (State<Model>& z : rim) {
      for (int i = 0; i < N; ++i)
        z[i] = extent[i] * (static_cast<double>(random() % 2001) - 1000.5) / 1000;
      z = along_ray(patch, z, 1);
      const State<Model> slope = patch.clbf.barrier(z).gradient;
      const State<Model> x = rest_.state + z;
      for (const State<Model>& direction : {slope, graded(patch.clbf.clf, z).gradient}) {
        rise = std::max(rise,
                        slope.dot(flow(model, x, input_for(patch, direction, z))) + pushed(slope));
      }
    }
    patch = with_margin(
        rate, std::clamp(2.5 * rise * options_.control_period * demand_ / 0.02, 0.05, 0.4));
    for (const State<Model>& direction : rim) {
      const State<Model> outer = along_ray(patch, direction, 1 + patch.margin);
      for (int i = 0; i < N; ++i)
        patch.reach[i] = std::max(patch.reach[i], (1.3 + 5 * demand_) * std::abs(outer[i]));
      for (const double share : {0.2, 0.4, 0.6, 0.75, 0.88, 0.95, 1.0}) {
        const State<Model> z = share * outer;
        if (flaw && cap_(z) >= cap_(flaw->offset)) break;
        if (const std::optional<bool> from_holding = flaw_at(patch, z))
          flaw = Flaw{z, *from_holding};
      }
    }
    for (int i = 0; i < N; ++i) {
      if (is_periodic<Model>(i)) patch.reach[i] = std::min(patch.reach[i], 3.14);
    }
    return patch;
  }

  [[nodiscard]] double pushed(const State<Model>& slope) const {
    double sum = 0;
    for (int i = 0; i < N; ++i) sum += std::abs(slope[i]) * disturbance_on(options_, i);
    return sum;
  }

  [[nodiscard]] Input<Model> input_for(const Whole& patch, const State<Model>& direction,
                                       const State<Model>& z) const {
    const StatePilot<Model, Whole> pilot{problem_.mission.model, {}};
    return pilot.input(patch, {true, false, z, direction}, rest_.state + z);
  }

  /// Nothing if the conditions hold at z with some room to spare, else Flaw::from_holding.
  [[nodiscard]] std::optional<bool> flaw_at(const Whole& patch, const State<Model>& z) const {
    const Model& model = problem_.mission.model;
    const State<Model> x = rest_.state + z;
    const Graded<double, N> h = patch.clbf.barrier(z);
    const Dynamics<Model> dynamics(model, x.template cast<Interval>());
    const auto rate_of = [&](const State<Model>& gradient) {
      Rate<P> rate = dynamics.rate_of(gradient.template cast<Interval>());
      rate.a += demand_ * gradient.cwiseAbs().dot(State<Model>(model.drift(x)).cwiseAbs());
      return rate;
    };
    const Rate<P> of_clf = rate_of(graded(cap_, z).gradient);
    const bool in_core = h.value < 0.95 - patch.clbf.epsilon;
    if (!can_lower_both(of_clf, in_core ? of_clf : rate_of(h.gradient), patch.law.box))
      return false;
    if (h.value < 0.98) return std::nullopt;
    const Input<Model> input = input_for(patch, h.gradient, z);
    const State<Model> velocity = flow(model, x, input);
    const State<Model> later = z + (1 + 10 * demand_) * options_.control_period * velocity;
    const State<Model> slope = patch.clbf.barrier(later).gradient;
    const State<Model> then = flow(model, State<Model>(rest_.state + later), input);
    if (std::max(slope.dot(then), h.gradient.dot(velocity)) + pushed(slope) +
            demand_ * slope.cwiseAbs().dot(then.cwiseAbs()) <
        0) {
      return std::nullopt;
    }
    return h.gradient.dot(velocity) + pushed(h.gradient) < 0;
  }

  const Problem<Model>& problem_;
  const Options& options_;
  Equilibrium<Model> rest_;
  Clf cap_;
  std::vector<State<Model>> sides_;
  const Watch& watch_;
  double demand_ = 0.02;  // The share of a rate that samples must have to spare.
};

}  // namespace ltlpatch::detail
