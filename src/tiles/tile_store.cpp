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

void Tile_store::distribute(std::size_t chunk, const Soup& soup, const Tiling& tiling,
                            std::optional<double> margin) const {
  const auto for_each_tile = [&](const Corners& t, const auto& visit) {
    return margin ? tiling.for_each_met(t, *margin, visit) : visit(tiling.tile_of(centroid(t)));
  };
  // Most faces meet only one.
  std::vector<Index> only_tile(layout_->faces(soup));
  parallel_for(only_tile.size(), 4096, [&](std::size_t f) {
    std::size_t count = 0;
    for_each_tile(layout_->corners(soup, f),
                  [&](Index tile) { only_tile[f] = count++ == 0 ? tile : no_index; });
  });
  std::vector<std::vector<Index>> faces(tiling.tiles());
  Box box;
  for (Index f = 0; f < only_tile.size(); ++f) {
    const Corners t = layout_->corners(soup, f);
    for (const Vec3& p : t) box.add(p);
    if (only_tile[f] != no_index) {
      faces[only_tile[f]].push_back(f);
    } else {
      for_each_tile(t, [&](Index tile) { faces[tile].push_back(f); });
    }
  }
  Output_file file(path("distributed", chunk));
  file.put(box);
  std::uint64_t offset = sizeof(Box) + sizeof(std::uint64_t) * (faces.size() + 1);
  file.put(offset);
  for (const std::vector<Index>& list : faces)
    file.put(offset += list.size() * layout_->face_bytes());
  for (const std::vector<Index>& list : faces) {
    for (const Index f : list) file.write(layout_->face(soup, f));
  }
  file.commit();
}

Box Tile_store::box(std::size_t chunks) const {
  Box box;
  for (std::size_t chunk = 0; chunk < chunks; ++chunk) {
    const auto own = Random_access_file(path("distributed", chunk)).get<Box>(0);
    if (!own.empty()) box.add(own);
  }
  return box;
}

Soup Tile_store::collect(std::size_t tile, std::size_t chunks, std::size_t most_faces) const {
  Soup soup;
  soup.reserve(most_faces * layout_->face_bytes());
  for (std::size_t chunk = 0; chunk < chunks; ++chunk) {
    const Random_access_file file(path("distributed", chunk));
    const auto [begin, end] =
        file.get<std::array<std::uint64_t, 2>>(sizeof(Box) + sizeof(std::uint64_t) * tile);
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
  file.put(result.findings);
  file.write(result.soup);
  file.commit();
}

std::size_t Tile_store::finished_faces(std::size_t tile) const {
  return (Random_access_file(path("finished", tile)).size() - sizeof(Finished_tile::Findings)) /
         layout_->face_bytes();
}

Soup Tile_store::finished(std::size_t tile, std::size_t first, std::size_t count) const {
  Soup soup;
  Random_access_file(path("finished", tile))
      .read(sizeof(Finished_tile::Findings) + first * layout_->face_bytes(),
            count * layout_->face_bytes(), soup);
  return soup;
}

Finished_tile::Findings Tile_store::findings(std::size_t tile) const {
  return Random_access_file(path("finished", tile)).get<Finished_tile::Findings>(0);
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
