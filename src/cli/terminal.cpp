// SPDX-License-Identifier: GPL-3.0-or-later
#include "cli/terminal.h"

#include <fmt/format.h>

#include <algorithm>

#include "system/signals.h"

namespace whittle::cli {

Progress_callback progress_bar() {
  if (!internal::is_error_output_a_terminal())
    return [](double /*share*/) { return !internal::is_signal_waiting(); };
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
    return !internal::is_signal_waiting();
  };
}

Progress_callback resumable_progress_bar(bool is_drawn) {
  return [bar = is_drawn ? progress_bar() : nullptr](double share) {
    if (share >= 1) internal::ignore_signals();
    return !bar || bar(share);
  };
}

Outputs::Outputs(std::unique_ptr<Output_batch> batch) : batch_(std::move(batch)) {
  internal::delay_signals();
}

Outputs::~Outputs() {
  batch_.reset();
  internal::resume_signals();
}

std::vector<std::string> Outputs::commit() {
  internal::ignore_signals();
  if (internal::is_signal_waiting()) throw Error("cancelled");
  return batch_->commit();
}

std::string printable(std::string text) {
  std::replace_if(
      text.begin(), text.end(),
      [](char c) { return static_cast<unsigned char>(c) < ' ' || c == 0x7f; }, '?');
  return text;
}

}  // namespace whittle::cli
