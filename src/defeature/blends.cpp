// SPDX-License-Identifier: GPL-3.0-or-later
#include "defeature/blends.h"

#include "support/disjoint_sets.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

/// Supports that are within about 20 degrees of parallel would meet far away, if at all.
constexpr double most_support_cosine = 0.94;
/// The areas of a chamfer's supports are at least these multiples of its own. The sides of a
/// hexagon are no chamfers.
constexpr double least_larger_support = 2;
constexpr double least_smaller_support = 0.3;
/// A free-form fillet has a support this many times as wide. A blade is wider than the fillets at
/// its root and its edges, and the root of a thread is hardly narrower than its flanks.
constexpr double least_wider_support = 2.5;
/// A patch in a corner is at most this many times as large as the blends around it.
constexpr double largest_patch = 4;

using Link = Surface_graph::Link;

template <class Length>
std::optional<std::array<const Link*, 2>> longest_two(const std::vector<Link>& links,
                                                      const Length& length_of) {
  std::array<const Link*, 2> best{};
  for (const Link& link : links) {
    if (!(length_of(link) > (best[1] != nullptr ? length_of(*best[1]) : 0))) continue;
    best[1] = &link;
    if (best[0] == nullptr || length_of(link) > length_of(*best[0])) std::swap(best[0], best[1]);
  }
  return best[1] != nullptr ? std::optional(best) : std::nullopt;
}

}  // namespace

Blends::Blends(const Surface_graph& graph) : graph_(graph), blends_(graph.size()) {
  std::vector<std::tuple<double, Index, Blend>> chamfers;
  for (Index s = 0; s < graph.size(); ++s) {
    blends_[s] = fillet_at(s);
    if (const std::optional<Blend> chamfer = blends_[s] ? std::nullopt : chamfer_at(s)) {
      const auto [a, b] = chamfer->supports.value();
      chamfers.emplace_back(std::max(graph[a].area, graph[b].area), s, *chamfer);
    }
  }
  // What is left of a thin plate's side between two chamfers looks like one too, but has smaller
  // supports.
  std::stable_sort(chamfers.begin(), chamfers.end(),
                   [](const auto& a, const auto& b) { return std::get<0>(a) > std::get<0>(b); });
  std::vector<bool> is_support(graph.size());
  for (const auto& [area, s, chamfer] : chamfers) {
    const auto [a, b] = chamfer.supports.value();
    const auto is_chamfer = [&](Index other) {
      return blends_[other] && blends_[other]->kind == Feature_kind::chamfer;
    };
    if (is_support[s] || is_chamfer(a) || is_chamfer(b)) continue;
    blends_[s] = chamfer;
    is_support[a] = is_support[b] = true;
  }
  for (const auto& entry : supports())
    is_support[entry.second[0]] = is_support[entry.second[1]] = true;
  for (int round = 0; round < 3; ++round) {
    for (Index s = 0; s < graph.size(); ++s) {
      if (!blends_[s] && !(is_support[s] && graph.piece().recognised(s).is_known()))
        blends_[s] = patch_at(s);
    }
  }
}

std::array<Vec3, 3> Blends::normals_across(Index surface, const Sides& sides) const {
  const Workpiece& piece = graph_.piece();
  const Patch_surface& mesh = piece.surface();
  const Halfedge first = sides[1]->halfedge;
  const Vec3 p = 0.5 * (mesh.position(first) + mesh.position(Adjacency::next(first)));
  std::pair<double, Halfedge> nearest{infinity, no_index};
  for (const Index f : graph_[surface].faces) {
    for (Halfedge h = 3 * f; h < 3 * f + 3; ++h) {
      if (mesh.across(h) != no_index && piece.surface_at(mesh.across(h) / 3) == sides[0]->other)
        nearest = std::min(nearest, {squared_distance_to_segment(p, mesh.position(h),
                                                                 mesh.position(Adjacency::next(h))),
                                     h});
    }
  }
  const Vec3 q =
      0.5 * (mesh.position(nearest.second) + mesh.position(Adjacency::next(nearest.second)));
  return {graph_.normal(mesh.across(nearest.second) / 3, q),
          graph_.normal(mesh.across(first) / 3, p), unit_normal(mesh, first / 3)};
}

double Blends::width_of(Index surface, const Sides& sides) const {
  return 2 * graph_[surface].area / (sides[0]->length() + sides[1]->length());
}

