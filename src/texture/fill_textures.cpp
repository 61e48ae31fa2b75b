// SPDX-License-Identifier: GPL-3.0-or-later
#include <fmt/format.h>

#include <filesystem>

#include "image/codecs.h"
#include "image/texel_cover.h"
#include "io/images.h"
#include "mesh/attribute_table.h"
#include "texture/pull_push.h"
#include "whittle/texture.h"

namespace whittle::internal {
namespace {

void mark_texels(const Corners& uv, const Texture& texture, const Bitmap& bitmap,
                 std::vector<std::uint8_t>& used) {
  const Corners t = in_texels(uv, bitmap.width, bitmap.height);
  const Box box = box_of(t);
  if (!(box.longest_side() < 8.0 * static_cast<double>(std::max(bitmap.width, bitmap.height)) &&
        length(box.center()) < 1e15)) {
    std::fill(used.begin(), used.end(), 1);
    return;
  }
  for_each_touched_row(t, [&](long long y, long long first, long long last) {
    std::uint8_t* row = &used[wrapped(y, bitmap.height, texture.wrap[1]) * bitmap.width];
    for (long long x = first; x <= last; ++x) row[wrapped(x, bitmap.width, texture.wrap[0])] = 1;
  });
}

/// Marks what any face of any mesh uses of an image. Returns one of the textures that use it.
const Texture* mark_uses(const Scene_data& scene, Index image, const Bitmap& bitmap,
                         std::vector<std::uint8_t>& used) {
  const Texture* found = nullptr;
  for (const Part& part : scene.parts) {
    for (std::size_t f = 0; f < part.mesh.triangles.size(); ++f) {
      const Face_group& group = part.group_of(f);
      if (!group.material) continue;
      for (const Texture& texture : scene.materials[*group.material].textures) {
        const Attribute* texcoords =
            texture.image == image ? find_texcoords(part.mesh.attributes, texture.set) : nullptr;
        if (texcoords == nullptr || !group.has(*texcoords)) continue;
        Corners uv{};
        for (std::size_t k = 0; k < 3; ++k)
          uv[k] = texture.mapping.point({row_of(*texcoords, part.mesh.triangles[f][k])[0],
                                         row_of(*texcoords, part.mesh.triangles[f][k])[1], 0});
        mark_texels(uv, texture, bitmap, used);
        found = &texture;
      }
    }
  }
  return found;
}

}  // namespace
}  // namespace whittle::internal

namespace whittle {

Fill_report fill_textures(Scene& scene) {
  using namespace internal;
  Scene_data& data = internal::data_of(scene);
  Fill_report report;
  for (Index i = 0; i < data.images.size(); ++i) {
    Image_file& image = data.images[i];
    std::optional<Bitmap> bitmap =
        image.bytes && !is_deep_image(*image.bytes) ? decode_image(*image.bytes) : std::nullopt;
    if (!bitmap) {
      report.warnings.push_back(fmt::format("the image '{}' is not filled: {}", image.name,
                                            !image.bytes ? "it is missing"
                                            : is_deep_image(*image.bytes)
                                                ? "it has over 8 bits a channel"
                                                : why_undecodable(*image.bytes)));
      continue;
    }
    std::vector<std::uint8_t> used(bitmap->width * bitmap->height);
    const Texture* texture = mark_uses(data, i, *bitmap, used);
    const auto unused = static_cast<std::size_t>(std::count(used.begin(), used.end(), 0));
    if (texture == nullptr || unused == 0) continue;
    pull_push(*bitmap, used, texture->wrap, is_picture(texture->role));
    image = {std::filesystem::path(image.name).stem().string() + "_filled.png",
             std::make_shared<const std::string>(encode_png(*bitmap))};
    ++report.images;
    report.texels += unused;
  }
  return report;
}

}  // namespace whittle
