// SPDX-License-Identifier: GPL-3.0-or-later
#include "collapse/metric.h"

namespace whittle::internal {

namespace {

/// Where the faces' normals sum to less than this share of their area, one of the edges may fold
/// back on itself. Flatter vertices are spared the search.
constexpr double pointed_below = 0.7;

/// What holds a vertex to the edges at which the surface folds back on itself. The planes of their
/// faces would let a flattened tube or a thin wall spread sideways at no cost.
Symmetric knife_edge_quadric(const Corner_table& mesh, const Star& star, const Edge_end& end) {
  // The hold sets in where the faces meet at under 60 degrees, and grows as they close.
  constexpr double knife_cosine = 0.5;
  Symmetric sum{};
  for (std::size_t f = 0; f < star.size(); ++f) {
    if (end.edges.across(f) == no_index) continue;
    Vec3 first = end.fan.normal(f);
    Vec3 second = -end.fan.normal(end.edges.across(f));
    const double product = dot(first, second);
    if (!(product * std::abs(product) >
          square(knife_cosine) * squared_length(first) * squared_length(second)))
      continue;
    first = normalized(first);
    second = normalized(second);
    const Vec3 along = mesh.position(star[f].next) - mesh.position(star.center());
    sum.add_outer(cross(along, normalized(first + second)),
                  0.5 * (dot(first, second) - knife_cosine));
  }
  return sum;
}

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
                        : std::nullopt) {
  if (rules.seams == Seams::ignore) weights_.seam = 0;
  for (const Attribute_table::Slot& slot : mesh.attributes.slots()) {
    for (std::size_t j = 0; j < columns_.size(); ++j) {
      const bool inside =
          columns_[j].column >= slot.offset && columns_[j].column < slot.offset + slot.width;
      if (inside && slot.kind == Attribute_kind::color) color_columns_.push_back(j);
    }
  }
  for (const Weighted_column& c : columns_) {
    const std::size_t lane = c.column % Attribute_table::quad;
    if (quads_.empty() || quads_.back().offset != c.column - lane)
      quads_.push_back({c.column - lane, {}});
    quads_.back().scales[lane] = c.scale;
    lanes_.push_back(Attribute_table::quad * (quads_.size() - 1) + lane);
  }
  if (!memoryless_) store_quadrics(mesh);
}

void Metric::store_quadrics(const Corner_table& mesh) {
  Large_vector<Quadric> of_vertices(mesh.vertices.size(), Quadric{});
  stored_wedges_.assign(columns_.empty() ? 0 : mesh.attributes.rows() * form_.size(), 0.0);
  for_each_chunk(mesh.vertices.size(), 4096, [&](std::size_t begin, std::size_t end) {
    Workspace work;
    for (auto v = static_cast<Index>(begin); v < end; ++v) {
      mesh.gather(v, work.stars[0]);
      if (work.stars[0].empty()) continue;
      work.ends[0].known = Edge_end::Known::nothing;
      measure(mesh, 0, work);
      of_vertices[v].a = work.ends[0].moments.a;
      if (columns_.empty()) continue;
      const Star_wedges& wedges = work.merge.wedges(0);
      if (leaves_wedge_sums_in_fan()) take_wedge_sums(wedges.size(), work.ends[0]);
      for (std::size_t k = 0; k < wedges.size(); ++k)
        std::copy_n(&work.ends[0].wedge_quadrics[k * form_.size()], form_.size(),
                    &stored_wedges_[wedges[k] * form_.size()]);
    }
  });
  stored_ = std::move(of_vertices);
}

void Metric::difference(const double* from, const double* to, double* result) const {
  for (const Weighted_column& c : columns_) *result++ = c.scale * (to[c.column] - from[c.column]);
}

// Hoppe 1999, sections 3, 4 and 6.1.
Symmetric Metric::sum_plainly(const Corner_table& mesh, const Star& star, const Star_wedges& wedges,
                              std::vector<double>& wedge_quadrics) const {
  const Vec3& origin = mesh.position(star.center());
  std::vector<double> at_u(columns_.size());
  std::vector<double> at_v(columns_.size());
  wedge_quadrics.assign(columns_.empty() ? 0 : wedges.size() * form_.size(), 0.0);
  Symmetric a{};
  for (std::size_t f = 0; f < star.size(); ++f) {
    const Vec3 u = mesh.position(star[f].next) - origin;
    const Vec3 v = mesh.position(star[f].previous) - origin;
    if (columns_.empty()) {
      const Vec3 n = cross(u, v);
      a.add_outer(normalized(n), plane_weight_.value_or(0.5 * length(n)));
      continue;
    }
    const Triangle& w = star.wedges(f);
    difference(mesh.attributes.row(w[0]), mesh.attributes.row(w[1]), at_u.data());
    difference(mesh.attributes.row(w[0]), mesh.attributes.row(w[2]), at_v.data());
    form_.add_face({u, v, at_u.data(), at_v.data()}, a,
                   &wedge_quadrics[wedges.place_at(f) * form_.size()]);
  }
  return a;
}

void Metric::measure(const Corner_table& mesh, std::size_t end, Workspace& work) const {
  const Star& star = work.stars[end];
  const Corner_table::Vertex& vertex = mesh.vertices[star.center()];
  Edge_end& found = work.ends[end];
  if (found.known == Edge_end::Known::all) return;
  Star_wedges& wedges = work.merge.wedges(end);
  Moments& sums = found.moments = found.fan.assign(mesh, star);
  found.taken_back = found.outline = {};
  if (mesh.has_wedges()) wedges.assign(mesh, star);
  if (!stored_.empty()) {
    // The sums are stored, and only the edges are needed.
  } else if (sums_plainly()) {
    sums.a = sum_plainly(mesh, star, wedges, found.wedge_quadrics);
    if (has_estimates()) {
      Quadric change{};
      for (std::size_t k = 0; k < wedges.size(); ++k)
        form_.eliminate(&found.wedge_quadrics[k * form_.size()], change);
      found.taken_back.add(change.a, -1);
    }
  } else if (!quads_.empty()) {
    found.taken_back = found.fan.add_attributes(mesh, star, wedges, quads_, sums.a);
  }
  found.pointed = squared_length(sums.normal) < square(pointed_below * sums.area);
  if (vertex.irregular || vertex.seam || found.pointed) {
    find_edges(mesh, end, work);
    const Star_edges::Holds holds = found.edges.holds(mesh, star.center());
    found.outline.add(holds.borders, weights_.border);
    sums.a.add(found.outline);
    sums.a.add(holds.seams, weights_.seam);
    if (keeps_seams_) found.outline.add(holds.seams);
    if (found.pointed && !plain_) sums.a.add(knife_edge_quadric(mesh, star, found));
  } else {
    found.edges.clear();
  }
  found.known = Edge_end::Known::all;
  if (vertex.anchored && !mesh.curves.empty())
    sums.a.add(curve_quadric(mesh, star.center(), star, weights_.border));
}

void Metric::take_wedge_sums(std::size_t wedges, Edge_end& end) const {
  if (end.wedge_quadrics.size() < wedges * form_.size())
    end.wedge_quadrics.resize(wedges * form_.size());
  double* to = end.wedge_quadrics.data();
  for (std::size_t k = 0; k < wedges; ++k) {
    *to++ = end.fan.wedge_sums(k, 0, quads_.size()).area;
    for (const std::size_t lane : lanes_) {
      for (const auto& coordinate : end.fan.wedge_sums(k, lane / 4, quads_.size()).gradients)
        *to++ = coordinate[lane % 4];
      *to++ = 0;
    }
  }
}

Edge_quadric Metric::edge_quadric(const Corner_table& mesh, Workspace& work) const {
  const Index a = work.stars[0].center();
  const Index b = work.stars[1].center();
  const Moments& at_a = work.ends[0].moments;
  const Moments& at_b = work.ends[1].moments;
  Edge_quadric result;
  result.edge = mesh.position(b) - mesh.position(a);
  result.error = quadric(work, 1).translated_to(-result.edge);
  result.error.add(quadric(work, 0));
  result.volume = {at_a.normal + at_b.normal, dot(at_b.normal, result.edge)};
  work.stars[0].for_each_touching(
      b, [&](std::size_t face) { result.volume.normal -= 0.5 * work.ends[0].fan.normal(face); });
  result.area = at_a.area + at_b.area;
  result.outline = nullptr;
  if ((keeps_seams_ || !columns_.empty()) &&
      (has_outline(mesh.vertices[a]) || has_outline(mesh.vertices[b]))) {
    work.outline = Quadric{work.ends[1].outline, {}, 0}.translated_to(-result.edge);
    work.outline.a.add(work.ends[0].outline);
    result.outline = &work.outline;
  }
  if (mesh.has_wedges()) work.merge.assign(work.stars);
  if (!columns_.empty()) {
    if (leaves_wedge_sums_in_fan()) {
      for (std::size_t end = 0; end < 2; ++end)
        take_wedge_sums(work.merge.wedges(end).size(), work.ends[end]);
    }
    merge_wedges(mesh, result.edge, work, result.error);
    for (std::size_t i = 0; i < work.merge.size(); ++i)
      form_.eliminate(merged_quadric(work, i), result.error);
  }
  return result;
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
        std::copy_n(wedge_quadric(work, member), form_.size(), sum);
        continue;
      }
      std::fill_n(sum, form_.size(), 0.0);
    }
    difference(mesh.attributes.row(member.wedge), mesh.attributes.row(leader), work.numbers.data());
    form_.add_shifted(wedge_quadric(work, member), member.end == 0 ? Vec3{} : -edge,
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

void Metric::accumulate(const Corner_table& mesh, Index kept, const Vec3& position,
                        Workspace& work) {
  if (memoryless_) return;
  const Index a = work.stars[0].center();
  const Index b = work.stars[1].center();
  const std::array<Vec3, 2> shift{position - mesh.position(a), position - mesh.position(b)};
  Quadric sum = stored_[a].translated_to(shift[0]);
  sum.add(stored_[b].translated_to(shift[1]));
  if (!columns_.empty()) {
    work.merged_quadrics.assign(work.merge.size() * form_.size(), 0.0);
    work.numbers.resize(columns_.size());
    for (const Wedge_merge::Member& member : work.merge.members()) {
      difference(mesh.attributes.row(member.wedge),
                 &work.merged_rows[member.merged * mesh.attributes.width()], work.numbers.data());
      form_.add_shifted(wedge_quadric(work, member), shift[member.end], work.numbers.data(), sum,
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
      std::copy_n(merged_quadric(work, i), form_.size(),
                  &stored_wedges_[work.merge.leader(i) * form_.size()]);
    }
  }
  stored_[kept] = sum;
}

void Metric::compact(const Corner_table::Survivors& survivors) {
  survivors.vertices.apply(stored_);
  survivors.wedges.apply(stored_wedges_, form_.size());
}

}  // namespace whittle::internal
