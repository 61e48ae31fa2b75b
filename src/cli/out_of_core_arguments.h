// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "cli/arguments.h"
#include "whittle/out_of_core.h"

namespace whittle::cli {

void add_out_of_core_flags(CLI::App& app, Out_of_core_options& options);

Result run_out_of_core(const File_job& job, Simplify_options options,
                       const Out_of_core_options& out_of_core);

}  // namespace whittle::cli
