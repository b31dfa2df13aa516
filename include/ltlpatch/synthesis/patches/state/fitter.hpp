#pragma once

// Searches for the layout of one state patch: its ellipsoid, its gain, and perhaps its centre.

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>
#include <optional>
#include <vector>

#include "ltlpatch/synthesis/patches/state/evolution.hpp"
#include "ltlpatch/synthesis/patches/state/first_caps.hpp"
#include "ltlpatch/synthesis/patches/state/survey.hpp"

namespace ltlpatch::detail {

/// What a patch is wanted for. The weights are on logarithms.
template <ControlAffine Model>
struct PatchGoal {
  State<Model> state;     ///< To be held,
  bool in_core = false;   ///< well within the core, or else anywhere in the enlarged set.
  double of_holding = 0;  ///< On the factor by which the patch falls short of that.
  double of_size = 0;
  double of_speed = 0;
};

template <ControlAffine Model>
struct Fit {
  Layout<Model> layout;
  StatePatch<Model> patch;
  double cost = 0;
  double shortfall = 0;   ///< The logarithm of that factor, or zero.
  bool is_sound = false;  ///< On the samples.

  [[nodiscard]] bool holds() const { return is_sound && shortfall == 0; }
  [[nodiscard]] bool beats(const Fit& other) const {
    if (holds() != other.holds()) return holds();
    return is_sound != other.is_sound ? is_sound : cost < other.cost;
  }
};

template <ControlAffine Model>
class PatchFitter {
  static constexpr int N = Model::states;
  static constexpr int D = dimension_of<Model>;
  using Found = std::optional<Fit<Model>>;
  using Sides = std::vector<State<Model>>;

 public:
  using RestAt = std::function<std::optional<Equilibrium<Model>>(const Point<D>&)>;

  /// A patch takes over from one that is centred where h is under this share of 1 - epsilon. Any
  /// nearer the band, the robot would all but stop before the hand-off.
  static constexpr double entry = 0.75;

  Walls<D> walls;
  PatchGoal<Model> goal;

  PatchFitter(const Model& model, const Options& options, Walls<D> room, PatchGoal<Model> wanted)
      : walls(std::move(room)), goal(std::move(wanted)), model_(model), options_(options) {}

  /// The best of the first guesses at a state of rest. Nothing if there is none.
  Found guess(const Equilibrium<Model>& rest) {
    const auto sides = sides_at(model_, rest.state, walls);
    if (!sides) return std::nullopt;
    jacobian_ = linearization(model_, rest.state, rest.input);
    const FirstCaps<Model> caps(model_, rest, *sides);
    Found best;
    double time = options_.control_period;
    for (int rung = 0; rung < time_scales; ++rung, time *= time_ratio) {
      const auto cap = caps.for_time(time);
      if (!cap) continue;
      Layout<Model> layout{rest, *cap, first_rate / time};
      for (int size = 0; size < first_sizes; ++size, layout.cap.grow(size_ratio)) {
        keep_better(best, graded_fit(layout, *sides));
      }
    }
    return best;
  }

  /// The best fit that an evolution strategy meets. With `rest_at` it also moves the centre.
  Fit<Model> improve(const Layout<Model>& from, const RestAt& rest_at = {}) {
    jacobian_ = linearization(model_, from.rest.state, from.rest.input);
    const auto fixed_sides = sides_at(model_, from.rest.state, walls);
    Found best;
    const auto cost = [&](const Evolution::Genes& genes) {
      int used = 0;
      Layout<Model> layout = varied(from, genes, used);
      if (rest_at) {
        const auto rest = rest_at(moved(from, genes, used));
        if (!rest) return infinity;
        layout.rest = *rest;
      }
      const auto sides = rest_at ? sides_at(model_, layout.rest.state, walls) : fixed_sides;
      Found fit = sides ? graded_fit(layout, *sides) : std::nullopt;
      const double value = fit ? fit->cost : infinity;
      keep_better(best, std::move(fit));
      return value;
    };
    const int gene_count = shape_genes + 1 + (from.faced ? 1 : 0) + (rest_at ? D : 0);
    cost(Evolution::Genes(gene_count));
    Evolution evolution(gene_count, first_step);
    double mark = infinity;
    for (int generation = 0, idle = 0; generation < most_generations; ++generation) {
      evolution.step(cost);
      if (best && !(std::abs(best->cost - mark) < least_gain)) mark = best->cost, idle = 0;
      if (++idle > (best && best->holds() ? patience : 3 * patience)) break;
    }
    return best.value_or(Fit<Model>{
        from, *PatchAssembler(model_, options_).patch_of({from.rest, from.cap, from.rate}, {}),
        infinity});
  }

  /// From now on tries this state too, and asks for more slack.
  void beware(const Fit<Model>& fit, const State<Model>& state) {
    const State<Model> w = fit.layout.cap.inverse * (state - fit.layout.rest.state);
    const State<Model> way = fit.layout.cap.axes * (w / w.norm());
    const double rim =
        RaySurvey(model_, options_, fit.layout, fit.patch, jacobian_, demand_).rim_along(way);
    if (w.norm() > 0) rays_.push_back({w / w.norm(), std::min(w.norm() / rim, 1.0)});
    demand_ *= stricter;
    spare_reach_ *= wider;
  }

