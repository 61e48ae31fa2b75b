// SPDX-License-Identifier: GPL-3.0-or-later
#include "texture/bake.h"

#include <fmt/core.h>

#include <set>
#include <sstream>

#include "image/texel_cover.h"
#include "io/gltf/gltf_document.h"
#include "io/image_formats.h"
#include "io/input_file.h"
#include "measure/surface.h"
#include "mesh/attribute_table.h"
#include "mesh/normals.h"
#include "support/progress.h"
#include "texture/atlas.h"
#include "texture/atlas_size.h"
#include "texture/material_families.h"
#include "texture/pull_push.h"

namespace whittle::internal {
namespace {

bool is_drawn(const Part& part) { return !part.placements.empty() && !part.mesh.triangles.empty(); }

/// An MTL statement without the options that place its image, or that scale a normal map.
std::string unplaced(const std::string& statement, bool is_normal_map) {
  std::istringstream words(statement);
  std::string result;
  bool skipping = false;
  for (std::string word; words >> word;) {
    if (word.size() > 1 && word[0] == '-' && word[1] >= 'a')
      skipping = word == "-o" || word == "-s" || word == "-t" || word == "-clamp" ||
                 (word == "-bm" && is_normal_map);
    if (!skipping) result += (result.empty() ? "" : " ") + word;
  }
  return result;
}

/// Such as that of a clear coat, which is in the same tangent space as the main one.
bool is_further_normal_map(const std::string& pointer) {
  return pointer.find("NormalTexture") != std::string::npos;
}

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
      if (is_drawn(part) && attribute.kind == Attribute_kind::texcoord && used.count(set++) == 0)
        names.insert(attribute.name);
    }
  }
  return names;
}

class Baker {
 public:
  Baker(const Scene_data& original, Scene_data& result, bool is_proxy)
      : original_(original),
        result_(result),
        is_proxy_(is_proxy),
        images_(std::make_shared<Image_cache>(original.images)) {}

  bool has_image(Index image) const { return (*images_)[image] != nullptr; }

  void run(std::size_t size, std::optional<Texture_format> format,
           std::vector<std::string>& warnings) {
    size_ = size;
    keeps_depth_ = format.value_or(Texture_format::png) == Texture_format::png;
    // A smaller atlas takes several samples a texel, or it would alias.
    samples_ = size < Source_texels(original_).side() ? 4 : 1;
    for (Part& part : result_.parts) {
      if (is_drawn(part)) compute_normals(part.mesh, radians(70));
    }
    lay_out_atlas(result_.parts, size);
    const std::vector<std::string> foreign =
        result_.gltf ? foreign_extensions(result_.gltf->json) : std::vector<std::string>();
    if (foreign.empty()) result_.images.clear();
    first_image_ = static_cast<Index>(result_.images.size());
    if (first_image_ > 0)
      warnings.push_back("the old images stay in the file, since " + in_quotes(foreign[0]) +
                         " may refer to them");
    retexture_materials(warnings);
    used_.resize(size * size);
    for (std::size_t i = 0; i < result_.parts.size(); ++i) {
      if (is_drawn(result_.parts[i])) bake_part(i);
    }
    result_.retextured = true;
    constexpr std::array names{"base_color", "normal",   "metallic_roughness",
                               "occlusion",  "emissive", "map"};
    for (Map& map : maps_) {
      checkpoint_closer(0.1);
      pull_push(map.bitmap, used_, {Wrap::clamp, Wrap::clamp}, is_picture(map.purpose.first));
    }
    result_.images.resize(first_image_ + maps_.size());
    parallel_for(maps_.size(), 1, [&](std::size_t m) {
      const Bitmap& bitmap = maps_[m].bitmap;
      result_.images[first_image_ + m] =
          encoded_image(fmt::format("baked_{}_{}", result_.faces(),
                                    names[static_cast<std::size_t>(maps_[m].purpose.first)]),
                        bitmap,
                        bitmap.low_bytes.empty() ? format.value_or(usual_format(original_))
                                                 : Texture_format::png);
    });
  }

 private:
  struct Map {
    std::pair<Texture_role, std::string> purpose;
    Bitmap bitmap;
  };

  bool has_deep_source(const std::pair<Texture_role, std::string>& purpose) const {
    return std::any_of(
        original_.materials.begin(), original_.materials.end(), [&](const Material& material) {
          return std::any_of(
              material.textures.begin(), material.textures.end(), [&](const Texture& texture) {
                const Bitmap* bitmap =
                    purpose_of(texture) == purpose ? (*images_)[texture.image] : nullptr;
                return bitmap != nullptr && !bitmap->low_bytes.empty();
              });
        });
  }

