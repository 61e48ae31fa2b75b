// SPDX-License-Identifier: GPL-3.0-or-later
#include "texture/baker.h"

#include <fmt/format.h>

#include "io/gltf/gltf_document.h"
#include "io/image_formats.h"
#include "io/input_file.h"
#include "mesh/attribute_table.h"
#include "mesh/normals.h"
#include "scene/material_keys.h"
#include "support/parallel.h"
#include "support/progress.h"
#include "system/memory.h"
#include "texture/pull_push.h"

namespace whittle::internal {

void Baker::run(std::vector<std::string>& warnings) {
  const std::vector<std::string> foreign =
      result_.gltf ? foreign_extensions(gltf_of(result_).json) : std::vector<std::string>();
  if (foreign.empty()) result_.images.clear();
  first_image_ = static_cast<Index>(result_.images.size());
  if (first_image_ > 0)
    warnings.push_back("the old images stay in the file, since " + in_quotes(foreign[0]) +
                       " may refer to them");
  retexture_materials(warnings);
  for (Part& part : result_.parts) {
    if (is_drawn(part)) add_directions(part);
  }
  const Atlas atlas = lay_out_atlas(result_.parts, settings_.size);
  for (Part& part : result_.parts) {
    if (!is_drawn(part)) continue;
    if (bakes_normals()) add_tangents(part.mesh);
    for (Face_group& group : part.groups) {
      for (const char* name : {"tangent", "texcoord"}) group.mark_present(name);
    }
    part.is_baked = true;
  }
  sources_.resize(result_.parts.size());
  targets_.resize(result_.parts.size());
  for (std::size_t page = 0; page < atlas.pages.size(); ++page)
    as_step(share_of_step(page, atlas.pages.size()), [&] { bake_page(atlas, page); });
  move_to_pages(atlas);
  result_.retextured = true;
}

void Baker::retexture_materials(std::vector<std::string>& warnings) {
  std::vector<bool> painted(result_.materials.size() + 1);
  for (std::size_t i = 0; i < result_.parts.size(); ++i) {
    const Indexed_mesh& source = original_.parts[i].mesh;
    for (Face_group& group : result_.parts[i].groups) {
      if (!is_drawn(result_.parts[i])) break;
      if (!group.material && !looks_.plain) {
        looks_.plain = static_cast<Index>(result_.materials.size());
        result_.materials.push_back({"baked"});
      }
      if (!group.material) group.material = looks_.plain;
      if (find_attribute(source.attributes, Attribute_kind::color) != nullptr ||
          find_attribute(source.face_attributes, Attribute_kind::color) != nullptr)
        painted[*group.material] = true;
    }
  }
  looks_.materials = result_.materials;
  for (std::size_t m = 0; m < result_.materials.size(); ++m) {
    Material& material = result_.materials[m];
    if (painted[m] && material.texture(Texture_role::base_color) == nullptr)
      material.textures.push_back({Texture_role::base_color});
    if (material.texture(Texture_role::normal) == nullptr && !material.is_unlit &&
        settings_.normals == Normals::replaced)
      material.textures.push_back({Texture_role::normal});
  }
  for (const Part& part : result_.parts) old_groups_.push_back(part.mesh.face_groups);
  folded_ = join_materials(result_, settings_.is_proxy, warnings);
  for (Material& material : result_.materials) {
    for (Texture& texture : material.textures) texture = in_atlas(texture);
  }
}

Texture Baker::in_atlas(const Texture& old) {
  const auto known = std::find_if(maps_.begin(), maps_.end(), [&](const Baked_map& map) {
    return map.purpose == purpose_of(old);
  });
  const Index image = first_image_ + static_cast<Index>(known - maps_.begin());
  if (known == maps_.end()) maps_.push_back({purpose_of(old)});
  return {old.role,   image,
          0,          {Wrap::clamp, Wrap::clamp},
          {},         unplaced(old.statement, old.role == Texture_role::normal),
          old.pointer};
}

bool Baker::has_deep_source(const Baked_map& map) const {
  const auto is_deep = [&](const Texture& texture) {
    return purpose_of(texture) == map.purpose && texels_->size(texture.image)[0] > 0 &&
           texels_->is_deep(texture.image);
  };
  return std::any_of(
      original_.materials.begin(), original_.materials.end(), [&](const Material& material) {
        return std::any_of(material.textures.begin(), material.textures.end(), is_deep);
      });
}

bool Baker::bakes_normals() const {
  return std::any_of(maps_.begin(), maps_.end(),
                     [](const Baked_map& map) { return map.holds_normals(); });
}

/// A normal map needs normals to lean on. Without one, a mesh keeps what it has.
void Baker::add_directions(Part& part) const {
  const Attribute* normals = find_attribute(part.mesh.attributes, Attribute_kind::normal);
  const auto has_normals = [&](const Face_group& group) {
    return normals != nullptr && group.has(*normals);
  };
  if (!bakes_normals() || std::all_of(part.groups.begin(), part.groups.end(), has_normals)) return;
  compute_normals(part.mesh, radians(70));
  for (Face_group& group : part.groups) group.mark_present("normal");
}

/// The part must outlive the result.
std::unique_ptr<Baker::Held_surface> Baker::source_of(const Part& part) const {
  auto held = std::make_unique<Held_surface>();
  const bool lacks_normals =
      bakes_normals() && find_attribute(part.mesh.attributes, Attribute_kind::normal) == nullptr;
  if (lacks_normals) {
    held->part = {part.mesh, part.groups};
    compute_normals(held->part.mesh, radians(35));
  }
  held->surface.emplace(original_, lacks_normals ? held->part : part, texels_);
  return held;
}

void Baker::bake_page(const Atlas& atlas, std::size_t page) {
  const Image_size size = atlas.pages[page];
  for (Baked_map& map : maps_) {
    map.bitmap = Bitmap(size[0], size[1]);
    if (settings_.format.value_or(Texture_format::png) == Texture_format::png &&
        has_deep_source(map))
      map.bitmap.low_bytes = map.bitmap.bytes;
  }
  std::vector<Index> owners(size[0] * size[1], no_index);
  for (std::size_t i = 0; i < result_.parts.size(); ++i) {
    const std::vector<std::vector<Index>>& faces = atlas.faces[i];
    if (faces[page].empty()) continue;
    bake_part(i, faces[page], Texel_owners(result_.parts[i].mesh, faces[page], size, owners));
    if (std::any_of(faces.begin() + static_cast<std::ptrdiff_t>(page) + 1, faces.end(),
                    [](const auto& later) { return !later.empty(); }))
      continue;
    sources_[i].reset();
    targets_[i].reset();
  }
  std::vector<std::uint8_t> used(owners.size());
  std::transform(owners.begin(), owners.end(), used.begin(),
                 [](Index owner) { return owner != no_index; });
  owners = std::vector<Index>();
  for (Baked_map& map : maps_) {
    checkpoint_closer(0.1);
    pull_push(map.bitmap, used, {Wrap::clamp, Wrap::clamp}, is_picture(map.purpose.first));
  }
  constexpr std::array names{"base_color", "normal",   "metallic_roughness",
                             "occlusion",  "emissive", "map"};
  const std::size_t first = result_.images.size();
  result_.images.resize(first + maps_.size());
  parallel_for(maps_.size(), 1, [&](std::size_t m) {
    const Bitmap bitmap = std::exchange(maps_[m].bitmap, {});
    result_.images[first + m] =
        encoded_image(fmt::format("baked_{}_{}{}", result_.faces(),
                                  names[static_cast<std::size_t>(maps_[m].purpose.first)],
                                  atlas.pages.size() > 1 ? fmt::format("_{}", page) : ""),
                      bitmap,
                      bitmap.low_bytes.empty() ? settings_.format.value_or(usual_format(original_))
                                               : Texture_format::png,
                      settings_.quality);
  });
  if (atlas.pages.size() > 1) release_freed_memory();
}

void Baker::bake_part(std::size_t part, const std::vector<Index>& faces,
                      const Texel_owners& owners) {
  if (!targets_[part]) {
    Held_surface& target = *(targets_[part] = std::make_unique<Held_surface>());
    target.part = {result_.parts[part].mesh,
                   std::vector<Face_group>(result_.parts[part].groups.size())};
    target.part.mesh.face_groups = old_groups_[part];
    target.surface.emplace(Scene_data{}, target.part, texels_);
  }
  const Surface& to = targets_[part]->surface.value();
  const std::vector<Index> stand_ins =
      settings_.is_proxy ? std::vector<Index>()
                         : stand_in_groups(original_.parts[part], original_.materials);
  std::vector<Folded_factors> folded;
  for (const Face_group& group : result_.parts[part].groups)
    folded.push_back(folded_[group.material.value_or(0)]);
  if (settings_.on_disk == nullptr) {
    if (!sources_[part]) sources_[part] = source_of(original_.parts[part]);
    Texel_transfer{looks_,           sources_[part]->surface.value(), to, folded, stand_ins,
                   settings_.samples}
        .run(faces, owners.flat, owners.spans, maps_);
    return;
  }
  const Original_on_disk& original = *settings_.on_disk;
  std::map<Index, std::vector<bool>> faces_in_cell;
  for (std::size_t f = 0; f < faces.size(); ++f) {
    for (const Index cell : original.cells_met(to.tree().corners(faces[f])))
      faces_in_cell.try_emplace(cell, faces.size()).first->second[f] = true;
  }
  for (const auto& entry : faces_in_cell) {
    std::vector<Texel_owners::Span> spans;
    std::copy_if(owners.spans.begin(), owners.spans.end(), std::back_inserter(spans),
                 [&](const Texel_owners::Span& span) { return entry.second[span.face]; });
    const Part cell = original.read(entry.first);
    const auto is_in_cell = [&](const Vec3& p) { return original.cell_of(p) == entry.first; };
    Texel_transfer{
        looks_,    source_of(cell)->surface.value(), to, folded, stand_ins, settings_.samples,
        is_in_cell}
        .run(faces, owners.flat, spans, maps_);
  }
}

/// The faces on each further page get groups and materials of their own.
void Baker::move_to_pages(const Atlas& atlas) {
  std::map<std::pair<Index, std::size_t>, Index> materials;
  const auto material_on = [&](Index material, std::size_t page) {
    const auto [entry, is_new] =
        materials.try_emplace({material, page}, static_cast<Index>(result_.materials.size()));
    if (!is_new) return entry->second;
    Material own = result_.materials[material];
    own.name += fmt::format("_page{}", page);
    for (Texture& texture : own.textures) texture.image += static_cast<Index>(page * maps_.size());
    result_.materials.push_back(std::move(own));
    return entry->second;
  };
  for (std::size_t i = 0; i < result_.parts.size(); ++i) {
    Part& part = result_.parts[i];
    for (std::size_t page = 1; page < atlas.pages.size(); ++page) {
      std::map<Index, Index> groups;
      for (const Index f : atlas.faces[i][page]) {
        part.mesh.face_groups.resize(part.mesh.triangles.size());
        Index& number = part.mesh.face_groups[f];
        const auto [entry, is_new] =
            groups.try_emplace(number, static_cast<Index>(part.groups.size()));
        if (is_new) {
          Face_group group = part.groups[number];
          group.material = material_on(group.material.value_or(0), page);
          group.split_from = group.split_from.value_or(number);
          part.groups.push_back(std::move(group));
        }
        number = entry->second;
      }
    }
  }
}

}  // namespace whittle::internal
