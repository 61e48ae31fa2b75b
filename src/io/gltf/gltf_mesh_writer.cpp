// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/gltf/gltf_mesh_writer.h"

#include <numeric>

#include "io/gltf/gltf_names.h"
#include "io/scalar_types.h"
#include "mesh/attribute_table.h"

namespace whittle::internal {
namespace {

using Use = Gltf_output::Use;

/// Writes the indices and the positions that they use, and returns those vertices.
std::vector<Index> write_geometry(const Indexed_mesh& mesh, const std::vector<Index>& corners,
                                  Gltf_output& output, Json& primitive) {
  std::vector<Index> vertices = corners;
  std::sort(vertices.begin(), vertices.end());
  vertices.erase(std::unique(vertices.begin(), vertices.end()), vertices.end());
  std::vector<double> numbers;
  numbers.reserve(corners.size());
  for (const Index v : corners)
    numbers.push_back(static_cast<double>(std::lower_bound(vertices.begin(), vertices.end(), v) -
                                          vertices.begin()));
  primitive["indices"] = output.add_accessor(
      numbers, 1, vertices.size() < 65535 ? Scalar_type::uint16 : Scalar_type::uint32, false,
      Use::indices);
  numbers.clear();
  for (const Index v : vertices)
    numbers.insert(numbers.end(), mesh.positions[v].begin(), mesh.positions[v].end());
  primitive["attributes"] = {{"POSITION", output.add_accessor(numbers, 3, Scalar_type::float32,
                                                              false, Use::bounded_attribute)}};
  return vertices;
}

/// glTF demands weights that sum to one over all sets, and joint zero where a weight is zero.
void normalise_skin(std::vector<Attribute>& attributes, std::size_t rows) {
  std::vector<Attribute*> joints;
  std::vector<Attribute*> weights;
  for (Attribute& attribute : attributes) {
    if (attribute.kind == Attribute_kind::joints && attribute.width == 4)
      joints.push_back(&attribute);
    if (attribute.kind == Attribute_kind::joint_weights && attribute.width == 4)
      weights.push_back(&attribute);
  }
  for (std::size_t row = 0; row < rows && !weights.empty() && joints.size() == weights.size();
       ++row) {
    double sum = 0;
    for (const Attribute* set : weights)
      sum += std::accumulate(row_of(*set, row), row_of(*set, row + 1), 0.0);
    if (!(sum > 0)) sum = weights[0]->values[4 * row] = 1;
    for (std::size_t i = 0; i < 4 * weights.size(); ++i) {
      double& weight = weights[i / 4]->values[4 * row + i % 4];
      if (std::abs(sum - 1) > 1e-7) weight /= sum;
      if (weight == 0) joints[i / 4]->values[4 * row + i % 4] = 0;
    }
  }
}

std::size_t write_attribute(Attribute attribute, bool bounded, Gltf_output& output) {
  const bool direction =
      attribute.kind == Attribute_kind::normal || attribute.kind == Attribute_kind::tangent;
  for (std::size_t i = 0; i < attribute.values.size(); i += attribute.width) {
    double* row = &attribute.values[i];
    if (attribute.kind == Attribute_kind::texcoord) row[1] = 1 - row[1];
    if (direction && row[0] == 0 && row[1] == 0 && row[2] == 0) row[2] = 1;
    const bool unit = attribute.kind == Attribute_kind::normal &&
                      std::abs(length({row[0], row[1], row[2]}) - 1) < 1e-6;
    if (!unit) Attribute_table::constrain({attribute.kind, 0, attribute.width}, row);
  }
  const bool small = attribute.type == Scalar_type::uint8 || attribute.type == Scalar_type::uint16;
  const bool normalized = attribute.kind == Attribute_kind::color && small;
  Scalar_type type =
      normalized || (attribute.kind == Attribute_kind::label && size_of(attribute.type) < 4)
          ? attribute.type
          : Scalar_type::float32;
  if (attribute.kind == Attribute_kind::joints) type = small ? attribute.type : Scalar_type::uint16;
  for (double& x : attribute.values) x *= normalized ? largest_value(type) : 1;
  return output.add_accessor(attribute.values, attribute.width, type, normalized,
                             bounded ? Use::bounded_attribute : Use::attribute);
}

}  // namespace

void write_primitive(const Part& part, Index group, const std::vector<Index>& faces,
                     Gltf_output& output, Json& primitive) {
  std::vector<Index> corners;
  for (const Index f : faces)
    corners.insert(corners.end(), part.mesh.triangles[f].begin(), part.mesh.triangles[f].end());
  const std::vector<Index> vertices = write_geometry(part.mesh, corners, output, primitive);
  primitive.erase("mode");
  primitive.erase("material");
  if (part.groups[group].material) primitive["material"] = *part.groups[group].material;
  if (primitive.contains("targets"))
    primitive["targets"] = Json(primitive["targets"].size(), Json::object());

  std::vector<Attribute> attributes = select_rows(part.mesh.attributes, vertices);
  attributes.erase(std::remove_if(attributes.begin(), attributes.end(),
                                  [&](const Attribute& a) {
                                    return !part.groups[group].has(a) || !fits_gltf(a);
                                  }),
                   attributes.end());
  normalise_skin(attributes, vertices.size());
  std::map<Attribute_kind, std::size_t> sets;
  for (Attribute& attribute : attributes) {
    const Semantic semantic = semantic_of(attribute, sets[attribute.kind]++);
    const std::size_t accessor =
        write_attribute(std::move(attribute), semantic.name == "POSITION", output);
    (semantic.target ? primitive["targets"][*semantic.target]
                     : primitive["attributes"])[semantic.name] = accessor;
  }
}

void write_lines_and_points(const Indexed_mesh& mesh, Gltf_output& output, Json& primitives) {
  std::array<std::vector<Index>, 2> corners_of_mode{mesh.points, {}};
  for (const auto& line : mesh.lines)
    corners_of_mode[1].insert(corners_of_mode[1].end(), line.begin(), line.end());
  for (std::size_t mode = 0; mode < 2; ++mode) {
    if (corners_of_mode[mode].empty()) continue;
    Json primitive{{"mode", mode}};
    write_geometry(mesh, corners_of_mode[mode], output, primitive);
    primitives.push_back(std::move(primitive));
  }
}

}  // namespace whittle::internal
