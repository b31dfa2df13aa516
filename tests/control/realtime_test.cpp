// The controller as a real-time loop sees it: no heap, no throw, shared plans, and float.

#include <gtest/gtest.h>

#include <cstdlib>
#include <limits>
#include <new>
#include <thread>
#include <vector>

#include "ltlpatch/proof/float_plan.hpp"
#include "support/input_checks.hpp"
#include "support/small_missions.hpp"

#if !defined(EIGEN_RUNTIME_NO_MALLOC) || defined(NDEBUG)
#error "Eigen's allocations are caught only with EIGEN_RUNTIME_NO_MALLOC and assertions"
#endif

namespace {

thread_local std::size_t allocations = 0;

void* counted(void* memory) {
  ++allocations;
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}

}  // namespace

// The array and nothrow forms call these.
[[gnu::noinline]] void* operator new(std::size_t size) { return counted(std::malloc(size + 1)); }
[[gnu::noinline]] void* operator new(std::size_t size, std::align_val_t alignment) {
  const auto unit = static_cast<std::size_t>(alignment);
  return counted(std::aligned_alloc(unit, (size / unit + 1) * unit));
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::align_val_t) noexcept {
  std::free(memory);
}
[[gnu::noinline]] void operator delete(void* memory, std::size_t, std::align_val_t) noexcept {
  std::free(memory);
}

namespace realtime {

namespace lp = ltlpatch;
using small_missions::value_of;
using Drone = lp::SingleIntegrator<2>;

/// Counts the calls of operator new in `work`. An allocation by Eigen, which uses malloc, aborts.
std::size_t allocations_in(const auto& work) {
  const std::size_t before = allocations;
  Eigen::internal::set_is_malloc_allowed(false);
  work();
  Eigen::internal::set_is_malloc_allowed(true);
  return allocations - before;
}

TEST(AllocationCounter, SeesEveryKindOfAllocation) {
  struct alignas(128) Wide {};
  std::vector<int> plain;
  std::vector<Wide> wide;
  Eigen::VectorXd dynamic;
  EXPECT_EQ(allocations_in([&] { plain.resize(9); }), 1U);
  EXPECT_EQ(allocations_in([&] { wide.resize(9); }), 1U);
  EXPECT_DEATH(allocations_in([&] { dynamic.resize(9); }), "heap allocation is forbidden");
}

/// What one closed-loop mission did. It takes no heap, so that all of it can be watched.
struct Outcome {
  bool completed = false;
  int steps = 0;
  int outside = 0;
  int invalid = 0;
  int out_of_bounds = 0;
  std::uint32_t pushes = 0;
  double checksum = 0;  ///< Of every input, weighted by its step.
  bool operator==(const Outcome&) const = default;
};

/// Two laps, or 100 steps of holding. Now and then the state reads as NaN, as infinite, or as far
/// away, from which the next true reading is a recovery.
template <lp::Runnable PlanType, lp::ControlAffine Model>
Outcome fly(const PlanType& plan, const lp::Mission<Model>& mission) {
  lp::Controller controller(plan);
  using Real = typename decltype(controller)::Real;
  using Limits = std::numeric_limits<Real>;
  static_assert(noexcept(controller.step(std::declval<const lp::State<Model, Real>&>())));
  const Real faults[] = {Limits::quiet_NaN(), Limits::infinity(), 50, Limits::lowest()};
  const auto& box = mission.model.input_box;
  Outcome outcome;
  lp::State<Model> state = mission.start;
  for (int held = 0; outcome.steps < 20'000 && !outcome.completed; ++outcome.steps) {
    lp::State<Model, Real> reading = state.template cast<Real>();
    const bool faulty = outcome.steps % 20 == 19;
    if (faulty) reading.setConstant(faults[outcome.steps / 20 % 4]);
    const auto [narrow, status] = controller.step(reading);
    const lp::Input<Model> input = narrow.template cast<double>();
    outcome.outside += status == lp::Status::outside;
    outcome.invalid += status == lp::Status::invalid;
    for (int j = 0; j < Model::inputs; ++j) {
      outcome.out_of_bounds += !(box.min[j] <= input[j] && input[j] <= box.max[j]);
      outcome.checksum += input[j] * (outcome.steps + j);
    }
    if (!faulty) state = lp::advance(mission.model, state, input, mission.options.control_period);
    held += status == lp::Status::holding;
    outcome.completed = controller.laps() == 2 || held == 100;
  }
  outcome.pushes = controller.pushes();
  return outcome;
}

template <class Model>
class RealTime : public testing::Test {
 protected:
  const lp::Plan<Model>& plan = small_missions::plan<Model>();
  const lp::FloatPlan<Model> narrow = value_of(lp::to_float(plan));

