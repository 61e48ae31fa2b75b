// SPDX-License-Identifier: GPL-3.0-or-later
#include "image/codecs.h"
#include "io/credits.h"
#include "io/gltf/gltf_adaptation.h"
#include "io/gltf/gltf_edits.h"
#include "io/gltf/gltf_levels.h"
#include "io/gltf/gltf_materials.h"
#include "io/gltf/gltf_mesh_writer.h"
#include "io/images.h"
#include "io/input_file.h"
#include "mesh/attribute_table.h"
#include "mesh/mesh_edits.h"
#include "mesh/vertex_sharing.h"
#include "scene/frames.h"
#include "scene/precision.h"
#include "scene/scene_tree.h"
#include "support/optional_formats.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

/// Larger than this many metres, a model without a unit is more likely in another.
constexpr double suspicious_size = 20;

/// Normals within 17 degrees become one. An exact part may be CAD, whose slight creases are real.
void make_lean(Part& part) { share_near_copies(part.mesh, part.is_exact ? 0.03 : 0.3); }

Compression compression_for(const Scene_data& scene, const Write_options& options) {
  const auto had = [&](const char* name) {
    return scene.gltf && uses_extension(gltf_of(scene).json, name);
  };
  if (options.compression != Compression::as_input) return options.compression;
  return had(meshopt_extension)                                        ? Compression::meshopt
         : had(draco_extension) && is_built_in(Optional_format::draco) ? Compression::draco
                                                                       : Compression::none;
}

Geometry_form form_for(const Sink& sink) {
  return {sink.scene, compression_for(sink.scene, sink.options),
          sink.options.compression != Compression::none};
}

/// Far from zero, a part is measured from a point of its grid.
Vec3 origin_for(const Part& part) {
  Vec3 origin = origin_for_float(part.mesh);
  if (const std::optional<double> step = part.grids ? part.grids->positions : std::nullopt) {
    for (double& x : origin) x = *step * std::round(x / *step);
  }
  return origin;
}

/// Unless its axes are square to each other: the rotation R for which they are in `map` R^-1. It is
/// found by Jacobi's one-sided method.
std::optional<Transform> turn_before_scale(Transform map) {
  constexpr int most_turns = 60;
  std::optional<Transform> undone;
  for (int i = 0; i < most_turns; ++i) {
    const std::size_t a = static_cast<std::size_t>(i) % 3;
    const std::size_t b = next_corner(a);
    const double product = dot(map.axes[a], map.axes[b]);
    // Less is the rounding of a file's digits.
    if (std::abs(product) <= (undone ? 1e-15 : 2e-6) * length(map.axes[a]) * length(map.axes[b]))
      continue;
    const double angle =
        std::atan2(2 * product, squared_length(map.axes[a]) - squared_length(map.axes[b])) / 2;
    Transform step;
    step.axes[a][a] = step.axes[b][b] = std::cos(angle);
    step.axes[a][b] = std::sin(angle);
    step.axes[b][a] = -std::sin(angle);
    map = map.after(step);
    undone = undone.value_or(Transform{}).after(step);
  }
  return undone ? std::optional(undone->inverse()) : std::nullopt;
}

void place(Json& node, const Transform& placement) {
  if (placement.axes != Transform{}.axes) {
    for (const Vec3& axis : placement.axes) {
      for (const double x : {axis[0], axis[1], axis[2], 0.0}) node["matrix"].push_back(x);
    }
    for (const double x : {placement.shift[0], placement.shift[1], placement.shift[2], 1.0})
      node["matrix"].push_back(x);
  } else if (placement.shift != Vec3{}) {
    node["translation"] = placement.shift;
  }
}

class Gltf_writer {
 public:
  Gltf_writer(const Sink& sink, bool binary)
      : sink_(sink),
        scene_(sink.scene),
        binary_(binary),
        form_(form_for(sink)),
        output_(scene_.gltf ? gltf_of(scene_) : Gltf_document{},
                form_.compression == Compression::meshopt),
        json_(output_.json()) {}

  void write() {
    if (!scene_.gltf)
      json_.update({{"asset", {{"version", "2.0"}, {"generator", "Whittle"}}},
                    {"scene", 0},
                    {"scenes", Json::array({{{"nodes", Json::array()}}})}});
    forget_extension(draco_extension);
    const auto is_of_vertices = [](const auto& kept) { return kept.second.stride.has_value(); };
    if (!form_.keeps_types && scene_.gltf &&
        std::none_of(gltf_of(scene_).accessors.begin(), gltf_of(scene_).accessors.end(),
                     is_of_vertices))
      forget_extension(quantization_extension);
    if (form_.compression != Compression::meshopt) forget_extension(meshopt_extension);
    if (!scene_.meters_per_unit && !scene_.gltf &&
        scene_.bounding_box().diagonal() > suspicious_size)
      warn(
          fmt::format("glTF is in metres with y up, so the model is {:.3g} m long; --unit and --up "
                      "say what the input is in",
                      scene_.bounding_box().longest_side()));
    add_gltf_materials(sink_, json_);
    for (std::size_t i = 0; i < scene_.parts.size(); ++i) {
      Json mesh = scene_.gltf ? rewritten_mesh(i) : new_mesh(i);
      json_["meshes"][i] = std::move(mesh);
    }
    if (!scene_.gltf) {
      add_nodes();
      add_credits();
    }
    for (const std::string& name : dropped_extensions_) {
      warn(fmt::format("{} is left out, since it refers to the old vertices", in_quotes(name)));
      if (json_["meshes"].dump(-1, ' ', false, Json::error_handler_t::replace).find(name) ==
          std::string::npos)
        forget_extension(name);
    }
    if (!scene_.screen_coverages.empty()) add_level_nodes(scene_, json_, sink_.warnings);
    drop_empty_meshes(json_);
    write_images();
    output_.write(sink_, binary_);
  }

