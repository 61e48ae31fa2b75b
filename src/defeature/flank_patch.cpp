// SPDX-License-Identifier: GPL-3.0-or-later
#include "defeature/flank_patch.h"

#include <map>
#include <set>

#include "geometry/ear_clipping.h"
#include "geometry/predicates.h"
#include "mesh/planar_flips.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

/// On a cylinder or a cone, a step around the axis counts this many times one along it, so that
/// round triangles in the chart are long ones along the straight lines.
constexpr double ruled_stretch = 30;
constexpr int most_refinements = 8;

using Outline = std::vector<Vec3>;

/// The simple loops that the edges form.
std::optional<std::vector<Outline>> linked(std::vector<Patch_edge> edges) {
  std::sort(edges.begin(), edges.end());
  std::multimap<Vec3, Vec3> onward;
  for (const auto& [from, to] : edges) {
    if (!std::binary_search(edges.begin(), edges.end(), Patch_edge{to, from}))
      onward.emplace(from, to);
  }
  std::vector<Outline> loops;
  Outline path;
  std::map<Vec3, std::size_t> places;
  while (!onward.empty()) {
    const auto next = path.empty() ? onward.begin() : onward.find(path.back());
    if (next == onward.end()) return std::nullopt;
    if (path.empty()) places[path.emplace_back(next->first)] = 0;
    const Vec3 to = next->second;
    onward.erase(next);
    const auto [place, is_new] = places.try_emplace(to, path.size());
    if (is_new) {
      path.push_back(to);
      continue;
    }
    const std::size_t first = place->second;
    loops.emplace_back(path.begin() + static_cast<std::ptrdiff_t>(first), path.end());
    for (const std::size_t left = first == 0 ? 0 : first + 1; path.size() > left; path.pop_back())
      places.erase(path.back());
  }
  return path.empty() ? std::optional(loops) : std::nullopt;
}

/// Maps a surface to the plane, so that what winds around its outward normal comes out
/// counter-clockwise.
class Flank_chart {
 public:
  Flank_chart(const Recognition::Surface& surface, const std::vector<Outline>& loops)
      : primitive_(surface.primitive),
        side_(surface.side),
        projection_(surface.normal(loops[0][0])),
        frame_(primitive_.origin, primitive_.axis),
        first_(loops[0][0]) {
    if (primitive_.kind == Surface_kind::sphere) {
      Vec3 mean{};
      for (const Outline& loop : loops) {
        for (const Vec3& p : loop) mean += p - primitive_.origin;
      }
      frame_ = {primitive_.origin, mean};
    } else if (primitive_.is_curved()) {
      radius_ = side_ * primitive_.profile(first_)[0] *
                (primitive_.kind == Surface_kind::torus ? 1 : ruled_stretch);
    }
  }

  /// What one turn around the axis adds to x; zero if there is no axis.
  double period() const { return 2 * pi * radius_; }

  /// Of all the turns, it takes the one nearest to `near`.
  Vec2 operator()(const Vec3& p, double near) const {
    if (primitive_.kind == Surface_kind::plane) return projection_(p);
    const Vec2 flat = frame_(p);
    if (primitive_.kind == Surface_kind::sphere) {
      const double stereographic = 2 / (1 + frame_.height(p) / primitive_.radius + 1e-9);
      return {side_ * stereographic * flat[0], stereographic * flat[1]};
    }
    const double x = near + std::remainder(radius_ * std::atan2(flat[1], flat[0]) - near, period());
    const auto [from_axis, height] = primitive_.profile(p);
    if (primitive_.kind != Surface_kind::torus)
      return {x, height * std::cos(primitive_.slope) + from_axis * std::sin(primitive_.slope)};
    return {x,
            primitive_.minor_radius * std::remainder(tube_angle(p) - tube_angle(first_), 2 * pi)};
  }

 private:
  double tube_angle(const Vec3& p) const {
    return std::atan2(primitive_.profile(p)[1], primitive_.profile(p)[0] - primitive_.radius);
  }

