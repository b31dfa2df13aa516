// A whole small application: a forward-only TurtleBot fetches from two shelves, delivers, and docks
// to charge. It has acceleration limits, a lag and a noisy pose, and all of that is in the proof.

#include <cmath>
#include <iostream>
#include <ltlpatch/ltlpatch.hpp>
#include <map>
#include <numbers>
#include <random>
#include <string>

namespace lp = ltlpatch;

namespace {

lp::Mission<lp::DifferentialDrive> errands() {
  constexpr double north = std::numbers::pi / 2;
  lp::Workspace<2> store{lp::Box<2>{{0, 0}, {6, 4}}};
  store.add_obstacle(lp::Box<2>{{1.5, 1.8}, {4.5, 2.2}});
  store.add_region("bolts", lp::Box<2>{{1.7, 0.9}, {2.5, 1.6}});
  store.add_region("nuts", lp::Box<2>{{3.5, 2.4}, {4.3, 3.1}});
  store.add_region("bench", lp::Ball<2>{{5.3, 0.7}, 0.3});
  store.add_region("dock", lp::Ball<2>{{0.5, 3.4}, 0.2});
  return {{{{0, -1}, {0.22, 1}}},
          store,
          "(!bench U bolts) & (!bench U nuts) & F bench & FG dock",
          {0.6, 0.6, 0},
          {.clearance = 0.12,
           .control_period = 0.05,
           .input_rate = {2.5, 3.2},
           .input_lag = 0.1,
           .noise = {0.01, 0.01, 0.02},
           .stops = {{"bolts", {north}}, {"nuts", {-north}}, {"bench", {}}, {"dock", {2 * north}}},
           .deadline = 600}};
}

/// Stands in for the base and its localizer.
class Robot {
 public:
  explicit Robot(const lp::Mission<lp::DifferentialDrive>& mission)
      : mission_(mission), pose_(mission.start) {}

  Eigen::Vector3d estimate() {
    Eigen::Vector3d seen = pose_;
    for (int i = 0; i < 3; ++i) seen[i] += mission_.options.noise[i] * error_(random_);
    return seen;
  }

  void drive(const Eigen::Vector2d& command) {
    constexpr int parts = 10;
    const double step = mission_.options.control_period / parts;
    for (int part = 0; part < parts; ++part) {
      wheels_ += (command - wheels_) * (1 - std::exp(-step / mission_.options.input_lag));
      pose_ = lp::advance(mission_.model, pose_, wheels_, step);
    }
  }

 private:
  const lp::Mission<lp::DifferentialDrive>& mission_;
  Eigen::Vector3d pose_;
  Eigen::Vector2d wheels_ = Eigen::Vector2d::Zero();
  std::mt19937 random_{1};
  std::uniform_real_distribution<double> error_{-1, 1};
};

}  // namespace

int main() {
  const auto plan = lp::synthesize(errands());
  if (!plan) {
    std::cerr << plan.error() << '\n';
    return 1;
  }
  const double bound = plan->summary().proved_seconds.value_or(0);
  std::cout << "Proved to dock within " << bound << " s, and the time of the work.\n";

  std::map<std::string, double> work_left{{"bolts", 4}, {"nuts", 4}, {"bench", 8}};
  const double period = plan->mission().options.control_period;
  Robot robot(plan->mission());
  lp::Controller controller{*plan};
  for (double driven = 0; driven <= bound;) {
    const auto [input, status] = controller.step(robot.estimate());
    robot.drive(input);
    if (status == lp::Status::running) {
      driven += period;
    } else if (status == lp::Status::waiting) {
      const std::string stop = controller.stop();
      if ((work_left[stop] -= period) > 0) continue;
      std::cout << "Done at " << stop << " after " << driven << " s of driving.\n";
      work_left.erase(stop);
      controller.release();
    } else {
      std::cout << lp::name_of(status) << " after " << driven << " s of driving.\n";
      return status == lp::Status::holding && work_left.empty() ? 0 : 1;
    }
  }
  return 1;
}
