// SPDX-License-Identifier: GPL-3.0-or-later
#include "support/survey.h"

#include "io/image_formats.h"
#include "support/hash.h"
#include "support/parallel.h"
#include "support/select.h"

namespace whittle::test {
namespace {

using namespace internal;

constexpr Index chart_quads = 8;
constexpr double quad = 0.5;
constexpr Index rim = 2;
constexpr double lot = 16;

double random_at(double x, double z, std::uint64_t salt) {
  return unit_random(scramble(bits_of(std::floor(x)) + salt) ^
                     scramble(bits_of(std::floor(z)) * 3));
}

double noise(double x, double z, std::uint64_t salt) {
  const auto smooth = [](double t) {
    return (t - std::floor(t)) * (t - std::floor(t)) * (3 - 2 * (t - std::floor(t)));
  };
  const auto row = [&](double at) {
    return (1 - smooth(x)) * random_at(x, at, salt) + smooth(x) * random_at(x + 1, at, salt);
  };
  return (1 - smooth(z)) * row(z) + smooth(z) * row(z + 1);
}

/// What stands on the ground at a place.
struct Cover {
  double height;
  Vec3 color;
};

Cover cover_at(double x, double z) {
  const double kind = random_at(x / lot, z / lot, 1);
  const double tone = random_at(x / lot, z / lot, 2);
  const double u = x - lot * (std::floor(x / lot) + 0.5);
  const double v = z - lot * (std::floor(z / lot) + 0.5);
  if (std::abs(std::remainder(x, 3 * lot)) < 1.5 || std::abs(std::remainder(z, 2 * lot)) < 1.5)
    return {0, {0.45, 0.45, 0.47}};
  if (kind < 0.35 && std::abs(u) < 3 + 2 * tone && std::abs(v) < 3.6) {
    const double tiles = 0.9 + 0.1 * std::sin(12 * v) + (v > 0 ? 0.12 : 0);
    return {6 - 0.7 * std::abs(v), tiles * Vec3{0.55 + 0.2 * tone, 0.28, 0.2}};
  }
  if (kind < 0.35 && std::abs(u) < 3.5 + 2 * tone && std::abs(v) < 4.1)
    return {0, {0.85, 0.82, 0.72}};
  if (const double crown = noise(x / 2.5, z / 2.5, 3) - 0.55;
      kind > 0.7 && crown > 0 && std::hypot(u, v) < 6.5)
    return {7 * std::sqrt(crown), (0.6 + 2 * crown) * Vec3{0.16, 0.33, 0.12}};
  const double furrows = kind < 0.55 && kind >= 0.35 ? 0.85 + 0.15 * std::sin(5 * u) : 1;
  return {0, furrows * Vec3{0.35 + 0.3 * tone, 0.52, 0.22}};
}

double height_at(double x, double z) {
  return 9 * noise(x / 70, z / 70, 4) + 0.06 * noise(x, z, 5) + cover_at(x, z).height;
}

Rgba color_at(double x, double z) {
  const Vec3 color = (0.82 + 0.36 * noise(5 * x, 5 * z, 6)) * cover_at(x, z).color;
  return {color[0], color[1], color[2], 1};
}

}  // namespace

Scene survey(const Survey_size& size, Texture_format format) {
  const Index slot_side = chart_quads * size.texels_a_quad + 2 * rim;
  const Index slots_a_row = size.page_side / slot_side;
  const Index slots_a_page = slots_a_row * slots_a_row;
  std::vector<Index> charts = all_indices(std::size_t{size.charts} * size.charts);
  std::sort(charts.begin(), charts.end(),
            [](Index a, Index b) { return scramble(a + 1) < scramble(b + 1); });
  const auto corner_of = [&](Index chart) {
    const Index row = chart / size.charts;
    return Vec2{quad * chart_quads * (chart % size.charts), quad * chart_quads * row};
  };
  const auto texel_of = [&](Index slot) {
    return std::array{slot % slots_a_row * slot_side,
                      slot % slots_a_page / slots_a_row * slot_side};
  };

  Scene_data scene{{Part{{{}, {}, {{"texcoord", Attribute_kind::texcoord, 2, {}}}}, {}}}};
  Indexed_mesh& mesh = scene.parts[0].mesh;
  mesh.position_type = Scalar_type::float32;
  for (Index slot = 0; slot < charts.size(); ++slot) {
    for (Index j = 0; j <= chart_quads; ++j) {
      for (Index i = 0; i <= chart_quads; ++i) {
        const double x = corner_of(charts[slot])[0] + quad * i;
        const double z = corner_of(charts[slot])[1] + quad * j;
        const auto v = static_cast<Index>(mesh.positions.size());
        mesh.positions.push_back(rounded_to_float({x, height_at(x, z), z}));
        const Vec2 texel{1.0 * texel_of(slot)[0] + rim + i * size.texels_a_quad,
                         1.0 * texel_of(slot)[1] + rim + j * size.texels_a_quad};
        mesh.attributes[0].values.insert(
            mesh.attributes[0].values.end(),
            {texel[0] / size.page_side, 1 - texel[1] / size.page_side});
        if (i == chart_quads || j == chart_quads) continue;
        mesh.triangles.insert(
            mesh.triangles.end(),
            {{v, v + chart_quads + 1, v + 1}, {v + 1, v + chart_quads + 1, v + chart_quads + 2}});
        mesh.face_groups.insert(mesh.face_groups.end(), 2, slot / slots_a_page);
      }
    }
  }
  scene.images.resize((charts.size() + slots_a_page - 1) / slots_a_page);
  parallel_for(scene.images.size(), 1, [&](std::size_t number) {
    Bitmap page(size.page_side, size.page_side);
    const auto first = static_cast<Index>(number * slots_a_page);
    for (Index slot = first; slot < std::min<std::size_t>(first + slots_a_page, charts.size());
         ++slot) {
      for (Index y = 0; y < slot_side; ++y) {
        for (Index x = 0; x < slot_side; ++x) {
          const auto along = [&](Index texel) {
            return quad * (texel + 0.5 - rim) / size.texels_a_quad;
          };
          page.set(std::size_t{texel_of(slot)[1] + y} * size.page_side + texel_of(slot)[0] + x,
                   color_at(corner_of(charts[slot])[0] + along(x),
                            corner_of(charts[slot])[1] + along(y)));
        }
      }
    }
    scene.images[number] = encoded_image("page" + std::to_string(number), page, format);
  });
  for (Index page = 0; page < scene.images.size(); ++page) {
    scene.parts[0].groups.push_back({"", "", page});
    scene.materials.push_back(
        {"page" + std::to_string(page), {1, 1, 1, 1}, {{Texture_role::base_color, page}}});
  }
  scene.meters_per_unit = 1;
  return scene_of(std::move(scene));
}

}  // namespace whittle::test
