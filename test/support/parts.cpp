// SPDX-License-Identifier: GPL-3.0-or-later
#include "support/parts.h"

#include "geometry/ear_clipping.h"
#include "support/hash.h"

namespace whittle::test {
namespace {

std::vector<Vec2> around(const Vec2& center, int count, const std::function<double(int)>& radius) {
  std::vector<Vec2> points;
  points.reserve(static_cast<std::size_t>(count));
  for (int i = 0; i < count; ++i)
    points.push_back({center[0] + radius(i) * std::cos(2 * pi * i / count),
                      center[1] + radius(i) * std::sin(2 * pi * i / count)});
  return points;
}

std::vector<Vec2> circle(const Vec2& center, double radius, int count) {
  return around(center, count, [radius](int /*i*/) { return radius; });
}

class Builder {
 public:
  Indexed_mesh mesh;

  Loop ring(const std::vector<Vec2>& points, double z) {
    Loop loop;
    for (const Vec2& p : points) {
      loop.push_back(static_cast<Index>(mesh.positions.size()));
      mesh.positions.push_back({p[0], p[1], z});
    }
    return loop;
  }

  /// Faces outward if `to` lies above `from`.
  void wall(const Loop& from, const Loop& to) {
    for (std::size_t i = 0, j = from.size() - 1; i < from.size(); j = i++)
      mesh.triangles.insert(mesh.triangles.end(),
                            {{from[j], from[i], to[i]}, {from[j], to[i], to[j]}});
  }

