// SPDX-License-Identifier: GPL-3.0-or-later
#include "collapse/star_edges.h"

#include <tuple>

namespace whittle::internal {
namespace {

bool continuous(const Collapse_mesh& mesh, const Edge_side& out, const Edge_side& in) {
  if (mesh.group(out.corner) != mesh.group(in.corner)) return false;
  if (!mesh.has_wedges()) return true;
  const Triangle a = mesh.wedges_from(out.corner);
  const Triangle b = mesh.wedges_from(in.corner);
  return a[0] == b[0] && a[out.outgoing ? 1 : 2] == b[in.outgoing ? 1 : 2];
}

}  // namespace

void Star_edges::assign(const Collapse_mesh& mesh, const Star& star) {
  sides_.clear();
  for (const Spoke& spoke : star) {
    sides_.push_back({spoke.next, spoke.previous, spoke.corner, true});
    sides_.push_back({spoke.previous, spoke.next, spoke.corner, false});
  }
  std::sort(sides_.begin(), sides_.end(), [](const Edge_side& a, const Edge_side& b) {
    return std::tie(a.end, a.apex, a.corner) < std::tie(b.end, b.apex, b.corner);
  });
  edges_.clear();
  for (std::size_t first = 0, last = 0; first < sides_.size(); first = last) {
    while (last < sides_.size() && sides_[last].end == sides_[first].end) ++last;
    edges_.push_back(classify(mesh, first, last));
  }
}

Star_edges::Edge Star_edges::classify(const Collapse_mesh& mesh, std::size_t first,
                                      std::size_t last) const {
  std::size_t sheets = 1;
  std::size_t second_sheet = first;
  for (std::size_t i = first + 1; i < last; ++i) {
    if (sides_[i].apex != sides_[i - 1].apex && ++sheets == 2) second_sheet = i;
  }
  Edge edge{sides_[first].end, sheets == 1 ? Edge_kind::border : Edge_kind::branch, false, first,
            last};
  if (sheets != 2) return edge;
  edge.regular = last - first == 2 && sides_[first].outgoing != sides_[second_sheet].outgoing;
  // Smooth, if every face of one sheet goes on in some face of the other.
  edge.kind = Edge_kind::smooth;
  for (std::size_t i = first; i < second_sheet; ++i) {
    bool goes_on = false;
    for (std::size_t j = second_sheet; j < last && !goes_on; ++j)
      goes_on = continuous(mesh, sides_[i], sides_[j]);
    if (!goes_on) edge.kind = Edge_kind::seam;
  }
  return edge;
}

Symmetric Star_edges::sharp_edge_quadric(const Collapse_mesh& mesh, Index v, double border_weight,
                                         double seam_weight) const {
  Symmetric sum{};
  for (const Edge& edge : edges_) {
    if (edge.kind == Edge_kind::smooth) continue;
    const Vec3 along = mesh.position(edge.end) - mesh.position(v);
    const double weight = edge.singular() ? border_weight : 0.5 * seam_weight;
    for (std::size_t i = edge.first_side; i < edge.last_side; ++i) {
      const Vec3 n = normalized(cross(along, mesh.position(sides_[i].apex) - mesh.position(v)));
      sum.add_outer(cross(along, n), weight);
    }
  }
  return sum;
}

Symmetric Star_edges::knife_edge_quadric(const Collapse_mesh& mesh, Index v) const {
  Symmetric sum{};
  for (const Edge& edge : edges_) {
    if (!edge.regular) continue;
    const Vec3 along = mesh.position(edge.end) - mesh.position(v);
    const auto normal = [&](std::size_t i) {
      return normalized(cross(along, mesh.position(sides_[i].apex) - mesh.position(v)));
    };
    const Vec3 first = normal(edge.first_side);
    const Vec3 second = normal(edge.first_side + 1);
    if (const double closed = dot(first, second); closed > 0.5)
      sum.add_outer(cross(along, normalized(first + second)), 0.5 * (closed - 0.5));
  }
  return sum;
}

const Star_edges::Edge* Star_edges::find(Index end) const {
  const auto found = std::partition_point(edges_.begin(), edges_.end(),
                                          [end](const Edge& edge) { return edge.end < end; });
  return found != edges_.end() && found->end == end ? &*found : nullptr;
}

}  // namespace whittle::internal
