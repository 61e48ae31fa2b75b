// SPDX-License-Identifier: GPL-3.0-or-later
#include "texture/atlas.h"

#include <fmt/format.h>

#include "geometry/ear_clipping.h"
#include "geometry/even_split.h"
#include "mesh/attribute_table.h"
#include "mesh/mesh_edits.h"
#include "support/parallel.h"
#include "support/progress.h"
#include "support/select.h"
#include "texture/charts.h"
#include "texture/packing.h"
#include "whittle/error.h"

namespace whittle::internal {
namespace {

/// Texels around those that a chart's look-ups touch. A page that grows with its charts can afford
/// more, which keeps a further level of the mipmap clean.
constexpr int narrow_gutter = 1;
constexpr int wide_gutter = 2;
/// The most that a gutter and the touched texels add to a chart's length.
constexpr double chart_rim = 2 * wide_gutter + 3;
/// A few large charts may fit a page well, or leave much of it empty. Under this fill, the page's
/// faces are cut into these numbers of straight-edged regions, and the best is kept. That cannot
/// help if no chart has the last share of the surface.
constexpr double good_fill = 0.68;
constexpr std::array<std::size_t, 5> region_counts{1, 3, 10, 28, 90};
constexpr double large_chart_share = 0.025;
/// The gutter of the smallest chart takes a third of this.
constexpr std::size_t least_texels_a_chart = 64;

/// A corner in texels, after some quarter turns.
Vec3 turned_corner(const Vec2& p, double density, std::size_t turn) {
  const Vec3 own = turn % 2 == 0 ? Vec3{p[0], -p[1], 0} : Vec3{p[1], p[0], 0};
  return (turn < 2 ? density : -density) * own;
}

std::vector<std::vector<Footprint>> footprints_of(const std::vector<Chart>& charts, double density,
                                                  int gutter, std::size_t turns = 4) {
  std::vector<std::vector<Footprint>> footprints(charts.size());
  parallel_for(charts.size(), 16, [&](std::size_t c) {
    std::vector<Corners> triangles(charts[c].faces.size());
    for (std::size_t turn = 0; turn < turns; ++turn) {
      if (turn >= 2) {
        footprints[c].push_back(footprints[c][turn - 2].turned_around());
        continue;
      }
      for (std::size_t i = 0; i < charts[c].points.size(); ++i)
        triangles[i / 3][i % 3] = turned_corner(charts[c].points[i], density, turn);
      footprints[c].emplace_back(triangles, gutter);
    }
  });
  return footprints;
}

struct Page_layout {
  /// Texels a world unit.
  double density;
  std::vector<std::vector<Footprint>> footprints;
  int width;
  Packing packing;
  Image_size page = {};
  /// The share of the page that the charts cover.
  double fill = 0;
};

class Page_packer {
 public:
  explicit Page_packer(const std::vector<Chart>& charts) : charts_(charts) {
    for (const Chart& chart : charts) {
      longest_ = std::max(longest_, chart.extent[0]);
      double own = 0;
      for (std::size_t i = 0; i < chart.points.size(); i += 3)
        own += std::abs(signed_area(chart.points[i].data(), chart.points[i + 1].data(),
                                    chart.points[i + 2].data())) /
               2;
      area_ += own;
      largest_ = std::max(largest_, own);
    }
  }

  bool has_large_chart() const { return largest_ > large_chart_share * area_; }

  /// Nothing if the charts do not fit.
  std::optional<Page_layout> run(const Atlas_size& size) const {
    const auto side = static_cast<int>(size.side);
    std::optional<Page_layout> found = size.texels ? fit(*size.texels, side) : fill(side);
    if (!found) return found;
    Page_layout& layout = *found;
    layout.page = {
        static_cast<std::size_t>(layout.width),
        size.texels ? static_cast<std::size_t>(in_whole_blocks(layout.packing.height)) : size.side};
    layout.fill =
        area_ * square(layout.density) / static_cast<double>(layout.page[0] * layout.page[1]);
    return found;
  }

