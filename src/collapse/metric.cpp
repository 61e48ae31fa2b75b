// SPDX-License-Identifier: GPL-3.0-or-later
#include "collapse/metric.h"

namespace whittle::internal {

namespace {

/// The squared distances from the lines of a vertex's feature edges, weighted as a border's plane
/// is.
Symmetric curve_quadric(const Corner_table& mesh, Index v, const Star& star, double weight) {
  Symmetric sum{};
  for (const Spoke& spoke : star) {
    for (const Index end : {spoke.next, spoke.previous}) {
      if (!mesh.is_feature_edge(v, end)) continue;
      const Vec3 along = mesh.position(end) - mesh.position(v);
      sum.add_identity(0.5 * weight * squared_length(along));
      sum.add_outer(along, -0.5 * weight);
    }
  }
  return sum;
}

double mean_face_area(const Corner_table& mesh) {
  double sum = 0;
  for (Index f = 0; f < mesh.faces.size(); ++f)
    sum += mesh.faces[f].alive() ? area(mesh.corners(f)) : 0;
  return sum / static_cast<double>(std::max<std::size_t>(1, mesh.faces.size()));
}

}  // namespace

Metric::Metric(const Corner_table& mesh, const Collapse_rules& rules,
               std::vector<Weighted_column> columns)
    : columns_(std::move(columns)),
      form_(rules.attributes == Attribute_metric::dense ? Attribute_quadric::Form::dense
                                                        : Attribute_quadric::Form::sparse,
            columns_.size()),
      weights_(rules.weights),
      keeps_seams_(rules.seams == Seams::keep),
      memoryless_(rules.memoryless),
      plain_(rules.plain),
      plane_weight_(rules.plain && rules.attributes == Attribute_metric::ignored
                        ? std::optional(mean_face_area(mesh))
                        : std::nullopt),
      moments_(mesh.vertices.size()),
      history_(memoryless_ ? 0 : mesh.vertices.size()),
      outlines_(columns_.empty() && !keeps_seams_ ? 0 : mesh.vertices.size()),
      wedge_quadrics_(columns_.empty() ? 0 : mesh.attributes.rows() * form_.size()) {
  if (rules.seams == Seams::ignore) weights_.seam = 0;
  for (const Attribute_table::Slot& slot : mesh.attributes.slots()) {
    for (std::size_t j = 0; j < columns_.size(); ++j) {
      const bool inside =
          columns_[j].column >= slot.offset && columns_[j].column < slot.offset + slot.width;
      if (inside && slot.kind == Attribute_kind::color) color_columns_.push_back(j);
    }
  }
}

void Metric::difference(const double* from, const double* to, double* result) const {
  for (const Weighted_column& c : columns_) *result++ = c.scale * (to[c.column] - from[c.column]);
}

// The sum of the faces' planes, each weighted by its area (Hoppe 1999, sections 3 and 6.1).
void Metric::refresh(Corner_table& mesh, Index v, const Star& star, Workspace& work) {
  assert(!star.empty());
  const Vec3 origin = mesh.position(v);
  Moments sum{};
  for (const Spoke& spoke : star) {
    const Vec3 n =
        cross(mesh.position(spoke.next) - origin, mesh.position(spoke.previous) - origin);
    const double size = length(n);
    if (!(size > 0)) continue;
    sum.a.add_outer(n, (plane_weight_ ? *plane_weight_ / size : 0.5) / size);
    sum.normal += n;
    sum.area += size;
  }
  sum.normal = 0.5 * sum.normal;
  sum.area *= 0.5;
  if (!rebuilds_) {
    sum.a = moments_[v].a;
  } else if (!columns_.empty()) {
    sum.a = attribute_faces(mesh, v, star, work);
  }
  const bool pointed = !plain_ && squared_length(sum.normal) < square(pointed_below * sum.area);
  if (has_outline(mesh.vertices[v]) || ((mesh.vertices[v].seam || pointed) && rebuilds_)) {
    work.edges[0].assign(mesh, star);
    if (rebuilds_)
      sum.a.add(work.edges[0].sharp_edge_quadric(mesh, v, weights_.border, weights_.seam));
    if (rebuilds_ && pointed) sum.a.add(work.edges[0].knife_edge_quadric(mesh, v));
    if (!outlines_.empty())
      outlines_[v] =
          work.edges[0].sharp_edge_quadric(mesh, v, weights_.border, keeps_seams_ ? 1 : 0);
    mesh.vertices[v].irregular = !work.edges[0].regular();
  }
  if (rebuilds_ && mesh.vertices[v].anchored && !mesh.curves.empty())
    sum.a.add(curve_quadric(mesh, v, star, weights_.border));
  moments_[v] = sum;
}

const Quadric* Metric::outline_quadric(const Corner_table& mesh, Index a, Index b,
                                       Workspace& work) const {
  work.outline = Quadric{outlines_[b], {}, 0}.translated_to(mesh.position(a) - mesh.position(b));
  work.outline.a.add(outlines_[a]);
  return &work.outline;
}

Symmetric Metric::attribute_faces(const Corner_table& mesh, Index v, const Star& star,
                                  Workspace& work) {
  for (const Spoke& spoke : star) {
    std::fill_n(wedge_quadric(mesh.wedge(spoke.corner)), form_.size(), 0.0);
    if (!mesh.vertices[v].seam) break;
  }
  work.numbers.resize(2 * columns_.size());
  double* at_u = work.numbers.data();
  double* at_v = at_u + columns_.size();
  const Vec3 origin = mesh.position(v);
  Symmetric a{};
  for (const Spoke& spoke : star) {
    const Triangle w = mesh.wedges_from(spoke.corner);
    difference(mesh.attributes.row(w[0]), mesh.attributes.row(w[1]), at_u);
    difference(mesh.attributes.row(w[0]), mesh.attributes.row(w[2]), at_v);
    form_.add_face(
        {mesh.position(spoke.next) - origin, mesh.position(spoke.previous) - origin, at_u, at_v}, a,
        wedge_quadric(w[0]));
  }
  return a;
}

void Metric::add_attributes_across(const Corner_table& mesh, Index a, Index b, const Vec3& edge,
                                   Workspace& work, std::array<double, 2>& across) const {
  const std::array<Index, 2> wedges{mesh.wedge(mesh.vertices[a].first),
                                    mesh.wedge(mesh.vertices[b].first)};
  work.numbers.resize(columns_.size());
  difference(mesh.attributes.row(wedges[0]), mesh.attributes.row(wedges[1]), work.numbers.data());
  // A memoryless quadric is the same for a step and its opposite.
  for (std::size_t end = 0; end < 2; ++end)
    across[end] += form_.value(wedge_quadric(wedges[end]), edge, work.numbers.data());
}

void Metric::merge_wedges(const Corner_table& mesh, const Vec3& edge, Workspace& work,
                          Quadric& error) const {
  work.merged_quadrics.resize(work.merge.size() * form_.size());
  work.numbers.resize(columns_.size());
  for (const Wedge_merge::Member& member : work.merge.members()) {
    const Index leader = work.merge.leader(member.merged);
    double* sum = &work.merged_quadrics[member.merged * form_.size()];
    if (member.wedge == leader) {
      if (member.end == 0) {
        std::copy_n(wedge_quadric(leader), form_.size(), sum);
        continue;
      }
      std::fill_n(sum, form_.size(), 0.0);
    }
    difference(mesh.attributes.row(member.wedge), mesh.attributes.row(leader), work.numbers.data());
    form_.add_shifted(wedge_quadric(member.wedge), member.end == 0 ? Vec3{} : -edge,
                      work.numbers.data(), error, sum);
  }
}

void Metric::solve_attributes(const Corner_table& mesh, std::size_t merged, const Vec3& x,
                              Workspace& work, double* row) const {
  work.numbers.resize(columns_.size());
  form_.solve(merged_quadric(work, merged), x, work.numbers.data());
  const double* origin = mesh.attributes.row(work.merge.leader(merged));
  for (std::size_t j = 0; j < columns_.size(); ++j) {
    row[columns_[j].column] = origin[columns_[j].column] + work.numbers[j] / columns_[j].scale;
  }
}

double Metric::excess(std::size_t merged, const double* best, const double* row,
                      Workspace& work) const {
  work.numbers.resize(columns_.size());
  difference(best, row, work.numbers.data());
  return form_.excess(merged_quadric(work, merged), work.numbers.data());
}

double Metric::clamping_cost(const Corner_table& mesh, const Vec3& x, Workspace& work) const {
  if (color_columns_.empty()) return 0;
  work.numbers.assign(2 * columns_.size(), 0.0);
  double* best = work.numbers.data();
  double* change = best + columns_.size();
  double cost = 0;
  for (std::size_t merged = 0; merged < work.merge.size(); ++merged) {
    form_.solve(merged_quadric(work, merged), x, best);
    const double* origin = mesh.attributes.row(work.merge.leader(merged));
    for (const std::size_t j : color_columns_) {
      const double scaled = origin[columns_[j].column] * columns_[j].scale + best[j];
      change[j] = std::clamp(scaled, 0.0, columns_[j].scale) - scaled;
    }
    cost += form_.excess(merged_quadric(work, merged), change);
  }
  return cost;
}

void Metric::accumulate(const Corner_table& mesh, Index a, Index b, Index kept,
                        const Vec3& position, Workspace& work) {
  if (memoryless_) return;
  const std::array<Vec3, 2> shift{position - mesh.position(a), position - mesh.position(b)};
  Quadric sum = quadric(a).translated_to(shift[0]);
  sum.add(quadric(b).translated_to(shift[1]));
  if (!columns_.empty()) {
    work.merged_quadrics.assign(work.merge.size() * form_.size(), 0.0);
    work.numbers.resize(columns_.size());
    for (const Wedge_merge::Member& member : work.merge.members()) {
      difference(mesh.attributes.row(member.wedge),
                 &work.merged_rows[member.merged * mesh.attributes.width()], work.numbers.data());
      form_.add_shifted(wedge_quadric(member.wedge), shift[member.end], work.numbers.data(), sum,
                        &work.merged_quadrics[member.merged * form_.size()]);
    }
    // A wedge that dies with its last face would leave its terms in the position behind it.
    for (std::size_t i = 0; i < work.merge.size(); ++i) {
      const auto survives = [&](std::size_t end) {
        return std::any_of(work.stars[end].begin(), work.stars[end].end(), [&](const Spoke& spoke) {
          return !spoke.touches(end == 0 ? b : a) &&
                 work.merge.merged_of(mesh.wedge(spoke.corner)) == i;
        });
      };
      if (!survives(0) && !survives(1)) form_.eliminate(merged_quadric(work, i), sum);
      std::copy_n(merged_quadric(work, i), form_.size(), wedge_quadric(work.merge.leader(i)));
    }
  }
  moments_[kept].a = sum.a;
  history_[kept] = {sum.b, sum.c};
}

void Metric::make_room(const Corner_table& mesh) {
  moments_.resize(mesh.vertices.size(), {});
  if (!outlines_.empty()) outlines_.resize(mesh.vertices.size());
  if (!columns_.empty()) wedge_quadrics_.resize(mesh.attributes.rows() * form_.size(), 0);
}

void Metric::compact(const Corner_table::Survivors& survivors) {
  keep_only(moments_, survivors.vertices);
  keep_only(history_, survivors.vertices);
  keep_only(outlines_, survivors.vertices);
  keep_only(wedge_quadrics_, survivors.wedges, form_.size());
}

}  // namespace whittle::internal
