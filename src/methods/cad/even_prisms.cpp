// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/cad/even_prisms.h"

#include <cassert>
#include <map>
#include <set>
#include <utility>

#include "certify/nearness.h"
#include "geometry/predicates.h"
#include "geometry/self_intersections.h"
#include "mesh/planar_flips.h"
#include "mesh/reduced_mesh.h"
#include "methods/cad/turned_features.h"
#include "support/parallel.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

constexpr Index least_sides = 6;
/// A fillet's profile takes this share of the tolerance.
constexpr double profile_share = 0.6;

/// The circumradius of the regular polygon whose mean radius, over all directions, is one.
double circumradius_for(Index sides) {
  const double half = pi / sides;
  return half / (std::cos(half) * std::log(std::tan(half) + 1 / std::cos(half)));
}

/// One feature as a prism, on vertices of its own.
struct Prism {
  Index sides = 0;
  std::vector<Vec3> positions = {};
  std::vector<Triangle> triangles = {};
  /// For each triangle, a face of the band that it replaces.
  std::vector<Index> source_face = {};
  std::vector<Index> side_of_face = {};
  /// By the lowest vertex of each old rim, the first of the new one.
  std::map<Index, Index> rims = {};
  double distance = 0;
};

Index lowest_vertex(const Patch_surface& surface, const Loop& loop) {
  Index lowest = no_index;
  for (const Halfedge h : loop) lowest = std::min(lowest, surface.vertex(h));
  return lowest;
}

class Prism_maker {
 public:
  Prism_maker(const Patch_surface& surface, const Recognition& recognition,
              const std::vector<Index>& groups, const Turned_feature& feature, double tolerance)
      : surface_(surface),
        groups_(groups),
        recognition_(recognition),
        feature_(feature),
        frame_(feature.frame),
        tolerance_(tolerance) {
    for (const Turned_feature::Band& band : feature.bands) {
      const std::vector<Index>& faces = recognition.surfaces[band.surface].faces;
      old_faces_.insert(old_faces_.end(), faces.begin(), faces.end());
    }
    old_triangles_ = select(surface.mesh().triangles, old_faces_);
    old_positions_ =
        select(surface.mesh().positions, renumber(old_triangles_, surface.mesh().positions.size()));
  }

  std::optional<Prism> fewest_sides() const {
    const std::vector<Index> old_groups = select(groups_, old_faces_);
    const Nearness old(old_positions_, old_triangles_, old_groups);
    const Triangle_tree tree(old_positions_, old_triangles_);
    std::size_t most = no_index;
    for (const Turned_feature::Band& band : feature_.bands)
      most = std::min(most, band.rims[0].halfedges.size());
    for (Index sides = least_sides; sides < most; sides += 2 * (1 + sides / 40)) {
      if (!(widest_gap(sides) <= tolerance_)) continue;
      Prism prism = make(sides);
      if (prism.triangles.size() >= old_triangles_.size()) break;
      for (const Triangle& t : prism.triangles)
        prism.source_face.push_back(
            old_faces_[tree.closest(centroid(corners_of(prism.positions, t))).face]);
      const std::vector<Index> groups = select(groups_, prism.source_face);
      if (is_near(prism.positions, prism.triangles, groups, old, prism) &&
          is_near(old_positions_, old_triangles_, old_groups,
                  {prism.positions, prism.triangles, groups}, prism))
        return prism;
    }
    return std::nullopt;
  }

 private:
  bool is_near(const std::vector<Vec3>& positions, const std::vector<Triangle>& triangles,
               const std::vector<Index>& groups, const Nearness& other, Prism& prism) const {
    for (std::size_t f = 0; f < triangles.size(); ++f) {
      const Nearness::Verdict verdict = other.check(
          {corners_of(positions, triangles[f]), groups.empty() ? 0 : groups[f]}, {tolerance_});
      if (!verdict.near) return false;
      prism.distance = std::max(prism.distance, verdict.distance);
    }
    return true;
  }

  /// Between an old rim and the new one, within their plane.
  double widest_gap(Index sides) const {
    double gap = 0;
    const auto flat = [&](Halfedge h) {
      return Vec3{frame_(surface_.position(h))[0], frame_(surface_.position(h))[1], 0};
    };
    for (const Turned_feature::Band& band : feature_.bands) {
      for (const Turned_feature::Rim& rim : band.rims) {
        double inner = infinity;
        for (const Halfedge h : rim.halfedges)
          inner = std::min(
              inner, std::sqrt(squared_distance_to_segment({}, flat(h), flat(Adjacency::next(h)))));
        const double outer = rim.radius * circumradius_for(sides);
        gap = std::max(gap, std::max(outer - inner, rim.radius - outer * std::cos(pi / sides)) /
                                std::abs(dot(rim.plane.axis, frame_.normal)));
      }
    }
    return gap;
  }

