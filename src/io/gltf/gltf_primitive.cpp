// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/gltf/gltf_primitive.h"

#include "geometry/triangle.h"
#include "io/gltf/gltf_draco.h"
#include "io/gltf/gltf_names.h"
#include "io/input_file.h"
#include "io/scalar_types.h"
#include "mesh/validate.h"
#include "support/optional_formats.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

/// How a primitive joins its vertices, by glTF's numbers.
enum Mode : std::size_t {
  as_points,
  as_lines,
  as_line_loop,
  as_line_strip,
  as_triangles,
  as_triangle_strip,
  as_triangle_fan
};

class Primitive_reader {
 public:
  Primitive_reader(Gltf_input& input, const Json& primitive, std::string place)
      : input_(input), primitive_(primitive), place_(std::move(place)) {}

  Indexed_mesh read(const std::optional<Face_range>& faces) {
    const Json& attributes = member(primitive_, "attributes");
    if (!attributes.contains("POSITION")) return {};
    if (const Json& draco = extension(primitive_, draco_extension); draco.is_object())
      decode(draco);
    std::vector<Index> corners;
    if (faces) rows_ = renumber_in_order(corners = indices_of(*faces));
    Accessor_values positions = attribute_values("POSITION");
    if (positions.width != 3) throw Input_error(place_ + ": POSITION is not a VEC3");
    const std::vector<double> xyz = positions.take_real();
    for (std::size_t i = 0; i < xyz.size(); i += 3)
      mesh_.positions.push_back(rounded_to_float({xyz[i], xyz[i + 1], xyz[i + 2]}));
    mesh_.position_type = Scalar_type::float32;
    assemble(faces ? corners : indices());
    if (has_triangles(primitive_)) read_attributes();
    try {
      validate(mesh_);
    } catch (const Input_error& error) {
      throw Input_error(place_ + ": " + error.what());
    }
    return std::move(mesh_);
  }

 private:
  std::size_t accessor_index(const Json& value) const {
    return checked_index(value, input_.model().accessors.size(), place_ + ", accessor");
  }

  void decode(const Json& draco) {
    const std::string_view bytes = input_.view(checked_index(
        member(draco, "bufferView"), input_.model().views.size(), place_ + ", Draco view"));
    if constexpr (is_built_in(Optional_format::draco)) {
      compressed_ = decode_draco(bytes, place_);
    } else {
      throw Input_error(place_ + ": " + absence_of(Optional_format::draco));
    }
  }

  Accessor_values attribute_values(const std::string& semantic) {
    const std::size_t index = accessor_index(primitive_["attributes"][semantic]);
    const Json& id =
        member(member(extension(primitive_, draco_extension), "attributes"), semantic.c_str());
    // Exporters write NaN for the directions of faces without area.
    if (!compressed_ || !id.is_number_unsigned())
      return input_.accessor(index, semantic == "NORMAL" || semantic == "TANGENT",
                             rows_ ? &*rows_ : nullptr);
    Accessor_values result = input_.accessor_header(index);
    input_.spend(compressed_->vertices() * result.width, place_);
    std::optional<std::vector<double>> values = compressed_->values(id, result.width, result.type);
    if (!values)
      throw Input_error(fmt::format("{}: the Draco data has no {} of its accessor's type", place_,
                                    in_quotes(semantic)));
    result.values = std::move(*values);
    return result;
  }

  std::vector<Index> indices() {
    if (compressed_) return compressed_->corners();
    if (!primitive_.contains("indices")) return all_indices(mesh_.positions.size());
    return checked(input_.accessor(accessor_index(primitive_["indices"])), mesh_.positions.size());
  }

  std::vector<Index> indices_of(const Face_range& faces) {
    std::vector<Index> corners(3 * faces.count);
    std::iota(corners.begin(), corners.end(), static_cast<Index>(3 * faces.first));
    if (!primitive_.contains("indices")) return corners;
    return checked(
        input_.accessor(accessor_index(primitive_["indices"]), false, &corners),
        input_.model().accessors[accessor_index(primitive_["attributes"]["POSITION"])].count);
  }

  std::vector<Index> checked(const Accessor_values& stored, std::size_t vertices) const {
    std::vector<Index> result;
    for (const double v : stored.values) {
      if (!(v >= 0 && v < static_cast<double>(std::min<std::size_t>(vertices, no_index))))
        throw Input_error(fmt::format("{}: vertex index {} is out of range, with {} vertices",
                                      place_, v, vertices));
      result.push_back(static_cast<Index>(v));
    }
    return result;
  }

