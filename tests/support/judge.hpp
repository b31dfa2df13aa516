#pragma once

// Drives a controller against a plant of its own, and judges the run. It shares no dynamics,
// geometry or temporal logic with the library.

#include <deque>
#include <functional>
#include <limits>
#include <optional>
#include <random>
#include <string>
#include <string_view>
#include <vector>

#include "support/world.hpp"

namespace judge {

struct Reply {
  Numbers input{};
  std::string_view status;
  unsigned laps = 0;
  double seconds_left = std::numeric_limits<double>::infinity();  ///< Of the lap, as is claimed.
  const char* stop = nullptr;
  std::function<void()> release{};
};
/// One step of a controller.
using Steer = std::function<Reply(const Numbers&)>;

/// Which corner of the disturbance box the plant takes. With any but the first it also has the
/// scene's lag, delay and noise, and that noise hides the way that it is pushed.
enum class Push {
  none,
  corners,    ///< A random one, for about a second at a time.
  to_wall,    ///< Toward the nearest obstacle.
  to_border,  ///< Toward the nearest region's boundary, from either side.
  headwind,   ///< Against the motion.
};

struct Plant {
  Push push = Push::none;
  bool jitter =
      false;  ///< Half of the inputs are held for part of a period, where the proof allows that.
  std::uint64_t seed = 1;
  bool is_seen_at_start =
      false;  ///< The first estimate is the given state, and the true one is off.
};

/// The same numbers with every standard library.
class Dice {
 public:
  explicit Dice(std::uint64_t seed) : engine_(seed) {}
  double between(double low, double high) {
    return low + (high - low) * static_cast<double>(engine_() >> 11) * 0x1p-53;
  }
  bool chance(double probability) { return between(0, 1) < probability; }
  std::size_t below(std::size_t count) { return engine_() % count; }
  template <class T>
  void shuffle(std::vector<T>& items) {
    for (std::size_t i = items.size(); i > 1; --i) std::swap(items[i - 1], items[below(i)]);
  }

 private:
  std::mt19937_64 engine_;
};

using Trace = std::vector<Label>;

/// The scene's formula and word. In the formula, names are ASCII and begin with a small letter.
struct Rules {
  explicit Rules(const World& world);
  [[nodiscard]] bool follows_word(const Trace& prefix, const Trace& cycle) const;

  std::function<bool(const Trace& prefix, const Trace& cycle)> formula_holds;
  Label mentioned = 0;  ///< The formula's names, or all names if there is a word.
  std::optional<ltlpatch::LassoWord<Label>> word;
};

struct Verdict {
  std::string violation;  ///< Empty if the run was right.
  bool holds = false;     ///< It ended holding, rather than with its laps done.
  bool stalled = false;   ///< It got there only after the disturbance was switched off.
  double seconds = 0;     ///< To the goal, or for the last lap.
  double swings = 0;      ///< The inputs' total variation, in full ranges a second.
  Trace prefix;
  Trace cycle;       ///< The last lap, or all that was met while holding.
  Numbers from{};    ///< Where `seconds` began.
  double first = 0;  ///< Seconds to the goal, or for the first lap. Waits count nowhere.
  std::vector<std::string> stops{};  ///< Waited at, in order.
};

/// One run. A test may move the robot or change the world between steps.
class Drive {
 public:
  Drive(const World& where, const Numbers& from, const Plant& plant = {});

  /// Asks for an input and holds it. False once anything was violated.
  bool step(const Steer& steer);
  /// Steps until `done` is true. False if that takes implausibly long, or after a violation.
  bool run_until(const Steer& steer, const std::function<bool()>& done);
  /// Steps until the robot has held for 5 s or has done `laps`, at least 2, then judges the trace.
  Verdict finish(const Steer& steer, unsigned laps = 3);
  /// Puts the robot somewhere else in no time.
  void teleport(const Numbers& to);
  void change_world(const World& changed);

  [[nodiscard]] const Numbers& state() const { return x_; }
  [[nodiscard]] const Trace& trace() const { return trace_; }
  [[nodiscard]] const std::string& violation() const { return violation_; }
  [[nodiscard]] double time() const { return time_; }
  /// How often the robot has entered the region; being in it at the start counts.
  [[nodiscard]] int visits(const std::string& name) const;

 private:
  struct Moment {
    double time;
    std::size_t letter;
    Numbers state;
  };

  bool fail(const std::string& what);
  Numbers estimate();
  void check_inputs(const Reply& reply);
  void check_time(const Reply& reply);
  void serve_stop(const Reply& reply);
  void check_stop();
  [[nodiscard]] Numbers hostile_way(const Numbers& input) const;
  void choose_push(const Numbers& input);
  void hold(const Numbers& input, double seconds);
  void inspect(const Numbers& before);
  void record_crossings(const Numbers& a, const Numbers& b, Label at_b, int halvings);
  [[nodiscard]] std::string spelt() const;

  World world_;
  Plant plant_;
  Dice dice_;
  Numbers origin_;
  Numbers x_;
  Numbers push_{};
  std::optional<Numbers> last_input_;
  Numbers error_{};
  Numbers acting_{};  // The input, after its lag.
  std::deque<std::pair<double, Numbers>> past_;
  double lag_ = 0;
  double time_ = 0;
  double waited_ = 0;
  double still_since_ = 0;
  double release_at_ = 0;
  double due_ = std::numeric_limits<double>::infinity();  // The least bound claimed in this lap.
  std::string stop_;                                      // Where the robot says that it stands.
  std::vector<std::string> stops_;
  double variation_ = 0;
  double wall_slack_ = 0;    // How far the robot can move before the clearance needs a new look.
  double border_slack_ = 0;  // The same for its letter.
  Trace trace_;
  std::vector<Moment> laps_;
  std::optional<Moment> settled_;
  std::string violation_;
};

}  // namespace judge