  Texture in_atlas(const Texture& old) {
    const auto known = std::find_if(maps_.begin(), maps_.end(),
                                    [&](const Map& map) { return map.purpose == purpose_of(old); });
    const Index image = first_image_ + static_cast<Index>(known - maps_.begin());
    if (known == maps_.end()) {
      maps_.push_back({purpose_of(old), Bitmap(size_, size_)});
      if (keeps_depth_ && has_deep_source(purpose_of(old)))
        maps_.back().bitmap.low_bytes = maps_.back().bitmap.bytes;
    }
    return {old.role,   image,
            0,          {Wrap::clamp, Wrap::clamp},
            {},         unplaced(old.statement, old.role == Texture_role::normal),
            old.pointer};
  }

  void retexture_materials(std::vector<std::string>& warnings) {
    std::optional<Index> plain;
    std::vector<bool> painted(result_.materials.size() + 1);
    for (std::size_t i = 0; i < result_.parts.size(); ++i) {
      const Indexed_mesh& source = original_.parts[i].mesh;
      for (Face_group& group : result_.parts[i].groups) {
        if (!is_drawn(result_.parts[i])) break;
        for (const char* name : {"normal", "tangent", "texcoord"}) group.mark_present(name);
        if (!group.material && !plain) {
          plain = static_cast<Index>(result_.materials.size());
          result_.materials.push_back({"baked"});
        }
        if (!group.material) group.material = plain;
        if (find_attribute(source.attributes, Attribute_kind::color) != nullptr ||
            find_attribute(source.face_attributes, Attribute_kind::color) != nullptr)
          painted[*group.material] = true;
      }
    }
    for (std::size_t m = 0; m < result_.materials.size(); ++m) {
      Material& material = result_.materials[m];
      if (painted[m] && material.texture(Texture_role::base_color) == nullptr)
        material.textures.push_back({Texture_role::base_color});
      if (material.texture(Texture_role::normal) == nullptr && !material.is_unlit)
        material.textures.push_back({Texture_role::normal});
    }
    old_materials_ = result_.materials;
    plain_ = plain;
    for (const Part& part : result_.parts) old_groups_.push_back(part.mesh.face_groups);
    folded_ = join_materials(result_, is_proxy_, warnings);
    for (Material& material : result_.materials) {
      for (Texture& texture : material.textures) texture = in_atlas(texture);
    }
  }

  /// For each texel that the part's faces touch, the nearest of them.
  std::vector<Index> owners(const Indexed_mesh& mesh, std::vector<Corners>& flat) {
    const Attribute& texcoords = *find_attribute(mesh.attributes, Attribute_kind::texcoord);
    std::vector<Index> owner(size_ * size_, no_index);
    for (Index f = 0; f < mesh.triangles.size(); ++f) {
      Corners uv{};
      for (std::size_t k = 0; k < 3; ++k)
        uv[k] = {row_of(texcoords, mesh.triangles[f][k])[0],
                 row_of(texcoords, mesh.triangles[f][k])[1], 0};
      for_each_touched_row(flat.emplace_back(in_texels(uv, size_, size_)), [&](long long y,
                                                                               long long first,
                                                                               long long last) {
        for (long long x = first; x <= last; ++x) {
          const Vec3 p{static_cast<double>(x), static_cast<double>(y), 0};
          Index& known = owner[static_cast<std::size_t>(y) * size_ + static_cast<std::size_t>(x)];
          if (known == no_index ||
              project(p, flat[f]).squared_distance < project(p, flat[known]).squared_distance)
            known = f;
        }
      });
    }
    return owner;
  }

  /// The nearest point of the original, or one nearly as near that has the face's material and
  /// side.
  Closest_point counterpart(const Surface& from, const Surface& to, Index face, const Vec3& at,
                            Index hint) const {
    const Vec3 p = to.point(face, at);
    const Vec3 normal = area_normal(to.tree().corners(face));
    const auto suits = [&](Index other) {
      return dot(area_normal(from.tree().corners(other)), normal) >= 0 &&
             (is_proxy_ || from.part().group_index(other) == to.part().group_index(face));
    };
    const Closest_point nearest = from.tree().closest(p, hint);
    if (suits(nearest.face)) return nearest;
    const Closest_point suitable = from.tree().closest_if(
        p, 3 * std::sqrt(nearest.squared_distance) + 1e-3 * from.box().diagonal(), suits);
    return suitable.face != no_index ? suitable : nearest;
  }

  const Texture* source_texture(const Map& map, const Face_group& group) const {
    if (!group.material) return nullptr;
    for (const Texture& texture : original_.materials[*group.material].textures) {
      if (texture.role == map.purpose.first && purpose_of(texture) == map.purpose) return &texture;
    }
    return nullptr;
  }

