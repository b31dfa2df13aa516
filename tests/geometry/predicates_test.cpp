// What the proof asks of the geometry, against brute force. Each test also counts the definite
// answers, since a predicate that never commits itself would be sound.

#include <gtest/gtest.h>

#include <array>
#include <random>
#include <string>
#include <vector>

#include "geometry/oracle.hpp"
#include "ltlpatch/geometry/labelling.hpp"
#include "ltlpatch/geometry/obstacle_field.hpp"

namespace predicates_test {
namespace {

using namespace oracle;
using lp::detail::ConvexSet;
using lp::detail::HalfSpace;
using lp::detail::Side;

/// Once near zero, and once in the coordinates of a national grid.
template <int D>
std::array<Dice<D>, 2> both_dice() {
  return {Dice<D>(), Dice<D>{lp::Point<D>::LinSpaced(500'000.25, 5'400'000.5)}};
}

TEST(ConvexSet, NeedsFacesThatBoundASetAroundItsOrigin) {
  const std::vector<HalfSpace<2>> triangle{{{1, 0}, 1}, {{0, 1}, 1}, {{-1, -1}, 1}};
  const auto with_third = [&](const HalfSpace<2>& face) {
    return ConvexSet<2>::of({0, 0}, {triangle[0], triangle[1], face}, 0).has_value();
  };
  EXPECT_TRUE(with_third({{-1, -0x1p-15}, 1}));
  EXPECT_FALSE(with_third({{-1, 0}, 1}));
  EXPECT_FALSE(with_third({{-1, -1}, -0.1}));
  EXPECT_FALSE(with_third({{-1, -0.1}, 1}));  // Off the lattice: determinants would be inexact.
  EXPECT_FALSE(with_third({{-1, std::nan("")}, 1}));
  EXPECT_FALSE(with_third({{-1, -1}, HUGE_VAL}));
  EXPECT_FALSE(with_third({{-1, -0x1p-15}, 1e308}));
  EXPECT_FALSE(ConvexSet<2>::of({0, 0}, triangle, -1));
  EXPECT_FALSE(ConvexSet<2>::of({std::nan(""), 0}, triangle, 0));
  const double tiny = 0x1p-600;  // Its square underflows.
  EXPECT_FALSE(ConvexSet<2>::of({0, 0}, {{{tiny, 0}, 1}, {{0, tiny}, 1}, {{-tiny, -tiny}, 1}}, 0));
  // A slab and a prism.
  EXPECT_FALSE(ConvexSet<3>::of({0, 0, 0}, {{{1, 0, 0}, 1}, {{-1, 0, 0}, 1}}, 0));
  EXPECT_FALSE(ConvexSet<3>::of({0, 0, 0}, {{{1, 0, 0}, 1}, {{0, 1, 0}, 1}, {{-1, -1, 0}, 1}}, 0));
}

template <int D>
void expect_corners_to_span_the_set() {
  Dice<D> dice;
  for (int round = 0; round < 200; ++round) {
    const auto set = *ConvexSet<D>::of(lp::Point<D>::Zero(), dice.faces(2), 0);
    for (const auto& corner : set.corners()) {
      lp::Point<D> middle;
      for (int k = 0; k < D; ++k) middle[k] = corner[k].mid();
      int tight = 0;
      for (const auto& face : set.faces()) {
        ASSERT_LE(face.normal.dot(middle), face.bound + 1e-12);
        tight += face.normal.dot(middle) > face.bound - 1e-12 ? 1 : 0;
      }
      ASSERT_GE(tight, D);
    }
    for (int sample = 0; sample < 50; ++sample) {
      const lp::Point<D> point = dice.member(set);
      const lp::Point<D> direction = point + dice.offset(-0.5, 0.5);
      double farthest = -1e300;
      for (const auto& corner : set.corners()) {
        farthest = std::max(farthest, lp::detail::dot<D>(direction, corner).upper());
      }
      ASSERT_LE(direction.dot(point), farthest);
      ASSERT_EQ(distance(set.bounds(), point), 0);
    }
  }
}

TEST(ConvexSet, HasAllItsCornersAndNoOthers) {
  expect_corners_to_span_the_set<2>();
  expect_corners_to_span_the_set<3>();
}

template <int D>
void expect_true_sides() {
  for (Dice<D>& dice : both_dice<D>()) {
    std::array<std::array<int, 3>, 2> seen{};
    for (int round = 0; round < 2500; ++round) {
      const lp::Shape<D> shape = dice.shape(0.3, 2.5);
      const auto check = [&](const auto& set, std::array<int, 3>& counts) {
        const Side side =
            std::visit([&](auto& kind) { return lp::detail::side_of(kind, set); }, shape);
        ++counts[static_cast<int>(side)];
        for (int sample = 0; sample < 12 && side != Side::unsure; ++sample) {
          ASSERT_EQ(distance_to<D>(shape, dice.member(set)) < 1e-17, side == Side::inside) << round;
        }
      };
      check(dice.box(1, 0.5), seen[0]);
      check(dice.set(1, 0.25), seen[1]);
    }
    for (const auto& counts : seen) EXPECT_GT(std::min(counts[0], counts[1]), 20);
  }
}

TEST(Containment, InsideAndOutsideHoldForEveryPoint) {
  expect_true_sides<2>();
  expect_true_sides<3>();
}

TEST(Containment, TakesShapesAsClosed) {
  const lp::Polygon ell{{{0, 0}, {2, 0}, {2, 1}, {1, 1}, {1, 2}, {0, 2}}};
  const auto side = [&](const lp::Box<2>& cell) { return lp::detail::side_of(ell, cell); };
  EXPECT_EQ(side({{0, 0}, {1, 1}}), Side::inside);
  EXPECT_EQ(side({{1, 1}, {2, 2}}), Side::unsure);
  EXPECT_EQ(side({{1.5, 1.5}, {2, 2}}), Side::outside);
  EXPECT_EQ(side({{0.5, 2}, {1.25, 2}}), Side::unsure);
  EXPECT_EQ(side({{-0.25, 0}, {1, 0}}), Side::unsure);
  const lp::Polygon wedge{{{0, 0}, {3, 1}, {0, 1}}};
  EXPECT_EQ(lp::detail::side_by_parity(wedge, {1.5, 0.5}), Side::unsure);
}

template <int D>
void expect_complete_letters() {
  for (Dice<D>& dice : both_dice<D>()) {
    int plain = 0;
    for (int round = 0; round < 60; ++round) {
      lp::Workspace<D> space;
      for (int i = 0; i < 5; ++i) space.add_region(std::to_string(i % 4), dice.shape(1, 1.5));
      space.add_region("twin", space.regions()[0].shapes[0]);
      const lp::detail::Labelling<D> labelling(space, ~lp::Letter());
      const auto check = [&](const auto& set, const std::optional<lp::detail::Letters>& letters) {
        ASSERT_TRUE(letters);
        plain += letters->size() <= 2 ? 1 : 0;
        for (int sample = 0; sample < 100; ++sample) {
          const lp::Point<D> point = dice.member(set);
          lp::Letter letter;
          for (std::size_t name = 0; name < space.regions().size(); ++name) {
            for (const auto& shape : space.regions()[name].shapes) {
              if (distance_to<D>(shape, point) < 1e-17) letter.set(name);
            }
          }
          ASSERT_NE(std::find(letters->begin(), letters->end(), letter), letters->end()) << round;
        }
      };
      const auto set = dice.set(1, 0.7);
      const auto box = dice.box(1, 1.5);
      check(set, labelling.letters_in(set));
      check(box, labelling.letters_in(box, round % 2 == 0 ? 3 : 200));
      check(box, labelling.letters_at_a_glance(box));
    }
    EXPECT_GT(plain, 20);
  }
}

TEST(Labelling, ListsEveryLetterThatAPointHas) {
  expect_complete_letters<2>();
  expect_complete_letters<3>();
}

TEST(Labelling, TellsRegionsThatTouchFromRegionsThatAreApart) {
  const auto letters_with_gap = [](double gap) {
    lp::Workspace<2> space;
    space.add_region("a", lp::Box<2>{{0, 0}, {1, 1}});
    space.add_region("b", lp::Box<2>{{1 + gap, 0}, {2, 1}});
    space.add_region("ignored", lp::Ball<2>{{1, 1}, 0.5});
    return *lp::detail::Labelling<2>(space, lp::Letter(3)).letters_in(lp::Box<2>{{-1, -1}, {3, 3}});
  };
  EXPECT_EQ(letters_with_gap(0).size(), 4U);
  EXPECT_EQ(letters_with_gap(0.01).size(), 3U);
}

TEST(Labelling, RulesOutAGapOnlyAlongASideThatTwoPolygonsShare) {
  const lp::Polygon lane{{{1, 1}, {6, 1}, {7, 3}, {1, 3}}};
  const std::vector<lp::Polygon> neighbours = {
      {{{6, 1}, {9, 1}, {9, 3}, {7, 3}}},      // Beyond the side,
      {{{7, 3}, {9, 3}, {9, 1}, {6, 1}}},      // the same, wound the other way,
      {{{6, 1}, {6.6, 1.9}, {7, 3}}},          // a sliver,
      {{{6, 1}, {7, 3}, {4, 2}}},              // on the lane's own side,
      {{{6.01, 1}, {9, 1}, {9, 3}, {7, 3}}}};  // and with a wedge between.
  std::mt19937 random(1);
  std::uniform_real_distribution<double> unit(0, 1);
  std::vector<int> bridged(neighbours.size());
  for (std::size_t n = 0; n < neighbours.size(); ++n) {
    lp::Workspace<2> space;
    space.add_region("lane", lane);
    space.add_region("next", neighbours[n]);
    const lp::detail::Labelling<2> labelling(space, lp::Letter(3));
    for (int i = 0; i < 300; ++i) {
      const double along = 1.2 * unit(random) - 0.1;
      const lp::Point<2> on_side(6 + along, 1 + 2 * along);
      const lp::Point<2> half = lp::Point<2>::Constant(0.3 * std::pow(unit(random), 2));
      const auto letters = *labelling.letters_at_a_glance({on_side - half, on_side + half});
      if (lp::detail::has(letters, lp::Letter())) continue;
      ++bridged[n];
      for (int k = 0; k < 200; ++k) {
        const lp::Point<2> p =
            on_side + half.x() * lp::Point<2>(2 * unit(random) - 1, 2 * unit(random) - 1);
        ASSERT_LE(std::min(distance(lane, p), distance(neighbours[n], p)), 1e-15) << n;
      }
    }
  }
  EXPECT_GT(std::min(bridged[0], bridged[1]), 150);
  EXPECT_GT(bridged[2], 10);
  EXPECT_EQ(bridged[3] + bridged[4], 0);
}

/// Whatever the field calls clear must be so at every point.
template <int D>
void expect_true_clearance(Dice<D>& dice, const lp::Workspace<D>& space,
                           std::array<int, 2>& clear) {
  const lp::detail::ObstacleField<D> field(space);
  const auto truth = [&](const lp::Point<D>& point) {
    long double nearest = 1e300;
    for (const auto& shape : space.obstacles())
      nearest = std::min(nearest, distance_to<D>(shape, point));
    if constexpr (D == 2) {
      if (space.map() != nullptr) nearest = std::min(nearest, distance(*space.map(), point));
    }
    if (const auto& bounds = space.bounds()) {
      const double inside = (point - bounds->min).cwiseMin(bounds->max - point).minCoeff();
      nearest = std::min<long double>(nearest, std::max(inside, 0.0));
    }
    return nearest;
  };
  for (int query = 0; query < 40; ++query) {
    const double clearance = dice.length(-0.1, 0.2) * (query % 2);
    const double keep = std::abs(clearance);
    const auto set = dice.set(2.5, 0.3);
    const auto cell = dice.box(2.5, 0.4);
    const bool set_is_clear = !field.buried(set.origin()) && !field.first_unclear([&](auto& piece) {
      return set.clears(piece, keep);
    });
    const bool cell_is_clear = !field.buried(cell.min) && !field.first_unclear([&](auto& piece) {
      return lp::detail::clears(cell, piece, keep);
    });
    clear[0] += set_is_clear ? 1 : 0;
    clear[1] += cell_is_clear ? 1 : 0;
    for (int sample = 0; sample < 10; ++sample) {
      ASSERT_TRUE(!set_is_clear || truth(dice.member(set)) > keep);
      ASSERT_TRUE(!cell_is_clear || truth(dice.member(cell)) > keep);
    }
    if (const long double expected = truth(cell.min); expected > 0) {
      ASSERT_NEAR(field.distance(cell.min, 1e9), static_cast<double>(expected), 1e-6);
    }
  }
}

template <int D>
void expect_true_clearance_among_shapes() {
  for (Dice<D>& dice : both_dice<D>()) {
    std::array<int, 2> clear{};
    for (int round = 0; round < 40; ++round) {
      lp::Workspace<D> space{lp::Box<D>{dice.origin.array() - 2, dice.origin.array() + 2.25}};
      for (int i = 0; i < round % 9; ++i) space.add_obstacle(dice.shape(2, 1.5));
      expect_true_clearance(dice, space, clear);
    }
    EXPECT_GT(std::min(clear[0], clear[1]), 100);
  }
}

TEST(ObstacleField, KeepsTheClearanceAmongShapes) {
  expect_true_clearance_among_shapes<2>();
  expect_true_clearance_among_shapes<3>();
}

TEST(ObstacleField, KeepsTheClearanceOnTurnedMaps) {
  for (Dice<2>& dice : both_dice<2>()) {
    std::array<int, 2> clear{};
    for (int round = 0; round < 60; ++round) {
      const auto side = [&] { return std::array{1, 8, 13, 16, 21}[dice.random() % 5]; };
      lp::OccupancyGrid map{side(), side(), 0.25, {}, round % 4 == 0 ? 0 : dice.between(-4, 4), {}};
      const auto half = std::polar(0.125, map.yaw) * std::complex<double>(map.width, map.height);
      map.origin = dice.origin - lp::Point<2>(half.real(), half.imag());
      for (int i = 0; i < map.width * map.height; ++i) {
        const auto draw = dice.random() % 100;
        map.data.push_back(round % 5 == 0 || draw > 1 ? 0 : draw == 0 ? 100 : -1);
      }
      expect_true_clearance(dice, lp::Workspace<2>(map), clear);
    }
    EXPECT_GT(std::min(clear[0], clear[1]), 50);
  }
}

// Each gap is exactly 0.5, where the guess in plain arithmetic passes and only intervals refuse.
TEST(ConvexSet, ClearsOnlyByMoreThanTheDistance) {
  const auto kite = ConvexSet<2>::of({0, 0}, {{{1, 1}, 1}, {{1, -1}, 1}, {{-1, 0}, 1}}, 0);
  const lp::detail::Piece<2> before_a_face{.center = {-2, 0}, .radius = 0.5};
  const lp::detail::Piece<2> before_a_corner{.center = {2, 0}, .half = {0.5, 3}};
  for (const auto& piece : {before_a_face, before_a_corner}) {
    EXPECT_FALSE(kite->clears(piece, 0.5));
    EXPECT_TRUE(kite->clears(piece, 0.5 - 1e-12));
  }
}

// The centre and the half-width of such a box are rounded, by far more than the cell's own numbers.
TEST(Piece, AllowsForItsOwnRounding) {
  Dice<2> dice;
  for (int round = 0; round < 300; ++round) {
    const double edge = dice.between(1, 2);
    const lp::Box<2> wall{{edge, -1}, {dice.between(1e6, 1e7), 1}};
    const auto touching =
        ConvexSet<2>::of({0, 0}, {{{1, 0}, edge}, {{-1, 1}, 1}, {{-1, -1}, 1}}, 0);
    ASSERT_FALSE(touching->clears(lp::detail::piece_of(wall), 0));
    ASSERT_LE(lp::detail::piece_of(wall).distance(wall.min), 0);
    const lp::Point<2> far(dice.between(1e6, 1e7), dice.between(1e6, 1e7));
    ASSERT_LE(lp::detail::piece_between(wall.min, far).distance(wall.min), 0);
    const lp::OccupancyGrid map{1, 1, dice.between(0.1, 1), far, dice.between(0, 6), {0}};
    ASSERT_LE(lp::detail::MapPyramid(map).extent().distance(far), 0);
  }
}

}  // namespace
}  // namespace predicates_test
