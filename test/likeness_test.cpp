// SPDX-License-Identifier: GPL-3.0-or-later
// A bound holds what is on the surface too, and says what it is measured from.
#include <nlohmann/json.hpp>

#include "collapse/parallel_scheduler.h"
#include "support/cgal_judge.h"
#include "support/checks.h"
#include "support/property.h"

namespace whittle::test {
namespace {

constexpr double tolerance = 0.004;

bool is_in_disc(const Vec3& p) { return std::hypot(p[0] - 0.4, p[1] - 0.5) < 0.2; }

/// A plane whose faces each have vertices of their own, and one attribute by the face's centre.
Indexed_mesh painted_disc(Attribute_kind kind,
                          const std::function<std::vector<double>(const Vec3&, bool)>& paint) {
  Indexed_mesh mesh = as_soup(plane(40));
  Attribute attribute{"paint", kind, paint({}, false).size(), {}};
  for (const Triangle& t : mesh.triangles) {
    for (const Index v : t) {
      for (const double x :
           paint(mesh.positions[v], is_in_disc(centroid(corners_of(mesh.positions, t)))))
        attribute.values.push_back(x);
    }
  }
  mesh.attributes = {attribute};
  return mesh;
}

using Face_test = std::function<bool(const Indexed_mesh&, std::size_t)>;

/// The larger Hausdorff distance, of the faces that pass the test and of the others.
double distance_by_sides(const Indexed_mesh& a, const Indexed_mesh& b, const Face_test& is_inside) {
  const auto side_of = [&](const Indexed_mesh& mesh, bool inside) {
    Indexed_mesh side{mesh.positions, {}};
    for (std::size_t f = 0; f < mesh.triangles.size(); ++f) {
      if (is_inside(mesh, f) == inside) side.triangles.push_back(mesh.triangles[f]);
    }
    return as_soup(side);
  };
  return std::max(sampled_hausdorff_by_cgal(side_of(a, true), side_of(b, true)),
                  sampled_hausdorff_by_cgal(side_of(a, false), side_of(b, false)));
}

/// Of the first attribute, between two meshes over the plane z = 0, at the vertices and the face
/// centres of the first.
double largest_change(const Indexed_mesh& a, const Indexed_mesh& b) {
  const auto value = [](const Indexed_mesh& mesh, const Triangle& t, const Vec3& at,
                        std::size_t j) {
    const Attribute& own = mesh.attributes[0];
    return at[0] * row_of(own, t[0])[j] + at[1] * row_of(own, t[1])[j] +
           at[2] * row_of(own, t[2])[j];
  };
  std::vector<Corners> faces;
  faces.reserve(b.triangles.size());
  for (const Triangle& t : b.triangles) faces.push_back(corners_of(b.positions, t));
  double largest = 0;
  for (const Triangle& t : a.triangles) {
    for (const Vec3& at : {Vec3{1, 0, 0}, Vec3{0.3, 0.3, 0.4}}) {
      const Assignment there = assign_to_nearest(point_at(corners_of(a.positions, t), at), faces);
      double sum = 0;
      for (std::size_t j = 0; j < a.attributes[0].width; ++j)
        sum += square(value(a, t, at, j) -
                      value(b, b.triangles[there.triangle], there.barycentric, j));
      largest = std::max(largest, std::sqrt(sum));
    }
  }
  return largest;
}

TEST(Likeness, outlines_of_groups_labels_and_charts_stay_unless_seams_are_ignored) {
  Indexed_mesh grouped = plane(40);
  for (const Triangle& t : grouped.triangles)
    grouped.face_groups.push_back(is_in_disc(centroid(corners_of(grouped.positions, t))) ? 1 : 0);
  const Face_test by_group = [](const Indexed_mesh& mesh, std::size_t f) {
    return mesh.face_groups[f] == 1;
  };
  const Face_test by_value = [](const Indexed_mesh& mesh, std::size_t f) {
    return row_of(mesh.attributes[0], mesh.triangles[f][0])[0] > 5;
  };
  const Indexed_mesh labelled = painted_disc(Attribute_kind::label, [](const Vec3&, bool inside) {
    return std::vector{inside ? 7.0 : 1.0};
  });
  const Indexed_mesh charted =
      painted_disc(Attribute_kind::texcoord, [](const Vec3& p, bool inside) {
        return std::vector{p[0] + (inside ? 10 : 0), p[1]};
      });
  for (const auto& [input, is_inside] :
       {std::pair{grouped, by_group}, std::pair{labelled, by_value},
        std::pair{charted, by_value}}) {
    for (const Effort effort : {Effort::fast, Effort::best}) {
      Simplify_options options = within(5 * tolerance);
      options.effort = effort;
      Indexed_mesh output = input;
      EXPECT_TRUE(simplify(output, options).certificate.value().holds_outlines);
      EXPECT_LE(distance_by_sides(input, output, is_inside), 5 * tolerance);
      EXPECT_LT(output.triangles.size(), 120U);
      options.seams = Seams::ignore;
      EXPECT_LT(simplified(input, options).triangles.size(), output.triangles.size());
    }
  }
}

TEST(Likeness, an_attribute_changes_by_no_more_than_its_weight_allows) {
  struct Case {
    Attribute_kind kind;
    std::function<std::vector<double>(const Vec3&)> at;
    double allowed;
  };
  const auto wave = [](const Vec3& p) {
    return 0.5 + 0.5 * std::sin(9 * p[0]) * std::cos(5 * p[1]);
  };
  // The mapping stretches by up to a fifth, so its slide is about its change.
  const std::vector<Case> cases{
      {Attribute_kind::color,
       [&](const Vec3& p) {
         return std::vector{wave(p), p[1], 0.2};
       },
       tolerance / Weights().color},
      {Attribute_kind::scalar, [&](const Vec3& p) { return std::vector{50 * wave(p)}; },
       50 * tolerance / Weights().scalar},
      {Attribute_kind::texcoord,
       [&](const Vec3& p) {
         return std::vector{p[0] + 0.04 * wave(p), p[1]};
       },
       1.2 * tolerance}};
  for (const Case& own : cases) {
    Indexed_mesh input = plane(48);
    add_attribute(input, "field", own.kind, own.at);
    Indexed_mesh output = input;
    const Attribute_error reported =
        simplify(output, within(tolerance)).certificate.value().attribute_errors.at(0);
    const double change = largest_change(input, output);
    EXPECT_LE(change, 1.02 * own.allowed);
    EXPECT_EQ(reported.name, "field");
    EXPECT_LE(reported.error, reported.allowed);
    EXPECT_NEAR(reported.error, change, 0.3 * change);
    EXPECT_LT(output.triangles.size(), input.triangles.size() / 8);
    input.attributes[0].weight = 0;
    EXPECT_EQ(simplified(input, within(tolerance)).triangles.size(), 2U);
  }
}

TEST(Likeness, a_method_that_holds_only_the_shape_says_so) {
  Indexed_mesh mesh = terrain(12);
  add_attribute(mesh, "heat", Attribute_kind::scalar,
                [](const Vec3& p) { return std::vector{p[0]}; });
  const Report report = simplify(mesh, within(0.01, Method::greedy_cuts));
  EXPECT_FALSE(report.certificate.value().holds_outlines);
  EXPECT_THAT(report.warnings, Contains(HasSubstr("that of the shape")));
}

TEST(Likeness, the_report_names_what_the_bound_is_measured_from) {
  const Scratch folder;
  const Indexed_mesh crumb = moved(sphere(3, 0.05), [](const Vec3& p) {
    return p + Vec3{2, 0, 0};
  });
  write_scene(Scene(together(together(sphere(8), crumb), sphere(4, 0.6))), folder / "in.off");
  const auto measured_from = [&](const std::vector<std::string>& flags) {
    std::vector<std::string> words{"simplify", folder / "in.off", folder / "out.off", "--error",
                                   "0.05",     "--json"};
    words.insert(words.end(), flags.begin(), flags.end());
    return nlohmann::json::parse(run_whittle(words).out)["certificate"]["measured_from"].dump();
  };
  EXPECT_EQ(measured_from({}), R"(["input"])");
  EXPECT_EQ(measured_from({"--drop-parts", "0.5"}), R"(["input","parts_not_dropped"])");
  EXPECT_EQ(measured_from({"--drop-hidden"}), R"(["input","parts_not_hidden"])");
}

TEST(Running_bound, is_never_passed_and_costs_nothing_in_a_plane) {
  const auto swept = [](const Indexed_mesh& input, double limit) {
    const Wedge_mesh original{input.positions, input.triangles, {}, {}, {}, {}};
    Collapser collapser(original, {}, 2);
    collapser.guards().bound_error({original, {limit}});
    collapser.guards().start_running_bound(collapser.mesh(), 1);
    collapse_in_passes(collapser, 0, {});
    return Indexed_mesh{collapser.mesh().positions(), collapser.mesh().triangles()};
  };
  for_all_seeds(6, [&](unsigned seed) {
    const Indexed_mesh input = random_shape(seed);
    const Indexed_mesh output = swept(input, 0.06);
    EXPECT_LT(output.triangles.size(), input.triangles.size());
    EXPECT_LE(sampled_hausdorff_by_cgal(input, output), 0.06);
  });
  // It leaves borders alone.
  EXPECT_LT(swept(plane(30), 1e-12).triangles.size(), 400U);
}

}  // namespace
}  // namespace whittle::test
