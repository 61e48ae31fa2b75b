// SPDX-License-Identifier: GPL-3.0-or-later
#include "support/shapes.h"

#include <map>

#include "support/hash.h"

namespace whittle::test {

Indexed_mesh grid(Index columns, Index rows, const std::function<Vec3(double, double)>& at) {
  Indexed_mesh mesh;
  for (Index j = 0; j <= rows; ++j) {
    for (Index i = 0; i <= columns; ++i) {
      const Index v = j * (columns + 1) + i;
      mesh.positions.push_back(at(static_cast<double>(i) / columns, static_cast<double>(j) / rows));
      if (i == columns || j == rows) continue;
      mesh.triangles.push_back({v, v + 1, v + columns + 2});
      mesh.triangles.push_back({v, v + columns + 2, v + columns + 1});
    }
  }
  return mesh;
}

Indexed_mesh plane(Index size) {
  return grid(size, size, [](double u, double v) { return Vec3{u, v, 0}; });
}

Indexed_mesh terrain(Index size) {
  return grid(size, size, [](double u, double v) {
    return Vec3{u, v, 0.08 * std::sin(9 * u + 2 * v) * std::cos(7 * v)};
  });
}

Indexed_mesh cube(Index size) {
  Indexed_mesh mesh;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    for (const double sign : {-1.0, 1.0}) {
      mesh = together(std::move(mesh), grid(size, size, [&](double u, double v) {
                        Vec3 p{};
                        p[axis] = sign;
                        p[next_corner(axis)] = 2 * (sign > 0 ? u : v) - 1;
                        p[previous_corner(axis)] = 2 * (sign > 0 ? v : u) - 1;
                        return p;
                      }));
    }
  }
  return joined(std::move(mesh));
}

Indexed_mesh sphere(Index size, double radius) {
  Indexed_mesh mesh;
  for (unsigned octant = 0; octant < 8; ++octant) {
    const Vec3 sign{(octant & 1U) != 0 ? -1.0 : 1.0, (octant & 2U) != 0 ? -1.0 : 1.0,
                    (octant & 4U) != 0 ? -1.0 : 1.0};
    const auto vertex = [&](Index i, Index j) {
      mesh.positions.push_back(radius *
                               normalized({sign[0] * i, sign[1] * j, sign[2] * (size - i - j)}));
      return static_cast<Index>(mesh.positions.size() - 1);
    };
    const auto add = [&](Index a, Index b, Index c) {
      mesh.triangles.push_back(sign[0] * sign[1] * sign[2] > 0 ? Triangle{a, b, c}
                                                               : Triangle{a, c, b});
    };
    for (Index i = 0; i < size; ++i) {
      for (Index j = 0; i + j < size; ++j) {
        const Triangle t{vertex(i, j), vertex(i + 1, j), vertex(i, j + 1)};
        add(t[0], t[1], t[2]);
        if (i + j + 1 < size) add(t[1], vertex(i + 1, j + 1), t[2]);
      }
    }
  }
  return joined(std::move(mesh));
}

Indexed_mesh torus(Index rings, Index sides, double tube_radius) {
  return joined(grid(rings, sides, [&](double u, double v) {
    const double a = u < 1 ? 2 * pi * u : 0;
    const double b = v < 1 ? 2 * pi * v : 0;
    return Vec3{(1 + tube_radius * std::cos(b)) * std::cos(a),
                (1 + tube_radius * std::cos(b)) * std::sin(a), tube_radius * std::sin(b)};
  }));
}

Indexed_mesh random_shape(unsigned seed) {
  std::uint64_t key = std::uint64_t{seed} << 20U;
  const auto size = static_cast<Index>(6 + 10 * unit_random(key++));
  const double noise = 0.15 * unit_random(key++) / size;
  return moved(
      seed % 3 == 0   ? sphere(size)
      : seed % 3 == 1 ? torus(3 * size, size)
                      : terrain(size),
      [&](const Vec3& p) {
        return p + noise * Vec3{unit_random(key++), unit_random(key++), unit_random(key++)};
      });
}

Indexed_mesh cone(Index sides) {
  Indexed_mesh mesh;
  for (Index i = 0; i < sides; ++i) {
    mesh.positions.push_back({std::cos(2 * pi * i / sides), std::sin(2 * pi * i / sides), 0});
    mesh.triangles.push_back({i, (i + 1) % sides, sides});
    mesh.triangles.push_back({(i + 1) % sides, i, sides + 1});
  }
  mesh.positions.push_back({0, 0, 2});
  mesh.positions.push_back({0, 0, 0});
  return mesh;
}

