#pragma once

// The paper's baseline. Sontag's formula for a quadratic V gives a nominal input,
//
//   k(x) = -(a + sqrt(a^2 + |b|^4)) b / |b|^2,   a = L_f V,  b = L_g V,
//
// and a QP finds the nearest input within the bounds for which h_i' >= -decay h_i, for every
// barrier h_i. A point mass has (d/dt + decay)^2 h_i >= 0 instead, and barriers on its speed.

#include <cmath>
#include <cstdint>

#include "active_set.hpp"
#include "kkt.hpp"
#include "qp_route.hpp"

namespace ltlpatch::benchmarks {

/// It moves on to the next waypoint by the test that the plan's own controller uses, so the two
/// cut the same corners. The route must outlive it.
template <ControlAffine Model, int Rows>
class QpController {
  using Route = QpRoute<Model, Rows>;
  using Pilot = detail::DefaultPilot<Model>;
  static constexpr int dimension = Route::dimension;
  static constexpr int inputs = Model::inputs;

 public:
  using Command = typename Controller<Plan<Model>>::Command;

  QpController(const Route& route, std::uint32_t first_waypoint) noexcept
      : route_(&route), waypoint_(first_waypoint) {
    const auto view = route.view();
    pilot_ = view.pilot;
    patches_ = view.patches.data();
    links_ = view.links.data();
  }

  /// From now on every step calls the solver, as a controller around a library's solver would.
  void always_solve() noexcept { takes_shortcut_ = false; }

  /// The status is `outside` if the QP has no solution.
  [[gnu::flatten]] Command step(const State<Model>& x) noexcept {
    hand_off(x);
    const Terms terms = terms_at(x);
    const Status status = links_[waypoint_].next == waypoint_ ? Status::holding : Status::running;
    // Most often the nominal input, clamped, meets every barrier, and is then the optimum.
    const Input<Model> clamped = terms.nominal.cwiseMin(terms.max).cwiseMax(terms.min);
    const Point<dimension> motion = terms.actuation * clamped;
    typename Route::Column gaps = terms.floor;
#pragma GCC unroll 4
    for (int k = 0; k < dimension; ++k) gaps -= terms.away.col(k) * motion[k];
    if (takes_shortcut_ && gaps.maxCoeff() <= 0) [[likely]] {
      set_.count = 0;
      return {clamped, status};
    }
    return solve(terms, x, status);
  }

  [[nodiscard]] std::uint32_t laps() const noexcept { return laps_; }
  /// Whether a barrier changed the last input.
  [[nodiscard]] bool constrained() const noexcept { return set_.count > 0; }

  /// How far the answer of the last step, at `x`, is from meeting the KKT conditions.
  [[nodiscard]] double residual(const State<Model>& x, const Input<Model>& answer) const {
    const Program<inputs, Rows> program = program_of(terms_at(x));
    WorkingSet<inputs> set = set_;
    for (int j = 0; j < inputs && !constrained(); ++j) {
      const double push = answer[j] - program.target[j];
      if (push == 0) continue;
      set.constraint[set.count] = push > 0 ? Rows + j : Rows + inputs + j;
      set.multiplier[set.count++] = std::abs(push);
    }
    return kkt_residual(program, answer, set);
  }

 private:
  /// Barrier i asks that away_i . (actuation u) >= floor_i.
  struct Terms {
    Input<Model> nominal;
    Input<Model> min;
    Input<Model> max;
    Matrix<double, dimension, inputs> actuation;
    Eigen::Array<double, Rows, dimension> away;
    typename Route::Column floor;
  };

  void hand_off(const State<Model>& x) noexcept {
    const std::uint32_t next = links_[waypoint_].next;
    if (next == waypoint_ || !pilot_->read_entry(patches_[next], pilot_->sample(x)).in_core) return;
    if (next < waypoint_) ++laps_;
    waypoint_ = next;
  }

