// SPDX-License-Identifier: GPL-3.0-or-later
#include "collapse/fan.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "collapse/fan.cpp"
#include <hwy/foreach_target.h>

#include "support/lanes.h"

HWY_BEFORE_NAMESPACE();
namespace whittle::internal::HWY_NAMESPACE {

HWY_INLINE Lanes_3 load(const Fan::Vectors& from) {
  return {load(from[0].data()), load(from[1].data()), load(from[2].data())};
}
HWY_INLINE void store(const Lanes_3& a, Fan::Vectors& to) {
  store(a.x, to[0].data());
  store(a.y, to[1].data());
  store(a.z, to[2].data());
}
HWY_INLINE Lanes_3 all(const Fan::Vectors& from, std::size_t lane) {
  return {all(from[0][lane]), all(from[1][lane]), all(from[2][lane])};
}

/// A symmetric matrix, whose entries are still to be summed over the lanes.
struct Symmetric_lanes {
  Lanes xx, xy, xz, yy, yz, zz;
};

HWY_INLINE Symmetric_lanes no_matrix() {
  const Lanes zero = all(0.0);
  return {zero, zero, zero, zero, zero, zero};
}

/// Adds w v', where w is a multiple of v.
HWY_INLINE void add_outer(const Lanes_3& w, const Lanes_3& v, Symmetric_lanes& m) {
  m = {m.xx + w.x * v.x, m.xy + w.x * v.y, m.xz + w.x * v.z,
       m.yy + w.y * v.y, m.yz + w.y * v.z, m.zz + w.z * v.z};
}

HWY_INLINE Symmetric total(const Symmetric_lanes& m) {
  const auto [xx, xy] = sums(m.xx, m.xy);
  const auto [xz, yy] = sums(m.xz, m.yy);
  const auto [yz, zz] = sums(m.yz, m.zz);
  return {xx, xy, xz, yy, yz, zz};
}

HWY_INLINE Lanes_3 positions_of(const Corner_table::Vertex* vertices, const Index* four) {
  return load_points(vertices[four[0]].position.data(), vertices[four[1]].position.data(),
                     vertices[four[2]].position.data(), vertices[four[3]].position.data());
}

void sum_planes(const Corner_table& mesh, const Star& star, Fan::Quad* quads, std::size_t count,
                Moments& moments) {
  const Corner_table::Vertex* vertices = mesh.vertices.data();
  const Lanes_3 origin = all(vertices[star.center()].position);
  const Lanes zero = all(0.0);
  Symmetric_lanes a = no_matrix();
  Lanes_3 normal{zero, zero, zero};
  Lanes area = zero;
  for (std::size_t q = 0; q < count; ++q) {
    const Star::Block& block = star.block(q / 2);
    const Lanes_3 u = positions_of(vertices, &block.next[q % 2 * 4]) - origin;
    const Lanes_3 v = positions_of(vertices, &block.previous[q % 2 * 4]) - origin;
    const Lanes_3 n = cross(u, v);
    const Lanes squared_n = dot(n, n);
    const Lanes face_area = all(0.5) * root(squared_n);
    add_outer(only_where(squared_n > zero, face_area / squared_n) * n, n, a);
    normal = normal + n;
    area = area + face_area;
    store(u, quads[q].u);
    store(v, quads[q].v);
    store(n, quads[q].n);
    store(squared_n, quads[q].squared_n.data());
    store(face_area, quads[q].area.data());
  }
  normal = all(0.5) * normal;
  const auto [x, y] = sums(normal.x, normal.y);
  const auto [z, whole_area] = sums(normal.z, area);
  moments = {total(a), {x, y, z}, whole_area};
}

void find_rises(Fan::Quad* quads, std::size_t count) {
  for (Fan::Quad* quad = quads; quad != quads + count; ++quad) {
    const Lanes_3 u = load(quad->u);
    const Lanes_3 v = load(quad->v);
    const Lanes_3 n = load(quad->n);
    const Lanes squared_n = load(quad->squared_n.data());
    const Lane_mask has_area = squared_n > all(least_squared_sine) * dot(u, u) * dot(v, v);
    const Lanes inverse = only_where(has_area, all(1.0) / squared_n);
    store(inverse * cross(v, n), quad->rise_u);
    store(inverse * cross(n, u), quad->rise_v);
    store(only_where(has_area, load(quad->area.data())), quad->area.data());
  }
}

// Here the lanes are columns, so that a seam costs no more than any other vertex.
void sum_gradients(const Attribute_table& table, const Star& star, const Star_wedges& wedges,
                   const std::vector<Column_quad>& columns, const Fan::Quad* quads,
                   Fan::Wedge_sums* wedge_sums, std::array<Symmetric, 2>& terms) {
  const Lanes zero = all(0.0);
  // Copies, which the compiler need not fetch again after every store.
  const std::size_t faces = star.size();
  const std::size_t width = columns.size();
  const std::size_t stride = table.stride();
  const Index* const places = wedges.places();
  const Star::Block* const blocks = &star.block(0);
  Fan::Wedge_sums* const last = wedge_sums + wedges.size() * width;
  for (Fan::Wedge_sums* own = wedge_sums; own != last; ++own) {
    store({zero, zero, zero}, own->gradients);
    own->area = 0;
  }
  Symmetric_lanes squares = no_matrix();
  for (std::size_t c = 0; c < width; ++c) {
    const Lanes scales = load(columns[c].scales.data());
    const double* const values = table.row(0) + columns[c].offset;
    for (std::size_t i = 0; i < faces; ++i) {
      const Fan::Quad& quad = quads[i / 4];
      const double area = quad.area[i % 4];
      const Triangle w = blocks[i / Star::block_size].wedges[i % Star::block_size];
      const Lanes here = load(values + w[0] * stride);
      const Lanes_3 gradient =
          (scales * (load(values + w[1] * stride) - here)) * all(quad.rise_u, i % 4) +
          (scales * (load(values + w[2] * stride) - here)) * all(quad.rise_v, i % 4);
      const Lanes_3 weighted = all(area) * gradient;
      add_outer(weighted, gradient, squares);
      Fan::Wedge_sums& own = wedge_sums[(places == nullptr ? 0 : places[i]) * width + c];
      store(load(own.gradients) + weighted, own.gradients);
      own.area += area;
    }
  }
  Symmetric_lanes of_means = no_matrix();
  for (const Fan::Wedge_sums* own = wedge_sums; own != last; ++own) {
    const Lanes_3 gradients = load(own->gradients);
    add_outer(all(own->area > 0 ? 1 / own->area : 0) * gradients, gradients, of_means);
  }
  terms = {total(squares), total(of_means)};
}

void evaluate_forms(const Fan::Quad* quads, std::size_t count, const Symmetric& m, bool to_previous,
                    double* forms) {
  for (std::size_t q = 0; q < count; ++q) {
    const Lanes_3 e = load(to_previous ? quads[q].v : quads[q].u);
    const Lanes across = e.x * (all(m.xy) * e.y + all(m.xz) * e.z) + all(m.yz) * (e.y * e.z);
    store(dot({all(m.xx) * e.x, all(m.yy) * e.y, all(m.zz) * e.z}, e) + (across + across),
          forms + 4 * q);
  }
}

/// Whether the cosine between two vectors is over `cosine`, given their product and that of their
/// squared lengths.
HWY_INLINE Lane_mask is_within(Lanes product, Lanes squared_lengths, double cosine) {
  return (product > all(0.0)) & (product * product > all(cosine * cosine) * squared_lengths);
}

unsigned screen_faces(const Fan::Quad* quads, std::size_t count, const Shape_screen& screen) {
  unsigned passing = 0;
  for (std::size_t q = 0; q < count; ++q) {
    const Lanes_3 u = load(quads[q].u) - all(screen.step);
    const Lanes_3 v = load(quads[q].v) - all(screen.step);
    const Lanes_3 n = cross(u, v);
    const Lanes squared_n = dot(n, n);
    const Lanes sides = dot(u, u) + dot(v, v);
    const Lanes turn = dot(n, load(quads[q].n));
    const Lanes lengths = squared_n * load(quads[q].squared_n.data());
    const Lane_mask stays_round = squared_n > all(screen.roundness) * (sides * sides);
    const Lane_mask turns_little =
        is_within(turn, lengths, screen.turn) |
        (is_within(turn, lengths, screen.wide_turn) &
         is_within(dot(n, all(screen.mean_normal)), squared_n, screen.agreement));
    const Lanes_3 low = all(screen.normals.low);
    const Lanes_3 high = all(screen.normals.high);
    const Lane_mask keeps_facing = (n.x > low.x) & (n.y > low.y) & (n.z > low.z) & (high.x > n.x) &
                                   (high.y > n.y) & (high.z > n.z) &
                                   (dot(n, all(screen.up)) > all(screen.least_up));
    passing |= bits_of(stays_round & turns_little & keeps_facing) << (4 * q);
  }
  return passing;
}

}  // namespace whittle::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace whittle::internal {

