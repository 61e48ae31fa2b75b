// SPDX-License-Identifier: GPL-3.0-or-later
#include "pipeline/hidden_parts.h"

#include <fmt/format.h>

#include <map>

#include "mesh/components.h"
#include "mesh/mesh_edits.h"
#include "mesh/validate.h"
#include "mesh/weld.h"
#include "scene/node_document.h"
#include "scene/rigid_groups.h"
#include "support/progress.h"
#include "support/select.h"
#include "visibility/exposure.h"

namespace whittle::internal {
namespace {

struct Part_layout {
  /// With the copies of a vertex as one.
  std::vector<Triangle> triangles;
  std::vector<Index> pieces;
  std::vector<bool> opaque;

  Part_layout(const Scene_data& scene, const Part& part) {
    const Indexed_mesh& mesh = part.mesh;
    const Welding welding = weld_vertices(mesh, std::nullopt);
    for (const Triangle& t : mesh.triangles) triangles.push_back(welding(t));
    pieces = connected_pieces(triangles, mesh.positions.size());
    // A room whose faces all look inward is drawn open to the outside.
    std::vector<double> volumes(mesh.positions.size());
    std::vector<double> unsigned_volumes(mesh.positions.size());
    for (std::size_t f = 0; f < triangles.size(); ++f) {
      const Corners t = corners_of(mesh.positions, mesh.triangles[f]);
      const double cone = dot(t[0] - mesh.positions[pieces[f]], area_normal(t));
      volumes[pieces[f]] += cone;
      unsigned_volumes[pieces[f]] += std::abs(cone);
    }
    for (std::size_t f = 0; f < triangles.size(); ++f) {
      const std::optional<Index> material = part.group_of(f).material;
      const bool is_clear = material && (scene.materials[*material].is_blended() ||
                                         scene.materials[*material].has_see_through);
      opaque.push_back(!is_clear && volumes[pieces[f]] >= -0.9 * unsigned_volumes[pieces[f]]);
    }
  }

  /// Adds the faces of their pieces; or the `small` ones at their vertices, which have had one
  /// probe.
  void widen(std::vector<bool>& faces, Hidden grain, const std::vector<Vec3>& positions,
             double small) const {
    std::vector<bool> marked(positions.size());
    const auto marks_of = [&](std::size_t f) {
      return grain == Hidden::faces ? triangles[f] : Triangle{pieces[f], pieces[f], pieces[f]};
    };
    for (std::size_t f = 0; f < faces.size(); ++f) {
      for (const Index v : marks_of(f)) marked[v] = marked[v] || faces[f];
    }
    for (std::size_t f = 0; f < faces.size(); ++f) {
      if (grain == Hidden::parts || longest_side(corners_of(positions, triangles[f])) < small)
        faces[f] = marked[marks_of(f)[0]] || marked[marks_of(f)[1]] || marked[marks_of(f)[2]];
    }
  }
};

/// What shows of a part.
struct Showing {
  /// In any placement.
  std::vector<bool> faces;
  std::vector<bool> placements;
};

void look_at(const Scene_data& scene, const std::vector<Placed_part>& group,
             const std::vector<Part_layout>& layouts, double opening,
             std::vector<Showing>& showing) {
  Indexed_mesh soup;
  std::vector<bool> opaque;
  bool bends = false;
  for (const auto& [index, placement] : group) {
    const Part& part = scene.parts[index];
    bends = bends || has_morph_targets(part) || part.carrier(placement).skin ||
            !part.placements[placement].is_invertible();
    const auto base = static_cast<Index>(soup.positions.size());
    for (const Vec3& p : part.mesh.positions)
      soup.positions.push_back(part.placements[placement].point(p));
    for (const Triangle& t : part.mesh.triangles)
      soup.triangles.push_back({base + t[0], base + t[1], base + t[2]});
    opaque.insert(opaque.end(), layouts[index].opaque.begin(), layouts[index].opaque.end());
  }
  const std::vector<bool> exposed =
      bends || soup.triangles.empty()
          ? std::vector<bool>(opaque.size(), true)
          : exposed_faces(soup.positions, soup.triangles, opaque, opening);
  std::size_t next = 0;
  for (const auto& [index, placement] : group) {
    for (auto face : showing[index].faces) {
      if (exposed[next++]) face = showing[index].placements[placement] = true;
    }
  }
}

/// Takes away the placements that do not show, where a file can leave them out.
void drop_placements(Part& part, const std::vector<bool>& showing, Node_document* document) {
  std::vector<Index> kept;
  for (Index i = 0; i < showing.size(); ++i) {
    const std::optional<std::size_t> node = part.carrier(i).node;
    if (showing[i] || (document != nullptr && !node)) {
      kept.push_back(i);
    } else if (document != nullptr && node) {
      document->stop_drawing(*node);
    }
  }
  part.placements = select(part.placements, kept);
  part.poses = select(part.poses, kept);
  part.nodes = select(part.nodes, kept);
  part.carriers = select(part.carriers, kept);
}

}  // namespace

std::string drop_hidden(Scene_data& scene, Hidden grain) {
  for (const Part& part : scene.parts) {
    validate(part.mesh);
    if (!part.slicer_role.empty())
      throw Option_error(
          "what is hidden cannot be told in a slicer's project with negative parts or modifiers");
  }
  const std::size_t faces = scene.faces();
  if (faces > max_faces)
    throw Input_error(fmt::format("its instances draw {} faces, and at most {} can be looked at",
                                  faces, max_faces));
  const double opening = narrowest_opening * scene.bounding_box().diagonal();
  std::vector<Part_layout> layouts;
  std::vector<Showing> showing;
  for (const Part& part : scene.parts) {
    layouts.emplace_back(scene, part);
    showing.push_back(
        {std::vector<bool>(part.mesh.triangles.size()), std::vector<bool>(part.placements.size())});
  }
  if (!(opening > 0)) return "nothing is hidden";
  for (const std::vector<Placed_part>& group : rigid_groups(scene)) {
    checkpoint_closer(0.1);
    look_at(scene, group, layouts, opening, showing);
  }
  const std::shared_ptr<Node_document> document = scene.gltf ? scene.gltf->copy() : nullptr;
  for (std::size_t i = 0; i < scene.parts.size(); ++i) {
    Part& part = scene.parts[i];
    if (part.placements.empty() || part.mesh.triangles.empty()) continue;
    layouts[i].widen(showing[i].faces, grain, part.mesh.positions, opening / part.largest_scale());
    std::vector<Index> kept;
    for (Index f = 0; f < showing[i].faces.size(); ++f) {
      if (showing[i].faces[f]) kept.push_back(f);
    }
    if (!kept.empty() && part.mesh.lines.empty() && part.mesh.points.empty())
      drop_placements(part, showing[i].placements, document.get());
    if (kept.size() == part.mesh.triangles.size()) continue;
    keep_faces(part.mesh, kept);
    drop_unused_vertices(part.mesh);
  }
  scene.gltf = document;
  if (scene.faces() == faces) return "nothing is hidden";
  return fmt::format(
      "dropped {} hidden faces{}; all that shows through an opening wider than {:.3g} stays",
      faces - scene.faces(), grain == Hidden::parts ? ", as whole parts" : "", opening);
}

}  // namespace whittle::internal
