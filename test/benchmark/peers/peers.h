// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>
#include <cstddef>
#include <string>
#include <vector>

namespace peers {

struct Mesh {
  std::vector<std::array<double, 3>> positions;
  std::vector<std::array<unsigned, 3>> triangles;
  /// RGB in [0, 1] for each vertex, or empty.
  std::vector<std::array<float, 3>> colors;
  /// For each vertex, or empty.
  std::vector<std::array<float, 2>> texcoords;
};

struct Target {
  /// An upper limit, as Whittle's `--faces` is.
  std::size_t faces = 0;
  /// The weight of the colours or texture coordinates, for a peer that can keep them.
  float attribute_weight = 0;
};

struct Peer {
  std::string name;
  /// The library and its version.
  std::string library;
  /// Simplifies in place. The seconds that it returns leave out conversions to and from the
  /// peer's own mesh type.
  double (*simplify)(Mesh&, const Target&);
};

std::vector<Peer> cgal_peers();
/// Those that the installed version has.
std::vector<Peer> meshopt_peers();

/// Vertices that agree in all that is read become one, since a peer would take them for a border.
Mesh read_ply(const std::string& path, bool with_colors);
/// The same for triangles with texture coordinates.
Mesh read_textured_obj(const std::string& path);
void write_off(const Mesh& mesh, const std::string& path);

}  // namespace peers
