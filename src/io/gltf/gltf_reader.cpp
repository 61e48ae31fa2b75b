// SPDX-License-Identifier: GPL-3.0-or-later
#include <set>

#include "io/credits.h"
#include "io/gltf/gltf_materials.h"
#include "io/gltf/gltf_nodes.h"
#include "io/gltf/gltf_primitive.h"
#include "io/scalar_types.h"
#include "mesh/validate.h"

namespace whittle::internal {
namespace {

class Gltf_reader {
 public:
  explicit Gltf_reader(const Source& source)
      : source_(source), input_(source), model_(input_.model()) {}

  Scene_data read() {
    document_.json = input_.json();
    read_gltf_materials(input_, source_.path, scene_);
    for (const Json& mesh : member(input_.json(), "meshes")) read_mesh(mesh);
    needed_.merge(place_meshes(input_, scene_, source_.options));
    keep_accessors();
    keep_views();
    scene_.gltf = std::make_shared<const Gltf_document>(std::move(document_));
    describe_extras();
    scene_.sources.insert(scene_.sources.end(), input_.files().begin(), input_.files().end());
    return std::move(scene_);
  }

 private:
  void read_mesh(const Json& mesh) {
    const std::size_t index = scene_.parts.size();
    Part& part = scene_.parts.emplace_back(Part{{}, {}, {}});
    std::vector<std::size_t>& primitive_of_group = document_.primitive_of_group.emplace_back();
    const Json& primitives = member(mesh, "primitives");
    for (std::size_t p = 0; p < primitives.size(); ++p) {
      const Json& primitive = primitives.at(p);
      const std::string place = fmt::format("meshes[{}].primitives[{}]", index, p);
      Part piece{read_primitive(input_, primitive, place), {}};
      const bool rebuilt = !piece.mesh.triangles.empty();
      if (rebuilt) {
        Face_group& group = piece.groups.emplace_back(Face_group{mesh.value("name", "")});
        if (primitive.contains("material"))
          group.material =
              checked_index(primitive["material"], scene_.materials.size(), place + ".material");
        primitive_of_group.push_back(p);
        part.stays_apart |= extension(primitive, "KHR_materials_variants").is_object();
        const std::optional<double> of_integers = integer_position_step(input_, primitive);
        part.has_integer_positions =
            of_integers && (part.groups.size() == 1 ||
                            (part.has_integer_positions && of_integers == part.position_step));
        if (const auto step = of_integers ? of_integers : draco_position_step(input_, primitive))
          part.position_step = std::min(*step, part.position_step.value_or(*step));
      }
      note_accessors(primitive, rebuilt);
      input_.spend(4 * (part.mesh.attributes.size() * piece.mesh.positions.size() +
                        (piece.mesh.attributes.size() > part.mesh.attributes.size()
                             ? piece.mesh.attributes.size() * part.mesh.positions.size()
                             : 0)),
                   place);
      append_part(part, piece, {});
    }
    if (part.groups.size() <= 1) part.mesh.face_groups = {};
    if (part.groups.empty()) part.groups.emplace_back();
  }

  void note_accessors(const Json& primitive, bool rebuilt) {
    for (const Json& index : member(primitive, "attributes"))
      (rebuilt ? replaced_ : vertex_data_).insert(index);
    for (const Json& target : member(primitive, "targets")) {
      for (const Json& index : target) (rebuilt ? replaced_ : vertex_data_).insert(index);
    }
    if (primitive.contains("indices")) (rebuilt ? replaced_ : needed_).insert(primitive["indices"]);
    if (rebuilt) remade_views_.insert(member(extension(primitive, draco_extension), "bufferView"));
  }

  void keep_accessors() {
    for (const Json& skin : member(input_.json(), "skins"))
      needed_.insert(member(skin, "inverseBindMatrices"));
    for (const Json& animation : member(input_.json(), "animations")) {
      for (const Json& sampler : member(animation, "samplers"))
        needed_.insert({member(sampler, "input"), member(sampler, "output")});
    }
    for (std::size_t i = 0; i < model_.accessors.size(); ++i) {
      const tinygltf::Accessor& accessor = model_.accessors[i];
      remade_views_.insert(accessor.bufferView);
      if (accessor.sparse.isSparse)
        remade_views_.insert(
            {Json(accessor.sparse.indices.bufferView), Json(accessor.sparse.values.bufferView)});
      if (replaced_.count(i) > 0 && needed_.count(i) + vertex_data_.count(i) == 0) continue;
      const Accessor_values stored = input_.accessor(i);
      const std::size_t size = stored.width * size_of(stored.type);
      Gltf_document::Kept_accessor& kept = document_.accessors[i];
      if (vertex_data_.count(i) > 0) kept.stride = (size + 3) / 4 * 4;
      kept.bytes = pack_rows(stored.values, stored.width, stored.type, kept.stride.value_or(size));
    }
  }

  void keep_views() {
    for (const Json& image : member(input_.json(), "images"))
      remade_views_.insert(member(image, "bufferView"));
    for (std::size_t i = 0; i < model_.bufferViews.size(); ++i) {
      if (remade_views_.count(i) > 0) continue;
      input_.spend(input_.view(i).size(), fmt::format("bufferViews[{}]", i));
      document_.views[i] = input_.view(i);
    }
  }

  void describe_extras() {
    for (const char* key : {"animations", "skins", "cameras"}) {
      if (!member(input_.json(), key).empty()) scene_.gltf_only.emplace_back(key);
    }
    for (const Credit_names& names : credit_names) {
      const Json::json_pointer place(names.in_gltf);
      if (input_.json().contains(place) && input_.json()[place].is_string())
        scene_.credits[names.credit] = input_.json()[place];
    }
    if (std::any_of(scene_.parts.begin(), scene_.parts.end(),
                    [](const Part& part) { return part.placements.empty(); }))
      scene_.gltf_only.emplace_back("meshes that the default scene does not draw");
    for (const Json& name : member(input_.json(), "extensionsUsed")) {
      // Each writer names the mapping of a texture itself, if it loses it.
      if (name != draco_extension && name != meshopt_extension && name != quantization_extension &&
          name != "KHR_texture_transform")
        scene_.gltf_only.push_back(name.get<std::string>());
    }
  }

  const Source& source_;
  Gltf_input input_;
  const tinygltf::Model& model_;
  Scene_data scene_;
  Gltf_document document_;
  /// Accessors, by who uses them: triangles, lines and points as vertex data, or anything else.
  std::set<Json> replaced_;
  std::set<Json> vertex_data_;
  std::set<Json> needed_;
  std::set<Json> remade_views_;
};

}  // namespace

Scene_data read_gltf(const Source& source) {
  try {
    return Gltf_reader(source).read();
  } catch (const Json::exception& error) {
    const std::string_view message = error.what();
    throw Input_error(
        fmt::format("the JSON is not valid glTF:{}", message.substr(message.find(']') + 1, 300)));
  }
}

}  // namespace whittle::internal