Indexed_mesh cylinder(Index sides) {
  Indexed_mesh mesh;
  for (Index i = 0; i < sides; ++i) {
    for (const double z : {0.0, 3.0})
      mesh.positions.push_back({std::cos(2 * pi * i / sides), std::sin(2 * pi * i / sides), z});
    const Index here = 2 * i;
    const Index next = 2 * ((i + 1) % sides);
    mesh.triangles.insert(mesh.triangles.end(), {{here, next, next + 1},
                                                 {here, next + 1, here + 1},
                                                 {next, here, 2 * sides},
                                                 {here + 1, next + 1, 2 * sides + 1}});
  }
  mesh.positions.push_back({0, 0, 0});
  mesh.positions.push_back({0, 0, 3});
  return mesh;
}

Indexed_mesh stacked_sheets(Index sheets, Index size) {
  Indexed_mesh mesh;
  for (Index i = 0; i < sheets; ++i)
    mesh = together(std::move(mesh), moved(terrain(size), [&](const Vec3& p) {
                      return p + Vec3{0, 0, 2e-4 * i};
                    }));
  return mesh;
}

Indexed_mesh book(Index pages) {
  Indexed_mesh mesh;
  mesh.positions = {{0, 0, 0}, {0, 0, 1}};
  for (Index i = 0; i < pages; ++i) {
    mesh.positions.push_back({std::cos(2 * pi * i / pages), std::sin(2 * pi * i / pages), 0.5});
    mesh.triangles.push_back({0, 1, i + 2});
  }
  return mesh;
}

Indexed_mesh with_outlier(const Indexed_mesh& mesh) {
  Indexed_mesh far;
  far.positions = {{1e4, 0, 0}, {1e4, 1, 0}, {1e4, 0, 1}};
  far.triangles = {{0, 1, 2}};
  return together(mesh, far);
}

Indexed_mesh faces_where(Indexed_mesh mesh, const std::function<bool(const Vec3&)>& keeps) {
  const auto goes = [&](const Triangle& t) {
    return !keeps((1.0 / 3) * (mesh.positions[t[0]] + mesh.positions[t[1]] + mesh.positions[t[2]]));
  };
  mesh.triangles.erase(std::remove_if(mesh.triangles.begin(), mesh.triangles.end(), goes),
                       mesh.triangles.end());
  return joined(std::move(mesh));
}

Indexed_mesh as_soup(const Indexed_mesh& mesh) {
  Indexed_mesh soup;
  for (const Triangle& t : mesh.triangles) {
    const auto first = static_cast<Index>(soup.positions.size());
    for (const Index v : t) soup.positions.push_back(mesh.positions[v]);
    soup.triangles.push_back({first, first + 1, first + 2});
  }
  return soup;
}

Indexed_mesh joined(Indexed_mesh mesh) {
  std::map<Vec3, Index> number;
  std::vector<Vec3> positions;
  for (Triangle& t : mesh.triangles) {
    for (Index& v : t) {
      const auto [entry, is_new] =
          number.try_emplace(mesh.positions[v], static_cast<Index>(positions.size()));
      if (is_new) positions.push_back(mesh.positions[v]);
      v = entry->second;
    }
  }
  mesh.positions = std::move(positions);
  return mesh;
}

Indexed_mesh moved(Indexed_mesh mesh, const std::function<Vec3(const Vec3&)>& map) {
  for (Vec3& p : mesh.positions) p = map(p);
  return mesh;
}

Indexed_mesh together(Indexed_mesh a, const Indexed_mesh& b) {
  const auto base = static_cast<Index>(a.positions.size());
  a.positions.insert(a.positions.end(), b.positions.begin(), b.positions.end());
  for (const Triangle& t : b.triangles)
    a.triangles.push_back({base + t[0], base + t[1], base + t[2]});
  for (std::size_t i = 0; i < a.attributes.size(); ++i)
    a.attributes[i].values.insert(a.attributes[i].values.end(), b.attributes[i].values.begin(),
                                  b.attributes[i].values.end());
  return a;
}

void add_attribute(Indexed_mesh& mesh, const std::string& name, Attribute_kind kind,
                   const std::function<std::vector<double>(const Vec3&)>& at) {
  Attribute attribute{name, kind, at({}).size(), {}};
  for (const Vec3& p : mesh.positions) {
    for (const double x : at(p)) attribute.values.push_back(x);
  }
  mesh.attributes.push_back(std::move(attribute));
}

}  // namespace whittle::test
