// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/vertex_clustering/vertex_clustering.h"

#include <deque>
#include <map>

#include <fmt/format.h>
#include <tsl/robin_map.h>

#include "geometry/predicates.h"
#include "mesh/attribute_table.h"
#include "mesh/components.h"
#include "mesh/reduced_mesh.h"
#include "mesh/validate.h"
#include "quadric/quadric.h"
#include "support/count_search.h"
#include "support/hash.h"
#include "support/parallel.h"
#include "support/progress.h"
#include "support/select.h"
#include "whittle/error.h"

namespace whittle::internal {
namespace {

/// A surface meets about 1.4 cells for each cell's side squared, and a vertex makes two faces.
constexpr double faces_per_squared_cell = 2.8;
constexpr std::size_t area_samples = 10000;
/// The middle of the counts that are near enough to a target.
constexpr double aimed_share = 0.985;
/// The count jumps about with the cell size, so the search may need many grids.
constexpr int most_grids = 16;
/// Draws a cell's vertex toward its mean, which settles flat cells and keeps noise from making
/// spikes.
constexpr double pull_to_mean = 0.01;

/// The cells that have vertices, numbered as they are met.
class Grid {
 public:
  Grid(const Wedge_mesh& mesh, const Box& box, double cell_size) : cell_of(mesh.positions.size()) {
    const double cells_per_unit = 1 / std::max(cell_size, 1e-6 * box.longest_side() + 1e-300);
    // The grid is centred, with a margin, so that a part's outer walls lie within cells and not
    // between them.
    Vec3 margin{};
    for (std::size_t d = 0; d < 3; ++d) {
      const double cells = box.size()[d] * cells_per_unit;
      margin[d] = 0.5 * (std::floor(cells + 1.5) - cells);
    }
    std::uint64_t last = 0;
    for (Index v = 0; v < cell_of.size(); ++v) {
      std::uint64_t key = 1;
      for (std::size_t d = 0; d < 3; ++d)
        key = key << 20U |
              static_cast<std::uint64_t>(std::clamp(
                  (mesh.positions[v][d] - box.low[d]) * cells_per_unit + margin[d], 0.0, 1e6 + 1));
      if (mesh.is_locked(v)) key = v + 1ULL;
      cell_of[v] = key == last ? cell_of[v - 1] : number(key, v);
      last = key;
    }
  }

  /// The faces with three cells, one for each triple and winding.
  std::vector<Index> surviving_faces(const std::vector<Triangle>& triangles) const {
    std::vector<std::pair<Triangle, Index>> found;
    for (Index f = 0; f < triangles.size(); ++f) {
      Triangle cells{cell_of[triangles[f][0]], cell_of[triangles[f][1]], cell_of[triangles[f][2]]};
      if (repeats_a_vertex(cells)) continue;
      std::rotate(cells.begin(), std::min_element(cells.begin(), cells.end()), cells.end());
      found.emplace_back(cells, f);
    }
    std::sort(found.begin(), found.end());
    std::vector<Index> faces;
    for (std::size_t i = 0; i < found.size(); ++i) {
      if (i == 0 || found[i].first != found[i - 1].first) faces.push_back(found[i].second);
    }
    return faces;
  }

  std::vector<Index> cell_of;
  /// The first vertex of each cell.
  std::vector<Index> first_vertex;

 private:
  Index number(std::uint64_t key, Index vertex) {
    const auto [entry, is_new] = numbers_.try_emplace(key, static_cast<Index>(first_vertex.size()));
    if (is_new) first_vertex.push_back(vertex);
    return entry->second;
  }

