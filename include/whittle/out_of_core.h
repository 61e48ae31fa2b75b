// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>

#include "whittle/report.h"
#include "whittle/texture.h"

namespace whittle {
/// \addtogroup files
/// @{

/// Processes that make the same call, and share the input and the scratch folder.
struct Team {
  unsigned rank = 0;
  unsigned size = 1;
  /// Waits for every process, and returns the least of their values, as `MPI_Allreduce` with
  /// `MPI_MIN` does. One process needs none.
  std::function<std::uint64_t(std::uint64_t)> least;
  /// How many of them run on this machine, and share its memory.
  unsigned on_this_machine = 1;
};

struct Out_of_core_options {
  /// Bytes for each process. Unset, three quarters of the machine's, or of its container's limit,
  /// shared among the processes on it.
  std::optional<std::uint64_t> memory;
  /// Where the folder of tiles is made. Empty, it is made beside the output.
  std::filesystem::path scratch;
  Team team;
  Write_options write;
  /// Set to bake new textures, as `simplify_and_bake` does.
  std::optional<Bake_options> bake = std::nullopt;
  Declared_frame frame = {};
};

/// Whether to read the file and call `simplify` would take more memory than there is, by an
/// estimate from its header or its size.
bool exceeds_memory(const std::filesystem::path& input, const Simplify_options& options,
                    const Out_of_core_options& out_of_core);

/// Simplifies an OBJ, PLY, glTF or binary STL file, or a folder of blocks, in tiles on disk until
/// it fits in memory, and finishes there. The result is one mesh in world space.
///
/// The result depends on the memory, but not on the number of processes or threads. Rank 0 writes
/// it, and gets the full report. If a run is killed, the same call resumes from its finished tiles.
///
/// \throws Option_error for an option that needs the whole mesh, or a result that would not fit.
/// \throws Input_error if the file is damaged or cannot be streamed.
/// \throws Output_error if a tile or the result cannot be written.
Report simplify_out_of_core(const std::filesystem::path& input, const std::filesystem::path& output,
                            const Simplify_options& options,
                            const Out_of_core_options& out_of_core = {});

/// @}
}  // namespace whittle
