#include "support/world.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <limits>
#include <map>

namespace judge {
namespace {

constexpr double endless = std::numeric_limits<double>::infinity();

double norm_of(const Numbers& v) { return std::sqrt(v[0] * v[0] + v[1] * v[1] + v[2] * v[2]); }

void keep_nearer(Gap& best, const Gap& other) {
  if (other.distance < best.distance) best = other;
}

template <int D>
Gap gap_to(const ltlpatch::Box<D>& box, const Numbers& p) {
  Gap outer;
  Gap inner{endless, {}};
  for (int k = 0; k < D; ++k) {
    outer.toward[k] = std::clamp(p[k], box.min[k], box.max[k]) - p[k];
    Gap face{std::min(p[k] - box.min[k], box.max[k] - p[k]), {}};
    face.toward[k] = p[k] - box.min[k] < box.max[k] - p[k] ? -1 : 1;
    keep_nearer(inner, face);
  }
  outer.distance = norm_of(outer.toward);
  return outer.distance > 0 ? outer : Gap{-inner.distance, inner.toward};
}

template <int D>
Gap gap_to(const ltlpatch::Ball<D>& ball, const Numbers& p) {
  Gap gap;
  for (int k = 0; k < D; ++k) gap.toward[k] = ball.center[k] - p[k];
  gap.distance = norm_of(gap.toward) - ball.radius;
  for (double& component : gap.toward) component *= gap.distance < 0 ? -1 : 1;
  return gap;
}

Gap gap_to(const ltlpatch::Polygon& polygon, const Numbers& p) {
  Gap best{endless, {}};
  bool inside = false;
  const double* from = polygon.vertices.back().data();
  for (const auto& vertex : polygon.vertices) {
    const double* to = vertex.data();
    const double ax = from[0] - p[0];
    const double ay = from[1] - p[1];
    const double ex = to[0] - from[0];
    const double ey = to[1] - from[1];
    if ((from[1] > p[1]) != (to[1] > p[1]) && ax - ay * ex / ey > 0) inside = !inside;
    const double t = std::clamp(-(ax * ex + ay * ey) / (ex * ex + ey * ey), 0.0, 1.0);
    const Numbers toward{ax + t * ex, ay + t * ey};
    keep_nearer(best, {norm_of(toward), toward});
    from = to;
  }
  if (inside) best.distance = -best.distance;
  return best;
}

template <class Shapes>
Gap gap_to_any(const Shapes& shapes, const Numbers& p) {
  Gap best{endless, {}};
  for (const auto& shape : shapes) {
    keep_nearer(best, std::visit([&](const auto& kind) { return gap_to(kind, p); }, shape));
  }
  return best;
}

/// Looks at the cells in ever wider rings.
Gap gap_to_cells(const ltlpatch::OccupancyGrid& map, const Numbers& p, double reach) {
  const double c = std::cos(map.yaw);
  const double s = std::sin(map.yaw);
  const double x = ((p[0] - map.origin[0]) * c + (p[1] - map.origin[1]) * s) / map.resolution;
  const double y = ((p[1] - map.origin[1]) * c - (p[0] - map.origin[0]) * s) / map.resolution;
  if (!(x > 0 && y > 0 && x < map.width && y < map.height)) return {};
  Gap best{reach / map.resolution, {}};
  for (int ring = 0; ring - 1 < best.distance; ++ring) {
    for (int a = -ring; a <= ring; ++a) {
      for (int b = -ring; b <= ring; b += std::abs(a) == ring ? 1 : 2 * ring) {
        const int i = static_cast<int>(x) + a;
        const int j = static_cast<int>(y) + b;
        const bool on_map = i >= 0 && j >= 0 && i < map.width && j < map.height;
        const int value = on_map ? map.data[static_cast<std::size_t>(j) * map.width + i] : -1;
        if (value >= 0 && value < map.free_below) continue;
        const double dx = std::clamp<double>(x, i, i + 1) - x;
        const double dy = std::clamp<double>(y, j, j + 1) - y;
        keep_nearer(best, {norm_of({dx, dy}), {dx * c - dy * s, dx * s + dy * c}});
      }
    }
  }
  best.distance *= map.resolution;
  return best;
}

/// Newton's and Euler's equations, with the thrust turned by roll, then pitch, then yaw.
Numbers flight(const ltlpatch::ModelDescription& drone, const Numbers& x, const Numbers& u) {
  const auto turn = [](double& a, double& b, double angle) {
    const std::complex<double> turned = std::complex(a, b) * std::polar(1.0, angle);
    a = turned.real();
    b = turned.imag();
  };
  Numbers rate{x[3], x[4], x[5], 0, 0, (u[0] + u[1] + u[2] + u[3]) / drone.mass};
  turn(rate[4], rate[5], x[6]);
  turn(rate[5], rate[3], x[7]);
  turn(rate[3], rate[4], x[8]);
  rate[5] -= 9.81;
  double pitching = x[10];
  double yawing = x[11];
  turn(pitching, yawing, x[6]);
  rate[6] = x[9] + yawing * std::tan(x[7]);
  rate[7] = pitching;
  rate[8] = yawing / std::cos(x[7]);
  const double lever = drone.arm * std::sqrt(0.5);
  const std::vector<double>& j = drone.inertia;
  rate[9] = (lever * (u[2] + u[3] - u[0] - u[1]) - (j[2] - j[1]) * x[10] * x[11]) / j[0];
  rate[10] = (lever * (u[1] + u[2] - u[0] - u[3]) - (j[0] - j[2]) * x[11] * x[9]) / j[1];
  rate[11] =
      (drone.torque_per_thrust * (u[1] + u[3] - u[0] - u[2]) - (j[1] - j[0]) * x[9] * x[10]) / j[2];
  return rate;
}

Robot robot_named(const std::string& type) {
  static const std::map<std::string, Robot> robots = {
      {"single_integrator", Robot::single_integrator},
      {"omnidirectional", Robot::omnidirectional},
      {"differential_drive", Robot::differential_drive},
      {"double_integrator", Robot::point_mass},
      {"spacecraft", Robot::spacecraft},
      {"quadrotor", Robot::quadrotor}};
  return robots.at(type);
}

}  // namespace

Numbers numbers_of(const std::vector<double>& values) {
  Numbers numbers{};
  for (std::size_t i = 0; i < values.size(); ++i) numbers.at(i) = values[i];
  return numbers;
}

World::World(Scene described, const Numbers& gravity)
    : scene(std::move(described)),
      robot(robot_named(scene.model.type)),
      dimension(scene.workspace.index() == 0 ? 2 : 3),
      start(numbers_of(scene.start)),
      gravity_(gravity) {
  const auto read = [&](const auto& workspace) {
    for (const auto& region : workspace.regions()) names.push_back(region.name);
    for (int k = 0; k < dimension; ++k) {
      if (const auto& bounds = workspace.bounds()) {
        low[k] = bounds->min[k];
        high[k] = bounds->max[k];
      } else {
        const auto& map = *workspace.map();
        const double turn = map.yaw - k * std::acos(0.0);
        const double along = map.width * map.resolution * std::cos(turn);
        const double across = -map.height * map.resolution * std::sin(turn);
        low[k] = map.origin[k] + std::min(along, 0.0) + std::min(across, 0.0);
        high[k] = map.origin[k] + std::max(along, 0.0) + std::max(across, 0.0);
      }
      size = std::max(size, high[k] - low[k]);
    }
  };
  std::visit(read, scene.workspace);
}

Gap World::room(const Numbers& x, double reach) const {
  const auto measure = [&](const auto& workspace) {
    Gap best{reach, {}};
    keep_nearer(best, gap_to_any(workspace.obstacles(), x));
    if (workspace.bounds()) {
      const Gap edge = gap_to(*workspace.bounds(), x);
      keep_nearer(best, {-edge.distance, edge.toward});
    }
    if (workspace.map() && best.distance > 0) {
      const Gap cells = gap_to_cells(*workspace.map(), x, 1.01 * best.distance);
      keep_nearer(best, cells);
    }
    return best;
  };
  return std::visit(measure, scene.workspace);
}

Gap World::region_gap(std::size_t region, const Numbers& x) const {
  return std::visit(
      [&](const auto& workspace) { return gap_to_any(workspace.regions()[region].shapes, x); },
      scene.workspace);
}

Gap World::border(const Numbers& x) const {
  Gap best{endless, {}};
  for (std::size_t i = 0; i < names.size(); ++i) {
    const Gap gap = region_gap(i, x);
    keep_nearer(best, {std::abs(gap.distance), gap.toward});
  }
  return best;
}

Label World::label(const Numbers& x) const {
  Label bits = 0;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (region_gap(i, x).distance <= 0) bits |= Label{1} << i;
  }
  return bits;
}

