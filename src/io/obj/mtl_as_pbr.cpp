// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/obj/mtl_as_pbr.h"

#include <set>
#include <sstream>

#include "image/codecs.h"
#include "image/image_cache.h"
#include "io/input_file.h"

namespace whittle::internal {
namespace {

std::string keyword_of(const std::string& statement) {
  return lower_case(statement.substr(0, statement.find(' ')));
}

/// Of one channel.
struct Scalar_map {
  Texture texture;
  const Bitmap* bitmap;
  std::size_t channel;

  std::uint8_t at(std::size_t x, std::size_t y, const Bitmap& grid) const {
    const Vec2 uv{(static_cast<double>(x) + 0.5) / static_cast<double>(grid.width),
                  1 - (static_cast<double>(y) + 0.5) / static_cast<double>(grid.height)};
    return to_byte(bitmap->sample(uv, texture.wrap)[channel]);
  }
};

class Pbr_conversion {
 public:
  explicit Pbr_conversion(Scene_data& scene)
      : scene_(scene), old_images_(scene.images), images_(old_images_) {}

  void convert(Material& material) {
    if (const std::optional<Scalar_map> opacity = take(material, "map_d"))
      add_opacity(material, *opacity);
    const std::optional<Scalar_map> roughness = take(material, "map_pr");
    const std::optional<Scalar_map> metal = take(material, "map_pm");
    const std::optional<Scalar_map>& first = roughness ? roughness : metal;
    if (!first) return;
    Bitmap both(first->bitmap->width, first->bitmap->height);
    if (roughness) copy_channel(*roughness, 1, both);
    if (metal) copy_channel(*metal, 2, both);
    if (roughness) material.roughness = 1;
    if (metal) material.metallic = 1;
    material.textures.push_back(with_image(first->texture, Texture_role::metallic_roughness, both));
  }

 private:
  std::optional<Scalar_map> take(Material& material, const char* keyword) const {
    const auto found =
        std::find_if(material.textures.begin(), material.textures.end(),
                     [&](const Texture& t) { return keyword_of(t.statement) == keyword; });
    const Bitmap* bitmap = found == material.textures.end() ? nullptr : images_[found->image];
    if (bitmap == nullptr) return std::nullopt;
    const std::size_t option = found->statement.find("-imfchan ");
    const std::size_t named = option == std::string::npos
                                  ? option
                                  : std::string_view("rgbm").find(found->statement[option + 9]);
    const std::size_t usual = std::string_view(keyword) == "map_d" && !bitmap->is_opaque() ? 3 : 0;
    const Scalar_map map{*found, bitmap, named == std::string::npos ? usual : named};
    material.textures.erase(found);
    return map;
  }

  static void copy_channel(const Scalar_map& from, std::size_t channel, Bitmap& to) {
    for (std::size_t i = 0; i < to.width * to.height; ++i)
      to.bytes[4 * i + channel] = from.at(i % to.width, i / to.width, to);
  }

  Texture with_image(Texture texture, Texture_role role, const Bitmap& bitmap) {
    const std::string stem =
        std::filesystem::path(scene_.images[texture.image].name).stem().string();
    texture.role = role;
    texture.image = static_cast<Index>(scene_.images.size());
    scene_.images.push_back(
        {stem + "_packed.png", std::make_shared<const std::string>(encode_png(bitmap))});
    return texture;
  }

  void add_opacity(Material& material, const Scalar_map& opacity) {
    material.blends = true;
    const auto base =
        std::find_if(material.textures.begin(), material.textures.end(),
                     [](const Texture& t) { return t.role == Texture_role::base_color; });
    const Bitmap* colors = base == material.textures.end() ? nullptr : images_[base->image];
    if (colors == opacity.bitmap && opacity.channel == 3) return;
    Bitmap both =
        colors != nullptr ? *colors : Bitmap(opacity.bitmap->width, opacity.bitmap->height);
    both.low_bytes.clear();
    copy_channel(opacity, 3, both);
    const Texture packed =
        with_image(colors != nullptr ? *base : opacity.texture, Texture_role::base_color, both);
    if (base != material.textures.end()) material.textures.erase(base);
    material.textures.push_back(packed);
  }

  Scene_data& scene_;
  std::vector<Image_file> old_images_;
  Image_cache images_;
};

/// Whether glTF has it, or it says no more than glTF's defaults do.
bool is_kept(const std::string& statement) {
  static const std::set<std::string> kept{"kd", "d",  "tr", "ke",    "pm",
                                          "pr", "ns", "ka", "illum", "ni"};
  std::istringstream words(statement.substr(statement.find(' ') + 1));
  double first = 1;
  words >> first;
  const std::string keyword = keyword_of(statement);
  return kept.count(keyword) > 0 || (!words.fail() && first == (keyword == "tf" ? 1 : 0)) ||
         (keyword == "ks" && first == 0.5);
}

}  // namespace

std::vector<std::string> make_materials_pbr(Scene_data& scene) {
  Pbr_conversion conversion(scene);
  std::set<std::string> lost;
  for (Material& material : scene.materials) {
    conversion.convert(material);
    for (const std::string& statement : material.statements) {
      if (!is_kept(statement)) lost.insert(in_quotes(statement.substr(0, statement.find(' '))));
    }
  }
  return {lost.begin(), lost.end()};
}

}  // namespace whittle::internal
