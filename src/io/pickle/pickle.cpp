// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/pickle/pickle.h"

#include <boost/algorithm/string/split.hpp>
#include <cstring>

#include "io/3mf/project.h"
#include "io/gltf/gltf_document.h"
#include "whittle/error.h"

namespace whittle::internal {
namespace {

/// Moves values to or from JSON, so that one list of fields serves both ways. It writes to no
/// value unless it is reading.
class Pickler {
 public:
  explicit Pickler(bool reading) : reading_(reading) {}

  template <class T, std::enable_if_t<std::is_scalar_v<T>, int> = 0>
  void move(Json& json, T& value) const {
    if (reading_) return json.get_to(value), void();
    json = value;
  }
  void move(Json& json, Json& value) const { (reading_ ? value : json) = reading_ ? json : value; }
  void move(Json& json, std::string& text) const { move_bytes(json, text); }
  void move(Json& json, std::filesystem::path& path) const {
    std::string text = path.string();
    move(json, text);
    if (reading_) path = text;
  }
  void move(Json& json, Package& package) const {
    std::string bytes = reading_ ? "" : package.zipped();
    move(json, bytes);
    if (reading_) package = Package::unzipped(bytes);
  }

  void move(Json& json, std::shared_ptr<const Node_document>& document) const {
    auto gltf = std::static_pointer_cast<const Gltf_document>(document);
    move(json, gltf);
    if (reading_) document = gltf;
  }

  /// Its file may be gone by the time that the pickle is read.
  void move(Json& /*json*/, std::shared_ptr<const Step_source>& /*source*/) const {}

  template <class T>
  void move(Json& json, std::optional<T>& value) const {
    if (reading_) value = json.is_null() ? std::nullopt : std::optional(T{});
    if (value) move(json, *value);
  }
  template <class T>
  void move(Json& json, std::shared_ptr<const T>& value) const {
    if (reading_ && !json.is_null()) value = std::make_shared<T>();
    if (value) move(json, const_cast<T&>(*value));
  }
  template <class A, class B>
  void move(Json& json, std::pair<A, B>& pair) const {
    move(json[0], pair.first);
    move(json[1], pair.second);
  }
  template <class T, std::size_t size>
  void move(Json& json, std::array<T, size>& items) const {
    for (std::size_t i = 0; i < size; ++i) move(json[i], items[i]);
  }
  template <class T>
  void move(Json& json, std::vector<T>& items) const {
    if constexpr (std::is_arithmetic_v<T> || std::is_same_v<T, Position> ||
                  std::is_same_v<T, Triangle>) {
      move_bytes(json, items);
    } else {
      if (reading_) items.assign(json.size(), T{});
      for (std::size_t i = 0; i < items.size(); ++i) move(json[i], items[i]);
    }
  }
  template <class Key, class T>
  void move(Json& json, std::map<Key, T>& map) const {
    std::vector<std::pair<Key, T>> items(map.begin(), map.end());
    move(json, items);
    if (reading_) map = {items.begin(), items.end()};
  }

// The binding does not compile once a struct has a field that is not listed. The names are the
// keys. NOLINTBEGIN(bugprone-macro-parentheses)
#define WHITTLE_FIELDS(Type, ...)                   \
  void move(Json& stored, Type& whole) const {      \
    auto& [__VA_ARGS__] = whole;                    \
    move_fields(stored, #__VA_ARGS__, __VA_ARGS__); \
  }
  // NOLINTEND(bugprone-macro-parentheses)
  WHITTLE_FIELDS(Attribute, name, kind, width, values, weight, type)
  WHITTLE_FIELDS(Indexed_mesh, positions, triangles, attributes, face_groups, face_attributes,
                 lines, points, position_type)
  WHITTLE_FIELDS(Transform, axes, shift)
  WHITTLE_FIELDS(Pose, joints, morph_weights)
  WHITTLE_FIELDS(Byte_range, offset, size)
  WHITTLE_FIELDS(Image_file, name, bytes, path, on_disk)
  WHITTLE_FIELDS(Texture, role, image, set, wrap, mapping, statement, pointer, scale, is_nearest)
  WHITTLE_FIELDS(Material, name, base_color, textures, statements, gltf_index, blends,
                 has_see_through, metallic, roughness, emissive, traits, is_unlit)
  WHITTLE_FIELDS(Face_group, object, name, material, absent, smoothing, split_from)
  WHITTLE_FIELDS(Carrier, node, mover, mover_placement, skin)
  WHITTLE_FIELDS(Part_grids, positions, texcoords)
  WHITTLE_FIELDS(Part, mesh, groups, placements, level_of, poses, moves, unrounded, name, nodes,
                 carriers, motions, is_reduced, is_exact, is_baked, position_step,
                 has_integer_positions, pose_names, animated_scale, is_certified, grids,
                 stays_apart, slicer_role, other_scene, other_placements)
  WHITTLE_FIELDS(Gltf_document::Kept_accessor, bytes, stride)
  WHITTLE_FIELDS(Gltf_document, json, accessors, views, primitive_of_group)
  WHITTLE_FIELDS(Project_3mf::Volume, object, placements, partial_paint)
  WHITTLE_FIELDS(Project_3mf, package, root, meters_per_unit, volumes)
  WHITTLE_FIELDS(Scene_node, name, parent, local)
  WHITTLE_FIELDS(Scene_data, parts, materials, images, gltf, gltf_only, warnings, rounding,
                 retextured, screen_coverages, sources, defeatured, meters_per_unit, tessellation,
                 is_merged, color_space, is_z_up, has_frame_of_format, has_drawn_winding,
                 is_from_arrays, comments, output_grids, has_dropped_parts, has_dropped_hidden,
                 earlier_error, nodes, project, credits, step)
#undef WHITTLE_FIELDS

 private:
  template <class... Fields>
  void move_fields(Json& object, const std::string& list, Fields&... fields) const {
    std::vector<std::string> names;
    boost::split(
        names, list, [](char c) { return c == ',' || c == ' '; }, boost::token_compress_on);
    auto name = names.begin();
    ((reading_ && !object.contains(*name) ? void() : move(object[*name], fields), ++name), ...);
  }

  template <class Items>
  void move_bytes(Json& json, Items& items) const {
    constexpr std::size_t size = sizeof(typename Items::value_type);
    if (reading_) {
      items.resize(json.get_binary().size() / size);
      if (!items.empty()) std::memcpy(items.data(), json.get_binary().data(), size * items.size());
    } else {
      const auto* first = reinterpret_cast<const std::uint8_t*>(items.data());
      json = Json::binary({first, first + size * items.size()});
    }
  }

  bool reading_;
};

}  // namespace

std::string pickled(const Scene& scene) {
  Json json;
  Pickler(false).move(json, const_cast<Scene_data&>(data_of(scene)));
  std::string bytes;
  Json::to_cbor(json, bytes);
  return bytes;
}

Scene unpickled(const std::string& bytes) {
  Scene_data scene;
  try {
    Json json = Json::from_cbor(bytes);
    Pickler(true).move(json, scene);
  } catch (const Json::exception&) {
    throw Input_error("the pickle of a scene is damaged");
  }
  return scene_of(std::move(scene));
}

}  // namespace whittle::internal