  void expect_a_clean_mission(const auto& runnable) const {
    Outcome outcome;
    EXPECT_EQ(allocations_in([&] { outcome = fly(runnable, plan.mission()); }), 0U);
    EXPECT_TRUE(outcome.completed);
    EXPECT_EQ(outcome.out_of_bounds, 0);
    EXPECT_GT(outcome.invalid, 0);
    EXPECT_GT(outcome.outside, 0);
    EXPECT_EQ(outcome.outside + outcome.invalid, outcome.steps / 20);
    EXPECT_EQ(outcome.pushes, static_cast<std::uint32_t>(outcome.outside));
  }
};
TYPED_TEST_SUITE(RealTime, small_missions::Models, );

TYPED_TEST(RealTime, AMissionWithFaultsTakesNoHeapAndKeepsTheBounds) {
  const double bound = this->plan.mission().model.input_box.max[0];
  ASSERT_GT(static_cast<double>(static_cast<float>(bound)), bound);
  EXPECT_TRUE(this->narrow.is_proved() || !this->plan.summary().proved_seconds);
  this->expect_a_clean_mission(this->plan);
  this->expect_a_clean_mission(this->narrow);
}

TYPED_TEST(RealTime, ThreadsThatShareAPlanGiveIdenticalInputs) {
  const auto& mission = this->plan.mission();
  const auto both = [&] { return std::pair(fly(this->plan, mission), fly(this->narrow, mission)); };
  const auto alone = both();
  std::vector<std::pair<Outcome, Outcome>> outcomes(8);
  std::vector<std::thread> threads;
  for (auto& outcome : outcomes) threads.emplace_back([&, slot = &outcome] { *slot = both(); });
  for (std::thread& thread : threads) thread.join();
  for (const auto& outcome : outcomes) EXPECT_TRUE(outcome == alone);
}

TYPED_TEST(RealTime, FloatGivesTheInputsOfDoubleOverEveryPatchThatMayStart) {
  const double bound = this->plan.mission().model.input_box.max[0];
  auto states = lp::sample_starts(this->plan, 500);
  ASSERT_EQ(states.size(), 500U);
  double worst = 0;
  for (const auto& state : states) {
    const auto exact = lp::Controller(this->plan).step(state);
    const auto rounded = lp::Controller(this->narrow).step(state.template cast<float>());
    EXPECT_EQ(rounded.status, exact.status);
    worst = std::max(worst, (rounded.input.template cast<double>() - exact.input).norm() / bound);
  }
  EXPECT_LT(worst, 1e-3);
}

TYPED_TEST(RealTime, FloatKeepsUnusedFacesAndWidensTheIndex) {
  constexpr int kind = lp::detail::motion_of<TypeParam> == lp::Motion::general ? 1 : 0;
  const auto exact = std::get<kind>(this->plan.view().either);
  const auto rounded = std::get<kind>(this->narrow.view().either);
  const auto unused_in = [](const auto& patches) {
    int count = 0;
    lp::detail::each_number(patches, [&](auto number) { count += double(number) == -0x1p100; });
    return count;
  };
  EXPECT_GT(unused_in(exact.patches), 0);
  EXPECT_EQ(unused_in(rounded.patches), unused_in(exact.patches));
  ASSERT_EQ(rounded.index.size(), exact.index.size());
  for (std::size_t n = 0; n < exact.index.size(); ++n) {
    for (std::size_t k = 0; k < exact.index[n].min.size(); ++k) {
      EXPECT_LE(rounded.index[n].min[k], exact.index[n].min[k]);
      EXPECT_GE(rounded.index[n].max[k], exact.index[n].max[k]);
    }
  }
}

TEST(FloatPlan, IsReplannedAndAdoptedWithoutHeap) {
  const auto& plan = small_missions::plan<Drone>();
  const auto narrow = value_of(lp::to_float(plan));
  lp::Controller controller(narrow);
  lp::Vector<float, 2> state = plan.mission().start.cast<float>();
  for (int step = 0; step < 30; ++step) state += 0.02F * controller.step(state).input;

  auto room = plan.mission().workspace;
  room.add_obstacle(lp::Box<2>{{1.8, 1.6}, {2.2, 2.2}});
  const auto successor = value_of(lp::to_float(
      value_of(lp::replan(narrow.original(), controller.progress(), state.cast<double>(), room))));
  EXPECT_FALSE(lp::Controller(narrow).adopt(successor, state));
  bool adopted = false;
  EXPECT_EQ(allocations_in([&] { adopted = controller.adopt(successor, state); }), 0U);
  ASSERT_TRUE(adopted);
  for (int step = 0; step < 10'000 && controller.laps() < 2; ++step) {
    state += 0.02F * controller.step(state).input;
    ASSERT_TRUE(std::abs(state[0] - 2) > 0.2 || state[1] > 2.3) << state;
  }
  EXPECT_EQ(controller.laps(), 2U);
  EXPECT_EQ(controller.pushes(), 0U);
}

TEST(FloatPlan, IsRefusedWhereFloatIsTooCoarseOrTooNarrow) {
  const auto rounded = [](const lp::Mission<Drone>& mission) {
    return lp::to_float(value_of(lp::synthesize(mission)));
  };
  EXPECT_TRUE(input_checks::accepted(rounded(small_missions::mission<Drone>(100))));
  EXPECT_TRUE(input_checks::refused(rounded(small_missions::mission<Drone>(4e6)), "too coarse"));
  auto hasty = small_missions::mission<Drone>();
  hasty.options.control_period = 1e-6;
  hasty.options.tuning.epsilon = 0.2;
  EXPECT_TRUE(input_checks::refused(rounded(hasty), "too coarse"));
  auto mighty = small_missions::mission<Drone>();
  mighty.model.input_box.max[0] = 1e39;
  EXPECT_TRUE(input_checks::refused(rounded(mighty), "too large for float"));
}

TEST(FloatPlan, CopiesAUsersOwnTermsWhole) {
  const auto own = [weight = 0.1](const auto& z) { return weight * z[0]; };
  using Wide = lp::detail::JoinedTerms<lp::Faces<2, 3>, lp::Scaled<decltype(own)>>;
  using Narrow = lp::detail::JoinedTerms<lp::Faces<2, 3, float>, lp::Scaled<decltype(own), float>>;
  Wide wide{{}, {own, 0.3}};
  ASSERT_TRUE(wide.first.add({0.7, 0.9}, 0.2));
  bool fits = true;
  const auto narrow = lp::detail::rounded<Narrow>(wide, fits);
  EXPECT_TRUE(fits);
  EXPECT_EQ(narrow.first.count, 1);
  EXPECT_EQ(narrow.first.slope[1][0], 0.9F);
  EXPECT_EQ(narrow.second.scale, 0.3F);
  EXPECT_EQ(narrow.second.field(lp::Point<2>(1, 0)), 0.1);
}

}  // namespace realtime
