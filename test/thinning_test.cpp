// SPDX-License-Identifier: GPL-3.0-or-later
#include "collapse/collapser.h"
#include "collapse/parallel_scheduler.h"
#include "collapse/ring_collapser.h"
#include "fit/fit.h"
#include "mesh/components.h"
#include "support/checks.h"
#include "support/disjoint_sets.h"
#include "support/hash.h"
#include "support/property.h"
#include "support/radix_sort.h"

namespace whittle::test {
namespace {

Wedge_mesh connected(const Indexed_mesh& mesh) {
  return {mesh.positions, mesh.triangles, {}, {}, {}, {}};
}

std::multiset<Corners> faces_of(const Wedge_mesh& mesh) {
  std::multiset<Corners> faces;
  for (const Triangle& t : mesh.triangles) {
    Corners corners = corners_of(mesh.positions, t);
    std::rotate(corners.begin(), std::min_element(corners.begin(), corners.end()), corners.end());
    faces.insert(corners);
  }
  return faces;
}

TEST(Ring_mesh, gives_back_any_faces_and_where_they_came_from) {
  for (const Indexed_mesh& shape :
       {torus(30, 12), terrain(9), cone(40), book(5), with_outlier(sphere(5))}) {
    const Wedge_mesh input = connected(shape);
    Ring_mesh rings(input);
    rings.compact();
    const Reduced_mesh output = rings.extract();
    EXPECT_EQ(faces_of(output.mesh), faces_of(input));
    for (std::size_t f = 0; f < output.source_face.size(); ++f)
      EXPECT_THAT(input.triangles[output.source_face[f]],
                  Contains(output.source_vertex[output.mesh.triangles[f][0]]));
  }
}

TEST(Ring_collapser, does_what_the_plain_collapser_would) {
  std::size_t compared = 0;
  for_all_seeds(60, [&](unsigned seed) {
    const Wedge_mesh input = connected(random_shape(seed));
    Ring_mesh rings(input);
    const Facing facing(input);
    Ring_collapser quick(input, facing, true, rings);
    const auto a = static_cast<Index>(scramble(seed) % rings.size());
    const Index b = rings.vertices[a].is_free() ? quick.offer(a).other : no_index;
    if (b == no_index) return;

    Collapser plain(input, {}, 1);
    const auto& names = plain.mesh().vertex_name;
    const auto same = [&](Index v) {
      return static_cast<Index>(std::find(names.begin(), names.end(), rings.sources[v].vertex) -
                                names.begin());
    };
    Workspace work;
    plain.gather(same(a), same(b), work);
    const std::optional<Plan> plan = plain.plan(same(a), same(b), infinity, work);
    double squared_error = 0;
    if (quick.collapse(a, b, infinity, {0, rings.size()}, squared_error) !=
        Ring_collapser::Verdict::collapsed)
      return;
    ASSERT_TRUE(plan);
    EXPECT_LT(length(rings.positions[a] - plan.value_or(Plan{}).position), 1e-7);
    ++compared;
  });
  EXPECT_GT(compared, 10U);
}

TEST(Thinning, keeps_topology_locks_and_a_height_field_on_any_threads) {
  const Indexed_mesh hills = terrain(150);
  for (const Indexed_mesh& input :
       {hills, together(torus(200, 100), moved(cone(50), [](const Vec3& p) {
                          return p + Vec3{5, 0, 0};
                        }))}) {
    Simplify_options options = to_faces(900);
    options.effort = Effort::fast;
    options.locked_vertices = {5000, 7001};
    const Indexed_mesh output = simplified(input, options);
    EXPECT_TRUE(same_manifold(input, output));
    EXPECT_THAT(output.triangles.size(), testing::AllOf(testing::Ge(898U), testing::Le(900U)));
    for (const Index v : options.locked_vertices)
      EXPECT_THAT(output.positions, Contains(input.positions[v]));
    for (const Triangle& t : output.triangles)
      EXPECT_TRUE(input.positions != hills.positions ||
                  area_normal(corners_of(output.positions, t))[2] > 0);
    options.threads = 1;
    EXPECT_EQ(simplified(input, options).positions, output.positions);
    // The other engine has no thinning.
    options.engine = Engine::cgal;
    EXPECT_LT(errors(input, output).rms, 1.3 * errors(input, simplified(input, options)).rms);
  }
}

TEST(Thinning, ends_with_less_error_than_fast_when_balanced) {
  const Indexed_mesh input = moved(
      torus(400, 170), [](const Vec3& p) { return (1 + 0.05 * std::sin(9 * p[0] * p[1])) * p; });
  Simplify_options options = to_faces(60000);
  const Indexed_mesh balanced = simplified(input, options);
  EXPECT_TRUE(same_manifold(input, balanced));
  options.threads = 1;
  EXPECT_EQ(simplified(input, options).positions, balanced.positions);
  options.effort = Effort::fast;
  EXPECT_LT(errors(input, balanced).rms, 0.95 * errors(input, simplified(input, options)).rms);
}

TEST(Height_fit, does_as_well_as_the_fit_by_closest_points) {
  for (const Indexed_mesh& shape : {terrain(60), torus(90, 40)}) {
    const Wedge_mesh input = connected(shape);
    Collapser collapser(input, {}, 1);
    Parallel_scheduler scheduler({{&collapser, 1, 1}}, Effort::balanced);
    scheduler.run(input.triangles.size() / 4, {});
    scheduler.compact();
    const auto rms = [&](const Collapser& result) {
      return errors(shape, {result.mesh().positions(), result.mesh().triangles()}).rms;
    };
    Collapser by_heights = collapser;
    Collapser by_points = collapser;
    fit_usually(by_heights, input, {});
    fit_to_original(by_points, Correspondence(input, 4 * input.triangles.size()), {16, 10, 6}, {});
    EXPECT_LT(rms(by_heights), rms(collapser));
    EXPECT_LT(rms(by_heights), 1.03 * rms(by_points));
  }
}

TEST(Parallel_helpers, agree_with_their_serial_twins) {
  constexpr Index count = 200000;
  std::vector<Triangle> triangles(count / 3);
  Disjoint_sets sets(count);
  std::uint64_t draws = 0;
  for (Triangle& t : triangles) {
    for (Index& v : t) v = static_cast<Index>(scramble(++draws) % count);
    for (const Index v : t) sets.unite(v, t[0]);
  }
  std::vector<Index> pieces(triangles.size());
  std::transform(triangles.begin(), triangles.end(), pieces.begin(),
                 [&](const Triangle& t) { return sets.find(t[0]); });
  EXPECT_EQ(connected_pieces(triangles, count), pieces);

  std::vector<Triangle> sorted = triangles;
  std::vector<Triangle> spare;
  parallel_radix_sort<9, 2>(sorted, spare, [](const Triangle& t) { return t[0]; });
  std::stable_sort(triangles.begin(), triangles.end(),
                   [](const Triangle& a, const Triangle& b) { return a[0] < b[0]; });
  EXPECT_EQ(sorted, triangles);
}

TEST(Thinning, meets_a_mild_target_by_itself) {
  const Indexed_mesh input = torus(400, 150);
  Simplify_options options = to_faces(70001);
  options.effort = Effort::fast;
  const Indexed_mesh output = simplified(input, options);
  EXPECT_EQ(output.triangles.size(), 70000U);
  EXPECT_TRUE(same_manifold(input, output));
  EXPECT_NEAR(describe(output).volume / describe(input).volume, 1, 1e-5);
}

}  // namespace

}  // namespace whittle::test
