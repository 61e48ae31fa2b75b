// SPDX-License-Identifier: GPL-3.0-or-later
#include "scene/working_frame.h"

#include <utility>

#include "geometry/close_pairs.h"
#include "geometry/triangle.h"
#include "mesh/attribute_table.h"
#include "mesh/mesh_edits.h"
#include "mesh/rounding.h"
#include "mesh/validate.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

/// The map that gives a part the proportions in which it is drawn largest.
Transform proportions_of(const Part& part) {
  if (part.animated_scale > 0) return {};
  const Transform& largest = *std::max_element(
      part.placements.begin(), part.placements.end(),
      [](const Transform& a, const Transform& b) { return a.stretch() < b.stretch(); });
  const double shrink = 1 / part.largest_scale();
  const Transform map{
      {shrink * largest.axes[0], shrink * largest.axes[1], shrink * largest.axes[2]}, {}};
  // Near 1 it only turns the mesh.
  return std::abs(map.determinant()) > 0.999 || !map.is_invertible() ? Transform{} : map;
}

std::vector<std::shared_ptr<const Pose>> distinct_poses(const Part& part) {
  std::vector<std::shared_ptr<const Pose>> poses = part.poses;
  poses.erase(std::unique(poses.begin(), poses.end()), poses.end());
  if (poses.empty()) poses.emplace_back();
  return poses;
}

/// The attributes of `form`, at their widths and types.
std::vector<Attribute> narrowed(std::vector<Attribute> form, const std::vector<Attribute>& wide,
                                const std::vector<Index>& rows) {
  for (Attribute& attribute : form) {
    const Attribute& source = *std::find_if(
        wide.begin(), wide.end(), [&](const Attribute& a) { return a.name == attribute.name; });
    for (const Index row : rows)
      attribute.values.insert(attribute.values.end(), row_of(source, row),
                              row_of(source, row) + attribute.width);
  }
  return form;
}

}  // namespace

Working_frame::Working_frame(const Scene_data& scene, const std::vector<std::size_t>& parts,
                             double tolerance, bool exact) {
  const Part& first = scene.parts[parts[0]];
  in_world_ = std::any_of(parts.begin(), parts.end(), [&](std::size_t i) {
    return scene.parts[i].placements != first.placements;
  });
  const Transform common = exact || in_world_ ? Transform{} : proportions_of(first);
  for (const std::size_t i : parts)
    members_.push_back(
        {i, in_world_ ? scene.parts[i].placements[0] : common, distinct_poses(scene.parts[i])});
  scale_ = in_world_ ? 1 : first.largest_scale();
  placements_ = in_world_ ? std::vector<Transform>(1) : first.placements;
  if (!common.is_identity()) {
    for (Transform& placement : placements_) placement = placement.after(common.inverse());
  }
  is_plain_ = parts.size() == 1 && common.is_identity() && !first.is_posed();
  if (!is_plain_) join(scene, tolerance / scale_);
}

void Working_frame::join(const Scene_data& scene, double tolerance) {
  Part& joined = joined_.emplace(Part{{}, {}});
  for (Member& member : members_) {
    const Part& part = scene.parts[member.part];
    member.first_vertex = static_cast<Index>(joined.mesh.positions.size());
    member.first_face = static_cast<Index>(joined.mesh.triangles.size());
    member.first_group = static_cast<Index>(joined.groups.size());
    member.has_groups = !part.mesh.face_groups.empty();
    member.form = {{},
                   {},
                   select_rows(part.mesh.attributes, {}),
                   {},
                   select_rows(part.mesh.face_attributes, {}),
                   {},
                   {},
                   part.mesh.position_type};
    append_part(joined, part, member.into_frame, member.poses[0].get());
  }
  if (members_.size() == 1 && !members_[0].has_groups) joined.mesh.face_groups = {};
  if (in_world_) snap_together(tolerance);

  for (Member& member : members_) {
    const Indexed_mesh& stored = scene.parts[member.part].mesh;
    if (member.into_frame.is_identity() && member.poses == decltype(member.poses)(1) && !in_world_)
      continue;
    for (Index v = 0; v < stored.positions.size(); ++v)
      member.known.push_back({joined.mesh.positions[member.first_vertex + v], stored.positions[v]});
    for (const auto& pose : member.poses) {
      const Vertex_maps maps(stored.attributes, pose.get(), member.into_frame);
      for (Index v = 0; v < stored.positions.size(); ++v) {
        const Transform map = maps(v);
        const double off = length(map.point(stored.positions[v]) - member.known[v][0]);
        rounding_ = std::max(rounding_, float_step * map.stretch() * length(stored.positions[v]) +
                                            (pose == member.poses[0] ? off : 0));
        if (pose != member.poses[0]) pose_spread_ = std::max(pose_spread_, off);
      }
    }
    std::sort(member.known.begin(), member.known.end());
  }
}

void Working_frame::snap_together(double tolerance) {
  struct Vertex {
    Vec3 point;
    std::size_t member;
    Index number;
  };
  std::vector<Position>& positions = joined_->mesh.positions;
  std::vector<Vertex> vertices;
  for (Index v = 0, member = 0; v < positions.size(); ++v) {
    while (member + 1 < members_.size() && v >= members_[member + 1].first_vertex) ++member;
    vertices.push_back({positions[v], member, v});
  }
  std::vector<bool> snapped(positions.size());
  for_each_close_pair(vertices, tolerance, [&](const Vertex& a, const Vertex& b) {
    if (a.member == b.member || snapped[a.number] || snapped[b.number]) return;
    positions[b.number] = a.point;
    snapped[b.number] = true;
  });
}

