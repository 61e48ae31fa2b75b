// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/cad/turned_features.h"

#include <map>

#include "mesh/reduced_mesh.h"
#include "support/disjoint_sets.h"

namespace whittle::internal {
namespace {

/// A rim may be this many tolerances of recognition from its circle.
constexpr double rim_slack = 50;

class Feature_finder {
 public:
  Feature_finder(const Wedge_mesh& mesh, const Recognition& recognition, const Patch_layout& layout)
      : mesh_(mesh),
        recognition_(recognition),
        layout_(layout),
        surface_(layout.surface()),
        tolerance_(std::max(rim_slack * recognition.tolerance, 1e-6 * model_size_of(mesh))) {}

  std::vector<Turned_feature> run() const {
    const auto count = static_cast<Index>(recognition_.surfaces.size());
    Disjoint_sets sets(count);
    for (Halfedge h = 0; h < 3 * surface_.faces(); ++h) {
      if (surface_.across(h) != no_index && !is_plane(layout_.patch_of(h / 3)) &&
          !is_plane(beyond(h)))
        sets.unite(layout_.patch_of(h / 3), beyond(h));
    }
    std::map<Index, std::vector<Index>> groups;
    for (Index s = 0; s < count; ++s) {
      if (!is_plane(s)) groups[sets.find(s)].push_back(s);
    }
    std::vector<Turned_feature> features;
    for (const auto& entry : groups) {
      if (std::optional<Turned_feature> feature = feature_of(entry.second))
        features.push_back(std::move(*feature));
    }
    return features;
  }

 private:
  const Primitive& primitive(Index s) const { return recognition_.surfaces[s].primitive; }
  bool is_plane(Index s) const { return primitive(s).kind == Surface_kind::plane; }
  Index group_of(Index f) const { return mesh_.face_groups.empty() ? 0 : mesh_.face_groups[f]; }
  Index beyond(Halfedge h) const { return layout_.patch_of(surface_.across(h) / 3); }

  /// Whether its faces may be replaced. The outline of a plane stays, so constraints there do no
  /// harm.
  bool is_free(Index s) const {
    const std::vector<Index>& faces = recognition_.surfaces[s].faces;
    const auto is_held = [&](Index v) {
      return (mesh_.is_locked(v) || mesh_.is_anchored(v)) &&
             !(is_plane(s) && layout_.on_outline_vertex(v));
    };
    return std::none_of(faces.begin(), faces.end(), [&](Index f) {
      return (is_plane(s) && group_of(f) != group_of(faces[0])) ||
             std::any_of(mesh_.triangles[f].begin(), mesh_.triangles[f].end(), is_held);
    });
  }

  std::optional<Turned_feature::Rim> rim_of(Index s, const Loop& loop,
                                            const Plane_frame& frame) const {
    if (std::any_of(loop.begin(), loop.end(),
                    [&](Halfedge h) {
                      return surface_.across(h) == no_index ||
                             layout_.ends_chain(surface_.vertex(h));
                    }) ||
        std::abs(turns_around(frame, surface_, loop)) != 1 || !is_free(beyond(loop[0])))
      return std::nullopt;
    const Primitive& other = primitive(beyond(loop[0]));
    Turned_feature::Rim rim{loop,
                            0,
                            {Surface_kind::plane, surface_.position(loop[0]),
                             other.kind == Surface_kind::plane ? other.axis : frame.normal}};
    const Primitive axis{Surface_kind::cylinder, frame.origin, frame.normal};
    for (const Halfedge h : loop)
      rim.radius = std::max(rim.radius, axis.distance(surface_.position(h)));
    // A vertex may lie on a chord, where another mesh cut this one, and so only some must be on the
    // circle.
    std::size_t on_circle = 0;
    for (const Halfedge h : loop) {
      if (rim.plane.distance(surface_.position(h)) > tolerance_) return std::nullopt;
      on_circle += rim.radius - axis.distance(surface_.position(h)) <= tolerance_ ? 1 : 0;
    }
    const double squareness = std::abs(dot(rim.plane.axis, frame.normal));
    if (on_circle < 8 || squareness < (primitive(s).kind == Surface_kind::cylinder ? 0.3 : 0.99999))
      return std::nullopt;
    return rim;
  }

  std::optional<Turned_feature> feature_of(const std::vector<Index>& surfaces) const {
    const Index first = *std::min_element(surfaces.begin(), surfaces.end(), [&](Index a, Index b) {
      return primitive(a).kind < primitive(b).kind;
    });
    if (!primitive(first).is_curved() || primitive(first).kind == Surface_kind::sphere)
      return std::nullopt;
    Turned_feature feature{{primitive(first).origin, primitive(first).axis}, {}};
    for (const Index s : surfaces) {
      if (!primitive(s).is_curved() || !is_free(s)) return std::nullopt;
      Turned_feature::Band& band = feature.bands.emplace_back(Turned_feature::Band{s, {}});
      for (const Loop& loop : layout_.loops(s)) {
        std::optional<Turned_feature::Rim> rim = rim_of(s, loop, feature.frame);
        if (!rim) return std::nullopt;
        band.rims.push_back(std::move(*rim));
      }
      for (const Index f : recognition_.surfaces[s].faces) {
        for (const Index v : mesh_.triangles[f]) {
          if (primitive(s).kind == Surface_kind::cone &&
              length(primitive(first).radial(mesh_.positions[v])) <= tolerance_)
            band.tip = v;
        }
      }
      if (band.rims.size() != (band.tip == no_index ? 2 : 1)) return std::nullopt;
    }
    // Where a bore is held in halves, a corner of the prism lies on their seam.
    Halfedge start = feature.bands[0].rims[0].halfedges[0];
    for (const Turned_feature::Band& band : feature.bands) {
      const Loop& rim = band.rims[0].halfedges;
      const auto last = std::adjacent_find(rim.begin(), rim.end(), [&](Halfedge a, Halfedge b) {
        return group_of(a / 3) != group_of(b / 3);
      });
      if (last != rim.end()) start = *std::next(last);
    }
    feature.frame.x = normalized(primitive(first).radial(surface_.position(start)));
    feature.frame.y = cross(feature.frame.normal, feature.frame.x);
    return feature;
  }

  const Wedge_mesh& mesh_;
  const Recognition& recognition_;
  const Patch_layout& layout_;
  const Patch_surface& surface_;
  double tolerance_;
};

}  // namespace

long turns_around(const Plane_frame& frame, const Patch_surface& surface, const Loop& loop) {
  double angle = 0;
  for (const Halfedge h : loop) {
    const Vec2 a = frame(surface.position(h));
    const Vec2 b = frame(surface.position(Adjacency::next(h)));
    angle += std::atan2(a[0] * b[1] - a[1] * b[0], a[0] * b[0] + a[1] * b[1]);
  }
  return std::lround(angle / (2 * pi));
}

std::vector<Turned_feature> find_turned_features(const Wedge_mesh& mesh,
                                                 const Recognition& recognition,
                                                 const Patch_layout& layout) {
  return Feature_finder(mesh, recognition, layout).run();
}

}  // namespace whittle::internal
