// Missions with many regions, and long routes, beside tours and routes that are found otherwise.

#include <algorithm>
#include <cmath>
#include <queue>

#include "support/missions.hpp"
#include "support/rooms.hpp"

namespace scale_test {
namespace {

using namespace judge;

using Place = ltlpatch::Point<2>;
using Places = std::vector<Place>;
using Drone = ltlpatch::SingleIntegrator<2>;

/// Spread evenly over a square from (1, 1) by the R2 sequence.
Places scattered(int count, double side) {
  Places places;
  for (int i = 1; i <= count; ++i) {
    const Place share(std::fmod(i * 0.7548776662, 1), std::fmod(i * 0.5698402910, 1));
    places.push_back(Place(1, 1) + side * share);
  }
  return places;
}

/// The pattern once for each number from `first` to before `end`, with it in place of each #.
std::string each(const std::string& pattern, int first, int end) {
  std::string text;
  for (int i = first; i < end; ++i) {
    for (const char c : pattern) text += c == '#' ? std::to_string(i) : std::string(1, c);
  }
  return text;
}

/// A hall with a small disc p0, p1, ... on each place, and the start in its corner.
Room hall(const Places& places, const std::string& formula, double width, double height) {
  Room room("single_integrator", formula, 0.5, 0.5);
  room.floor().set_bounds(box(0, 0, width, height));
  for (std::size_t i = 0; i < places.size(); ++i) {
    room.region("p" + std::to_string(i), ball(places[i].x(), places[i].y(), 0.2));
  }
  return room;
}

/// No path through all the places is shorter than their least spanning tree.
double spanning_length(Places left) {
  double length = 0;
  for (Places tree{{0.5, 0.5}}; !left.empty();) {
    const auto gap = [&](const Place& place) {
      double least = HUGE_VAL;
      for (const Place& joined : tree) least = std::min(least, (place - joined).norm());
      return least;
    };
    const auto next = std::min_element(
        left.begin(), left.end(), [&](const Place& a, const Place& b) { return gap(a) < gap(b); });
    length += gap(*next);
    tree.push_back(*next);
    left.erase(next);
  }
  return length;
}

/// The positions of a run to the goal, or through one lap.
Places driven(const Scene& scene) {
  const auto mission = mission_of<Drone>(scene);
  const auto plan = ltlpatch::synthesize(mission);
  if (!plan) {
    ADD_FAILURE() << plan.error().message;
    return {};
  }
  const auto run = ltlpatch::simulate(*plan, mission.start, {.most_seconds = 1e5});
  EXPECT_TRUE(run.completed);
  EXPECT_GE(run.least_clearance, scene.clearance);
  Places path;
  for (const auto& sample : run.samples) path.push_back(sample.state);
  return path;
}

double length_of(const Places& path) {
  double length = 0;
  for (std::size_t i = 1; i < path.size(); ++i) length += (path[i] - path[i - 1]).norm();
  return length;
}

/// Whether the path enters the discs on these places in their order.
bool passes_in_order(const Places& path, const Places& places) {
  std::size_t next = 0;
  for (const Place& point : path) {
    if (next < places.size() && (point - places[next]).norm() <= 0.2) ++next;
  }
  return next == places.size();
}

std::string refusal_of(const Scene& scene) {
  const auto plan = plan_scene(scene);
  return plan ? "there is a plan" : plan.error().message;
}

TEST(LargeMissions, VisitFiftyRegionsInAGoodOrder) {
  const Places places = scattered(50, 18);
  const Places path = driven(hall(places, each("F p# & ", 0, 50) + "true", 20, 20));
  for (const Place& place : places) EXPECT_TRUE(passes_in_order(path, {place}));
  EXPECT_LT(length_of(path), 1.25 * spanning_length(places));
}

TEST(LargeMissions, VisitTwoHundredRegionsInTheGivenOrder) {
  Places places;
  for (int i = 0; i < 200; ++i) places.emplace_back(1 + i * 7 % 20, 1 + std::floor(i / 20.0));
  const std::string formula = each("F(p# & ", 0, 200) + "true" + std::string(200, ')');
  const Places path = driven(hall(places, formula, 21, 11));
  EXPECT_TRUE(passes_in_order(path, places));
  EXPECT_LT(length_of(path), 1.05 * length_of(places));
}

/// A room, then a row of doors d0, d1, ..., then the goal. Each door needs its key p0, p1, ...
Room vault(const Places& keys) {
  const auto count = static_cast<int>(keys.size());
  Room room = hall(keys, each("(!d# U p#) & ", 0, count) + "F goal", 12 + count, 10);
  for (int i = 0; i < count; ++i) {
    room.obstacle(box(10 + i, 0, 10.2 + i, 4.5)).obstacle(box(10 + i, 5.5, 10.2 + i, 10));
    room.region("d" + std::to_string(i), box(10 + i, 4.4, 10.2 + i, 5.6));
  }
  return room.region("goal", ball(11 + count, 5));
}

TEST(LargeMissions, FetchTwentyFiveKeys) {
  Places keys = scattered(25, 8);
  EXPECT_LT(length_of(driven(vault(keys))), 1.25 * (spanning_length(keys) + 26));
  keys[20] = {22.6, 8};  // Behind door 12.
  EXPECT_TRUE(plan_and_drive(vault(keys)));
}

TEST(LargeMissions, MayEndInAPatrolAndAvoidRegions) {
  const std::string formula = each("F p# & ", 0, 12) + "GF p12 & GF p13 & G !p14 & (!p0 U p1)";
  EXPECT_TRUE(plan_and_drive(hall(scattered(15, 8), formula, 10, 10)));
}

TEST(LargeMissions, AreRefusedForTheirTrueReason) {
  Places keys = scattered(25, 8);
  keys[3] = {15.6, 8};  // Behind its own door.
  EXPECT_NE(refusal_of(vault(keys)).find("only through 'd3'"), std::string::npos)
      << refusal_of(vault(keys));

  Places places = scattered(30, 8);
  const std::string all = each("F p# & ", 0, 30) + "true";
  places[17] = {12, 5};
  EXPECT_TRUE(refusal_of(hall(places, all, 10, 10))
                  .starts_with("the region 'p17', around (12, 5), lies outside"));
  const Room walled = hall(places, all, 14, 10).obstacle(box(10, -1, 11, 11));
  EXPECT_TRUE(refusal_of(walled).starts_with("'p17' can't be reached")) << refusal_of(walled);
  const Room buried = hall(places, all, 14, 10).obstacle(box(11, 4, 13, 6));
  EXPECT_TRUE(refusal_of(buried).ends_with("lies inside an obstacle")) << refusal_of(buried);
}

/// A map of cells of side 1.
struct Grid {
  ltlpatch::OccupancyGrid map;

