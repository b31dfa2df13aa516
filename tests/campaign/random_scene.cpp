#include "campaign/random_scene.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace campaign {
namespace {

using judge::Dice;
using judge::Numbers;
using judge::Scene;
using judge::World;
using std::numbers::pi;

/// A scene is drawn in a room 10 units long, then scaled and moved.
struct Frame {
  double scale = 1;
  Numbers offset{};
  Numbers sides{10, 10, 10};
};

double spread(Dice& dice, double low, double high) {
  return low * std::pow(high / low, dice.between(0, 1));
}

template <int D>
requires ltlpatch::WorkspaceDimension<D>
class Layout {
 public:
  Layout(Dice& dice, const Frame& frame, Scene& scene)
      : dice_(dice), frame_(frame), scene_(scene), workspace_(scene.workspace.emplace<D - 2>()) {}

  void draw(bool sparse) {
    workspace_.set_bounds({placed({}), placed(frame_.sides)});
    if constexpr (D == 2) {
      if (dice_.chance(0.25)) draw_map();
    }
    const bool few = sparse || workspace_.map() != nullptr;
    for (std::size_t n = dice_.below(few ? 3 : 9); n > 0; --n) {
      const Numbers center = anywhere();
      workspace_.add_obstacle(shape(center, dice_.between(0.2, 1.3)));
    }
    for (std::size_t n = few ? 0 : dice_.below(3); n > 0; --n) add_wall_with_door();
    for (std::size_t n = !few && dice_.chance(0.08) ? 40 : 0; n > 0; --n) {
      workspace_.add_obstacle(ltlpatch::Ball<D>{placed(anywhere()), 0.07 * frame_.scale});
    }
    const std::size_t regions = 2 + dice_.below(sparse ? 2 : 4);
    for (std::size_t i = 0; i < regions; ++i)
      add_region(std::string(1, static_cast<char>('a' + i)));
    const Numbers start = dice_.chance(0.15) ? spots_[0].center : free_spot(0.45, 0.45);
    for (int k = 0; k < D; ++k) scene_.start[k] = placed(start)[k];
  }

 private:
  struct Spot {
    Numbers center;
    double radius;
  };

  [[nodiscard]] ltlpatch::Point<D> placed(const Numbers& p) const {
    ltlpatch::Point<D> point;
    for (int k = 0; k < D; ++k) point[k] = frame_.offset[k] + frame_.scale * p[k];
    return point;
  }

  Numbers anywhere() {
    Numbers p{};
    for (int k = 0; k < D; ++k) p[k] = dice_.between(0, frame_.sides[k]);
    return p;
  }

  /// A place with some room and apart from the regions, if a few tries find one.
  Numbers free_spot(double room, double radius) {
    const World world(scene_);
    const double wanted = scene_.clearance + room * frame_.scale;
    Numbers p{};
    for (int tries = 0; tries < 60; ++tries) {
      p = anywhere();
      Numbers real{};
      for (int k = 0; k < D; ++k) real[k] = placed(p)[k];
      const bool apart = tries > 40 || world.border(real).distance > radius * frame_.scale;
      if (apart && (tries > 40 || world.label(real) == 0) &&
          world.room(real, 2 * wanted).distance > wanted) {
        break;
      }
    }
    return p;
  }

  [[nodiscard]] ltlpatch::Box<D> box(const Numbers& center, const Numbers& half) const {
    Numbers low = center;
    Numbers high = center;
    for (int k = 0; k < D; ++k) {
      low[k] -= half[k];
      high[k] += half[k];
    }
    return {placed(low), placed(high)};
  }

  ltlpatch::Shape<D> shape(const Numbers& center, double radius) {
    const std::size_t kind = dice_.below(D == 2 ? 3 : 2);
    if (kind == 0) return ltlpatch::Ball<D>{placed(center), radius * frame_.scale};
    if constexpr (D == 2) {
      if (kind == 2) return dice_.chance(0.25) ? horseshoe(center, radius) : star(center, radius);
    }
    Numbers half{};
    for (int k = 0; k < D; ++k) half[k] = radius * dice_.between(0.6, 1.2);
    return box(center, half);
  }

  /// Corners in order of angle make a simple polygon, mostly a concave one.
  ltlpatch::Polygon star(const Numbers& center, double radius) requires(D == 2) {
    ltlpatch::Polygon polygon;
    const std::size_t corners = 4 + dice_.below(6);
    const double turn = (dice_.chance(0.5) ? 2 : -2) * pi / static_cast<double>(corners);
    for (std::size_t i = 0; i < corners; ++i) {
      const double angle = turn * (static_cast<double>(i) + dice_.between(0, 0.6));
      const double reach = radius * dice_.between(0.6, 1.5);
      polygon.vertices.push_back(
          placed({center[0] + reach * std::cos(angle), center[1] + reach * std::sin(angle)}));
    }
    return polygon;
  }