  void assemble(const std::vector<Index>& v) {
    const std::size_t mode =
        compressed_
            ? as_triangles
            : checked_index(primitive_.value("mode", Json(as_triangles)), 7, place_ + ".mode");
    if (mode == as_points) mesh_.points = v;
    if (mode == as_triangles && v.size() % 3 != 0)
      throw Input_error(
          fmt::format("{}: {} indices make no whole number of triangles", place_, v.size()));
    if (mode == as_line_loop && v.size() > 2) mesh_.lines.push_back({v.back(), v[0]});
    for (std::size_t i = 1; i < v.size(); ++i) {
      if (mode == as_line_loop || mode == as_line_strip || (mode == as_lines && i % 2 == 1))
        mesh_.lines.push_back({v[i - 1], v[i]});
      if (i < 2 || mode < as_triangles) continue;
      const Triangle t = mode == as_triangle_fan ? Triangle{v[0], v[i - 1], v[i]}
                         : mode == as_triangle_strip && i % 2 == 1
                             ? Triangle{v[i - 1], v[i - 2], v[i]}
                             : Triangle{v[i - 2], v[i - 1], v[i]};
      // Strips are stitched together by repeating a vertex.
      if (mode == as_triangles ? i % 3 == 2 : !repeats_a_vertex(t)) mesh_.triangles.push_back(t);
    }
  }

  void read_attributes() {
    for (const auto& item : primitive_["attributes"].items()) {
      if (item.key() == "POSITION") continue;
      Accessor_values stored = attribute_values(item.key());
      Attribute& attribute = mesh_.attributes.emplace_back(
          attribute_for_semantic(item.key(), stored.width, stored.type, stored.normalized));
      attribute.values = stored.take_real();
      for (std::size_t i = 1;
           attribute.kind == Attribute_kind::texcoord && i < attribute.values.size(); i += 2)
        attribute.values[i] = 1 - attribute.values[i];
    }
    const Json& targets = member(primitive_, "targets");
    for (std::size_t t = 0; t < targets.size(); ++t) {
      for (const auto& item : targets.at(t).items()) {
        Accessor_values stored = input_.accessor(accessor_index(item.value()));
        Attribute& attribute =
            mesh_.attributes.emplace_back(attribute_for_target(t, item.key(), stored.width));
        attribute.values = stored.take_real();
        // All poses together weigh as much as the rest pose.
        if (item.key() == "POSITION")
          attribute.weight = 1 / std::sqrt(static_cast<double>(targets.size()));
      }
    }
  }

  Gltf_input& input_;
  const Json& primitive_;
  std::string place_;
  std::unique_ptr<Draco_mesh> compressed_;
  /// The vertices of a range of faces.
  std::optional<std::vector<Index>> rows_;
  Indexed_mesh mesh_;
};

}  // namespace

bool has_triangles(const Json& primitive) {
  return primitive.value("mode", Json(as_triangles)) >= as_triangles;
}

Indexed_mesh read_primitive(Gltf_input& input, const Json& primitive, const std::string& place,
                            const std::optional<Face_range>& faces) {
  return Primitive_reader(input, primitive, place).read(faces);
}

Primitive_size size_of_primitive(const Gltf_input& input, const Json& primitive,
                                 const std::string& place) {
  const Json& attributes = member(primitive, "attributes");
  if (!attributes.contains("POSITION") || !has_triangles(primitive)) return {};
  Primitive_size size;
  size.has_ranges = primitive.value("mode", Json(as_triangles)) == as_triangles &&
                    !extension(primitive, draco_extension).is_object();
  const auto count_of = [&](const Json& number) {
    const std::size_t index =
        checked_index(number, input.model().accessors.size(), place + ", accessor");
    const Gltf_model::Accessor& accessor = input.model().accessors[index];
    size.has_ranges &= accessor.place && !accessor.sparse && accessor.count < no_index;
    return std::pair(accessor.count, input.accessor_header(index).width);
  };
  for (const auto& item : attributes.items())
    size.values += item.key() == "POSITION" ? 0 : count_of(item.value()).second;
  size.vertices = count_of(attributes["POSITION"]).first;
  const auto [corners, width] = primitive.contains("indices")
                                    ? count_of(primitive["indices"])
                                    : std::pair(size.vertices, std::size_t{1});
  size.has_ranges &= corners % 3 == 0 && width == 1;
  size.faces = primitive.value("mode", Json()) > as_triangles ? corners : corners / 3;
  return size;
}

std::optional<double> integer_position_step(const Gltf_input& input, const Json& primitive) {
  const Json& accessor =
      input.json()["accessors"][primitive["attributes"]["POSITION"].get<std::size_t>()];
  const Scalar_type type = component_type_of(accessor.value("componentType", std::size_t{0}))
                               .value_or(Scalar_type::float32);
  if (size_of(type) >= 4) return std::nullopt;
  return member(accessor, "normalized") == true ? 1 / largest_value(type) : 1;
}

std::optional<double> draco_position_step(const Gltf_input& input, const Json& primitive) {
  const Json& view = member(extension(primitive, draco_extension), "bufferView");
  if (!view.is_number_unsigned()) return std::nullopt;
  if constexpr (is_built_in(Optional_format::draco)) return draco_grid_step(input.view(view));
  return std::nullopt;
}

}  // namespace whittle::internal
