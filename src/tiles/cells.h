// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "tiles/face_source.h"
#include "tiles/teamwork.h"
#include "tiles/tile_store.h"

namespace whittle::internal {

/// A model's faces on disk, sorted into the cells of a k-d tree along its own axes.
class Cells {
 public:
  /// The source must outlive this, and have faces.
  Cells(const Face_source& source, const std::filesystem::path& folder, std::size_t faces_a_cell);

  /// `margin` is as for `Tile_store::distribute`. Returns false if it was cancelled.
  bool distribute(const Teamwork& team, std::optional<double> margin,
                  const Progress_callback& progress) const;

  const Tiling& tiling() const { return tiling_; }
  std::size_t count() const { return tiling_.tiles(); }
  /// The length under which a quarter of the edges lie, by a sample.
  double short_edge() const { return short_edge_; }

  // These are for when the faces are distributed.
  Box box() const { return store_.box(chunks()); }
  /// With the model's groups. Throws `Input_error` if the cell has more than `most_faces`.
  Part read(std::size_t cell, std::size_t most_faces) const;

 private:
  static constexpr std::size_t faces_a_chunk = 65536;

  std::size_t chunks() const { return (source_.faces() + faces_a_chunk - 1) / faces_a_chunk; }
  Tiling sampled_tiling(std::size_t cells);

  const Face_source& source_;
  Tile_store store_;
  double short_edge_ = 0;
  Tiling tiling_;
};

}  // namespace whittle::internal
