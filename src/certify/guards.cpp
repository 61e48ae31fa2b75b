// SPDX-License-Identifier: GPL-3.0-or-later
#include "certify/guards.h"

namespace whittle::internal {
namespace {

/// A proof compares each new face with each other, so that of a hub would take too long.
constexpr std::size_t most_changed_faces = 128;

/// How far a flip, or the split of an edge, can take a point from the old faces.
double drift_of(const Corner_table& mesh, const Face_edit& edit) {
  const auto is_in = [](const Triangle& t, Index v) {
    return std::count(t.begin(), t.end(), v) > 0;
  };
  const Triangle& old = mesh.faces[edit.old_faces[0]].vertices;
  const Triangle& first = edit.new_faces[0].vertices;
  const auto* gained =
      std::find_if(first.begin(), first.end(), [&](Index v) { return !is_in(old, v); });
  if (gained == first.end() || edit.old_faces.size() != 2) return infinity;
  const Triangle& other = mesh.faces[edit.old_faces[1]].vertices;
  const auto* apex =
      std::find_if(old.begin(), old.end(), [&](Index v) { return !is_in(other, v); });
  if (apex == old.end()) return infinity;
  const Triangle turned = turned_to(static_cast<Index>(apex - old.begin()), old);
  const Corners t = mesh.corners(turned);
  const Vec3& p = mesh.position(*gained);
  if (!is_in(other, *gained))
    return edit.new_faces.size() == 4 ? std::sqrt(squared_distance_to_segment(p, t[1], t[2]))
                                      : infinity;
  // Both pairs of faces are fans about a point of their diagonal, so any two such points bound it.
  const Vec3 across = cross(cross(t[2] - t[1], p - t[0]), t[2] - t[1]);
  const double share = dot(t[1] - t[0], across) / dot(p - t[0], across);
  return share > 0 && share < 1
             ? std::sqrt(squared_distance_to_segment(t[0] + share * (p - t[0]), t[1], t[2]))
             : infinity;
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
  least_sine_ = earlier.least_sine_;
  if (intersections_) intersections_->reset(mesh);
}

bool Guards::settle_bound(const Corner_table& mesh) {
  const std::optional<Running_bound> bound = std::exchange(running_, std::nullopt);
  return error_ && bound && error_->take_over(mesh, *bound);
}

bool Guards::allow_change(Scratch& scratch, bool anyway) const {
  assert(!running_);
  const std::vector<Local_change::Face>& faces = scratch.change.new_faces;
  const auto is_clear = [&](const Local_change::Face& face) {
    return face.rests || enclosure_->is_clear(face.corners);
  };
  scratch.allowed_at = intersections_ ? intersections_->clock() : 0;
  return (anyway || scratch.change.old_faces.size() <= most_changed_faces) &&
         (anyway || !encloses() || std::all_of(faces.begin(), faces.end(), is_clear)) &&
         (!error_ || error_->allows(scratch.change, scratch.error, anyway)) &&
         (!intersections_ || anyway || intersections_->allows(scratch.change));
}

bool Guards::allow(const Corner_table& mesh, const std::array<Index, 2>& ends,
                   const std::array<Star, 2>& stars, Index kept, const Vec3& position,
                   Scratch& scratch, bool anyway) const {
  if (running_) {
    const std::optional<float> radius = running_->radius_after(mesh, stars, position);
    scratch.radius = {mesh.vertex_name[kept], radius.value_or(0)};
    return radius.has_value();
  }
  Local_change& change = scratch.change;
  change.clear();
  for (std::size_t end = 0; end < 2; ++end) {
    const bool rests = ends[end] == kept && mesh.position(kept) == position;
    if (!rests && !stars[end].empty())
      change.vacated.emplace_back(mesh.position(ends[end]),
                                  mesh.faces[face_of(stars[end][0].corner)].name);
    for (std::size_t f = 0; f < stars[end].size(); ++f) {
      const Spoke spoke = stars[end][f];
      Corner_rows rows = holds_rows() ? mesh.rows_of(stars[end].wedges(f)) : Corner_rows{};
      const double* const former_row = rows[0];
      if (holds_rows() && !scratch.center_rows.empty())
        rows[0] = scratch.center_rows[end * stars[0].size() + f];
      const auto is_beside = [&](const Spoke& other) {
        return other.touches(spoke.next) || other.touches(spoke.previous);
      };
      const bool dies = spoke.touches(ends[1 - end]);
      // Of a hub that stays as it is, only the faces beside the other end's take part.
      if (rests && mesh.vertices[kept].hub && !dies &&
          stars[1 - end].size() <= most_changed_faces &&
          std::none_of(stars[1 - end].begin(), stars[1 - end].end(), is_beside) &&
          (!holds_rows() || std::equal(rows[0], rows[0] + mesh.attributes.width(), former_row)))
        continue;
      const Index name = mesh.faces[face_of(spoke.corner)].name;
      if (!dies || end == 0) change.old_faces.push_back(name);
      if (dies) continue;
      change.new_faces.push_back(
          {name,
           mesh.names_of({kept, spoke.next, spoke.previous}),
           {position, mesh.position(spoke.next), mesh.position(spoke.previous)},
           rows,
           rests});
    }
  }
  return allow_change(scratch, anyway);
}

bool Guards::allow(const Corner_table& mesh, const Face_edit& edit, Scratch& scratch) const {
  Local_change& change = scratch.change;
  change.clear();
  for (const Index f : edit.old_faces) change.old_faces.push_back(mesh.faces[f].name);
  for (std::size_t i = 0; i < edit.new_faces.size(); ++i) {
    const std::size_t old = edit.old_faces.size();
    const Face_edit::Face& face = edit.new_faces[i];
    change.new_faces.push_back(
        {i < old ? change.old_faces[i] : static_cast<Index>(mesh.face_names() + i - old),
         mesh.names_of(face.vertices), mesh.corners(face.vertices), mesh.rows_of(face.wedges),
         false});
  }
  change.drift = drift_of(mesh, edit);
  return allow_change(scratch, false);
}

bool Guards::still_allow(Scratch& scratch) const {
  return (!scratch.moves_charts || allow_rows(scratch.ends_of_rows, scratch)) &&
         (!intersections_ || intersections_->still_allows(scratch.change, scratch.allowed_at));
}

void Guards::commit(Scratch& scratch) {
  if (running_) {
    running_->radius(scratch.radius.first) = scratch.radius.second;
    return;
  }
  if (error_) error_->commit(scratch.change, scratch.error);
  if (intersections_) intersections_->commit(scratch.change);
}

bool Guards::allow_rows(const std::array<Index, 2>& vertices, Scratch& scratch) const {
  scratch.charts.resize(charts_.size());
  scratch.moves_charts = true;
  scratch.ends_of_rows = vertices;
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
