// SPDX-License-Identifier: GPL-3.0-or-later
#include "texture/atlas.h"

#include <fmt/core.h>

#include "geometry/ear_clipping.h"
#include "geometry/even_split.h"
#include "mesh/attribute_table.h"
#include "mesh/mesh_edits.h"
#include "support/parallel.h"
#include "support/progress.h"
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
/// A chart is cut if it is longer than this share of the side of a square with the page's surface.
/// Fewer, larger charts cannot fill two thirds of a page.
constexpr double longest_chart = 0.5;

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
};

class Page_packer {
 public:
  explicit Page_packer(const std::vector<Chart>& charts) : charts_(charts) {
    for (const Chart& chart : charts) {
      longest_ = std::max(longest_, chart.extent[0]);
      for (std::size_t i = 0; i < chart.points.size(); i += 3)
        area_ += std::abs(signed_area(chart.points[i].data(), chart.points[i + 1].data(),
                                      chart.points[i + 2].data())) /
                 2;
    }
  }

  /// The densest that it finds within a square. The height of a packing tells the next density.
  Page_layout fill(int side) const {
    constexpr int enough_tries = 4;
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
    if (!best)
      throw Option_error(
          fmt::format("{} charts do not fit a texture of {} texels a side; give a larger size",
                      charts_.size(), side));
    return std::move(*best);
  }

  /// One whose charts cover about so many texels, on a page no larger than they need.
  Page_layout fit(double texels, int longest_side) const {
    Page_layout layout = packed(
        std::min(std::sqrt(texels / area_), (longest_side - chart_rim) / longest_), std::nullopt);
    return std::max(layout.width, layout.packing.height) <= longest_side ? layout
                                                                         : fill(longest_side);
  }

 private:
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
  double longest_ = 1e-100;
};

/// Fills in the faces of each page, and returns the surface that each has.
std::vector<double> deal_to_pages(const std::vector<Part>& parts, std::size_t pages, Atlas& atlas) {
  std::vector<std::pair<std::size_t, Index>> faces;
  std::vector<Vec3> places;
  std::vector<double> areas;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    const double scale = square(parts[i].largest_scale());
    for (Index f = 0; is_drawn(parts[i]) && f < parts[i].mesh.triangles.size(); ++f) {
      const Corners t = corners_of(parts[i].mesh.positions, parts[i].mesh.triangles[f]);
      faces.emplace_back(i, f);
      places.push_back(parts[i].placements[0].point(centroid(t)));
      areas.push_back(scale * area(t));
    }
  }
  const std::vector<std::vector<Index>> cells = split_evenly(places, areas, pages);
  atlas.faces.assign(parts.size(), std::vector<std::vector<Index>>(cells.size()));
  std::vector<double> surfaces(cells.size());
  for (std::size_t page = 0; page < cells.size(); ++page) {
    for (const Index i : cells[page]) {
      atlas.faces[faces[i].first][page].push_back(faces[i].second);
      surfaces[page] += areas[i];
    }
  }
  return surfaces;
}

}  // namespace

Atlas lay_out_atlas(std::vector<Part>& parts, const Atlas_size& size) {
  Atlas atlas;
  std::vector<std::vector<double>> values(parts.size());
  for (const double surface : deal_to_pages(parts, size.pages, atlas)) {
    std::vector<Chart> charts;
    for (std::size_t i = 0; i < parts.size(); ++i) {
      const std::vector<Index>& faces = atlas.faces[i][atlas.pages.size()];
      if (faces.empty()) continue;
      values[i].resize(6 * parts[i].mesh.triangles.size());
      for (Chart& chart : charts_of(parts[i], i, faces, longest_chart * std::sqrt(surface)))
        charts.push_back(std::move(chart));
    }
    const auto side = static_cast<int>(size.side);
    const Page_layout layout =
        size.texels ? Page_packer(charts).fit(*size.texels, side) : Page_packer(charts).fill(side);
    const int height = size.texels ? in_whole_blocks(layout.packing.height) : side;
    atlas.pages.push_back(
        {static_cast<std::size_t>(layout.width), static_cast<std::size_t>(height)});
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
