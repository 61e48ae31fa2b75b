// SPDX-License-Identifier: GPL-3.0-or-later
#include "clustering/recognition.h"

#include <algorithm>
#include <map>

#include "clustering/curved_regions.h"
#include "mesh/rounding.h"
#include "support/disjoint_sets.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

/// CAD kernels put the vertices of edges on their faces only this well, as a share of the diagonal.
constexpr double kernel_precision = 2e-7;
/// A face that a file names is fitted more loosely, since it cannot be mistaken for a part of
/// another.
constexpr double known_face_precision = 5e-5;
/// Facets that meet at over 25 degrees are not of one free-form surface, and those under 0.1 of one
/// plane.
constexpr double free_form_cosine = 0.906;
constexpr double coplanar_cosine = 0.9999985;
/// Known surfaces meet at an angle from 5 degrees on.
constexpr double tangent_cosine = 0.996;

std::optional<Facet_region> fit_whole(const Facets& facets, const std::vector<Index>& members,
                                      double tolerance) {
  const Fit_data data = facets.data_of(members);
  double least = 0;
  std::optional<Facet_region> best;
  for (const Surface_kind kind : {Surface_kind::plane, Surface_kind::cylinder, Surface_kind::cone,
                                  Surface_kind::sphere, Surface_kind::torus}) {
    std::optional<Primitive> primitive = guess_primitive(kind, data);
    if (!primitive) continue;
    const double error = refine_primitive(*primitive, data.points);
    // A kind with more numbers must do far better than a simpler one.
    if (!(error <= tolerance) || (best && !(100 * error < least))) continue;
    double agreement = 0;
    for (const Corners& t : data.faces)
      agreement += dot(area_normal(t), primitive->offset(centroid(t)).normal);
    best = {*primitive, members, agreement < 0 ? -1.0 : 1.0};
    least = error;
    if (error < 0.02 * tolerance) break;
  }
  return best;
}

std::vector<Facet_region> fit_known_faces(const std::vector<Index>& cad_faces, const Facets& facets,
                                          double tolerance) {
  std::map<Index, std::vector<Index>> members;
  for (Index i = 0; i < facets.size(); ++i) members[cad_faces[facets[i].faces[0]]].push_back(i);
  std::vector<Facet_region> regions;
  regions.reserve(members.size());
  for (const auto& entry : members)
    regions.push_back(
        fit_whole(facets, entry.second, tolerance).value_or(Facet_region{{}, entry.second}));
  return regions;
}

/// The facets that no region has are planes, unless they are among others of their size that bend
/// smoothly.
void add_planes_and_free_forms(const Facets& facets, std::vector<Facet_region>& regions) {
  std::vector<bool> left(facets.size(), true);
  for (const Facet_region& region : regions) {
    for (const Index i : region.facets) left[i] = false;
  }
  std::vector<bool> bends(facets.size());
  for (Index i = 0; i < facets.size(); ++i) {
    double shared = 0;
    for (const Facets::Link& link : facets[i].links) {
      if (left[link.other] && link.cosine > free_form_cosine && link.cosine < coplanar_cosine &&
          8 * facets[link.other].area > facets[i].area)
        shared += link.length;
    }
    bends[i] = left[i] && shared > (facets[i].faces.size() > 2 ? 0.6 : 0.1) * facets[i].perimeter;
  }

  const auto goes_on = [&](Index i, const Facets::Link& link) {
    return bends[i] && bends[link.other] && link.cosine > free_form_cosine;
  };
  Disjoint_sets sets(facets.size());
  for (Index i = 0; i < facets.size(); ++i) {
    for (const Facets::Link& link : facets[i].links) {
      if (goes_on(i, link)) sets.unite(i, link.other);
    }
  }
  std::map<Index, std::vector<Index>> members;
  for (Index i = 0; i < facets.size(); ++i) {
    if (left[i]) members[sets.find(i)].push_back(i);
  }
  for (const auto& entry : members) {
    // Two flat faces at a blunt angle are no curved surface.
    if (entry.second.size() > 2) {
      regions.push_back({{}, entry.second});
      continue;
    }
    for (const Index i : entry.second)
      regions.push_back({facets[i].area > 0
                             ? Primitive{Surface_kind::plane, facets[i].center, facets[i].normal}
                             : Primitive{},
                         {i}});
  }
}

