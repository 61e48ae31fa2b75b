// SPDX-License-Identifier: GPL-3.0-or-later
#include <cstring>

#include "geometry/triangle_tree.h"
#include "mesh/components.h"
#include "support/checks.h"
#include "support/files.h"
#include "support/gltf_scene.h"
#include "support/shapes.h"

namespace whittle::test {
namespace {

Simplify_options mapped(Simplify_options options) {
  options.maps = true;
  return options;
}

/// How much farther than their closest points the map puts the vertices, at most.
double worst_detour(const Surface_map& map, const Indexed_mesh& from, const Indexed_mesh& onto) {
  EXPECT_EQ(map.size(), from.positions.size());
  const Triangle_tree tree(onto.positions, onto.triangles);
  const std::vector<Position> landed = carry(map, onto.positions);
  double worst = 0;
  for (std::size_t v = 0; v < map.size(); ++v) {
    EXPECT_EQ(map[v].vertices, onto.triangles.at(map[v].face));
    worst = std::max(worst, length(landed[v] - from.positions[v]) -
                                std::sqrt(tree.closest(from.positions[v]).squared_distance));
  }
  return worst;
}

TEST(Maps, every_method_gives_closest_points_both_ways) {
  for (const Method method :
       {Method::quadric, Method::gh97, Method::spbm, Method::face_clustering, Method::greedy_cuts,
        Method::energy, Method::decimate, Method::vertex_clustering}) {
    for (const Indexed_mesh& input : {torus(48, 24), terrain(30), as_soup(sphere(12))}) {
      Indexed_mesh output = input;
      const Surface_maps maps = simplify(output, mapped(to_faces(400, method))).maps.value();
      EXPECT_LT(worst_detour(maps.input_on_result, input, output), 0.005) << to_string(method);
      EXPECT_LT(worst_detour(maps.result_on_input, output, input), 0.005) << to_string(method);
    }
  }
  Indexed_mesh mesh = sphere(4);
  EXPECT_FALSE(simplify(mesh, to_faces(50)).maps);
  EXPECT_LT(
      worst_detour(simplify(mesh, mapped(to_faces(500))).maps.value().input_on_result, mesh, mesh),
      1e-12);
}

TEST(Maps, never_cross_a_thin_wall_or_reach_another_part) {
  // A wavy lens, far thinner than the error, beside a copy that is as near.
  const Indexed_mesh lens = moved(sphere(24), [](const Vec3& p) {
    return Vec3{p[0], p[1], 0.002 * p[2] + 0.1 * std::sin(4 * p[0]) * std::cos(3 * p[1])};
  });
  const Indexed_mesh input = together(lens, moved(lens, [](const Vec3& p) {
                                        return p + Vec3{0, 0, 0.005};
                                      }));
  Indexed_mesh output = input;
  const Surface_maps maps = simplify(output, mapped(to_faces(500))).maps.value();
  const std::vector<Index> pieces = connected_pieces(output.triangles, output.positions.size());
  const std::vector<Position> ball = sphere(24).positions;
  for (std::size_t v = 0; v < input.positions.size(); ++v) {
    const Surface_point& point = maps.input_on_result[v];
    EXPECT_EQ(pieces[point.face] == pieces[maps.input_on_result[0].face], v < ball.size());
    const double side = ball[v % ball.size()][2];
    if (std::abs(side) > 0.3) {
      EXPECT_GT(side * area_normal(corners_of(output.positions, point.vertices))[2], 0) << v;
    }
  }
}

TEST(Maps, number_a_scene_as_it_is_drawn) {
  const Scratch folder;
  const Transform mirror{{{{-2, 0, 0}, {0, 2, 0}, {0, 0, 2}}}, {6, 0, 0}};
  const Indexed_mesh hill = terrain(20);
  const Gltf_scene source{{{torus(30, 16)},
                           {sphere(10), Rig::skinned, true},
                           {faces_where(hill, [](const Vec3& p) { return p[0] < 0.5; })},
                           {faces_where(hill, [](const Vec3& p) { return p[0] >= 0.5; })}},
                          {{0, mirror},
                           {0, {Transform{}.axes, {0, 9, 0}}},
                           {1},
                           {2, {Transform{}.axes, {0, -9, 0}}},
                           {3, {Transform{}.axes, {0, -9, 0}}}}};
  Scene scene = read_scene(source.write(folder, "a"));
  const Indexed_mesh input = scene.mesh();
  const Surface_maps maps = simplify(scene, mapped(to_faces(1200))).maps.value();
  EXPECT_LT(worst_detour(maps.input_on_result, input, scene.mesh()), 0.03);
  EXPECT_LT(worst_detour(maps.result_on_input, scene.mesh(), input), 0.03);
}

TEST(Maps, carry_fields_by_their_kinds) {
  Indexed_mesh input = sphere(20);
  input.positions.push_back({5, 5, 5});
  Indexed_mesh output = input;
  const Surface_maps maps = simplify(output, mapped(to_faces(500))).maps.value();
  EXPECT_EQ(maps.input_on_result.back().face, Surface_point::nowhere);
  EXPECT_EQ(
      carry(maps.input_on_result, std::vector<float>(output.positions.size(), 1), -1.0F).back(),
      -1);

  std::vector<int> sides;
  for (const Vec3& p : input.positions) sides.push_back(p[2] > 0 ? 10 : 20);
  EXPECT_THAT(carry(maps.result_on_input, sides), testing::Each(testing::AnyOf(10, 20)));
  add_attribute(input, "normal", Attribute_kind::normal, [](const Vec3& p) {
    return std::vector{p[0], p[1], p[2]};
  });
  const std::vector<double> normals = carry(maps.result_on_input, input.attributes).at(0).values;
  for (std::size_t v = 0; v < output.positions.size(); ++v)
    EXPECT_NEAR(dot({normals[3 * v], normals[3 * v + 1], normals[3 * v + 2]},
                    normalized(output.positions[v])),
                1, 1e-3);
  EXPECT_THAT(message_of<Input_error>([&] { carry(maps.result_on_input, output.positions); }),
              HasSubstr("the other way"));
}

TEST(Maps, the_command_saves_both_beside_the_result) {
  const Scratch folder;
  const Indexed_mesh input = torus(30, 16);
  write_scene(Scene(input), folder / "a.ply");
  const auto run = [&](const std::string& name) {
    return run_whittle({"simplify", folder / "a.ply", folder / "b.ply", "--faces", "300", "--map",
                        folder / name})
        .status;
  };
  EXPECT_EQ(run("map.obj"), 2);
  EXPECT_NE(run("a.ply"), 0);
  EXPECT_NE(run("b.ply"), 0);
  EXPECT_THAT(folder.names(), testing::ElementsAre("a.ply"));
  ASSERT_EQ(run("map.ply"), 0);
  const Indexed_mesh output = read_scene(folder / "b.ply").mesh();
  const std::string bytes = contents(folder / "map.ply");
  const char* row = bytes.data() + bytes.find("end_header\n") + 11;
  const auto check_vertices = [&](const Indexed_mesh& from, const Indexed_mesh& onto) {
    for (const Vec3& p : from.positions) {
      Index face = 0;
      Vec3 weights{};
      std::memcpy(&face, row + 24, 4);
      std::memcpy(weights.data(), row + 28, 24);
      EXPECT_LT(length(point_at(corners_of(onto.positions, onto.triangles.at(face)), weights) - p),
                0.05);
      row += 52;
    }
    row += 13 * from.triangles.size();
  };
  check_vertices(input, output);
  check_vertices(output, input);
  EXPECT_EQ(row, bytes.data() + bytes.size());
}

TEST(Maps, stay_close_on_real_files) {
  SKIP_WITHOUT_SHARED();
  for (const char* name : {"models/scan/stanford-bunny.obj", "models/textured/CesiumMan.glb",
                           "models/cad/featuretype.STL"}) {
    Scene scene = read_scene(shared(name));
    const Indexed_mesh input = scene.mesh();
    const Surface_maps maps = simplify(scene, mapped(to_faces(1500))).maps.value();
    EXPECT_LT(worst_detour(maps.result_on_input, scene.mesh(), input),
              0.01 * describe(input).diagonal)
        << name;
  }
}

}  // namespace

}  // namespace whittle::test
