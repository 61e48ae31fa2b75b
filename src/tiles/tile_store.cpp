// SPDX-License-Identifier: GPL-3.0-or-later
#include "tiles/tile_store.h"

#include "io/output_files.h"
#include "io/random_access_file.h"
#include "support/parallel.h"
#include "whittle/error.h"

namespace whittle::internal {

std::filesystem::path Tile_store::path(const char* kind, std::size_t number) const {
  return folder_ / fmt::format("{}-{}-{}", round_, kind, number);
}

void Tile_store::distribute(std::size_t chunk, const Soup& soup, const Tiling& tiling) const {
  std::vector<Triangle> tiles(layout_->faces(soup));
  parallel_for(tiles.size(), 4096, [&](std::size_t f) {
    tiles[f] = tiling.tiles_of(*layout_, layout_->face(soup, f));
  });
  std::vector<std::vector<Index>> faces(tiling.tiles());
  for (Index f = 0; f < tiles.size(); ++f) {
    for (const Index tile : tiles[f]) {
      if (faces[tile].empty() || faces[tile].back() != f) faces[tile].push_back(f);
    }
  }
  Output_file file(path("distributed", chunk));
  std::uint64_t offset = sizeof(std::uint64_t) * (faces.size() + 1);
  file.put(offset);
  for (const std::vector<Index>& list : faces)
    file.put(offset += list.size() * layout_->face_bytes());
  for (const std::vector<Index>& list : faces) {
    for (const Index f : list) file.write(layout_->face(soup, f));
  }
  file.commit();
}

Soup Tile_store::collect(std::size_t tile, std::size_t chunks, std::size_t most_faces) const {
  Soup soup;
  soup.reserve(most_faces * layout_->face_bytes());
  for (std::size_t chunk = 0; chunk < chunks; ++chunk) {
    const Random_access_file file(path("distributed", chunk));
    const auto [begin, end] = file.get<std::array<std::uint64_t, 2>>(sizeof(std::uint64_t) * tile);
    if (layout_->faces(soup) + (end - begin) / layout_->face_bytes() > most_faces)
      throw Input_error("too many faces meet in one place to be cut into tiles; allow more memory");
    file.read(begin, end - begin, soup);
  }
  return soup;
}

void Tile_store::keep_probe(std::size_t probe, const Soup& soup) const {
  Output_file file(path("probe", probe));
  file.write(soup);
  file.commit();
}

Soup Tile_store::probe(std::size_t probe) const {
  const Random_access_file file(path("probe", probe));
  Soup soup;
  file.read(0, file.size(), soup);
  return soup;
}

void Tile_store::finish(std::size_t tile, const Finished_tile& result) const {
  Output_file file(path("finished", tile));
  file.put(result.repairs);
  file.write(result.soup);
  file.commit();
}

std::size_t Tile_store::finished_faces(std::size_t tile) const {
  return (Random_access_file(path("finished", tile)).size() - sizeof(Repairs)) /
         layout_->face_bytes();
}

Soup Tile_store::finished(std::size_t tile, std::size_t first, std::size_t count) const {
  Soup soup;
  Random_access_file(path("finished", tile))
      .read(sizeof(Repairs) + first * layout_->face_bytes(), count * layout_->face_bytes(), soup);
  return soup;
}

Repairs Tile_store::repairs(std::size_t tile) const {
  return Random_access_file(path("finished", tile)).get<Repairs>(0);
}

std::optional<Tile_store::Summary> Tile_store::summary() const {
  if (!std::filesystem::exists(path("summary", 0))) return std::nullopt;
  return Random_access_file(path("summary", 0)).get<Summary>(0);
}

void Tile_store::close(const Summary& summary) const {
  Output_file file(path("summary", 0));
  file.put(summary);
  file.commit();
}

void Tile_store::remove(const char* kind, std::size_t number) const {
  std::error_code ignored;
  std::filesystem::remove(path(kind, number), ignored);
}

}  // namespace whittle::internal