std::optional<Blends::Blend> Blends::fillet_at(Index surface) const {
  const Recognition::Surface& own = graph_.piece().recognised(surface);
  const Surface_kind kind = own.primitive.kind;
  if (kind != Surface_kind::cylinder && kind != Surface_kind::torus && own.is_known())
    return std::nullopt;
  const auto sides =
      longest_two(graph_[surface].links, [](const Link& link) { return link.rolling; });
  if (!sides) return std::nullopt;
  const std::array<Vec3, 3> normals = normals_across(surface, *sides);
  const double cosine = dot(normals[0], normals[1]);
  if (cosine < -most_support_cosine) return std::nullopt;
  const double angle = std::acos(std::min(cosine, 1.0));
  const double width = width_of(surface, *sides);
  Blend blend{Feature_kind::fillet,
              kind == Surface_kind::torus ? own.primitive.minor_radius : own.primitive.radius,
              own.side > 0,
              {{(*sides)[0]->other, (*sides)[1]->other}}};
  // The end of a lug turns by more than half a circle.
  if (own.is_known())
    return width < pi * blend.size && angle > 0.02 ? std::optional(blend) : std::nullopt;
  if (cosine > most_support_cosine ||
      (*sides)[0]->rolling + (*sides)[1]->rolling < 0.6 * graph_[surface].perimeter)
    return std::nullopt;
  const auto width_beyond = [&](const Link* link) {
    return 2 * graph_[link->other].area / graph_[link->other].perimeter;
  };
  if (std::max(width_beyond((*sides)[0]), width_beyond((*sides)[1])) < least_wider_support * width)
    return std::nullopt;
  const Patch_surface& mesh = graph_.piece().surface();
  const Halfedge side = (*sides)[1]->halfedge;
  blend.size = width / angle;
  blend.is_convex = dot(normals[0], cross(normals[1], mesh.position(Adjacency::next(side)) -
                                                          mesh.position(side))) > 0;
  return blend;
}

std::optional<Blends::Blend> Blends::chamfer_at(Index surface) const {
  const Surface_graph::Node& node = graph_[surface];
  const Surface_kind kind = graph_.piece().recognised(surface).primitive.kind;
  if (kind != Surface_kind::plane && kind != Surface_kind::cone) return std::nullopt;
  const auto sides =
      longest_two(node.links, [](const Link& link) { return std::max(link.convex, link.concave); });
  if (!sides) return std::nullopt;
  const auto [a, b] = *sides;
  const bool is_convex = a->convex > a->concave;
  const auto [smaller, larger] = std::minmax(graph_[a->other].area, graph_[b->other].area);
  if (is_convex != (b->convex > b->concave) || larger < least_larger_support * node.area ||
      smaller < least_smaller_support * node.area)
    return std::nullopt;
  const auto [first, second, own] = normals_across(surface, *sides);
  // Its normal lies between theirs.
  if (std::abs(dot(first, second)) > most_support_cosine ||
      std::abs(dot(normalized(cross(first, second)), own)) > 0.2 ||
      std::min(dot(own, first), dot(own, second)) < dot(first, second) + 0.02)
    return std::nullopt;
  return Blend{Feature_kind::chamfer, width_of(surface, *sides), is_convex, {{a->other, b->other}}};
}

std::optional<Blends::Blend> Blends::patch_at(Index surface) const {
  const Surface_graph::Node& node = graph_[surface];
  std::optional<Blend> largest;
  double shared = 0;
  std::size_t neighbours = 0;
  // What is free-form cannot be extended, so a narrow piece of it goes with any blend that it
  // touches.
  const bool is_known = graph_.piece().recognised(surface).is_known();
  for (const Link& link : node.links) {
    const std::optional<Blend>& other = blends_[link.other];
    if (!other ||
        (is_known ? node.diameter / largest_patch : node.area / node.perimeter) > other->size)
      continue;
    shared += link.length();
    ++neighbours;
    if (!largest || other->size > largest->size)
      largest = {other->kind, other->size, other->is_convex, std::nullopt};
  }
  return (is_known ? neighbours >= 2 && shared > 0.45 * node.perimeter
                   : node.diameter < 3 * largest_patch * (largest ? largest->size : 0))
             ? largest
             : std::nullopt;
}

Supports Blends::supports() const {
  Supports result;
  for (Index s = 0; s < graph_.size(); ++s) {
    if (blends_[s] && blends_[s]->supports) result[s] = *blends_[s]->supports;
  }
  return result;
}

void Blends::list(Workpiece& piece, std::vector<Found_feature>& found) const {
  Disjoint_sets sets(graph_.size());
  for (Index s = 0; s < graph_.size(); ++s) {
    for (const Link& link : graph_[s].links) {
      const std::optional<Blend>& own = blends_[s];
      const std::optional<Blend>& other = blends_[link.other];
      if (own && other && own->kind == other->kind &&
          std::abs(own->size - other->size) < 0.1 * own->size &&
          (link.tangent > 0 || !own->supports || !other->supports))
        sets.unite(s, link.other);
    }
  }
  std::map<Index, std::vector<Index>> chains;
  for (Index s = 0; s < graph_.size(); ++s) {
    if (blends_[s]) chains[sets.find(s)].push_back(s);
  }
  for (const auto& entry : chains) {
    const Index largest =
        *std::max_element(entry.second.begin(), entry.second.end(),
                          [&](Index a, Index b) { return graph_[a].area < graph_[b].area; });
    const Blend& blend = blends_[largest].value();
    const std::vector<Index> faces = graph_.faces_of(entry.second);
    const std::vector<Index>& own = graph_[largest].faces;
    const Feature feature{0, blend.kind, centroid(piece.surface().corners(own[own.size() / 2])),
                          blend.size};
    found.push_back({piece.add(feature, faces), select(piece.current().source_face, faces), false});
  }
}

}  // namespace whittle::internal