  const Primitive& primitive_;
  double side_;
  Axis_projection projection_;
  Plane_frame frame_;
  Vec3 first_;
  double radius_ = 0;
};

class Flank_filler {
 public:
  Flank_filler(const Flank& flank, const std::vector<Outline>& loops, double tolerance)
      : flank_(flank), loops_(loops), chart_(*flank.surface, loops), tolerance_(tolerance) {}

  std::optional<std::vector<Corners>> run() {
    std::vector<const Outline*> around_axis;
    std::vector<Loop> holes;
    std::vector<Polygon_loops> polygons;
    const auto sort_in = [&](Loop loop) {
      (twice_area(loop) > 0 ? polygons.emplace_back() : holes).push_back(std::move(loop));
    };
    for (const Outline& outline : loops_) {
      if (is_sliver(outline)) return std::nullopt;
      Loop loop = drawn(outline);
      if (goes_round(loop)) {
        around_axis.push_back(&outline);
      } else {
        sort_in(std::move(loop));
      }
    }
    if (around_axis.size() == 2) {
      Loop band = drawn(bridged(*around_axis[0], *around_axis[1]));
      if (goes_round(band)) return std::nullopt;
      sort_in(std::move(band));
    } else if (!around_axis.empty()) {
      return std::nullopt;
    }
    for (const Loop& hole : holes) {
      if (!place(hole, polygons)) return std::nullopt;
    }
    std::vector<Corners> result;
    for (Polygon_loops& polygon : polygons) {
      if (!fill(std::move(polygon), result)) return std::nullopt;
    }
    return result;
  }

 private:
  using Polygon_loops = std::vector<Loop>;

  Loop drawn(const Outline& outline) {
    Loop loop;
    for (const Vec3& p : outline) {
      flat_.push_back(chart_(p, loop.empty() ? 0 : flat_.back()[0]));
      loop.push_back(static_cast<Index>(points_.size()));
      points_.push_back(p);
    }
    return loop;
  }

  bool goes_round(const Loop& loop) const {
    return std::abs(chart_(points_[loop[0]], flat_[loop.back()][0])[0] - flat_[loop[0]][0]) >
           0.5 * std::abs(chart_.period());
  }

  bool is_sliver(const Outline& outline) const {
    double perimeter = 0;
    for (std::size_t i = 0; i < outline.size(); ++i)
      perimeter += length(outline[i] - outline[(i + 1) % outline.size()]);
    return length(loop_normal(outline, all_indices(outline.size()))) <= 4 * tolerance_ * perimeter;
  }

  double twice_area(const Loop& loop) const {
    double sum = 0;
    for (std::size_t i = 2; i < loop.size(); ++i)
      sum += signed_area(flat_[loop[0]].data(), flat_[loop[i - 1]].data(), flat_[loop[i]].data());
    return sum;
  }

  /// One loop, which runs along both and crosses between them twice where they are nearest.
  Outline bridged(Outline a, Outline b) const {
    std::tuple<double, std::ptrdiff_t, std::ptrdiff_t> best{infinity, 0, 0};
    for (std::size_t i = 0; i < a.size(); i += 1 + a.size() / 32) {
      const Vec2 p = chart_(a[i], 0);
      for (std::size_t j = 0; j < b.size(); ++j) {
        const Vec2 q = chart_(b[j], p[0]);
        best = std::min(best, {std::hypot(p[0] - q[0], p[1] - q[1]), i, j});
      }
    }
    std::rotate(a.begin(), a.begin() + std::get<1>(best), a.end());
    std::rotate(b.begin(), b.begin() + std::get<2>(best), b.end());
    a.push_back(Vec3(a[0]));
    a.insert(a.end(), b.begin(), b.end());
    a.push_back(b[0]);
    return a;
  }

