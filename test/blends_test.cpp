// SPDX-License-Identifier: GPL-3.0-or-later
// Blends that no plain extension removes, and what is no blend.
#include "mesh/attribute_table.h"
#include "support/cgal_judge.h"
#include "support/defeaturing.h"

namespace whittle::test {
namespace {

Defeature_options blends_under(double size) {
  Defeature_options options;
  options.blends = Length::units(size);
  return options;
}

std::vector<Feature> of_kind(const std::vector<Feature>& features, Feature_kind kind) {
  std::vector<Feature> found;
  std::copy_if(features.begin(), features.end(), std::back_inserter(found),
               [&](const Feature& own) { return own.kind == kind; });
  return found;
}

TEST(Blends, go_beside_free_form_faces_and_where_the_radius_changes) {
  SKIP_WITHOUT_STEP();
  for (const std::string name : {"twisted_boss", "growing_fillet"}) {
    // As a bare mesh, so that OpenCASCADE cannot help.
    Indexed_mesh mesh = read_scene(design(name)).mesh();
    const Indexed_mesh plain = read_scene(design(name + "-plain")).mesh();
    ASSERT_GT(sampled_hausdorff_by_cgal(plain, mesh), 0.5);
    EXPECT_THAT(defeature(mesh, blends_under(3)).warnings, IsEmpty()) << name;
    EXPECT_LT(sampled_hausdorff_by_cgal(plain, mesh), name == "twisted_boss" ? 0.2 : 0.02) << name;
    EXPECT_EQ(describe(mesh).border_edges + self_intersections_by_cgal(mesh), 0U) << name;
  }
}

TEST(Blends, a_healed_patch_joins_the_face_that_it_extends) {
  SKIP_WITHOUT_STEP();
  const auto areas_of_faces = [](const Indexed_mesh& mesh) {
    std::map<double, double> by_id;
    for (Index f = 0; f < mesh.triangles.size(); ++f)
      by_id[cad_faces_of(mesh)->values[f]] += area(corners_of(mesh.positions, mesh.triangles[f]));
    std::vector<double> areas;
    areas.reserve(by_id.size());
    for (const auto& entry : by_id) areas.push_back(entry.second);
    std::sort(areas.begin(), areas.end());
    return areas;
  };
  for (const std::string name : {"rounded_tray", "growing_fillet"}) {
    Scene scene = read_scene(design(name));
    defeature(scene, blends_under(3));
    EXPECT_THAT(areas_of_faces(scene.mesh()),
                testing::Pointwise(testing::DoubleNear(1),
                                   areas_of_faces(read_scene(design(name + "-plain")).mesh())));
  }
  Scene plate = read_scene(design("load_plate"));
  const std::vector<double> before = areas_of_faces(plate.mesh());
  defeature(plate, under(1e-3));
  EXPECT_THAT(areas_of_faces(plate.mesh()), testing::Pointwise(testing::DoubleNear(1e-3), before));
}

TEST(Blends, a_countersink_that_cuts_a_fillet_is_one_feature_with_its_hole) {
  SKIP_WITHOUT_STEP();
  const Indexed_mesh mesh = read_scene(design("countersink")).mesh();
  std::vector<Feature> features;
  EXPECT_EQ(defeatured(mesh, under(8), &features).genus, 1U);
  ASSERT_EQ(of_kind(features, Feature_kind::hole).size(), 1U);
  EXPECT_NEAR(of_kind(features, Feature_kind::hole)[0].diameter, 12, 0.5);
  EXPECT_EQ(defeatured(mesh, under(15), &features).genus, 0U);
  EXPECT_EQ(of_kind(features, Feature_kind::hole).at(0).healing, Healing::extension);
}

TEST(Blends, the_rounded_root_of_a_thread_is_none) {
  // Four turns of a flank, a root and a flank, each a face of its own.
  constexpr Index columns = 200;
  std::vector<Vec2> profile{{10.8, -0.606}};
  for (int i = -4; i <= 4; ++i)
    profile.push_back({10.25 - 0.25 * std::cos(i * pi / 12), 0.25 * std::sin(i * pi / 12)});
  profile.push_back({10.8, 0.606});
  Indexed_mesh mesh = grid(columns, 10, [&](double u, double v) {
    const Vec2& p = profile.at(static_cast<std::size_t>(std::lround(10 * v)));
    return Vec3{p[0] * std::cos(8 * pi * u), p[0] * std::sin(8 * pi * u), p[1] + 4 * 1.5 * u};
  });
  Attribute labels = cad_face_header();
  for (const Triangle& t : mesh.triangles) {
    const Vec3 p = centroid(corners_of(mesh.positions, t));
    const double height = std::remainder(p[2] - 1.5 * std::atan2(p[1], p[0]) / (2 * pi), 1.5);
    labels.values.push_back(height < -0.22 ? 0 : height < 0.22 ? 1 : 2);
  }
  mesh.face_attributes = {labels};
  EXPECT_THAT(of_kind(defeature(mesh, blends_under(2)).features, Feature_kind::fillet), IsEmpty());
}

TEST(Blends, on_real_parts_most_go_and_a_warning_names_the_rest) {
  SKIP_WITHOUT_STEP();
  SKIP_WITHOUT_SHARED();
  Defeature_options options;
  options.size = Length::percent(8);
  options.blends = Length::percent(2);
  for (const auto& [name, most_left] :
       {std::pair("hexme/i09o_m9.step", 0U), std::pair("step/nist_ftc_07_asme1_rd.stp", 0U),
        std::pair("stl/x-end-motor.stl", 0U), std::pair("stl/X_Carriage_x1.stl", 10U)}) {
    Indexed_mesh mesh = read_scene(shared("parts") / name).mesh();
    const Defeature_report report = defeature(mesh, options);
    std::size_t left = 0;
    for (const Feature& feature : report.features) {
      if (feature.removed || feature.kind == Feature_kind::strut ||
          feature.reason.find("not under") != std::string::npos)
        continue;
      ++left;
      EXPECT_THAT(report.warnings, Contains(HasSubstr(" " + std::to_string(feature.id))));
    }
    EXPECT_LE(left, most_left) << name;
    EXPECT_EQ(describe(mesh).border_edges + self_intersections_by_cgal(mesh), 0U) << name;
  }
}

}  // namespace
}  // namespace whittle::test
