// SPDX-License-Identifier: GPL-3.0-or-later
#include "system/trial_process.h"

#include <poll.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cmath>
#include <cstdlib>
#include <thread>

#include "system/calls.h"

namespace whittle::internal {
namespace {

int watched_output = -1;

/// When it runs out, the process ends. Zero stops it.
void set_timer(double seconds) {
  itimerval timer{};
  timer.it_value.tv_sec = static_cast<time_t>(seconds);
  timer.it_value.tv_usec = static_cast<suseconds_t>(1e6 * std::fmod(seconds, 1));
  setitimer(ITIMER_PROF, &timer, nullptr);
}

bool succeeds(const std::function<bool()>& attempt) noexcept {
  try {
    return attempt();
  } catch (...) {
    return false;
  }
}

void end_with_reader() {
  std::thread([] {
    pollfd watched{watched_output, 0, 0};
    uninterrupted([&] { return poll(&watched, 1, -1); });
    if ((watched.revents & (POLLERR | POLLHUP)) != 0) std::_Exit(1);
  }).detach();
}

}  // namespace

std::FILE* take_standard_output() {
  watched_output = dup(STDOUT_FILENO);
  if (watched_output < 0 || std::freopen("/dev/null", "w", stdout) == nullptr) return nullptr;
  end_with_reader();
  return fdopen(watched_output, "wb");
}

bool try_within(double seconds, const std::function<bool()>& attempt) {
  std::array<int, 2> ends{};
  if (pipe(ends.data()) != 0) return false;
  char success = 1;
  const pid_t copy = fork();
  if (copy == 0) {
    const rlimit no_core{};
    setrlimit(RLIMIT_CORE, &no_core);
    end_with_reader();
    set_timer(seconds);
    if (!succeeds(attempt)) std::_Exit(1);
    set_timer(0);
    if (write(ends[1], &success, 1) != 1) std::_Exit(1);
    for (const int end : ends) close(end);
    return true;
  }
  close(ends[1]);
  const bool is_replaced = read(ends[0], &success, 1) == 1;
  close(ends[0]);
  if (copy > 0) waitpid(copy, nullptr, 0);
  if (is_replaced) std::_Exit(0);
  return false;
}

}  // namespace whittle::internal
