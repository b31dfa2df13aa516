#include "ltlpatch/geometry/validate.hpp"

#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <limits>
#include <random>
#include <set>

#include "support/input_checks.hpp"

namespace {

namespace lp = ltlpatch;
using input_checks::accepted;
using input_checks::refused;
using lp::detail::validate;

constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
constexpr double infinity = std::numeric_limits<double>::infinity();

lp::Workspace<2> room() { return lp::Workspace<2>{lp::Box<2>{{0, 0}, {4, 3}}}; }
lp::Ball<2> dot() { return {{1, 1}, 0.5}; }

lp::Outcome with_obstacle(const lp::Shape<2>& shape) {
  auto workspace = room();
  workspace.add_obstacle(dot());
  workspace.add_obstacle(shape);
  return validate(workspace);
}

lp::Outcome with_polygon(std::vector<lp::Point<2>> vertices) {
  return with_obstacle(lp::Polygon{std::move(vertices)});
}

lp::Outcome with_name(const std::string& name) {
  auto workspace = room();
  workspace.add_region(name, dot());
  return validate(workspace);
}

lp::Outcome with_map(void (*change)(lp::OccupancyGrid&)) {
  lp::OccupancyGrid map{3, 2, 0.05, {5e5, 5e6}, 1, {0, 100, -1, 0, 0, 50}};
  change(map);
  return validate(lp::Workspace<2>{map});
}

lp::Polygon regular_polygon(int corners) {
  lp::Polygon polygon;
  for (int i = 0; i < corners; ++i) {
    polygon.vertices.emplace_back(std::cos(6.28 * i / corners), std::sin(6.28 * i / corners));
  }
  return polygon;
}

TEST(Validate, NeedsSoundBounds) {
  EXPECT_TRUE(accepted(validate(room())));
  EXPECT_TRUE(refused(validate(lp::Workspace<2>{}), "neither bounds nor a map"));
  EXPECT_TRUE(refused(validate(lp::Workspace<3>{lp::Box<3>{{0, 0, 1}, {1, 1, 1}}}),
                      "workspace.min[2]: 1 must be less than max[2]"));
}

TEST(Validate, NamesTheShapeAndField) {
  EXPECT_TRUE(refused(with_obstacle(lp::Box<2>{{2, 0}, {1, 1}}), "obstacles[1].box.min[0]"));
  EXPECT_TRUE(refused(with_obstacle(lp::Ball<2>{{0, 0}, 0}), "obstacles[1].ball.radius"));
  for (const double bad : {not_a_number, infinity, -infinity, 2e12}) {
    EXPECT_TRUE(refused(with_obstacle(lp::Box<2>{{0, bad}, {1, 1}}), "box.min: "));
    EXPECT_TRUE(refused(with_obstacle(lp::Box<2>{{0, 0}, {bad, 1}}), "box.max: "));
    EXPECT_TRUE(refused(with_obstacle(lp::Ball<2>{{0, bad}, 1}), "ball.center"));
    EXPECT_TRUE(refused(with_obstacle(lp::Ball<2>{{0, 0}, bad}), "ball.radius"));
    EXPECT_TRUE(refused(with_polygon({{0, 0}, {1, 0}, {bad, 1}}), "polygon[2]"));
  }
  auto workspace = room();
  workspace.add_region("key", dot());
  workspace.add_region("key", lp::Ball<2>{{0, 0}, -1});
  EXPECT_TRUE(refused(validate(workspace), "regions.key[1].ball.radius: must be positive"));
}

TEST(Validate, ToleratesRepeatedAndCollinearPoints) {
  EXPECT_TRUE(accepted(with_polygon({{0, 0}, {1, 0}, {1, 0}, {2, 0}, {1, 1}, {0, 0}, {0, 0}})));
}

TEST(Validate, RefusesPolygonsThatAreNotSimple) {
  EXPECT_TRUE(refused(with_polygon({}), "3 distinct points"));
  EXPECT_TRUE(refused(with_polygon({{0, 0}, {1, 1}, {0, 0}}), "3 distinct points"));
  EXPECT_TRUE(refused(with_polygon({{0, 0}, {0.1, 0.3}, {0.3, 0.9}}), "no area"));
  EXPECT_TRUE(refused(with_polygon({{0, 0}, {1, 1}, {1, 0}, {0, 1}}), "crosses"));
  EXPECT_TRUE(refused(with_polygon({{0, 0}, {2, 0}, {1, 0}, {1, 1}}), "touches"));
}

// The oracle walks the boundary in 840 steps an edge. Edges between points of a 3 x 3
// lattice can meet only at such steps, so the polygon is simple exactly if no step repeats.
TEST(Validate, AgreesWithAWalkAlongTheBoundary) {
  constexpr int steps = 840;  // Divisible by every cross product of two edges: 1 to 8.
  std::mt19937 random(1);
  int simple_count = 0;
  for (int trial = 0; trial < 600; ++trial) {
    std::vector<lp::Point<2>> ring;
    for (int i = 0; i < 3 + trial % 4; ++i)
      ring.emplace_back(random() % 3 * 1.0, random() % 3 * 1.0);
    std::set<std::array<double, 2>> visited;
    std::size_t walked = 0;
    for (std::size_t i = 0; i < ring.size(); ++i) {
      const lp::Point<2> edge = ring[(i + 1) % ring.size()] - ring[i];
      for (int k = 0; k < steps && !edge.isZero(); ++k, ++walked) {
        visited.insert({steps * ring[i].x() + k * edge.x(), steps * ring[i].y() + k * edge.y()});
      }
    }
    const bool simple = walked > 0 && visited.size() == walked;
    simple_count += simple ? 1 : 0;
    EXPECT_EQ(static_cast<bool>(with_polygon(ring)), simple) << "trial " << trial;
  }
  EXPECT_GT(simple_count, 100);
  EXPECT_LT(simple_count, 500);
}

TEST(Validate, ChecksNames) {
  for (const char* name : {"Küche", "台所", "<a&b>, \"c\"", "🔑"})
    EXPECT_TRUE(accepted(with_name(name)));
  for (const char* name : {"obs", "true", "false"})
    EXPECT_TRUE(refused(with_name(name), "reserved"));
  EXPECT_TRUE(refused(with_name(""), "empty"));
  EXPECT_TRUE(refused(with_name("K\xFCste"), "UTF-8"));
  EXPECT_TRUE(refused(with_name("a\nb"), "control"));
  EXPECT_TRUE(refused(with_name(std::string(257, 'a')), "limit of 256"));
}

TEST(Validate, ChecksTheMap) {
  using Map = lp::OccupancyGrid;
  EXPECT_TRUE(accepted(with_map([](Map&) {})));
  EXPECT_TRUE(refused(with_map([](Map& m) { m.data.pop_back(); }), "map.data: has 5 cells"));
  EXPECT_TRUE(refused(with_map([](Map& m) { m.height = -2; }), "must be positive"));
  EXPECT_TRUE(refused(with_map([](Map& m) { m.width = m.height = 1 << 30; }), "limit"));
  EXPECT_TRUE(refused(with_map([](Map& m) { m.resolution = 0; }), "map.resolution"));
  EXPECT_TRUE(refused(with_map([](Map& m) { m.resolution = 1e-9; }), "too fine"));
  EXPECT_TRUE(refused(with_map([](Map& m) { m.resolution = 1e12; }), "limit"));
  EXPECT_TRUE(refused(with_map([](Map& m) { m.origin.y() = infinity; }), "map.origin"));
  EXPECT_TRUE(refused(with_map([](Map& m) { m.yaw = not_a_number; }), "map.yaw"));
  EXPECT_TRUE(refused(with_map([](Map& m) { m.free_below = 101; }), "map.free_below"));
}

TEST(Validate, AcceptsUpToEachLimit) {
  auto named = room();
  for (int i = 0; i < 255; ++i) named.add_region("r" + std::to_string(i), dot());
  EXPECT_TRUE(accepted(validate(named)));
  named.add_region("last", dot());
  EXPECT_TRUE(refused(validate(named), "256 regions are past the limit of 255"));

  auto crowded = room();
  for (int i = 0; i < 100'000; ++i) crowded.add_obstacle(dot());
  EXPECT_TRUE(accepted(validate(crowded)));
  crowded.add_region("last", dot());
  EXPECT_TRUE(refused(validate(crowded), "100001 shapes"));

  EXPECT_TRUE(accepted(with_obstacle(regular_polygon(2000))));
  EXPECT_TRUE(refused(with_obstacle(regular_polygon(2001)), "limit of 2000"));
  auto detailed = room();
  for (int i = 0; i < 101; ++i) detailed.add_obstacle(regular_polygon(1000));
  EXPECT_TRUE(refused(validate(detailed), "vertices in all"));
}

}  // namespace
