// SPDX-License-Identifier: GPL-3.0-or-later
#include "system/signals.h"

#include <unistd.h>

#include <array>
#include <atomic>
#include <csignal>
#include <string_view>

namespace whittle::internal {
namespace {

constexpr std::array<int, 3> ending_signals{SIGINT, SIGTERM, SIGHUP};

std::atomic<bool> delayed{false};
std::atomic<int> waiting{0};

void end_on_signal(int signal) {
  waiting = signal;
  if (delayed) return;
  constexpr std::string_view message = "\nwhittle: cancelled\n";
  [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, message.data(), message.size());
  // Dying of the signal itself lets a calling shell stop its loop too.
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

}  // namespace

bool is_error_output_a_terminal() { return isatty(STDERR_FILENO) != 0; }

void handle_signals() {
  for (const int signal : ending_signals) {
    // A signal that the caller ignores, as nohup does, stays ignored.
    if (std::signal(signal, end_on_signal) == SIG_IGN) std::signal(signal, SIG_IGN);
  }
  std::signal(SIGXFSZ, SIG_IGN);
}

void ignore_signals() {
  for (const int signal : ending_signals) std::signal(signal, SIG_IGN);
}

void delay_signals() { delayed = true; }

void resume_signals() {
  delayed = false;
  if (waiting != 0) end_on_signal(waiting);
}

bool is_signal_waiting() { return waiting != 0; }

}  // namespace whittle::internal
