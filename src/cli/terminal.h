// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <string>

#include "whittle/options.h"
#include "whittle/output_batch.h"

namespace whittle::cli {

/// Draws a bar on standard error, if that is a terminal, and wipes it at the end. It cancels the
/// run if a signal is waiting.
Progress_callback progress_bar();

/// The same for a run that can resume. Until its result is written, a signal ends it at once and
/// leaves its tiles.
Progress_callback resumable_progress_bar(bool is_drawn);

/// The files of a command. While it lives, a signal waits, so that no temporary file is left
/// behind.
class Outputs {
 public:
  explicit Outputs(std::unique_ptr<Output_batch> batch = std::make_unique<Output_batch>());
  Outputs(const Outputs&) = delete;
  Outputs& operator=(const Outputs&) = delete;
  ~Outputs();

  Output_batch& batch() { return *batch_; }
  /// Ends the program if a signal has come, and the old files are then still there. Otherwise it
  /// is too late for one. Returns the batch's warnings.
  std::vector<std::string> commit();

 private:
  std::unique_ptr<Output_batch> batch_;
};

/// `text` with control characters replaced, so that a name from a file cannot steer the terminal.
std::string printable(std::string text);

}  // namespace whittle::cli
