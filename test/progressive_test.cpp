// SPDX-License-Identifier: GPL-3.0-or-later
#include "whittle/progressive.h"

#include "mesh/attribute_table.h"
#include "support/checks.h"
#include "support/property.h"

namespace whittle::test {
namespace {

constexpr std::size_t all_faces = std::numeric_limits<std::size_t>::max();

/// With colours, creases, two groups, a face attribute and a line.
Indexed_mesh decorated(Indexed_mesh mesh) {
  add_attribute(mesh, "color", Attribute_kind::color, [](const Vec3& p) {
    return std::vector<double>{std::abs(std::sin(p[0])), 0.5, std::abs(std::cos(3 * p[1]))};
  });
  for (const Triangle& t : mesh.triangles)
    mesh.face_groups.push_back(mesh.positions[t[0]][0] > 0.3 ? 1 : 0);
  mesh.face_attributes = {
      {"part", Attribute_kind::label, 1, {mesh.face_groups.begin(), mesh.face_groups.end()}}};
  mesh.lines = {{0, 7}};
  Scene scene(mesh);
  compute_normals(scene, 20);
  return scene.mesh();
}

void expect_same(const Indexed_mesh& a, const Indexed_mesh& b) {
  EXPECT_TRUE(a.positions == b.positions && a.triangles == b.triangles &&
              a.face_groups == b.face_groups && a.lines == b.lines);
  ASSERT_EQ(a.attributes.size() + a.face_attributes.size(),
            b.attributes.size() + b.face_attributes.size());
  for (std::size_t i = 0; i < a.attributes.size(); ++i)
    EXPECT_TRUE(a.attributes[i].values == b.attributes[i].values);
  for (std::size_t i = 0; i < a.face_attributes.size(); ++i)
    EXPECT_TRUE(a.face_attributes[i].values == b.face_attributes[i].values);
}

Indexed_mesh level(Progressive_mesh& mesh, std::size_t faces) {
  mesh.set_faces(faces);
  return mesh.scene().mesh();
}

TEST(Progressive, every_level_is_a_manifold_and_the_last_is_the_input_also_from_a_file) {
  const Scratch folder;
  for_all_seeds(16, [&](unsigned seed) {
    Indexed_mesh input = seed % 4 == 0 ? random_shape(seed) : decorated(random_shape(seed));
    Simplify_options options;
    if (seed % 5 == 0) options.engine = Engine::cgal;
    Progressive_mesh mesh = make_progressive(Scene(input), options).value();
    write_progressive(mesh, folder / "a.wpm");
    Progressive_mesh stored = read_progressive(folder / "a.wpm");
    const Indexed_mesh on_the_way_up = level(mesh, 60);
    EXPECT_NEAR(on_the_way_up.triangles.size(), 59, 1);
    EXPECT_TRUE(same_manifold(input, on_the_way_up));
    expect_same(level(stored, all_faces), level(mesh, all_faces));
    expect_same(level(stored, 60), on_the_way_up);
    // The ends of a line are listed apart from the faces' vertices.
    input.lines.clear();
    Progressive_mesh exact = make_progressive(Scene(input), options).value();
    expect_same(level(exact, all_faces), input);
  });
}

TEST(Progressive, the_file_does_not_depend_on_the_threads) {
  const Scratch folder;
  const std::string sample = in_source_tree("examples/data/knot.ply");
  run_whittle({"progressive", sample, folder / "a.wpm", "--threads", "1"});
  run_whittle({"progressive", sample, folder / "b.wpm"});
  EXPECT_TRUE(contents(folder / "a.wpm") == contents(folder / "b.wpm"));
  ASSERT_EQ(run_whittle({"extract", folder / "a.wpm", folder / "a.ply"}).status, 0);
  EXPECT_TRUE(contents(folder / "a.ply") == contents(sample));
}

TEST(Progressive, a_prefix_opens_coarser_and_damage_is_an_error) {
  const Scratch folder;
  write_progressive(make_progressive(Scene(torus(50, 20))).value(), folder / "a.wpm", {12});
  const std::string bytes = contents(folder / "a.wpm");
  std::size_t last = 0;
  for (std::size_t size = 700; size < bytes.size(); size += 211) {
    const Progressive_mesh prefix = read_progressive(folder.write("b.wpm", bytes.substr(0, size)));
    EXPECT_THAT(prefix.warnings(), Contains(HasSubstr("cut short")));
    EXPECT_GE(prefix.full_faces(), last);
    last = prefix.full_faces();
  }
  EXPECT_GT(last, 1000U);
  for (std::size_t at = 0; at < bytes.size(); at += 1 + at / 20) {
    std::string damaged = bytes;
    damaged[at] = static_cast<char>(damaged[at] ^ 0x10);
    EXPECT_THROW(read_progressive(folder.write("b.wpm", damaged)), Input_error) << at;
  }
  Progressive_mesh whole = read_progressive(folder / "a.wpm");
  EXPECT_LT(errors(torus(50, 20), level(whole, 2000)).max, 4.0 / 4096);
}

TEST(Progressive, a_file_of_version_1_still_opens) {
  Progressive_mesh mesh = read_progressive(in_source_tree("test/data/version1.wpm"));
  const Scene expected = read_scene(in_source_tree("test/data/version1.obj"));
  expect_same(level(mesh, all_faces), expected.mesh());
  EXPECT_EQ(describe(mesh.scene()).materials, describe(expected).materials);
  EXPECT_EQ(describe(mesh.scene()).images, describe(expected).images);
  Progressive_mesh rounded = read_progressive(in_source_tree("test/data/version1-12bit.wpm"));
  rounded.set_faces(all_faces);
  EXPECT_LT(errors(expected, rounded.scene()).max, 1e-3 * describe(expected).diagonal);
}

TEST(Progressive, a_geomorph_ends_in_the_shape_of_the_coarser_level) {
  const Scratch folder;
  Progressive_mesh mesh = make_progressive(Scene(torus(40, 20))).value();
  const Indexed_mesh coarse = level(mesh, 100);
  mesh.set_faces(700);
  write_scene(mesh.geomorph(100), folder / "a.glb");
  Indexed_mesh morphed = read_scene(folder / "a.glb").mesh();
  ASSERT_EQ(morphed.attributes.at(0).name, "target_0.POSITION");
  for (std::size_t i = 0; i < 3 * morphed.positions.size(); ++i)
    morphed.positions[i / 3][i % 3] += morphed.attributes[0].values[i];
  EXPECT_LT(errors(coarse, morphed).max, 1e-5);
}

TEST(Selective_refinement, is_a_manifold_after_every_step_and_exact_in_its_region) {
  const Indexed_mesh input = sphere(14);
  Selective_refinement refinement(make_progressive(Scene(input)).value());
  for (const Vec3& center : {Vec3{1, 0, 0}, Vec3{-1, 0, 0}}) {
    while (refinement.adapt(refine_region(center, 0.2), 1) > 0)
      ASSERT_TRUE(same_manifold(input, refinement.scene().mesh()));
    const std::set<Vec3> present = positions_of(refinement.scene().mesh());
    EXPECT_LT(present.size(), input.positions.size() / 2);
    for (const Vec3& p : input.positions)
      EXPECT_TRUE(length(p - center) > 0.2 || present.count(p) == 1);
  }
}

TEST(Selective_refinement, a_view_refines_by_frustum_facing_and_screen_error) {
  Selective_refinement refinement(make_progressive(Scene(sphere(50))).value());
  const auto faces_for = [&](const View& view) {
    refinement.adapt(refine_view(view));
    return refinement.scene().faces();
  };
  View view;
  view.eye = {0, 0, 3};
  view.pixel_error = 0.1;
  const std::size_t near = faces_for(view);
  view.refine_back_faces = true;
  EXPECT_GT(faces_for(view), 1.2 * static_cast<double>(near));
  view.eye = {0, 0, 300};
  EXPECT_LT(faces_for(view), near / 10);
  view.direction = {0, 0, 1};
  EXPECT_EQ(faces_for(view), 4U);
}

}  // namespace
}  // namespace whittle::test