 private:
  /// The densest that it finds within a square. The height of a packing tells the next density.
  std::optional<Page_layout> fill(int side) const {
    // Few charts pack quickly, and their height moves in steps.
    const int enough_tries = charts_.size() < 300 ? 7 : 4;
    constexpr int most_tries = 24;
    constexpr double full_enough = 0.985;
    std::optional<Page_layout> best;
    double too_dense = (side - chart_rim) / longest_;
    double density = std::min(too_dense, side / std::sqrt(area_));
    // Footprints take far less time than a packing.
    for (int round = 0; round < 3; ++round)
      density = std::min(
          too_dense, density * side *
                         std::sqrt(usual_packing_fill /
                                   texels_of(footprints_of(charts_, density, narrow_gutter, 1))));
    for (int tries = 0; tries < (best ? enough_tries : most_tries); ++tries) {
      checkpoint();
      Page_layout layout = packed(density, side);
      const double share = static_cast<double>(layout.packing.height) / side;
      if (share > 1) {
        too_dense = density;
      } else {
        best = std::move(layout);
      }
      const double fits = best ? best->density : 0;
      if ((share <= 1 && share > full_enough) || fits > 0.995 * too_dense) break;
      // Where gutters take most of the page, the height falls more slowly than the density.
      density *= std::sqrt((1 + full_enough) / 2 / share) * (!best && tries > 2 ? 0.8 : 1);
      if (density <= fits || density >= too_dense) density = (fits + too_dense) / 2;
    }
    return best;
  }

  /// One whose charts cover about so many texels, on a page no larger than they need.
  std::optional<Page_layout> fit(double texels, int longest_side) const {
    Page_layout layout = packed(
        std::min(std::sqrt(texels / area_), (longest_side - chart_rim) / longest_), std::nullopt);
    return std::max(layout.width, layout.packing.height) <= longest_side ? layout
                                                                         : fill(longest_side);
  }

  Page_layout packed(double density, std::optional<int> width) const {
    Page_layout layout{
        density, footprints_of(charts_, density, width ? narrow_gutter : wide_gutter), 0, {}};
    layout.width = width.value_or(square_width(layout.footprints));
    layout.packing = pack(layout.footprints, layout.width,
                          width ? Packing::Care::thorough : Packing::Care::quick);
    return layout;
  }

  const std::vector<Chart>& charts_;
  double area_ = 1e-200;
  double largest_ = 0;
  double longest_ = 1e-100;
};

/// The faces of all drawn parts, in one list.
class Drawn_faces {
 public:
  explicit Drawn_faces(const std::vector<Part>& parts) {
    for (std::size_t i = 0; i < parts.size(); ++i) {
      const double scale = square(parts[i].largest_scale());
      for (Index f = 0; is_drawn(parts[i]) && f < parts[i].mesh.triangles.size(); ++f) {
        const Corners t = corners_of(parts[i].mesh.positions, parts[i].mesh.triangles[f]);
        faces_.emplace_back(i, f);
        places_.push_back(parts[i].placements[0].point(centroid(t)));
        areas_.push_back(scale * area(t));
      }
    }
  }

  std::vector<Index> all() const { return all_indices(faces_.size()); }

  /// Into regions with about the same surface.
  std::vector<std::vector<Index>> split(const std::vector<Index>& some, std::size_t count) const {
    std::vector<std::vector<Index>> regions =
        split_evenly(select(places_, some), select(areas_, some), count);
    for (std::vector<Index>& region : regions) region = select(some, region);
    return regions;
  }

  std::map<std::size_t, std::vector<Index>> by_part(const std::vector<Index>& some) const {
    std::map<std::size_t, std::vector<Index>> lists;
    for (const Index i : some) lists[faces_[i].first].push_back(faces_[i].second);
    return lists;
  }

