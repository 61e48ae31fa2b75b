// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <string>

#include "whittle/options.h"

namespace whittle::cli {

/// Draws a bar on standard error, if that is a terminal, and wipes it at the end.
Progress_callback progress_bar();

/// Until `finish_despite_signals`, Ctrl-C ends the program at once: nothing has been written.
void handle_signals();
/// From now on a signal is ignored, so that no temporary file is left behind.
void finish_despite_signals();

/// `text` with control characters replaced, so that a name from a file cannot steer the terminal.
std::string printable(std::string text);

}  // namespace whittle::cli
