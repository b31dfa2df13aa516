// The search alone, with a patcher whose patches are capsules and which records what it is asked.

#include "ltlpatch/synthesis/search.hpp"

#include <algorithm>
#include <array>
#include <functional>

#include "ltlpatch/synthesis/route/free_space.hpp"
#include "support/rooms.hpp"

namespace search_test {
namespace {

using namespace judge;

namespace lp = ltlpatch::detail;
using Place = ltlpatch::Point<2>;

struct Capsule {
  Place from;
  Place center;
  lp::Purpose purpose;
};

/// Accepts any proposal, and keeps its patches in order.
class Recorder final : public lp::Method<2>, public lp::Patcher<2> {
 public:
  explicit Recorder(Room scene) : room(std::move(scene)) {}

  Room room;
  ltlpatch::Options options{.clearance = 0.1};
  lp::PreviousPlan before;
  std::function<Place(Place)> rests = [](Place point) { return point; };
  std::vector<Capsule> made;
  std::vector<Capsule> proposed;
  std::vector<Capsule> leg_ends;

  /// The regions in which the legs end, in order; a star marks a patch that is made for rest.
  std::string goals() {
    auto task = lp::checked_task(room.floor(), room.formula, options, 2);
    const lp::World<2> world(room.floor(), options, *task);
    world_ = &world;
    start = start_position = {room.start[0], room.start[1]};
    most_in_cover = 200;
    const std::array<Method*, 1> methods{this};
    const auto found = lp::search<2>(world, start, before, methods, lp::TimeBudget(options), true);
    if (!found) return found.error().message;
    std::string text;
    for (const Capsule& end : leg_ends) {
      for (const auto& region : room.floor().regions()) {
        const auto& disc = std::get<ltlpatch::Ball<2>>(region.shapes[0]);
        if ((end.center - disc.center).norm() < disc.radius) text += region.name;
      }
      text += end.purpose == lp::Purpose::rest ? "* " : " ";
    }
    return text;
  }

  ltlpatch::Result<Patcher*> patcher(const lp::Scales& given, int /*fineness*/) override {
    scales = given;
    return this;
  }
  ltlpatch::Outcome prove(lp::Proposal proposal, ltlpatch::Summary /*summary*/) override {
    for (std::size_t p = 0; p < proposal.patches.size(); ++p) {
      proposed.push_back(made[proposal.patches[p]]);
      if (lp::ends_leg(proposal.links, p)) leg_ends.push_back(proposed.back());
    }
    return ltlpatch::Done{};
  }

  [[nodiscard]] Place snap(const Place& point) const override { return rests(point); }
  [[nodiscard]] Place place_of(lp::PatchId patch) const override { return made[patch].center; }
  [[nodiscard]] bool admits(lp::PatchId patch, const Place& point) const override {
    return point == made[patch].from || point == made[patch].center;
  }
  [[nodiscard]] bool covers(lp::PatchId patch, const Place& point) const override {
    return std::min((point - made[patch].from).norm(), (point - made[patch].center).norm()) < 1;
  }
  [[nodiscard]] bool contains_start(lp::PatchId patch) const override {
    return admits(patch, start);
  }
  ltlpatch::Result<lp::Chain> along(const Place& a, const Place& b,
                                    const lp::FreeSpace<2>& /*space*/,
                                    lp::Purpose purpose) override {
    made.push_back({a, b, purpose});
    lp::Chain chain{{static_cast<lp::PatchId>(made.size() - 1), {}}};
    for (int i = 0; i <= 500; ++i) {
      lp::include(chain[0].letters.letters, world_->labelling.at(b + (a - b) * (i / 500.0)));
    }
    return chain;
  }
  std::optional<lp::Candidate<lp::PatchId>> gate(const Place& /*crossing*/,
                                                 const Place& /*forward*/,
                                                 double /*size*/) override {
    return std::nullopt;
  }
  std::optional<lp::Candidate<lp::PatchId>> checked(
      const lp::Candidate<lp::PatchId>& candidate) override {
    return candidate;
  }

