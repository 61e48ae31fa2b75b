// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <string>

#include "whittle/options.h"

namespace whittle::cli {

/// Draws a bar on standard error, if that is a terminal, and wipes it at the end.
Progress_callback progress_bar();

/// Has Ctrl-C end the program at once, which is safe wherever nothing is being written.
void handle_signals();

/// While it lives, a signal waits, so that no temporary file is left behind.
class Signal_delay {
 public:
  Signal_delay();
  Signal_delay(const Signal_delay&) = delete;
  Signal_delay& operator=(const Signal_delay&) = delete;
  ~Signal_delay();
};

/// `text` with control characters replaced, so that a name from a file cannot steer the terminal.
std::string printable(std::string text);

}  // namespace whittle::cli
