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
    read_gltf_materials(input_, source_, scene_);
    for (const Json& mesh : member(input_.json(), "meshes")) read_mesh(mesh);
    needed_.merge(place_meshes(input_, scene_, source_.options));
    keep_accessors();
    keep_views();
    return finish();
  }

  Scene_data stream(const Piece_sink& sink) {
    if (has_poses()) return read();
    read_gltf_materials(input_, source_, scene_);
    scene_.parts.assign(member(input_.json(), "meshes").size(), Part{{}, {Face_group{}}, {}});
    place_meshes(input_, scene_, source_.options);
    for_each_primitive([&](std::size_t mesh, const Json& primitive, const std::string& place) {
      Part piece = scene_.parts[mesh];
      if (piece.placements.empty()) return;
      piece.groups = {group_of(input_.json()["meshes"][mesh], primitive, place)};
      if (!has_triangles(primitive)) scene_.gltf_only.emplace_back("lines and points");
      const Primitive_size size = size_of_primitive(input_, primitive, place);
      for (std::size_t first = 0; first < size.faces;
           first += size.has_ranges ? Piece_sink::faces : size.faces) {
        const Face_range faces{first, std::min(Piece_sink::faces, size.faces - first)};
        piece.mesh = read_primitive(input_, primitive, place,
                                    size.has_ranges ? std::optional(faces) : std::nullopt);
        sink.take(scene_, piece);
      }
    });
    return finish();
  }

  Outline outline() {
    Outline outline;
    outline.moves = has_poses() || !member(input_.json(), "animations").empty();
    read_gltf_materials(input_, source_, outline.looks);
    for_each_primitive([&](std::size_t /*mesh*/, const Json& primitive, const std::string& place) {
      const Primitive_size size = size_of_primitive(input_, primitive, place);
      outline.faces += size.faces;
      // Primitives may share one list of vertices.
      outline.vertices += std::min(size.vertices, 3 * size.faces);
      outline.values = std::max<std::uint64_t>(outline.values, size.values);
    });
    return outline;
  }

 private:
  template <class Visit>
  void for_each_primitive(const Visit& visit) const {
    const Json& meshes = member(input_.json(), "meshes");
    for (std::size_t m = 0; m < meshes.size(); ++m) {
      const Json& primitives = member(meshes[m], "primitives");
      for (std::size_t p = 0; p < primitives.size(); ++p)
        visit(m, primitives.at(p), fmt::format("meshes[{}].primitives[{}]", m, p));
    }
  }

  bool has_poses() const {
    bool morphs = false;
    for_each_primitive(
        [&](std::size_t /*mesh*/, const Json& primitive, const std::string& /*place*/) {
          morphs |= primitive.contains("targets");
        });
    return morphs || !member(input_.json(), "skins").empty();
  }

  Face_group group_of(const Json& mesh, const Json& primitive, const std::string& place) const {
    Face_group group{mesh.value("name", "")};
    if (primitive.contains("material"))
      group.material =
          checked_index(primitive["material"], scene_.materials.size(), place + ".material");
    return group;
  }

  Scene_data finish() {
    scene_.gltf = std::make_shared<const Gltf_document>(std::move(document_));
    describe_extras();
    scene_.sources.insert(scene_.sources.end(), input_.files().begin(), input_.files().end());
    return std::move(scene_);
  }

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
        piece.groups.push_back(group_of(mesh, primitive, place));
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
      const Gltf_model::Accessor& accessor = model_.accessors[i];
      if (accessor.place) remade_views_.insert(accessor.place->view);
      if (accessor.sparse)
        remade_views_.insert(
            {Json(accessor.sparse->indices.view), Json(accessor.sparse->values.view)});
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
    for (std::size_t i = 0; i < model_.views.size(); ++i) {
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
  const Gltf_model& model_;
  Scene_data scene_;
  Gltf_document document_;
  /// Accessors, by who uses them: triangles, lines and points as vertex data, or anything else.
  std::set<Json> replaced_;
  std::set<Json> vertex_data_;
  std::set<Json> needed_;
  std::set<Json> remade_views_;
};

template <class Read>
auto with_gltf_reader(const Source& source, const Read& read) {
  try {
    Gltf_reader reader(source);
    return read(reader);
  } catch (const Json::exception& error) {
    const std::string_view message = error.what();
    throw Input_error(
        fmt::format("the JSON is not valid glTF:{}", message.substr(message.find(']') + 1, 300)));
  }
}

}  // namespace

Scene_data read_gltf(const Source& source) {
  return with_gltf_reader(source, [](Gltf_reader& reader) { return reader.read(); });
}

Scene_data stream_gltf(const Source& source, const Piece_sink& sink) {
  return with_gltf_reader(source, [&](Gltf_reader& reader) { return reader.stream(sink); });
}

Outline outline_gltf(const Source& source) {
  return with_gltf_reader(source, [](Gltf_reader& reader) { return reader.outline(); });
}

}  // namespace whittle::internal
