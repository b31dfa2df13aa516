#pragma once

#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>

/// What a controller answered to one state. Host and firmware lay it out alike.
template <std::size_t Inputs>
struct Reply {
  std::array<float, Inputs> input;
  std::uint32_t status;
  std::uint32_t laps;
};

/// One step of the control loop.
template <std::size_t Inputs, std::floating_point Real>
Reply<Inputs> reply_to(auto& controller, const auto& state) {
  const auto [input, status] = controller.step(state.template cast<Real>());
  Reply<Inputs> reply{{}, static_cast<std::uint32_t>(status), controller.laps()};
  for (std::size_t j = 0; j < Inputs; ++j) reply.input[j] = static_cast<float>(input[j]);
  return reply;
}
