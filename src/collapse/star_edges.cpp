// SPDX-License-Identifier: GPL-3.0-or-later
#include "collapse/star_edges.h"

#include <tuple>

namespace whittle::internal {
namespace {

bool continuous(const Corner_table& mesh, const Edge_face& out, const Edge_face& in) {
  if (mesh.group(out.corner) != mesh.group(in.corner)) return false;
  if (!mesh.has_wedges()) return true;
  const Triangle a = mesh.wedges_from(out.corner);
  const Triangle b = mesh.wedges_from(in.corner);
  return a[0] == b[0] && a[out.outgoing ? 1 : 2] == b[in.outgoing ? 1 : 2];
}

}  // namespace

void Star_edges::assign(const Corner_table& mesh, const Star& star) {
  faces_.clear();
  for (const Spoke& spoke : star) {
    faces_.push_back({spoke.next, spoke.previous, spoke.corner, true});
    faces_.push_back({spoke.previous, spoke.next, spoke.corner, false});
  }
  std::sort(faces_.begin(), faces_.end(), [](const Edge_face& a, const Edge_face& b) {
    return std::tie(a.end, a.apex, a.corner) < std::tie(b.end, b.apex, b.corner);
  });
  edges_.clear();
  for (std::size_t first = 0, last = 0; first < faces_.size(); first = last) {
    while (last < faces_.size() && faces_[last].end == faces_[first].end) ++last;
    edges_.push_back(classify(mesh, first, last));
  }
}

Star_edges::Edge Star_edges::classify(const Corner_table& mesh, std::size_t first,
                                      std::size_t last) const {
  std::size_t sheets = 1;
  std::size_t second_sheet = first;
  for (std::size_t i = first + 1; i < last; ++i) {
    if (faces_[i].apex != faces_[i - 1].apex && ++sheets == 2) second_sheet = i;
  }
  Edge edge{faces_[first].end, sheets == 1 ? Edge_kind::border : Edge_kind::branch, false, first,
            last};
  if (sheets != 2) return edge;
  edge.regular = last - first == 2 && faces_[first].outgoing != faces_[second_sheet].outgoing;
  // Smooth, if every face of one sheet goes on in some face of the other.
  edge.kind = Edge_kind::smooth;
  for (std::size_t i = first; i < second_sheet; ++i) {
    bool goes_on = false;
    for (std::size_t j = second_sheet; j < last && !goes_on; ++j)
      goes_on = continuous(mesh, faces_[i], faces_[j]);
    if (!goes_on) edge.kind = Edge_kind::seam;
  }
  return edge;
}

Symmetric Star_edges::sharp_edge_quadric(const Corner_table& mesh, Index v, double border_weight,
                                         double seam_weight) const {
  Symmetric sum{};
  for (const Edge& edge : edges_) {
    if (edge.kind == Edge_kind::smooth) continue;
    const Vec3 along = mesh.position(edge.end) - mesh.position(v);
    const double weight = edge.singular() ? border_weight : 0.5 * seam_weight;
    for (std::size_t i = edge.first_face; i < edge.last_face; ++i) {
      const Vec3 n = normalized(cross(along, mesh.position(faces_[i].apex) - mesh.position(v)));
      sum.add_outer(cross(along, n), weight);
    }
  }
  return sum;
}

Symmetric Star_edges::knife_edge_quadric(const Corner_table& mesh, Index v) const {
  Symmetric sum{};
  for (const Edge& edge : edges_) {
    if (!edge.regular) continue;
    const Vec3 along = mesh.position(edge.end) - mesh.position(v);
    const auto normal = [&](std::size_t i) {
      return normalized(cross(along, mesh.position(faces_[i].apex) - mesh.position(v)));
    };
    const Vec3 first = normal(edge.first_face);
    const Vec3 second = normal(edge.first_face + 1);
    // The hold sets in where the faces meet at under 60 degrees, and grows as they close.
    constexpr double knife_cosine = 0.5;
    if (const double closed = dot(first, second); closed > knife_cosine)
      sum.add_outer(cross(along, normalized(first + second)), 0.5 * (closed - knife_cosine));
  }
  return sum;
}

const Star_edges::Edge* Star_edges::find(Index end) const {
  const auto found = std::partition_point(edges_.begin(), edges_.end(),
                                          [end](const Edge& edge) { return edge.end < end; });
  return found != edges_.end() && found->end == end ? &*found : nullptr;
}

}  // namespace whittle::internal