 private:
  const lp::World<2>* world_ = nullptr;
};

/// Three discs in a row.
Room row(const std::string& formula, double x) {
  Room room("single_integrator", formula, x, 3);
  return room.region("a", ball(2, 3, 0.6))
      .region("b", ball(5, 3, 0.6))
      .region("c", ball(8, 3, 0.6));
}

std::string goals_with_stops(const Room& room, const std::vector<std::string>& stops) {
  Recorder recorder(room);
  for (const std::string& name : stops) recorder.options.stops[name] = {};
  return recorder.goals();
}

TEST(Stops, AreWhereTheRobotRestsAndSoIsTheEndOfAMission) {
  EXPECT_EQ(goals_with_stops(row("F a & F b & F c", 0.5), {}), "a b c* ");
  EXPECT_EQ(goals_with_stops(row("F a & F b & F c", 0.5), {"b"}), "a b* c* ");
  EXPECT_EQ(goals_with_stops(row("F(a & F(b & F c))", 0.5), {"a", "b"}), "a* b* c* ");
  EXPECT_EQ(goals_with_stops(row("G F a & G F c", 0.5), {"c"}), "a c* a ");
}

TEST(Stops, AreNotMadeWhereARouteOnlyPasses) {
  EXPECT_EQ(goals_with_stops(row("(!b U a) & F c", 0.5), {"b"}), "a c* ");
  EXPECT_EQ(goals_with_stops(row("G F a & G F b & G F c", 0.5), {"b"}).size(), 9U);
}

TEST(Stops, AreRegionsThatTheLabellingKnows) {
  Room room = row("F c", 0.5);
  const auto task_with = [&](const std::string& stop) {
    return lp::checked_task(room.floor(), room.formula, {.stops = {{stop, {}}}}, 2);
  };
  EXPECT_EQ(task_with("a")->names_that_matter(), ltlpatch::Letter(0b101));
  EXPECT_TRUE(task_with("obs").error().message.starts_with("stops: no region is named 'obs'"));
}

TEST(Stops, AreMadeAtTheStartOnlyIfTheFormulaNeedsThatVisit) {
  EXPECT_EQ(goals_with_stops(row("F a & F c", 2), {}), "c* ");
  EXPECT_EQ(goals_with_stops(row("F a & F c", 2), {"a"}), "a* c* ");
  EXPECT_EQ(goals_with_stops(row("F(a & F c)", 2.55), {"a"}), "a* c* ");
  EXPECT_EQ(goals_with_stops(row("G(a -> F c)", 2), {"a"}), "c* ");
  EXPECT_EQ(goals_with_stops(row("F(c & F a)", 2), {"a"}), "c a* ");
}

TEST(Stops, ThatThePreviousPlanOwesComeFirst) {
  Recorder recorder(row("F a & F(b | c)", 0.5));
  recorder.before = {{}, ltlpatch::Letter().set(2), true};
  EXPECT_EQ(recorder.goals(), "c a* ");
  // The formula has nothing more to ask of the region that the robot is in.
  Recorder there(row("F a & F c", 2));
  there.before = {{}, ltlpatch::Letter().set(0), true};
  EXPECT_EQ(there.goals(), "a c* ");
}

TEST(Snapping, KeepsEveryCentreOnALine) {
  Recorder recorder(row("F(c & F a)", 0.5));
  recorder.room.start[1] = 3.3;
  recorder.rests = [](Place point) { return Place(point.x(), 3.3); };
  recorder.options.cover = true;
  EXPECT_EQ(recorder.goals(), "c a* ");
  for (const Capsule& patch : recorder.made) EXPECT_NEAR(patch.center.y(), 3.3, 1e-12);

  recorder.room.obstacle(box(6, 2, 6.5, 4));
  EXPECT_NE(recorder.goals().find("'c'"), std::string::npos);
}

TEST(Snapping, TakesTheLongerWayThatStaysInABox) {
  Recorder recorder(row("F c", 4));
  recorder.room.obstacle(box(6, 1, 6.5, 3.8));
  recorder.rests = [](Place point) { return Place(point.x(), std::min(point.y(), 3.5)); };
  recorder.options.cover = true;
  EXPECT_EQ(recorder.goals(), "c* ");
  for (const Capsule& patch : recorder.made) EXPECT_LE(patch.center.y(), 3.5 + 1e-12);
  EXPECT_TRUE(
      std::any_of(recorder.proposed.begin(), recorder.proposed.end(), [](const auto& patch) {
        return patch.purpose != lp::Purpose::cover && patch.center.y() < 0.9;
      }));
}

}  // namespace
}  // namespace search_test
