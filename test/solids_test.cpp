// SPDX-License-Identifier: GPL-3.0-or-later
// The verdict on whether a volume mesher can fill a mesh.
#include "mesh/solids.h"

#include <nlohmann/json.hpp>

#include "support/checks.h"

namespace whittle::test {
namespace {

using Kind = Solid_fault::Kind;

Indexed_mesh cube_at(const Vec3& center, double half = 1) {
  return moved(cube(2), [&](const Vec3& p) { return center + half * p; });
}

Indexed_mesh turned_over(Indexed_mesh mesh) {
  for (Triangle& t : mesh.triangles) std::swap(t[1], t[2]);
  return mesh;
}

/// The same mirrored in x = 1, so that both have the same triangles there.
Indexed_mesh two_rooms() {
  return together(cube(2), turned_over(moved(cube(2), [](const Vec3& p) {
                    return Vec3{2 - p[0], p[1], p[2]};
                  })));
}

std::vector<Kind> kinds_of(const Indexed_mesh& mesh) {
  std::vector<Kind> kinds;
  for (const Solid_fault& fault : check_solids(mesh).faults) kinds.push_back(fault.kind);
  return kinds;
}

TEST(Solids, are_counted_however_they_touch_and_are_stored) {
  const Indexed_mesh hollow = together(cube_at({}, 3), turned_over(cube(2)));
  const Indexed_mesh one_wall =
      together(cube(2), faces_where(two_rooms(), [](const Vec3& p) { return p[0] > 1.01; }));
  for (const auto& [mesh, solids] : std::vector<std::pair<Indexed_mesh, std::size_t>>{
           {cube(2), 1},
           {turned_over(cube(2)), 1},
           {hollow, 1},
           {together(hollow, cube(2)), 2},
           {together(hollow, cube_at({}, 0.5)), 2},
           {two_rooms(), 2},
           {one_wall, 2},
           {together(cube(2), cube_at({2, 2, 0})), 2},
           {together(cube(2), cube_at({2, 2, 2})), 2}}) {
    for (const Indexed_mesh& form : {mesh, as_soup(mesh), joined(mesh)}) {
      EXPECT_THAT(kinds_of(form), IsEmpty());
      EXPECT_EQ(check_solids(form).solids, solids);
    }
  }
  const Solids parts(hollow);
  EXPECT_EQ(parts.solids_at.front(), parts.solids_at.back());
}

TEST(Solids, faces_that_meet_at_almost_no_angle_intersect) {
  const auto tetrahedron = [](double height) {
    Indexed_mesh mesh;
    mesh.positions = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0.3, 0.3, height}};
    mesh.triangles = {{0, 2, 1}, {0, 1, 3}, {1, 2, 3}, {2, 0, 3}};
    return mesh;
  };
  EXPECT_THAT(kinds_of(tetrahedron(1e-2)), IsEmpty());
  EXPECT_THAT(kinds_of(tetrahedron(1e-6)), testing::ElementsAre(Kind::intersection));
}

TEST(Solids, a_fault_has_its_kind_and_its_place) {
  const Solid_check open =
      check_solids(faces_where(cube(2), [](const Vec3& p) { return p[2] < 0.99; }));
  ASSERT_EQ(open.faults.size(), 1U);
  EXPECT_EQ(open.faults[0].kind, Kind::open);
  EXPECT_EQ(open.faults[0].place[2], 1);

  const Solid_check crossing = check_solids(together(cube(2), cube_at({1.1, 1.2, 1.3}, 0.5)));
  ASSERT_EQ(crossing.faults.size(), 1U);
  EXPECT_EQ(crossing.faults[0].kind, Kind::intersection);
  EXPECT_LT(length(crossing.faults[0].place - Vec3{1, 1, 1}), 0.8);

  // The poles of a ball, pressed together.
  const Indexed_mesh pinched =
      moved(sphere(4), [](const Vec3& p) { return std::abs(p[2]) > 0.999 ? Vec3{} : p; });
  EXPECT_EQ(kinds_of(pinched), std::vector{Kind::non_manifold});
  EXPECT_EQ(kinds_of(together(plane(2), turned_over(plane(2)))), std::vector{Kind::open});
  EXPECT_THAT(kinds_of(together(cube(2), cube(2))), Contains(Kind::non_manifold));
}

TEST(Solids, remeshing_and_info_give_the_same_verdict) {
  const Scratch folder;
  for (const auto& [mesh, is_ready] :
       {std::pair(two_rooms(), true),
        std::pair(together(cube(2), cube_at({1.1, 1.2, 1.3})), false)}) {
    write_scene(Scene(mesh), folder / "in.ply");
    const Outcome run = run_whittle({"simplify", folder / "in.ply", folder / "out.ply", "--cad",
                                     "--min-angle", "25", "--max-edge", "0.7", "--json"});
    const nlohmann::json verdict = nlohmann::json::parse(run.out)["solid_check"];
    EXPECT_EQ(verdict["ready"], is_ready);
    EXPECT_EQ(
        run.out.find("not ready for a volume mesher: faces intersect near") == std::string::npos,
        is_ready);
    EXPECT_EQ(nlohmann::json::parse(
                  run_whittle({"info", folder / "out.ply", "--json"}).out)["solid_check"],
              verdict);
  }
}

}  // namespace
}  // namespace whittle::test
