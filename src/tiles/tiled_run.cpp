// SPDX-License-Identifier: GPL-3.0-or-later
#include "tiles/tiled_run.h"

#include <fmt/format.h>

#include "support/hash.h"
#include "support/progress.h"
#include "tiles/tile_collapse.h"

namespace whittle::internal {
namespace {
/// A deeper cut would leave the locked borders with most of the faces.
constexpr double least_share_a_round = 1.0 / 64;
constexpr std::size_t samples_a_tile = 256;
constexpr std::size_t most_probes = 12;
constexpr unsigned most_rounds = 64;
/// The errors of the rounds add up, and each adds its share to the faces of the result. So a
/// round gets this share of the error, unless the one before it has shown that more is needed.
constexpr double least_error_share = 0.08;

}  // namespace

Tiled_run::Tiled_run(const Face_source& input, const Plan& plan, const Memory_plan& memory,
                     const Teamwork& team, std::filesystem::path folder)
    : input_(input), plan_(plan), memory_(memory), team_(team), folder_(std::move(folder)) {
  for (std::uint64_t first = 0; first < input.faces(); first += memory.tile_faces())
    starts_.push_back(first);
  starts_.push_back(input.faces());
}

Soup Tiled_run::read(std::size_t chunk, std::uint64_t first, std::size_t count) const {
  return round_ == 0 ? input_.read(first, count)
                     : store(round_ - 1).finished(chunk, first - starts_[chunk], count);
}

std::vector<Vec3> Tiled_run::sample(std::size_t count) const {
  std::vector<Vec3> points;
  for (std::size_t i = 0; i < count; ++i) {
    const std::uint64_t face = sampled_face(i, count, faces());
    const auto chunk =
        static_cast<std::size_t>(std::upper_bound(starts_.begin(), starts_.end(), face) -
                                 starts_.begin()) -
        1;
    points.push_back(input_.layout().position(read(chunk, face, 1), i % 3));
  }
  return points;
}

double Tiled_run::error_for_round(double error, double goal) const {
  const auto now = static_cast<double>(faces());
  const bool was_held_by_error =
      now > 3 * least_share_a_round * static_cast<double>(summary_.faces);
  // On a smooth surface, the faces fall as the error grows. A rough one needs the margin.
  const double needed =
      round_ > 0 && was_held_by_error ? 1.2 * summary_.last_error * now / goal : 0;
  return std::min(std::max(least_error_share * error, needed),
                  std::max(0.0, (1 - least_error_share) * error - summary_.used_error));
}

bool Tiled_run::run_round(double goal, Round_limit limit, const Progress_callback& progress) const {
  const double share = std::max(least_share_a_round, goal / static_cast<double>(faces()));
  const Tile_store files = store(round_);
  const std::size_t tiles = (faces() + memory_.tile_faces() - 1) / memory_.tile_faces();
  std::vector<Vec3> samples;
  team_.together([&] {
    samples = sample(samples_a_tile * tiles);
    return true;
  });
  const Tiling tiling(std::move(samples), tiles, Tiling::turned_axes(round_));
  const auto distribute = [&](std::size_t chunk) {
    if (!files.is_distributed(chunk)) files.distribute(chunk, read(chunk), tiling, 0.0);
  };
  if (!team_.share_out(chunks(), part_of(progress, 0, 0.2), distribute)) return false;

  const Tile_collapse collapse{input_.layout(), input_.model(), plan_, model_size_};
  const auto collect = [&](std::size_t tile) {
    return files.collect(tile, chunks(), memory_.most_tile_faces());
  };
  const std::size_t probes = limit == Round_limit::by_cost ? std::min(tiles, most_probes) : 0;
  const auto cut_probe = [&](std::size_t i) {
    if (files.has_probe(i)) return;
    files.keep_probe(i,
                     collapse.probe(collect(i * tiles / probes),
                                    std::min<std::size_t>(10000, memory_.tile_faces() / probes)));
  };
  if (!team_.share_out(probes, part_of(progress, 0.2, 0.2), cut_probe)) return false;

  Tile_store::Summary summary = summary_;
  team_.together([&] {
    if (round_ == 0) summary.diagonal = files.box(chunks()).diagonal();
    return true;
  });
  // The floor keeps a poor estimate of the level from spending faces that the result needs.
  Tile_collapse::Limits limits{{},
                               {},
                               limit == Round_limit::by_cost  ? share / 2
                               : limit == Round_limit::evenly ? share
                                                              : least_share_a_round / 2};
  if (plan_.keep.error)
    limits.error = error_for_round(plan_.keep.error->in_units(summary.diagonal), goal);
  const auto simplify = [&](std::size_t tile) {
    if (files.is_finished(tile)) return;
    if (limit == Round_limit::by_cost && !limits.level) {
      std::vector<Soup> soups(probes);
      for (std::size_t i = 0; i < probes; ++i) soups[i] = files.probe(i);
      limits.level = collapse.cost_level(soups, share);
    }
    files.finish(tile, collapse.run(collect(tile), tiling, tile, limits));
  };
  if (!team_.share_out(tiles, part_of(progress, 0.2, 1), simplify)) return false;

  team_.share_out(1, {}, [&](std::size_t /*task*/) {
    summary.tiles = tiles;
    summary.faces = faces();
    summary.last_error = limits.error.value_or(0);
    for (std::size_t tile = 0; tile < tiles; ++tile) {
      const Finished_tile::Findings findings = files.findings(tile);
      summary.used_error = std::max(summary.used_error, summary_.used_error + findings.bound);
      // Later rounds weld the seams that earlier ones have split, which is no repair of the
      // input.
      if (round_ == 0) summary.repairs.add(findings.repairs);
    }
    files.close(summary);
  });
  return team_.share_out(chunks(), {}, [&](std::size_t chunk) {
    files.remove_distributed(chunk);
    if (round_ > 0) store(round_ - 1).remove_finished(chunk);
  });
}

void Tiled_run::advance(const Tile_store::Summary& summary) {
  starts_.assign(1, 0);
  for (std::size_t tile = 0; tile < summary.tiles; ++tile)
    starts_.push_back(starts_.back() + store(round_).finished_faces(tile));
  summary_ = summary;
  ++round_;
}

bool Tiled_run::run(std::optional<std::uint64_t> target, const Progress_callback& progress) {
  const auto skip_finished_rounds = [&] {
    for (unsigned round = most_rounds; round-- > round_;) {
      const std::optional<Tile_store::Summary> summary = store(round).summary();
      if (!summary) continue;
      round_ = round;
      advance(*summary);
      break;
    }
    return true;
  };
  team_.together([&] {
    Box box;
    for (const Vec3& p : sample(4096)) box.add(p);
    model_size_ = box.longest_side() > 0 ? box.longest_side() : 1;
    return skip_finished_rounds();
  });
  // The fit needs a mesh that is well finer than the result, and more than that only takes time.
  const double goal = std::min(0.7 * static_cast<double>(memory_.whole_faces()),
                               8 * static_cast<double>(target.value_or(input_.faces())));
  for (double done = 0; faces() > memory_.whole_faces(); done += 0.9 * (1 - done)) {
    const std::uint64_t before = faces();
    // Small probes lose their ragged rims first, and may then show far too low a cost.
    const bool has_stalled = round_ > 0 && before > summary_.faces - summary_.faces / 8;
    const Round_limit limit = !target       ? Round_limit::by_error
                              : has_stalled ? Round_limit::evenly
                                            : Round_limit::by_cost;
    if (!run_round(goal, limit, part_of(progress, done, done + 0.9 * (1 - done)))) return false;
    team_.together(skip_finished_rounds);
    if (faces() > memory_.whole_faces() &&
        ((faces() > before - before / 50 && limit != Round_limit::by_cost) ||
         round_ == most_rounds)) {
      throw Option_error(fmt::format("the mesh stops at {} faces, which need {}M of memory",
                                     faces(), (memory_.bytes_for(faces()) >> 20U) + 1));
    }
  }
  return true;
}

Indexed_mesh Tiled_run::gather() const {
  Soup_indexer indexer(input_.layout(), faces());
  for (std::size_t chunk = 0; chunk < chunks(); ++chunk) indexer.add(read(chunk));
  return std::move(indexer).finish().mesh;
}

}  // namespace whittle::internal
