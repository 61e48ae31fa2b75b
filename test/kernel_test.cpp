// SPDX-License-Identifier: GPL-3.0-or-later
#include <hwy/targets.h>

#include "collapse/collapser.h"
#include "collapse/parallel_scheduler.h"
#include "fit/fit.h"
#include "mesh/components.h"
#include "support/checks.h"
#include "support/disjoint_sets.h"
#include "support/hash.h"
#include "support/property.h"
#include "support/radix_sort.h"
#include "whittle/error.h"

namespace whittle::test {
namespace {

Wedge_mesh connected(const Indexed_mesh& mesh) {
  return {mesh.positions, mesh.triangles, {}, {}, {}, {}};
}

/// A bumpy shape with five columns of attributes, whose wedges part along the plane x = 0.3.
Wedge_mesh with_a_seam(unsigned seed) {
  Indexed_mesh shape = random_shape(seed);
  add_attribute(shape, "color", Attribute_kind::color, [](const Vec3& p) {
    return std::vector{square(std::sin(5 * p[0])), square(std::cos(3 * p[1])), 0.5 + 0.1 * p[2]};
  });
  add_attribute(shape, "uv", Attribute_kind::texcoord, [](const Vec3& p) {
    return std::vector{p[0] + square(p[2]), p[1]};
  });
  Wedge_mesh mesh = connected(shape);
  mesh.attributes = shape.attributes;
  for (Attribute& attribute : mesh.attributes) {
    const std::vector<double> first = attribute.values;
    for (const double value : first) attribute.values.push_back(0.5 * value);
  }
  for (Triangle t : shape.triangles) {
    const bool is_beyond = centroid(corners_of(shape.positions, t))[0] > 0.3;
    for (Index& w : t) w += is_beyond ? static_cast<Index>(shape.positions.size()) : 0;
    mesh.wedges.push_back(t);
  }
  return mesh;
}

double distance_between(Symmetric a, const Symmetric& b) {
  a.add(b, -1);
  return length({a.xx, a.xy, a.xz}) + length({a.yy, a.yz, a.zz});
}

TEST(Fan, sums_what_the_plain_quadrics_sum) {
  std::size_t seams = 0;
  for_all_seeds(6, [&](unsigned seed) {
    const Collapser collapser(with_a_seam(seed), {}, 1);
    const Corner_table& mesh = collapser.mesh();
    const Attribute_quadric form(Attribute_quadric::Form::sparse,
                                 collapser.metric().columns().size());
    Workspace work;
    for (Index v = 0; v < mesh.vertices.size(); ++v) {
      collapser.look_at(v, 0, work);
      const Edge_end& end = work.ends[0];
      const Star_wedges& wedges = work.merge.wedges(0);
      std::vector<double> of_wedges;
      Symmetric plain = collapser.metric().sum_plainly(mesh, work.stars[0], wedges, of_wedges);
      const Star_edges::Holds holds = end.edges.holds(mesh, v);
      plain.add(holds.borders, Weights().border);
      plain.add(holds.seams, Weights().seam);
      if (end.pointed) continue;
      EXPECT_LT(distance_between(plain, end.moments.a), 1e-10 * plain.trace());

      Quadric eliminated{plain, {}, 0};
      for (std::size_t k = 0; k < wedges.size(); ++k)
        form.eliminate(&of_wedges[k * form.size()], eliminated);
      eliminated.a.add(end.taken_back);
      EXPECT_LT(distance_between(plain, eliminated.a), 1e-10 * plain.trace());
      seams += wedges.size() - 1;

      std::vector<double> forms(work.stars[0].blocks() * Star::block_size);
      end.fan.edge_forms(plain, false, forms.data());
      for (std::size_t f = 0; f < work.stars[0].size(); ++f) {
        const Vec3 edge = mesh.position(work.stars[0][f].next) - mesh.position(v);
        EXPECT_NEAR(forms[f], plain.form(edge), 1e-12 * plain.trace() * squared_length(edge));
      }
    }
  });
  EXPECT_GT(seams, 10U);
}

TEST(Fan, screens_shapes_as_the_plain_check_does) {
  std::array<std::size_t, 2> verdicts{};
  for_all_seeds(6, [&](unsigned seed) {
    const Wedge_mesh input = connected(random_shape(seed));
    const Collapser collapser(input, {}, 1);
    const Corner_table& mesh = collapser.mesh();
    const Facing facing(input);
    Workspace work;
    for (Index a = 0; a < mesh.vertices.size(); ++a) {
      collapser.look_at(a, 0, work);
      const std::array ends{a, work.stars[0][0].next};
      collapser.look_at(ends[1], 1, work);
      const Vec3 position =
          mesh.position(a) + 0.4 * (a % 6) * (mesh.position(ends[1]) - mesh.position(a));
      bool plainly = true;
      for (std::size_t end = 0; end < 2; ++end) {
        for (const Spoke& spoke : work.stars[end])
          plainly &=
              spoke.touches(ends[1 - end]) ||
              keeps_shape_of_face(mesh, end, spoke, position, Strictness::strict, facing, work);
      }
      EXPECT_EQ(keeps_shape(mesh, a, ends[1], position, Strictness::strict, facing, work), plainly);
      ++verdicts[plainly ? 1 : 0];
    }
  });
  EXPECT_THAT(verdicts, testing::Each(testing::Gt(20U)));
}

TEST(Kernel, gives_the_same_bits_without_vector_instructions) {
  const auto result = [] {
    Collapser collapser(with_a_seam(3), {}, 1);
    Parallel_scheduler scheduler({{&collapser}}, {Effort::fast});
    scheduler.run(scheduler.faces() / 6, {});
    scheduler.compact();
    return collapser.mesh().extract().mesh;
  };
  const Wedge_mesh usual = result();
  hwy::SetSupportedTargetsForTest(HWY_EMU128);
  const Wedge_mesh emulated = result();
  hwy::SetSupportedTargetsForTest(0);
  EXPECT_EQ(emulated.positions, usual.positions);
  EXPECT_EQ(emulated.attributes[1].values, usual.attributes[1].values);
}

TEST(Kernel, keeps_topology_locks_and_a_height_field_on_any_threads) {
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
    // The other engine costs every edge exactly.
    options.engine = Engine::cgal;
    EXPECT_LT(errors(input, output).rms, 1.3 * errors(input, simplified(input, options)).rms);
  }
}

TEST(Kernel, ends_with_less_error_than_fast_when_balanced) {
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
    Parallel_scheduler scheduler({{&collapser}}, {Effort::balanced});
    scheduler.run(input.triangles.size() / 4, {});
    scheduler.compact();
    const auto rms = [&](const Collapser& result) {
      return errors(shape, {result.mesh().positions(), result.mesh().triangles()}).rms;
    };
    Collapser by_heights = collapser;
    Collapser by_points = collapser;
    fit_usually(by_heights, input, scheduler.faces(), {});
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

TEST(Parallel_helpers, pass_on_the_first_failure) {
  const auto make = [](std::size_t i) { return i < 40 ? i : throw Input_error(std::to_string(i)); };
  EXPECT_EQ(made_in_parallel(40, make).back(), 39U);
  EXPECT_EQ(message_of<Input_error>([&] { made_in_parallel(1000, make); }), "40");
}

TEST(Kernel, meets_a_mild_target_exactly) {
  const Indexed_mesh input = torus(400, 150);
  Simplify_options options = to_faces(70001);
  options.effort = Effort::fast;
  const Indexed_mesh output = simplified(input, options);
  EXPECT_EQ(output.triangles.size(), 70000U);
  EXPECT_TRUE(same_manifold(input, output));
  EXPECT_NEAR(describe(output).volume / describe(input).volume, 1, 1e-5);
}

TEST(Coarse_meshes, lose_the_facets_of_a_prism_however_they_are_divided) {
  for (const Index rows : {1U, 12U}) {
    const Indexed_mesh prism = joined(grid(32, rows, [](double u, double v) {
      const double angle = u < 1 ? 2 * pi * u : 0;
      return Vec3{std::cos(angle), std::sin(angle), 3 * v};
    }));
    EXPECT_LE(simplified(prism, within(0.1)).triangles.size(), 24U);
  }
  // An even prism of 40 faces has eleven sides, and an error of 0.0105 on a radius of one.
  EXPECT_LT(errors(cylinder(32), simplified(cylinder(32), to_faces(40))).rms, 0.0105);
}

TEST(Saturated_scenes, stop_above_a_target_that_only_wrecking_would_reach) {
  Indexed_mesh input = sphere(30);
  for (int i = 0; i < 1000; ++i)
    input = together(input, moved(sphere(1, 0.004), [i](const Vec3& p) {
                       return p + normalized({std::cos(i), std::sin(i), 0.002 * (i - 500)});
                     }));
  for (const Effort effort : {Effort::fast, Effort::balanced}) {
    Simplify_options options = to_faces(4010);
    options.effort = effort;
    Indexed_mesh output = input;
    const Report report = simplify(output, options);
    EXPECT_THAT(report.warnings, Contains(HasSubstr("would wreck the model")));
    EXPECT_LT(errors(input, output).max, 0.03);
    EXPECT_LT(report.faces_out, 5000U);

    options.topology = Topology::free;
    output = simplified(input, options);
    EXPECT_THAT(output.triangles.size(), testing::AllOf(testing::Ge(4008U), testing::Le(4010U)));
    EXPECT_LT(errors(input, output).max, 0.01);
  }
}

TEST(Saturated_scenes, a_real_one_grows_no_spikes) {
  SKIP_WITHOUT_SHARED();
  const Scene input = read_scene(shared("assets/LittlestTokyo.glb"));
  Simplify_options options = to_faces(input.faces() / 10);
  options.effort = Effort::fast;
  const Comparison found = errors(input, simplified(input, options));
  EXPECT_LT(found.max, 0.04 * found.diagonal);
  EXPECT_LT(found.rms, 0.002 * found.diagonal);
}

}  // namespace

}  // namespace whittle::test
