#pragma once

// Guarantees 1 to 3 for a patch on the whole state, by branch and bound over z = x - x*.

#include <numbers>
#include <vector>

#include "ltlpatch/clbf/quadratic_clf.hpp"
#include "ltlpatch/proof/patches/state_patch_ranges.hpp"

namespace ltlpatch::detail {

template <class T>
inline constexpr bool is_patched_softmax = false;
template <class Clf, class Terms>
inline constexpr bool is_patched_softmax<PatchedClbf<Clf, SoftmaxBarrier<Terms>>> = true;

/// Whether V = s q and some term is c q, for one quadratic q and 0 < s <= c. Then V is at most that
/// term where q > 0, and so V <= h wherever h > 0.
template <int N>
bool has_cap_over(const Scaled<QuadraticClf<N>>& term, const Scaled<QuadraticClf<N>>& clf) {
  return term.field.matrix == clf.field.matrix && clf.scale > 0 && clf.scale <= term.scale;
}

template <std::copy_constructible Terms, std::copy_constructible Clf>
bool has_cap_over([[maybe_unused]] const Terms& terms, [[maybe_unused]] const Clf& clf) {
  if constexpr (Joined<Terms>) {
    return has_cap_over(terms.first, clf) || has_cap_over(terms.second, clf);
  } else {
    return false;
  }
}

template <ControlAffine Model, std::copy_constructible PatchType>
class StatePatchProof {
  // The proof reads V and h, while the controller calls W: it must be the W that they make.
  static_assert(is_patched_softmax<decltype(PatchType::clbf)>,
                "a patch's clbf must be a PatchedClbf of a CLF and a softmax(...), in double");
  static constexpr int N = Model::states;
  static constexpr int P = Model::inputs;
  static constexpr bool has_vertex_law = std::same_as<decltype(PatchType::law), VertexLaw<P>>;
  using Cell = State<Model, Interval>;

 public:
  /// `next` is the patch that takes over, or the patch itself if none does.
  StatePatchProof(const Model& model, const PatchType& patch, const PatchType& next,
                  const Options& options, const Effort& effort)
      : model_(model), patch_(patch), next_(next), range_(model, patch, options), effort_(effort) {}

  /// The findings up to the first that is not proved, or all of them.
  [[nodiscard]] std::vector<Finding> findings(bool go_on) const {
    std::vector<Finding> all{parameters()};
    if (all[0].verdict != Verdict::proved) return all;
    for (const auto check : {&StatePatchProof::bounded, &StatePatchProof::ordered,
                             &StatePatchProof::compatible, &StatePatchProof::decreasing,
                             &StatePatchProof::shell_repels, &StatePatchProof::shell_catches,
                             &StatePatchProof::shell_empties, &StatePatchProof::computable}) {
      all.push_back((this->*check)());
      if (!go_on && all.back().verdict != Verdict::proved) break;
    }
    return all;
  }

  /// Checks `holds` on every box that may meet the enlarged set.
  Finding on_enlarged_set(std::string condition,
                          const std::function<bool(const Cell&)>& holds) const {
    return search(
        std::move(condition), domain(),
        [&](const Cell& z) { return range_.barrier(z).above(top()) || holds(z); },
        [&](const Cell& z) { return hopeless_if(range_.barrier(z).below(top()) && !holds(z)); });
  }

 private:
  /// The proof is about real numbers, and the controller follows them only while nothing overflows.
  /// It multiplies at most four numbers of this size, or three and the bump's slope.
  static constexpr double moderate = 0x1p200;
  static constexpr double finest_blend = 0.02;      ///< Of V and h, for a law of the user's own,
  static constexpr double finest_held_blend = 0.3;  ///< and for a held input, which costs more.

  static bool is_moderate(double value) { return value >= 1 / moderate && value <= moderate; }

  [[nodiscard]] Finding parameters() const {
    check_each_field<decltype(PatchType::law)>();
    bool fit = is_moderate(patch_.clbf.barrier.tau) && is_moderate(patch_.clbf.epsilon) &&
               patch_.clbf.epsilon < 1 && is_moderate(patch_.margin);
    for (int i = 0; i < N; ++i) {
      fit = fit && is_moderate(patch_.reach[i]) && std::isfinite(patch_.center[i]) &&
            (!is_periodic<Model>(i) || patch_.reach[i] < std::numbers::pi);
    }
    if constexpr (has_vertex_law) {
      const VertexLaw<P>& law = patch_.law;
      for (int j = 0; j < P; ++j) {
        fit = fit && is_moderate(law.gain[j]) && is_moderate(law.box.max[j] - law.box.min[j]) &&
              model_.input_box.min[j] <= law.box.min[j] && law.box.min[j] < law.rest[j] &&
              law.rest[j] < law.box.max[j] && law.box.max[j] <= model_.input_box.max[j];
      }
    }
    const std::vector<double> center(patch_.center.begin(), patch_.center.end());
    if (!fit) {
      return {
          "tau, epsilon, margin, reach and gains are in range, and u* is strictly inside a box "
          "within the model's",
          Verdict::refuted, center};
    }
    if (range_.barrier(Cell()).below(floor())) return {"h(x*) < 1 - epsilon", Verdict::proved};
    return {"h(x*) < 1 - epsilon",
            range_.barrier(Cell()).above(floor()) ? Verdict::refuted : Verdict::undecided, center};
  }

