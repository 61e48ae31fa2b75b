// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/gltf/gltf_mesh_writer.h"

#include <numeric>

#include <meshoptimizer.h>

#include "io/gltf/gltf_draco.h"
#include "io/gltf/gltf_names.h"
#include "io/gltf/gltf_primitive.h"
#include "io/scalar_types.h"
#include "mesh/attribute_table.h"
#include "support/optional_formats.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

/// The indices of a primitive, and the mesh's vertices that they count.
struct Numbered_corners {
  Gltf_stream indices;
  std::vector<Index> vertices;
};

/// `for_cache` orders the faces for a GPU's cache, and the vertices as they are first used.
Numbered_corners number_corners(std::vector<Index> corners, bool for_cache) {
  std::vector<Index> vertices = renumber_in_order(corners);
  if (for_cache) {
    meshopt_optimizeVertexCache(corners.data(), corners.data(), corners.size(), vertices.size());
    meshopt_optimizeVertexFetch(vertices.data(), corners.data(), corners.size(), vertices.data(),
                                vertices.size(), sizeof(Index));
  }
  return {{"",
           {corners.begin(), corners.end()},
           1,
           vertices.size() < 65535 ? Scalar_type::uint16 : Scalar_type::uint32},
          vertices};
}

Gltf_stream position_stream(const Indexed_mesh& mesh, const std::vector<Index>& vertices) {
  Gltf_stream stream{"POSITION", {}, 3};
  for (const Index v : vertices)
    stream.values.insert(stream.values.end(), mesh.positions[v].begin(), mesh.positions[v].end());
  return stream;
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

Gltf_stream attribute_stream(Attribute attribute, const Semantic& semantic) {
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
  return {semantic.name,  std::move(attribute.values), attribute.width, type, normalized,
          semantic.target};
}

std::vector<Gltf_stream> streams_of(const Part& part, Index group,
                                    const std::vector<Index>& vertices) {
  std::vector<Attribute> attributes = select_rows(part.mesh.attributes, vertices);
  attributes.erase(std::remove_if(attributes.begin(), attributes.end(),
                                  [&](const Attribute& a) {
                                    return !part.groups[group].has(a) || !fits_gltf(a);
                                  }),
                   attributes.end());
  normalise_skin(attributes, vertices.size());
  std::vector<Gltf_stream> streams{position_stream(part.mesh, vertices)};
  std::map<Attribute_kind, std::size_t> sets;
  for (Attribute& attribute : attributes) {
    const Semantic semantic = semantic_of(attribute, sets[attribute.kind]++);
    streams.push_back(attribute_stream(std::move(attribute), semantic));
  }
  return streams;
}

/// `primitive` still names the input's accessors.
void quantise_all(std::vector<Gltf_stream>& streams, const Part& part, const Geometry_form& form,
                  const Json& primitive) {
  const Part_grids grids = part.grids.value_or(Part_grids{});
  const auto exponent_of = [](std::optional<double> step) {
    return step ? std::optional(std::ilogb(*step)) : std::nullopt;
  };
  const bool has_integers = part.has_integer_positions && grids.positions == part.position_step;
  const Quantisation quantisation{form.compression != Compression::none,
                                  form.compression == Compression::meshopt,
                                  has_integers ? std::nullopt : exponent_of(grids.positions),
                                  has_integers,
                                  part.is_exact,
                                  part.is_certified,
                                  exponent_of(grids.texcoords)};
  for (Gltf_stream& stream : streams) {
    const Json& targets = member(primitive, "targets");
    const Json& named = !stream.target                    ? member(primitive, "attributes")
                        : *stream.target < targets.size() ? targets[*stream.target]
                                                          : targets;
    const Json& index = member(named, stream.semantic.c_str());
    // A bake has made new texture coordinates, which the old type may not suit.
    const bool was_stored = form.keeps_types && form.scene.gltf && index.is_number_unsigned() &&
                            !(part.is_baked && stream.is("TEXCOORD"));
    quantise(
        stream,
        was_stored ? gltf_of(form.scene).json["accessors"].at(index.get<std::size_t>()) : Json(),
        quantisation);
  }
}

/// Takes the streams that it has written. Draco has none of a morph target.
bool write_with_draco(const Gltf_stream& indices, std::vector<Gltf_stream>& streams, bool in_order,
                      Gltf_output& output, Json& primitive) {
  std::vector<const Gltf_stream*> own;
  for (const Gltf_stream& stream : streams) {
    if (!stream.target) own.push_back(&stream);
  }
  std::optional<Draco_primitive> packed;
  if constexpr (is_built_in(Optional_format::draco))
    packed = encode_draco(indices, own, in_order || own.size() < streams.size());
  if (!packed) return false;
  Json& extension =
      primitive["extensions"][draco_extension] = {{"bufferView", output.add_view(packed->bytes)}};
  for (std::size_t i = 0; i < own.size(); ++i) {
    extension["attributes"][own[i]->semantic] = packed->ids[i];
    primitive["attributes"][own[i]->semantic] =
        output.add_accessor_without_view(*own[i], packed->vertices);
  }
  primitive["indices"] = output.add_accessor_without_view(
      {"", {}, 1, packed->vertices < 65535 ? Scalar_type::uint16 : Scalar_type::uint32},
      indices.rows());
  require_extension(output.json(), draco_extension);
  streams.erase(std::remove_if(streams.begin(), streams.end(),
                               [](const Gltf_stream& stream) { return !stream.target; }),
                streams.end());
  return true;
}

}  // namespace