  bool surrounds(const Loop& loop, const Vec2& p) const {
    bool inside = false;
    for (std::size_t i = 0, j = loop.size() - 1; i < loop.size(); j = i++) {
      const Vec2& a = flat_[loop[j]];
      const Vec2& b = flat_[loop[i]];
      if ((a[1] > p[1]) != (b[1] > p[1]) && (orientation(a, b, p) > 0) == (b[1] > a[1]))
        inside = !inside;
    }
    return inside;
  }

  bool place(const Loop& hole, std::vector<Polygon_loops>& polygons) {
    const Vec2 p{0.5 * (flat_[hole[0]][0] + flat_[hole[1]][0]),
                 0.5 * (flat_[hole[0]][1] + flat_[hole[1]][1])};
    for (Polygon_loops& polygon : polygons) {
      for (const double turns : {0, 1, -1, 2, -2}) {
        if (!surrounds(polygon[0], {p[0] + turns * chart_.period(), p[1]})) continue;
        for (const Index i : hole) flat_[i][0] += turns * chart_.period();
        polygon.push_back(hole);
        return true;
      }
    }
    return false;
  }

  /// Splits the inner edges that sag too far.
  bool refine(Corner_table& mesh, std::vector<Vec3>& points) const {
    bool any = false;
    for (Corner c = 0, corners = static_cast<Corner>(3 * mesh.faces.size()); c < corners; ++c) {
      const Corner own = corners_of_face(c / 3)[c % 3];
      const Index a = mesh.source(own);
      const Index b = mesh.target(own);
      if (a > b || mesh.opposite(own) == no_index) continue;
      const Vec3 middle = 0.5 * (points[a] + points[b]);
      const auto [distance, normal] = flank_.surface->primitive.offset(middle);
      if (std::abs(distance) <= 1.5 * flank_.sag) continue;
      points.push_back(middle - distance * normal);
      mesh.apply(
          mesh.split_edge(own, mesh.add_vertex(0.5 * (mesh.position(a) + mesh.position(b))), 0, 0));
      any = true;
    }
    return any;
  }

  bool fill(Polygon_loops loops, std::vector<Corners>& result) const {
    Polygon polygon{{}, std::move(loops)};
    std::vector<Vec3> points;
    for (Loop& loop : polygon.loops) {
      for (Index& i : loop) {
        polygon.points.push_back(flat_[i]);
        points.push_back(points_[i]);
        i = static_cast<Index>(points.size() - 1);
      }
    }
    std::optional<std::vector<Triangle>> triangles = clip_ears(polygon);
    if (!triangles) return false;
    const auto is_thin = [&](const Triangle& t) { return roundness(corners_of(points, t)) < 1e-3; };
    if (!flank_.is_plane() || std::any_of(triangles->begin(), triangles->end(), is_thin)) {
      Corner_table mesh = planar_table(polygon.points, *triangles);
      make_delaunay(mesh);
      for (int round = 0; !flank_.is_plane() && refine(mesh, points); ++round) {
        if (round == most_refinements || points.size() > 20 * polygon.points.size() + 2000)
          return false;
        make_delaunay(mesh);
      }
      triangles = mesh.triangles();
    }
    for (const Triangle& t : *triangles) {
      const Corners& corners = result.emplace_back(corners_of(points, t));
      if (!(dot(area_normal(corners), flank_.surface->normal(centroid(corners))) > 0)) return false;
    }
    return true;
  }

  const Flank& flank_;
  const std::vector<Outline>& loops_;
  Flank_chart chart_;
  double tolerance_;
  std::vector<Vec3> points_;
  std::vector<Vec2> flat_;
};

}  // namespace

std::optional<std::vector<Corners>> fill_flank(const Flank& flank, std::vector<Patch_edge> edges,
                                               double tolerance) {
  const std::optional<std::vector<Outline>> loops = linked(std::move(edges));
  if (!loops) return std::nullopt;
  return loops->empty() ? std::vector<Corners>() : Flank_filler(flank, *loops, tolerance).run();
}

}  // namespace whittle::internal
