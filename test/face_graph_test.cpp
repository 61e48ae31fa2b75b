// SPDX-License-Identifier: GPL-3.0-or-later
#include "whittle/face_graph.h"

#include <CGAL/Polyhedron_3.h>

#include "support/checks.h"
#include "support/graphs.h"
#include "support/parts.h"
#include "whittle/collapse_policy.h"
#include "whittle/surface_mesh.h"

namespace whittle::test {
namespace {

namespace np = CGAL::parameters;
using Surface_mesh = CGAL::Surface_mesh<Point>;

template <class Mesh>
class Face_graph : public testing::Test {};
using Graphs = testing::Types<Surface_mesh, CGAL::Polyhedron_3<CGAL::Simple_cartesian<double>>>;
TYPED_TEST_SUITE(Face_graph, Graphs);

TYPED_TEST(Face_graph, is_simplified_to_a_valid_graph_at_any_effort) {
  for (const Indexed_mesh& input : {torus(40, 20), terrain(24)}) {
    for (const Effort effort : {Effort::balanced, Effort::best}) {
      auto mesh = graph_from<TypeParam>(input);
      Simplify_options options = to_faces(200);
      options.effort = effort;
      const Report report = simplify(mesh, options, np::default_values());
      EXPECT_EQ(report.faces_out, faces(mesh).size());
      ASSERT_TRUE(CGAL::is_valid_polygon_mesh(mesh));
      EXPECT_TRUE(same_manifold(input, to_indexed_mesh(mesh)));
      EXPECT_LT(errors(input, to_indexed_mesh(mesh)).rms,
                1.2 * errors(input, simplified(input, options)).rms);
    }
  }
}

TYPED_TEST(Face_graph, keeps_constrained_vertices_and_edges_as_the_same_elements) {
  using Traits = boost::graph_traits<TypeParam>;
  auto mesh = graph_from<TypeParam>(sphere(12));
  const auto at = [&](auto v) { return get(CGAL::vertex_point, mesh, v); };
  std::set<typename Traits::edge_descriptor> equator;
  std::map<typename Traits::edge_descriptor, Point> middles;
  for (const auto e : edges(mesh)) {
    if (at(source(e, mesh)).z() != 0 || at(target(e, mesh)).z() != 0) continue;
    equator.insert(e);
    middles[e] = CGAL::midpoint(at(source(e, mesh)), at(target(e, mesh)));
  }
  ASSERT_EQ(equator.size(), 48U);
  std::set<typename Traits::vertex_descriptor> pinned{*std::next(vertices(mesh).begin(), 17)};
  const Point pin = at(*pinned.begin());
  Simplify_options options = to_faces(200);
  options.effort = Effort::best;
  simplify(mesh, options,
           np::edge_is_constrained_map(CGAL::make_boolean_property_map(equator))
               .vertex_is_constrained_map(CGAL::make_boolean_property_map(pinned)));
  EXPECT_LE(faces(mesh).size(), 200U);
  EXPECT_EQ(at(*pinned.begin()), pin);
  std::size_t found = 0;
  for (const auto e : edges(mesh)) {
    if (equator.count(e) == 0) continue;
    EXPECT_EQ(CGAL::midpoint(at(source(e, mesh)), at(target(e, mesh))), middles[e]);
    ++found;
  }
  EXPECT_EQ(found, 48U);
}

TYPED_TEST(Face_graph, reads_and_writes_the_given_points_and_patches) {
  using Traits = boost::graph_traits<TypeParam>;
  auto mesh = graph_from<TypeParam>(plane(20));
  std::map<typename Traits::vertex_descriptor, Point> points;
  for (const auto v : vertices(mesh))
    points[v] = get(CGAL::vertex_point, mesh, v) + (Point(0, 0, 5) - CGAL::ORIGIN);
  const auto corners = [&](auto f) {
    const auto h = halfedge(f, mesh);
    return CGAL::Triangle_3<Point::R>(points[source(h, mesh)], points[target(h, mesh)],
                                      points[target(next(h, mesh), mesh)]);
  };
  std::map<typename Traits::face_descriptor, int> patches;
  for (const auto f : faces(mesh)) patches[f] = CGAL::centroid(corners(f)).x() < 0.25 ? 7 : 3;
  simplify(mesh, to_faces(10),
           np::vertex_point_map(boost::make_assoc_property_map(points))
               .face_patch_map(boost::make_assoc_property_map(patches)));
  EXPECT_LE(faces(mesh).size(), 10U);
  std::map<int, double> areas;
  for (const auto f : faces(mesh)) areas[patches[f]] += std::sqrt(corners(f).squared_area());
  EXPECT_NEAR(areas[7], 0.25, 1e-9);
  EXPECT_NEAR(areas[3], 0.75, 1e-9);
  for (const auto v : vertices(mesh)) {
    EXPECT_EQ(points[v].z(), 5);
    EXPECT_EQ(get(CGAL::vertex_point, mesh, v).z(), 0);
  }
}

TYPED_TEST(Face_graph, is_defeatured_and_clustered) {
  auto mesh = graph_from<TypeParam>(joined(plate(2, 2)));
  Defeature_options options;
  options.size = Length::percent(30);
  defeature(mesh, options);
  ASSERT_TRUE(CGAL::is_valid_polygon_mesh(mesh));
  EXPECT_EQ(faces(mesh).size(), 12U);
  std::map<typename boost::graph_traits<TypeParam>::face_descriptor, int> labels;
  EXPECT_EQ(segment_into_patches(mesh, boost::make_assoc_property_map(labels)), 6U);
  EXPECT_EQ(cluster_faces(mesh, boost::make_assoc_property_map(labels), 3), 3U);
  EXPECT_EQ(labels.size(), 12U);
}

TYPED_TEST(Face_graph, gets_maps_by_its_own_numbers) {
  auto mesh = graph_from<TypeParam>(torus(40, 20));
  const auto points = [&] {
    const Numbering<typename boost::graph_traits<TypeParam>::vertex_descriptor> numbering(
        vertices(mesh), num_vertices(mesh));
    std::vector<Point> all(numbering.size(), CGAL::ORIGIN);
    for (const auto v : vertices(mesh))
      all[numbering.number_of(v)] = get(CGAL::vertex_point, mesh, v);
    return all;
  };
  // The second run starts with garbage.
  for (const std::size_t count : {800, 400}) {
    const std::vector<Point> before = points();
    Simplify_options options = to_faces(count);
    options.effort = Effort::best;
    options.maps = true;
    const Surface_maps maps = simplify(mesh, options, np::default_values()).maps.value();
    const std::vector<Point> after = points();
    const std::vector<Point> there = carry(maps.input_on_result, after, Point(CGAL::ORIGIN));
    const std::vector<Point> back = carry(maps.result_on_input, before, Point(CGAL::ORIGIN));
    for (std::size_t v = 0; v < before.size(); ++v)
      EXPECT_LT(CGAL::squared_distance(there.at(v), before[v]), square(0.05));
    for (std::size_t v = 0; v < after.size(); ++v)
      EXPECT_LT(CGAL::squared_distance(back.at(v), after[v]), square(0.05));
    const Indexed_mesh arrays = to_indexed_mesh(mesh);
    for (const Surface_point& point : maps.input_on_result) {
      EXPECT_TRUE(point.face == Surface_point::nowhere ||
                  std::is_permutation(point.vertices.begin(), point.vertices.end(),
                                      arrays.triangles.at(point.face).begin()));
    }
  }
}

TEST(Property_maps, integers_saturate) {
  for (const double beyond : {256.0, 1e30}) {
    EXPECT_EQ(Value_traits<std::uint8_t>::make(&beyond), 255);
    const double below = -beyond;
    EXPECT_EQ(Value_traits<unsigned>::make(&below), 0U);
  }
  const double huge = 1e30;
  EXPECT_EQ(Value_traits<std::int64_t>::make(&huge), std::numeric_limits<std::int64_t>::max());
}

/// The shortest edge goes to its middle, except near one pole.
struct Shortest_first : Collapse_policy {
  std::vector<int> merged;

