// SPDX-License-Identifier: GPL-3.0-or-later
#include "scene/scene_tree.h"

#include <fmt/format.h>

#include <algorithm>
#include <cassert>
#include <utility>

#include "mesh/attribute_table.h"
#include "mesh/mesh_edits.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

/// Whether they differ by no more than the order of multiplying would make them.
bool are_the_same_map(const Transform& a, const Transform& b) {
  constexpr double noise = 1e-13;
  bool same = length(a.shift - b.shift) <= noise * length(b.shift);
  for (std::size_t k = 0; k < 3; ++k) same &= length(a.axes[k] - b.axes[k]) <= noise * b.stretch();
  return same;
}

/// Drops what leads to no part, and lets a node with one mesh and nothing else draw that itself.
std::vector<Branch> pruned(std::vector<Branch> all, std::size_t first_leaf) {
  for (std::size_t b = all.size(); b-- > 0;) {
    std::vector<Index>& children = all[b].children;
    const auto is_bare = [&](Index child) {
      return !all[child].part && all[child].children.empty();
    };
    children.erase(std::remove_if(children.begin(), children.end(), is_bare), children.end());
    if (b == 0 || children.size() != 1 || children[0] < first_leaf) continue;
    const Branch& leaf = all[children[0]];
    all[b] = {all[b].name.empty() ? leaf.name : all[b].name, all[b].local.after(leaf.local),
              leaf.part};
  }
  std::vector<Branch> kept{all[0]};
  for (std::size_t b = 0; b < kept.size(); ++b) {
    for (std::size_t c = 0; c < kept[b].children.size(); ++c) {
      const Index old = std::exchange(kept[b].children[c], static_cast<Index>(kept.size()));
      kept.push_back(std::move(all[old]));
    }
  }
  return kept;
}

/// The given faces of `whole`, with only their vertices and groups. `whole` has been emptied of
/// those, which are in `mesh` and `groups`, so that copying it is cheap.
Part piece_of(const Part& whole, const Indexed_mesh& mesh, const std::vector<Face_group>& groups,
              const std::vector<Index>& faces) {
  Part piece = whole;
  std::vector<Index> vertices;
  std::map<Index, Index> numbers;
  for (const Index f : faces) {
    vertices.insert(vertices.end(), mesh.triangles[f].begin(), mesh.triangles[f].end());
    const Index group = mesh.face_groups.empty() ? 0 : mesh.face_groups[f];
    const auto [entry, is_new] = numbers.try_emplace(group, static_cast<Index>(numbers.size()));
    if (is_new) piece.groups.push_back(groups[group]);
    piece.mesh.face_groups.push_back(entry->second);
  }
  sort_distinct(vertices);
  piece.mesh.triangles = select(mesh.triangles, faces);
  for (Triangle& t : piece.mesh.triangles) {
    for (Index& v : t)
      v = static_cast<Index>(std::lower_bound(vertices.begin(), vertices.end(), v) -
                             vertices.begin());
  }
  piece.mesh.positions = select(mesh.positions, vertices);
  piece.mesh.attributes = select_rows(mesh.attributes, vertices);
  piece.mesh.face_attributes = select_rows(mesh.face_attributes, faces);
  piece.mesh.position_type = mesh.position_type;
  if (piece.groups.size() <= 1) piece.mesh.face_groups = {};
  if (piece.groups.empty()) piece.groups.emplace_back();
  return piece;
}

}  // namespace

std::vector<Branch> tree_of(const Scene_data& scene) {
  std::vector<Branch> all(1);
  std::vector<Transform> worlds(1);
  const auto add = [&](Index parent, Branch branch) {
    assert(parent < all.size());
    all[parent].children.push_back(static_cast<Index>(all.size()));
    all.push_back(std::move(branch));
  };
  for (const Scene_node& node : scene.nodes) {
    const Index parent = node.parent ? *node.parent + 1 : 0;
    add(parent, {node.name, node.local});
    worlds.push_back(worlds[parent].after(node.local));
  }
  for (Index p = 0; p < scene.parts.size(); ++p) {
    const Part& part = scene.parts[p];
    if (part.mesh.triangles.empty() && part.mesh.lines.empty() && part.mesh.points.empty())
      continue;
    for (std::size_t i = 0; i < part.placements.size(); ++i) {
      const Transform& placement = part.placements[i];
      const Index node = part.nodes.empty() ? 0 : part.nodes[i] + 1;
      const Transform rest = are_the_same_map(worlds[node], placement)
                                 ? Transform{}
                                 : worlds[node].inverse().after(placement);
      // A node that squashes space flat cannot hold a part that lies elsewhere.
      const bool fits = node != 0 && are_the_same_map(worlds[node].after(rest), placement);
      add(fits ? node : 0, {part.name, fits ? rest : placement, p});
    }
  }
  return pruned(std::move(all), worlds.size());
}

bool has_objects_in_one_mesh(const Scene_data& scene) {
  const auto is_level = [](const Part& part) { return part.level_of.has_value(); };
  if (scene.gltf || scene.parts.empty() ||
      !std::all_of(scene.parts.begin() + 1, scene.parts.end(), is_level))
    return false;
  const Part& part = scene.parts[0];
  // Lines and points belong to no object.
  return part.mesh.lines.empty() && part.mesh.points.empty() &&
         std::any_of(part.groups.begin(), part.groups.end(), [&](const Face_group& group) {
           return group.object != part.groups[0].object;
         });
}

void split_into_objects(Scene_data& scene) {
  if (!has_objects_in_one_mesh(scene)) return;
  std::map<std::string, std::size_t> numbers;
  std::vector<std::string> names;
  for (const Face_group& group : scene.parts[0].groups) {
    if (numbers.try_emplace(group.object, names.size()).second) names.push_back(group.object);
  }
  for (Part& whole : std::exchange(scene.parts, {})) {
    std::vector<std::vector<Index>> faces(names.size());
    for (Index f = 0; f < whole.mesh.triangles.size(); ++f)
      faces[numbers[whole.group_of(f).object]].push_back(f);
    const Indexed_mesh mesh = std::exchange(whole.mesh, {});
    const std::vector<Face_group> groups = std::exchange(whole.groups, {});
    for (std::size_t i = 0; i < names.size(); ++i) {
      Part& piece = scene.parts.emplace_back(piece_of(whole, mesh, groups, faces[i]));
      piece.name = names[i];
      if (piece.level_of) piece.level_of = i;
    }
  }
}

std::optional<std::string> leave_out_unprinted(Scene_data& scene) {
  std::string roles;
  for (Part& part : scene.parts) {
    if (scene.parts[part.level_of.value_or(&part - scene.parts.data())].slicer_role.empty() ||
        part.mesh.triangles.empty())
      continue;
    keep_faces(part.mesh, {});
    drop_unused_vertices(part.mesh);
    part.unrounded = nullptr;
    if (!part.level_of && roles.find(part.slicer_role) == std::string::npos)
      roles += (roles.empty() ? "" : ", ") + part.slicer_role;
  }
  if (roles.empty()) return std::nullopt;
  return fmt::format(
      "the parts that a slicer does not print ({}), and all that they do to the rest", roles);
}

}  // namespace whittle::internal