  Rgba value(const Map& map, const Surface& from, const Closest_point& source, const Surface& to,
             Index face, const Vec3& at) const {
    const Texture* texture = source_texture(map, from.part().group_of(source.face));
    if (map.purpose.first == Texture_role::normal || is_further_normal_map(map.purpose.second)) {
      const Transform frame{to.tangent_frame(face, at, 0), {}};
      Vec3 n =
          frame.determinant() > 1e-6
              ? frame.undo_direction(from.bent_normal(texture, source.face, source.barycentric))
              : Vec3{0, 0, 1};
      n = normalized({n[0], n[1], std::max(n[2], 0.02)});
      return {0.5 + 0.5 * n[0], 0.5 + 0.5 * n[1], 0.5 + 0.5 * n[2], 1};
    }
    Rgba result{1, 1, 1, 1};
    if (texture != nullptr)
      result = from.texel(*texture, source.face, source.barycentric).value_or(result);
    const std::optional<Rgba> paint = map.purpose.first == Texture_role::base_color
                                          ? from.painted_color(source.face, source.barycentric)
                                          : std::nullopt;
    for (std::size_t c = 0; paint && c < 4; ++c)
      result[c] = c < 3 ? to_srgb(to_linear(result[c]) * (*paint)[c]) : result[c] * (*paint)[c];
    const std::optional<Index> material = from.part().group_of(source.face).material;
    return material || plain_
               ? with_factors(result, map.purpose.first, material.value_or(plain_.value_or(0)))
               : result;
  }

  /// Multiplies a texel by those factors of its material that the new one does not have.
  Rgba with_factors(Rgba texel, Texture_role role, Index number) const {
    const Material& material = old_materials_[number];
    const auto tint = [&](const auto& factor) {
      for (std::size_t c = 0; c < 3; ++c) texel[c] = to_srgb(to_linear(texel[c]) * factor[c]);
    };
    if (role == Texture_role::base_color && folded_[number].base_color) {
      tint(material.base_color);
      texel[3] = material.is_blended() || material.has_see_through
                     ? texel[3] * (material.gltf_index ? material.base_color[3] : 1)
                     : 1;
    }
    if (role == Texture_role::emissive && folded_[number].emissive) tint(material.emissive);
    if (role == Texture_role::metallic_roughness && folded_[number].metallic_roughness) {
      texel[1] *= material.roughness;
      texel[2] *= material.metallic;
    }
    return texel;
  }

  void bake_part(std::size_t index) {
    add_tangents(result_.parts[index].mesh);
    result_.parts[index].is_baked = true;
    Scene_data source{{{original_.parts[index].mesh, original_.parts[index].groups}},
                      original_.materials,
                      original_.images};
    source.color_space = original_.color_space;
    if (find_attribute(source.parts[0].mesh.attributes, Attribute_kind::normal) == nullptr)
      compute_normals(source.parts[0].mesh, radians(35));
    Scene_data target{{{result_.parts[index].mesh}}};
    target.parts[0].mesh.face_groups = old_groups_[index];
    target.parts[0].groups.resize(result_.parts[index].groups.size());
    const Surface from(source, source.parts[0], images_);
    const Surface to(target, target.parts[0], images_);
    std::vector<Corners> flat;
    const std::vector<Index> owner = owners(to.mesh(), flat);
    for_each_chunk_with_checkpoints(
        owner.size(), 8192, 0.5, [&](std::size_t begin, std::size_t end) {
          Closest_point near;
          std::vector<Rgba> sums;
          for (std::size_t i = begin; i < end; ++i) {
            if (owner[i] == no_index) continue;
            sums.assign(maps_.size(), {});
            const std::size_t row = i / size_;
            for (unsigned s = 0; s < samples_; ++s) {
              const Vec3 shift = samples_ == 1 ? Vec3{}
                                               : Vec3{(s & 1U) != 0 ? 0.25 : -0.25,
                                                      (s & 2U) != 0 ? 0.25 : -0.25, 0};
              const Vec3 at =
                  project(Vec3{static_cast<double>(i % size_), static_cast<double>(row), 0} + shift,
                          flat[owner[i]])
                      .barycentric;
              near = counterpart(from, to, owner[i], at, near.face);
              for (std::size_t m = 0; m < maps_.size(); ++m) {
                const Rgba sample = value(maps_[m], from, near, to, owner[i], at);
                for (std::size_t c = 0; c < 4; ++c) sums[m][c] += sample[c] / samples_;
              }
            }
            for (std::size_t m = 0; m < maps_.size(); ++m) maps_[m].bitmap.set(i, sums[m]);
            used_[i] = 1;
          }
        });
  }

