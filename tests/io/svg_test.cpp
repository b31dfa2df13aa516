#include <gtest/gtest.h>

#include <cmath>
#include <cstdio>
#include <numbers>
#include <random>
#include <string>
#include <vector>

#include "ltlpatch/io/pictures/svg_workspace.hpp"

namespace svg_test {

namespace svg = ltlpatch::detail::svg;

double signed_area(const svg::Line& line) {
  double twice = 0;
  for (std::size_t i = 0, j = line.size() - 1; i < line.size(); j = i++) {
    twice += line[j].x * line[i].y - line[i].x * line[j].y;
  }
  return twice / 2;
}

TEST(Svg, ARingHasTwoOutlines) {
  const auto ring = [](svg::Spot at) { return at.length() < 2 && at.length() > 1; };
  const std::vector<svg::Line> lines = svg::outlines(ring, {{-2, -2}, {2, 2}}, 60);
  ASSERT_EQ(lines.size(), 2U);
  EXPECT_NEAR(std::abs(signed_area(lines[0]) + signed_area(lines[1])), 3 * std::numbers::pi, 0.02);
}

TEST(Svg, AThinSlantedCorridorKeepsItsEnds) {
  const auto corridor = [](svg::Spot at) {
    return std::abs(0.6 * at.x + 0.8 * at.y) < 300 && std::abs(0.8 * at.x - 0.6 * at.y) < 2;
  };
  EXPECT_NEAR(signed_area(svg::convex_outline(corridor, {}, 400, 0.15)), 600 * 4, 60);
}

TEST(Svg, MergedRunsPaintEachMarkedCellOnce) {
  EXPECT_EQ(svg::merged_runs(9, 9, [](int x, int y) { return x > 1 && y > 2; }), "m2 3h7v6h-7z");
  std::mt19937 random(1);
  std::vector<int> marked(20 * 30);
  for (int& cell : marked) cell = random() % 4 > 0 ? 1 : 0;
  const std::string data =
      svg::merged_runs(20, 30, [&](int x, int y) { return marked[20 * y + x] > 0; });
  std::vector<int> painted(marked.size());
  int x = 0;
  int y = 0;
  for (std::size_t at = 0; at < data.size(); at = data.find('z', at) + 1) {
    int dx = 0, dy = 0, width = 0, height = 0;
    ASSERT_EQ(std::sscanf(&data[at], "m%d %dh%dv%d", &dx, &dy, &width, &height), 4);
    x += dx;
    y += dy;
    for (int i = 0; i < width * height; ++i) ++painted.at(20 * (y + i / width) + x + i % width);
  }
  EXPECT_EQ(painted, marked);
}

TEST(Svg, AHugeMapKeepsItsSpecksAndStaysSmall) {
  ltlpatch::OccupancyGrid map{2000, 2000, 1, {0, 0}, 0, std::vector<std::int8_t>(4'000'000)};
  map.data[2000 * 1234 + 567] = 100;
  const std::string drawn = svg::draw_map(map, {{{0, 0}, {2000, 2000}}, {100, 100}}, "", "");
  EXPECT_NE(drawn.find("matrix(0.50000 0.00000 0.00000 -0.50000 0.00000 100.00000)"),
            std::string::npos);
  EXPECT_NE(drawn.find("\"m56 123h1v1h-1z\""), std::string::npos);
}

TEST(Svg, AnyBytesBecomeXmlText) {
  EXPECT_EQ(svg::escaped("a<b>&\x01\xFF\xEF\xBF\xBF\xC3\xBC\xE2\x82"),
            "a&lt;b&gt;&amp; ??\xC3\xBC??");
}

}  // namespace svg_test
