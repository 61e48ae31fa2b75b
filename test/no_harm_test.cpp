// SPDX-License-Identifier: GPL-3.0-or-later
// Repairs do no harm, and what the input shows stays so.
#include "image/codecs.h"
#include "mesh/attribute_table.h"
#include "support/checks.h"
#include "support/gltf_scene.h"
#include "support/hash.h"

namespace whittle::test {
namespace {

Indexed_mesh reversed(Indexed_mesh mesh, double share = 1) {
  for (std::size_t f = 0; f < mesh.triangles.size(); ++f) {
    if (unit_random(f) < share) std::swap(mesh.triangles[f][1], mesh.triangles[f][2]);
  }
  return mesh;
}

TEST(No_harm, a_closed_solid_faces_outward_and_a_void_inward) {
  const Indexed_mesh hollow = together(sphere(10), reversed(sphere(8, 0.5)));
  const Indexed_mesh beside = moved(sphere(8), [](const Vec3& p) { return p + Vec3{3, 0, 0}; });
  const double volume = describe(together(hollow, beside)).volume;
  for (const Indexed_mesh& input :
       {together(hollow, beside), together(reversed(hollow), beside),
        together(hollow, reversed(beside, 0.8)), reversed(together(hollow, beside))})
    EXPECT_NEAR(describe(simplified(input, to_faces(1200))).volume, volume, 0.02 * volume);
}

TEST(No_harm, the_winding_of_a_gltf_stays) {
  const Scratch folder;
  for (const double share : {0.2, 1.0}) {
    Scene scene = read_scene(Gltf_scene{{{reversed(sphere(8), share)}}, {{}}}.write(folder, "a"));
    const double volume = describe(scene).volume;
    EXPECT_THAT(simplify(scene, to_faces(500)).warnings,
                testing::Not(Contains(HasSubstr("turned"))));
    EXPECT_NEAR(describe(scene).volume, volume, 0.1);
  }
}

TEST(No_harm, welding_leaves_stacked_sheets_apart) {
  Scene scene(stacked_sheets(4, 8));
  EXPECT_THAT(weld(scene, Length::units(5e-4)), IsEmpty());
  EXPECT_EQ(describe(scene).components, 4U);
}

TEST(No_harm, without_welding_vertices_of_arrays_that_coincide_stay_apart) {
  const Indexed_mesh halves = together(plane(8), moved(plane(8), [](const Vec3& p) {
                                         return p + Vec3{1, 0, 0};
                                       }));
  Simplify_options options = to_faces(4);
  EXPECT_EQ(simplified(halves, options).positions.size(), 6U);
  options.weld = Length::units(0);
  EXPECT_EQ(simplified(halves, options).positions.size(), 8U);
}

TEST(No_harm, flat_facets_stay_flat_in_a_gltf) {
  const Scratch folder;
  Scene scene(sphere(16));
  compute_normals(scene, 0);
  simplify(scene, to_faces(800));
  write_scene(scene, folder / "a.glb");
  const Indexed_mesh mesh = read_scene(folder / "a.glb").mesh();
  for (const Triangle& t : mesh.triangles) {
    for (const Index v : t) {
      const double* n = row_of(mesh.attributes.at(0), v);
      ASSERT_GT(dot({n[0], n[1], n[2]}, normalized(area_normal(corners_of(mesh.positions, t)))),
                0.99999);
    }
  }
}

TEST(No_harm, scalars_and_texture_coordinates_stay_in_their_ranges) {
  for (const Attribute_kind kind : {Attribute_kind::scalar, Attribute_kind::texcoord}) {
    Indexed_mesh input = terrain(40);
    add_attribute(input, "field", kind, [](const Vec3& p) {
      return std::vector{std::clamp(0.5 + 2 * std::sin(5 * p[0]), 0.2, 1.0), std::sin(3 * p[1])};
    });
    const Indexed_mesh output = simplified(input, to_faces(200));
    for (std::size_t j = 0; j < 2; ++j) {
      EXPECT_GE(range_of(output.attributes[0], j)[0], range_of(input.attributes[0], j)[0]);
      EXPECT_LE(range_of(output.attributes[0], j)[1], range_of(input.attributes[0], j)[1]);
    }
  }
}

TEST(No_harm, a_rim_in_one_plane_stays_in_it) {
  const Vec3 up = normalized({1, 2, 3});
  const Vec3 right = normalized(cross(up, {1, 0, 0}));
  const Indexed_mesh dome =
      moved(faces_where(sphere(20), [](const Vec3& p) { return p[2] > 0; }), [&](const Vec3& p) {
        return (1 + 0.1 * std::sin(6 * p[0] + 4 * p[2])) *
               (p[0] * right + p[1] * cross(up, right) + p[2] * up);
      });
  const Indexed_mesh output = simplified(dome, to_faces(150));
  const auto on_rim = std::count_if(output.positions.begin(), output.positions.end(),
                                    [&](const Vec3& p) { return std::abs(dot(p, up)) < 1e-12; });
  EXPECT_EQ(static_cast<std::size_t>(on_rim), describe(output).border_edges);
}

TEST(No_harm, colour_under_zero_alpha_survives_webp) {
  Bitmap bitmap(64, 64);
  for (std::size_t i = 0; i < bitmap.width * bitmap.height; ++i)
    bitmap.set(i, i % 64 < 16   ? Rgba{0, 0, 1, 1}
                  : i % 64 < 40 ? Rgba{1, 0, 0, 0}
                                : Rgba{0, 1, 0, 0});
  const Bitmap back = decode_image(encode_webp(bitmap)).value();
  for (const std::size_t texel : {28, 56}) {
    for (std::size_t j = 0; j < 4; ++j)
      EXPECT_NEAR(back.bytes[4 * texel + j], bitmap.bytes[4 * texel + j], 12);
  }
}

TEST(No_harm, the_comments_of_a_ply_stay_or_are_named) {
  const Scratch folder;
  write_scene(Scene(terrain(6)), folder / "a.ply", {true});
  std::string text = contents(folder / "a.ply");
  const std::string comments = "comment crs EPSG:25832\nobj_info offset 400000 5600000 0\n";
  Scene scene = read_scene(folder.write("a.ply", text.insert(text.find("element"), comments)));
  simplify(scene, to_faces(20));
  EXPECT_THAT(write_scene(scene, folder / "b.ply"), IsEmpty());
  EXPECT_THAT(contents(folder / "b.ply"), HasSubstr(comments));
  EXPECT_THAT(write_scene(scene, folder / "b.off"), Contains(HasSubstr("comments")));
}

}  // namespace
}  // namespace whittle::test
