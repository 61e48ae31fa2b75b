// SPDX-License-Identifier: GPL-3.0-or-later
#include "defeature/caps.h"

#include <Eigen/Cholesky>
#include <utility>

#include "mesh/corner_table.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

/// The search for the best triangulation takes cubic time.
constexpr std::size_t longest_searched_ring = 260;
/// Enough for a cap on a cylinder or a sphere; more would only follow noise.
constexpr int most_inner_points = 60;

std::vector<Triangle> clipped(const std::vector<Vec3>& points, const Plane_frame& frame) {
  Polygon polygon{{}, {all_indices(points.size())}};
  std::reverse(polygon.loops[0].begin(), polygon.loops[0].end());
  for (const Vec3& p : points) polygon.points.push_back(frame(p));
  return clip_ears(polygon,
                   [&](const Triangle& t) { return roundness(corners_of(points, t)) > 1e-7; })
      .value_or(std::vector<Triangle>());
}

/// The triangulation of least area, where area that lies like none of the faces at its corners
/// counts many times. `normals[i]` is that of the face along halfedge i.
std::vector<Triangle> best_continuation(const std::vector<Vec3>& points,
                                        const std::vector<Vec3>& normals, double diameter) {
  const auto n = static_cast<Index>(points.size());
  std::vector<double> cost(std::size_t{n} * n);
  std::vector<Index> apex(cost.size());
  for (Index span = 2; span < n; ++span) {
    for (Index i = 0, j = span; j < n; ++i, ++j) {
      cost[i * n + j] = infinity;
      for (Index k = i + 1; k < j; ++k) {
        const Corners t{points[j], points[k], points[i]};
        const Vec3 normal = area_normal(t);
        const double size = length(normal);
        double likeness = -size;
        for (const Index corner : {i, k, j})
          likeness = std::max(
              {likeness, dot(normal, normals[corner]), dot(normal, normals[(corner + n - 1) % n])});
        const double side = longest_side(t);
        const double total =
            cost[i * n + k] + cost[k * n + j] + size + 50 * (size - likeness) +
            (size > 1e-6 * side * side ? 1e-3 * side * side : 1e3 * square(diameter));
        if (total < cost[i * n + j]) apex[i * n + j] = k;
        cost[i * n + j] = std::min(cost[i * n + j], total);
      }
    }
  }
  std::vector<Triangle> triangles{{n - 1, apex[n - 1], 0}};
  for (std::size_t next = 0; next < triangles.size(); ++next) {
    const auto [j, k, i] = triangles[next];
    if (k - i > 1) triangles.push_back({k, apex[i * n + k], i});
    if (j - k > 1) triangles.push_back({j, apex[k * n + j], k});
  }
  return triangles;
}

/// A quadric surface z = c . (xx, xy, yy, x, y, 1, zz) over a ring, in units of its diameter. The
/// last term makes cylinders and spheres exact.
class Wall {
 public:
  Wall(const Patch_surface& surface, const Ring& ring)
      : frame_(ring.center, -ring.normal), size_(ring.diameter) {
    Eigen::Matrix<double, 7, 7> matrix = 1e-9 * Eigen::Matrix<double, 7, 7>::Identity();
    Terms right = Terms::Zero();
    const auto add = [&](const Terms& row, double value) {
      matrix += row * row.transpose();
      right += value * row;
    };
    for (const Halfedge h : ring.halfedges) {
      const Vec3 p = local(surface.position(h));
      add(terms(p), p[2]);
      // The rim alone says nothing of a bulge inside it; the face beyond it does.
      const Vec3 apex = local(surface.position(Adjacency::previous(h)));
      if (length(apex) < 1.5) add(0.3 * terms(apex), 0.3 * apex[2]);
    }
    coefficients_ = matrix.ldlt().solve(right);
  }

  Vec3 lifted(const Vec3& point) const {
    Vec3 p = local(point);
    for (int i = 0; i < 8; ++i) p[2] = std::clamp(coefficients_.dot(terms(p)), -1.0, 1.0);
    return point + (p[2] * size_ - frame_.height(point)) * frame_.normal;
  }
  double distance(const Vec3& point) const { return length(lifted(point) - point); }
  bool faces_up(const Corners& t) const {
    return roundness(t) * dot(normalized(area_normal(t)), frame_.normal) > 1e-4;
  }

