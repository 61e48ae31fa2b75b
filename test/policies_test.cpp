// SPDX-License-Identifier: GPL-3.0-or-later
#include <CGAL/Surface_mesh_simplification/Policies/Edge_collapse/GarlandHeckbert_plane_policies.h>
#include <CGAL/Surface_mesh_simplification/Policies/Edge_collapse/Midpoint_placement.h>
#include <CGAL/Surface_mesh_simplification/edge_collapse.h>

#include "support/checks.h"
#include "support/graphs.h"
#include "whittle/edge_collapse.h"
#include "whittle/face_clustering.h"

namespace whittle::test {
namespace {

namespace SMS = CGAL::Surface_mesh_simplification;
namespace np = CGAL::parameters;
using Mesh = CGAL::Surface_mesh<Point>;

template <class Named_parameters>
void collapse(Mesh& mesh, std::size_t faces, const Named_parameters& parameters) {
  SMS::edge_collapse(
      mesh, [&](const auto&... /*state*/) { return mesh.number_of_faces() <= faces; }, parameters);
}

/// Flat sides, creases and curved parts.
Indexed_mesh clipped_torus() {
  return moved(torus(60, 24), [](const Vec3& p) { return Vec3{p[0], p[1], std::min(p[2], 0.15)}; });
}

template <class Placement>
void expect_as_good_as_cgal(const Placement& placement) {
  const Indexed_mesh input = clipped_torus();
  auto ours = graph_from<Mesh>(input);
  Mesh theirs = ours;
  const Quadric_policies<Mesh> policies(ours);
  collapse(
      ours, 400,
      np::get_cost(policies.get_cost()).get_placement(placement).visitor(policies.get_visitor()));
  collapse(theirs, 400, np::get_cost(SMS::LindstromTurk_cost<Mesh>()).get_placement(placement));
  EXPECT_EQ(ours.number_of_faces(), 400U);
  EXPECT_LT(errors(input, to_indexed_mesh(ours)).rms,
            1.2 * errors(input, to_indexed_mesh(theirs)).rms);
}

TEST(Policies, the_cost_is_that_of_the_placement_it_is_given) {
  expect_as_good_as_cgal(SMS::Midpoint_placement<Mesh>());
  expect_as_good_as_cgal(SMS::LindstromTurk_placement<Mesh>());
}

TEST(Policies, the_placement_works_under_another_cost_on_a_mesh_with_garbage) {
  const Indexed_mesh input = clipped_torus();
  auto ours = graph_from<Mesh>(input);
  collapse(ours, 2000, np::default_values());
  ASSERT_TRUE(ours.has_garbage());
  Mesh theirs = ours;
  const Quadric_policies<Mesh> policies(ours);
  collapse(ours, 400, np::get_placement(policies.get_placement()).visitor(policies.get_visitor()));
  collapse(theirs, 400, np::default_values());
  EXPECT_LT(errors(input, to_indexed_mesh(ours)).rms,
            1.2 * errors(input, to_indexed_mesh(theirs)).rms);
}

TEST(Plain, gh97_has_the_error_of_cgal_s_garland_heckbert) {
  const Indexed_mesh input = moved(sphere(24), [](const Vec3& p) {
    return (1 + 0.2 * std::sin(4 * p[0]) * std::sin(3 * p[1])) * p;
  });
  auto theirs = graph_from<Mesh>(input);
  const SMS::GarlandHeckbert_plane_policies<Mesh, Point::R> policies(theirs);
  collapse(theirs, 400, np::get_cost(policies.get_cost()).get_placement(policies.get_placement()));
  Simplify_options options = to_faces(400, Method::gh97);
  options.plain = true;
  EXPECT_NEAR(
      errors(input, simplified(input, options)).rms / errors(input, to_indexed_mesh(theirs)).rms, 1,
      0.15);
}

TEST(Policies, a_forgotten_visitor_is_an_error) {
  auto mesh = graph_from<Mesh>(sphere(6));
  const Quadric_policies<Mesh> policies(mesh);
  EXPECT_THAT(
      message_of<Option_error>([&] { collapse(mesh, 50, np::get_cost(policies.get_cost())); }),
      HasSubstr("visitor"));
}

TEST(Policies, halfedge_maps_and_face_groups_follow_the_collapses) {
  auto mesh = graph_from<Mesh>(terrain(16));
  auto material = mesh.add_property_map<Mesh::Face_index, int>("f:material").first;
  auto value = mesh.add_property_map<Mesh::Halfedge_index, double>("h:value").first;
  const auto expected = [&](Mesh::Halfedge_index h) {
    return 10 * material[mesh.face(h)] + mesh.point(mesh.target(h)).y();
  };
  for (const auto f : mesh.faces()) {
    material[f] = f.idx() < mesh.number_of_faces() / 2 ? 1 : 2;
    for (const auto h : halfedges_around_face(mesh.halfedge(f), mesh)) value[h] = expected(h);
  }
  const Quadric_policies<Mesh> policies(
      mesh, {}, Attribute_maps<Mesh>::standard(mesh).add(Attribute_kind::scalar, value));
  collapse(mesh, 100,
           np::get_cost(policies.get_cost())
               .get_placement(policies.get_placement())
               .filter(policies.get_filter())
               .visitor(policies.get_visitor()));
  EXPECT_LE(mesh.number_of_faces(), 100U);
  for (const auto h : mesh.halfedges()) {
    if (!mesh.is_border(h)) {
      EXPECT_NEAR(value[h], expected(h), 0.05);
    }
  }
}

}  // namespace
}  // namespace whittle::test
