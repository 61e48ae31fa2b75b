// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "whittle/out_of_core.h"

namespace whittle::cli {

/// The processes that mpirun started, or else this one alone. Throws `Option_error` under mpirun if
/// the program was built without MPI.
const Team& team_of_this_run();

}  // namespace whittle::cli