 private:
  static constexpr int shape_genes = HasOwnClf<Model> ? 1 : N * (N + 1) / 2;
  static constexpr int time_scales = 8;  ///< From a control period to 16,000 of them.
  static constexpr double time_ratio = 4;
  static constexpr int first_sizes = 3;
  static constexpr double size_ratio = 0.4;
  static constexpr double first_rate = 4;      ///< In a guess's own time.
  static constexpr double fastest_rate = 0.7;  ///< Per period: b_j then never overshoots.
  static constexpr double first_step = 0.3;
  static constexpr int most_generations = 150;
  static constexpr int patience = 8;
  static constexpr double least_gain = 0.03;
  static constexpr double stricter = 1.5;
  static constexpr double wider = 1.2;
  static constexpr double start_depth = 0.98;  ///< Of 1 + delta, clear of rounding.
  // Weights in the cost, beside those of the goal.
  static constexpr double of_unsoundness = 10;
  static constexpr double of_gain = 0.1;  ///< A gain that buys no speed only amplifies noise.
  static constexpr double of_proof = 0.5;
  static constexpr double of_hovering = 0.5;
  static constexpr double of_chatter = 2;
  static constexpr double cheap_boxes = 3000;
  static constexpr double harmless_hover = 0.01;

  static void keep_better(Found& best, Found fit) {
    if (fit && (!best || fit->beats(*best))) best.emplace(*std::move(fit));
  }

  static Layout<Model> varied(Layout<Model> layout, const Evolution::Genes& genes, int& used) {
    for (int axis = 0; axis < N; ++axis) {
      layout.cap.stretch(axis, std::exp(genes[HasOwnClf<Model> ? 0 : used++]));
      for (int earlier = 0; !HasOwnClf<Model> && earlier < axis; ++earlier) {
        layout.cap.shear(earlier, axis, genes[used++]);
      }
    }
    used = shape_genes;
    layout.rate *= std::exp(2 * genes[used++]);
    if (layout.faced) layout.tau = std::clamp(layout.tau * std::exp(genes[used++]), 4.0, 30.0);
    return layout;
  }

  [[nodiscard]] Point<D> moved(const Layout<Model>& from, const Evolution::Genes& genes,
                               int used) const {
    const auto jacobian = point_jacobian(model_, from.rest.state, 0.0);
    Point<D> place = position_of(model_, from.rest.state);
    for (int k = 0; k < D; ++k) {
      place[k] += genes[used + k] * from.cap.support(jacobian.row(k).transpose());
    }
    return place;
  }

  /// Shrinks the cap into the room and the rate under its bound. Returns by how much, so that the
  /// search does not wander where nothing changes.
  double repair(Layout<Model>& layout, const Sides& sides) const {
    constexpr double most_cut = HasOwnClf<Model> ? 1e3 : 5;  // Of a cap with faces.
    double fullest = 0;
    for (const State<Model>& side : sides) fullest = std::max(fullest, layout.cap.support(side));
    const double excess = std::max(1.0, fullest / (layout.faced ? most_cut : 1));
    layout.cap.grow(1 / excess);
    const double wanted = layout.rate;
    layout.rate =
        options_.tuning.rate.value_or(std::min(wanted, fastest_rate / options_.control_period));
    return sqr(std::log(excess)) + (options_.tuning.rate ? 0 : sqr(std::log(wanted / layout.rate)));
  }

  [[nodiscard]] double shortfall_of(const StatePatch<Model>& patch) const {
    State<Model> z = goal.state - as_vector<double>(patch.center);
    for (int k = 0; k < N; ++k) {
      if (is_periodic<Model>(k)) z[k] = std::remainder(z[k], 2 * std::numbers::pi);
    }
    const double level = goal.in_core ? entry * (1 - patch.clbf.epsilon) : 1 + patch.margin;
    const double h = patch.clbf.barrier(z).value;
    return h <= start_depth * level ? 0 : std::log(h / (start_depth * level)) / 2;
  }

  [[nodiscard]] Found graded_fit(Layout<Model> layout, const Sides& sides) const {
    constexpr double of_repair = 0.1;
    const double repaired = repair(layout, sides);
    auto patch = PatchAssembler(model_, options_).patch_of(layout, sides);
    if (!patch) return std::nullopt;
    const Grade<N> grade =
        RaySurvey(model_, options_, layout, *patch, jacobian_, demand_).grade(rays_, walls);
    for (int k = 0; k < N; ++k) {
      double reach = spare_reach_ * grade.extent[k];
      if (!HasOwnClf<Model> && !layout.faced) reach = spare_reach_ * layout.cap.extent(k);
      patch->reach[k] = is_periodic<Model>(k) ? std::min(reach, 3.14) : reach;
    }
    const double shortfall = shortfall_of(*patch);
    const double gain = layout.rate * grade.time;
    const double cost = goal.of_holding * shortfall -
                        goal.of_size * (layout.cap.log_size + grade.log_radius) +
                        goal.of_speed * std::log(grade.time) + of_gain * std::log(gain + 1 / gain) +
                        of_proof * std::log1p(grade.boxes / cheap_boxes) +
                        of_hovering * std::log1p(grade.hover / harmless_hover) +
                        of_chatter * std::log(std::max(grade.chatter, 1.0)) + of_repair * repaired +
                        of_unsoundness * std::log(std::max(2 - grade.slack / demand_, 1.0));
    if (!is_finite(cost)) return std::nullopt;
    return Fit<Model>{layout, *std::move(patch), cost, shortfall, grade.slack >= demand_};
  }

  const Model& model_;
  const Options& options_;
  std::vector<Ray<N>> rays_ = lattice_rays<N>(Model::inputs);
  Eigen::MatrixXd jacobian_;
  double demand_ = N == 2 ? 0.004 : N == 3 ? 0.01 : 0.03;
  double spare_reach_ = 1.15;
};

}  // namespace ltlpatch::detail
