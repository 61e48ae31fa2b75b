// SPDX-License-Identifier: GPL-3.0-or-later
#include "whittle/clustering.h"

#include "geometry/self_intersections.h"
#include "mesh/adjacency.h"
#include "mesh/attribute_table.h"
#include "support/checks.h"
#include "support/property.h"

namespace whittle::test {
namespace {

TEST(Patches, are_disks_within_the_angle) {
  const Indexed_mesh mesh = torus(60, 24);
  const Patches patches(mesh);
  std::vector<Indexed_mesh> pieces(patches.size(), Indexed_mesh{mesh.positions, {}});
  const std::vector<Index> labels = patches.labels();
  for (std::size_t f = 0; f < labels.size(); ++f)
    pieces[labels[f]].triangles.push_back(mesh.triangles[f]);
  EXPECT_LT(pieces.size(), labels.size() / 10);
  for (const Indexed_mesh& piece : pieces) {
    const Description d = describe(piece);
    EXPECT_TRUE(d.oriented_manifold && d.components == 1 && d.euler_characteristic == 1);
    Vec3 sum{};
    for (const Triangle& t : piece.triangles) sum += area_normal(corners_of(mesh.positions, t));
    EXPECT_GT(length(sum) / 2, std::cos(radians(25)) * d.area);
  }
}

TEST(Patches, one_patchification_gives_coarser_and_coarser_levels) {
  const Indexed_mesh mesh = sphere(40);
  const Patches patches(mesh);
  std::size_t last = mesh.triangles.size();
  for (const double tolerance : {0.1, 1.0, 50.0}) {
    const Indexed_mesh level = patches.level(Length::percent(tolerance));
    EXPECT_LT(level.triangles.size(), last);
    EXPECT_TRUE(same_manifold(mesh, level));
    last = level.triangles.size();
  }
}

TEST(Patches, any_parameters_give_a_manifold_of_input_vertices) {
  for_all_seeds(90, [](unsigned seed) {
    const Indexed_mesh input = random_shape(seed);
    Simplify_options options;
    options.method = seed % 5 == 0 ? Method::face_clustering : Method::spbm;
    if (options.method == Method::spbm) {
      options.patches.patch_angle = seed % 181;
      options.patches.neighbour_angle = seed / 7 % 181;
    } else {
      options.patches.clusters = 1 + seed / 5 % 30;
    }
    options.patches.chain_tolerance = Length::percent(seed % 4 == 0 ? 100 : seed % 7);
    options.patches.plain = seed % 2 == 0;
    const Indexed_mesh output = simplified(input, options);
    EXPECT_TRUE(same_manifold(input, output));
    EXPECT_TRUE(uses_only_vertices_of(input, output));
  });
}

TEST(Patches, the_search_ends_within_three_percent) {
  for (const Method method : {Method::spbm, Method::face_clustering}) {
    for (const bool plain : {false, true}) {
      for (const std::size_t faces : {52, 100, 500, 1500}) {
        Simplify_options options = to_faces(faces, method);
        options.patches.plain = plain;
        EXPECT_THAT(simplified(sphere(16), options).triangles.size(),
                    testing::AllOf(testing::Le(faces), testing::Ge(0.97 * faces)));
      }
    }
  }
}

TEST(Patches, a_spiral_ramp_is_not_cut_short) {
  const Indexed_mesh ramp = grid(4, 300, [](double u, double v) {
    return Vec3{(1 + u) * std::cos(18 * v), (1 + u) * std::sin(18 * v), v};
  });
  Simplify_options options;
  options.method = Method::spbm;
  options.patches.chain_tolerance = Length::units(0.02);
  options.patches.plain = true;
  EXPECT_EQ(Patches(ramp).size(), 1U);
  const Indexed_mesh output = simplified(ramp, options);
  EXPECT_TRUE(same_manifold(ramp, output));
  EXPECT_LT(output.triangles.size(), 400U);
  EXPECT_LT(errors(ramp, output).max, 0.05);
}

TEST(Patches, attributes_groups_and_locks_hold) {
  Indexed_mesh input = terrain(30);
  add_attribute(input, "heat", Attribute_kind::scalar,
                [](const Vec3& p) { return std::vector<double>{p[0] * p[1]}; });
  for (const Triangle& t : input.triangles)
    input.face_groups.push_back(centroid(corners_of(input.positions, t))[0] > 0.5 ? 1 : 0);
  Simplify_options options = to_faces(300, Method::spbm);
  options.lock_border = true;
  options.locked_vertices = {100};
  const Indexed_mesh output = simplified(input, options);
  EXPECT_EQ(describe(output).border_edges, 120U);
  EXPECT_EQ(positions_of(output).count(input.positions[100]), 1U);
  for (std::size_t v = 0; v < output.positions.size(); ++v)
    EXPECT_EQ(output.attributes[0].values[v], output.positions[v][0] * output.positions[v][1]);
  for (std::size_t f = 0; f < output.triangles.size(); ++f)
    EXPECT_EQ(output.face_groups[f],
              centroid(corners_of(output.positions, output.triangles[f]))[0] > 0.5 ? 1U : 0U);
}

TEST(Patches, faces_without_area_disappear) {
  Indexed_mesh input = sphere(12);
  for (std::size_t f = 0; f < 1152; f += 97) {
    const Triangle t = input.triangles[f];
    const auto v = static_cast<Index>(input.positions.size());
    input.positions.push_back(Vec3(input.positions[t[0]]));
    input.triangles[f] = {v, t[1], t[2]};
    input.triangles.insert(input.triangles.end(), {{t[0], t[1], v}, {t[2], t[0], v}});
  }
  EXPECT_TRUE(same_manifold(input, simplified(input, to_faces(500, Method::spbm))));
}

TEST(Patches, the_fandisk_keeps_its_creases) {
  SKIP_WITHOUT_SHARED();
  const Indexed_mesh input = read_scene(shared("models/cad/fandisk.obj")).mesh();
  const auto creases = [](const Indexed_mesh& mesh, double degrees) {
    const Adjacency adjacency(mesh.triangles, mesh.positions.size());
    const auto normal = [&](Halfedge s) {
      return normalized(area_normal(corners_of(mesh.positions, mesh.triangles[s / 3])));
    };
    std::vector<std::array<Vec3, 2>> edges;
    for (Halfedge s = 0; s < adjacency.halfedges(); ++s) {
      if (adjacency.is_first(s) &&
          dot(normal(s), normal(adjacency.opposite(s))) < std::cos(radians(degrees)))
        edges.push_back({mesh.positions[adjacency.source(s)], mesh.positions[adjacency.target(s)]});
    }
    return edges;
  };
  const auto kept = creases(simplified(input, to_faces(266, Method::spbm)), 25);
  double worst = 0;
  for (const auto& edge : creases(input, 45)) {
    double nearest = infinity;
    for (const auto& other : kept)
      nearest = std::min(
          nearest, squared_distance_to_segment(0.5 * (edge[0] + edge[1]), other[0], other[1]));
    worst = std::max(worst, std::sqrt(nearest));
  }
  EXPECT_LT(worst, 0.01 * describe(input).diagonal);
}

TEST(Patches, planar_patches_keep_real_solids) {
  SKIP_WITHOUT_SHARED();
  Simplify_options options;
  options.method = Method::spbm;
  options.patches.planar = true;
  for (const char* name :
       {"plate_holes.STL", "featuretype.STL", "1002_tray_bottom.STL", "idler_riser.STL",
        "angle_block.STL", "y-motor-holder.stl", "fandisk.obj"}) {
    Scene input = read_scene(shared("models/cad") / name);
    weld(input);
    const Scene output = simplified(input, options);
    EXPECT_LE(output.faces(), input.faces());
    EXPECT_TRUE(same_manifold(input, output)) << name;
    const Comparison c = errors(input, output);
    EXPECT_LT(c.max / c.diagonal, 2e-5) << name;
  }
}

TEST(Face_hierarchy, cuts_nest_and_find_the_sides_of_a_cube) {
  const Indexed_mesh mesh = cube(7);
  const Face_hierarchy tree(mesh);
  const std::vector<Index> sides = tree.cut(6);
  for (std::size_t f = 0; f < sides.size(); ++f) EXPECT_EQ(sides[f], f / 98);
  const std::vector<Index> fine = tree.cut(50);
  std::set<std::pair<Index, Index>> pairs;
  for (std::size_t f = 0; f < fine.size(); ++f) pairs.emplace(fine[f], sides[f]);
  EXPECT_EQ(pairs.size(), 50U);
  EXPECT_THAT(tree.cut(1), testing::Each(0));
}

TEST(Crossings, shared_corners_and_edges_are_no_crossing_but_overlaps_are) {
  const std::vector<Vec3> p{{0, 0, 0},      {1, 0, 0},     {0, 1, 0},
                            {1, 1, 0},      {0.2, 0.2, 0}, {0.2, 0.2, 1},
                            {0.3, 0.3, -1}, {-1, 0, 1},    {0.2, 0.2, 1e-300}};
  const auto cross = [&](const Triangle& t) {
    return !find_self_intersections(p, {{0, 1, 2}, t}).empty();
  };
  EXPECT_FALSE(cross({2, 1, 3}));
  EXPECT_TRUE(cross({2, 1, 4}));
  EXPECT_FALSE(cross({2, 1, 8}));
  EXPECT_TRUE(cross({0, 5, 6}));
  EXPECT_FALSE(cross({0, 5, 7}));
  EXPECT_TRUE(cross({4, 5, 7}));
}

}  // namespace
}  // namespace whittle::test