 private:
  void warn(const std::string& sentence) {
    sink_.warnings.push_back(sink_.files.main().path().string() + ": " + sentence);
  }

  void forget_extension(const std::string& name) {
    for (const char* list : {"extensionsUsed", "extensionsRequired"}) {
      if (json_.contains(list))
        json_[list].erase(std::remove(json_[list].begin(), json_[list].end(), name),
                          json_[list].end());
    }
  }

  void drop_outdated(Json& object) {
    for (std::string& name : drop_outdated_extensions(object))
      dropped_extensions_.insert(std::move(name));
  }

  Json rewritten_mesh(std::size_t index) {
    std::optional<Part> lean;
    if (scene_.parts[index].is_reduced) make_lean(lean.emplace(scene_.parts[index]));
    const Part& part = lean ? *lean : scene_.parts[index];
    const std::size_t source = scene_.parts[index].level_of.value_or(index);
    Json mesh = gltf_of(scene_).json["meshes"][source];
    const std::vector<std::size_t>& primitive_of_group = gltf_of(scene_).primitive_of_group[source];
    const std::vector<std::vector<Index>> faces = part.faces_of_groups();
    drop_outdated(mesh);
    Json primitives = Json::array();
    Index group = 0;
    const Json& originals = member(mesh, "primitives");
    const auto add = [&](Index own, std::size_t original) {
      if (faces[own].empty()) return;
      Json primitive = originals[original];
      drop_outdated(primitive);
      write_primitive(part, own, faces[own], form_, output_, primitive);
      primitives.push_back(std::move(primitive));
    };
    for (std::size_t p = 0; p < originals.size(); ++p) {
      if (group < primitive_of_group.size() && primitive_of_group[group] == p) {
        add(group++, p);
      } else {
        primitives.push_back(originals[p]);
      }
    }
    for (; group < part.groups.size(); ++group) {
      if (faces[group].empty()) continue;
      const std::size_t from = part.groups[group].split_from.value_or(0);
      add(group, primitive_of_group.at(std::min(from, primitive_of_group.size() - 1)));
    }
    mesh["primitives"] = std::move(primitives);
    return mesh;
  }

  std::size_t plain_material() {
    if (plain_material_) return *plain_material_;
    json_["materials"].push_back({{"pbrMetallicRoughness", {{"metallicFactor", 0}}}});
    return plain_material_.emplace(json_["materials"].size() - 1);
  }

  Json new_mesh(std::size_t index) {
    Part part = scene_.parts[index];
    if (part.is_reduced) make_lean(part);
    adapt_to_gltf(part, sink_);
    const Vec3 origin =
        origins_.emplace_back(part.level_of ? origins_[*part.level_of] : origin_for(part));
    recentre(part, origin);
    Json primitives = Json::array();
    const std::vector<std::vector<Index>> faces = part.faces_of_groups();
    for (Index group = 0; group < faces.size(); ++group) {
      if (faces[group].empty()) continue;
      Json primitive = Json::object();
      write_primitive(part, group, faces[group], form_, output_, primitive);
      if (!primitive.contains("material")) primitive["material"] = plain_material();
      const Face_group& names = part.groups[group];
      if (!names.name.empty() || !names.object.empty())
        primitive["extras"] = {{"object", names.object}, {"group", names.name}};
      primitives.push_back(std::move(primitive));
    }
    write_lines_and_points(part.mesh, output_, primitives);
    Json mesh{{"primitives", std::move(primitives)}};
    if (!part.name.empty()) mesh["name"] = part.name;
    return mesh;
  }

