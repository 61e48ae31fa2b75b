// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/ply/ply_maps.h"

namespace whittle::internal {
namespace {

void declare_mapped(const Indexed_mesh& mesh, const char* prefix, Output_file& file) {
  file.print(
      "element {0}vertex {1}\nproperty double x\nproperty double y\nproperty double z\n"
      "property int map_face\nproperty double map_b0\nproperty double map_b1\nproperty double "
      "map_b2\n"
      "element {0}face {2}\nproperty list uchar int vertex_indices\n",
      prefix, mesh.positions.size(), mesh.triangles.size());
}

void put_mapped(const Indexed_mesh& mesh, const Surface_map& map, const Indexed_mesh& other,
                Output_file& file) {
  const auto fits = [&](const Surface_point& point) {
    return point.face == Surface_point::nowhere ||
           (point.face < other.triangles.size() &&
            std::is_permutation(point.vertices.begin(), point.vertices.end(),
                                other.triangles[point.face].begin()));
  };
  if (map.size() != mesh.positions.size() || !std::all_of(map.begin(), map.end(), fits))
    throw Input_error(
        fmt::format("{}: the maps are not those of these meshes", file.path().string()));
  for (std::size_t v = 0; v < map.size(); ++v) {
    const Surface_point& point = map[v];
    std::array<double, 3> weights{};
    for (std::size_t k = 0; k < 3 && point.face != Surface_point::nowhere; ++k) {
      const Triangle& t = other.triangles[point.face];
      weights[t[0] == point.vertices[k]   ? 0
              : t[1] == point.vertices[k] ? 1
                                          : 2] += point.barycentric[k];
    }
    file.put(mesh.positions[v]);
    file.put(point.face);
    file.put(weights);
  }
  for (const Triangle& t : mesh.triangles) {
    file.put(std::uint8_t{3});
    file.put(t);
  }
}

}  // namespace

void write_ply_maps(const Indexed_mesh& input, const Indexed_mesh& result, const Surface_maps& maps,
                    Output_file& file) {
  file.write("ply\nformat binary_little_endian 1.0\ncomment Whittle maps 1\n");
  declare_mapped(input, "", file);
  declare_mapped(result, "result_", file);
  file.write("end_header\n");
  put_mapped(input, maps.input_on_result, result, file);
  put_mapped(result, maps.result_on_input, input, file);
}

}  // namespace whittle::internal
