// SPDX-License-Identifier: GPL-3.0-or-later
#include "texture/texel_transfer.h"

#include "image/texel_cover.h"
#include "mesh/attribute_table.h"
#include "scene/material_keys.h"
#include "support/progress.h"

namespace whittle::internal {
namespace {

constexpr Index longest_span = 64;

/// Multiplies a texel by those factors of its material that the new one does not have.
Rgba with_factors(Rgba texel, Texture_role role, const Material& material,
                  const Folded_factors& folded) {
  const auto tint = [&](const auto& factor) {
    for (std::size_t c = 0; c < 3; ++c) texel[c] = to_srgb(to_linear(texel[c]) * factor[c]);
  };
  if (role == Texture_role::base_color && folded.base_color) {
    tint(material.base_color);
    texel[3] =
        material.is_blended() || material.has_see_through
            ? texel[3] * (material.gltf_index || material.blends ? material.base_color[3] : 1)
            : 1;
  }
  if (role == Texture_role::emissive && folded.emissive) tint(material.emissive);
  if (role == Texture_role::metallic_roughness && folded.metallic_roughness) {
    texel[1] *= material.roughness;
    texel[2] *= material.metallic;
  }
  return texel;
}

/// Goes through texels that lie side by side, so that each search starts from the last.
class Texel_walk {
 public:
  /// `textures` has one for each group of the original and each map, or null.
  Texel_walk(const Texel_transfer& transfer, const std::vector<const Texture*>& textures,
             std::vector<Baked_map>& maps)
      : transfer_(transfer),
        from_(transfer.from),
        textures_(textures),
        maps_(maps),
        sums_(maps.size()) {}

  void enter(Index face, const Corners& flat) {
    if (std::exchange(face_, face) == face) return;
    flat_ = flat;
    corners_ = transfer_.to.tree().corners(face);
    normal_ = area_normal(corners_);
    const double texels = 2 * area(flat);
    texel_ = texels > 0 ? std::sqrt(length(normal_) / texels) : 0;
    for (std::size_t k = 0; k < 3; ++k) {
      const Vec3 side = flat[previous_corner(k)] - flat[next_corner(k)];
      const double scale = texels > 0 ? 1 / area_normal(flat)[2] : 0;
      step_[0][k] = -scale * side[1];
      step_[1][k] = scale * side[0];
    }
    reach_ = -1;
  }

  void bake(Index x, Index y) {
    const Vec3 at = on_face({static_cast<double>(x), static_cast<double>(y), 0});
    const Vec3 p = point_at(corners_, at);
    if (transfer_.takes && !transfer_.takes(p)) return;
    std::fill(sums_.begin(), sums_.end(), Rgba{});
    const double spread = transfer_.samples > 1 ? 0.25 : 0;
    for (unsigned s = 0; s < transfer_.samples; ++s) {
      // The first two lie on a diagonal.
      const Vec3 own = point_at(corners_, at + (s % 2 == 1 ? spread : -spread) * step_[0] +
                                              (s == 1 || s == 2 ? spread : -spread) * step_[1]);
      if (s > 0 && is_on_large_face_) {
        near_.barycentric = project(own, from_.tree().corners(near_.face)).barycentric;
      } else {
        move_to(own);
      }
      add_sample(at, 1.0 / transfer_.samples);
    }
    for (std::size_t m = 0; m < maps_.size(); ++m)
      maps_[m].bitmap.set(std::size_t{y} * maps_[m].bitmap.width + x, sums_[m]);
  }

 private:
  Vec3 on_face(const Vec3& texel) const {
    const Vec3 at =
        Vec3{1, 0, 0} + (texel[0] - flat_[0][0]) * step_[0] + (texel[1] - flat_[0][1]) * step_[1];
    return std::min({at[0], at[1], at[2]}) > 0 ? at : project(texel, flat_).barycentric;
  }

  bool suits(Index other) const {
    return dot(area_normal(from_.tree().corners(other)), normal_) >= 0 &&
           (transfer_.stand_ins.empty() || transfer_.stand_ins[from_.part().group_index(other)] ==
                                               transfer_.to.part().group_index(face_));
  }

  /// To the nearest point of the original, or one nearly as near that has the face's material and
  /// side. Where samples are averaged, it stays on the last face for as long as it is over that,
  /// which saves most searches.
  void move_to(const Vec3& p) {
    if (transfer_.samples > 1 && reach_ >= 0) {
      const Projection foot = project(p, from_.tree().corners(near_.face));
      if (foot.squared_distance <= reach_ &&
          std::min({foot.barycentric[0], foot.barycentric[1], foot.barycentric[2]}) > 0) {
        near_.barycentric = foot.barycentric;
        return;
      }
    }
    near_ = from_.tree().closest(p, near_.face);
    const double distance = std::sqrt(near_.squared_distance);
    if (!suits(near_.face)) {
      const Closest_point suitable = from_.tree().closest_if(
          p, 3 * distance + std::min(1e-3 * from_.box().diagonal(), 64 * texel_),
          [this](Index other) { return suits(other); });
      if (suitable.face != no_index) near_ = suitable;
    }
    reach_ = square(std::sqrt(near_.squared_distance) + texel_);
    is_on_large_face_ =
        squared_length(area_normal(from_.tree().corners(near_.face))) > square(4 * square(texel_));
  }

  void add_sample(const Vec3& at, double weight) {
    const Index group = from_.part().group_index(near_.face);
    for (std::size_t m = 0; m < maps_.size(); ++m) {
      const Texture* texture = textures_[group * maps_.size() + m];
      const Rgba sample = maps_[m].holds_normals() ? normal_at(texture, at)
                                                   : value_of(texture, maps_[m].purpose.first);
      for (std::size_t c = 0; c < 4; ++c) sums_[m][c] += weight * sample[c];
    }
  }

