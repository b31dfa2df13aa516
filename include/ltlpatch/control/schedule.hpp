#pragma once

// What the proof adds to a plan for its controller: the stops, and the time that is left.

#include <cstdint>
#include <string_view>

namespace ltlpatch::detail {

/// Where a leg ends.
struct LegEnd {
  const char* stop = nullptr;  ///< The stop's name, if the robot waits there.
  bool faces = false;          ///< The stop has a heading.
  float heading = 0;
  std::uint64_t mark = 0;  ///< Equal in two plans whose robots rest here alike.

  static constexpr void each_field(auto& self, auto&& visit) {
    visit("stop", self.stop);
    visit("faces", self.faces);
    visit("heading", self.heading);
    visit("mark", self.mark);
  }
};

inline bool is_same_name(const char* a, const char* b) noexcept {
  return a != nullptr && b != nullptr && std::string_view(a) == b;
}

/// At the distance d from a patch's centre, its leg is done within leg + pace max(0, d - knee)
/// seconds, and the lap or the mission likewise. All are rounded up.
struct Timing {
  float leg = 0;
  float lap = 0;
  float pace = 0;
  float knee = 0;    ///< Rounded down.
  float onward = 0;  ///< The length of the way from the centre to the leg's end.

  static constexpr void each_field(auto& self, auto&& visit) {
    visit("leg", self.leg);
    visit("lap", self.lap);
    visit("pace", self.pace);
    visit("knee", self.knee);
    visit("onward", self.onward);
  }
};

/// What the mission asks of the active patch.
struct Duty {
  bool rests = false;  ///< The robot is to come to rest in it.
  const LegEnd* end = nullptr;
  const Timing* timing = nullptr;

  [[nodiscard]] bool faces() const noexcept { return end != nullptr && end->faces; }
  [[nodiscard]] bool is_stop() const noexcept { return end != nullptr && end->stop != nullptr; }
};

}  // namespace ltlpatch::detail
