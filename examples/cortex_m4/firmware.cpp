// Runs an exported plan on a Cortex-M4F. The host's files, reached by semihosting, stand in for
// the state estimate and the motors. run.sh builds it, once the host has written patrol.hpp.

#if __has_include("patrol.hpp")

#include <algorithm>
#include <array>
#include <cstdint>
#include <string_view>
#include <type_traits>

#include "patrol.hpp"
#include "reply.hpp"

extern "C" int semihost(int operation, const void* arguments);
extern "C" std::uint32_t stack_depth();
extern "C" void spin(std::uint32_t pairs_of_instructions);

namespace {

class HostFile {
 public:
  enum Mode { reading = 1, writing = 5 };

  HostFile(std::string_view name, Mode mode)
      : handle_(call(0x01, name.data(), mode, name.size())) {}
  bool read(auto& record) const { return call(0x06, handle_, &record, sizeof record) == 0; }
  bool write(const auto& record) const { return call(0x05, handle_, &record, sizeof record) == 0; }

 private:
  static int call(int operation, auto... arguments) {
    const std::uintptr_t block[] = {(std::uintptr_t)arguments...};
    return semihost(operation, block);
  }

  int handle_;
};

/// The ticks of SysTick that `work` takes. QEMU's -icount makes them proportional to instructions.
std::uint32_t ticks_of(const auto& work) {
  constexpr std::uint32_t most = 0xffffff, on_the_core_clock = 5;
  auto* const systick = reinterpret_cast<volatile std::uint32_t*>(0xe000e010);
  systick[1] = most;
  systick[0] = on_the_core_clock;
  const std::uint32_t before = systick[2];
  asm volatile("" ::: "memory");
  work();
  asm volatile("" ::: "memory");
  return (before - systick[2]) & most;
}

}  // namespace

int main() {
  using Model = std::remove_cvref_t<decltype(ltlpatch_plans::patrol::model)>;
  const HostFile states("states.bin", HostFile::reading);
  const HostFile replies("replies.bin", HostFile::writing);
  ltlpatch::Controller controller{ltlpatch_plans::patrol::plan};
  std::uint32_t worst = 0, steps = 0, total = 0;
  for (ltlpatch::Vector<float, Model::states> state; states.read(state); ++steps) {
    Reply<Model::inputs> reply{};
    const std::uint32_t ticks =
        ticks_of([&] { reply = reply_to<Model::inputs, float>(controller, state); });
    worst = std::max(worst, ticks);
    total += ticks;
    if (!replies.write(reply)) return 1;
  }
  // run.sh reads these. The last is the scale: the ticks of 100,000 instructions.
  const std::array costs{stack_depth(), worst, total / steps, ticks_of([] { spin(50'000); })};
  return HostFile("costs.bin", HostFile::writing).write(costs) ? 0 : 1;
}

#endif