 private:
  std::vector<std::pair<std::size_t, Index>> faces_;
  std::vector<Vec3> places_;
  std::vector<double> areas_;
};

std::pair<std::vector<Chart>, Page_layout> lay_out_page(const std::vector<Part>& parts,
                                                        const Drawn_faces& drawn,
                                                        const std::vector<Index>& page,
                                                        Atlas_size size) {
  std::optional<std::pair<std::vector<Chart>, Page_layout>> best;
  for (const std::size_t regions : region_counts) {
    std::vector<Chart> charts;
    for (const std::vector<Index>& region : drawn.split(page, regions)) {
      for (const auto& [part, faces] : drawn.by_part(region)) {
        for (Chart& chart : charts_of(parts[part], part, faces)) charts.push_back(std::move(chart));
      }
    }
    while (!best && size.may_grow && 2 * size.side <= largest_page_side &&
           size.side * size.side < least_texels_a_chart * charts.size())
      size.side *= 2;
    // A page that grows with its charts loses no texels to its gaps, which take few bytes.
    const bool may_improve = !size.texels && Page_packer(charts).has_large_chart();
    std::optional<Page_layout> layout = Page_packer(charts).run(size);
    if (!layout && !best)
      throw Option_error(
          fmt::format("{} charts do not fit a texture of {} texels a side; give a larger size",
                      charts.size(), size.side));
    if (layout && (!best || layout->fill > best->second.fill))
      best.emplace(std::move(charts), std::move(*layout));
    if (!may_improve || best.value().second.fill >= good_fill) break;
  }
  return std::move(best).value();
}

}  // namespace

Atlas lay_out_atlas(std::vector<Part>& parts, const Atlas_size& size) {
  const Drawn_faces drawn(parts);
  const std::vector<std::vector<Index>> pages = drawn.split(drawn.all(), size.pages);
  Atlas atlas{{}, {parts.size(), std::vector<std::vector<Index>>(pages.size())}};
  std::vector<std::vector<double>> values(parts.size());
  for (const std::vector<Index>& page : pages) {
    for (auto& [part, faces] : drawn.by_part(page)) {
      values[part].resize(6 * parts[part].mesh.triangles.size());
      atlas.faces[part][atlas.pages.size()] = std::move(faces);
    }
    const auto [charts, layout] = lay_out_page(parts, drawn, page, size);
    const auto height = static_cast<double>(atlas.pages.emplace_back(layout.page)[1]);
    for (std::size_t c = 0; c < charts.size(); ++c) {
      const Packing::Place& place = layout.packing.places[c];
      const auto [left, top] = layout.footprints[c][place.turn].origin;
      for (std::size_t i = 0; i < charts[c].points.size(); ++i) {
        const Vec3 p = turned_corner(charts[c].points[i], layout.density, place.turn);
        double* uv = &values[charts[c].part][6 * std::size_t{charts[c].faces[i / 3]} + 2 * (i % 3)];
        uv[0] = (p[0] + static_cast<double>(place.x - left) + 0.5) / layout.width;
        uv[1] = 1 - (p[1] + static_cast<double>(place.y - top) + 0.5) / height;
      }
    }
  }
  for (std::size_t i = 0; i < parts.size(); ++i) {
    if (!values[i].empty())
      add_corner_attribute(parts[i].mesh, {"texcoord", Attribute_kind::texcoord, 2, {}}, values[i]);
  }
  return atlas;
}

void add_tangents(Indexed_mesh& mesh) {
  const Attribute& texcoords = *find_attribute(mesh.attributes, Attribute_kind::texcoord);
  const Attribute& normals = *find_attribute(mesh.attributes, Attribute_kind::normal);
  std::vector<Vec3> sums(mesh.positions.size());
  for (const Triangle& t : mesh.triangles) {
    const Vec3 along_u = texture_axes(
        corners_of(mesh.positions, t),
        {row_of(texcoords, t[0]), row_of(texcoords, t[1]), row_of(texcoords, t[2])})[0];
    for (const Index v : t) sums[v] += along_u;
  }
  Attribute tangents{"tangent", Attribute_kind::tangent, 4, {}};
  for (std::size_t v = 0; v < sums.size(); ++v) {
    const Vec3 n{row_of(normals, v)[0], row_of(normals, v)[1], row_of(normals, v)[2]};
    const Vec3 square_to_normal = normalized(cross(n, cross(sums[v], n)));
    const Vec3 tangent = square_to_normal != Vec3{} ? square_to_normal : Plane_frame({}, n).x;
    tangents.values.insert(tangents.values.end(), {tangent[0], tangent[1], tangent[2], 1});
  }
  mesh.attributes.push_back(std::move(tangents));
}

}  // namespace whittle::internal