  Rgba normal_at(const Texture* texture, const Vec3& at) const {
    const Transform frame{transfer_.to.tangent_frame(face_, at, 0), {}};
    Vec3 n = frame.determinant() > 1e-6
                 ? frame.undo_direction(from_.bent_normal(texture, near_.face, near_.barycentric))
                 : Vec3{0, 0, 1};
    n = normalized({n[0], n[1], std::max(n[2], 0.02)});
    return {0.5 + 0.5 * n[0], 0.5 + 0.5 * n[1], 0.5 + 0.5 * n[2], 1};
  }

  Rgba value_of(const Texture* texture, Texture_role role) const {
    Rgba result{1, 1, 1, 1};
    if (texture != nullptr)
      result = from_.texel(*texture, near_.face, near_.barycentric).value_or(result);
    const std::optional<Rgba> paint = role == Texture_role::base_color
                                          ? from_.painted_color(near_.face, near_.barycentric)
                                          : std::nullopt;
    for (std::size_t c = 0; paint && c < 4; ++c)
      result[c] = c < 3 ? to_srgb((result[c] < 1 ? to_linear(result[c]) : 1) * (*paint)[c])
                        : result[c] * (*paint)[c];
    const Old_looks& looks = transfer_.looks;
    const std::optional<Index> own = from_.part().group_of(near_.face).material;
    const std::optional<Index> material = own ? own : looks.plain;
    return material ? with_factors(result, role, looks.materials[*material],
                                   transfer_.folded[transfer_.to.part().group_index(face_)])
                    : result;
  }

  const Texel_transfer& transfer_;
  const Surface& from_;
  const std::vector<const Texture*>& textures_;
  std::vector<Baked_map>& maps_;
  std::vector<Rgba> sums_;

  Index face_ = no_index;
  Corners flat_{};
  Corners corners_{};
  Vec3 normal_{};
  /// A texel's length on the face, and what a step of one in x and in y adds to the barycentric
  /// coordinates.
  double texel_ = 0;
  std::array<Vec3, 2> step_{};
  Closest_point near_;
  /// The squared distance up to which `near_`'s face is kept.
  double reach_ = -1;
  /// Whether that face spans several texels, and so serves all samples of one with no search.
  bool is_on_large_face_ = false;
};

}  // namespace

Texel_owners::Texel_owners(const Indexed_mesh& mesh, const std::vector<Index>& faces,
                           const Image_size& page, std::vector<Index>& owners) {
  const Attribute& texcoords = *find_attribute(mesh.attributes, Attribute_kind::texcoord);
  for (const Index f : faces) {
    Corners uv{};
    for (std::size_t k = 0; k < 3; ++k)
      uv[k] = {row_of(texcoords, mesh.triangles[f][k])[0],
               row_of(texcoords, mesh.triangles[f][k])[1], 0};
    flat.push_back(in_texels(uv, page[0], page[1]));
  }
  const auto for_each_touched = [&](const auto& visit) {
    for (Index f = 0; f < flat.size(); ++f) {
      for_each_touched_row(flat[f], [&](long long y, long long first, long long last) {
        assert(y >= 0 && first >= 0 && static_cast<std::size_t>(y) < page[1] &&
               static_cast<std::size_t>(last) < page[0]);
        for (auto x = static_cast<Index>(first); x <= last; ++x)
          visit(f, x, static_cast<Index>(y), owners[static_cast<std::size_t>(y) * page[0] + x]);
      });
    }
  };
  for_each_touched([&](Index f, Index x, Index y, Index& known) {
    if (known != no_index) {
      const Vec3 p{static_cast<double>(x), static_cast<double>(y), 0};
      const double to_known = project(p, flat[known]).squared_distance;
      if (to_known == 0 || to_known <= project(p, flat[f]).squared_distance) return;
    }
    known = f;
  });
  for_each_touched([&](Index f, Index x, Index y, Index known) {
    if (known != f) return;
    const bool goes_on = !spans.empty() && spans.back().face == f && spans.back().y == y &&
                         spans.back().first + spans.back().count == x &&
                         spans.back().count < longest_span;
    if (!goes_on) spans.push_back({f, y, x, 0});
    ++spans.back().count;
  });
}

void Texel_transfer::run(const std::vector<Index>& faces, const std::vector<Corners>& flat,
                         const std::vector<Texel_owners::Span>& spans,
                         std::vector<Baked_map>& maps) const {
  std::vector<const Texture*> textures;
  for (const Face_group& group : from.part().groups) {
    for (const Baked_map& map : maps) {
      const Texture*& found = textures.emplace_back();
      if (!group.material) continue;
      for (const Texture& texture : looks.materials[*group.material].textures) {
        if (found == nullptr && purpose_of(texture) == map.purpose) found = &texture;
      }
    }
  }
  for_each_chunk_with_checkpoints(spans.size(), 1024, 0.1, [&](std::size_t begin, std::size_t end) {
    Texel_walk walk(*this, textures, maps);
    for (std::size_t i = begin; i < end; ++i) {
      const Texel_owners::Span& span = spans[i];
      walk.enter(faces[span.face], flat[span.face]);
      // To and fro, so that each texel is beside the last.
      for (Index k = 0; k < span.count; ++k)
        walk.bake(span.first + (span.y % 2 == 0 ? k : span.count - 1 - k), span.y);
    }
  });
}

}  // namespace whittle::internal