  const Scene_data& original_;
  Scene_data& result_;
  bool is_proxy_;
  std::shared_ptr<const Image_cache> images_;
  /// As they were before they were joined. `plain_` is that of faces which had none.
  std::vector<Material> old_materials_;
  std::vector<std::vector<Index>> old_groups_;
  std::optional<Index> plain_;
  std::vector<Folded_factors> folded_;
  Index first_image_ = 0;
  std::size_t size_ = 0;
  unsigned samples_ = 1;
  bool keeps_depth_ = true;
  std::vector<Map> maps_;
  std::vector<std::uint8_t> used_;
};

}  // namespace

void strip_looks(Scene_data& scene) {
  const auto is_look = [](const Attribute& a) {
    const bool morphs_look =
        a.kind == Attribute_kind::displacement && (a.name.find(".TANGENT") != std::string::npos ||
                                                   a.name.find(".TEXCOORD") != std::string::npos ||
                                                   a.name.find(".COLOR") != std::string::npos);
    return morphs_look || a.kind == Attribute_kind::color || a.kind == Attribute_kind::normal ||
           a.kind == Attribute_kind::texcoord || a.kind == Attribute_kind::tangent;
  };
  for (Part& part : scene.parts) {
    if (!is_drawn(part)) continue;
    for (auto* attributes : {&part.mesh.attributes, &part.mesh.face_attributes})
      attributes->erase(std::remove_if(attributes->begin(), attributes->end(), is_look),
                        attributes->end());
  }
}

void check_bakeable(const Scene_data& scene) {
  const auto refuse = [](const std::string& cause) {
    throw Input_error("it cannot be baked: " + cause);
  };
  if (scene.gltf) {
    if (uses_extension(scene.gltf->json, "KHR_materials_variants"))
      refuse("each of its material variants would need an atlas");
    for (const Json& mesh : member(scene.gltf->json, "meshes")) {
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
      if (image.bytes && !can_decode(*image.bytes))
        refuse(fmt::format(
            "the image {} is in a format that cannot be read, or is over 16384 texels wide",
            in_quotes(image.name)));
    }
  }
}

std::uint64_t bytes_for_bake(const Scene_data& scene, const Bake_options& options) {
  // Each new texel also has its face, and its share of the pyramid that fills the gaps.
  constexpr std::uint64_t working_bytes = 16;
  std::uint64_t sources = 0;
  std::uint64_t texel_bytes = 4;
  for (const Image_file& image : scene.images) {
    const std::uint64_t own = image.bytes && is_deep_image(*image.bytes) ? 8 : 4;
    sources += own * size_of(image)[0] * size_of(image)[1];
    texel_bytes = std::max(texel_bytes, own);
  }
  std::set<std::pair<Texture_role, std::string>> maps{{Texture_role::base_color, ""},
                                                      {Texture_role::normal, ""}};
  for (const Material& material : scene.materials) {
    for (const Texture& texture : material.textures) maps.insert(purpose_of(texture));
  }
  const std::uint64_t side = options.size.value_or(Source_texels(scene).usual_side());
  return sources + side * side * (working_bytes + texel_bytes * maps.size());
}

void bake(const Scene_data& original, Scene_data& simplified, const Bake_settings& settings,
          std::vector<std::string>& warnings) {
  Baker baker(original, simplified, settings.is_proxy);
  if (!std::all_of(original.parts.begin(), original.parts.end(),
                   [](const Part& part) { return !part.placements.empty(); }))
    warnings.emplace_back(
        "meshes that the default scene does not draw are not baked, and lose their textures");
  for (const std::string& name : texcoords_without_texture(original))
    warnings.push_back(fmt::format(
        "the bake leaves out the texture coordinates {}, which no texture uses", in_quotes(name)));
  const Source_texels source(original);
  std::size_t size = source.usual_side();
  if (!settings.options.size && settings.share >= 0.5 && size < source.side())
    warnings.push_back(
        fmt::format("one atlas of {} texels a side has fewer than the old images; --texture-size "
                    "{} would match them",
                    size, source.side()));
  // A quarter of the faces gets a quarter of the texels.
  constexpr std::size_t least_level_size = 256;
  for (double share = settings.share; share < 0.5 && size >= 2 * least_level_size; share *= 4)
    size /= 2;
  for (Index i = 0; i < original.images.size(); ++i) {
    if (!baker.has_image(i))
      warnings.push_back(fmt::format("the image {} is missing or damaged, and is baked as white",
                                     in_quotes(original.images[i].name)));
  }
  baker.run(settings.options.size.value_or(size), settings.options.format, warnings);
}

}  // namespace whittle::internal
