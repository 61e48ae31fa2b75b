// SPDX-License-Identifier: GPL-3.0-or-later
#include "fit/shape_edits.h"

#include <Eigen/Eigenvalues>

#include "fit/remeshing.h"
#include "geometry/self_intersections.h"

namespace whittle::internal {
namespace {

/// A step must raise the least sine this much, so that rounding never undoes one.
constexpr double least_gain = 1.002;
/// A vertex moves in the directions in which its faces' normals have under this mean squared part:
/// on a smooth surface, and for one that is anchored, only within a plane.
constexpr double smooth_flatness = 0.03;
constexpr double exact_flatness = 1e-7;

}  // namespace

void Shape_edits::mark_changed(Index v) {
  changed_in_.resize(mesh_.vertices.size(), round_);
  changed_in_[v] = round_;
  mesh_.for_each_spoke(v, [&](const Spoke& spoke) {
    changed_in_[spoke.next] = changed_in_[spoke.previous] = round_;
  });
}

bool Shape_edits::folds_over(Index a, Index b, const Vec3& c) const {
  const Few<Corner> sides = mesh_.halfedges_between(a, b);
  const auto folds = [&](Corner side) {
    return mesh_.source(side) == b &&
           nearly_folded(mesh_.position(a), mesh_.position(b), c,
                         mesh_.position(mesh_.source(previous_in_face(side))));
  };
  // The two sides of a shared wall lie on each other by right.
  return sides.size() == 2 && std::any_of(sides.begin(), sides.end(), folds);
}

bool Shape_edits::folds_at(const Vec3& position, const Ring& ring) const {
  return std::any_of(ring.begin(), ring.end(), [&](const auto& edge) {
    const auto folds_at_spoke = [&](const auto& next) {
      return next[0] == edge[1] && next[1] != edge[0] &&
             nearly_folded(position, mesh_.position(edge[1]), mesh_.position(edge[0]),
                           mesh_.position(next[1]));
    };
    return folds_over(edge[0], edge[1], position) ||
           std::any_of(ring.begin(), ring.end(), folds_at_spoke);
  });
}

bool Shape_edits::flip(Corner corner) {
  const std::optional<Face_edit> edit = mesh_.flip(corner);
  if (!edit) return false;
  const Corners first = mesh_.corners(edit->new_faces[0].vertices);
  const Corners second = mesh_.corners(edit->new_faces[1].vertices);
  const Vec3& a = mesh_.position(mesh_.source(corner));
  const Vec3& c = mesh_.position(mesh_.source(previous_in_face(corner)));
  const Vec3 old_edge = mesh_.position(mesh_.target(corner)) - a;
  const Vec3 new_edge = mesh_.position(mesh_.source(previous_in_face(mesh_.opposite(corner)))) - c;
  const double before = std::min(least_sine(mesh_.corners(edit->old_faces[0])),
                                 least_sine(mesh_.corners(edit->old_faces[1])));
  const auto folds = [&](const Face_edit::Face& face) {
    const Triangle& t = face.vertices;
    return folds_over(t[0], t[1], mesh_.position(t[2])) ||
           folds_over(t[1], t[2], mesh_.position(t[0])) ||
           folds_over(t[2], t[0], mesh_.position(t[1]));
  };
  if (!(std::min(least_sine(first), least_sine(second)) > least_gain * before + 1e-12) ||
      (length(new_edge) > length(old_edge) && !limit_.allows(c, c + new_edge)) ||
      std::abs(dot(c - a, normalized(cross(old_edge, new_edge)))) > 2 * error_ ||
      !lies_alike(mesh_, *edit) ||
      std::any_of(edit->new_faces.begin(), edit->new_faces.end(), folds) ||
      collapser_.try_edit(*edit, work_).empty())
    return false;
  changed_in_.resize(mesh_.vertices.size(), round_);
  for (const Face_edit::Face& face : edit->new_faces) {
    for (const Index v : face.vertices) changed_in_[v] = round_;
  }
  return true;
}

void Shape_edits::flip_around(Index v) {
  std::vector<Corner> pending;
  mesh_.for_each_spoke(v,
                       [&](const Spoke& spoke) { pending.push_back(next_in_face(spoke.corner)); });
  while (!pending.empty()) {
    const Corner corner = pending.back();
    pending.pop_back();
    const Corner other = mesh_.opposite(corner);
    if (!flip(corner)) continue;
    for (const Index f : {face_of(corner), face_of(other)}) {
      for (const Corner own : corners_of_face(f)) {
        if (mesh_.source(previous_in_face(own)) == v) pending.push_back(own);
      }
    }
  }
}

bool Shape_edits::split(Index a, Index b, double share) {
  const std::size_t sides = mesh_.halfedges_between(a, b).size();
  const Index v = try_split(collapser_, a, b, share, work_);
  if (v == no_index) return false;
  faces_ += sides;
  mark_changed(v);
  flip_around(v);
  return true;
}

double Shape_edits::gather(Index a, Index b, Ring& ring) {
  collapser_.gather(a, b, work_);
  if (a == b) work_.stars[1].clear();
  double least = 1;
  for (std::size_t end = 0; end < 2; ++end) {
    for (const Spoke& spoke : work_.stars[end]) {
      least = std::min(least, least_sine(mesh_.corners(face_of(spoke.corner))));
      if (!spoke.touches(end == 0 ? b : a)) ring.push_back({spoke.next, spoke.previous});
    }
  }
  return least;
}

double Shape_edits::least_sine_at(const Vec3& position, const Ring& ring) const {
  double least = 1;
  for (const auto& [next, previous] : ring) {
    const Corners t{position, mesh_.position(next), mesh_.position(previous)};
    if (!limit_.allows(position, t[1]) || !limit_.allows(position, t[2])) return -1;
    least = std::min(least, least_sine(t));
  }
  return least;
}

Vec3 Shape_edits::step_to_rounder(const Vec3& from, const Ring& ring, const Symmetric& matrix,
                                  double flatness) const {
  const Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> solver(
      (Eigen::Matrix3d() << matrix.xx, matrix.xy, matrix.xz, matrix.xy, matrix.yy, matrix.yz,
       matrix.xz, matrix.yz, matrix.zz)
          .finished());
  Few<Vec3> directions;
  for (Eigen::Index i = 0; i < 2; ++i) {
    if (solver.eigenvalues()[i] < flatness * matrix.trace())
      directions.push_back(
          {solver.eigenvectors()(0, i), solver.eigenvectors()(1, i), solver.eigenvectors()(2, i)});
  }
  if (directions.size() == 2)
    directions.insert(directions.end(), {std::sqrt(0.5) * (directions[0] + directions[1]),
                                         std::sqrt(0.5) * (directions[0] - directions[1])});
  // The least angle has no gradient where two faces tie, so the search probes, with steps that
  // halve.
  double size = infinity;
  for (const auto& edge : ring) size = std::min(size, 0.4 * length(mesh_.position(edge[0]) - from));
  Vec3 step{};
  double best = least_sine_at(from, ring);
  for (int halvings = 0, probes = 0; halvings < 3 && probes < 8 && !directions.empty(); ++probes) {
    const Vec3 start = step;
    for (const Vec3& direction : directions) {
      for (const Vec3& trial : {start + size * direction, start - size * direction}) {
        const double own = least_sine_at(from + trial, ring);
        if (own > best) step = trial;
        best = std::max(best, own);
      }
    }
    if (step != start) continue;
    size *= 0.4;
    ++halvings;
  }
  return step;
}

bool Shape_edits::collapse(Index a, Index b, double enough) {
  if (!mesh_.vertices[a].alive() || !mesh_.vertices[b].alive()) return false;
  Ring ring;
  const double needed = std::min(enough, least_gain * gather(a, b, ring));
  if (shared_faces(work_.stars[0], b) == 0 || ring.empty()) return false;
  const Vec3 middle = 0.5 * (mesh_.position(a) + mesh_.position(b));
  Few<std::pair<double, Vec3>> places;
  for (const Vec3& p : {mesh_.position(a), mesh_.position(b), middle})
    places.emplace_back(least_sine_at(p, ring), p);
  if (std::max({places[0].first, places[1].first, places[2].first}) < 0.6 * needed) return false;
  if (!mesh_.vertices[a].stays_put() && !mesh_.vertices[b].stays_put()) {
    collapser_.look_at(a, 0, work_);
    collapser_.look_at(b, 1, work_);
    Symmetric matrix = work_.ends[0].moments.a;
    matrix.add(work_.ends[1].moments.a);
    const Vec3 nearest = collapser_.unchecked_position(work_);
    const Vec3 rounder = nearest + step_to_rounder(nearest, ring, matrix, smooth_flatness);
    places.back() = {least_sine_at(rounder, ring), rounder};
  }
  std::sort(places.rbegin(), places.rend());
  for (const auto& place : places) {
    const Vec3& p = place.second;
    const bool is_end = p == mesh_.position(a) || p == mesh_.position(b);
    const Vec3 position = is_end ? p
                                 : mesh_.representable(snapped_to_planes(
                                       mesh_.planes, mesh_.planes_of(a) | mesh_.planes_of(b), p));
    if (least_sine_at(position, ring) < needed || folds_at(position, ring)) continue;
    const Collapse_plan plan = collapser_.plan_at(
        a, b, p == mesh_.position(b) && !mesh_.vertices[a].locked ? b : a, position, work_);
    if (plan.squared_error() > square(2 * error_) || !collapser_.is_valid(plan, work_)) continue;
    faces_ -= shared_faces(work_.stars[0], b);
    collapser_.commit(plan, work_);
    mark_changed(plan.kept);
    return true;
  }
  return false;
}

void Shape_edits::carry_attributes(Index v, const Vec3& from) {
  const Star& star = work_.stars[0];
  Few<Corners> before;
  for (const Spoke& spoke : star)
    before.push_back({from, mesh_.position(spoke.next), mesh_.position(spoke.previous)});
  const Assignment at = assign_to_nearest(mesh_.position(v), before);
  std::vector<double> row(mesh_.attributes.width());
  mesh_.attributes.interpolate(mesh_.wedges_from(star[at.triangle].corner), at.barycentric,
                               row.data());
  const auto copy_row = [&](Index /*wedge*/, double* to) { std::copy(row.begin(), row.end(), to); };
  if (collapser_.plan_rows(v, copy_row, work_)) collapser_.commit_rows(work_);
}

bool Shape_edits::flatten(Corner long_edge, double enough) {
  const Index a = mesh_.source(long_edge);
  const Index b = mesh_.target(long_edge);
  const Index apex = mesh_.source(previous_in_face(long_edge));
  const Vec3 along = mesh_.position(b) - mesh_.position(a);
  const double share = dot(mesh_.position(apex) - mesh_.position(a), along) / squared_length(along);
  const std::size_t sides = mesh_.halfedges_between(a, b).size();
  const Index foot =
      share > 0.1 && share < 0.9 ? try_split(collapser_, a, b, share, work_) : no_index;
  if (foot == no_index) return false;
  faces_ += sides;
  mark_changed(foot);
  // A sliver is gone even if the faces around it are no better yet.
  if (collapse(foot, apex, 0)) return true;
  if (!collapse(foot, a, enough)) collapse(foot, b, enough);
  return false;
}

bool Shape_edits::move(Index v, std::optional<Index> free_in) {
  if (!mesh_.vertices[v].alive() || mesh_.vertices[v].locked ||
      (mesh_.vertices[v].seam && mesh_.has_wedges() && !free_in))
    return false;
  Ring ring;
  const double before = gather(v, v, ring);
  if (ring.empty()) return false;
  const Vec3 from = mesh_.position(v);
  Symmetric matrix{};
  if (free_in) {
    matrix.add_outer(normalized(area_normal(mesh_.corners(*free_in))), 1);
  } else {
    collapser_.look_at(v, 0, work_);
    matrix = work_.ends[0].moments.a;
  }
  const Vec3 step = step_to_rounder(from, ring, matrix,
                                    mesh_.vertices[v].anchored ? exact_flatness : smooth_flatness);
  Move_rules rules = moves_;
  rules.lifts_anchors = rules.lifts_anchors || free_in;
  for (const double share : {1.0, 0.4, 0.15}) {
    if ((share < 0.4 && !free_in) || !(least_sine_at(from + share * step, ring) > 1.02 * before))
      return false;
    if (folds_at(from + share * step, ring) ||
        !collapser_.try_move(v, from + share * step, work_, rules) || mesh_.position(v) == from)
      continue;
    if (mesh_.has_wedges() && !mesh_.vertices[v].seam) carry_attributes(v, from);
    mark_changed(v);
    return true;
  }
  return false;
}

}  // namespace whittle::internal
