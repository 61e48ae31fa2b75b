// SPDX-License-Identifier: GPL-3.0-or-later
#include <nlohmann/json.hpp>

#include "support/checks.h"
#include "support/parts.h"
#include "whittle/surfaces.h"

namespace whittle::test {
namespace {

std::multiset<std::pair<Surface_kind, long>> kinds_and_radii(const Surface_segmentation& found) {
  std::multiset<std::pair<Surface_kind, long>> result;
  for (const Recognised_surface& surface : found.surfaces) {
    if (surface.kind != Surface_kind::plane)
      result.emplace(surface.kind, std::lround(1000 * surface.radius));
  }
  return result;
}

TEST(Surfaces, a_turned_and_rounded_part_gives_back_its_design) {
  for (const unsigned seed : {1, 2, 3}) {
    const Surface_segmentation found = recognise_surfaces(as_exported(flange(), seed));
    EXPECT_EQ(kinds_and_radii(found),
              (std::multiset<std::pair<Surface_kind, long>>{{Surface_kind::cylinder, 1625},
                                                            {Surface_kind::cylinder, 3000},
                                                            {Surface_kind::cylinder, 6000},
                                                            {Surface_kind::cone, 0},
                                                            {Surface_kind::torus, 8000}}));
    EXPECT_EQ(found.surfaces.size(), 12U);
    EXPECT_EQ(found.corners.size(), 8U);
    const auto count = [&](Curve_kind kind, bool sharp) {
      return std::count_if(
          found.curves.begin(), found.curves.end(),
          [&](const Recognised_curve& c) { return c.kind == kind && c.sharp == sharp; });
    };
    EXPECT_EQ(count(Curve_kind::line, true), 12);
    EXPECT_EQ(count(Curve_kind::circle, true), 6);
    EXPECT_EQ(count(Curve_kind::circle, false), 2);
    for (const Recognised_surface& surface : found.surfaces) {
      EXPECT_NEAR(surface.half_angle, surface.kind == Surface_kind::cone ? 45 : 0, 0.01);
      EXPECT_NEAR(surface.minor_radius, surface.kind == Surface_kind::torus ? 2 : 0, 0.01);
    }
  }
}

TEST(Surfaces, a_bore_whose_normals_cancel_exactly_is_no_plane) {
  // Floats have one step all over it, so that rounding keeps its symmetry.
  Indexed_mesh mesh = plate(2, 2);
  for (Position& p : mesh.positions) p = rounded_to_float(p + Vec3{600, 600, 0});
  EXPECT_THAT(
      kinds_and_radii(recognise_surfaces(mesh)),
      testing::AllOf(testing::SizeIs(4), testing::Each(std::pair(Surface_kind::cylinder, 2000L))));
}

TEST(Surfaces, a_sphere_is_one_and_a_terrain_is_free_form) {
  EXPECT_THAT(kinds_and_radii(recognise_surfaces(sphere(8, 2))),
              testing::ElementsAre(std::pair(Surface_kind::sphere, 2000L)));
  const Indexed_mesh hills = terrain(40);
  double free_form = 0;
  for (const Recognised_surface& surface : recognise_surfaces(hills).surfaces)
    free_form += surface.kind == Surface_kind::free_form ? surface.area : 0;
  EXPECT_GT(free_form, 0.9 * describe(hills).area);
}

TEST(Surfaces, triangles_alone_tell_what_the_step_file_knows) {
  SKIP_WITHOUT_STEP();
  for (const char* name : {"bracket", "axle", "rounded_tray", "tapered_boss"}) {
    Indexed_mesh mesh = as_exported(read_scene(design(name)).mesh(), 4);
    const Surface_segmentation known = recognise_surfaces(mesh);
    mesh.face_attributes.clear();
    const Surface_segmentation found = recognise_surfaces(mesh);
    double right = 0;
    for (std::size_t f = 0; f < mesh.triangles.size(); ++f) {
      const Recognised_surface& a = known.surfaces[known.labels[f]];
      const Recognised_surface& b = found.surfaces[found.labels[f]];
      if (a.kind != Surface_kind::free_form && a.kind == b.kind &&
          std::abs(a.radius - b.radius) <= 0.01 * a.radius)
        right += area(corners_of(mesh.positions, mesh.triangles[f]));
    }
    EXPECT_GT(right, 0.97 * describe(mesh).area) << name;
  }
}

TEST(Surfaces, segment_prints_their_parameters) {
  const Scratch folder;
  write_scene(Scene(flange()), folder / "in.stl");
  const Outcome run = run_whittle(
      {"segment", folder / "in.stl", folder / "out.ply", "--method", "surfaces", "--json"});
  ASSERT_EQ(run.status, 0) << run.err;
  const auto report = nlohmann::json::parse(run.out);
  std::set<long> radii;
  for (const auto& surface : report["surfaces"]) {
    if (surface["kind"] == "cylinder")
      radii.insert(std::lround(1000 * surface["radius"].get<double>()));
  }
  EXPECT_EQ(radii, (std::set<long>{1625, 3000, 6000}));
}

}  // namespace

}  // namespace whittle::test
