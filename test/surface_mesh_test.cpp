// SPDX-License-Identifier: GPL-3.0-or-later
#include "whittle/surface_mesh.h"

#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Simple_cartesian.h>

#include "support/checks.h"
#include "support/parts.h"

namespace whittle::test {
namespace {

template <class Kernel>
class Surface_mesh_of : public testing::Test {
 protected:
  using Mesh = CGAL::Surface_mesh<typename Kernel::Point_3>;
  using Vertex = typename Mesh::Vertex_index;
  using Face = typename Mesh::Face_index;

  static Mesh convert(const Indexed_mesh& source) {
    Mesh mesh;
    for (const Vec3& p : source.positions)
      mesh.add_vertex(Value_traits<typename Kernel::Point_3>::make(p.data()));
    for (const Triangle& t : source.triangles)
      mesh.add_face(Vertex(t[0]), Vertex(t[1]), Vertex(t[2]));
    return mesh;
  }
};
using Kernels =
    testing::Types<CGAL::Simple_cartesian<double>, CGAL::Simple_cartesian<float>, CGAL::Epick>;
TYPED_TEST_SUITE(Surface_mesh_of, Kernels, testing::internal::DefaultNameGenerator);

TYPED_TEST(Surface_mesh_of, simplifies_in_place_and_keeps_property_maps) {
  using Vertex = typename TestFixture::Vertex;
  using Face = typename TestFixture::Face;
  auto mesh = TestFixture::convert(terrain(30));
  const auto name = mesh.template add_property_map<Vertex, std::string>("v:name").first;
  const auto uv = mesh.template add_property_map<Vertex, typename TypeParam::Point_2>("v:uv").first;
  const auto serial = mesh.template add_property_map<Face, Index>("f:serial").first;
  for (const Vertex v : mesh.vertices()) {
    name[v] = std::to_string(v.idx());
    uv[v] = {mesh.point(v).x(), mesh.point(v).y()};
  }
  for (const Face f : mesh.faces()) serial[f] = f.idx();

  const Report report = simplify(mesh, to_faces(200));
  EXPECT_EQ(report.faces_out, mesh.number_of_faces());
  EXPECT_NEAR(mesh.number_of_faces(), 199, 1);
  EXPECT_TRUE(mesh.is_valid(false));
  for (const Vertex v : mesh.vertices()) {
    EXPECT_EQ(name[v], std::to_string(v.idx()));
    EXPECT_NEAR(uv[v].x(), mesh.point(v).x(), 0.01);
  }
  for (const Face f : mesh.faces()) EXPECT_EQ(serial[f], f.idx());
}

TYPED_TEST(Surface_mesh_of, defeatures_in_place_and_keeps_property_maps) {
  using Vertex = typename TestFixture::Vertex;
  auto mesh = TestFixture::convert(plate(3, 2));
  const auto serial = mesh.template add_property_map<Vertex, Index>("v:serial").first;
  for (const Vertex v : mesh.vertices()) serial[v] = v.idx();
  const auto before = mesh;
  Defeature_options options;
  options.size = Length::units(5);
  options.keep = {7};
  EXPECT_THROW(defeature(mesh, options), Option_error);
  EXPECT_EQ(mesh.number_of_faces(), before.number_of_faces());

  options.keep.clear();
  EXPECT_EQ(defeature(mesh, options).features.size(), 6U);
  mesh.collect_garbage();
  EXPECT_TRUE(mesh.is_valid(false));
  EXPECT_TRUE(CGAL::is_closed(mesh));
  EXPECT_EQ(mesh.number_of_faces(), 12U);
  for (const Vertex v : mesh.vertices()) EXPECT_EQ(mesh.point(v), before.point(Vertex(serial[v])));
}

}  // namespace
}  // namespace whittle::test
