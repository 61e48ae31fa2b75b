// SPDX-License-Identifier: GPL-3.0-or-later
#include "tiles/cells.h"

namespace whittle::internal {
namespace {

/// No round of a run out of core has this number, so both can share a folder.
constexpr unsigned round_of_cells = 1000;

}  // namespace

Cells::Cells(const Face_source& source, const std::filesystem::path& folder,
             std::size_t faces_a_cell)
    : source_(source),
      store_(folder, round_of_cells, source.layout()),
      tiling_(sampled_tiling((source.faces() + faces_a_cell - 1) / faces_a_cell)) {}

Tiling Cells::sampled_tiling(std::size_t cells) {
  // The cells then differ by about 3% in their faces.
  constexpr std::size_t samples_a_cell = 1024;
  const std::size_t count = samples_a_cell * cells;
  std::vector<Vec3> middles;
  std::vector<double> edges;
  for (std::size_t i = 0; i < count; ++i) {
    const Corners t =
        source_.layout().corners(source_.read(sampled_face(i, count, source_.faces()), 1), 0);
    middles.push_back(centroid(t));
    if (const double edge = length(t[i % 3] - t[next_corner(i % 3)]); edge > 0)
      edges.push_back(edge);
  }
  std::sort(edges.begin(), edges.end());
  if (!edges.empty()) short_edge_ = edges[edges.size() / 4];
  return {std::move(middles), cells, Transform{}.axes};
}

bool Cells::distribute(const Teamwork& team, std::optional<double> margin,
                       const Progress_callback& progress) const {
  return team.share_out(chunks(), progress, [&](std::size_t chunk) {
    const std::uint64_t first = chunk * faces_a_chunk;
    if (!store_.is_distributed(chunk))
      store_.distribute(
          chunk,
          source_.read(first, std::min<std::uint64_t>(faces_a_chunk, source_.faces() - first)),
          tiling_, margin);
  });
}

Part Cells::read(std::size_t cell, std::size_t most_faces) const {
  const Soup soup =
      store_.collect(cell, chunks(), std::min<std::uint64_t>(most_faces, source_.faces()));
  return {indexed(source_.layout(), soup).mesh, source_.model().parts[0].groups};
}

}  // namespace whittle::internal