  /// h > 1 + delta on each side of the reach, so no motion within the enlarged set leaves it.
  [[nodiscard]] Finding bounded() const {
    Finding finding;
    for (int side = 0; side < 2 * N; ++side) {
      Cell facet = domain();
      facet[side / 2] = side % 2 == 0 ? patch_.reach[side / 2] : -patch_.reach[side / 2];
      const std::size_t before = finding.boxes;
      finding = search(
          "the set is bounded", facet,
          [&](const Cell& z) { return range_.barrier(z).above(top()); },
          [&](const Cell& z) { return refutes_if(range_.barrier(z).below(top())); });
      finding.boxes += before;
      if (finding.verdict != Verdict::proved) break;
    }
    return finding;
  }

  [[nodiscard]] Finding ordered() const {
    if (has_cap_over(patch_.clbf.barrier.terms, patch_.clbf.clf)) {
      return {"V <= h on the band", Verdict::proved};
    }
    const auto excess = [&](const Cell& z, const Interval& h) { return range_.clf(z).value - h; };
    return on_band(
        "V <= h on the band",
        [&](const Cell& z, auto& h) { return excess(z, max(h.value(), floor())).upper() <= 0; },
        [&](const Cell& z, auto& h) { return excess(z, h.value()).lower() > 0; });
  }

  /// For the vertex law, that one input lowers both V and h; it then lowers W by Leyva's theorem.
  /// For any other law, that it lowers every convex combination of them, as W is up to a factor.
  [[nodiscard]] Finding compatible() const {
    return on_band(
        has_vertex_law ? "V and h are compatible on the band"
                       : "the law lowers each blend of V and h on the band",
        [&](const Cell& z, auto& h) {
          const Dynamics<Model> dynamics = range_.dynamics_on(z);
          const Rate<P> of_clf = dynamics.rate_of(range_.clf(z).gradient);
          const Rate<P> of_barrier = dynamics.rate_of(h.gradient());
          if constexpr (has_vertex_law)
            return can_lower_both(of_clf, of_barrier, range_.inner_box());
          return for_all_blends(of_clf, of_barrier, finest_blend, [&](const Rate<P>& blend) {
            return blend.under(range_.law_on(blend, z)).upper() < 0;
          });
        },
        [&](const Cell& z, auto& h) {
          const Dynamics<Model> dynamics = range_.dynamics_on(z);
          const Rate<P> of_clf = dynamics.rate_of(range_.clf(z).gradient);
          const Rate<P> of_barrier = dynamics.rate_of(h.gradient());
          if constexpr (has_vertex_law)
            return cannot_lower_both(of_clf, of_barrier, range_.outer_box());
          for (int eighths = 0; eighths <= 8; ++eighths) {
            const Rate<P> blend = blend_of(of_clf, of_barrier, eighths / 8.0);
            if (blend.under(range_.law_on(blend, z)).lower() >= 0) return true;
          }
          return false;
        });
  }

  /// V can fall in the core, except where the next patch takes over. With the two conditions
  /// above, W falls on the rest of the compact set C, so the nominal state gets there.
  [[nodiscard]] Finding decreasing() const {
    const auto rate = [&](const Cell& z) {
      return range_.dynamics_on(z).rate_of(range_.clf(z).gradient);
    };
    const Interval next_floor = Interval(1) - next_.clbf.epsilon;
    return search(
        "V falls until the hand-off", domain(),
        [&](const Cell& z) {
          if (range_.barrier(z).above(floor()) || range_.falls(rate(z), z)) return true;
          const Cell ahead = seen_from_next(z);
          for (int i = 0; i < N; ++i) {
            if (!(ahead[i].magnitude() < next_.reach[i])) return false;
          }
          return BarrierRange(next_.clbf.barrier, ahead).below(next_floor);
        },
        [&](const Cell& z) {
          return refutes_if(range_.barrier(z).below(floor()) &&
                            BarrierRange(next_.clbf.barrier, seen_from_next(z)).above(next_floor) &&
                            range_.cannot_fall(rate(z), z));
        });
  }

