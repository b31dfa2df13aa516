#pragma once

#include <algorithm>
#include <string>
#include <variant>
#include <vector>

#include "ltlpatch/geometry/piece.hpp"
#include "ltlpatch/math/riccati.hpp"
#include "ltlpatch/synthesis/planner.hpp"

namespace ltlpatch::benchmarks {

struct QpTuning {
  /// Scales V, and so Sontag's input. At 1, V is the paper's: Riccati's with Q = R = I.
  double gain = 1;
  /// Caps the norm of Sontag's input, in units of the input box's corner. The paper has no cap.
  double pace = detail::infinity;
  /// Regions that get a barrier, as obstacles do.
  std::vector<std::string> forbidden{};
};

/// All that the baseline can work out before it runs. Its waypoints are the centres of a plan's
/// patches, and each has barriers against the `Rows` nearest obstacles and walls.
template <ControlAffine Model, int Rows>
struct QpRoute {
  static constexpr int dimension = detail::dimension_of<Model>;
  static constexpr Motion motion = detail::motion_of<Model>;
  /// V is written on the steered point if there is one, and else on the state.
  static constexpr int coordinates = motion == Motion::steered ? dimension : Model::states;
  using Column = Eigen::Array<double, Rows, 1>;

  /// Barrier i is the squared distance to the box [min_i, max_i], less gap_squared_i.
  struct Waypoint {
    Vector<double, coordinates> goal;
    Eigen::Array<double, Rows, dimension> min;
    Eigen::Array<double, Rows, dimension> max;
    Column gap_squared;
  };

  Plan<Model> plan;
  std::vector<Waypoint> waypoints{};
  Matrix<double, coordinates, coordinates> hessian{};  ///< Of V.
  double cap = 0;                                      ///< On the norm of Sontag's input.
  double lookahead = 0;
  /// A barrier may fall at this share of its value per second: the plan's own rate of approach.
  double decay = 10;

  [[nodiscard]] auto view() const { return std::get<1>(plan.view().either); }

  /// The obstacles must be boxes and balls. The route follows the paper's patches for the mission.
  static Result<QpRoute> make(const Plan<Model>& given, const QpTuning& tuning = {}) {
    const auto found = detail::plan_or_explain(given.mission(), {.clbfs_first = true});
    if (!found) return found.error();
    const Plan<Model>& plan = *found;
    const Model& model = plan.mission().model;
    QpRoute route{plan};
    const auto view = route.view();
    route.cap = tuning.pace * corner_of(model);
    if constexpr (detail::HasLead<Model>) route.lookahead = view.pilot->lookahead;
    if constexpr (motion == Motion::point_mass) {
      route.decay = model.input_box.max[0] / model.max_speed;  // Slow enough to brake in time.
    }
    const auto riccati = riccati_of(model);
    if (!riccati) return riccati.error();
    route.hessian = 2 * tuning.gain * *riccati;

    auto pieces = pieces_of(plan.mission(), tuning.forbidden, route.lookahead);
    if (!pieces) return pieces.error();
    Point<dimension> from = detail::position_of(model, plan.mission().start);
    for (const auto& patch : view.patches) {
      const Point<dimension> to(patch.center.data());
      std::sort(pieces->begin(), pieces->end(), [&](const auto& a, const auto& b) {
        return a.way_from(from, to).norm() - a.radius < b.way_from(from, to).norm() - b.radius;
      });
      route.waypoints.push_back(waypoint_at(to, *pieces));
      from = to;
    }
    return route;
  }

 private:
  using Pieces = std::vector<detail::Piece<dimension>>;

  static double corner_of(const Model& model) {
    return Input<Model>(model.input_box.max.data()).norm();
  }

  static Result<Eigen::MatrixXd> riccati_of(const Model& model) {
    using Dense = Eigen::MatrixXd;
    const Dense identity = Dense::Identity(coordinates, coordinates);
    if constexpr (motion == Motion::steered) {
      return identity;
    } else {
      const State<Model> origin = State<Model>::Zero();
      Dense a(coordinates, coordinates);
      for (int k = 0; k < coordinates; ++k) {
        const State<Model> step = 1e-6 * State<Model>::Unit(k);
        a.col(k) = (model.drift(step) - model.drift(State<Model>(-step))) / 2e-6;
      }
      return solve_riccati(a, Dense(model.actuation(origin)), identity,
                           Dense::Identity(Model::inputs, Model::inputs));
    }
  }

  static Result<Pieces> pieces_of(const Mission<Model>& mission,
                                  const std::vector<std::string>& forbidden, double lookahead) {
    const auto& workspace = mission.workspace;
    if (workspace.map() != nullptr) return detail::bad_input("the baseline takes no map");
    std::vector<Shape<dimension>> shapes = workspace.obstacles();
    for (const auto& region : workspace.regions()) {
      if (std::count(forbidden.begin(), forbidden.end(), region.name) == 0) continue;
      shapes.insert(shapes.end(), region.shapes.begin(), region.shapes.end());
    }
    Pieces pieces;
    detail::append_walls(*workspace.bounds(), pieces);
    for (const Shape<dimension>& shape : shapes) {
      if (!std::holds_alternative<Box<dimension>>(shape) &&
          !std::holds_alternative<Ball<dimension>>(shape)) {
        return detail::bad_input("the baseline takes no polygon");
      }
      detail::append_pieces<dimension>(shape, pieces);
    }
    for (auto& piece : pieces) piece.radius += mission.options.clearance + lookahead;
    return pieces;
  }

  /// Rows to spare repeat the last piece.
  static Waypoint waypoint_at(const Point<dimension>& goal, const Pieces& nearest) {
    Waypoint waypoint;
    waypoint.goal.setZero();
    waypoint.goal.template head<dimension>() = goal;
    for (int i = 0; i < Rows; ++i) {
      const auto& piece = nearest[std::min<std::size_t>(i, nearest.size() - 1)];
      waypoint.min.row(i) = piece.center - piece.half;
      waypoint.max.row(i) = piece.center + piece.half;
      waypoint.gap_squared[i] = sqr(piece.radius);
    }
    return waypoint;
  }
};

}  // namespace ltlpatch::benchmarks
