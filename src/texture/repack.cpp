// SPDX-License-Identifier: GPL-3.0-or-later
#include "texture/repack.h"

#include <fmt/format.h>

#include "image/texel_cover.h"
#include "io/color_spaces.h"
#include "io/image_formats.h"
#include "io/images.h"
#include "mesh/attribute_table.h"
#include "mesh/components.h"
#include "scene/material_keys.h"
#include "scene/texture_areas.h"
#include "support/select.h"
#include "texture/packing.h"
#include "texture/pull_push.h"

namespace whittle::internal {
namespace {

/// The texels around a chart are copied too, so that filtering at its edge shows what it did.
constexpr int copied_gutter = 1;
/// With these, which get the colours around them. With fewer, other charts show as lines in a
/// mipmap.
constexpr int whole_gutter = 3;
/// An image that is shown more often than this repeats, and copies would take more than it does.
constexpr double most_copies = 2;

Attribute& texcoords_of(Indexed_mesh& mesh, std::size_t set) {
  return mesh.attributes[static_cast<std::size_t>(find_texcoords(mesh.attributes, set) -
                                                  mesh.attributes.data())];
}

}  // namespace

/// A chart of the old pages.
struct Repacker::Island {
  const Look* look;
  std::vector<Index> faces = {};
  /// In the texels of its look's grid.
  std::vector<Corners> flat = {};
};

Repacker::Repacker(const Scene_data& model, const Texel_source& texels,
                   const std::vector<double>& areas, Texture_format format)
    : model_(model), texels_(texels), format_(format) {
  std::map<std::string, Index> families;
  for (Index m = 0; m < model.materials.size(); ++m) {
    Look& look = looks_.emplace_back(Look{model.materials[m]});
    std::vector<Texture>& textures = look.material.textures;
    textures.erase(std::remove_if(textures.begin(), textures.end(),
                                  [&](const Texture& t) {
                                    return texels.size(t.image)[0] == 0 ||
                                           find_texcoords(model.parts[0].mesh.attributes, t.set) ==
                                               nullptr;
                                  }),
                   textures.end());
    look.is_copied = !textures.empty() && areas[m] <= most_copies;
    for (const Texture& texture : textures) {
      look.is_copied &= texture.set == textures[0].set && texture.mapping == textures[0].mapping;
      look.grid = std::max(look.grid, texels.size(texture.image));
    }
    const bool stays_apart = !textures.empty() && !look.is_copied;
    look.family =
        stays_apart ? m : families.try_emplace(page_key(look.material, true), m).first->second;
    looks_[look.family].is_painted |=
        look.material.base_color != looks_[look.family].material.base_color;
  }
  for (Look& look : looks_) look.is_painted = looks_[look.family].is_painted;
}

const Repacker::Look* Repacker::look_of(Index group) const {
  const std::optional<Index> material = model_.parts[0].groups[group].material;
  return material ? &looks_[*material] : nullptr;
}

bool Repacker::copies(Index group) const {
  return look_of(group) != nullptr && look_of(group)->is_copied;
}

double Repacker::texels_of(const Indexed_mesh& mesh, std::size_t face) const {
  const Look* look = look_of(mesh.face_groups[face]);
  const Texture* texture = look != nullptr ? main_texture(look->material) : nullptr;
  return texture != nullptr ? texture_area(mesh, face, *texture) *
                                  static_cast<double>(look->grid[0] * look->grid[1])
                            : 0;
}

/// \pre Any colours are linear.
void Repacker::paint(Indexed_mesh& mesh) const {
  if (find_attribute(mesh.attributes, Attribute_kind::color) == nullptr)
    mesh.attributes.push_back({"color", Attribute_kind::color, 3,
                               std::vector<double>(3 * mesh.positions.size(), 1), std::nullopt,
                               Scalar_type::uint16});
  Attribute& colors = mesh.attributes[static_cast<std::size_t>(
      find_attribute(mesh.attributes, Attribute_kind::color) - mesh.attributes.data())];
  const std::vector<double> old = colors.values;
  for (std::size_t f = 0; f < mesh.triangles.size(); ++f) {
    const Look* look = look_of(mesh.face_groups[f]);
    for (std::size_t i = 0; i < 9 && look != nullptr && look->is_painted; ++i) {
      const std::size_t at = mesh.triangles[f][i / 3] * colors.width + i % 3;
      colors.values[at] = old[at] * look->material.base_color[i % 3];
    }
  }
}

std::vector<Repacker::Island> Repacker::islands_of(const Indexed_mesh& mesh,
                                                   const std::vector<Index>& faces) const {
  // Vertices that differ only in a normal or a colour lie in one chart.
  std::vector<Triangle> triangles = select(mesh.triangles, faces);
  std::map<std::pair<const Look*, Vec3>, Index> numbers;
  std::vector<Index> number_of(mesh.positions.size(), no_index);
  std::vector<Vec3> places(mesh.positions.size());
  for (std::size_t i = 0; i < faces.size(); ++i) {
    const Look* look = look_of(mesh.face_groups[faces[i]]);
    const Texture& texture = look->material.textures[0];
    const Attribute& texcoords = *find_texcoords(mesh.attributes, texture.set);
    for (Index& v : triangles[i]) {
      if (number_of[v] == no_index) {
        places[v] = texture.mapping.point({row_of(texcoords, v)[0], row_of(texcoords, v)[1], 0});
        number_of[v] = numbers.try_emplace({look, places[v]}, v).first->second;
      }
      v = number_of[v];
    }
  }
  const std::vector<Index> pieces = connected_pieces(triangles, places.size());
  std::map<Index, std::size_t> island_of;
  std::vector<Island> islands;
  for (std::size_t i = 0; i < faces.size(); ++i) {
    const auto [entry, is_new] = island_of.try_emplace(pieces[i], islands.size());
    if (is_new) islands.push_back({look_of(mesh.face_groups[faces[i]])});
    Island& island = islands[entry->second];
    island.faces.push_back(faces[i]);
    island.flat.push_back(
        in_texels(corners_of(places, triangles[i]), island.look->grid[0], island.look->grid[1]));
  }
  // Neighbours on a page come together, while their texels are at hand.
  std::stable_sort(islands.begin(), islands.end(), [](const Island& a, const Island& b) {
    return std::pair(a.look, a.flat[0][0][1]) < std::pair(b.look, b.flat[0][0][1]);
  });
  return islands;
}

void Repacker::copy_run(const Look& look, const Texture& texture, long long x, long long y,
                        std::size_t count, std::uint8_t* to) const {
  const auto [width, height] = look.grid;
  const bool is_on_grid = texels_.size(texture.image) == look.grid;
  if (is_on_grid && x >= 0 && static_cast<std::size_t>(x) + count <= width)
    return texels_.copy(texture.image, static_cast<std::size_t>(x),
                        wrapped(y, height, texture.wrap[1]), count, to);
  for (std::size_t i = 0; i < count; ++i, ++x) {
    const Vec2 uv{(static_cast<double>(x) + 0.5) / static_cast<double>(width),
                  1 - (static_cast<double>(y) + 0.5) / static_cast<double>(height)};
    for (const double channel : texels_.sample(texture.image, uv, texture.wrap))
      *to++ = to_byte(channel);
  }
}

Material Repacker::on_new_page(const Look& head, const std::vector<Index>& faces,
                               Scene_data& scene) const {
  Indexed_mesh& mesh = scene.parts[0].mesh;
  const std::vector<Island> islands = islands_of(mesh, faces);
  std::vector<std::vector<Footprint>> footprints;
  footprints.reserve(islands.size());
  std::vector<Footprint> copies;
  for (const Island& island : islands)
    footprints.push_back(
        {copies.emplace_back(island.flat, copied_gutter).widened(whole_gutter - copied_gutter)});
  const int width = square_width(footprints);
  const Packing packing = pack(footprints, width, Packing::Care::quick);
  const Image_size size{static_cast<std::size_t>(width),
                        static_cast<std::size_t>(in_whole_blocks(packing.height))};

  Material material = head.material;
  Attribute& texcoords = texcoords_of(mesh, material.textures[0].set);
  for (std::size_t c = 0; c < islands.size(); ++c) {
    const auto [left, top] = footprints[c][0].origin;
    for (std::size_t i = 0; i < 3 * islands[c].faces.size(); ++i) {
      const Vec3& p = islands[c].flat[i / 3][i % 3];
      double* uv =
          &texcoords.values[2 * std::size_t{mesh.triangles[islands[c].faces[i / 3]][i % 3]}];
      uv[0] = (p[0] + static_cast<double>(packing.places[c].x - left) + 0.5) /
              static_cast<double>(size[0]);
      uv[1] = 1 - (p[1] + static_cast<double>(packing.places[c].y - top) + 0.5) /
                      static_cast<double>(size[1]);
    }
  }
  for (std::size_t t = 0; t < material.textures.size(); ++t) {
    Bitmap page(size[0], size[1]);
    std::vector<std::uint8_t> used(size[0] * size[1]);
    for (std::size_t c = 0; c < islands.size(); ++c) {
      const Footprint& copied = copies[c];
      const auto [left, top] = copied.origin;
      const long long x = packing.places[c].x + left - footprints[c][0].origin[0];
      const long long y = packing.places[c].y + top - footprints[c][0].origin[1];
      for (const Footprint::Run& run : copied.runs) {
        const std::size_t at =
            static_cast<std::size_t>(y + run.y) * size[0] + static_cast<std::size_t>(x + run.first);
        const std::size_t count = static_cast<std::size_t>(run.last - run.first) + 1;
        copy_run(*islands[c].look, islands[c].look->material.textures[t], left + run.first,
                 top + run.y, count, &page.bytes[4 * at]);
        std::fill_n(&used[at], count, 1);
      }
    }
    Texture& texture = material.textures[t];
    // An alpha that nothing shows would keep the page from being a JPEG.
    if (is_picture(texture.role) && !material.is_blended() && !material.has_see_through) {
      for (std::size_t i = 3; i < page.bytes.size(); i += 4) page.bytes[i] = 255;
    }
    pull_push(page, used, {Wrap::clamp, Wrap::clamp}, is_picture(texture.role));
    texture.image = static_cast<Index>(scene.images.size());
    texture.wrap = {Wrap::clamp, Wrap::clamp};
    texture.mapping = {};
    texture.statement = unplaced(texture.statement, false);
    scene.images.push_back(encoded_image(fmt::format("page_{}", texture.image), page, format_));
  }
  return material;
}

Scene_data Repacker::repack(Indexed_mesh given) const {
  Scene_data scene{{Part{std::move(given), {}}}};
  Part& part = scene.parts[0];
  Indexed_mesh& mesh = part.mesh;
  scene.color_space = model_.color_space;
  convert_colors(scene, Color_space::linear);
  scene.color_space = Color_space::linear;
  std::map<std::pair<Index, std::vector<std::string>>, std::vector<Index>> draw_calls;
  bool is_painted = false;
  for (Index f = 0; f < mesh.triangles.size(); ++f) {
    const Look* look = look_of(mesh.face_groups[f]);
    is_painted |= look != nullptr && look->is_painted;
    draw_calls[{look != nullptr ? look->family : no_index,
                model_.parts[0].groups[mesh.face_groups[f]].absent}]
        .push_back(f);
  }
  if (is_painted) paint(mesh);
  std::map<Index, Index> whole_images;
  std::vector<Index> groups(mesh.triangles.size());
  for (const auto& [key, faces] : draw_calls) {
    for (const Index f : faces) groups[f] = static_cast<Index>(part.groups.size());
    Face_group& group = part.groups.emplace_back(Face_group{"", "", std::nullopt, key.second});
    if (key.first == no_index) continue;
    const Look& head = looks_[key.first];
    Material material = head.is_copied ? on_new_page(head, faces, scene) : head.material;
    for (Texture& texture : material.textures) {
      group.mark_present(find_texcoords(mesh.attributes, texture.set)->name);
      if (head.is_copied) continue;
      const auto [entry, is_new] =
          whole_images.try_emplace(texture.image, static_cast<Index>(scene.images.size()));
      if (is_new) scene.images.push_back(loaded(model_.images[texture.image]));
      texture.image = entry->second;
    }
    if (head.is_painted) {
      std::fill_n(material.base_color.begin(), 3, 1);
      group.mark_present(find_attribute(mesh.attributes, Attribute_kind::color)->name);
    }
    group.material = static_cast<Index>(scene.materials.size());
    scene.materials.push_back(std::move(material));
  }
  mesh.face_groups = std::move(groups);
  return scene;
}

}  // namespace whittle::internal
