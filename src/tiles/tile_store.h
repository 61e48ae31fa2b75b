// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <filesystem>

#include "mesh/prepared_mesh.h"
#include "tiles/soup.h"
#include "tiles/tiling.h"

namespace whittle::internal {

struct Finished_tile {
  struct Findings {
    Repairs repairs;
    /// The distance that is proved between the tile and its result, or an attribute's gap if more.
    double bound = 0;
  };

  Soup soup;
  Findings findings;
};

/// The files of one round. A chunk of the round's input is distributed by tile, a tile is collected
/// from all chunks, and its result is a chunk of the next round. A file that exists is complete.
class Tile_store {
 public:
  Tile_store(std::filesystem::path folder, unsigned round, const Soup_layout& layout)
      : folder_(std::move(folder)), round_(round), layout_(&layout) {}

  bool is_distributed(std::size_t chunk) const {
    return std::filesystem::exists(path("distributed", chunk));
  }
  /// A face goes to every tile that it comes within `margin` of, and the tile of its first corner
  /// owns it. Without a margin, it goes only to the tile of its middle.
  void distribute(std::size_t chunk, const Soup& soup, const Tiling& tiling,
                  std::optional<double> margin) const;
  /// Around the faces of all chunks, once they are distributed.
  Box box(std::size_t chunks) const;
  /// Throws `Input_error` if the tile has more than `most_faces`.
  Soup collect(std::size_t tile, std::size_t chunks, std::size_t most_faces) const;

  /// A probe is a small piece of a tile, which every process needs.
  bool has_probe(std::size_t probe) const { return std::filesystem::exists(path("probe", probe)); }
  void keep_probe(std::size_t probe, const Soup& soup) const;
  Soup probe(std::size_t probe) const;

  bool is_finished(std::size_t tile) const {
    return std::filesystem::exists(path("finished", tile));
  }
  void finish(std::size_t tile, const Finished_tile& result) const;
  std::size_t finished_faces(std::size_t tile) const;
  Soup finished(std::size_t tile, std::size_t first, std::size_t count) const;
  Finished_tile::Findings findings(std::size_t tile) const;

  /// What later rounds need to know, once every tile is finished.
  struct Summary {
    std::size_t tiles = 0;
    Repairs repairs = {};
    /// The input's.
    double diagonal = 0;
    /// What all rounds so far are proved to have used of the error, and what the last was allowed.
    double used_error = 0;
    double last_error = 0;
    /// Before the last round.
    std::uint64_t faces = 0;
  };
  std::optional<Summary> summary() const;
  void close(const Summary& summary) const;

  void remove_distributed(std::size_t chunk) const { remove("distributed", chunk); }
  void remove_finished(std::size_t tile) const { remove("finished", tile); }

 private:
  std::filesystem::path path(const char* kind, std::size_t number) const;
  void remove(const char* kind, std::size_t number) const;

  std::filesystem::path folder_;
  unsigned round_;
  const Soup_layout* layout_;
};

}  // namespace whittle::internal
