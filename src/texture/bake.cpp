// SPDX-License-Identifier: GPL-3.0-or-later
#include "texture/bake.h"

#include <fmt/format.h>

#include <set>

#include "image/codecs.h"
#include "io/gltf/gltf_document.h"
#include "io/image_formats.h"
#include "io/images.h"
#include "io/input_file.h"
#include "mesh/attribute_table.h"
#include "scene/material_keys.h"
#include "support/parallel.h"
#include "texture/baker.h"

namespace whittle::internal {
namespace {

/// Such as those for a light map that an engine bakes.
std::set<std::string> texcoords_without_texture(const Scene_data& scene) {
  std::set<std::size_t> used{0};
  for (const Material& material : scene.materials) {
    for (const Texture& texture : material.textures) used.insert(texture.set);
  }
  std::set<std::string> names;
  for (const Part& part : scene.parts) {
    std::size_t set = 0;
    for (const Attribute& attribute : part.mesh.attributes) {
      if (!part.placements.empty() && attribute.kind == Attribute_kind::texcoord &&
          used.count(set++) == 0)
        names.insert(attribute.name);
    }
  }
  return names;
}

}  // namespace

std::vector<Index> stand_in_groups(const Part& part, const std::vector<Material>& materials) {
  std::map<std::pair<std::string, std::vector<std::string>>, Index> firsts;
  std::vector<Index> stand_ins;
  for (const Face_group& group : part.groups) {
    const auto own = static_cast<Index>(stand_ins.size());
    const bool is_page = group.material && !materials[*group.material].textures.empty();
    stand_ins.push_back(
        is_page ? firsts.try_emplace({page_key(materials[*group.material]), group.absent}, own)
                      .first->second
                : own);
  }
  return stand_ins;
}

void strip_looks(Scene_data& scene, Normals normals) {
  const auto is_look = [normals](const Attribute& a) {
    const bool morphs_look =
        a.kind == Attribute_kind::displacement && (a.name.find(".TANGENT") != std::string::npos ||
                                                   a.name.find(".TEXCOORD") != std::string::npos ||
                                                   a.name.find(".COLOR") != std::string::npos);
    return morphs_look || a.kind == Attribute_kind::color ||
           (a.kind == Attribute_kind::normal && normals == Normals::replaced) ||
           a.kind == Attribute_kind::texcoord || a.kind == Attribute_kind::tangent;
  };
  for (Part& part : scene.parts) {
    // The part of an original on disk has neither faces nor vertices.
    if (part.placements.empty() || (part.mesh.triangles.empty() && !part.mesh.positions.empty()))
      continue;
    for (auto* attributes : {&part.mesh.attributes, &part.mesh.face_attributes})
      attributes->erase(std::remove_if(attributes->begin(), attributes->end(), is_look),
                        attributes->end());
    const std::vector<Index> stand_ins = stand_in_groups(part, scene.materials);
    for (Index& group : part.mesh.face_groups) group = stand_ins[group];
  }
}

void check_bakeable(const Scene_data& scene) {
  const auto refuse = [](const std::string& cause) {
    throw Input_error("it cannot be baked: " + cause);
  };
  if (scene.gltf) {
    if (uses_extension(gltf_of(scene).json, "KHR_materials_variants"))
      refuse("each of its material variants would need an atlas");
    for (const Json& mesh : member(gltf_of(scene).json, "meshes")) {
      for (const Json& primitive : member(mesh, "primitives")) {
        if (member(primitive, "extensions")
                .dump(-1, ' ', false, Json::error_handler_t::replace)
                .find("exture") != std::string::npos)
          refuse(
              "an extension of a primitive looks up identifiers or properties in a texture, which "
              "cannot be resampled");
      }
    }
  }
  for (const Material& material : scene.materials) {
    for (const Texture& texture : material.textures) {
      const Image_file& image = scene.images[texture.image];
      if (texture.pointer.find("anisotropyTexture") != std::string::npos)
        refuse("the directions in its anisotropy texture follow the old texture coordinates");
      if (image.exists() && size_of(image)[0] == 0)
        refuse(fmt::format("the image {} cannot be read: {}", in_quotes(image.name),
                           why_undecodable(*loaded(image).bytes)));
    }
  }
}

Bake_settings settings_for(const Bake_options& options, const Source_texels& source, double share,
                           std::size_t faces) {
  const Atlas_size size = options.size ? Atlas_size{*options.size} : source.atlas_for(share, faces);
  return {size,
          static_cast<double>(size.pages * size.side * size.side) < source.area() / 2 ? 4U : 1U,
          options.format};
}

Bake_bytes::Bake_bytes(const Scene_data& scene, const Bake_options& options) {
  // Each new texel also has its face, and its share of the pyramid that fills the gaps.
  constexpr std::uint64_t working_bytes = 12;
  std::uint64_t texel_bytes = 4;
  std::vector<Image_size> sizes;
  for (const Image_file& file : scene.images) {
    const Image_file image = loaded(file);
    const std::uint64_t own = image.bytes && is_deep_image(*image.bytes) ? 8 : 4;
    sizes.push_back(size_of(image));
    sources += own * sizes.back()[0] * sizes.back()[1];
    texel_bytes = std::max(texel_bytes, own);
  }
  std::set<std::pair<Texture_role, std::string>> purposes{{Texture_role::base_color, ""}};
  if (scene.materials.empty()) purposes.insert({Texture_role::normal, ""});
  for (const Material& material : scene.materials) {
    if (!material.is_unlit) purposes.insert({Texture_role::normal, ""});
    for (const Texture& texture : material.textures) purposes.insert(purpose_of(texture));
  }
  maps = purposes.size();
  // As if every image were as full as a usual page, which needs no look at the faces.
  const Source_texels most(scene.materials, sizes, std::vector(scene.materials.size(), 0.7));
  const std::uint64_t side = options.size.value_or(most.atlas_for(1, 0).side);
  page = side * side * (working_bytes + texel_bytes * maps);
}

void bake(const Scene_data& original, Scene_data& simplified, const Bake_settings& settings,
          std::vector<std::string>& warnings) {
  const std::shared_ptr<const Texel_source> texels =
      settings.on_disk != nullptr ? settings.on_disk->texels
                                  : std::make_shared<Image_cache>(original.images);
  if (!std::all_of(original.parts.begin(), original.parts.end(),
                   [](const Part& part) { return !part.placements.empty(); }))
    warnings.emplace_back(
        "meshes that the default scene does not draw are not baked, and lose their textures");
  for (const std::string& name : texcoords_without_texture(original))
    warnings.push_back(fmt::format(
        "the bake leaves out the texture coordinates {}, which no texture uses", in_quotes(name)));
  parallel_for(original.images.size(), 1,
               [&](std::size_t i) { texels->size(static_cast<Index>(i)); });
  for (Index i = 0; i < original.images.size(); ++i) {
    if (texels->size(i)[0] == 0)
      warnings.push_back(fmt::format("the image {} is missing or damaged, and is baked as white",
                                     in_quotes(original.images[i].name)));
  }
  Baker(original, simplified, settings, texels).run(warnings);
}

}  // namespace whittle::internal