void write_primitive(const Part& part, Index group, const std::vector<Index>& faces,
                     const Geometry_form& form, Gltf_output& output, Json& primitive) {
  std::vector<Index> corners;
  for (const Index f : faces)
    corners.insert(corners.end(), part.mesh.triangles[f].begin(), part.mesh.triangles[f].end());
  const std::optional<Index> material = part.groups[group].material;
  const bool blends = material && form.scene.materials[*material].is_blended();
  const auto [indices, vertices] = number_corners(
      std::move(corners), !blends && (part.is_reduced || form.compression == Compression::meshopt));
  std::vector<Gltf_stream> streams = streams_of(part, group, vertices);
  if (form.keeps_types) quantise_all(streams, part, form, primitive);

  primitive["attributes"] = Json::object();
  primitive.erase("mode");
  primitive.erase("material");
  if (material) primitive["material"] = *material;
  if (primitive.contains("targets"))
    primitive["targets"] = Json(primitive["targets"].size(), Json::object());
  if (form.compression != Compression::draco ||
      !write_with_draco(indices, streams, blends, output, primitive))
    primitive["indices"] = output.add_accessor(indices, true);
  for (const Gltf_stream& stream : streams)
    (stream.target ? primitive["targets"][*stream.target]
                   : primitive["attributes"])[stream.semantic] = output.add_accessor(stream);
}

void write_lines_and_points(const Indexed_mesh& mesh, Gltf_output& output, Json& primitives) {
  std::array<std::vector<Index>, 2> corners_of_mode{mesh.points, {}};
  for (const auto& line : mesh.lines)
    corners_of_mode[1].insert(corners_of_mode[1].end(), line.begin(), line.end());
  for (std::size_t mode = 0; mode < 2; ++mode) {
    if (corners_of_mode[mode].empty()) continue;
    Json primitive{{"mode", mode}};
    const Numbered_corners numbered = number_corners(corners_of_mode[mode], false);
    primitive["indices"] = output.add_accessor(numbered.indices);
    primitive["attributes"]["POSITION"] =
        output.add_accessor(position_stream(mesh, numbered.vertices));
    primitives.push_back(std::move(primitive));
  }
}

}  // namespace whittle::internal