  ltlpatch::Polygon horseshoe(const Numbers& center, double radius) requires(D == 2) {
    constexpr std::array<std::array<double, 2>, 8> outline{
        {{-1, -1}, {1, -1}, {1, 1}, {0.5, 1}, {0.5, 0}, {-0.5, 0}, {-0.5, 1}, {-1, 1}}};
    const double angle = dice_.between(-pi, pi);
    const double c = 1.3 * radius * std::cos(angle);
    const double s = 1.3 * radius * std::sin(angle);
    ltlpatch::Polygon polygon;
    for (const auto& p : outline) {
      polygon.vertices.push_back(
          placed({center[0] + c * p[0] - s * p[1], center[1] + s * p[0] + c * p[1]}));
    }
    return polygon;
  }

  void add_wall_with_door() {
    const std::size_t along = dice_.below(2);
    const Numbers door = anywhere();
    const double half_width = scene_.clearance / frame_.scale + dice_.between(0.1, 1);
    Numbers half{10, 10, 10};
    half[1 - along] = spread(dice_, 0.005, 0.3);
    for (const double side : {-1, 1}) {
      Numbers center = door;
      center[along] += side * (10 + half_width);
      workspace_.add_obstacle(box(center, half));
    }
  }

  void add_region(const std::string& name) {
    const double kind = dice_.between(spots_.empty() ? 0.24 : 0, 1);
    Spot spot{{}, D == 2 ? dice_.between(0.4, 1.2) : dice_.between(0.9, 1.7)};
    spot.center = free_spot(0.45, spot.radius + 0.7);
    if (kind < 0.07) {  // Overlapping.
      spot.center = spots_.back().center;
      spot.center[dice_.below(D)] += spots_.back().radius;
      workspace_.add_region(name, shape(spot.center, spot.radius));
    } else if (kind < 0.14) {  // Nested.
      spot = {spots_.back().center, spots_.back().radius * (dice_.chance(0.5) ? 0.45 : 2.2)};
      workspace_.add_region(name, shape(spot.center, spot.radius));
    } else if (kind < 0.24) {  // Touching, if the last one has a face to share.
      auto neighbour = box(spots_.back().center, {spot.radius, spot.radius, spot.radius});
      const auto* last = std::get_if<0>(&workspace_.regions().back().shapes[0]);
      neighbour.min[0] = last != nullptr ? last->max[0] : neighbour.max[0];
      neighbour.max[0] = neighbour.min[0] + 2 * spot.radius * frame_.scale;
      workspace_.add_region(name, neighbour);
    } else if (kind < 0.29) {  // Thin.
      Numbers half{2 * spot.radius, 2 * spot.radius, 2 * spot.radius};
      const double thickness = spread(dice_, 0.01, 0.15);
      half[dice_.below(D)] = thickness;
      workspace_.add_region(name, box(spot.center, half));
    } else {
      workspace_.add_region(name, shape(spot.center, spot.radius));
      if (kind < 0.42) workspace_.add_region(name, shape(free_spot(0.2, 0), spot.radius));
    }
    spots_.push_back(spot);
  }

  /// Ragged walls with doors, unknown blots and specks, on a grid that may be turned.
  void draw_map() requires(D == 2) {
    const double cell = dice_.between(0.04, 0.15);
    ltlpatch::OccupancyGrid map;
    map.width = static_cast<int>(frame_.sides[0] / cell);
    map.height = static_cast<int>(frame_.sides[1] / cell);
    map.resolution = cell * frame_.scale;
    map.yaw = dice_.chance(0.5) ? dice_.between(-pi, pi) : 0;
    const double x = frame_.sides[0] / 2;
    const double y = frame_.sides[1] / 2;
    map.origin = placed({x - x * std::cos(map.yaw) + y * std::sin(map.yaw),
                         y - x * std::sin(map.yaw) - y * std::cos(map.yaw)});
    const Numbers wall = anywhere();
    const Numbers door = anywhere();
    const Numbers blot = anywhere();
    const double half_door = scene_.clearance / frame_.scale + dice_.between(0.4, 1);
    const double specks = dice_.between(0, 0.3) * cell * cell;
    for (int j = 0; j < map.height; ++j) {
      for (int i = 0; i < map.width; ++i) {
        const Numbers p{i * cell, j * cell};
        const double thickness = cell * dice_.between(0.5, 2);
        const bool blocked =
            std::min({p[0], p[1], 2 * x - p[0], 2 * y - p[1]}) < thickness ||
            (std::abs(p[0] - wall[0]) < thickness && std::abs(p[1] - door[1]) > half_door) ||
            (std::abs(p[1] - wall[1]) < thickness && std::abs(p[0] - door[0]) < 2) ||
            dice_.chance(specks);
        const bool unknown = std::hypot(p[0] - blot[0], p[1] - blot[1]) < 0.5 + thickness;
        map.data.push_back(static_cast<std::int8_t>(blocked ? 100 : unknown ? -1 : 0));
      }
    }
    if (dice_.chance(0.8)) workspace_ = {};
    workspace_.set_map(std::move(map));
  }

