// SPDX-License-Identifier: GPL-3.0-or-later
#include "pipeline/merged_scene.h"

#include <fmt/format.h>

#include <map>

#include "mesh/mesh_edits.h"
#include "mesh/validate.h"
#include "scene/node_document.h"
#include "scene/precision.h"
#include "scene/rigid_groups.h"

namespace whittle::internal {
namespace {

void join_groups_of_one_material(Part& part) {
  std::map<std::pair<std::optional<Index>, std::vector<std::string>>, Index> numbers;
  std::vector<Face_group> joined;
  std::vector<Index> number;
  for (Face_group& group : part.groups) {
    std::sort(group.absent.begin(), group.absent.end());
    number.push_back(
        numbers.try_emplace({group.material, group.absent}, static_cast<Index>(joined.size()))
            .first->second);
    if (number.back() == joined.size()) joined.push_back({{}, {}, group.material, group.absent});
  }
  for (Index& group : part.mesh.face_groups) group = number[group];
  part.groups = std::move(joined);
}

/// `origin` is that of its coordinates, unless something moves it.
Part merged(Scene_data& scene, const std::vector<Placed_part>& group, const Vec3& origin) {
  const Part& first = scene.parts[group[0].part];
  Carrier carrier = first.carrier(group[0].placement);
  carrier.node.reset();
  Part result{
      {}, {}, {carrier.mover ? carrier.mover_placement : Transform{Transform{}.axes, origin}}};
  if (carrier.skin) {
    result.placements = {first.placements[group[0].placement]};
    result.motions = first.motions;
    if (!first.poses.empty()) result.poses = {first.poses[group[0].placement]};
  }
  result.moves = carrier.skin || carrier.mover;
  result.carriers = {carrier};
  const Transform into = result.placements[0].inverse();
  bool is_float = true;
  for (const auto& [index, placement] : group) {
    const Part& part = scene.parts[index];
    is_float &= part.mesh.position_type == Scalar_type::float32;
    append_part(result, part, carrier.skin ? Transform{} : into.after(part.placements[placement]));
  }
  result.mesh.lines = {};
  result.mesh.points = {};
  drop_unused_vertices(result.mesh);
  join_groups_of_one_material(result);
  if (is_float) scene.rounding += round_to_float(result) * result.largest_scale();
  return result;
}

}  // namespace

void merge_rigid_groups(Scene_data& scene) {
  if (std::exchange(scene.is_merged, true)) return;
  if (scene.faces() > max_faces)
    throw Input_error(fmt::format("its instances draw {} faces, and at most {} can be fused",
                                  scene.faces(), max_faces));
  std::vector<std::vector<Placed_part>> groups = rigid_groups(scene);
  // A part goes into new ones with all of its placements, or stays.
  std::vector<bool> stays(scene.parts.size());
  std::vector<bool> has_company(scene.parts.size());
  for (const std::vector<Placed_part>& group : groups) {
    for (const auto& [index, placement] : group) {
      const Part& part = scene.parts[index];
      stays[index] = stays[index] || has_morph_targets(part) || part.stays_apart ||
                     !part.carrier(placement).mover_placement.is_invertible();
      has_company[index] = has_company[index] || group.size() > 1;
    }
  }
  const auto goes = [&](std::size_t index) { return has_company[index] && !stays[index]; };
  const std::shared_ptr<Node_document> document = scene.gltf ? scene.gltf->copy() : nullptr;
  // Floats hold a far model better about its own centre.
  const Box box = scene.bounding_box();
  const Vec3 origin = length(box.center()) > 4 * box.diagonal() ? box.center() : Vec3{};
  for (std::vector<Placed_part>& group : groups) {
    group.erase(std::remove_if(group.begin(), group.end(),
                               [&](const Placed_part& own) { return !goes(own.part); }),
                group.end());
    if (group.empty()) continue;
    scene.parts.push_back(merged(scene, group, origin));
    if (document) document->add_drawn_mesh(scene.parts.back());
  }
  for (std::size_t index = 0; index < stays.size(); ++index) {
    if (!goes(index)) continue;
    keep_faces(scene.parts[index].mesh, {});
    drop_unused_vertices(scene.parts[index].mesh);
    scene.parts[index].unrounded = nullptr;
  }
  scene.gltf = document;
}

}  // namespace whittle::internal