HWY_EXPORT(sum_planes);
HWY_EXPORT(find_rises);
HWY_EXPORT(sum_gradients);
HWY_EXPORT(evaluate_forms);
HWY_EXPORT(screen_faces);

Moments Fan::assign(const Corner_table& mesh, const Star& star) {
  assert(!star.empty());
  // A whole first block, so that the count is nearly always the same.
  size_ = (std::max(star.size(), Star::block_size) + 3) / 4;
  if (quads_.size() < size_) quads_.resize(size_);
  Moments moments;
  HWY_DYNAMIC_DISPATCH(sum_planes)(mesh, star, quads_.data(), size_, moments);
  return moments;
}

Symmetric Fan::add_attributes(const Corner_table& mesh, const Star& star, const Star_wedges& wedges,
                              const std::vector<Column_quad>& columns, Symmetric& a) {
  if (wedge_sums_.size() < wedges.size() * columns.size())
    wedge_sums_.resize(wedges.size() * columns.size());
  std::array<Symmetric, 2> terms;
  HWY_DYNAMIC_DISPATCH(find_rises)(quads_.data(), size_);
  HWY_DYNAMIC_DISPATCH(sum_gradients)
  (mesh.attributes, star, wedges, columns, quads_.data(), wedge_sums_.data(), terms);
  a.add(terms[0]);
  return terms[1];
}

void Fan::edge_forms(const Symmetric& m, bool to_previous, double* forms) const {
  HWY_DYNAMIC_DISPATCH(evaluate_forms)(quads_.data(), size_, m, to_previous, forms);
}

unsigned Fan::passing(std::size_t block, const Shape_screen& screen) const {
  assert(2 * block < size_);
  return HWY_DYNAMIC_DISPATCH(screen_faces)(&quads_[2 * block],
                                            std::min<std::size_t>(2, size_ - 2 * block), screen);
}

}  // namespace whittle::internal
#endif