  Dice& dice_;
  Frame frame_;
  Scene& scene_;
  ltlpatch::Workspace<D>& workspace_;
  std::vector<Spot> spots_;
};

enum class Family { ground, spacecraft, quadrotor, flying_mass };

/// From a Crazyflie to a drone of 3 kg, at any yaw, in a wind of up to 1% of its weight.
void choose_quadrotor(Dice& dice, Scene& scene) {
  const double mass = spread(dice, 0.03, 3);
  const double arm = 0.046 * std::cbrt(mass / 0.03) * dice.between(0.8, 1.5);
  const double moment = mass * arm * arm * dice.between(0.15, 0.3);
  const double hover = mass * 9.81 / 4;
  ltlpatch::ModelDescription& model = scene.model;
  model = {"quadrotor",
           std::vector(4, hover * dice.between(0, 0.3)),
           std::vector(4, hover * dice.between(1.5, 3)),
           {moment, moment * dice.between(0.8, 1.2), moment * dice.between(1.6, 1.9)}};
  model.mass = mass;
  model.arm = arm;
  model.torque_per_thrust = arm * dice.between(0.06, 0.16);
  scene.start.assign(12, 0);
  scene.start[8] = dice.between(-pi, pi);
  scene.control_period = spread(dice, 0.002, 0.01);
  const auto per_part = [&](const std::array<double, 4>& most) {
    const double share = spread(dice, 0.1, 1);
    std::vector<double> figures;
    for (const double figure : most) figures.insert(figures.end(), 3, share * figure);
    return figures;
  };
  if (dice.chance(0.6)) scene.disturbance = per_part({0, 0.1, 0, 0.3});
  if (dice.chance(0.4)) scene.noise = per_part({0.003, 0.01, 0.003, 0.02});
  if (dice.chance(0.4)) scene.delay = spread(dice, 0.001, 0.005);
}

/// Sets the model, all of the start but its position, and the disturbance.
void choose_model(Dice& dice, double scale, Family family, Scene& scene) {
  ltlpatch::ModelDescription& model = scene.model;
  const double speed = scale * spread(dice, 0.3, 2);
  const double turn_rate = spread(dice, 0.7, 3);
  const double heading = dice.between(-pi, pi);
  std::vector<double> rates;  // Per state, what the inputs can do to it.
  const std::size_t kind = dice.below(9);
  if (family == Family::flying_mass) {
    const double thrust = speed * spread(dice, 0.7, 4);
    rates = {speed / 4, speed / 4, speed / 4, thrust, thrust, thrust};
    model = {"double_integrator", {}, {thrust, thrust, thrust}, {}, speed};
  } else if (family == Family::spacecraft) {
    const double torque = dice.between(5, 8);
    model = {"spacecraft", {}, {torque, torque, torque}, {10, dice.between(10, 20), 20}};
    rates.assign(3, torque / 20);
  } else if (kind < 3) {
    rates.assign(kind == 0 ? 3 : 2, speed);
    model = {"single_integrator", {}, rates, {}};
  } else if (kind < 5) {
    rates = {speed, speed, turn_rate};
    model = {"omnidirectional", {}, rates, {}};
  } else if (kind < 7) {
    rates = {speed, speed, turn_rate};
    model = {"differential_drive", {}, {speed, turn_rate}, {}};
  } else {
    const double thrust = speed * spread(dice, 0.7, 4);
    rates = {speed / 4, speed / 4, thrust, thrust};
    model = {"double_integrator", {}, {thrust, thrust}, {}, speed};
  }
  const double least_share = dice.chance(0.3) ? 0.4 : 1;
  for (double& bound : model.input_max) {
    model.input_min.push_back(-bound * dice.between(least_share, 1));
    bound *= dice.between(least_share, 1);
  }
  scene.start.assign(rates.size(), 0);
  scene.start.back() = model.max_speed > 0 ? 0.1 * speed * std::sin(heading) : heading;
  if (dice.chance(0.45)) {
    const double share = spread(dice, 0.01, 0.2) * least_share;
    for (const double rate : rates)
      scene.disturbance.push_back(dice.chance(0.85) ? share * rate : 0);
  }
}

/// A robot as a data sheet and a localizer describe it. Its slip is at most 1.5% of its speed.
void choose_figures(Dice& dice, double scale, Scene& scene) {
  const ltlpatch::ModelDescription& model = scene.model;
  const bool is_base = model.type != "double_integrator" && model.type != "spacecraft";
  const bool has_heading = model.type == "omnidirectional" || model.type == "differential_drive";
  scene.control_period = std::min(scene.control_period, 0.1);
  for (std::size_t i = 0; i < scene.disturbance.size(); ++i) {
    if (is_base)
      scene.disturbance[i] = std::min(
          scene.disturbance[i], 0.015 * model.input_max[i < 2 ? 0 : model.input_max.size() - 1]);
  }
  scene.brakes = is_base && !scene.disturbance.empty() && dice.chance(0.6);
  if (is_base && dice.chance(0.7)) {
    for (const double bound : model.input_max)
      scene.input_rate.push_back(bound * spread(dice, 1.5, 12));
  }
  if (is_base && dice.chance(0.6)) scene.input_lag = spread(dice, 0.02, 0.2);
  if (dice.chance(0.6)) scene.delay = spread(dice, 0.005, is_base ? 0.08 : 0.03);
  if (dice.chance(0.7)) {
    for (std::size_t i = 0; i < scene.start.size(); ++i) {
      const double most = has_heading && i == 2 ? 0.03 : 0.012 * scale;
      scene.noise.push_back(most * spread(dice, 0.1, 1));
    }
  }
  if (model.type == "differential_drive" && dice.chance(0.4)) scene.model.input_min[0] = 0;
}

void choose_stops(Dice& dice, Scene& scene) {
  const World world(scene);
  const bool holds_a_heading = world.robot == judge::Robot::omnidirectional ||
                               (world.has_heading() && (scene.disturbance.empty() || scene.brakes));
  const double heading = dice.between(-7, 7);  // One for all, since regions may overlap.
  for (const std::string& name : world.names) {
    if (dice.chance(0.4)) continue;
    ltlpatch::Stop& stop = scene.stops[name];
    if (holds_a_heading && dice.chance(0.6)) stop = {heading, dice.between(0.12, 0.4)};
  }
}

}  // namespace