  Index add_ring(double radius, const Primitive& plane, Prism& prism) const {
    const auto first = static_cast<Index>(prism.positions.size());
    for (Index i = 0; i < prism.sides; ++i) {
      const double angle = 2 * pi * i / prism.sides;
      Vec3 p = frame_.origin + (radius * circumradius_for(prism.sides)) *
                                   (std::cos(angle) * frame_.x + std::sin(angle) * frame_.y);
      p -= (plane.offset(p).distance / dot(plane.axis, frame_.normal)) * frame_.normal;
      // A plane square to an axis is met bit for bit.
      for (std::size_t d = 0; d < 3; ++d)
        p[d] = std::abs(plane.axis[d]) == 1 ? plane.origin[d] : p[d];
      prism.positions.push_back(representable_in(surface_.mesh().position_type, p));
    }
    return first;
  }

  Index ring_for(const Turned_feature::Rim& rim, Prism& prism) const {
    const auto [entry, is_new] = prism.rims.try_emplace(lowest_vertex(surface_, rim.halfedges));
    if (is_new) entry->second = add_ring(rim.radius, rim.plane, prism);
    return entry->second;
  }

  /// The rings between the rims of a torus or a sphere.
  void add_arc(const Turned_feature::Band& band, std::vector<Index>& rings, Prism& prism) const {
    const Recognition::Surface& own = recognition_.surfaces[band.surface];
    const bool is_torus = own.primitive.kind == Surface_kind::torus;
    const Vec2 center{is_torus ? own.primitive.radius : 0, frame_.height(own.primitive.origin)};
    const double radius = is_torus ? own.primitive.minor_radius : own.primitive.radius;
    const auto angle_of = [&](const Vec3& p) {
      return std::atan2(frame_.height(p) - center[1],
                        std::hypot(frame_(p)[0], frame_(p)[1]) - center[0]);
    };
    const double start = angle_of(band.rims[0].plane.origin);
    const auto from_start = [&](const Vec3& p) {
      return std::fmod(angle_of(p) - start + 4 * pi, 2 * pi);
    };
    double sweep = from_start(band.rims[1].plane.origin);
    if (from_start(centroid(surface_.corners(own.faces[own.faces.size() / 2]))) > sweep)
      sweep -= 2 * pi;
    const double widest_step =
        2 * std::acos(std::max(0.7, 1 - profile_share * tolerance_ / radius));
    const auto steps =
        static_cast<Index>(std::min(std::ceil(std::abs(sweep) / widest_step), 1000.0));
    for (Index i = 1; i < steps; ++i) {
      const double angle = start + sweep * i / steps;
      rings.push_back(add_ring(
          center[0] + radius * std::cos(angle),
          {Surface_kind::plane,
           frame_.origin + (center[1] + radius * std::sin(angle)) * frame_.normal, frame_.normal},
          prism));
    }
  }

  Prism make(Index sides) const {
    Prism prism{sides};
    prism.distance = widest_gap(sides);
    for (const Turned_feature::Band& band : feature_.bands) {
      const Recognition::Surface& own = recognition_.surfaces[band.surface];
      std::vector<Index> rings{ring_for(band.rims[0], prism)};
      if (own.primitive.kind >= Surface_kind::sphere) add_arc(band, rings, prism);
      rings.push_back(band.tip == no_index ? ring_for(band.rims[1], prism)
                                           : static_cast<Index>(prism.positions.size()));
      if (band.tip != no_index) prism.positions.push_back(surface_.mesh().positions[band.tip]);
      const bool runs_forward = turns_around(frame_, surface_, band.rims[0].halfedges) > 0;
      for (std::size_t r = 0; r + 1 < rings.size(); ++r) {
        for (Index i = 0; i < sides; ++i) {
          const Index j = (i + (runs_forward ? 1 : sides - 1)) % sides;
          const auto side = static_cast<Index>(prism.triangles.size());
          prism.triangles.push_back(
              {rings[r] + i, rings[r] + j, rings[r + 1] + (band.tip == no_index ? j : 0)});
          if (band.tip == no_index)
            prism.triangles.push_back({rings[r] + i, rings[r + 1] + j, rings[r + 1] + i});
          prism.side_of_face.resize(prism.triangles.size(), side);
        }
      }
    }
    return prism;
  }