  Grid(int width, int height) : map{.width = width, .height = height, .resolution = 1, .data = {}} {
    map.data.assign(index(0, height), 100);
  }
  [[nodiscard]] std::size_t index(int x, int y) const { return std::size_t(y) * map.width + x; }
  [[nodiscard]] bool is_free(int x, int y) const { return map.data[index(x, y)] == 0; }
  void open(int x, int y) { map.data[index(x, y)] = 0; }

  /// The length that grid benchmarks call optimal: by 8 neighbours, and past no blocked corner.
  [[nodiscard]] double shortest(std::array<int, 2> from, std::array<int, 2> to) const {
    std::vector<bool> done(map.data.size());
    std::priority_queue<std::pair<double, std::array<int, 2>>> nearest;
    for (nearest.push({0, from}); nearest.top().second != to;) {
      const auto [negated, cell] = nearest.top();
      const auto [x, y] = cell;
      nearest.pop();
      for (int way = 0; way < 9 && !done[index(x, y)]; ++way) {
        const int dx = way % 3 - 1;
        const int dy = way / 3 - 1;
        if (is_free(x + dx, y + dy) && is_free(x + dx, y) && is_free(x, y + dy)) {
          nearest.push({negated - std::hypot(dx, dy), {x + dx, y + dy}});
        }
      }
      done[index(x, y)] = true;
    }
    return -nearest.top().first;
  }

  [[nodiscard]] double detour(std::array<int, 2> from, std::array<int, 2> to) const {
    Room room("single_integrator", "F goal", from[0] + 0.5, from[1] + 0.5);
    room.floor() = ltlpatch::Workspace<2>(map);
    room.region("goal", ball(to[0] + 0.5, to[1] + 0.5, 0.3)).clearance = 0.2;
    return length_of(driven(room)) / shortest(from, to);
  }
};

TEST(Routes, LeadThroughALargeMaze) {
  constexpr int side = 121;
  Grid maze(side, side);
  Dice dice(1);
  maze.open(1, 1);
  for (std::vector<std::array<int, 2>> path{{1, 1}}; !path.empty();) {
    const auto [x, y] = path.back();
    std::vector<std::array<int, 2>> ways{{x + 2, y}, {x - 2, y}, {x, y + 2}, {x, y - 2}};
    std::erase_if(ways, [&](const auto& c) {
      return std::min(c[0], c[1]) < 0 || std::max(c[0], c[1]) >= side || maze.is_free(c[0], c[1]);
    });
    if (ways.empty()) {
      path.pop_back();
      continue;
    }
    path.push_back(ways[dice.below(ways.size())]);
    maze.open(path.back()[0], path.back()[1]);
    maze.open((path.back()[0] + x) / 2, (path.back()[1] + y) / 2);
  }
  EXPECT_LT(maze.detour({1, 1}, {side - 2, side - 2}), 1.1);
}

// Laid out as Moving AI's warehouses are: shelves of 10 by 2, aisles of 1, and a hall at each end.
TEST(Routes, TakeNarrowAislesWhereTheHallIsALongWayRound) {
  Grid warehouse(161, 63);
  std::vector<std::array<int, 2>> cells;
  for (int y = 1; y < 62; ++y) {
    for (int x = 1; x < 160; ++x) {
      if (x >= 26 && x < 135 && (x - 26) % 11 != 10 && y % 3 != 1) continue;
      warehouse.open(x, y);
      cells.push_back({x, y});
    }
  }
  Dice dice(2);
  for (int trip = 0; trip < 12; ++trip) {
    const auto from = cells[dice.below(cells.size())];
    const auto to = cells[dice.below(cells.size())];
    EXPECT_LT(warehouse.detour(from, to), 1.1) << "trip " << trip;
  }
}

}  // namespace
}  // namespace scale_test