/// Joins neighbours that lie on one primitive, such as the halves in which a kernel holds a bore.
Disjoint_sets same_surfaces(const Facets& facets, const std::vector<Facet_region>& regions,
                            double tolerance, Coplanar_faces coplanar) {
  std::vector<Index> region_of(facets.size());
  for (Index r = 0; r < regions.size(); ++r) {
    for (const Index i : regions[r].facets) region_of[i] = r;
  }
  Disjoint_sets sets(regions.size());
  for (Index r = 0; r < regions.size(); ++r) {
    if (coplanar == Coplanar_faces::apart && regions[r].primitive.kind == Surface_kind::plane)
      continue;
    std::vector<Index> others;
    for (const Index i : regions[r].facets) {
      for (const Facets::Link& link : facets[i].links) {
        const Index other = region_of[link.other];
        if (other > r && link.cosine > 0 &&
            regions[other].primitive.kind == regions[r].primitive.kind &&
            regions[other].side == regions[r].side)
          others.push_back(other);
      }
    }
    sort_distinct(others);
    for (const Index other : others) {
      const Primitive& primitive = regions[sets.find(r)].primitive;
      const std::vector<Vec3> points = facets.data_of(regions[other].facets).points;
      if (primitive.kind != Surface_kind::free_form &&
          std::all_of(points.begin(), points.end(),
                      [&](const Vec3& p) { return primitive.distance(p) <= tolerance; }))
        sets.unite(r, other);
    }
  }
  return sets;
}

}  // namespace

bool Recognition::is_sharp(const Wedge_mesh& mesh, Index f, Index g, const Vec3& p) const {
  std::array<Vec3, 2> normals{at(f).normal(p), at(g).normal(p)};
  const bool are_known = normals[0] != Vec3{} && normals[1] != Vec3{};
  if (normals[0] == Vec3{})
    normals[0] = normalized(area_normal(corners_of(mesh.positions, mesh.triangles[f])));
  if (normals[1] == Vec3{})
    normals[1] = normalized(area_normal(corners_of(mesh.positions, mesh.triangles[g])));
  return dot(normals[0], normals[1]) < (are_known ? tangent_cosine : free_form_cosine);
}

Recognition recognise(const Wedge_mesh& mesh, double rounding, Coplanar_faces coplanar) {
  const Wedge_mesh bare{mesh.positions, mesh.triangles, {}, {}, mesh.cad_faces, {}};
  const Patch_surface surface(bare);
  const double diagonal = bounding_box(mesh.positions, mesh.triangles).diagonal();
  Recognition result;
  result.tolerance = std::max({planar_tolerance(mesh.positions), 2 * rounding, 1e-10 * diagonal});
  const Facets facets(surface, result.tolerance / 2);
  const double precision = std::max(result.tolerance, kernel_precision * diagonal);
  std::vector<Facet_region> regions =
      mesh.cad_faces.empty()
          ? find_curved_regions(surface, facets, precision)
          : fit_known_faces(mesh.cad_faces, facets,
                            std::max(precision, known_face_precision * diagonal));
  add_planes_and_free_forms(facets, regions);

  const std::vector<Index> number =
      same_surfaces(facets, regions, 10 * precision,
                    mesh.cad_faces.empty() ? Coplanar_faces::joined : coplanar)
          .numbered();
  result.surface_of_face.resize(surface.faces());
  for (Index r = 0; r < regions.size(); ++r) {
    if (number[r] == result.surfaces.size())
      result.surfaces.push_back({regions[r].primitive, regions[r].side});
    for (const Index i : regions[r].facets) {
      for (const Index f : facets[i].faces) result.surface_of_face[f] = number[r];
    }
  }
  for (Index f = 0; f < surface.faces(); ++f) {
    result.surfaces[result.surface_of_face[f]].faces.push_back(f);
    result.facet_of_face.push_back(facets.of_face(f));
  }
  return result;
}

}  // namespace whittle::internal
