// SPDX-License-Identifier: GPL-3.0-or-later
#include "tileset/tile_reduction.h"

#include <set>

#include "geometry/triangle_tree.h"
#include "mesh/components.h"
#include "mesh/mesh_edits.h"
#include "mesh/position_index.h"
#include "pipeline/scene_run.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

/// A piece that is to keep any shape needs about this many faces.
constexpr std::size_t faces_a_kept_piece = 12;

Vec3 cell_of(const Vec3& p, double side) {
  return {std::floor(p[0] / side), std::floor(p[1] / side), std::floor(p[2] / side)};
}

/// Drops pieces until at most so many are left without a vertex on the border. The largest piece in
/// each cell of a grid stays, so that none that goes is far from one that stays.
void thin_out_pieces(Indexed_mesh& mesh, const std::vector<bool>& border, std::size_t most) {
  struct Piece {
    Box box;
    bool is_held = false;
    bool is_kept = true;
  };
  const std::vector<Index> piece_of =
      connected_pieces(joined_by_position(mesh.positions, mesh.triangles), mesh.positions.size());
  std::map<Index, Piece> pieces;
  for (std::size_t f = 0; f < piece_of.size(); ++f) {
    Piece& piece = pieces[piece_of[f]];
    for (const Index v : mesh.triangles[f]) {
      piece.box.add(mesh.positions[v]);
      piece.is_held |= border[v];
    }
  }
  std::vector<Piece*> loose;
  for (auto& entry : pieces) {
    if (!entry.second.is_held) loose.push_back(&entry.second);
  }
  std::stable_sort(loose.begin(), loose.end(), [](const Piece* a, const Piece* b) {
    return a->box.diagonal() > b->box.diagonal();
  });
  const Box box = bounding_box(mesh.positions, mesh.triangles);
  for (double side = 1e-5 * box.diagonal(); loose.size() > most && side > 0;) {
    side *= 1.15;
    std::set<Vec3> taken;
    std::size_t kept = 0;
    for (Piece* piece : loose) {
      piece->is_kept = taken.insert(cell_of(piece->box.center() - box.low, side)).second ||
                       piece->box.diagonal() > 2 * side;
      kept += piece->is_kept ? 1 : 0;
    }
    if (kept <= most) break;
  }
  std::vector<Index> faces;
  for (Index f = 0; f < piece_of.size(); ++f) {
    if (pieces[piece_of[f]].is_kept) faces.push_back(f);
  }
  keep_faces(mesh, faces);
}

/// The vertices of a mesh that its result has left far behind, such as the tip of a pole. One of
/// them sets the error of the whole tile, and so when a viewer loads its children.
struct Outliers {
  /// Of any vertex.
  double farthest = 0;
  /// The worst of each place, unless none stands out.
  std::vector<Index> vertices = {};

  Outliers(const Indexed_mesh& input, const Indexed_mesh& result) {
    // In rms distances. The largest is seldom under twice this.
    constexpr double far = 7;
    constexpr std::size_t faces_an_outlier = 50;
    if (result.triangles.empty()) return;
    const Triangle_tree tree(result.positions, result.triangles);
    const std::vector<bool> used = vertices_in_use(input);
    std::vector<std::pair<double, Index>> distances;
    Closest_point near;
    double sum = 0;
    for (Index v = 0; v < used.size(); ++v) {
      if (!used[v]) continue;
      near = tree.closest(input.positions[v], near.face);
      sum += near.squared_distance;
      distances.emplace_back(std::sqrt(near.squared_distance), v);
    }
    std::sort(distances.rbegin(), distances.rend());
    farthest = distances[0].first;
    const double limit = far * std::sqrt(sum / static_cast<double>(distances.size()));
    if (!(farthest > 2 * limit)) return;
    std::set<Vec3> places;
    for (const auto& [distance, v] : distances) {
      if (distance < limit || faces_an_outlier * vertices.size() > result.triangles.size()) break;
      if (places.insert(cell_of(input.positions[v], 2 * limit)).second) vertices.push_back(v);
    }
  }
};

void keep_largest_faces(Indexed_mesh& mesh, std::size_t count) {
  std::vector<Index> faces = all_indices(mesh.triangles.size());
  const auto size = [&](Index f) { return area(corners_of(mesh.positions, mesh.triangles[f])); };
  std::stable_sort(faces.begin(), faces.end(), [&](Index a, Index b) { return size(a) > size(b); });
  faces.resize(count);
  keep_faces(mesh, faces);
}

}  // namespace

void reduce_tile(Scene_data& scene, const std::vector<bool>& border, std::size_t target,
                 std::size_t limit) {
  assert(scene.parts.size() == 1 && target <= limit);
  Request request;
  request.simplify.faces = target;
  // Any other weld could move the border.
  request.simplify.weld = Length::units(0);
  for (Index v = 0; v < border.size(); ++v) {
    if (border[v]) request.simplify.locked_vertices.push_back(v);
  }
  Indexed_mesh& mesh = scene.parts[0].mesh;
  Indexed_mesh input = mesh;
  const auto fits = [&](const Plan& plan) {
    mesh = input;
    Stage_log log;
    if (input.triangles.size() > target) reduce_scene(scene, plan, log);
    return scene.faces() <= limit;
  };
  Plan plan = plan_for(request);
  if (fits(plan)) {
    const Outliers outliers(input, mesh);
    if (outliers.vertices.empty()) return;
    Indexed_mesh first = mesh;
    std::vector<Index>& locked = plan.keep.constraints.locked_vertices;
    locked.insert(locked.end(), outliers.vertices.begin(), outliers.vertices.end());
    if (!fits(plan) || Outliers(input, mesh).farthest >= outliers.farthest) mesh = std::move(first);
    return;
  }
  thin_out_pieces(input, border, std::max<std::size_t>(1, target / faces_a_kept_piece));
  plan.target.faces = limit;
  std::get<stage::Collapse>(plan.method.value()).limits_error_growth = false;
  if (fits(plan)) return;
  request.simplify.faces = limit;
  request.simplify.method = Method::vertex_clustering;
  if (!fits(plan_for(request)) && request.simplify.locked_vertices.empty())
    keep_largest_faces(mesh, limit);
}

}  // namespace whittle::internal
