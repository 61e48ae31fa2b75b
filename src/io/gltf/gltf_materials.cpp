// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/gltf/gltf_materials.h"

#include "io/gltf/gltf_input.h"
#include "io/images.h"

namespace whittle::internal {
namespace {

constexpr const char* transform_extension = "KHR_texture_transform";
constexpr const char* specular_glossiness = "KHR_materials_pbrSpecularGlossiness";

struct Slot {
  Texture_role role;
  const char* pointer;
};
constexpr std::array<Slot, 5> slots{
    {{Texture_role::base_color, "/pbrMetallicRoughness/baseColorTexture"},
     {Texture_role::metallic_roughness, "/pbrMetallicRoughness/metallicRoughnessTexture"},
     {Texture_role::normal, "/normalTexture"},
     {Texture_role::occlusion, "/occlusionTexture"},
     {Texture_role::emissive, "/emissiveTexture"}}};
/// In the order of `Wrap`.
constexpr std::array<std::size_t, 3> wrap_codes{10497, 33071, 33648};
constexpr std::size_t nearest_filter = 9728;

/// glTF's v points down the image, and ours up.
Transform flipped(const Transform& mapping) {
  const Transform flip{{{{1, 0, 0}, {0, -1, 0}, {0, 0, 1}}}, {0, 1, 0}};
  return flip.after(mapping).after(flip);
}

Image_file read_image(const Gltf_input& input, std::size_t index, const Source& source,
                      std::vector<std::string>& warnings) {
  const Json& image = input.json()["images"][index];
  const std::string uri = image.value("uri", "");
  const std::optional<std::string> inlined = decode_data_uri(uri);
  if (!inlined && !image.contains("bufferView"))
    return read_image_file(source, percent_decoded(uri), warnings);
  Image_file file;
  std::string_view bytes = inlined ? std::string_view(*inlined) : std::string_view();
  if (image.contains("bufferView")) {
    const std::size_t view = checked_index(image["bufferView"], input.model().views.size(),
                                           fmt::format("images[{}].bufferView", index));
    bytes = input.view(view);
    if (const auto place = input.place_of_view(view))
      file = {"", nullptr, place->first, place->second};
  }
  file.name = fmt::format("{}_{}{}", source.path.stem().string(), index, image_extension(bytes));
  if (image_extension(bytes).empty()) {
    warnings.push_back(fmt::format("{}: images[{}] is not an image", source.path.string(), index));
    return {file.name, nullptr};
  }
  if (!file.on_disk) file.bytes = std::make_shared<const std::string>(bytes);
  input.release();
  return file;
}

void read_texture(const Gltf_input& input, const Json& info, Texture_role role,
                  const std::string& pointer, const std::string& place, Material& material) {
  const Json& json = input.json();
  const std::size_t index =
      checked_index(member(info, "index"), member(json, "textures").size(), place + ", texture");
  const Gltf_fields source(json, "textures", index);
  // Where only an extension names an image, that is the one.
  std::optional<std::size_t> image = source.whole("source");
  for (const Json& other : member(json["textures"][index], "extensions")) {
    if (!image) image = Gltf_fields(other, place + ", texture").whole("source");
  }
  if (!image) return;
  const Json& transform = extension(info, transform_extension);
  Texture texture{
      role,
      static_cast<Index>(checked_index(*image, member(json, "images").size(), place + ", image")),
      checked_index((transform.contains("texCoord") ? transform : info).value("texCoord", Json(0)),
                    256, place + ", texCoord")};
  if (const std::optional<std::size_t> number = source.whole("sampler")) {
    const Gltf_fields sampler(
        json, "samplers",
        checked_index(*number, member(json, "samplers").size(), place + ", sampler"));
    const auto wrap = [](std::optional<std::size_t> code) {
      return code == wrap_codes[1]   ? Wrap::clamp
             : code == wrap_codes[2] ? Wrap::mirror
                                     : Wrap::repeat;
    };
    texture.wrap = {wrap(sampler.whole("wrapS")), wrap(sampler.whole("wrapT"))};
    texture.is_nearest = sampler.whole("magFilter") == nearest_filter;
  }
  if (transform.is_object()) {
    const Vec2 offset = transform.value("offset", Vec2{0, 0});
    const Vec2 scale = transform.value("scale", Vec2{1, 1});
    const double angle = transform.value("rotation", 0.0);
    texture.mapping =
        flipped({{scale[0] * Vec3{std::cos(angle), -std::sin(angle), 0},
                  scale[1] * Vec3{std::sin(angle), std::cos(angle), 0}, Vec3{0, 0, 1}},
                 {offset[0], offset[1], 0}});
  }
  texture.pointer = pointer;
  texture.scale = info.value("scale", 1.0);
  material.textures.push_back(texture);
}

void erase_textures(Json& object) {
  for (auto item = object.begin(); item != object.end();) {
    const bool is_texture =
        item.key().find("Texture") != std::string::npos && item->contains("index");
    if (!is_texture && item->is_object()) erase_textures(*item);
    item = is_texture ? object.erase(item) : std::next(item);
  }
}

/// The settings that are left without the name, the textures and their factors.
std::string traits_of(Json material) {
  erase_textures(material);
  for (const char* key : {"name", "extras", "pbrMetallicRoughness", "emissiveFactor"})
    material.erase(key);
  if (member(material, "alphaMode") == "OPAQUE") material.erase("alphaMode");
  if (member(material, "doubleSided") == false) material.erase("doubleSided");
  return material.empty() ? "" : material.dump(-1, ' ', false, Json::error_handler_t::replace);
}

Material read_material(const Gltf_input& input, std::size_t index) {
  const Gltf_fields source(input.json(), "materials", index);
  const Gltf_fields pbr = source.inner("pbrMetallicRoughness");
  const Json& json = input.json()["materials"][index];
  const std::string place = fmt::format("materials[{}]", index);
  Material material{source.text("name")};
  material.gltf_index = index;
  material.blends = source.text("alphaMode") == "BLEND";
  material.has_see_through = source.text("alphaMode") == "MASK" ||
                             extension(json, "KHR_materials_transmission").is_object();
  material.metallic = pbr.number("metallicFactor", 1);
  material.roughness = pbr.number("roughnessFactor", 1);
  const std::vector<double> emissive = source.numbers("emissiveFactor");
  std::copy_n(emissive.begin(), std::min<std::size_t>(emissive.size(), 3),
              material.emissive.begin());
  material.traits = traits_of(json);
  material.is_unlit = extension(json, "KHR_materials_unlit").is_object();
  const std::vector<double> color = pbr.numbers("baseColorFactor");
  std::copy_n(color.begin(), std::min<std::size_t>(color.size(), 4), material.base_color.begin());
  if (const Json& own = extension(json, specular_glossiness); own.is_object()) {
    material.base_color = own.value("diffuseFactor", std::array<double, 4>{1, 1, 1, 1});
    material.metallic = 0;
    material.roughness = 1 - own.value("glossinessFactor", 1.0);
  }
  for (const Slot& slot : slots) {
    if (const Json::json_pointer at(slot.pointer); json.contains(at))
      read_texture(input, json[at], slot.role, slot.pointer, place, material);
  }
  for (const auto& [name, settings] : member(json, "extensions").items()) {
    for (const auto& [key, info] : settings.items()) {
      const bool base =
          key == "diffuseTexture" && material.texture(Texture_role::base_color) == nullptr;
      if (key.find("Texture") != std::string::npos && info.contains("index"))
        read_texture(input, info, base ? Texture_role::base_color : Texture_role::other,
                     (Json::json_pointer("/extensions") / name / key).to_string(), place, material);
    }
  }
  return material;
}

}  // namespace

void read_gltf_materials(const Gltf_input& input, const Source& source, Scene_data& scene) {
  for (std::size_t i = 0; i < member(input.json(), "images").size(); ++i)
    scene.images.push_back(read_image(input, i, source, scene.warnings));
  for (std::size_t i = 0; i < member(input.json(), "materials").size(); ++i)
    scene.materials.push_back(read_material(input, i));
}

void use_extension(Json& json, const std::string& name) {
  Json& used = json["extensionsUsed"];
  if (std::find(used.begin(), used.end(), name) == used.end()) used.push_back(name);
}

void add_gltf_materials(const Sink& sink, Json& json) {
  std::size_t dropped = 0;
  if (sink.scene.retextured) {
    json.erase("materials");
    if (foreign_extensions(json).empty()) {
      for (const char* list : {"textures", "samplers", "images"}) json.erase(list);
    }
  }
  for (std::size_t i = member(json, "materials").size(); i < sink.scene.materials.size(); ++i) {
    const Material& source = sink.scene.materials[i];
    Json material{{"name", source.name}};
    if (source.is_blended()) material["alphaMode"] = "BLEND";
    if (!source.gltf_index && !source.traits.empty()) {
      material.update(Json::parse(source.traits));
      for (const auto& item : member(material, "extensions").items())
        use_extension(json, item.key());
    }
    if (source.gltf_index) material = gltf_of(sink.scene).json["materials"][*source.gltf_index];
    material["pbrMetallicRoughness"].update({{"baseColorFactor", source.base_color},
                                             {"metallicFactor", source.metallic},
                                             {"roughnessFactor", source.roughness}});
    if (extension(material, specular_glossiness).is_object())
      material["extensions"][specular_glossiness]["diffuseFactor"] = source.base_color;
    if (source.emissive != Vec3{}) material["emissiveFactor"] = source.emissive;
    const Json settings = material;
    erase_textures(material);
    for (const Texture& texture : source.textures) {
      const auto* const slot = std::find_if(slots.begin(), slots.end(),
                                            [&](const Slot& s) { return s.role == texture.role; });
      if ((slot == slots.end() && texture.pointer.empty()) ||
          !sink.scene.images[texture.image].bytes) {
        ++dropped;
        continue;
      }
      Json info{{"index", member(json, "textures").size()}, {"texCoord", texture.set}};
      json["textures"].push_back(
          {{"source", texture.image}, {"sampler", member(json, "samplers").size()}});
      json["samplers"].push_back(
          {{"wrapS", wrap_codes[static_cast<std::size_t>(texture.wrap[0])]},
           {"wrapT", wrap_codes[static_cast<std::size_t>(texture.wrap[1])]}});
      if (texture.is_nearest) json["samplers"].back()["magFilter"] = nearest_filter;
      if (!texture.mapping.is_identity()) {
        const Transform m = flipped(texture.mapping);
        info["extensions"][transform_extension] = {{"offset", Vec2{m.shift[0], m.shift[1]}},
                                                   {"scale", Vec2{m.axes[0][0], m.axes[1][1]}}};
        if (m.axes[0][1] != 0 || m.axes[1][0] != 0)
          info["extensions"][transform_extension].update(
              {{"rotation", std::atan2(-m.axes[0][1], m.axes[0][0])},
               {"scale",
                Vec2{length(m.axes[0]), dot(m.axes[1], cross({0, 0, 1}, normalized(m.axes[0])))}}});
        use_extension(json, transform_extension);
      }
      if (texture.role == Texture_role::emissive && !source.gltf_index && source.emissive == Vec3{})
        material["emissiveFactor"] = {1, 1, 1};
      if (texture.scale != 1) info["scale"] = texture.scale;
      const Json::json_pointer at(texture.pointer.empty() ? slot->pointer : texture.pointer);
      if (settings.contains(at / "strength")) info["strength"] = settings[at / "strength"];
      material[at] = info;
    }
    json["materials"].push_back(material);
  }
  if (dropped > 0)
    sink.drop(
        fmt::format("{} of the textures, for their kind or for want of their image", dropped));
}

}  // namespace whittle::internal
