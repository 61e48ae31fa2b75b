// SPDX-License-Identifier: GPL-3.0-or-later
#include "image/bitmap.h"
#include "io/gltf/gltf_edits.h"
#include "io/gltf/gltf_materials.h"
#include "io/gltf/gltf_mesh_writer.h"
#include "io/images.h"
#include "io/input_file.h"
#include "io/precision.h"
#include "mesh/attribute_table.h"
#include "mesh/mesh_edits.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

constexpr std::array<const char*, 2> decoded_extensions{"KHR_draco_mesh_compression",
                                                        "EXT_meshopt_compression"};

class Gltf_writer {
 public:
  Gltf_writer(const Sink& sink, bool binary)
      : sink_(sink),
        scene_(sink.scene),
        binary_(binary),
        output_(scene_.gltf ? *scene_.gltf : Gltf_document{}),
        json_(output_.json()) {}

  void write() {
    if (!scene_.gltf)
      json_.update({{"asset", {{"version", "2.0"}, {"generator", "Whittle"}}},
                    {"scene", 0},
                    {"scenes", Json::array({{{"nodes", Json::array()}}})}});
    for (const char* list : {"extensionsUsed", "extensionsRequired"}) {
      if (!json_.contains(list)) continue;
      for (const char* name : decoded_extensions)
        json_[list].erase(std::remove(json_[list].begin(), json_[list].end(), name),
                          json_[list].end());
    }
    add_gltf_materials(sink_, json_);
    for (std::size_t i = 0; i < scene_.parts.size(); ++i) {
      Json mesh = scene_.gltf ? rewritten_mesh(i) : new_mesh(i);
      json_["meshes"][i] = std::move(mesh);
    }
    if (!scene_.screen_coverages.empty()) add_level_nodes();
    drop_empty_meshes(json_);
    write_images();
    output_.write(sink_, binary_);
  }

 private:
  Json rewritten_mesh(std::size_t index) {
    const std::size_t source = scene_.parts[index].level_of.value_or(index);
    Json mesh = scene_.gltf->json["meshes"][source];
    const std::vector<std::size_t>& primitive_of_group = scene_.gltf->primitive_of_group[source];
    const std::vector<std::vector<Index>> faces = scene_.parts[index].faces_of_groups();
    Json primitives = Json::array();
    Index group = 0;
    const Json& originals = member(mesh, "primitives");
    for (std::size_t p = 0; p < originals.size(); ++p) {
      Json primitive = originals[p];
      if (group < primitive_of_group.size() && primitive_of_group[group] == p) {
        if (faces[group++].empty()) continue;
        write_primitive(scene_.parts[index], group - 1, faces[group - 1], output_, primitive);
        if (primitive.contains("extensions") &&
            primitive["extensions"].erase(decoded_extensions[0]) > 0 &&
            primitive["extensions"].empty())
          primitive.erase("extensions");
      }
      primitives.push_back(std::move(primitive));
    }
    mesh["primitives"] = std::move(primitives);
    return mesh;
  }

  /// Gives each node that draws a mesh with coarser levels a twin for each, by MSFT_lod.
  void add_level_nodes() {
    Json& nodes = json_["nodes"];
    for (std::size_t n = 0, count = nodes.size(); n < count; ++n) {
      std::vector<std::size_t> meshes;
      for (std::size_t i = 0; i < scene_.parts.size(); ++i) {
        if (scene_.parts[i].level_of && member(nodes[n], "mesh") == *scene_.parts[i].level_of)
          meshes.push_back(i);
      }
      if (meshes.empty()) continue;
      // A level replaces its node whole, so the mesh of a node with children moves to a child.
      std::size_t host = n;
      if (nodes[n].contains("children")) {
        Json child = Json::object();
        for (const char* key : {"mesh", "skin", "weights"}) {
          if (nodes[n].contains(key)) child[key] = nodes[n][key];
          nodes[n].erase(key);
        }
        nodes[n]["children"].push_back(host = nodes.size());
        nodes.push_back(child);
        retarget_weights(n, host);
      }
      Json twin = nodes[host];
      for (const std::size_t mesh : meshes) {
        twin["mesh"] = mesh;
        nodes[host]["extensions"]["MSFT_lod"]["ids"].push_back(nodes.size());
        nodes.push_back(twin);
      }
      if (nodes[host]["extras"].is_object() || nodes[host]["extras"].is_null())
        nodes[host]["extras"]["MSFT_screencoverage"] = scene_.screen_coverages;
      use_extension(json_, "MSFT_lod");
    }
  }

  void retarget_weights(std::size_t from, std::size_t to) {
    for (Json& animation : json_["animations"]) {
      for (Json& channel : animation["channels"]) {
        if (channel["target"]["path"] == "weights" && channel["target"]["node"] == from)
          channel["target"]["node"] = to;
      }
    }
    if (json_["animations"].is_null()) json_.erase("animations");
  }

