// Runs an exported plan on a Cortex-M4F. The host's files, reached by semihosting, stand in for
// the state estimate and the motors. run.sh builds it, once host.cpp has written patrol.hpp.

#if __has_include("patrol.hpp")

#include <cstdint>
#include <string_view>

#include "patrol.hpp"
#include "reply.hpp"

extern "C" int semihost(int operation, const void* arguments);
extern "C" std::uint32_t stack_depth();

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

}  // namespace

int main() {
  const HostFile states("states.bin", HostFile::reading);
  const HostFile replies("replies.bin", HostFile::writing);
  ltlpatch::Controller controller{ltlpatch_plans::patrol::plan};
  for (std::array<float, 2> position{}; states.read(position);) {
    if (!replies.write(reply_to(controller, position))) return 1;
  }
  return replies.write(stack_depth()) ? 0 : 1;
}

#endif
