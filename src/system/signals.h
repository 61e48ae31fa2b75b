// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

namespace whittle::internal {

bool is_error_output_a_terminal();

/// Has Ctrl-C and its kin end the program at once, which is safe wherever nothing is being written.
/// A limit on file size fails the write, like a full disk.
void handle_signals();
/// From now on the program goes on whatever such signal comes.
void ignore_signals();

/// Until `resume_signals`, such a signal only waits.
void delay_signals();
void resume_signals();
bool is_signal_waiting();

}  // namespace whittle::internal