Scene random_scene(std::uint64_t seed) {
  Dice dice(seed);
  const double lot = dice.between(0, 1);
  const Family family = lot < 0.01    ? Family::spacecraft
                        : lot < 0.025 ? Family::quadrotor
                        : lot < 0.045 ? Family::flying_mass
                                      : Family::ground;
  const bool spacecraft = family == Family::spacecraft;
  const bool quadrotor = family == Family::quadrotor;
  Frame frame;
  if (spacecraft) {
    frame = {0.1, {-0.5, -0.5, -0.5}};
  } else if (quadrotor) {
    frame = {dice.between(0.5, 1), {}, {10, dice.between(6, 10), dice.between(5, 8)}};
  } else {
    frame.sides = {10, dice.between(6, 10), dice.between(5, 8)};
    if (dice.chance(0.4)) frame.scale = spread(dice, 1e-3, 1e3);
    if (dice.chance(0.2)) frame.offset = {dice.between(-5e6, 5e6), dice.between(1e6, 9e6), -300};
  }
  Scene scene;
  if (!quadrotor) choose_model(dice, frame.scale, family, scene);
  scene.clearance = dice.chance(0.3) ? 0 : frame.scale * dice.between(0.02, 0.3);
  scene.control_period = dice.chance(0.4) ? 0.02 : spread(dice, 0.002, 0.2);
  scene.cover = dice.chance(0.12) && !spacecraft;
  if (quadrotor) choose_quadrotor(dice, scene);
  if (family != Family::ground ||
      (scene.model.type == "single_integrator" && scene.start.size() == 3)) {
    Layout<3>(dice, frame, scene).draw(spacecraft);
  } else {
    Layout<2>(dice, frame, scene).draw(false);
  }
  choose_task(World(scene), dice, scene);
  if (dice.chance(0.4) && !quadrotor) choose_figures(dice, frame.scale, scene);
  if (dice.chance(0.25)) choose_stops(dice, scene);
  return scene;
}

}  // namespace campaign
