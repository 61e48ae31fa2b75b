// SPDX-License-Identifier: GPL-3.0-or-later
#include "collapse/ring_collapser.h"

#include <cstring>

#include "collapse/placement.h"
#include "collapse/validity.h"
#include "mesh/kept_planes.h"
#include "support/parallel.h"

namespace whittle::internal {
namespace {

using Ring_state = Ring_mesh::State;

/// What a collapse costs, as a share of what one end's faces suffer if it goes all the way to the
/// other.
constexpr double share_of_half_collapse = 0.3;
/// Of a vertex, those with the least estimates. A third gains nothing.
constexpr int exactly_costed_edges = 2;
/// A face may turn by 45 degrees, and must then lie within 60 of the mean normal, so that none
/// folds against another.
constexpr double least_ring_turn = 0.7;
constexpr double least_ring_agreement = 0.5;
/// Below this roundness, a face may not lose over four fifths of it.
constexpr double thin_ring_face = 1e-8;

bool is_within(const Vec3& a, const Vec3& b, double squared_lengths, double cosine) {
  const double product = dot(a, b);
  return product > 0 && square(product) > square(cosine) * squared_lengths;
}

}  // namespace

Ring_collapser::Ring_collapser(const Wedge_mesh& original, const Facing& facing,
                               bool preserve_volume, Ring_mesh& mesh)
    : original_(original), facing_(facing), preserve_volume_(preserve_volume), mesh_(mesh) {
  parallel_for(mesh.size(), 8192, [&](std::size_t v) {
    const Ring_mesh::Ring& ring = mesh.rings[v];
    const std::size_t valence = mesh.vertices[v].valence;
    unsigned bits = Facing::all_directions;
    for (std::size_t j = 0, i = valence - 1; j < valence; i = j++)
      bits &= facing.of_face(
          area_normal({mesh.positions[v], mesh.positions[ring[i]], mesh.positions[ring[j]]}));
    mesh.vertices[v].facing = static_cast<std::uint8_t>(bits);
  });
}

Ring_collapser::Estimates Ring_collapser::estimate_edges(Index v) const {
  const Ring_mesh::Ring& ring = mesh_.rings[v];
  const std::size_t valence = mesh_.vertices[v].valence;
  std::array<Vec3, Ring_mesh::most_neighbours> edges;
  Symmetric sum{};
  Vec3 last = mesh_.positions[ring[valence - 1]] - mesh_.positions[v];
  for (std::size_t i = 0; i < valence; ++i) {
    edges[i] = mesh_.positions[ring[i]] - mesh_.positions[v];
    sum.add_outer(cross(last, edges[i]), 1);
    last = edges[i];
  }
  // Each face counts by its squared area, over the mean area, which takes one root for all of them.
  const double mean = std::sqrt(sum.trace() / static_cast<double>(valence));
  sum.add_identity(tie_break(sum.trace(), {1, 0, 0}) / share_of_half_collapse * 2);
  Estimates costs;
  costs.fill(infinity);
  if (!(mean > 0)) return costs;
  const double scale = 0.5 * share_of_half_collapse / mean;
  for (std::size_t i = 0; i < valence; ++i) {
    const Ring_mesh::Vertex& other = mesh_.vertices[ring[i]];
    const bool is_open = static_cast<bool>(
        static_cast<unsigned>(other.is_free()) &
        static_cast<unsigned>(valence + other.valence <= Ring_mesh::most_neighbours + 4));
    const double cost = scale * sum.form(edges[i]);
    costs[i] = is_open ? cost : costs[i];
  }
  return costs;
}

Ring_collapser::Offer Ring_collapser::offer(Index v) const {
  const Estimates costs = estimate_edges(v);
  Offer best{infinity, no_index};
  for (std::size_t i = 0; i < mesh_.vertices[v].valence; ++i) {
    best.other = costs[i] < best.cost ? mesh_.rings[v][i] : best.other;
    best.cost = std::min(best.cost, costs[i]);
  }
  return best;
}

Ring_collapser::Offer Ring_collapser::exact_offer(Index v) const {
  Estimates costs = estimate_edges(v);
  Offer best{infinity, no_index};
  for (int tried = 0; tried < exactly_costed_edges; ++tried) {
    auto* const least = std::min_element(costs.begin(), costs.end());
    if (std::exchange(*least, infinity) == infinity) break;
    const Index other = mesh_.rings[v][static_cast<std::size_t>(least - costs.begin())];
    const Outline outline = outline_of(v, other);
    if (outline.size < 3) continue;
    if (const double cost = measure(v, other, outline).best.cost; cost < best.cost)
      best = {cost, other};
  }
  return best;
}

// Whole rings are searched and copied, since the processor would guess the end of a shorter loop
// wrong.
Ring_collapser::Outline Ring_collapser::outline_of(Index a, Index b) const {
  constexpr std::size_t room = Ring_mesh::most_neighbours;
  Outline outline;
  outline.size = 0;
  for (const auto& [own, other] : {std::pair(a, b), std::pair(b, a)}) {
    const Ring_mesh::Ring& ring = mesh_.rings[own];
    const std::size_t valence = mesh_.vertices[own].valence;
    unsigned places = 0;
    for (std::size_t i = 0; i < room; ++i) places |= ring[i] == other ? 1U << i : 0;
    const auto at = static_cast<std::size_t>(__builtin_ctz(places));
    assert(at < valence);
    std::array<Index, 2 * room> twice;
    std::memcpy(twice.data(), ring.data(), sizeof ring);
    std::memcpy(&twice[valence], ring.data(), sizeof ring);
    outline.of_a = outline.size;
    std::memcpy(&outline.vertices[outline.size], &twice[at + 1], sizeof ring);
    outline.size += valence - 2;
  }
  outline.vertices[outline.size] = outline.vertices[0];
  return outline;
}

bool Ring_collapser::keeps_topology(const Outline& outline) const {
  unsigned repeats = 0;
  for (std::size_t i = 1; i < outline.of_a; ++i) {
    for (std::size_t j = outline.of_a + 1; j < outline.size; ++j)
      repeats |= outline.vertices[i] == outline.vertices[j] ? 1 : 0;
  }
  return repeats == 0 && mesh_.vertices[outline.vertices[0]].valence > 3 &&
         mesh_.vertices[outline.vertices[outline.of_a]].valence > 3;
}

Ring_collapser::Neighbourhood Ring_collapser::measure(Index a, Index b,
                                                      const Outline& outline) const {
  Neighbourhood around;
  const std::size_t valence = outline.size;
  around.best = {{}, infinity};
  const Vec3 origin = mesh_.positions[a];
  const Vec3 edge = around.edge = mesh_.positions[b] - origin;
  auto& points = around.points;
  auto& normals = around.normals;
  for (std::size_t i = 0; i <= valence; ++i)
    points[i] = mesh_.positions[outline.vertices[i]] - origin;
  struct Sums {
    Symmetric matrix{};
    Vec3 normal{};
    double area = 0;

    void add(const Vec3& n) {
      const double size = length(n);
      matrix.add_outer(n, 0.5 / (size + 1e-300));
      normal += n;
      area += size;
    }
  };
  Sums at_a;
  Sums at_b;
  Sums dying;
  for (std::size_t i = 0; i < outline.of_a; ++i)
    at_a.add(normals[i] = cross(points[i], points[i + 1]));
  for (std::size_t i = outline.of_a; i < valence; ++i)
    at_b.add(normals[i] = cross(points[i] - edge, points[i + 1] - edge));
  dying.add(cross(edge, points[0]));
  dying.add(cross(points[outline.of_a], edge));
  const Vec3 normal = around.normal = at_a.normal + at_b.normal + dying.normal;
  const double area = at_a.area + at_b.area + dying.area;
  if (!(squared_length(normal) > square(pointed_below * area))) return around;

  at_a.matrix.add(dying.matrix);
  at_b.matrix.add(dying.matrix);
  Edge_quadric q{Quadric{at_b.matrix, {}, 0}.translated_to(-edge),
                 edge,
                 {0.5 * normal, 0.5 * dot(at_b.normal, edge)},
                 0.5 * (area + dying.area),
                 nullptr};
  q.error.a.add(at_a.matrix);
  around.area = q.area;
  const Placement best = best_placement(q, preserve_volume_);
  if (is_near_its_edge(q, best.offset)) around.best = best;
  return around;
}

Ring_collapser::Verdict Ring_collapser::collapse(Index a, Index b, double limit,
                                                 std::array<Index, 2> scope, double& worst) {
  assert(mesh_.vertices[a].is_free() && mesh_.vertices[b].is_free());
  const std::size_t valence = mesh_.vertices[a].valence + mesh_.vertices[b].valence - 4U;
  if (valence < 3 || valence > Ring_mesh::most_neighbours) return Verdict::refused;
  const Outline outline = outline_of(a, b);
  const auto [lowest, highest] = std::minmax_element(
      outline.vertices.begin(), outline.vertices.begin() + static_cast<std::ptrdiff_t>(valence));
  if (*lowest < scope[0] || *highest >= scope[1]) return Verdict::out_of_reach;
  if (!keeps_topology(outline)) return Verdict::refused;

  const Vec3 origin = mesh_.positions[a];
  const auto [points, normals, edge, normal, area, best] = measure(a, b, outline);
  const auto [offset, cost] = best;
  if (!(cost <= limit)) return Verdict::refused;
  Vec3 position = offset == edge ? mesh_.positions[b] : origin + offset;
  position = representable_in(original_.position_type, position);
  if (!original_.planes.empty() && !keeps_planes(original_.planes, 0, position))
    return Verdict::refused;

  const unsigned faced = mesh_.vertices[a].facing & mesh_.vertices[b].facing;
  for (std::size_t i = 0; i < valence; ++i) {
    const Face_shape after(position - origin, points[i], points[i + 1]);
    if (!after.rounder_than(thin_ring_face)) {
      const Face_shape before(i < outline.of_a ? Vec3{} : edge, points[i], points[i + 1]);
      if (!after.rounder_than(0.2 * before.squared_normal / before.squared_sides))
        return Verdict::refused;
    }
    const double lengths = after.squared_normal * squared_length(normals[i]);
    if (!is_within(after.normal, normals[i], lengths, slight_turn) &&
        !(is_within(after.normal, normals[i], lengths, least_ring_turn) &&
          is_within(after.normal, normal, after.squared_normal * squared_length(normal),
                    least_ring_agreement)))
      return Verdict::refused;
    if (!facing_.allows(faced & mesh_.vertices[outline.vertices[i]].facing &
                            mesh_.vertices[outline.vertices[i + 1]].facing,
                        after.normal))
      return Verdict::refused;
  }
  if (offset == edge) mesh_.sources[a] = mesh_.sources[b];
  commit(a, b, outline, position);
  worst = std::max(worst, cost / area);
  return Verdict::collapsed;
}

void Ring_collapser::commit(Index a, Index b, const Outline& outline, const Vec3& position) {
  std::memcpy(mesh_.rings[a].data(), outline.vertices.data(), sizeof(Ring_mesh::Ring));
  for (const Index apex : {outline.vertices[0], outline.vertices[outline.of_a]}) {
    Ring_mesh::Ring& ring = mesh_.rings[apex];
    std::size_t kept = 0;
    for (const Index neighbour : Ring_mesh::Ring(ring)) {
      ring[kept] = neighbour;
      kept += neighbour != b ? 1 : 0;
    }
    --mesh_.vertices[apex].valence;
  }
  for (std::size_t i = 0; i < outline.size; ++i) {
    const Index v = outline.vertices[i];
    mesh_.vertices[v].state = std::max(mesh_.vertices[v].state, Ring_state::stale);
    for (Index& neighbour : mesh_.rings[v]) neighbour = neighbour == b ? a : neighbour;
  }
  mesh_.positions[a] = position;
  mesh_.vertices[a] = {
      static_cast<std::uint8_t>(outline.size), Ring_state::moved,
      static_cast<std::uint8_t>(mesh_.vertices[a].facing & mesh_.vertices[b].facing)};
  mesh_.vertices[b] = {0, Ring_state::dead, 0};
}

}  // namespace whittle::internal
