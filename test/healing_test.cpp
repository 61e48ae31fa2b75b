// SPDX-License-Identifier: GPL-3.0-or-later
#include <nlohmann/json.hpp>

#include "support/cgal_judge.h"
#include "support/defeaturing.h"
#include "support/parts.h"

namespace whittle::test {
namespace {

Defeature_options with_blends(double size, double blends) {
  Defeature_options options = under(size);
  options.blends = Length::units(blends);
  return options;
}

Indexed_mesh triangles_of(const std::filesystem::path& path) {
  Indexed_mesh mesh = joined(read_scene(path).mesh());
  mesh.face_attributes.clear();
  return mesh;
}

void expect_twin(const Indexed_mesh& detailed, const Indexed_mesh& plain) {
  for (const unsigned seed : {0, 1, 2}) {
    Indexed_mesh mesh = seed == 0 ? detailed : as_exported(detailed, seed);
    const Defeature_report report = defeature(mesh, with_blends(21, 3));
    const Indexed_mesh twin = seed == 0 ? plain : as_exported(plain, seed);
    EXPECT_LT(sampled_hausdorff_by_cgal(twin, mesh), 0.05) << seed;
    EXPECT_TRUE(same_manifold(twin, mesh));
    EXPECT_EQ(self_intersections_by_cgal(mesh), 0U);
    for (const Feature& feature : report.features)
      EXPECT_EQ(feature.healing, feature.removed ? Healing::extension : Healing::none);
  }
}

class Own_design : public testing::TestWithParam<const char*> {};

TEST_P(Own_design, becomes_its_plain_twin) {
  SKIP_WITHOUT_STEP();
  expect_twin(triangles_of(design(GetParam())),
              triangles_of(design(GetParam() + std::string("-plain"))));
}
INSTANTIATE_TEST_SUITE_P(Healing, Own_design,
                         testing::Values("bracket", "axle", "notched_angle", "rounded_tray",
                                         "tapered_boss"),
                         [](const auto& info) { return info.param; });

TEST(Healing, the_shared_designs_become_their_plain_twins) {
  SKIP_WITHOUT_SHARED();
  for (const std::string name :
       {"bore-across-edge", "boss-fillets", "chamfered-bracket", "countersinks-meet-slot",
        "edge-notches", "rounded-block", "shaft"}) {
    SCOPED_TRACE(name);
    expect_twin(triangles_of(shared("parts/designs") / (name + ".stl")),
                triangles_of(shared("parts/designs") / (name + "-plain.stl")));
  }
}

TEST(Healing, a_step_file_keeps_its_colours_and_tells_its_faces) {
  SKIP_WITHOUT_STEP();
  Scene scene = read_scene(design("bracket"));
  compute_normals(scene, 30);
  defeature(scene, with_blends(21, 3));
  const Comparison difference = errors(read_scene(design("bracket-plain")), scene);
  EXPECT_LT(difference.max, 0.05);
  EXPECT_LT(difference.color_rms.value_or(1), 1e-6);
}

TEST(Healing, notches_and_a_rib_go_without_a_rim) {
  const auto angle = [](int x, int /*y*/, int z) { return x < 3 || z < 3; };
  const std::vector<std::function<bool(int, int, int)>> parts{
      [&](int x, int y, int z) { return angle(x, y, z) && !(x == 11 && y == 0 && z == 2); },
      [&](int x, int y, int z) { return angle(x, y, z) && !(x == 11 && y == 5); },
      [&](int x, int y, int z) { return angle(x, y, z) || (x < 5 && z < 5 && y == 6); },
      [&](int x, int y, int z) { return angle(x, y, z) || (x < 5 && z < 5 && y == 0); }};
  for (const auto& solid : parts) {
    std::vector<Feature> features;
    const Description result =
        defeatured(as_exported(voxels({12, 12, 12}, solid), 3), under(4), &features);
    EXPECT_EQ(result.faces, 20U);
    EXPECT_NEAR(result.volume, 12 * (144 - 81), 1e-2);
    EXPECT_EQ(
        std::count_if(features.begin(), features.end(), [](const Feature& f) { return f.removed; }),
        1);
  }
}

TEST(Healing, blends_go_by_size_and_id_and_only_on_request) {
  const Indexed_mesh part = flange();
  const auto marks = [&](const Defeature_options& options) {
    std::vector<Feature> features;
    defeatured(part, options, &features);
    std::string text;
    for (const Feature& f : features)
      text += to_string(f.kind) + std::string(f.removed ? "- " : " ");
    return text;
  };
  EXPECT_EQ(marks(under(1)), "hole hole bump ");
  EXPECT_EQ(marks(with_blends(1, 2)), "hole hole bump fillet chamfer ");
  Defeature_options options = with_blends(1, 2.5);
  EXPECT_EQ(marks(options), "hole hole bump fillet- chamfer ");
  options.keep = {4};
  options.remove = {5};
  EXPECT_EQ(marks(options), "hole hole bump fillet chamfer- ");
  options = under(1);
  options.hole_size = Length::units(5);
  options.bump_size = Length::units(20);
  EXPECT_EQ(marks(options), "hole- hole bump- ");
}

TEST(Healing, the_list_gives_the_bore_beside_the_rim) {
  const Scratch folder;
  write_scene(Scene(flange()), folder / "in.stl");
  const auto report = nlohmann::json::parse(
      run_whittle({"defeature", folder / "in.stl", "--size", "600", "--list", "--json"}).out);
  const auto& hole = report["features"][1];
  EXPECT_NEAR(hole["diameter"], 10, 1e-3);
  EXPECT_NEAR(hole["bore"]["diameter"], 6, 1e-3);
  EXPECT_NEAR(std::abs(hole["bore"]["axis"][2].get<double>()), 1, 1e-6);
  EXPECT_EQ(hole["healing"], "extension");
  EXPECT_THAT(report["warnings"].dump(), HasSubstr("check the units"));
}

TEST(Healing, a_word_goes_or_stays_whole) {
  const auto is_engraved = [](int x, int y) {
    const bool o = x >= 2 && x <= 6 && y >= 2 && y <= 8 && !(x >= 3 && x <= 5 && y >= 3 && y <= 7);
    return o || (x == 8 && y >= 2 && y <= 5);
  };
  const Indexed_mesh part =
      voxels({12, 12, 4}, [&](int x, int y, int z) { return z < 3 || !is_engraved(x, y); });
  EXPECT_EQ(defeatured(part, under(7)).volume, describe(part).volume);
  EXPECT_EQ(defeatured(part, under(9)).faces, 12U);
}

TEST(Healing, an_enclosed_slit_goes_by_its_thickness) {
  const Indexed_mesh slit = moved(cube(1), [](const Vec3& p) {
    return Vec3{-0.8 * p[0], 0.8 * p[1], 0.005 * p[2]};
  });
  EXPECT_EQ(defeatured(together(cube(1), slit), under(0.02)).components, 1U);
  EXPECT_EQ(defeatured(together(cube(1), slit), under(0.005)).components, 2U);
}

TEST(Healing, real_parts_list_the_same_features_at_any_size_and_equal_holes_all_go) {
  SKIP_WITHOUT_SHARED();
  const Indexed_mesh base = triangles_of(shared("parts/stl/Base_SO101.stl"));
  std::vector<Feature> small;
  std::vector<Feature> large;
  defeatured(base, under(0.5), &small);
  EXPECT_LE(defeatured(base, under(12), &large).genus, 4U);
  ASSERT_GE(large.size(), small.size());
  for (std::size_t i = 0; i < small.size(); ++i) EXPECT_EQ(small[i].center, large[i].center);
}

}  // namespace

}  // namespace whittle::test
