// SPDX-License-Identifier: GPL-3.0-or-later
#include "certify/guards.h"

namespace whittle::internal {
namespace {

/// A proof compares each new face with each other, so that of a hub would take too long.
constexpr std::size_t most_changed_faces = 128;

void clear(Local_change& change) {
  change.old_faces.clear();
  change.new_faces.clear();
  change.corners.clear();
  change.vertices.clear();
  change.former_corners.clear();
}

}  // namespace

void Guards::watch_charts(const Wedge_mesh& original, Corner_table& mesh) {
  std::vector<bool> on_border;
  for (std::size_t a = 0; a < original.attributes.size(); ++a) {
    if (original.attributes[a].kind != Attribute_kind::texcoord) continue;
    charts_.push_back({mesh.attributes.slots()[a].offset, {original, original.attributes[a]}});
    on_border.resize(original.positions.size());
    for (const Index v : charts_.back().guard.border_vertices()) on_border[v] = true;
  }
  for (Index v = 0; v < on_border.size(); ++v)
    mesh.vertices[v].on_chart_border = on_border[mesh.vertex_name[v]];
}

void Guards::return_to(const Guards& earlier, const Corner_table& mesh) {
  error_ = earlier.error_;
  charts_ = earlier.charts_;
  if (intersections_) intersections_->reset(mesh);
}

bool Guards::allow_change(Scratch& scratch, bool anyway) const {
  const std::vector<Corners>& faces = scratch.change.corners;
  return (anyway || scratch.change.old_faces.size() <= most_changed_faces) &&
         (anyway || !encloses() ||
          std::all_of(faces.begin(), faces.end(),
                      [&](const Corners& t) { return enclosure_->is_clear(t); })) &&
         (!error_ || error_->allows(scratch.change, scratch.error, anyway)) &&
         (!intersections_ || anyway || intersections_->allows(scratch.change));
}

bool Guards::allow(const Corner_table& mesh, const std::array<Index, 2>& ends,
                   const std::array<Star, 2>& stars, Index kept, const Vec3& position,
                   Scratch& scratch, bool anyway) const {
  Local_change& change = scratch.change;
  clear(change);
  for (std::size_t end = 0; end < 2; ++end) {
    // Of a hub that stays as it is, only the faces beside the other end's take part.
    const bool rests =
        mesh.vertices[ends[end]].hub && ends[end] == kept && mesh.position(kept) == position;
    for (const Spoke& spoke : stars[end]) {
      const auto is_beside = [&](const Spoke& other) {
        return other.touches(spoke.next) || other.touches(spoke.previous);
      };
      const bool dies = spoke.touches(ends[1 - end]);
      if (rests && !dies && stars[1 - end].size() <= most_changed_faces &&
          std::none_of(stars[1 - end].begin(), stars[1 - end].end(), is_beside))
        continue;
      const Index name = mesh.faces[face_of(spoke.corner)].name;
      if (!dies || end == 0) change.old_faces.push_back(name);
      if (dies) continue;
      change.new_faces.push_back(name);
      change.former_corners.push_back(mesh.position(ends[end]));
      change.corners.push_back(
          {position, mesh.position(spoke.next), mesh.position(spoke.previous)});
      change.vertices.push_back(mesh.names_of({kept, spoke.next, spoke.previous}));
    }
  }
  return allow_change(scratch, anyway);
}

bool Guards::allow(const Corner_table& mesh, const Face_edit& edit, Scratch& scratch) const {
  Local_change& change = scratch.change;
  clear(change);
  for (const Index f : edit.old_faces) change.old_faces.push_back(mesh.faces[f].name);
  for (std::size_t i = 0; i < edit.new_faces.size(); ++i) {
    const std::size_t old = edit.old_faces.size();
    change.new_faces.push_back(i < old ? change.old_faces[i]
                                       : static_cast<Index>(mesh.face_names() + i - old));
    change.corners.push_back(mesh.corners(edit.new_faces[i].vertices));
    change.vertices.push_back(mesh.names_of(edit.new_faces[i].vertices));
  }
  return allow_change(scratch, false);
}

void Guards::commit(Scratch& scratch) {
  if (error_) error_->commit(scratch.change, scratch.error);
  if (intersections_) intersections_->commit(scratch.change);
}

bool Guards::allow_rows(const Corner_table& mesh, const std::array<Index, 2>& ends,
                        const std::array<Star, 2>& stars,
                        const std::function<const double*(Index)>& row_for,
                        Scratch& scratch) const {
  const bool on_border =
      mesh.vertices[ends[0]].on_chart_border || mesh.vertices[ends[1]].on_chart_border;
  scratch.charts.resize(on_border ? charts_.size() : 0);
  bool allowed = true;
  for (std::size_t set = 0; set < scratch.charts.size(); ++set) {
    const auto point = [&](const double* row) {
      return Vec2{row[charts_[set].column], row[charts_[set].column + 1]};
    };
    Chart_change& change = scratch.charts[set];
    change.old_faces.clear();
    change.new_faces.clear();
    for (std::size_t end = 0; end < 2; ++end) {
      for (const Spoke& spoke : stars[end]) {
        const bool dies = spoke.touches(ends[1 - end]);
        const Triangle w = mesh.wedges_from(spoke.corner);
        Mapped_face face{{ends[end], spoke.next, spoke.previous},
                         {point(mesh.attributes.row(w[0])), point(mesh.attributes.row(w[1])),
                          point(mesh.attributes.row(w[2]))},
                         mesh.source_face(face_of(spoke.corner))};
        if (!dies || end == 0) change.old_faces.push_back(face);
        if (dies) continue;
        face.vertices[0] = ends[0];
        face.points[0] = point(row_for(w[0]));
        change.new_faces.push_back(face);
      }
    }
    change.centers = ends;
    allowed = allowed && change.old_faces.size() <= most_changed_faces &&
              charts_[set].guard.allows(change);
  }
  return allowed;
}

void Guards::commit_rows(Scratch& scratch) {
  for (std::size_t set = 0; set < std::min(scratch.charts.size(), charts_.size()); ++set)
    charts_[set].guard.commit(scratch.charts[set]);
  scratch.charts.clear();
}

}  // namespace whittle::internal
