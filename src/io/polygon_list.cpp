// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/polygon_list.h"

#include <fmt/format.h>

#include "geometry/ear_clipping.h"
#include "geometry/predicates.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

std::vector<Triangle> fan(std::size_t size) {
  std::vector<Triangle> triangles;
  for (Index i = 2; i < size; ++i) triangles.push_back({0, i - 1, i});
  return triangles;
}

/// Triangles of the loop's own corner numbers.
std::optional<std::vector<Triangle>> triangulate_loop(const std::vector<Vec3>& positions,
                                                      const Loop& loop) {
  const Axis_projection project(loop_normal(positions, loop));
  Polygon polygon;
  for (const Index v : loop) polygon.points.push_back(project(positions[v]));
  const std::vector<Vec2>& p = polygon.points;
  // A quad is split as viewers split it, where that is valid.
  if (loop.size() == 4 && orientation(p[0], p[1], p[2]) > 0 && orientation(p[0], p[2], p[3]) > 0)
    return fan(4);
  polygon.loops = {all_indices(loop.size())};
  return clip_ears(polygon);
}

}  // namespace

void Polygon_list::triangulate(Indexed_mesh& mesh, Origins* origins, const std::string& file,
                               std::vector<std::string>& warnings) const {
  mesh.triangles.reserve(vertices_.size() / 3);
  Index polygon = 0;
  std::size_t first = 0;
  const auto emit = [&](const Triangle& t) {
    mesh.triangles.push_back(
        {vertices_[first + t[0]], vertices_[first + t[1]], vertices_[first + t[2]]});
    if (origins == nullptr) return;
    origins->polygon.push_back(polygon);
    for (const Index k : t) origins->corner.push_back(static_cast<Index>(first + k));
  };
  const auto emit_triangles_before = [&](std::size_t end) {
    for (; first < end; first += 3, ++polygon) emit({0, 1, 2});
  };
  std::vector<Index> crossed;
  for (const Span& span : others_) {
    emit_triangles_before(span.first);
    if (span.size == 1) mesh.points.push_back(vertices_[first]);
    if (span.size == 2) mesh.lines.push_back({vertices_[first], vertices_[first + 1]});
    if (span.size > 3) {
      const auto triangles = triangulate_loop(
          mesh.positions, Loop(vertices_.data() + first, vertices_.data() + first + span.size));
      if (!triangles) crossed.push_back(polygon);
      for (const Triangle& t : triangles ? *triangles : fan(span.size)) emit(t);
    }
    first += span.size;
    ++polygon;
  }
  emit_triangles_before(closed_);
  if (!crossed.empty()) {
    warnings.push_back(
        fmt::format("{}: {} polygons cross themselves and were split as fans; the first is face {}",
                    file, crossed.size(), earlier_ + crossed[0] + 1));
  }
}

}  // namespace whittle::internal
