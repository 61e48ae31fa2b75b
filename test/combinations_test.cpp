// SPDX-License-Identifier: GPL-3.0-or-later
// Features that each have tests of their own, two at a time.
#include <nlohmann/json.hpp>

#include "support/cgal_judge.h"
#include "support/checks.h"
#include "support/parts.h"
#include "whittle/lods.h"

namespace whittle::test {
namespace {

Indexed_mesh bumpy_ball() {
  return moved(sphere(20), [](const Vec3& p) {
    return (1 + 0.08 * std::sin(7 * p[1]) * std::sin(6 * p[2])) * p;
  });
}

/// A ball with small ones around it, and one inside.
Indexed_mesh ball_with_satellites() {
  Indexed_mesh mesh = together(sphere(3, 0.3), bumpy_ball());
  for (int i = 0; i < 60; ++i)
    mesh = together(mesh, moved(sphere(2, 0.01), [i](const Vec3& p) {
                      return p + 1.2 * normalized({std::cos(i), std::sin(i), 0.02 * (i - 30)});
                    }));
  return mesh;
}

/// It is far higher where x is positive.
Indexed_mesh with_importance(Indexed_mesh mesh) {
  add_attribute(mesh, "care", Attribute_kind::scalar,
                [](const Vec3& p) { return std::vector{p[0] > 0 ? 10.0 : 1.0}; });
  return mesh;
}

double share_of_faces_at_positive_x(const Indexed_mesh& mesh) {
  return static_cast<double>(
             faces_where(mesh, [](const Vec3& p) { return p[0] > 0; }).triangles.size()) /
         static_cast<double>(mesh.triangles.size());
}

Simplify_options hull_of(Simplify_options options) {
  options.enclose = true;
  return options;
}

Simplify_options freed(Simplify_options options) {
  options.topology = Topology::free;
  return options;
}

TEST(Combinations, a_hull_moves_feature_curves_out_with_it) {
  Simplify_options options = hull_of(within(0.03));
  options.feature_angle = 30;
  const Indexed_mesh hull = simplified(cube(1), options);
  EXPECT_EQ(hull.triangles.size(), 12U);
  EXPECT_TRUE(encloses_by_cgal(hull, cube(1)));
}

TEST(Combinations, a_hull_of_a_cad_part_has_flat_planes) {
  const Indexed_mesh part = flange();
  Simplify_options options = hull_of(within(0.2));
  options.cad = true;
  const Indexed_mesh hull = simplified(part, options);
  EXPECT_TRUE(encloses_by_cgal(hull, part));
  EXPECT_LE(sampled_hausdorff_by_cgal(part, hull), 0.2);
  EXPECT_LT(hull.triangles.size(), part.triangles.size() / 2);
  const auto level_area = [](const Indexed_mesh& mesh) {
    double sum = 0;
    for (const Triangle& t : mesh.triangles) {
      const Corners corners = corners_of(mesh.positions, t);
      if (std::abs(normalized(area_normal(corners))[2]) > 1 - 1e-12) sum += area(corners);
    }
    return sum;
  };
  EXPECT_GT(level_area(hull), 0.99 * level_area(part));
}

TEST(Combinations, a_hull_stays_near_where_the_count_is_out_of_reach) {
  const Indexed_mesh input = torus(36, 12);
  for (const bool cad : {false, true}) {
    Simplify_options options = to_faces(8);
    options.enclose = true;
    options.cad = cad;
    const Indexed_mesh hull = simplified(input, options);
    EXPECT_GT(hull.triangles.size(), 8U);
    EXPECT_TRUE(encloses_by_cgal(hull, input));
    EXPECT_LT(describe(hull).diagonal, 2.5 * describe(input).diagonal);
  }
}

TEST(Combinations, a_hull_gains_by_the_best_effort) {
  const Indexed_mesh input = bumpy_ball();
  Simplify_options options = hull_of(to_faces(300));
  const double balanced = errors(input, simplified(input, options)).rms;
  options.effort = Effort::best;
  const Indexed_mesh hull = simplified(input, options);
  EXPECT_TRUE(encloses_by_cgal(hull, input));
  EXPECT_LT(errors(input, hull).rms, 0.99 * balanced);
}

TEST(Combinations, hulls_of_real_parts_exist_at_any_count_and_stay_near) {
  SKIP_WITHOUT_SHARED();
  for (const auto& [name, faces, error] : {std::tuple("wago_221-415_mount_3by5", 726, 0.006),
                                           std::tuple("MGN12_rail_guide_x2", 304, 0.002)}) {
    const Indexed_mesh part =
        joined(read_scene(shared("parts/stl") / (name + std::string(".stl"))).mesh());
    const Indexed_mesh hull = simplified(part, hull_of(to_faces(faces)));
    EXPECT_LE(hull.triangles.size(), static_cast<std::size_t>(faces));
    EXPECT_TRUE(encloses_by_cgal(hull, part));
    EXPECT_LT(errors(part, hull).max, error * describe(part).diagonal) << name;
  }
}

TEST(Combinations, the_best_effort_follows_an_importance) {
  const Indexed_mesh input = with_importance(bumpy_ball());
  Simplify_options options = to_faces(600);
  options.importance = "care";
  options.effort = Effort::best;
  EXPECT_GT(share_of_faces_at_positive_x(simplified(input, options)), 0.7);
  options.importance = "";
  EXPECT_NEAR(share_of_faces_at_positive_x(simplified(input, options)), 0.5, 0.1);
}

TEST(Combinations, a_least_angle_keeps_to_a_count) {
  const Indexed_mesh input = bumpy_ball();
  Simplify_options options = to_faces(800);
  const Indexed_mesh usual = simplified(input, options);
  options.min_angle = 30;
  const Indexed_mesh output = simplified(input, options);
  EXPECT_THAT(output.triangles.size(), testing::AllOf(testing::Le(800U), testing::Gt(720U)));
  EXPECT_LT(describe(usual).min_angle, 20);
  EXPECT_GT(describe(output).min_angle, 29);
  EXPECT_LT(errors(input, output).rms, 2 * errors(input, usual).rms);
  // A count above the input's own is room for splits.
  options.faces = 2000;
  options.min_angle = 25;
  const Indexed_mesh tube = simplified(cylinder(24), options);
  EXPECT_LE(tube.triangles.size(), 2000U);
  EXPECT_GT(describe(tube).min_angle, 24.9);
}

TEST(Combinations, long_locked_edges_get_no_needles) {
  Simplify_options options = within(0.01);
  options.lock_border = true;
  options.max_edge = Length::units(0.07);
  const Indexed_mesh output = simplified(terrain(6), options);
  EXPECT_GT(describe(output).min_angle, 10);
  EXPECT_EQ(describe(output).border_edges, 24U);
}

TEST(Combinations, remeshing_ends_where_the_error_lets_no_vertex_move) {
  const Indexed_mesh input = bumpy_ball();
  Simplify_options options = within(1e-9);
  options.min_angle = 35;
  EXPECT_LT(simplified(input, options).triangles.size(), 20 * input.triangles.size());
}

TEST(Combinations, free_topology_keeps_locked_borders) {
  const Indexed_mesh sheet = moved(plane(3), [](const Vec3& p) {
    return 0.02 * p + Vec3{0, 0, 1.3};
  });
  const Indexed_mesh input = together(ball_with_satellites(), sheet);
  Simplify_options options = freed(to_faces(150));
  EXPECT_EQ(describe(simplified(input, options)).border_edges, 0U);
  options.lock_border = true;
  const Indexed_mesh output = simplified(input, options);
  EXPECT_LE(output.triangles.size(), 150U);
  EXPECT_EQ(describe(output).border_edges, 12U);
}

TEST(Combinations, free_topology_follows_an_importance) {
  Simplify_options options = freed(to_faces(200));
  options.importance = "care";
  EXPECT_GT(
      share_of_faces_at_positive_x(simplified(with_importance(ball_with_satellites()), options)),
      0.7);
}

TEST(Combinations, under_free_topology_an_error_bounds_how_far_the_result_strays) {
  // Its tunnels are narrower than the error, and too many to collapse.
  const Indexed_mesh sieve =
      voxels({33, 33, 3}, [](int x, int y, int /*z*/) { return x % 4 != 2 || y % 4 != 2; });
  for (const auto& [input, error] :
       {std::pair(ball_with_satellites(), 0.05), std::pair(sieve, 2.0)}) {
    Indexed_mesh output = input;
    const Report report = simplify(output, freed(within(error)));
    ASSERT_TRUE(report.certified_error);
    EXPECT_LE(*report.certified_error, error);
    EXPECT_LE(distance_by_cgal(output, input), *report.certified_error);
    EXPECT_LT(output.triangles.size(), 0.6 * simplified(input, within(error)).triangles.size());
    EXPECT_THAT(report.warnings, Contains(HasSubstr("how far the result lies from the input")));
  }
}

TEST(Combinations, a_wrap_honours_the_effort_and_the_fit) {
  const Indexed_mesh sieve =
      voxels({21, 21, 3}, [](int x, int y, int /*z*/) { return x % 4 != 2 || y % 4 != 2; });
  Simplify_options options = freed(to_faces(30));
  const Indexed_mesh usual = simplified(sieve, options);
  options.effort = Effort::fast;
  EXPECT_NE(simplified(sieve, options).positions, usual.positions);
  options.effort = Effort::balanced;
  options.fit = false;
  EXPECT_GT(describe(simplified(sieve, options)).volume, 1.05 * describe(usual).volume);
}

/// The farthest that a vertex of `from` is from its place on `to`, and how many have none.
std::pair<double, std::size_t> stray_of(const Surface_map& map, const Indexed_mesh& from,
                                        const Indexed_mesh& to) {
  EXPECT_EQ(map.size(), from.positions.size());
  const std::vector<Vec3> places = carry(map, to.positions);
  std::pair<double, std::size_t> stray{0, 0};
  for (std::size_t v = 0; v < map.size(); ++v) {
    if (map[v].face == Surface_point::nowhere) {
      ++stray.second;
    } else {
      EXPECT_EQ(map[v].vertices, to.triangles.at(map[v].face));
      stray.first = std::max(stray.first, length(places[v] - from.positions[v]));
    }
  }
  return stray;
}

TEST(Combinations, maps_reach_through_a_bake_and_past_hidden_parts) {
  const Indexed_mesh input = ball_with_satellites();
  Scene scene(input);
  Simplify_options options = to_faces(1500);
  options.maps = options.drop_hidden = true;
  const Surface_maps maps = simplify_and_bake(scene, options, {256}).maps.value();
  const auto [forward, lost] = stray_of(maps.input_on_result, input, scene.mesh());
  EXPECT_LT(forward, 0.04);
  EXPECT_EQ(lost, sphere(3).positions.size());
  EXPECT_THAT(stray_of(maps.result_on_input, scene.mesh(), input),
              testing::Pair(testing::Lt(0.04), 0U));
}

TEST(Combinations, a_map_has_the_vertices_of_dropped_parts_too) {
  const Scratch folder;
  const Indexed_mesh input = ball_with_satellites();
  write_scene(Scene(input), folder / "a.ply");
  ASSERT_EQ(run_whittle({"simplify", folder / "a.ply", folder / "b.ply", "--faces", "500",
                         "--drop-parts", "0.1", "--map", folder / "map.ply"})
                .status,
            0);
  EXPECT_EQ(describe(read_scene(folder / "b.ply")).components, 2U);
  EXPECT_THAT(contents(folder / "map.ply"),
              HasSubstr("element vertex " + std::to_string(input.positions.size()) + "\n"));
}

TEST(Combinations, maps_lead_from_each_level_to_the_next) {
  const Scene input(bumpy_ball());
  Lod_options options;
  options.faces = {3200, 1000, 300};
  options.method.maps = true;
  Indexed_mesh previous = input.mesh();
  for (const Level& level : make_lods(input, options)) {
    const Surface_maps& maps = level.maps_from_previous.value();
    const auto is_near = testing::Pair(testing::Le(1.5 * level.max + 1e-12), 0U);
    EXPECT_THAT(stray_of(maps.input_on_result, previous, level.scene.mesh()), is_near);
    EXPECT_THAT(stray_of(maps.result_on_input, level.scene.mesh(), previous), is_near);
    previous = level.scene.mesh();
  }
  const Scratch folder;
  const auto told = nlohmann::json::parse(
      run_whittle({"lods", in_source_tree("examples/data/knot.ply"), folder / "k.ply", "--faces",
                   "900,300", "--map", folder / "maps", "--json"})
          .out);
  EXPECT_EQ(told["levels"][1]["map"], (folder / "maps/k_lod1.map.ply").string());
  EXPECT_EQ(read_scene(folder / "maps/k_lod1.map.ply").faces(), 900U);
}

}  // namespace
}  // namespace whittle::test