Prepared_mesh Working_frame::prepare(const Scene_data& scene, std::optional<double> weld,
                                     const Must_keep& keep) {
  // Vertices of arrays that merely coincide may part in the next frame of an animation.
  const bool joins = !scene.is_from_arrays || weld != 0.0;
  Repair_options options{weld,
                         true,
                         (keep.contacts || keep.walls) && joins,
                         in_world_,
                         {},
                         {},
                         joins,
                         !scene.has_drawn_winding,
                         keep.single_walls};
  for (Index m = 0; m < members_.size(); ++m) {
    const Part& part = scene.parts[members_[m].part];
    for (const Face_group& group : part.groups)
      options.groups.push_back(
          {m, group.material && scene.materials[*group.material].is_blended(), group.name});
    if (!weld && !is_plain_)
      options.weld = std::max(options.weld.value_or(0),
                              weld_reach(part.mesh.positions) * members_[m].into_frame.stretch());
  }
  if (const auto& motions = scene.parts[members_[0].part].motions) {
    const Transform& into = members_[0].into_frame;
    options.motions = *motions;
    for (std::vector<Transform>& pose : options.motions) {
      for (Transform& joint : pose) joint = into.after(joint).after(into.inverse());
    }
  }
  // A mesh on loan has groups of any number, and describes none of them.
  if (options.groups.size() == 1 && options.groups[0].name.empty() && scene.materials.empty())
    options.groups.clear();
  if (is_plain_) return {scene.parts[members_[0].part].mesh, std::move(options)};
  const Part joined = *std::exchange(joined_, std::nullopt);
  validate_positions(joined.mesh.positions);
  return {joined.mesh, std::move(options)};
}

Indexed_mesh Working_frame::take_member(const Indexed_mesh& result, std::size_t m,
                                        const std::vector<Index>& faces) const {
  const Member& member = members_[m];
  Indexed_mesh mesh = member.form;
  mesh.triangles = select(result.triangles, faces);
  const std::vector<Index> vertices = renumber(mesh.triangles, result.positions.size());
  mesh.positions = select(result.positions, vertices);
  mesh.attributes = narrowed(mesh.attributes, result.attributes, vertices);
  mesh.face_attributes = narrowed(mesh.face_attributes, result.face_attributes, faces);
  for (const Index f : faces) {
    if (member.has_groups) mesh.face_groups.push_back(result.face_groups[f] - member.first_group);
  }
  return mesh;
}

double Working_frame::unmap(const Member& member, Indexed_mesh& mesh) {
  mesh.position_type = member.form.position_type;
  if (member.known.empty()) return 0;
  if (member.into_frame.determinant() < 0) {
    for (Triangle& t : mesh.triangles) std::swap(t[1], t[2]);
  }
  const std::vector<Position> wanted = mesh.positions;
  const Vertex_maps maps(mesh.attributes, member.poses[0].get(), member.into_frame);
  for (Index v = 0; v < wanted.size(); ++v) {
    const Transform map = maps(v);
    // Joints that cancel leave nothing to undo; the distance that is returned then shows it.
    const Transform back = map.is_invertible() ? map.inverse() : member.into_frame.inverse();
    Position& p = mesh.positions[v] = back.point(wanted[v]);
    const auto known = std::lower_bound(member.known.begin(), member.known.end(),
                                        std::array<Position, 2>{wanted[v], {-infinity, 0, 0}});
    const bool stayed =
        known != member.known.end() && (*known)[0] == wanted[v] &&
        (member.poses[0] == nullptr || length((*known)[1] - p) <= float_step * length(p));
    p = stayed ? (*known)[1] : representable_in(mesh.position_type, p);
    map_directions(mesh.attributes, v, back);
  }
  double farthest = 0;
  for (const auto& pose : member.poses) {
    const Vertex_maps drawn(mesh.attributes, pose.get(), member.into_frame);
    for (Index v = 0; v < wanted.size(); ++v)
      farthest = std::max(farthest, length(drawn(v).point(mesh.positions[v]) - wanted[v]));
  }
  return farthest;
}

double Working_frame::split(Indexed_mesh result, std::vector<Index> source_face,
                            std::vector<Restored_part>& meshes) const {
  if (members_.size() == 1) {
    meshes.push_back({members_[0].part, std::move(result), std::move(source_face)});
    return is_plain_ ? 0 : unmap(members_[0], meshes.back().mesh);
  }
  std::vector<std::vector<Index>> faces(members_.size());
  for (Index f = 0; f < result.triangles.size(); ++f) {
    const auto after = std::partition_point(
        members_.begin(), members_.end(),
        [&](const Member& member) { return member.first_group <= result.face_groups[f]; });
    faces[static_cast<std::size_t>(after - members_.begin()) - 1].push_back(f);
  }
  double farthest = 0;
  for (std::size_t m = 0; m < members_.size(); ++m) {
    meshes.push_back(
        {members_[m].part, take_member(result, m, faces[m]), select(source_face, faces[m])});
    for (Index& f : meshes.back().source_face) f -= members_[m].first_face;
    farthest = std::max(farthest, unmap(members_[m], meshes.back().mesh));
  }
  return farthest;
}

}  // namespace whittle::internal
