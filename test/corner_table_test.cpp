// SPDX-License-Identifier: GPL-3.0-or-later
#include <random>

#include "mesh/corner_table.h"
#include "mesh/fans.h"
#include "mesh/reduced_mesh.h"
#include "support/checks.h"
#include "support/count_search.h"
#include "support/property.h"

namespace whittle::test {
namespace {

Corner_table table_of(const Indexed_mesh& mesh) {
  return Corner_table({mesh.positions, mesh.triangles, {}, {}, {}, {}},
                      Corner_table::Layout::as_given);
}

TEST(Corner_table, flips_splits_and_collapses_keep_a_manifold) {
  for_all_seeds(20, [](unsigned seed) {
    const Indexed_mesh input = torus(12, 8);
    Corner_table table = table_of(input);
    std::mt19937 random(seed);
    std::size_t added = 0;
    for (int step = 0; step < 200; ++step) {
      const auto face = static_cast<Index>(random() % table.faces.size());
      const Corner corner = corner_of(face, random() % 3);
      const Vec3 jitter{1e-3 * step, 0, 1e-2};
      if (step % 3 == 0) {
        if (const auto flip = table.flip(corner)) table.apply(*flip);
        continue;
      }
      const Index vertex = table.add_vertex(centroid(table.corners(face)) + jitter);
      table.apply(step % 3 == 1 ? table.split_face(face, vertex, 0)
                                : table.split_edge(corner, vertex, 0, 0));
      ++added;
    }
    // The last vertex has three or four faces, and can go again.
    const auto last = static_cast<Index>(table.vertices.size() - 1);
    std::array<Star, 2> stars;
    table.gather(last, stars[1]);
    ASSERT_EQ(stars[1].size(), 3U);
    const Index kept = stars[1][0].next;
    table.gather(kept, stars[0]);
    table.merge_vertices(kept, stars[0], last, stars[1]);
    table.compact();

    table.for_each_corner([&](Corner c) { ASSERT_EQ(table.opposite(table.opposite(c)), c); });
    const Reduced_mesh result = table.extract();
    EXPECT_EQ(result.mesh.triangles.size(), input.triangles.size() + 2 * (added - 1));
    EXPECT_EQ(std::count(result.source_vertex.begin(), result.source_vertex.end(), no_index),
              added - 1);
    EXPECT_THAT(result.source_face, testing::Each(testing::Lt(input.triangles.size())));
    EXPECT_TRUE(same_manifold(input, split_at_seams(result.mesh)));
  });
}

TEST(Corner_table, no_flip_crosses_a_border_or_doubles_an_edge) {
  const std::vector<Position> points{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
  const Corner_table tetrahedron = table_of({points, {{0, 2, 1}, {0, 1, 3}, {1, 2, 3}, {2, 0, 3}}});
  tetrahedron.for_each_corner([&](Corner c) { EXPECT_FALSE(tetrahedron.flip(c)); });
  const Corner_table square = table_of(plane(1));
  int flips = 0;
  square.for_each_corner([&](Corner c) { flips += square.flip(c) ? 1 : 0; });
  EXPECT_EQ(flips, 2);
}

TEST(Fans, a_bow_tie_has_two_at_its_knot) {
  const std::vector<Triangle> triangles{{0, 1, 2}, {0, 3, 4}, {0, 2, 5}};
  const Adjacency adjacency(triangles, 6);
  const std::vector<Halfedge> fans = fans_of(adjacency, Oriented_edges{adjacency});
  EXPECT_EQ(fans[6], 0U);
  EXPECT_EQ(fans[3], 3U);
}

TEST(Count_search, keeps_the_last_trial_on_each_side) {
  const Count_bracket found = search_count(
      100, 1, 20, [](double x) { return static_cast<std::size_t>(30 * x); },
      [](const Count_bracket& tried) {
        return tried.over ? std::nullopt : std::optional(2 * tried.last.setting);
      });
  EXPECT_EQ(found.within->count, 60U);
  EXPECT_EQ(found.over->setting, 4);
}

}  // namespace

}  // namespace whittle::test