  void add_nodes() {
    std::vector<Branch> tree = tree_of(scene_);
    for (const Index root : tree[0].children) {
      tree[root].local = conversion(frame_of(scene_), {1, false}).after(tree[root].local);
      json_["scenes"][0]["nodes"].push_back(root - 1);
    }
    std::vector<Json> inner_nodes;
    for (std::size_t b = 1; b < tree.size(); ++b) {
      Branch& branch = tree[b];
      Json node = Json::object();
      if (branch.part) {
        node["mesh"] = *branch.part;
        branch.local.shift = branch.local.point(origins_[*branch.part]);
      }
      for (const Index child : branch.children) node["children"].push_back(child - 1);
      // glTF allows no shear in one node.
      if (const std::optional<Transform> turn = turn_before_scale(branch.local)) {
        place(inner_nodes.emplace_back(node), *turn);
        node = {{"children", {tree.size() + inner_nodes.size() - 2}}};
        branch.local = branch.local.after(turn->inverse());
      }
      place(node, branch.local);
      if (!branch.name.empty()) node["name"] = branch.name;
      json_["nodes"].push_back(std::move(node));
    }
    for (Json& node : inner_nodes) json_["nodes"].push_back(std::move(node));
  }

  void add_credits() {
    for (const Credit_names& names : credit_names) {
      if (const auto found = scene_.credits.find(names.credit); found != scene_.credits.end())
        json_[Json::json_pointer(names.in_gltf)] = found->second;
    }
    for (const std::string& comment : comments_worth_keeping(scene_))
      json_["asset"]["extras"]["comments"].push_back(comment);
  }

  void write_images() {
    // An image that only a dropped texture used is left out, so those of another format are
    // renumbered.
    std::vector<Index> sources = all_indices(scene_.gltf ? scene_.images.size() : 0);
    for (std::size_t t = 0; !scene_.gltf && t < member(json_, "textures").size(); ++t) {
      Json& source = json_["textures"][t]["source"];
      const auto known = std::find(sources.begin(), sources.end(), source.get<Index>());
      const auto number = static_cast<std::size_t>(known - sources.begin());
      if (known == sources.end()) sources.push_back(source.get<Index>());
      source = number;
    }
    for (std::size_t i = 0; i < sources.size(); ++i) {
      Json image = i < member(json_, "images").size() ? json_["images"][i] : Json::object();
      for (const char* key : {"uri", "bufferView", "mimeType"}) image.erase(key);
      image.update(stored_image(scene_.images[sources[i]]));
      json_["images"][i] = std::move(image);
    }
    link_webp_images(sources);
  }

  /// A texture names WebP through the extension, and nothing else there. Its image may have changed
  /// its format since it was read.
  void link_webp_images(const std::vector<Index>& sources) {
    const auto is_known = [&](const Json& source) {
      return source.is_number_unsigned() && source < sources.size() &&
             scene_.images[sources[source]].bytes;
    };
    const auto is_webp = [&](const Json& source) {
      return image_extension(*scene_.images[sources[source]].bytes) == ".webp";
    };
    bool is_used = false;
    for (std::size_t t = 0; t < member(json_, "textures").size(); ++t) {
      Json& texture = json_["textures"][t];
      if (const Json source = member(extension(texture, webp_extension), "source");
          is_known(source) && !is_webp(source)) {
        texture.emplace("source", source);
        texture["extensions"].erase(webp_extension);
        if (texture["extensions"].empty()) texture.erase("extensions");
      }
      if (const Json source = member(texture, "source"); is_known(source) && is_webp(source)) {
        texture.erase("source");
        texture["extensions"][webp_extension]["source"] = source;
        require_extension(json_, webp_extension);
      }
      is_used = is_used || !extension(texture, webp_extension).empty();
    }
    if (!is_used) forget_extension(webp_extension);
  }

  Json stored_image(Image_file image) {
    if (!image.bytes) return {{"uri", percent_encoded(safe_image_name(image))}};
    if (const std::string_view kind = image_extension(*image.bytes);
        !scene_.gltf && kind != ".png" && kind != ".jpg" && kind != ".webp") {
      const std::optional<Bitmap> bitmap = decode_image(*image.bytes);
      if (!bitmap)
        throw Output_error(fmt::format(
            "{}: cannot be written: glTF takes PNG and JPEG, and {} cannot be converted: {}",
            sink_.files.main().path().string(), in_quotes(image.name),
            why_undecodable(*image.bytes)));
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
  Geometry_form form_;
  Gltf_output output_;
  std::set<std::string> dropped_extensions_;
  /// For faces that have none, since the default of glTF is a metal.
  std::optional<std::size_t> plain_material_;
  Json& json_;
  /// What was taken off each part's positions.
  std::vector<Vec3> origins_;
};

}  // namespace

Output_grids gltf_grids_for(const Scene_data& scene, const Write_options& options) {
  if (compression_for(scene, options) != Compression::none) return Output_grids::any;
  const bool has_integers =
      std::any_of(scene.parts.begin(), scene.parts.end(),
                  [](const Part& part) { return part.has_integer_positions; });
  return options.compression != Compression::none && has_integers ? Output_grids::integers_of_input
                                                                  : Output_grids::none;
}

void write_gltf(const Sink& sink) { Gltf_writer(sink, false).write(); }
void write_glb(const Sink& sink) { Gltf_writer(sink, true).write(); }

}  // namespace whittle::internal
