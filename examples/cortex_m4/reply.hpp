#pragma once

#include <array>
#include <cstdint>

/// What a controller answered to one state. Host and firmware lay it out alike.
struct Reply {
  std::array<float, 2> input;
  std::uint32_t status;
  std::uint32_t laps;
};

/// One step of the control loop.
Reply reply_to(auto& controller, const std::array<float, 2>& position) {
  const auto [input, status] = controller.step({position[0], position[1]});
  return {{static_cast<float>(input[0]), static_cast<float>(input[1])},
          static_cast<std::uint32_t>(status),
          controller.laps()};
}
