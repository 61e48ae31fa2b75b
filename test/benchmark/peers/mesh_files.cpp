// SPDX-License-Identifier: GPL-3.0-or-later
#include <CGAL/IO/Color.h>
#include <CGAL/IO/PLY.h>
#include <CGAL/Simple_cartesian.h>
#include <meshoptimizer.h>

#include <fstream>
#include <limits>
#include <sstream>
#include <stdexcept>

#include "peers.h"

namespace peers {
namespace {

template <class Row>
meshopt_Stream stream_of(const std::vector<Row>& rows) {
  return {rows.data(), sizeof(Row), sizeof(Row)};
}

/// Renumbers a remap so that the vertices keep their order. The order decides ties, which on flat
/// faces moves the error by a fifth, so the peers must see the one that Whittle does.
void keep_order(std::vector<unsigned>& remap) {
  constexpr unsigned unused = ~0U;
  std::vector<unsigned> numbers(remap.size(), unused);
  unsigned next = 0;
  for (unsigned& target : remap) {
    if (target == unused) continue;
    if (numbers[target] == unused) numbers[target] = next++;
    target = numbers[target];
  }
}

/// Also drops unused vertices.
void merge_equal_vertices(Mesh& mesh) {
  const std::array streams{stream_of(mesh.positions), mesh.colors.empty()
                                                          ? stream_of(mesh.texcoords)
                                                          : stream_of(mesh.colors)};
  unsigned* indices = mesh.triangles.front().data();
  const std::size_t corners = 3 * mesh.triangles.size();
  std::vector<unsigned> remap(mesh.positions.size());
  const std::size_t kept =
      meshopt_generateVertexRemapMulti(remap.data(), indices, corners, remap.size(), streams.data(),
                                       mesh.colors.empty() && mesh.texcoords.empty() ? 1 : 2);
  keep_order(remap);
  meshopt_remapIndexBuffer(indices, indices, corners, remap.data());
  const auto compact = [&](auto& rows) {
    meshopt_remapVertexBuffer(rows.data(), rows.data(), rows.size(), sizeof(rows[0]), remap.data());
    rows.resize(kept);
  };
  compact(mesh.positions);
  if (!mesh.colors.empty()) compact(mesh.colors);
  if (!mesh.texcoords.empty()) compact(mesh.texcoords);
}

}  // namespace

Mesh read_ply(const std::string& path, bool with_colors) {
  std::vector<CGAL::Simple_cartesian<double>::Point_3> points;
  std::vector<std::vector<unsigned>> faces;
  std::vector<CGAL::IO::Color> colors;
  // CGAL takes the two kinds of colour only together.
  std::vector<CGAL::IO::Color> face_colors;
  const auto outputs = CGAL::parameters::vertex_color_output_iterator(std::back_inserter(colors))
                           .face_color_output_iterator(std::back_inserter(face_colors));
  std::ifstream file(path, std::ios::binary);
  if (!CGAL::IO::read_PLY(file, points, faces, outputs) || faces.empty())
    throw std::runtime_error("cannot read faces from " + path);
  if (with_colors && colors.size() != points.size())
    throw std::runtime_error(path + " has no vertex colours");

  Mesh mesh;
  for (const auto& p : points) mesh.positions.push_back({p.x(), p.y(), p.z()});
  for (const auto& face : faces) {
    if (face.size() != 3) throw std::runtime_error(path + " has a face that is no triangle");
    mesh.triangles.push_back({face[0], face[1], face[2]});
  }
  const auto unit = [](unsigned char channel) { return static_cast<float>(channel) / 255; };
  if (with_colors)
    for (const auto& c : colors) mesh.colors.push_back({unit(c[0]), unit(c[1]), unit(c[2])});
  merge_equal_vertices(mesh);
  return mesh;
}

Mesh read_textured_obj(const std::string& path) {
  std::vector<std::array<double, 3>> points;
  // OBJ counts from one, so the first is for corners that have none.
  std::vector<std::array<float, 2>> texcoords(1);
  Mesh mesh;
  std::ifstream file(path);
  for (std::string line, keyword; std::getline(file, line);) {
    std::istringstream words(line);
    if (!(words >> keyword)) continue;
    if (keyword == "v") {
      for (double& x : points.emplace_back()) words >> x;
    } else if (keyword == "vt") {
      for (float& x : texcoords.emplace_back()) words >> x;
    } else if (keyword == "f") {
      for (unsigned& vertex : mesh.triangles.emplace_back()) {
        std::string text;
        words >> text;
        std::istringstream corner(text);
        std::size_t point = 0;
        std::size_t texcoord = 0;
        char slash = 0;
        corner >> point >> slash >> texcoord;
        vertex = static_cast<unsigned>(mesh.positions.size());
        mesh.positions.push_back(points.at(point - 1));
        mesh.texcoords.push_back(texcoords.at(texcoord));
      }
    }
  }
  if (mesh.triangles.empty()) throw std::runtime_error("cannot read faces from " + path);
  merge_equal_vertices(mesh);
  return mesh;
}

void write_off(const Mesh& mesh, const std::string& path) {
  Mesh used = mesh;
  used.texcoords.clear();
  if (!used.triangles.empty()) merge_equal_vertices(used);
  std::ofstream file(path);
  file.precision(std::numeric_limits<double>::max_digits10);
  file << (used.colors.empty() ? "OFF\n" : "COFF\n") << used.positions.size() << ' '
       << used.triangles.size() << " 0\n";
  for (std::size_t v = 0; v < used.positions.size(); ++v) {
    for (const double coordinate : used.positions[v]) file << coordinate << ' ';
    // Whittle's results have a byte a channel too.
    if (!used.colors.empty())
      for (const float c : used.colors[v]) file << meshopt_quantizeUnorm(c, 8) << ' ';
    file << '\n';
  }
  for (const auto& [a, b, c] : used.triangles) file << "3 " << a << ' ' << b << ' ' << c << '\n';
  if (!file.flush()) throw std::runtime_error("cannot write " + path);
}

}  // namespace peers
