// SPDX-License-Identifier: GPL-3.0-or-later
#include <utility>

#include "io/3mf/properties.h"
#include "io/images.h"
#include "io/writer_support.h"
#include "mesh/attribute_table.h"

namespace whittle::internal {
namespace {

constexpr const char* material_namespace =
    "http://schemas.microsoft.com/3dmanufacturing/material/2015/02";
constexpr const char* texture_relationship =
    "http://schemas.microsoft.com/3dmanufacturing/2013/01/3dtexture";

std::string color_text(const double* color, std::size_t width) {
  const auto byte = [&](std::size_t k) { return k < width ? quantize(color[k], 255) : 255; };
  return fmt::format("#{:02X}{:02X}{:02X}{:02X}", byte(0), byte(1), byte(2), byte(3));
}

const char* style_of(Wrap wrap) {
  if (wrap == Wrap::mirror) return "mirror";
  return wrap == Wrap::repeat ? "wrap" : "clamp";
}

/// The base texture, or null if 3MF cannot hold it.
const Texture* texture_for_3mf(const Scene_data& scene, const Material& material) {
  const Texture* texture = material.texture(Texture_role::base_color);
  if (texture == nullptr || texture->set != 0 || !scene.images[texture->image].bytes)
    return nullptr;
  const std::string_view extension = image_extension(*scene.images[texture->image].bytes);
  return extension == ".png" || extension == ".jpg" ? texture : nullptr;
}

}  // namespace

Property_writer::Sources::Sources(const Indexed_mesh& mesh)
    : colors(find_attribute(mesh.attributes, Attribute_kind::color)),
      face_colors(find_attribute(mesh.face_attributes, Attribute_kind::color)),
      texcoords(find_texcoords(mesh.attributes, 0)) {}

Property_writer::Property_writer(const Sink& sink, Package& package, std::string model,
                                 pugi::xml_node root)
    : sink_(sink),
      package_(package),
      model_(std::move(model)),
      root_(root),
      first_resource_(child_named(root, "resources").first_child()) {
  for (const pugi::xml_node resource : first_resource_.parent())
    last_id_ = std::max(last_id_, resource.attribute("id").as_uint());
}

bool Property_writer::loses_some(const Scene_data& scene, const Material& material) {
  return !material.statements.empty() || material.gltf_index ||
         material.textures.size() > (texture_for_3mf(scene, material) != nullptr ? 1U : 0U);
}

Property_writer::Group Property_writer::add_resource(const char* name) {
  if (local_name(name) != name) set_attribute(root_, "xmlns:m", material_namespace);
  Group group{++last_id_, first_resource_.parent().insert_child_before(name, first_resource_)};
  set_attribute(group.element, "id", group.id);
  return group;
}

void Property_writer::add_base(const std::string& name, const Rgba& color) {
  const pugi::xml_node base = base_materials().element.append_child("base");
  set_attribute(base, "name", name.empty() ? "material" : as_xml_text(name));
  set_attribute(base, "displaycolor", color_text(displayed(color).data(), 4));
}

Property_writer::Group& Property_writer::base_materials() {
  if (bases_) return *bases_;
  Group& group = bases_.emplace(add_resource("basematerials"));
  for (const Material& material : sink_.scene.materials)
    add_base(material.name, material.base_color);
  return group;
}

Property_writer::Group& Property_writer::texture_group(Index material) {
  if (const auto known = textures_.find(material); known != textures_.end()) return known->second;
  const Texture& texture = *texture_for_3mf(sink_.scene, sink_.scene.materials[material]);
  const Package::Bytes& bytes = sink_.scene.images[texture.image].bytes;
  const std::string extension(image_extension(*bytes).substr(1));
  const std::string type = extension == "png" ? "image/png" : "image/jpeg";
  const std::string path = fmt::format("/3D/Textures/texture_{}.{}", texture.image, extension);
  const auto shares_image = [&](const auto& other) {
    return texture_for_3mf(sink_.scene, sink_.scene.materials[other.first])->image == texture.image;
  };
  if (std::none_of(textures_.begin(), textures_.end(), shares_image))
    package_.relate(model_, path, texture_relationship);
  package_.put(path, bytes);
  package_.declare(extension, type);
  const Group image = add_resource("m:texture2d");
  set_attribute(image.element, "path", path);
  set_attribute(image.element, "contenttype", type);
  set_attribute(image.element, "tilestyleu", style_of(texture.wrap[0]));
  set_attribute(image.element, "tilestylev", style_of(texture.wrap[1]));
  Group& group = textures_[material] = add_resource("m:texture2dgroup");
  set_attribute(group.element, "texid", image.id);
  return group;
}

std::optional<Property_writer::Reference> Property_writer::of_face(const Part& part,
                                                                   const Sources& sources,
                                                                   Index face) {
  const Triangle& t = part.mesh.triangles[face];
  const Face_group& faces = part.group_of(face);
  const auto has = [&](const Attribute* own) { return own != nullptr && faces.has(*own); };
  const Material* material = faces.material ? &sink_.scene.materials[*faces.material] : nullptr;
  const Texture* texture = material != nullptr ? texture_for_3mf(sink_.scene, *material) : nullptr;
  // The index of an entry, and its element if it is new.
  const auto entry = [](Group& group, const char* name, const std::string& a,
                        const std::string& b) {
    const auto [known, is_new] =
        group.entries.try_emplace({a, b}, static_cast<Index>(group.entries.size()));
    return std::pair(known->second, is_new ? group.element.append_child(name) : pugi::xml_node());
  };
  Reference result;
  if (faces.material && texture != nullptr && has(sources.texcoords)) {
    Group& group = texture_group(*faces.material);
    result.group = group.id;
    for (std::size_t k = 0; k < 3; ++k) {
      const double* row = row_of(*sources.texcoords, t[k]);
      const Vec3 mapped = texture->mapping.point({row[0], row[1], 0});
      const std::string u = fmt::format("{}", static_cast<float>(mapped[0]));
      const std::string v = fmt::format("{}", static_cast<float>(mapped[1]));
      const auto [index, element] = entry(group, "m:tex2coord", u, v);
      set_attribute(element, "u", u);
      set_attribute(element, "v", v);
      result.indices[k] = index;
    }
  } else if (has(sources.colors) || sources.face_colors != nullptr) {
    Group& group = colors_ ? *colors_ : colors_.emplace(add_resource("m:colorgroup"));
    const Attribute& colors = has(sources.colors) ? *sources.colors : *sources.face_colors;
    result.group = group.id;
    for (std::size_t k = 0; k < 3; ++k) {
      Rgba color{1, 1, 1, 1};
      std::copy_n(row_of(colors, has(sources.colors) ? t[k] : face),
                  std::min<std::size_t>(4, colors.width), color.begin());
      if (material != nullptr) {
        color = linearised(color);
        for (std::size_t j = 0; j < 4; ++j) color[j] *= material->base_color[j];
        color = displayed(color);
      }
      const std::string text = color_text(color.data(), 4);
      const auto [index, element] = entry(group, "m:color", text, {});
      set_attribute(element, "color", text);
      result.indices[k] = index;
    }
  } else if (faces.material) {
    result = {base_materials().id, {*faces.material, *faces.material, *faces.material}};
  } else {
    return std::nullopt;
  }
  return result;
}

Property_writer::Reference Property_writer::plain() {
  if (!std::exchange(has_plain_, true)) add_base("plain", {1, 1, 1, 1});
  const auto index = static_cast<Index>(sink_.scene.materials.size());
  return {base_materials().id, {index, index, index}};
}

}  // namespace whittle::internal