  [[nodiscard]] Terms terms_at(const State<Model>& x) const noexcept {
    const Model& model = pilot_->model;
    const auto& waypoint = route_->waypoints[waypoint_];
    const double decay = route_->decay;
    const Point<dimension> point = detail::point_of(model, x, route_->lookahead);
    Terms terms;
    terms.min = Input<Model>(model.input_box.min.data());
    terms.max = Input<Model>(model.input_box.max.data());
    if constexpr (Route::motion == Motion::steered) {
      terms.actuation = detail::point_actuation(model, x, route_->lookahead);
      const Point<dimension> slope = route_->hessian(0, 0) * (waypoint.goal - point);
      terms.nominal = detail::transposed_times(terms.actuation, slope);  // Sontag's, with a = 0.
    } else {
      const State<Model> slope = route_->hessian * (x - waypoint.goal);
      const Matrix<double, Model::states, inputs> g = model.actuation(x);
      terms.nominal = sontag(slope.dot(model.drift(x)), detail::transposed_times(g, slope));
      terms.actuation = g.template bottomRows<dimension>();
    }
    const double effort = terms.nominal.squaredNorm();
    if (effort > sqr(route_->cap)) terms.nominal *= route_->cap / std::sqrt(effort);

    typename Route::Column barrier = -waypoint.gap_squared;
#pragma GCC unroll 4
    for (int k = 0; k < dimension; ++k) {
      terms.away.col(k) = point[k] - waypoint.max.col(k).min(waypoint.min.col(k).max(point[k]));
      barrier += terms.away.col(k).square();
    }
    if constexpr (Route::motion == Motion::point_mass) {
      const Point<dimension> velocity = x.template tail<dimension>();
      terms.floor = (-decay * decay / 2) * barrier;
#pragma GCC unroll 4
      for (int k = 0; k < dimension; ++k) {
        terms.floor -= terms.away.col(k) * (2 * decay * velocity[k]);
        terms.max[k] = std::min(terms.max[k], 10 * (model.max_speed - velocity[k]));
        terms.min[k] = std::max(terms.min[k], -10 * (model.max_speed + velocity[k]));
      }
    } else {
      terms.floor = (-decay / 2) * barrier;
      if constexpr (Route::motion == Motion::general) {
        const State<Model> drift = model.drift(x);
#pragma GCC unroll 4
        for (int k = 0; k < dimension; ++k) terms.floor -= terms.away.col(k) * drift[k];
      }
    }
    return terms;
  }

  static Input<Model> sontag(double a, const Input<Model>& b) noexcept {
    const double strength = b.squaredNorm();
    if (!(strength > 0)) return Input<Model>::Zero();
    return -(a + std::sqrt(a * a + strength * strength)) / strength * b;
  }

  static Program<inputs, Rows> program_of(const Terms& terms) noexcept {
    return {terms.nominal, terms.away.matrix().lazyProduct(terms.actuation), terms.floor.matrix(),
            terms.min, terms.max};
  }

  [[gnu::noinline, gnu::flatten]] Command solve(const Terms& terms, const State<Model>& x,
                                                Status status) noexcept {
    const Program<inputs, Rows> program = program_of(terms);
    ActiveSetSolver<inputs, Rows> solver(program, set_);
    if (solver.solve()) return {solver.point(), status};
    return {pilot_->bounds.clamp(detail::stop_input_of(pilot_->model, x)), Status::outside};
  }

  const Route* route_;
  const Pilot* pilot_;
  const typename Pilot::Patch* patches_;
  const detail::Link* links_;
  std::uint32_t waypoint_;
  std::uint32_t laps_ = 0;
  bool takes_shortcut_ = true;
  WorkingSet<inputs> set_;
};

/// The baseline, aimed at the patch in which the plan's own controller would begin.
template <ControlAffine Model, int Rows>
QpController<Model, Rows> qp_from(const QpRoute<Model, Rows>& route, const State<Model>& start) {
  Controller controller(route.plan);
  controller.step(start);
  const std::uint32_t patch = controller.progress().patch;
  return {route, patch == detail::no_patch ? 0 : patch};
}

}  // namespace ltlpatch::benchmarks
