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

void Guards::watch_charts(std::vector<Chart_guard> guards, Corner_table& mesh) {
  auto guard = guards.begin();
  for (const Attribute_table::Slot& slot : mesh.attributes.slots()) {
    if (slot.kind != Attribute_kind::texcoord || guard == guards.end()) continue;
    charts_.push_back({slot.offset, std::move(*guard++)});
    parallel_for(mesh.vertices.size(), 16384, [&](std::size_t v) {
      mesh.vertices[v].on_chart_border |= charts_.back().guard.holds(mesh.vertex_name[v]);
    });
  }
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

bool Guards::allow_rows(const std::array<Index, 2>& vertices, Scratch& scratch) const {
  scratch.charts.resize(charts_.size());
  scratch.moves_charts = true;
  bool allowed = scratch.rows.size() <= most_changed_faces;
  for (std::size_t set = 0; set < charts_.size(); ++set) {
    charts_[set].guard.trace(vertices, scratch.rows, charts_[set].column, scratch.charts[set]);
    allowed = allowed && charts_[set].guard.allows(scratch.charts[set]);
  }
  return allowed;
}

void Guards::commit_rows(Scratch& scratch) {
  if (!std::exchange(scratch.moves_charts, false)) return;
  for (std::size_t set = 0; set < charts_.size(); ++set)
    charts_[set].guard.commit(scratch.charts[set]);
}

bool Guards::allow_angles(const Corner_table& mesh, const Star& star, const Vec3& position) const {
  return least_sine_ == 0 || std::all_of(star.begin(), star.end(), [&](const Spoke& spoke) {
           return least_sine(
                      {position, mesh.position(spoke.next), mesh.position(spoke.previous)}) >=
                  std::min(least_sine_, least_sine(mesh.corners(face_of(spoke.corner))));
         });
}

}  // namespace whittle::internal