 private:
  using Terms = Eigen::Matrix<double, 7, 1>;

  Vec3 local(const Vec3& p) const {
    return (1 / size_) * Vec3{frame_(p)[0], frame_(p)[1], frame_.height(p)};
  }
  static Terms terms(const Vec3& p) {
    return (Terms() << p[0] * p[0], p[0] * p[1], p[1] * p[1], p[0], p[1], 1, p[2] * p[2])
        .finished();
  }

  Plane_frame frame_;
  double size_;
  Terms coefficients_;
};

/// Flips edges and adds points until the cap lies within `tolerance` of the wall.
void follow_wall(const Wall& wall, double tolerance, std::vector<Vec3>& points,
                 std::vector<Triangle>& triangles) {
  Corner_table mesh({points, triangles, {}, {}, {}, {}}, Corner_table::Layout::as_given);
  const auto sag = [&](Index a, Index b) { return wall.distance(0.5 * (points[a] + points[b])); };
  const auto upright = [&](const Face_edit& edit) {
    return std::all_of(edit.new_faces.begin(), edit.new_faces.end(), [&](const auto& face) {
      return wall.faces_up(corners_of(points, face.vertices));
    });
  };
  for (int step = 0; step < most_inner_points; ++step) {
    for (bool flipped = true; std::exchange(flipped, false);) {
      mesh.for_each_corner([&](Corner c) {
        const auto edit = mesh.flip(c);
        if (!edit || !upright(*edit) ||
            !(sag(mesh.source(previous_in_face(c)),
                  mesh.source(previous_in_face(mesh.opposite(c)))) <
              0.99 * sag(mesh.source(c), mesh.target(c))))
          return;
        mesh.apply(*edit);
        flipped = true;
      });
    }
    std::pair<double, Corner> worst{tolerance, no_index};
    mesh.for_each_corner([&](Corner c) {
      if (mesh.is_smooth(c)) worst = std::max(worst, {sag(mesh.source(c), mesh.target(c)), c});
    });
    if (worst.second == no_index) break;
    points.push_back(
        wall.lifted(0.5 * (points[mesh.source(worst.second)] + points[mesh.target(worst.second)])));
    mesh.apply(mesh.split_edge(worst.second, mesh.add_vertex(points.back()), 0, 0));
  }
  triangles = mesh.triangles();
}

}  // namespace

Cap make_cap(const Patch_surface& surface, const Ring& ring, double planar_tolerance,
             Cap_style style) {
  std::vector<Vec3> points;
  std::vector<Vec3> normals;
  for (const Halfedge h : ring.halfedges) {
    points.push_back(surface.position(h));
    normals.push_back(style == Cap_style::taut ? Vec3{} : unit_normal(surface, h / 3));
  }
  const Plane_frame frame(ring.center, -ring.normal);
  const bool flat = std::all_of(points.begin(), points.end(), [&](const Vec3& p) {
    return std::abs(frame.height(p)) <= std::max(2 * planar_tolerance, 1e-4 * ring.diameter);
  });
  Cap cap{ring.halfedges, {}, {}};
  if (ring.normal != Vec3{} && (flat || points.size() > longest_searched_ring))
    cap.triangles = clipped(points, frame);
  if (cap.triangles.empty() && points.size() <= longest_searched_ring)
    cap.triangles = best_continuation(points, normals, ring.diameter);

  const auto least = *std::min_element(
      normals.begin(), normals.end(),
      [&](const Vec3& a, const Vec3& b) { return dot(a, frame.normal) < dot(b, frame.normal); });
  if (cap.triangles.empty() || dot(least, frame.normal) > 0.9999 || dot(least, frame.normal) < 0.5)
    return cap;
  const Wall wall(surface, ring);
  const double tolerance = 0.005 * ring.diameter;
  const auto fits = [&](const Vec3& p) { return wall.distance(p) < 2 * tolerance; };
  if (!std::all_of(points.begin(), points.end(), fits)) return cap;
  follow_wall(wall, tolerance, points, cap.triangles);
  cap.inner.assign(points.begin() + static_cast<std::ptrdiff_t>(ring.halfedges.size()),
                   points.end());
  for (Vec3& p : cap.inner) p = representable_in(surface.mesh().position_type, p);
  return cap;
}

}  // namespace whittle::internal
