#pragma once

// Progress on a terminal, and Ctrl-C.

#include <atomic>
#include <csignal>
#include <cstdio>
#include <string_view>

#if __has_include(<unistd.h>)
#include <unistd.h>
#endif

#include "ltlpatch/mission/options.hpp"

namespace mission {

/// While it lives, Ctrl-C asks the work to stop (a second one ends the program), and a terminal
/// shows the stage of the work on one line.
class Console {
 public:
  Console() : on_interrupt_(catch_signal(SIGINT)), on_terminate_(catch_signal(SIGTERM)) {}
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;
  ~Console() {
    clear();
    std::signal(SIGINT, on_interrupt_);
    std::signal(SIGTERM, on_terminate_);
  }

  [[nodiscard]] bool cancelled() const { return cancel_; }

  void show(std::string_view stage) {
    if (!is_terminal()) return;
    const int length = static_cast<int>(stage.size() < 74 ? stage.size() : 74);
    std::fprintf(stderr, "\r\x1b[K%.*s ...", length, stage.data());
    shown_ = true;
  }

  /// Makes room for other output.
  void clear() {
    if (shown_) std::fputs("\r\x1b[K", stderr);
    shown_ = false;
  }

  /// Lets a search or a proof be watched and stopped from here.
  void attach(ltlpatch::Options& options, double time_budget) {
    options.time_budget = time_budget;
    options.cancel = &cancel_;
    options.on_progress = [this](std::string_view stage) { show(stage); };
  }

 private:
  using Handler = void (*)(int);

  static Handler catch_signal(int number) {
    const Handler before = std::signal(number, [](int caught) {
      cancel_ = true;
      std::signal(caught, SIG_DFL);
    });
    if (before == SIG_IGN) std::signal(number, SIG_IGN);  // As for a job in the background.
    return before;
  }

  static bool is_terminal() {
#if __has_include(<unistd.h>)
    return ::isatty(STDERR_FILENO) != 0;
#else
    return false;
#endif
  }

  static inline std::atomic<bool> cancel_ = false;
  Handler on_interrupt_;
  Handler on_terminate_;
  bool shown_ = false;
};

}  // namespace mission