Label World::label_of(const std::vector<std::string>& some_names) const {
  Label bits = 0;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (std::count(some_names.begin(), some_names.end(), names[i]) > 0) bits |= Label{1} << i;
  }
  return bits;
}

double World::distance(const Numbers& a, const Numbers& b) const {
  return norm_of({a[0] - b[0], a[1] - b[1], dimension == 3 ? a[2] - b[2] : 0});
}

Numbers World::flow(const Numbers& x, const Numbers& u, const Numbers& push) const {
  Numbers rate = u;
  if (robot == Robot::point_mass) {
    for (int k = 0; k < dimension; ++k) {
      rate[k] = x[dimension + k];
      rate[dimension + k] = u[k] + gravity_[k];
    }
  } else if (robot == Robot::quadrotor) {
    rate = flight(scene.model, x, u);
  } else if (robot == Robot::differential_drive) {
    rate = {u[0] * std::cos(x[2]), u[0] * std::sin(x[2]), u[1]};
  } else if (robot == Robot::omnidirectional) {
    rate = {u[0] * std::cos(x[2]) - u[1] * std::sin(x[2]),
            u[0] * std::sin(x[2]) + u[1] * std::cos(x[2]), u[2]};
  } else if (robot == Robot::spacecraft) {
    const std::vector<double>& j = scene.model.inertia;
    rate = {((j[1] - j[2]) * x[1] * x[2] + u[0]) / j[0],
            ((j[2] - j[0]) * x[2] * x[0] + u[1]) / j[1],
            ((j[0] - j[1]) * x[0] * x[1] + u[2]) / j[2]};
  }
  for (std::size_t i = 0; i < rate.size(); ++i) rate[i] += push[i];
  return rate;
}

