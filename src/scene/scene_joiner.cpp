// SPDX-License-Identifier: GPL-3.0-or-later
#include "scene/scene_joiner.h"

#include <fmt/format.h>

#include <utility>

#include "mesh/attribute_table.h"
#include "scene/frames.h"
#include "scene/material_keys.h"
#include "scene/texture_areas.h"

namespace whittle::internal {
namespace {

void add_new_sentences(std::vector<std::string>& to, const std::vector<std::string>& more) {
  for (const std::string& sentence : more) {
    if (std::find(to.begin(), to.end(), sentence) == to.end()) to.push_back(sentence);
  }
}

}  // namespace

Index Scene_joiner::number_of_image(const Scene_data& block, Index image) {
  const auto next = static_cast<Index>(model_.images.size());
  const auto [entry, is_new] = block_images_.try_emplace(image, next);
  const Image_file& file = block.images[image];
  if (is_new && !file.path.empty())
    entry->second =
        image_files_
            .try_emplace({file.path.lexically_normal(), file.on_disk.value_or(Byte_range{}).offset},
                         next)
            .first->second;
  if (entry->second == next) model_.images.push_back(file);
  return entry->second;
}

Index Scene_joiner::number_of_material(const Scene_data& block, Index material) {
  const auto next = static_cast<Index>(model_.materials.size());
  const auto [entry, is_new] = block_materials_.try_emplace(material, next);
  if (!is_new) return entry->second;
  Material own = block.materials[material];
  // Without its document, a factor of alpha would say that it blends.
  if (own.gltf_index && !own.blends) own.base_color[3] = 1;
  own.gltf_index.reset();
  std::string key = own.name + "\n" + page_key(own);
  for (Texture& texture : own.textures) {
    texture.image = number_of_image(block, texture.image);
    const Transform& m = texture.mapping;
    key += fmt::format("\n{} {} {}", texture.image, static_cast<int>(texture.wrap[0]),
                       static_cast<int>(texture.wrap[1]));
    for (const Vec3& column : {m.axes[0], m.axes[1], m.shift})
      key += fmt::format(" {} {}", column[0], column[1]);
  }
  entry->second = materials_.try_emplace(key, next).first->second;
  if (entry->second == next) model_.materials.push_back(std::move(own));
  return entry->second;
}

Indexed_mesh Scene_joiner::add_piece(const Scene_data& block, const Part& piece,
                                     std::size_t placement) {
  Part drawn{{}, {}};
  append_part(drawn, piece,
              conversion(frame_of(block), frame_of(model_)).after(piece.placements[placement]),
              piece.pose(placement));
  Indexed_mesh& mesh = drawn.mesh;
  // The pose is in the positions now.
  const auto only_moves = [](const Attribute& a) {
    return a.kind == Attribute_kind::joints || a.kind == Attribute_kind::joint_weights ||
           a.kind == Attribute_kind::displacement;
  };
  mesh.attributes.erase(std::remove_if(mesh.attributes.begin(), mesh.attributes.end(), only_moves),
                        mesh.attributes.end());

  std::vector<Index> numbers(piece.groups.size(), no_index);
  for (Index& group : mesh.face_groups) {
    if (numbers[group] == no_index) {
      const Face_group& own = piece.groups[group];
      Names present;
      for (const Attribute& attribute : mesh.attributes) {
        if (own.has(attribute)) present.push_back(attribute.name);
      }
      const auto material =
          own.material ? std::optional(number_of_material(block, *own.material)) : std::nullopt;
      numbers[group] = groups_
                           .try_emplace({own.object, own.name, material, own.smoothing, present},
                                        static_cast<Index>(groups_.size()))
                           .first->second;
    }
    group = numbers[group];
  }
  Part headers{{}, {}};
  for (const Attribute& attribute : mesh.attributes)
    headers.mesh.attributes.push_back(header_of(attribute));
  append_part(model_.parts[0], headers, {});
  is_float_ = is_float_ && mesh.position_type == Scalar_type::float32;
  model_.parts[0].moves |= piece.moves;
  return std::move(mesh);
}

void Scene_joiner::add_texture_areas(const Scene_data& block, const Part& piece,
                                     std::vector<double>& sums) {
  std::vector<double> own;
  internal::add_texture_areas(piece, block.materials, own);
  for (Index m = 0; m < own.size(); ++m) {
    if (own[m] == 0) continue;
    const Index number = number_of_material(block, m);
    sums.resize(model_.materials.size());
    sums[number] += own[m] * static_cast<double>(piece.placements.size());
  }
}

void Scene_joiner::close_block(const Scene_data& block) {
  if (!std::exchange(has_block_, true)) {
    model_.meters_per_unit = block.meters_per_unit;
    model_.is_z_up = block.is_z_up;
    model_.has_frame_of_format = block.has_frame_of_format;
    model_.has_drawn_winding = block.has_drawn_winding;
    model_.color_space = block.color_space;
  }
  add_new_sentences(model_.warnings, block.warnings);
  add_new_sentences(model_.comments, block.comments);
  // The settings of materials come along as their traits.
  for (const std::string& lost : block.gltf_only) {
    const bool is_trait = lost.rfind("KHR_materials_", 0) == 0 && lost != "KHR_materials_variants";
    if (!is_trait && lost != "EXT_texture_webp") add_new_sentences(model_.gltf_only, {lost});
  }
  model_.credits.insert(block.credits.begin(), block.credits.end());
  model_.sources.insert(model_.sources.end(), block.sources.begin(), block.sources.end());
  block_materials_.clear();
  block_images_.clear();
}

void Scene_joiner::add_block(const Scene_data& block, Part& all) {
  assert(all.groups.empty());
  for (const Part& part : block.parts) {
    for (std::size_t i = 0; i < part.placements.size(); ++i)
      append_part(all, {add_piece(block, part, i), {}}, {});
  }
  close_block(block);
}

Scene_data Scene_joiner::finish() && {
  Part& part = model_.parts[0];
  part.mesh.position_type = is_float_ ? Scalar_type::float32 : Scalar_type::float64;
  part.groups.resize(groups_.size());
  for (const auto& [key, number] : groups_) {
    const auto& [object, name, material, smoothing, present] = key;
    Face_group& group = part.groups[number] = {object, name, material, {}, smoothing};
    for (const Attribute& attribute : part.mesh.attributes) {
      if (std::count(present.begin(), present.end(), attribute.name) == 0)
        group.absent.push_back(attribute.name);
    }
  }
  return std::move(model_);
}

}  // namespace whittle::internal