  const Patch_surface& surface_;
  const std::vector<Index>& groups_;
  const Recognition& recognition_;
  const Turned_feature& feature_;
  const Plane_frame& frame_;
  double tolerance_;
  std::vector<Index> old_faces_;
  std::vector<Vec3> old_positions_;
  std::vector<Triangle> old_triangles_;
};

class Prism_fitter {
 public:
  Prism_fitter(const Wedge_mesh& mesh, const Recognition& recognition, double tolerance)
      : mesh_(mesh),
        recognition_(recognition),
        bare_{mesh.positions, mesh.triangles, {}, {}, {}, {}},
        surface_(bare_),
        layout_(surface_, recognition.partition()),
        features_(find_turned_features(mesh, recognition, layout_)),
        prisms_(features_.size()) {
    parallel_for(features_.size(), 1, [&](std::size_t i) {
      prisms_[i] = Prism_maker(surface_, recognition, mesh.face_groups, features_[i], tolerance)
                       .fewest_sides();
    });
  }

  Prism_mesh run() {
    for (;;) {
      std::set<std::size_t> failed;
      Prism_mesh result = assemble(failed);
      if (failed.empty()) return result;
      for (const std::size_t i : failed) prisms_[i].reset();
    }
  }

 private:
  /// The features whose prisms a face is new for.
  using Causes = std::vector<std::size_t>;

  void add_face(const Triangle& t, Index source, Index side, Prism_mesh& result) const {
    result.reduced.mesh.triangles.push_back(t);
    result.reduced.source_face.push_back(source);
    result.side_of_face.push_back(side);
    if (!mesh_.face_groups.empty())
      result.reduced.mesh.face_groups.push_back(mesh_.face_groups[source]);
  }

  bool fill_plane(Index plane, const std::map<Index, std::pair<std::size_t, Index>>& rings,
                  Prism_mesh& result) const {
    const std::vector<Vec3>& at = result.reduced.mesh.positions;
    const Axis_projection project(recognition_.surfaces[plane].primitive.axis);
    Polygon polygon;
    std::vector<Index> vertices;
    std::vector<Index> sources;
    std::size_t outlines = 0;
    for (const Loop& halfedges : layout_.loops(plane)) {
      const std::size_t first = vertices.size();
      if (const auto ring = rings.find(lowest_vertex(surface_, halfedges)); ring != rings.end()) {
        const Index sides = prisms_[ring->second.first]->sides;
        const bool runs_forward =
            turns_around(features_[ring->second.first].frame, surface_, halfedges) > 0;
        for (Index i = 0; i < sides; ++i)
          vertices.push_back(ring->second.second + (runs_forward ? i : sides - 1 - i));
        sources.resize(vertices.size(), halfedges[0] / 3);
      } else {
        for (const Halfedge h : halfedges) {
          vertices.push_back(surface_.vertex(h));
          sources.push_back(h / 3);
        }
      }
      Loop& loop = polygon.loops.emplace_back();
      double area = 0;
      for (std::size_t i = first; i < vertices.size(); ++i) {
        loop.push_back(static_cast<Index>(i));
        polygon.points.push_back(project(at[vertices[i]]));
        if (i > first)
          area += signed_area(polygon.points[first].data(), polygon.points[i - 1].data(),
                              polygon.points[i].data());
      }
      if (area > 0 && ++outlines == 1) std::swap(loop, polygon.loops[0]);
    }
    std::optional<std::vector<Triangle>> triangles =
        outlines == 1 ? clip_ears(polygon) : std::nullopt;
    if (!triangles) return false;
    Corner_table rounder = planar_table(polygon.points, *triangles);
    make_delaunay(rounder);
    for (const Triangle& t : rounder.triangles())
      add_face({vertices[t[0]], vertices[t[1]], vertices[t[2]]}, sources[t[0]], no_index, result);
    return true;
  }