  /// Face colours become vertex colours, and faces without texture coordinates get them where their
  /// material needs some.
  void adapt(Part& part) const {
    Indexed_mesh& mesh = part.mesh;
    for (const Attribute& attribute : mesh.face_attributes) {
      if (is_cad_face(attribute)) continue;
      if (attribute.kind != Attribute_kind::color ||
          find_attribute(mesh.attributes, Attribute_kind::color) != nullptr) {
        sink_.drop("the face attribute " + in_quotes(attribute.name));
        continue;
      }
      std::vector<double> values;
      for (std::size_t corner = 0; corner < 3 * mesh.triangles.size(); ++corner)
        values.insert(values.end(), row_of(attribute, corner / 3),
                      row_of(attribute, corner / 3 + 1));
      add_corner_attribute(mesh, header_of(attribute), values);
    }
    for (const Attribute& attribute : mesh.attributes) {
      if (!fits_gltf(attribute)) sink_.drop("the attribute " + in_quotes(attribute.name));
    }
    const auto textured = [&](const Face_group& group) {
      return group.material && !scene_.materials[*group.material].textures.empty();
    };
    if (std::none_of(part.groups.begin(), part.groups.end(), textured)) return;
    if (find_attribute(mesh.attributes, Attribute_kind::texcoord) == nullptr)
      mesh.attributes.push_back({"texcoord", Attribute_kind::texcoord, 2,
                                 std::vector<double>(2 * mesh.positions.size())});
    for (Face_group& group : part.groups) {
      if (textured(group)) group.mark_present("texcoord");
    }
  }

  Json new_mesh(std::size_t index) {
    Part part = scene_.parts[index];
    adapt(part);
    const Vec3 origin = origins_.emplace_back(part.level_of ? origins_[*part.level_of]
                                                            : origin_for_float(part.mesh));
    recentre(part, origin);
    Json primitives = Json::array();
    const std::vector<std::vector<Index>> faces = part.faces_of_groups();
    for (Index group = 0; group < faces.size(); ++group) {
      if (faces[group].empty()) continue;
      Json primitive = Json::object();
      write_primitive(part, group, faces[group], output_, primitive);
      const Face_group& names = part.groups[group];
      if (!names.name.empty() || !names.object.empty())
        primitive["extras"] = {{"object", names.object}, {"group", names.name}};
      primitives.push_back(std::move(primitive));
    }
    write_lines_and_points(part.mesh, output_, primitives);
    for (const Transform& own : part.placements) {
      // glTF is in metres.
      const Transform placement = Transform::scaling(scene_.meters_per_unit.value_or(1)).after(own);
      Json node{{"mesh", index}};
      if (!part.name.empty()) node["name"] = part.name;
      if (placement.axes != Transform{}.axes) {
        for (const Vec3& axis : placement.axes) {
          for (const double x : {axis[0], axis[1], axis[2], 0.0}) node["matrix"].push_back(x);
        }
        for (const double x : {placement.shift[0], placement.shift[1], placement.shift[2], 1.0})
          node["matrix"].push_back(x);
      } else if (placement.shift != Vec3{}) {
        node["translation"] = placement.shift;
      }
      json_["scenes"][0]["nodes"].push_back(member(json_, "nodes").size());
      json_["nodes"].push_back(node);
    }
    Json mesh{{"primitives", std::move(primitives)}};
    if (!part.name.empty()) mesh["name"] = part.name;
    return mesh;
  }

  void write_images() {
    // An image that only a dropped texture used is left out, so those of another format are
    // renumbered.
    std::vector<Index> sources = all_indices(scene_.gltf ? scene_.images.size() : 0);
    for (std::size_t t = 0; !scene_.gltf && t < member(json_, "textures").size(); ++t) {
      Json& source = json_["textures"][t]["source"];
      const auto known = std::find(sources.begin(), sources.end(), source.get<Index>());
      const auto number = known - sources.begin();
      if (known == sources.end()) sources.push_back(source.get<Index>());
      source = number;
    }
    for (std::size_t i = 0; i < sources.size(); ++i) {
      Json image = i < member(json_, "images").size() ? json_["images"][i] : Json::object();
      for (const char* key : {"uri", "bufferView", "mimeType"}) image.erase(key);
      image.update(stored_image(scene_.images[sources[i]]));
      json_["images"][i] = std::move(image);
    }
  }

  Json stored_image(Image_file image) {
    if (!image.bytes) return {{"uri", percent_encoded(safe_image_name(image))}};
    if (const std::string_view kind = image_extension(*image.bytes);
        !scene_.gltf && kind != ".png" && kind != ".jpg") {
      const std::optional<Bitmap> bitmap = decode_image(*image.bytes);
      if (!bitmap)
        throw Output_error(fmt::format(
            "{}: cannot be written: glTF takes PNG and JPEG, and {} cannot be converted",
            sink_.files.main().path().string(), in_quotes(image.name)));
      image.bytes = std::make_shared<const std::string>(encode_png(*bitmap));
    }
    if (!binary_ || !sink_.options.embed_images)
      return {
          {"uri", percent_encoded(sink_.files.add_image(safe_image_name(image), *image.bytes))}};
    const std::string_view kind = image_extension(*image.bytes).substr(1);
    return {{"bufferView", output_.add_view(*image.bytes)},
            {"mimeType", fmt::format("image/{}", kind == "jpg" ? "jpeg" : kind)}};
  }

  const Sink& sink_;
  const Scene_data& scene_;
  bool binary_;
  Gltf_output output_;
  Json& json_;
  /// What was taken off each part's positions.
  std::vector<Vec3> origins_;
};

}  // namespace

void write_gltf(const Sink& sink) { Gltf_writer(sink, false).write(); }
void write_glb(const Sink& sink) { Gltf_writer(sink, true).write(); }

}  // namespace whittle::internal
