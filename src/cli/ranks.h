// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "whittle/out_of_core.h"

namespace whittle::cli {

/// The processes that mpirun started, for as long as this lives; or else this one alone.
class Ranks {
 public:
  /// Throws `Option_error` under mpirun if the program was built without MPI.
  Ranks();
  Ranks(const Ranks&) = delete;
  Ranks& operator=(const Ranks&) = delete;
  ~Ranks();

  const Team& team() const { return team_; }

 private:
  Team team_;
};

}  // namespace whittle::cli