  Prism_mesh assemble(std::set<std::size_t>& failed) const {
    Prism_mesh result{unreduced(mesh_), {}, {}};
    Wedge_mesh& out = result.reduced.mesh;
    out.triangles = {};
    out.face_groups = out.cad_faces = result.reduced.source_face = {};
    std::vector<Causes> causes(recognition_.surfaces.size());
    std::map<Index, std::pair<std::size_t, Index>> rings;
    for (std::size_t i = 0; i < prisms_.size(); ++i) {
      if (!prisms_[i]) continue;
      const Prism& prism = *prisms_[i];
      const auto first = static_cast<Index>(out.positions.size());
      const auto first_side = static_cast<Index>(out.triangles.size());
      out.positions.insert(out.positions.end(), prism.positions.begin(), prism.positions.end());
      for (std::size_t f = 0; f < prism.triangles.size(); ++f) {
        const Triangle& t = prism.triangles[f];
        add_face({first + t[0], first + t[1], first + t[2]}, prism.source_face[f],
                 first_side + prism.side_of_face[f], result);
      }
      for (const auto& [old, ring] : prism.rims) rings[old] = {i, first + ring};
      for (const Turned_feature::Band& band : features_[i].bands) {
        causes[band.surface].push_back(i);
        for (const Turned_feature::Rim& rim : band.rims)
          causes[layout_.patch_of(surface_.across(rim.halfedges[0]) / 3)].push_back(i);
      }
      result.distance = std::max(result.distance, prism.distance);
    }
    for (Index s = 0; s < causes.size(); ++s) {
      const Recognition::Surface& own = recognition_.surfaces[s];
      if (causes[s].empty()) continue;
      if (own.primitive.kind != Surface_kind::plane) {
        result.replaced.insert(result.replaced.end(), own.faces.begin(), own.faces.end());
      } else if (!fill_plane(s, rings, result)) {
        failed.insert(causes[s].begin(), causes[s].end());
      }
    }
    const std::vector<Index> added = all_indices(out.triangles.size());
    for (Index f = 0; f < surface_.faces(); ++f) {
      if (causes[layout_.patch_of(f)].empty()) add_face(mesh_.triangles[f], f, no_index, result);
    }
    result.reduced.source_vertex.resize(out.positions.size(), no_index);
    for (std::vector<bool>* flags : {&out.locked, &out.anchored})
      flags->resize(flags->empty() ? 0 : out.positions.size());
    if (failed.empty()) blame_faults(result, added, causes, failed);
    return result;
  }

  /// A prism that meets something is the likelier cause, so the planes are only judged once none
  /// does.
  void blame_faults(const Prism_mesh& result, const std::vector<Index>& added,
                    const std::vector<Causes>& causes, std::set<std::size_t>& failed) const {
    const Wedge_mesh& out = result.reduced.mesh;
    std::vector<Index> faulty;
    for (const Face_pair& pair : find_self_intersections(out.positions, out.triangles, &added))
      faulty.insert(faulty.end(), pair.begin(), pair.end());
    const Adjacency adjacency(out.triangles, out.positions.size());
    for (const Index f : added) {
      const auto is_doubled = [&](Halfedge h) {
        const auto was_branched = [&](Index v) {
          return v < mesh_.positions.size() && surface_.is_pinned(v);
        };
        return !adjacency.is_border(h) && adjacency.opposite(h) == no_index &&
               !(was_branched(adjacency.source(h)) && was_branched(adjacency.target(h)));
      };
      if (is_flat(corners_of(out.positions, out.triangles[f])) || is_doubled(3 * f) ||
          is_doubled(3 * f + 1) || is_doubled(3 * f + 2))
        faulty.push_back(f);
    }
    for (const bool prisms_only : {true, false}) {
      for (const Index f : faulty) {
        const Causes& own = causes[layout_.patch_of(result.reduced.source_face[f])];
        if (!prisms_only || result.side_of_face[f] != no_index)
          failed.insert(own.begin(), own.end());
      }
      if (!failed.empty()) return;
    }
  }

  const Wedge_mesh& mesh_;
  const Recognition& recognition_;
  Wedge_mesh bare_;
  Patch_surface surface_;
  Patch_layout layout_;
  std::vector<Turned_feature> features_;
  std::vector<std::optional<Prism>> prisms_;
};

}  // namespace

Prism_mesh with_even_prisms(const Wedge_mesh& mesh, const Recognition& recognition,
                            double tolerance) {
  assert(mesh.attributes.empty());
  return Prism_fitter(mesh, recognition, tolerance).run();
}

Prism_mesh without_prisms(const Wedge_mesh& mesh) {
  return {unreduced(mesh), std::vector<Index>(mesh.triangles.size(), no_index), {}};
}

}  // namespace whittle::internal