Numbers World::advance(const Numbers& x, const Numbers& u, const Numbers& push,
                       double seconds) const {
  const auto moved = [&](const Numbers& rate, double time) {
    Numbers y = x;
    for (std::size_t i = 0; i < y.size(); ++i) y[i] += time * rate[i];
    return y;
  };
  Numbers sum = flow(x, u, push);
  const Numbers second = flow(moved(sum, seconds / 2), u, push);
  const Numbers third = flow(moved(second, seconds / 2), u, push);
  const Numbers fourth = flow(moved(third, seconds), u, push);
  for (std::size_t i = 0; i < sum.size(); ++i) sum[i] += 2 * second[i] + 2 * third[i] + fourth[i];
  return moved(sum, seconds / 6);
}

double World::speed(int axis, bool best) const {
  const ltlpatch::ModelDescription& model = scene.model;
  const auto pick = [&](double a, double b) { return best ? std::max(a, b) : std::min(a, b); };
  const auto bound = [&](int j) { return pick(-model.input_min[j], model.input_max[j]); };
  if (robot == Robot::point_mass) return model.max_speed;
  if (robot == Robot::quadrotor) return best ? 5 : 0.05;  // It has no top speed of its own.
  if (robot == Robot::differential_drive)
    return model.input_min[0] < 0 ? bound(0) : model.input_max[0];
  if (robot == Robot::omnidirectional) return pick(bound(0), bound(1));
  return bound(axis) / (robot == Robot::spacecraft ? model.inertia[axis] : 1);
}

}  // namespace judge
