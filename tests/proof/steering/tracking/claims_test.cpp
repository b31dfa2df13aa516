// A law that was proved is spoiled, or given more trouble, in each way that the proof must notice.

#include <gtest/gtest.h>

#include <functional>
#include <limits>
#include <string>

#include "support/tracking_trial.hpp"

namespace {

using namespace tracked_models;

template <lp::ControlAffine Model>
class Spoiler {
 public:
  using Trial = TrackingTrial<Model>;
  using Law = typename Trial::Law;

  explicit Spoiler(const Trial& trial) : trial_(trial), law_(*trial.choose()) {
    EXPECT_EQ(trial_.refusal(law_), "");
  }

  void law(const std::string& words, const std::function<void(Law&)>& spoil) const {
    Law spoiled = law_;
    spoil(spoiled);
    expect(words, trial_.refusal(spoiled));
  }
  void trial(const std::string& words, const std::function<void(Trial&)>& spoil) const {
    Trial spoiled = trial_;
    spoil(spoiled);
    expect(words, spoiled.refusal(law_));
  }

 private:
  static void expect(const std::string& words, const std::string& refusal) {
    EXPECT_NE(refusal.find(words), std::string::npos) << words << " is not in: " << refusal;
  }

  Trial trial_;
  Law law_;
};

TEST(TrackingClaims, AnIllFormedLawIsRefused) {
  const Spoiler spoil(cart_pole_trial());
  const std::string words = "ill-formed";
  spoil.law(words, [](auto& law) { law.lag = law.period / 2; });
  spoil.law(words, [](auto& law) { law.period = 0; });
  spoil.law(words, [](auto& law) { law.channels = 0; });
  spoil.law(words, [](auto& law) { law.channels = 2; });
  spoil.law(words, [](auto& law) { law.rows[0] = 4; });
  spoil.law(words, [](auto& law) { law.speed[0] *= -1; });
  spoil.law(words, [](auto& law) { law.start[0] *= -1; });
  spoil.law(words, [](auto& law) { law.low[0] = 3; });
  spoil.law(words, [](auto& law) { law.offset = std::numeric_limits<double>::infinity(); });
  spoil.law(words, [](auto& law) { law.odometry[0][0] = std::nan(""); });
  const Spoiler redundant(vessel_trial());
  redundant.law(words, [](auto& law) { law.mix[0][3] = 1; });
  redundant.law(words, [](auto& law) { law.rows[1] = law.rows[0]; });
}

TEST(TrackingClaims, NoBoundCanBeMuchTighter) {
  const Spoiler spoil(cart_pole_trial());
  for (int i = 0; i < 4; ++i) {
    const std::string state = "state " + std::to_string(i + 1);
    spoil.law("error of " + state, [i](auto& law) { law.reach[i] *= 0.75; });
    spoil.law("rate of " + state, [i](auto& law) { law.rate[i] *= 0.7; });
    spoil.law("may pass", [i](auto& law) { law.start[i] = law.reach[i] / 2; });
  }
  spoil.law("nonlinear part of state 3", [](auto& law) { law.remainder[2] *= 0.1; });
  spoil.law("nonlinear part of state 4", [](auto& law) { law.remainder[3] *= 0.5; });
  spoil.law("may pass", [](auto& law) { law.remainder[2] += 0.1; });
  spoil.law("further than", [](auto& law) { law.offset *= 0.75; });
  spoil.law("may pass", [](auto& law) { law.speed[0] *= 1.2; });
  spoil.law("may pass", [](auto& law) { law.lag /= 1.2; });
}

TEST(TrackingClaims, WrongGainsAndStatesOfRestAreRefused) {
  const Spoiler spoil(cart_pole_trial());
  spoil.law("stable", [](auto& law) { law.feedback[0][1] *= -1; });
  spoil.law("may pass", [](auto& law) { law.feedforward = {}; });
  spoil.law("don't act", [](auto& law) { law.rows[0] = 0; });
  spoil.law("nonlinear part", [](auto& law) { law.rest[2] += 0.01; });
  spoil.law("further than", [](auto& law) { law.anchor[0] += 0.05; });
  spoil.law("further than", [](auto& law) { law.high[1] = 0.1; });
}

TEST(TrackingClaims, MoreTroubleIsRefused) {
  const Spoiler spoil(cart_pole_trial());
  spoil.trial("may pass", [](auto& trial) { trial.options.disturbance[3] *= 5; });
  spoil.trial("may pass", [](auto& trial) { trial.options.noise[0] *= 5; });
  spoil.trial("may pass", [](auto& trial) { trial.options.delay *= 2; });
  spoil.trial("may pass", [](auto& trial) { trial.options.control_period *= 1.5; });
  spoil.trial("input 1", [](auto& trial) { trial.model.input_box.max[0] = 0.5; });
  spoil.trial("input 1", [](auto& trial) { trial.model.input_box.min[0] = -0.5; });
  spoil.trial("input_rate", [](auto& trial) { trial.options.input_rate = {100}; });
  spoil.trial("input_lag", [](auto& trial) { trial.options.input_lag = 0.01; });
  spoil.trial("time budget", [](auto& trial) { trial.options.time_budget = 0; });
  Spoiler(vessel_trial()).law("half a turn", [](auto& law) { law.reach[2] = 3.2; });
}

TEST(TrackingClaims, EveryCellIsChecked) {
  const Spoiler spoil(arm_trial());
  spoil.trial("state_limits", [](auto& trial) { trial.model.state_limits.max[2] = 0.5; });
  spoil.trial("state_limits", [](auto& trial) { trial.model.state_limits.min[0] = -1; });
  Spoiler(TrackingTrial<Cursor>{{}, {{-1, -1}, {1, 1}}, {{0.8, 0}, 0.1}, {}, {}})
      .trial("tracking near (0.3", [](auto& trial) { trial.model.stream = 2; });
  const Spoiler tip(reaching_trial());
  tip.law("further than", [](auto& law) { law.bend = {}; });
  tip.law("tracking", [](auto& law) { law.high[0] = 1.1; });
}

}  // namespace
