// Drives a wheeled robot in MuJoCo through a proved patrol: wheels SCENE.json
//
// The proof is about a unicycle with the scene's lag and disturbance. This program measures both on
// the simulated robot, and fails unless they, and the run, stay within what the scene states.

#include <cmath>
#include <exception>
#include <iostream>
#include <ltlpatch/io/scene_json.hpp>
#include <ltlpatch/io/scene_mission.hpp>
#include <ltlpatch/ltlpatch.hpp>
#include <numbers>
#include <random>

#include "wheeled_robot.hpp"

namespace lp = ltlpatch;
using Mission = lp::Mission<lp::DifferentialDrive>;

namespace {

/// The time to 63% of a small step of speed.
double measure_lag(const Mission& mission) {
  constexpr double step = 0.05;
  wheels::Robot robot(mission.workspace, mission.start);
  int ticks = 0;
  for (; robot.speed() < (1 - std::exp(-1)) * step && ticks < 1000; ++ticks)
    robot.drive({step, 0}, wheels::tick);
  return ticks * wheels::tick;
}

/// Compares the robot, every 10 ms, with a unicycle that has the measured lag.
class SlipMeter {
 public:
  SlipMeter(const lp::DifferentialDrive& model, double lag) : model_(model), lag_(lag) {}

  void drive(wheels::Robot& robot, const Eigen::Vector2d& command, double seconds) {
    constexpr double window = 0.01;
    const double left = std::exp(-window / lag_);
    for (long count = std::lround(seconds / window); count > 0; --count) {
      const Eigen::Vector2d mean = command + (acting_ - command) * (1 - left) * lag_ / window;
      acting_ = command + (acting_ - command) * left;
      const Eigen::Vector3d expected = lp::advance(model_, robot.pose(), mean, window);
      robot.drive(command, window);
      Eigen::Vector3d miss = robot.pose() - expected;
      miss[2] = std::remainder(miss[2], 2 * std::numbers::pi);
      slip_ = slip_.cwiseMax(miss.cwiseAbs() / window);
    }
  }

  [[nodiscard]] const Eigen::Vector3d& slip() const { return slip_; }

 private:
  lp::DifferentialDrive model_;
  double lag_;
  Eigen::Vector2d acting_ = Eigen::Vector2d::Zero();
  Eigen::Vector3d slip_ = Eigen::Vector3d::Zero();
};

/// Two laps, on estimates that are a period old and at random corners of the noise.
bool patrol(const lp::Plan<lp::DifferentialDrive>& plan) {
  const Mission& mission = plan.mission();
  const lp::Options& stated = mission.options;
  const double lag = measure_lag(mission);
  wheels::Robot robot(mission.workspace, mission.start);
  SlipMeter meter(mission.model, lag);
  lp::Controller controller{plan};
  std::mt19937 random(1);
  const double bound =
      plan.summary().proved_seconds.value_or(0) + plan.summary().lap_seconds.value_or(0);
  double driven = 0;
  for (Eigen::Vector3d seen = robot.pose(); controller.laps() < 2 && driven <= bound;) {
    for (int i = 0; i < 3; ++i) seen[i] += (random() % 2 == 0 ? 1 : -1) * stated.noise.at(i);
    const auto [input, status] = controller.step(seen);
    if (status == lp::Status::waiting) controller.release();
    driven += stated.control_period;
    seen = robot.pose();
    meter.drive(robot, input, stated.control_period);
  }
  const Eigen::Vector3d allowed(stated.disturbance.data());
  std::cout << "Lag:  " << lag << " s, of " << stated.input_lag << " stated\n"
            << "Slip: " << meter.slip().transpose() << ", of " << allowed.transpose() << " stated\n"
            << controller.laps() << " laps in " << driven << " s, of " << bound << " proved; "
            << controller.pushes() << " pushes, " << (robot.touched() ? "a" : "no")
            << " collision\n";
  return lag <= stated.input_lag && (meter.slip().array() <= allowed.array()).all() &&
         controller.laps() == 2 && controller.pushes() == 0 && !robot.touched();
}

template <std::move_constructible T>
T value_of(lp::Result<T> result) {
  if (!result) throw std::runtime_error(result.error().message);
  return *std::move(result);
}

}  // namespace

int main(int count, char** arguments) try {
  if (count != 2) throw std::runtime_error("usage: wheels SCENE.json");
  const lp::Scene scene = value_of(lp::load_scene(arguments[1]));
  if (scene.noise.empty() || scene.disturbance.empty() || scene.delay < scene.control_period) {
    throw std::runtime_error("the scene must state noise, a disturbance, and a delay of a period");
  }
  const auto plan =
      value_of(lp::synthesize(value_of(lp::to_mission<lp::DifferentialDrive>(scene))));
  return patrol(plan) ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
