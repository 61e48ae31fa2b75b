// SPDX-License-Identifier: GPL-3.0-or-later
#include "cli/ranks.h"

#include <cstdio>
#include <cstdlib>
#include <string_view>

#ifdef WHITTLE_MPI
#include <mpi.h>
#endif

namespace whittle::cli {
namespace {

class Ranks {
 public:
  Ranks();
  Ranks(const Ranks&) = delete;
  Ranks& operator=(const Ranks&) = delete;
  ~Ranks();

  const Team& team() const { return team_; }

 private:
  Team team_;
};

/// Starting MPI takes a while, so a plain run is told by the launchers' variables. PMIx has none
/// for the size, and Slurm sets that of a step for any launch, also of one task in a job array.
bool is_one_of_several() {
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"}) {
    if (const char* size = std::getenv(name)) return std::string_view(size) != "1";
  }
  const char* tasks = std::getenv("SLURM_STEP_NUM_TASKS");
  return std::getenv("PMIX_RANK") != nullptr &&
         (tasks == nullptr || std::string_view(tasks) != "1");
}

#ifdef WHITTLE_MPI

Ranks::Ranks() {
  if (!is_one_of_several()) return;
  int threading = 0;
  int rank = 0;
  int size = 1;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &threading);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  MPI_Comm machine = MPI_COMM_NULL;
  int on_machine = 1;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  MPI_Comm_size(machine, &on_machine);
  MPI_Comm_free(&machine);
  team_ = {static_cast<unsigned>(rank), static_cast<unsigned>(size),
           [](std::uint64_t value) {
             MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_UINT64_T, MPI_MIN, MPI_COMM_WORLD);
             return value;
           },
           static_cast<unsigned>(on_machine)};
}

#else

Ranks::Ranks() {
  if (is_one_of_several())
    throw Option_error("this whittle was built without MPI; configure it with -DWHITTLE_MPI=ON");
}

#endif

Ranks::~Ranks() {
#ifdef WHITTLE_MPI
  if (!team_.least) return;
  std::fflush(stdout);
  MPI_Barrier(MPI_COMM_WORLD);
  MPI_Finalize();
#endif
}

}  // namespace

const Team& team_of_this_run() {
  // It lasts until exit: mpirun kills all once one has failed, perhaps before the cause is printed.
  static const Ranks ranks;
  return ranks.team();
}

}  // namespace whittle::cli