  explicit Shortest_first(std::size_t vertices) : merged(vertices, 1) {}
  std::optional<Position> placement(const Edge& edge) const override {
    return 0.5 * (edge.positions[0] + edge.positions[1]);
  }
  double cost(const Edge& edge, const Position& /*position*/) const override {
    return length(edge.positions[0] - edge.positions[1]);
  }
  bool allows(const Edge& edge, const Position& /*position*/) const override {
    return std::max(edge.positions[0][2], edge.positions[1][2]) < 0.99;
  }
  void collapsed(const Edge& edge, Index kept, const Position& /*position*/) override {
    merged[kept] = merged[edge.vertices[0]] + merged[edge.vertices[1]];
  }
};

TEST(Own_policy, is_followed_and_gives_one_result_on_any_threads) {
  const Indexed_mesh input = sphere(64);
  std::vector<Indexed_mesh> results;
  for (const unsigned threads : {1U, 4U}) {
    auto mesh = graph_from<Surface_mesh>(input);
    Shortest_first policy(input.positions.size());
    Simplify_options options = to_faces(2000);
    options.policy = &policy;
    options.threads = threads;
    EXPECT_EQ(simplify(mesh, options).stop_reason, Stop_reason::target_reached);
    std::size_t merged = 0;
    for (const auto v : mesh.vertices()) {
      merged += policy.merged[v];
      // Midpoints of chords lie inside the sphere, where Whittle's own placement would not.
      EXPECT_LE(CGAL::squared_distance(mesh.point(v), Point(0, 0, 0)), 1 + 1e-12);
      if (mesh.point(v).z() >= 0.99) {
        EXPECT_EQ(policy.merged[v], 1);
      }
    }
    EXPECT_EQ(merged, input.positions.size());
    results.push_back(to_indexed_mesh(mesh));
    Indexed_mesh arrays = input;
    EXPECT_THROW(simplify(arrays, options), Option_error);
  }
  EXPECT_EQ(results[0].positions, results[1].positions);
}

}  // namespace
}  // namespace whittle::test