  void face(const std::vector<Loop>& loops, bool up) {
    Polygon polygon;
    std::vector<Index> vertices;
    for (Loop loop : loops) {
      if (!polygon.loops.empty()) std::reverse(loop.begin(), loop.end());
      polygon.loops.emplace_back();
      for (const Index v : loop) {
        polygon.loops.back().push_back(static_cast<Index>(vertices.size()));
        vertices.push_back(v);
        polygon.points.push_back({mesh.positions[v][0], mesh.positions[v][1]});
      }
    }
    const std::vector<Triangle> triangles = clip_ears(polygon).value();
    for (const Triangle& t : triangles)
      mesh.triangles.push_back({vertices[t[0]], vertices[t[up ? 1 : 2]], vertices[t[up ? 2 : 1]]});
  }
};

std::vector<Turned> drilled_ring(int count, double radius, double diameter, double height) {
  std::vector<Turned> holes;
  for (const Vec2& p : circle({0, 0}, radius, count)) holes.push_back(drilled(p, diameter, height));
  return holes;
}

std::vector<Turned> both(std::vector<Turned> a, const std::vector<Turned>& b) {
  a.insert(a.end(), b.begin(), b.end());
  return a;
}

Indexed_mesh block(int count) {
  std::vector<Turned> holes;
  holes.reserve(static_cast<std::size_t>(count));
  for (int i = 0; i < count; ++i)
    holes.push_back({{5.0 + 10 * (i % 8), 5 + 10 * std::floor(i / 8.0)},
                     {{3.5, 20}, {3.5, 16}, {2, 16}, {2, 0}}});
  const double depth = 10.0 * count / 8;
  return machined({{0, 0}, {100, 0}, {100, 10}, {85, 10}, {85, depth}, {0, depth}}, 20, holes);
}

}  // namespace

std::vector<Vec2> rectangle(double width, double depth) {
  return {{0, 0}, {width, 0}, {width, depth}, {0, depth}};
}

Turned drilled(const Vec2& center, double diameter, double height) {
  return {center, {{diameter / 2, height}, {diameter / 2, 0}}};
}

Indexed_mesh machined(const std::vector<Vec2>& outline, double height,
                      const std::vector<Turned>& features) {
  Builder part;
  std::vector<Loop> bottom{part.ring(outline, 0)};
  std::vector<Loop> top{part.ring(outline, height)};
  part.wall(bottom[0], top[0]);
  for (const Turned& feature : features) {
    Loop last;
    for (const auto& [radius, z] : feature.profile) {
      const Loop ring = part.ring(circle(feature.center, radius, feature.sides), z);
      if (last.empty()) top.push_back(ring);
      if (!last.empty()) part.wall(last, ring);
      last = ring;
    }
    if (feature.profile.back()[1] == 0) {
      bottom.push_back(last);
    } else {
      part.face({last}, true);
    }
  }
  part.face(top, true);
  part.face(bottom, false);
  return part.mesh;
}

Indexed_mesh flange() {
  std::vector<Vec2> boss;
  for (int i = 0; i <= 8; ++i)
    boss.push_back({8 - 2 * std::sin(i * pi / 16), 10 - 2 * std::cos(i * pi / 16)});
  boss.push_back({6, 16});
  return machined(rectangle(60, 24), 8,
                  {{{10, 12}, {{1.625, 8}, {1.625, 0}}, 96},
                   {{24, 12}, {{5, 8}, {3, 6}, {3, 0}}, 96},
                   {{45, 12}, boss, 96}});
}

Indexed_mesh plate(int columns, int rows) {
  std::vector<Turned> holes;
  for (int i = 0; i < columns; ++i) {
    for (int j = 0; j < rows; ++j) holes.push_back(drilled({5.0 + 10 * i, 5.0 + 10 * j}, 4, 3));
  }
  return machined(rectangle(10.0 * columns, 10.0 * rows), 3, holes);
}

Indexed_mesh voxels(const std::array<int, 3>& size,
                    const std::function<bool(int, int, int)>& solid) {
  const auto filled = [&](const Vec3& p) {
    return p[0] >= 0 && p[1] >= 0 && p[2] >= 0 && p[0] < size[0] && p[1] < size[1] &&
           p[2] < size[2] &&
           solid(static_cast<int>(p[0]), static_cast<int>(p[1]), static_cast<int>(p[2]));
  };
  const Indexed_mesh unit = cube(1);
  Indexed_mesh mesh;
  for (int i = 0; i < size[0] * size[1] * size[2]; ++i) {
    const std::array<int, 3> cell{i % size[0], i / size[0] % size[1], i / size[0] / size[1]};
    const Vec3 center{cell[0] + 0.5, cell[1] + 0.5, cell[2] + 0.5};
    for (const Triangle& t : unit.triangles) {
      if (!filled(center) ||
          filled(center + normalized(area_normal(corners_of(unit.positions, t)))))
        continue;
      const auto first = static_cast<Index>(mesh.positions.size());
      for (const Index v : t) mesh.positions.push_back(center + 0.5 * unit.positions[v]);
      mesh.triangles.push_back({first, first + 1, first + 2});
    }
  }
  return joined(std::move(mesh));
}

std::map<std::string, Indexed_mesh> table_parts() {
  std::vector<Turned> studs{{{15, 15}, {{10, 20}, {10, 24}}},
                            {{65, 15}, {{6, 20}, {6, 24}, {1.5, 24}, {1.5, 28}}}};
  for (int i = 0; i < 6; ++i) studs.push_back({{10.0 + 12 * i, 38}, {{3.5, 20}, {3.5, 22}}});
  std::vector<Turned> dimples;
  for (const Vec2& p : circle({0, 0}, 33, 30)) dimples.push_back({p, {{1.2, 8}, {1.2, 5}}});
  return {
      {"battery", machined(rectangle(80, 48), 20, studs)},
      {"disk", machined(circle({0, 0}, 50, 48), 6,
                        both(drilled_ring(10, 36, 6, 6), drilled_ring(1, 0, 30, 6)))},
      {"box", plate(2, 2)},
      {"gear", machined(around({0, 0}, 96, [](int i) { return i % 4 < 2 ? 45 : 39; }), 8,
                        both(both(dimples, drilled_ring(9, 22, 7, 8)), drilled_ring(1, 0, 16, 8)))},
      {"cylinder", machined(circle({0, 0}, 40, 64), 50,
                            both(both(drilled_ring(30, 33, 3, 50), drilled_ring(20, 23, 3, 50)),
                                 drilled_ring(1, 0, 28, 50)))},
      {"block1", block(16)},
      {"block2", block(32)},
      {"block3", block(80)},
      {"fixture1", plate(10, 10)},
      {"fixture2", plate(20, 20)}};
}

Indexed_mesh as_exported(Indexed_mesh mesh, unsigned seed) {
  const Plane_frame frame({}, {unit_random(3ULL * seed) - 0.5, unit_random(3ULL * seed + 1) - 0.5,
                               unit_random(3ULL * seed + 2) - 0.5});
  const Plane_frame second({}, frame.x + unit_random(~seed) * frame.y);
  mesh.position_type = Scalar_type::float32;
  return moved(std::move(mesh), [&](const Vec3& p) {
    return rounded_to_float(p[0] * second.normal + p[1] * cross(frame.normal, second.normal) +
                            p[2] * frame.normal);
  });
}

}  // namespace whittle::test