  tsl::robin_map<std::uint64_t, Index, Scramble> numbers_;
};

std::vector<Vec3> quadric_optima(const Wedge_mesh& mesh, const Grid& grid, double cell_size) {
  struct Cell {
    Quadric quadric;
    Vec3 sum;
    double weight;
  };
  std::vector<Vec3> origins = select(mesh.positions, grid.first_vertex);
  std::vector<Cell> cells(origins.size());
  for (const Triangle& t : mesh.triangles) {
    const Vec3 n = area_normal(corners_of(mesh.positions, t));
    const double size = length(n);
    if (!(size > 0)) continue;
    const bool within_one =
        grid.cell_of[t[0]] == grid.cell_of[t[1]] && grid.cell_of[t[1]] == grid.cell_of[t[2]];
    for (std::size_t k = 0; k < (within_one ? 1 : 3); ++k) {
      Cell& cell = cells[grid.cell_of[t[k]]];
      const Vec3 offset = mesh.positions[t[k]] - origins[grid.cell_of[t[k]]];
      const double share = within_one ? 3 : 1;
      cell.quadric.add_squared(n, -dot(n, offset), share / size);
      cell.sum += (share * size) * offset;
      cell.weight += share * size;
    }
  }
  for (std::size_t c = 0; c < cells.size(); ++c) {
    if (!(cells[c].weight > 0) || mesh.is_locked(grid.first_vertex[c])) continue;
    const Vec3 mean = (1 / cells[c].weight) * cells[c].sum;
    const Vec3 best =
        minimize(cells[c].quadric, mean, pull_to_mean * cells[c].weight, nullptr).value_or(mean);
    origins[c] += length(best - mean) < 2 * cell_size ? best : mean;
    origins[c] = representable_in(mesh.position_type, origins[c]);
  }
  return origins;
}

/// A vertex weighs more the more its faces' normals spread, and the longer its longest edge is.
std::vector<Vec3> heaviest_vertices(const Wedge_mesh& mesh, const Grid& grid, double cell_size) {
  struct Grade {
    Vec3 normal;
    double area;
    double longest;
  };
  std::vector<Grade> grades(mesh.positions.size());
  for (const Triangle& t : mesh.triangles) {
    const Corners corners = corners_of(mesh.positions, t);
    for (const Index v : t)
      grades[v] = {grades[v].normal + area_normal(corners), grades[v].area + 2 * area(corners),
                   std::max(grades[v].longest, longest_side(corners))};
  }
  std::vector<Vec3> chosen = select(mesh.positions, grid.first_vertex);
  std::vector<double> heaviest(chosen.size(), -1);
  for (Index v = 0; v < grades.size(); ++v) {
    const double weight =
        grades[v].area > 0
            ? std::sqrt(std::max(0.0, 1 - length(grades[v].normal) / grades[v].area)) +
                  grades[v].longest / cell_size
            : -1;
    if (!(weight > heaviest[grid.cell_of[v]])) continue;
    heaviest[grid.cell_of[v]] = weight;
    chosen[grid.cell_of[v]] = mesh.positions[v];
  }
  return chosen;
}

/// A cell gets one wedge for each chart that reaches it: that of the chart's vertex nearest to it.
void choose_wedges(const Wedge_mesh& mesh, const Grid& grid, const std::vector<Index>& faces,
                   Wedge_mesh& result) {
  const std::vector<Index> charts = connected_pieces(mesh.wedges, row_count(mesh.attributes[0]));
  std::map<std::pair<Index, Index>, std::pair<double, Index>> nearest;
  const auto entry = [&](std::size_t f, std::size_t k) -> std::pair<double, Index>& {
    return nearest.try_emplace({grid.cell_of[mesh.triangles[f][k]], charts[f]}, infinity, 0)
        .first->second;
  };
  for (std::size_t corner = 0; corner < 3 * mesh.triangles.size(); ++corner) {
    const Index v = mesh.triangles[corner / 3][corner % 3];
    auto& best = entry(corner / 3, corner % 3);
    best = std::min(best, {squared_length(mesh.positions[v] - result.positions[grid.cell_of[v]]),
                           mesh.wedges[corner / 3][corner % 3]});
  }
  for (const Index f : faces)
    result.wedges.push_back({entry(f, 0).second, entry(f, 1).second, entry(f, 2).second});
  result.attributes = mesh.attributes;
}

/// Unless the mesh `may_vanish`, the cells shrink until a face is left.
Reduced_mesh cluster_vertices(const Wedge_mesh& mesh, double cell_size,
                              Representative representative, bool may_vanish) {
  const Box box = bounding_box(mesh.positions, mesh.triangles);
  if (!may_vanish) cell_size = std::min(cell_size, box.longest_side());
  for (; cell_size > 1e-7 * box.longest_side(); cell_size *= 0.9) {
    const Grid grid(mesh, box, cell_size);
    checkpoint_closer(0.3);
    Reduced_mesh result{
        {(representative == Representative::quadric ? quadric_optima : heaviest_vertices)(
             mesh, grid, cell_size),
         {},
         {},
         {},
         {},
         select(mesh.locked, grid.first_vertex),
         mesh.position_type},
        grid.first_vertex,
        {}};
    for (const Index f : grid.surviving_faces(mesh.triangles)) {
      const Triangle cells{grid.cell_of[mesh.triangles[f][0]], grid.cell_of[mesh.triangles[f][1]],
                           grid.cell_of[mesh.triangles[f][2]]};
      if (is_flat(corners_of(result.mesh.positions, cells))) continue;
      result.mesh.triangles.push_back(cells);
      result.source_face.push_back(f);
    }
    if (result.source_face.empty() && !may_vanish) continue;
    result.mesh.face_groups = select(mesh.face_groups, result.source_face);
    if (!mesh.attributes.empty()) choose_wedges(mesh, grid, result.source_face, result.mesh);
    return with_faces(result, all_indices(result.source_face.size()));
  }
  return unreduced(mesh);
}

/// A cell size in world units, the same for every mesh, that leaves a little under `target` faces.
double cell_size_for(const Task& task, std::size_t target) {
  const Box& box = task.goal.box;
  std::vector<Box> boxes;
  double total = 0;
  for (const Reduction& reduction : task.meshes) {
    const Wedge_mesh& mesh = *reduction.input;
    boxes.push_back(bounding_box(mesh.positions, mesh.triangles));
    const std::size_t stride = mesh.triangles.size() / area_samples + 1;
    for (std::size_t f = 0; f < mesh.triangles.size(); f += stride)
      total += static_cast<double>(stride * reduction.copies()) *
               square(task.goal.scale_of(reduction)) *
               area(corners_of(mesh.positions, mesh.triangles[f]));
  }
  const double aim = aimed_share * static_cast<double>(target);
  std::pair<std::size_t, double> best{0, box.longest_side()};
  search_count(
      target, total > 0 ? std::sqrt(faces_per_squared_cell * total / aim) : box.longest_side(),
      most_grids,
      [&](double size) {
        std::size_t faces = 0;
        for (std::size_t i = 0; i < boxes.size(); ++i) {
          const Reduction& mesh = task.meshes[i];
          faces += mesh.copies() * Grid(*mesh.input, boxes[i], size / task.goal.scale_of(mesh))
                                       .surviving_faces(mesh.input->triangles)
                                       .size();
        }
        if (faces <= target) best = std::max(best, {faces, size});
        return faces;
      },
      [&](const Count_bracket& tried) -> std::optional<double> {
        if (uses_budget(best.first, target)) return std::nullopt;
        return tried.last.setting *
               std::clamp(std::sqrt(static_cast<double>(tried.last.count) / aim), 0.5, 2.0);
      });
  return best.second;
}

Outcome cluster_all(const stage::Cluster_vertices& grid, const Task& task) {
  checkpoint();
  const double size = task.goal.faces ? cell_size_for(task, *task.goal.faces)
                                      : grid.cell_size->in_units(task.goal.box.diagonal());
  const auto cluster = [&](Reduction& mesh, bool may_vanish) {
    mesh.output = cluster_vertices(*mesh.input, size / task.goal.scale_of(mesh),
                                   grid.representative, may_vanish);
  };
  // Under a count, a small mesh goes as a small piece of one mesh does.
  for (Reduction& mesh : task.meshes) cluster(mesh, task.goal.faces && task.meshes.size() > 1);
  if (!task.meshes.empty() && faces_out(task.meshes) == 0) cluster(task.meshes[0], false);
  task.log.note("cluster vertices", faces_out(task.meshes));
  Outcome outcome;
  const auto vanished =
      std::count_if(task.meshes.begin(), task.meshes.end(),
                    [](const Reduction& mesh) { return mesh.output.mesh.triangles.empty(); });
  if (vanished > 0)
    outcome.warnings.push_back(
        fmt::format("{} meshes are smaller than a cell, and have vanished", vanished));
  outcome.obstacle = "no grid leaves fewer";
  return outcome;
}

}  // namespace

// Vertices that instances share are locked. They are freed where they would take much of the
// budget.
Outcome run_stage(const stage::Cluster_vertices& grid, const Task& task) {
  const Constraints& asked = task.plan.keep.constraints;
  std::size_t locked = 0;
  for (const Reduction& mesh : task.meshes)
    locked += mesh.copies() * static_cast<std::size_t>(std::count(mesh.input->locked.begin(),
                                                                  mesh.input->locked.end(), true));
  if (task.meshes.size() < 2 || asked.lock_border || !asked.locked_vertices.empty() ||
      !task.goal.faces || 8 * locked < *task.goal.faces)
    return cluster_all(grid, task);
  std::deque<Wedge_mesh> inputs;
  std::vector<Reduction> unlocked = task.meshes;
  for (Reduction& mesh : unlocked) {
    mesh.input = &inputs.emplace_back(*mesh.input);
    inputs.back().locked.clear();
  }
  Outcome outcome = cluster_all(grid, task.on(unlocked));
  for (std::size_t i = 0; i < unlocked.size(); ++i)
    task.meshes[i].output = std::move(unlocked[i].output);
  outcome.warnings.emplace_back(
      "instances that met may have parted, since the target could not be met otherwise");
  return outcome;
}

}  // namespace whittle::internal
