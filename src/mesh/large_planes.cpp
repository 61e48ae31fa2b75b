// SPDX-License-Identifier: GPL-3.0-or-later
#include "mesh/large_planes.h"

#include <map>
#include <numeric>

#include "geometry/ear_clipping.h"
#include "geometry/triangle.h"
#include "mesh/adjacency.h"
#include "mesh/kept_planes.h"
#include "mesh/rounding.h"
#include "mesh/weld.h"
#include "support/disjoint_sets.h"
#include "support/parallel.h"

namespace whittle::internal {
namespace {

constexpr std::size_t faces_per_run = 32;
/// A plane of the least area expects this many samples, and is looked at if it gets the second
/// number. By chance, fewer than one in a thousand gets less.
constexpr double samples_per_plane = 20;
constexpr std::size_t least_samples = 8;
/// How far the unit normals of two faces of one plane may differ by rounding.
constexpr double normal_noise = 0.01;

struct Plane_sample {
  Corners corners;
  Vec3 normal;
  double key;
  bool taken = false;
};

/// The plane of least squared heights through the faces, which lie nearly in the first one's.
Kept_plane plane_through(const std::vector<Corners>& faces, double tolerance) {
  const Plane_frame frame(faces[0][0], area_normal(faces[0]));
  Box box;
  Vec3 mean{};
  for (const Corners& t : faces) {
    box.add(box_of(t));
    mean += (1 / static_cast<double>(faces.size())) * (centroid(t) - frame.origin);
  }
  mean += frame.origin;
  for (std::size_t d = 0; d < 3; ++d) {
    if (box.size()[d] > tolerance || std::abs(frame.normal[d]) < 0.9) continue;
    Vec3 axis{};
    axis[d] = frame.normal[d] < 0 ? -1 : 1;
    return {axis, dot(axis, frame.origin), 0, false};
  }
  double xx = 0, xy = 0, yy = 0, xh = 0, yh = 0;
  for (const Corners& t : faces) {
    for (const Vec3& p : t) {
      const Vec3 q{dot(p - mean, frame.x), dot(p - mean, frame.y), dot(p - mean, frame.normal)};
      xx += q[0] * q[0];
      xy += q[0] * q[1];
      yy += q[1] * q[1];
      xh += q[0] * q[2];
      yh += q[1] * q[2];
    }
  }
  const Vec3 normal = normalized((xx * yy - xy * xy) * frame.normal -
                                 (xh * yy - yh * xy) * frame.x - (yh * xx - xh * xy) * frame.y);
  return {normal, dot(normal, mean), tolerance, false};
}

/// The planes that enough of the samples lie in. `tolerance()` is only called if there may be one.
template <class Tolerance>
std::vector<Kept_plane> likely_planes(std::vector<Plane_sample> samples,
                                      const Tolerance& tolerance) {
  std::sort(samples.begin(), samples.end(),
            [](const Plane_sample& a, const Plane_sample& b) { return a.key < b.key; });
  std::vector<Kept_plane> planes;
  std::vector<Plane_sample*> alike;
  for (auto seed = samples.begin(); seed != samples.end(); ++seed) {
    alike.clear();
    for (auto other = seed;
         !seed->taken && other != samples.end() && other->key < seed->key + normal_noise; ++other) {
      if (!other->taken && squared_length(other->normal - seed->normal) < square(normal_noise))
        alike.push_back(&*other);
    }
    if (alike.size() < least_samples) continue;
    // Rounding tilts a face by about the tolerance over its height.
    const double tilt =
        std::min(normal_noise, tolerance() * longest_side(seed->corners) / area(seed->corners));
    const auto is_off = [&](const Plane_sample* other) {
      return std::any_of(other->corners.begin(), other->corners.end(), [&](const Vec3& p) {
        return std::abs(dot(p - seed->corners[0], seed->normal)) >
               tolerance() + tilt * length(p - seed->corners[0]);
      });
    };
    alike.erase(std::remove_if(alike.begin(), alike.end(), is_off), alike.end());
    if (alike.size() < least_samples) continue;
    std::vector<Corners> faces;
    for (Plane_sample* sample : alike) {
      sample->taken = true;
      faces.push_back(sample->corners);
    }
    planes.push_back(plane_through(faces, tolerance()));
  }
  return planes;
}

/// The faces in the plane, if they have `least_area`. Settles its tolerance, and whether it bounds.
std::vector<Index> faces_in(const Wedge_mesh& mesh, Kept_plane& plane, double tolerance,
                            double least_area) {
  std::vector<Index> faces;
  double total = 0;
  Vec2 heights{};
  for (Index f = 0; f < mesh.triangles.size(); ++f) {
    const Corners t = corners_of(mesh.positions, mesh.triangles[f]);
    const auto [low, high] =
        std::minmax({height_over(plane, t[0]), height_over(plane, t[1]), height_over(plane, t[2])});
    heights = {std::min(heights[0], low), std::max(heights[1], high)};
    if (low < -tolerance || high > tolerance || !(dot(area_normal(t), plane.normal) > 0)) continue;
    faces.push_back(f);
    total += area(t);
    plane.tolerance = std::max({plane.tolerance, -low, high});
  }
  // Any one triangle is flat.
  if (total < least_area || faces.size() < 2) return {};
  const double beyond = std::min(-heights[0], heights[1]);
  plane.bounds = beyond <= tolerance;
  if (plane.bounds) plane.tolerance = std::max(plane.tolerance, beyond);
  if (plane.bounds && heights[1] > beyond)
    plane = {-plane.normal, -plane.offset, plane.tolerance, true};
  return faces;
}

/// Whether `faces` meet those of another plane at so shallow a crease that `error` covers it.
bool bends_little(const Wedge_mesh& mesh, const std::vector<Index>& faces,
                  const std::vector<Index>& others, const Kept_plane& other, double error) {
  // One plane through both is a quarter as far from them as they rise over each other.
  constexpr double rise_per_error = 4;
  constexpr double least_cosine = 0.7;
  if (faces.empty() || others.empty()) return false;
  const auto normal_of = [&](Index f) {
    return normalized(area_normal(corners_of(mesh.positions, mesh.triangles[f])));
  };
  if (dot(normal_of(faces[0]), normal_of(others[0])) < least_cosine) return false;
  bool touches = false;
  for (const Index f : faces) {
    for (const Index v : mesh.triangles[f]) {
      const double rise = std::abs(height_over(other, mesh.positions[v]));
      if (rise > rise_per_error * error) return false;
      touches |= rise <= other.tolerance;
    }
  }
  return touches;
}

/// The open borders of so many edges or more, the longest first.
std::vector<std::vector<std::array<Index, 2>>> rims_of(const Wedge_mesh& mesh,
                                                       std::size_t least_edges) {
  if (is_balanced(mesh.triangles)) return {};
  std::vector<std::array<Index, 2>> edges;
  Disjoint_sets sets(mesh.positions.size());
  for (const Halfedge h : unpaired_halfedges(mesh.triangles, mesh.positions.size())) {
    const Triangle& t = mesh.triangles[h / 3];
    edges.push_back({t[h % 3], t[next_corner(h % 3)]});
    sets.unite(edges.back()[0], edges.back()[1]);
  }
  std::map<Index, std::vector<std::array<Index, 2>>> by_set;
  for (const auto& edge : edges) by_set[sets.find(edge[0])].push_back(edge);
  std::vector<std::vector<std::array<Index, 2>>> rims;
  for (auto& entry : by_set) {
    if (entry.second.size() >= least_edges) rims.push_back(std::move(entry.second));
  }
  std::stable_sort(rims.begin(), rims.end(),
                   [](const auto& a, const auto& b) { return a.size() > b.size(); });
  return rims;
}

}  // namespace

void Plane_finder::keep_rims(double rounding) {
  // Fewer edges may lie in a plane by chance, and have little to lose.
  constexpr std::size_t least_rim_edges = 8;
  // The longest matter most, and each plane adds to the time of every collapse.
  constexpr std::size_t most_rims = 16;
  const auto rims = rims_of(mesh_, least_rim_edges);
  if (rims.empty()) return;
  const double tolerance = std::max(planar_tolerance(mesh_.positions), 2 * rounding);
  const std::size_t most_planes = std::min<std::size_t>(mesh_.planes.size() + most_rims,
                                                        std::numeric_limits<Plane_set>::digits);
  for (const std::vector<std::array<Index, 2>>& rim : rims) {
    std::vector<Corners> fan;
    Plane_set common = ~Plane_set{0};
    for (const auto& [from, to] : rim) {
      fan.push_back({mesh_.positions[rim[0][0]], mesh_.positions[from], mesh_.positions[to]});
      if (internal::area(fan.back()) > internal::area(fan[0])) std::swap(fan.back(), fan[0]);
      common &= mesh_.planes_at.empty() ? 0 : mesh_.planes_at[from];
    }
    if (mesh_.planes.size() == most_planes) return;
    if (common != 0 || !(roundness(fan[0]) > 1e-6)) continue;
    Kept_plane plane = plane_through(fan, tolerance);
    for (const auto& edge : rim)
      plane.tolerance =
          std::max(plane.tolerance, std::abs(height_over(plane, mesh_.positions[edge[0]])));
    if (!(plane.tolerance <= tolerance)) continue;
    mesh_.planes_at.resize(mesh_.positions.size());
    for (const auto& edge : rim) mesh_.planes_at[edge[0]] |= Plane_set{1} << mesh_.planes.size();
    plane.is_of_rim = true;
    mesh_.planes.push_back(plane);
  }
}

Plane_finder::Plane_finder(Wedge_mesh& mesh)
    : mesh_(mesh), run_areas_((mesh.triangles.size() + faces_per_run - 1) / faces_per_run) {
  parallel_for(run_areas_.size(), 1024, [&](std::size_t run) {
    for (std::size_t f = run * faces_per_run;
         f < std::min(mesh.triangles.size(), (run + 1) * faces_per_run); ++f)
      run_areas_[run] += internal::area(corners_of(mesh.positions, mesh.triangles[f]));
  });
  area_ = std::accumulate(run_areas_.begin(), run_areas_.end(), 0.0);
}

std::vector<Index> Plane_finder::sample_faces(double step) const {
  std::vector<Index> faces;
  double left = step / 2;
  for (std::size_t run = 0; run < run_areas_.size(); ++run) {
    if (run_areas_[run] <= left) {
      left -= run_areas_[run];
      continue;
    }
    for (std::size_t f = run * faces_per_run;
         f < std::min(mesh_.triangles.size(), (run + 1) * faces_per_run); ++f) {
      for (left -= internal::area(corners_of(mesh_.positions, mesh_.triangles[f])); left < 0;
           left += step)
        faces.push_back(static_cast<Index>(f));
    }
  }
  return faces;
}

void Plane_finder::keep_planes(double least_area, double rounding, double error) {
  if (!(least_area > 1e-6 * area_) || area_ < least_area) return;
  std::vector<Plane_sample> samples;
  for (const Index f : sample_faces(least_area / samples_per_plane)) {
    const Corners t = corners_of(mesh_.positions, mesh_.triangles[f]);
    const Vec3 normal = normalized(area_normal(t));
    // Any unit vector that is no axis sorts like normals together.
    samples.push_back({t, normal, dot(normal, {0.36, 0.48, 0.8})});
  }
  std::optional<double> known;
  const auto tolerance = [&] {
    if (!known) known = std::max(planar_tolerance(mesh_.positions), 2 * rounding);
    return *known;
  };
  std::vector<Kept_plane> planes = likely_planes(std::move(samples), tolerance);
  std::vector<std::vector<Index>> faces(planes.size());
  parallel_for(planes.size(), 1, [&](std::size_t i) {
    faces[i] = faces_in(mesh_, planes[i], tolerance(), least_area);
  });
  for (std::size_t i = 0;
       i < planes.size() && mesh_.planes.size() < std::numeric_limits<Plane_set>::digits; ++i) {
    bool is_facet = false;
    for (std::size_t j = 0; j < planes.size() && !is_facet; ++j)
      is_facet = j != i && bends_little(mesh_, faces[i], faces[j], planes[j], error);
    if (faces[i].empty() || is_facet) continue;
    mesh_.planes_at.resize(mesh_.positions.size());
    for (const Index f : faces[i]) {
      for (const Index v : mesh_.triangles[f])
        mesh_.planes_at[v] |= Plane_set{1} << mesh_.planes.size();
    }
    mesh_.planes.push_back(planes[i]);
  }
}

}  // namespace whittle::internal