  /// From 1 <= h <= 1 + delta, where W = h, the held input does not carry h past 1 + delta. The
  /// start and the level are rounded down alike, so the room between them is never overstated.
  [[nodiscard]] Finding shell_repels() const {
    const auto holds = [&](const Cell& z) {
      auto h = range_.barrier(z);
      if (h.above(top()) || h.below(1)) return true;
      return range_.stays_within(top().lower(), min(h.value(), top().lower()).upper(), z,
                                 range_.law_on(range_.dynamics_on(z).rate_of(h.gradient()), z));
    };
    return search(
        "an input held for a control_period keeps the shell in the patch, for any disturbance",
        domain(), holds, [&](const Cell& z) { return hopeless_if(!holds(z)); });
  }

  /// From h <= 1, one period does not carry h past 1 + delta.
  [[nodiscard]] Finding shell_catches() const {
    const auto holds = [&](const Cell& z) {
      auto h = range_.barrier(z);
      if (h.above(1)) return true;
      const double start = min(h.value(), Interval(1)).upper();
      const auto is_caught = [&](const Rate<P>& rate) {
        return range_.stays_within(top().lower(), start, z, range_.law_on(rate, z));
      };
      const Dynamics<Model> dynamics = range_.dynamics_on(z);
      const Rate<P> of_clf = dynamics.rate_of(range_.clf(z).gradient);
      if (h.below(floor())) return is_caught(of_clf);
      const Rate<P> of_barrier = dynamics.rate_of(h.gradient());
      return for_all_blends(of_clf, of_barrier, finest_held_blend, is_caught);
    };
    return search("h rises by at most the margin in a control_period, for any disturbance",
                  domain(), holds, [&](const Cell& z) { return hopeless_if(!holds(z)); });
  }

  /// The nominal state leaves the shell for C. A mission may start in the shell, and to be kept
  /// within it is not yet progress.
  [[nodiscard]] Finding shell_empties() const {
    return search(
        "h falls in the shell", domain(),
        [&](const Cell& z) {
          auto h = range_.barrier(z);
          return h.above(top()) || h.below(1) ||
                 range_.falls(range_.dynamics_on(z).rate_of(h.gradient()), z);
        },
        [&](const Cell& z) {
          auto h = range_.barrier(z);
          return refutes_if(h.below(top()) && h.above(1) &&
                            range_.cannot_fall(range_.dynamics_on(z).rate_of(h.gradient()), z));
        });
  }

  /// All that the controller evaluates is defined and moderate: the terms of h, f and g on the
  /// enlarged set, and V where h <= 1. Beyond the set a term that is NaN or infinite reads as
  /// outside.
  [[nodiscard]] Finding computable() const {
    const auto holds = [&](const Cell& z) {
      auto h = range_.barrier(z);
      if (h.above(top())) return true;
      const Dynamics<Model> dynamics(model_, shifted(z, patch_.center), {});
      return h.terms_within(moderate) && is_within(dynamics.drift, moderate) &&
             is_within(dynamics.actuation, moderate) &&
             (h.above(1) || is_within(range_.clf(z), moderate));
    };
    return search("V, h, f and g are defined and far from overflow", domain(), holds,
                  [&](const Cell& z) { return hopeless_if(!holds(z)); });
  }

  Finding on_band(std::string condition, const auto& holds, const auto& fails) const {
    return search(
        std::move(condition), domain(),
        [&](const Cell& z) {
          auto h = range_.barrier(z);
          return h.above(1) || h.below(floor()) || holds(z, h);
        },
        [&](const Cell& z) {
          auto h = range_.barrier(z);
          return refutes_if(h.below(1) && h.above(floor()) && fails(z, h));
        });
  }

  Finding search(std::string condition, const Cell& region,
                 const std::function<bool(const Cell&)>& holds,
                 const std::function<Witness(const Cell&)>& probe) const {
    Finding finding = branch_and_bound(std::move(condition), region, holds, probe, effort_);
    for (std::size_t i = 0; i < finding.where.size(); ++i) finding.where[i] += patch_.center[i];
    return finding;
  }

  [[nodiscard]] Cell seen_from_next(Cell z) const {
    for (int i = 0; i < N; ++i) {
      z[i] += Interval(patch_.center[i]) - next_.center[i];
      if (is_periodic<Model>(i)) {
        z[i] -= Interval::pi() * (2 * std::round(z[i].mid() / (2 * std::numbers::pi)));
      }
    }
    return z;
  }

  [[nodiscard]] Cell domain() const {
    Cell all;
    for (int i = 0; i < N; ++i) all[i] = within(patch_.reach[i]);
    return all;
  }
  [[nodiscard]] Interval floor() const { return Interval(1) - patch_.clbf.epsilon; }
  [[nodiscard]] Interval top() const { return Interval(1) + patch_.margin; }
  static Witness refutes_if(bool proved) { return proved ? Witness::refutes : Witness::silent; }
  static Witness hopeless_if(bool fails) { return fails ? Witness::hopeless : Witness::silent; }

  const Model& model_;
  const PatchType& patch_;
  const PatchType& next_;
  StatePatchRanges<Model, PatchType> range_;
  Effort effort_;
};

}  // namespace ltlpatch::detail
