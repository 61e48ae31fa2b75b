// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "io/pickle/pickle.h"
#include "options/check.h"
#include "whittle/tileset.h"

// The jobs as the command line and Python call them. The public calls are these, on requests that
// hold only their own options.
namespace whittle::internal {

/// What this build reads and writes, and what it lacks, for the help.
std::string formats_in_words();

Read_options read_options_of(const Request& request, const std::filesystem::path& output);

/// Declares the request's frame for a scene whose format names none.
void declare_if_unnamed(Scene& scene, const Request& request);

/// Gives single attributes their weights, and a CAD part normals if the output has a use for them.
void prepare_scene(Scene& scene, const Request& request, const std::filesystem::path& output);

Report simplify(Scene& scene, const Request& request);
std::vector<Level> make_lods(const Scene& scene, const Request& request);
std::optional<Progressive_mesh> make_progressive(const Scene& scene, Request request,
                                                 Report* report);

Defeature_options defeature_options_of(const Request& request);
/// Drops the small parts that the request names, before features are looked for. Returns warnings.
std::vector<std::string> drop_parts_first(Scene& scene, Request& request);

bool exceeds_memory(const std::filesystem::path& input, const Request& request, const Team& team);
Report simplify_out_of_core(const std::filesystem::path& input, const std::filesystem::path& output,
                            const Request& request, const Team& team);

Tileset_report write_tileset(const std::filesystem::path& input,
                             const std::filesystem::path& folder, const Request& request,
                             const Team& team);
Tileset_report write_tileset(const Scene& scene, const std::filesystem::path& folder,
                             const Request& request, const Team& team);

}  // namespace whittle::internal
