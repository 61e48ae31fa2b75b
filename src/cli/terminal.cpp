// SPDX-License-Identifier: GPL-3.0-or-later
#include "cli/terminal.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <csignal>
#include <string_view>

namespace whittle::cli {
namespace {

constexpr std::array<int, 3> ending_signals{SIGINT, SIGTERM, SIGHUP};

std::atomic<bool> delayed{false};
std::atomic<int> waiting{0};

extern "C" void cancel(int signal) {
  waiting = signal;
  if (delayed) return;
  constexpr std::string_view message = "\nwhittle: cancelled\n";
  [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, message.data(), message.size());
  // Dying of the signal itself lets a calling shell stop its loop too.
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

}  // namespace

Progress_callback progress_bar() {
  if (isatty(STDERR_FILENO) == 0) return [](double /*share*/) { return waiting == 0; };
  return [shown = -1](double share) mutable {
    constexpr int width = 40;
    const int percent = static_cast<int>(100 * std::clamp(share, 0.0, 1.0));
    if (percent == 100) {
      fmt::print(stderr, "\r{:{}}\r", "", width + 7);
    } else if (percent != shown) {
      fmt::print(stderr, "\r[{:{}}] {:2}%",
                 std::string(static_cast<std::size_t>(percent * width / 100), '#'), width, percent);
    }
    shown = percent;
    return waiting == 0;
  };
}

Progress_callback resumable_progress_bar(bool is_drawn) {
  return [bar = is_drawn ? progress_bar() : nullptr](double share) {
    if (share >= 1) ignore_signals();
    return !bar || bar(share);
  };
}

void handle_signals() {
  for (const int signal : ending_signals) {
    // A signal that the caller ignores, as nohup does, stays ignored.
    if (std::signal(signal, cancel) == SIG_IGN) std::signal(signal, SIG_IGN);
  }
  // A limit on file size then fails the write, like a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
}

void ignore_signals() {
  for (const int signal : ending_signals) std::signal(signal, SIG_IGN);
}

Outputs::Outputs(std::unique_ptr<Output_batch> batch) : batch_(std::move(batch)) { delayed = true; }

Outputs::~Outputs() {
  batch_.reset();
  delayed = false;
  if (waiting != 0) cancel(waiting);
}

std::vector<std::string> Outputs::commit() {
  ignore_signals();
  if (waiting != 0) throw Error("cancelled");
  return batch_->commit();
}

std::string printable(std::string text) {
  std::replace_if(
      text.begin(), text.end(),
      [](char c) { return static_cast<unsigned char>(c) < ' ' || c == 0x7f; }, '?');
  return text;
}

}  // namespace whittle::cli
