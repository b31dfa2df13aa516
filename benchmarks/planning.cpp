// plan/, replan/, translate/ and growth/: the work that is done before the robot moves.

#include <cstdlib>
#include <fstream>
#include <iostream>
#include <numbers>
#include <optional>
#include <random>
#include <vector>

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "ltlpatch/ltl/translate.hpp"
#include "suite.hpp"

namespace ltlpatch::benchmarks {
namespace {

using Drone = SingleIntegrator<2>;

/// The most memory that the whole program holds during `work`, in MiB. Only Linux tells.
std::optional<double> peak_mebibytes(const std::function<void()>& work) {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
  if (!(std::ofstream("/proc/self/clear_refs") << "5" << std::flush)) return std::nullopt;
  work();
  std::ifstream status("/proc/self/status");
  for (std::string word; status >> word;) {
    if (double kibibytes = 0; word == "VmHWM:" && status >> kibibytes) return kibibytes / 1024;
  }
  return std::nullopt;
}

/// The split into search and proof is by the clock, and that of the fastest iteration.
void time_planning(benchmark::State& state, const std::function<Summary()>& plan) {
  if (const auto peak = peak_mebibytes(plan)) state.counters["peak_MiB"] = *peak;
  const auto total = [](const Summary& s) { return s.search_seconds + s.proof_seconds; };
  std::optional<Summary> best;
  for ([[maybe_unused]] auto iteration : state) {
    Summary summary = plan();
    if (!best || total(summary) < total(*best)) best = std::move(summary);
  }
  state.counters["search_ms"] = 1e3 * best->search_seconds;
  state.counters["proof_ms"] = 1e3 * best->proof_seconds;
  state.counters["patches"] = static_cast<double>(best->patches);
  if (best->resumes) state.counters["reused"] = static_cast<double>(best->reused_patches);
}

template <ControlAffine Model>
void time_synthesis(benchmark::State& state, const Mission<Model>& mission) {
  time_planning(state, [&] { return value_of(synthesize(mission)).summary(); });
}

void add_scene(const std::string& name, const std::filesystem::path& path) {
  add("plan/" + name, benchmark::kMillisecond, [=](benchmark::State& state) {
    value_of(visit_mission(scene_at(path), [&](const auto& mission) -> Outcome {
      time_synthesis(state, mission);
      return Done{};
    }));
  });
}

/// These scenes use public maps, and lie beside the folder that LTLPATCH_DATA names.
void add_outside_scenes() {
  const char* data = std::getenv("LTLPATCH_DATA");
  if (data == nullptr) {
    std::cerr << "skipped: plan/robots/*, as LTLPATCH_DATA is not set\n";
    return;
  }
  for (const std::string name :
       {"robots/point_mass", "robots/turtlebot_patrol", "robots/willow_corridors",
        "robots/warehouse", "robots/barn_100", "robots/window_3d"}) {
    const auto path = std::filesystem::path(data) / ".." / "scenes" / (name + ".json");
    if (std::filesystem::exists(path)) {
      add_scene(name, path);
    } else {
      std::cerr << "skipped: plan/" << name << ", as there is no " << path.string() << "\n";
    }
  }
}

/// Two seconds into the given leg, a ball appears where the drone would be `ahead` seconds later.
template <ControlAffine Model>
void time_replanning(benchmark::State& state, const Mission<Model>& mission, std::uint32_t leg,
                     double ahead) {
  constexpr int D = detail::dimension_of<Model>;
  const Plan<Model> plan = value_of(synthesize(mission));
  const auto samples = simulate(plan, mission.start).samples;
  const auto steps = [&](double seconds) {
    return static_cast<std::size_t>(seconds / mission.options.control_period);
  };
  std::size_t now = 0;
  while (samples.at(now).leg < leg) ++now;
  now += steps(2);
  Controller controller(plan);
  for (std::size_t i = 0; i < now; ++i) controller.step(samples.at(i).state);
  Workspace<D> changed = mission.workspace;
  changed.add_obstacle(Ball<D>{samples.at(now + steps(ahead)).state.template head<D>(), 0.15});
  const auto again = [&] {
    return value_of(replan(plan, controller.progress(), samples[now].state, changed));
  };
  time_planning(state, [&] { return again().summary(); });
  const Plan<Model> successor = again();
  require(controller.adopt(successor, samples[now].state), "the new plan was refused");
}

/// Parses a formula, and translates it and its negation, over regions that do not overlap.
void time_translation(benchmark::State& state, const Workspace<2>& workspace,
                      const std::string& formula) {
  std::vector<std::string> names;
  std::vector<Letter> alphabet(1);
  for (const Region<2>& region : workspace.regions()) {
    alphabet.push_back(Letter().set(names.size()));
    names.push_back(region.name);
  }
  names.emplace_back("obs");
  std::size_t states = 0;
  for ([[maybe_unused]] auto iteration : state) {
    states = 0;
    for (const std::string& text : {formula, "!(" + formula + ")"}) {
      states += value_of(detail::translate(value_of(parse_formula(text, names)), alphabet)).size();
    }
  }
  state.counters["states"] = static_cast<double>(states);
}

Mission<Drone> errand(Workspace<2> workspace, const Point<2>& from, const Point<2>& to) {
  workspace.add_region("goal", Ball<2>{to, 0.4});
  return {Drone{InputBox<2>::symmetric({1, 1})}, workspace, "F goal", from, {.clearance = 0.1}};
}

/// The R2 sequence, which spreads points evenly over the unit square.
Point<2> scattered(int i) {
  return {std::fmod(i * 0.7548776662, 1), std::fmod(i * 0.5698402910, 1)};
}

/// Across a 40 m square, with discs spread over it.
Mission<Drone> among_obstacles(int count) {
  Workspace<2> field{Box<2>{{0, 0}, {40, 40}}};
  for (int i = 1; i <= count; ++i) {
    field.add_obstacle(Ball<2>{Point<2>(3, 3) + 34 * scattered(i), 0.4});
  }
  return errand(field, {1, 1}, {39, 39});
}

/// The same square with 30 discs, as a map of ever finer cells.
Mission<Drone> on_map(int cells) {
  const int side = static_cast<int>(std::lround(std::sqrt(cells)));
  OccupancyGrid map{.width = side, .height = side, .resolution = 40.0 / side, .data = {}};
  const std::vector<Shape<2>> discs = among_obstacles(30).workspace.obstacles();
  for (int row = 0; row < side; ++row) {
    for (int column = 0; column < side; ++column) {
      const Point<2> center = map.resolution * Point<2>(column + 0.5, row + 0.5);
      const bool blocked = std::any_of(discs.begin(), discs.end(), [&](const Shape<2>& shape) {
        const auto& disc = std::get<Ball<2>>(shape);
        return (center - disc.center).squaredNorm() <= sqr(disc.radius);
      });
      map.data.push_back(blocked ? 100 : 0);
    }
  }
  return errand(Workspace<2>(std::move(map)), {1, 1}, {39, 39});
}

/// GF r0 & GF r1 & ..., for regions in a ring around a block.
Mission<Drone> patrol(int regions) {
  Workspace<2> ring{Box<2>{{-20, -20}, {20, 20}}};
  ring.add_obstacle(Box<2>{{-8, -8}, {8, 8}});
  std::string formula;
  for (int i = 0; i < regions; ++i) {
    const double angle = 2 * std::numbers::pi * i / regions;
    const std::string name = "r" + std::to_string(i);
    ring.add_region(name, Ball<2>{16 * Point<2>(std::cos(angle), std::sin(angle)), 0.5});
    formula += (i > 0 ? " & GF " : "GF ") + name;
  }
  return {Drone{InputBox<2>::symmetric({1, 1})}, ring, formula, {18, 1}, {.clearance = 0.1}};
}

/// A corridor with walls from either side in turn.
Mission<Drone> slalom(int walls) {
  Workspace<2> corridor{Box<2>{{0, 0}, {2.0 * walls + 2, 4}}};
  for (int i = 1; i <= walls; ++i) {
    const double bottom = i % 2 == 0 ? 0 : 1.5;
    corridor.add_obstacle(Box<2>{{2.0 * i - 0.1, bottom}, {2.0 * i + 0.1, bottom + 2.5}});
  }
  return errand(corridor, {1, 2}, {2.0 * walls + 1, 2});
}

/// Discs p0, p1, ... in the first 20 m of a hall that is 20 m wide.
Mission<Drone> hall(int discs, double length, const std::string& formula) {
  Workspace<2> floor{Box<2>{{0, 0}, {length, 20}}};
  for (int i = 0; i < discs; ++i) {
    floor.add_region("p" + std::to_string(i), Ball<2>{Point<2>(1, 1) + 18 * scattered(i + 1), 0.3});
  }
  return {Drone{InputBox<2>::symmetric({1, 1})}, floor, formula, {0.5, 0.5}, {.clearance = 0.1}};
}

Mission<Drone> visits_in_any_order(int count) {
  std::string formula = "true";
  for (int i = 0; i < count; ++i) formula += " & F p" + std::to_string(i);
  return hall(count, 20, formula);
}

Mission<Drone> visits_in_order(int count) {
  std::string formula;
  for (int i = 0; i < count; ++i) formula += "F(p" + std::to_string(i) + " & ";
  return hall(count, 20, formula + "true" + std::string(count, ')'));
}

/// Behind the hall is a row of doors, each with its key among the discs, and then the goal.
Mission<Drone> keys(int count) {
  Mission<Drone> mission = hall(count, 22 + count, "F goal");
  for (int i = 0; i < count; ++i) {
    const std::string door = "d" + std::to_string(i);
    mission.workspace.add_obstacle(Box<2>{{20.0 + i, 0}, {20.2 + i, 9.5}});
    mission.workspace.add_obstacle(Box<2>{{20.0 + i, 10.5}, {20.2 + i, 20}});
    mission.workspace.add_region(door, Box<2>{{20.0 + i, 9.4}, {20.2 + i, 10.6}});
    mission.formula += " & (!" + door + " U p" + std::to_string(i) + ")";
  }
  mission.workspace.add_region("goal", Ball<2>{{21.0 + count, 10}, 0.4});
  return mission;
}

/// From corner to corner of a square maze with this many junctions, dug by depth-first search.
Mission<Drone> maze(int junctions) {
  const int side = 2 * static_cast<int>(std::lround(std::sqrt(junctions))) + 1;
  OccupancyGrid map{.width = side, .height = side, .resolution = 1, .data = {}};
  map.data.assign(static_cast<std::size_t>(side) * side, 100);
  std::mt19937 random(1);
  map.data[side + 1] = 0;
  for (std::vector<int> path{side + 1}; !path.empty();) {
    const int here = path.back();
    std::vector<int> ways{here - 2, here + 2, here - 2 * side, here + 2 * side};
    std::erase_if(ways, [&](int cell) {
      return cell < 0 || cell >= side * side || cell / side % 2 == 0 || map.data[cell] == 0;
    });
    if (ways.empty()) {
      path.pop_back();
      continue;
    }
    path.push_back(ways[random() % ways.size()]);
    map.data[path.back()] = map.data[(here + path.back()) / 2] = 0;
  }
  return errand(Workspace<2>(std::move(map)), {1.5, 1.5}, Point<2>::Constant(side - 1.5));
}

void add_growth(const std::string& what, int size, Mission<Drone> (*make)(int)) {
  for (const int count : {size, 10 * size}) {
    add("growth/" + what + ":" + std::to_string(count), benchmark::kMillisecond,
        [=](benchmark::State& state) { time_synthesis(state, make(count)); });
  }
}

}  // namespace

void add_planning_benchmarks() {
  for (const char* name : {"crazyflie", "omnidirectional", "spacecraft", "cover_point",
                           "cover_omni", "key_before_door", "turtlebot"}) {
    add_scene(name, example_path(name));
  }
  add_outside_scenes();
  add("plan/quadrotor", benchmark::kMillisecond,
      [](benchmark::State& state) { time_synthesis(state, example<Quadrotor>("quadrotor")); });
  add("replan/crazyflie", benchmark::kMillisecond,
      [](benchmark::State& state) { time_replanning(state, example<Drone>("crazyflie"), 1, 4); });
  add("replan/quadrotor", benchmark::kMillisecond, [](benchmark::State& state) {
    time_replanning(state, example<Quadrotor>("quadrotor"), 1, 7);
  });
  for (const std::string name : {"crazyflie", "omnidirectional"}) {
    add("translate/" + name, benchmark::kMicrosecond, [=](benchmark::State& state) {
      const Scene scene = scene_at(example_path(name));
      time_translation(state, std::get<Workspace<2>>(scene.workspace), scene.formula);
    });
  }
  add("translate/patrol:30", benchmark::kMicrosecond, [](benchmark::State& state) {
    const Mission<Drone> mission = patrol(30);
    time_translation(state, mission.workspace, mission.formula);
  });
  add_growth("obstacles", 30, among_obstacles);
  add_growth("cells", 400'000, on_map);
  add_growth("regions", 3, patrol);
  add_growth("route", 10, slalom);
  add_growth("maze", 4000, maze);
  add_growth("visits", 5, visits_in_any_order);
  add_growth("ordered_visits", 20, visits_in_order);
  add_growth("keys", 3, keys);
}

}  // namespace ltlpatch::benchmarks
