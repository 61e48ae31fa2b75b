// SPDX-License-Identifier: GPL-3.0-or-later
// Draws whole jobs at random, and judges the file that each writes by the promises of the manual.
#include <fmt/format.h>

#include "mesh/attribute_table.h"
#include "plan/plan.h"
#include "support/cgal_judge.h"
#include "support/checks.h"
#include "support/gltf_scene.h"
#include "support/hash.h"
#include "support/parts.h"
#include "support/property.h"

namespace whittle::test {
namespace {

class Dice {
 public:
  explicit Dice(unsigned seed) : key_(scramble(seed)) {}

  double between(double low, double high) { return low + (high - low) * unit_random(key_++); }
  bool chance(double share) { return between(0, 1) < share; }
  template <class Value>
  Value one_of(const std::vector<Value>& values) {
    return values[scramble(key_++) % values.size()];
  }

 private:
  std::uint64_t key_;
};

enum class Layout { single, far, layers, halves, instanced, mirrored, skinned, morphed };

Gltf_scene scene_of(const Indexed_mesh& shape, Layout layout, Dice& dice) {
  const double size = dice.one_of<double>({1, 1, 0.01, 300});
  const Transform placement{{{{size, 0, 0}, {0, size, 0}, {0, 0, size}}}, {}};
  Transform other = placement;
  other.shift[0] = 4 * size;
  switch (layout) {
    case Layout::far:
      other.shift = size * std::pow(10, dice.between(1, 6)) * Vec3{1, -0.7, 0.3};
      return {{{shape}}, {{0, other}}};
    case Layout::layers:
      return {{{shape},
               {moved(shape,
                      [](const Vec3& p) {
                        return 0.97 * p - Vec3{0, 0, 0.01};
                      })}},
              {{0, placement}, {1, placement}}};
    case Layout::halves:
      return {{{faces_where(shape, [](const Vec3& p) { return p[0] < 0.3; })},
               {faces_where(shape, [](const Vec3& p) { return p[0] >= 0.3; })}},
              {{0, placement}, {1, placement}}};
    case Layout::instanced:
      other.axes[1][1] *= dice.between(0.5, 2);
      return {{{shape}}, {{0, placement}, {0, other}}};
    case Layout::mirrored:
      other.axes[0][0] *= -1;
      return {{{shape}}, {{0, other}}};
    case Layout::skinned:
      return {{{shape, Rig::skinned}}, {{0, other}}};
    case Layout::morphed:
      return {{{shape, Rig::morphed}}, {{0, other}}};
    case Layout::single:
      break;
  }
  return {{{shape}}, {{0, placement}}};
}

bool collapses_by_quadric(Method method) {
  return method == Method::quadric || method == Method::gh97 || method == Method::gh98;
}

/// Adds one of the features that only the default scheduler has.
void add_feature(Simplify_options& options, Dice& dice, bool is_solid) {
  if (dice.chance(0.25)) {
    options.topology = Topology::free;
    return;
  }
  options.cad = dice.chance(0.25);
  options.enclose = is_solid && dice.chance(0.5);
  if (dice.chance(0.25)) options.min_angle = dice.between(15, 30);
}

Simplify_options options_of(Dice& dice, bool is_solid) {
  Simplify_options options;
  if (dice.chance(0.4))
    options.method = dice.one_of<Method>(
        {Method::gh97, Method::gh98, Method::spbm, Method::face_clustering, Method::greedy_cuts,
         Method::energy, Method::decimate, Method::vertex_clustering});
  const bool by_quadric = collapses_by_quadric(options.method);
  if ((by_quadric || options.method == Method::greedy_cuts) && dice.chance(0.5)) {
    options.error = Length::percent(dice.between(0.3, 3));
  } else {
    options.ratio = dice.between(0.08, 0.7);
  }
  options.plain = dice.chance(0.15);
  if (!by_quadric || options.plain) return options;
  options.effort =
      dice.one_of<Effort>({Effort::fast, Effort::balanced, Effort::balanced, Effort::best});
  if (dice.chance(0.4)) options.intersection_free = true;
  if (dice.chance(0.15)) options.engine = Engine::cgal;
  if (options.engine == Engine::parallel) add_feature(options, dice, is_solid);
  options.lock_border = !options.enclose && dice.chance(0.2);
  if (!options.enclose && options.topology == Topology::keep && dice.chance(0.2))
    options.locked_vertices = {3, 17, 30};
  return options;
}

std::size_t faces_looking_down(const Indexed_mesh& mesh) {
  return std::count_if(mesh.triangles.begin(), mesh.triangles.end(), [&](const Triangle& t) {
    return area_normal(corners_of(mesh.positions, t))[2] < 0;
  });
}

struct Job {
  Indexed_mesh input;
  Indexed_mesh output;
  Simplify_options options;
  Report report;
  /// Whether the file holds the shape only roughly, before any simplifying.
  bool is_rounded;

  bool is_free() const { return options.topology == Topology::free; }
};

void judge_count_and_error(const Job& job) {
  const auto& [input, output, options, report, is_rounded] = job;
  const double diagonal = describe(input).diagonal;
  EXPECT_EQ(output.triangles.size(), report.faces_out);
  if (options.ratio && report.stop_reason == Stop_reason::target_reached) {
    EXPECT_LE(report.faces_out, *options.ratio * static_cast<double>(report.faces_in));
  }
  if (options.error || options.method == Method::greedy_cuts) {
    ASSERT_TRUE(report.certified_error);
  }
  if (options.error) {
    // The rounded shape's diagonal is not quite the input's.
    EXPECT_LE(*report.certified_error,
              options.error->in_units(diagonal) * (is_rounded ? 1.05 : 1 + 1e-6));
  }
  if (!report.certified_error) return;
  // These are distances of actual points, so none may pass the certificate at all.
  EXPECT_LE(distance_by_cgal(output, input), *report.certified_error);
  if (job.is_free()) return;
  EXPECT_LE(distance_by_cgal(input, output), *report.certified_error);
  const double precision = 1e-3 * *report.certified_error;
  EXPECT_LE(hausdorff_by_cgal(input, output, precision) - precision, *report.certified_error);
}

void judge_shape(const Job& job) {
  const auto& [input, output, options, report, is_rounded] = job;
  if (options.method == Method::vertex_clustering) return;
  if (!is_rounded && !job.is_free()) {
    EXPECT_TRUE(same_manifold(input, output));
  }
  if (!collapses_by_quadric(options.method)) return;
  const bool is_guarded = options.intersection_free ||
                          (!is_rounded && !options.plain &&
                           ((options.error && !job.is_free()) || options.effort == Effort::best ||
                            options.cad || options.enclose));
  if (is_guarded && self_intersections_by_cgal(input) == 0) {
    EXPECT_EQ(self_intersections_by_cgal(output), 0U);
  }
  if (is_rounded) return;
  if (options.enclose) {
    EXPECT_TRUE(encloses_by_cgal(output, input));
  }
  if (!job.is_free() && faces_looking_down(input) == 0) {
    EXPECT_EQ(faces_looking_down(output), 0U);
  }
  if (options.lock_border) {
    EXPECT_EQ(describe(output).border_edges, describe(input).border_edges);
  }
}

void judge_angles(const Job& job) {
  const double least = std::sin(radians(job.options.min_angle.value() - 0.01));
  const auto sharp = std::count_if(
      job.output.triangles.begin(), job.output.triangles.end(),
      [&](const Triangle& t) { return least_sine(corners_of(job.output.positions, t)) < least; });
  EXPECT_LE(static_cast<std::size_t>(sharp), job.report.faces_under_min_angle.value());
}

void judge_locks(const Job& job, const Indexed_mesh& numbered) {
  for (const Index v : job.options.locked_vertices) {
    const Vec3& locked = numbered.positions[v];
    double nearest = infinity;
    for (const Vec3& p : job.output.positions) nearest = std::min(nearest, length(p - locked));
    EXPECT_LE(nearest, 1e-6 * describe(job.input).diagonal);
  }
}

/// The part's top and bottom are level.
void judge_planes(const Job& job) {
  const auto level_area = [](const Indexed_mesh& mesh) {
    double sum = 0;
    for (const Triangle& t : mesh.triangles) {
      const Corners corners = corners_of(mesh.positions, t);
      if (std::abs(normalized(area_normal(corners))[2]) > 1 - 1e-8) sum += area(corners);
    }
    return sum;
  };
  EXPECT_GT(level_area(job.output), 0.9 * level_area(job.input));
}

/// Every normal has unit length, and every face lies in the chart of its material.
void judge_looks(const Indexed_mesh& mesh) {
  const Attribute* normals = find_attribute(mesh.attributes, Attribute_kind::normal);
  const Attribute* texcoords = find_attribute(mesh.attributes, Attribute_kind::texcoord);
  ASSERT_TRUE(normals != nullptr && texcoords != nullptr);
  std::map<Index, std::set<long>> charts;
  for (std::size_t f = 0; f < mesh.triangles.size(); ++f) {
    for (const Index v : mesh.triangles[f]) {
      const double* normal = row_of(*normals, v);
      EXPECT_NEAR(length({normal[0], normal[1], normal[2]}), 1, 1e-3);
      const double chart = row_of(*texcoords, v)[0] / chart_offset;
      EXPECT_NEAR(chart, std::round(chart), 0.1);
      charts[mesh.face_groups.empty() ? 0 : mesh.face_groups[f]].insert(std::lround(chart));
    }
  }
  EXPECT_THAT(charts, testing::Each(testing::Pair(testing::_, testing::SizeIs(1))));
}

TEST(Promises, hold_for_the_written_file_of_any_job) {
  for_all_seeds(80, [](unsigned seed) {
    Dice dice(seed);
    const Scratch folder;
    const auto layout = dice.one_of<Layout>({Layout::single, Layout::far, Layout::layers,
                                             Layout::halves, Layout::instanced, Layout::mirrored,
                                             Layout::skinned, Layout::morphed});
    const Simplify_options options =
        options_of(dice, seed % 3 != 2 && layout != Layout::layers && layout != Layout::halves);
    const bool is_machined =
        options.cad && (layout == Layout::single || layout == Layout::mirrored);
    Gltf_scene source = scene_of(is_machined ? plate(2, 1) : random_shape(seed), layout, dice);
    const bool has_looks = dice.chance(0.5);
    for (Gltf_scene::Mesh& mesh : source.meshes) mesh.has_looks = has_looks;
    const auto name =
        dice.one_of<std::string>({"b.glb", "b.gltf", "b.ply", "b.obj", "b.off", "b.stl", "b.3mf"});
    std::string plan;
    for (const std::string& sentence : explain(plan_for({options}))) plan += sentence + "\n";
    SCOPED_TRACE(fmt::format("seed {}: layout {}, looks {}, to {}\n{}", seed,
                             static_cast<int>(layout), has_looks, name, plan));
    // Floats that far out hold the shape only roughly, before any simplifying.
    const bool is_rounded = layout == Layout::far && (name == "b.stl" || name == "b.3mf");
    Scene scene = read_scene(source.write(folder, "a"));
    round_for_output(scene, folder / name);
    const Indexed_mesh numbered = scene.mesh();
    Report report;
    try {
      report = simplify(scene, options);
    } catch (const Option_error& refusal) {
      EXPECT_TRUE(is_rounded) << refusal.what();
      EXPECT_THAT(refusal.what(), HasSubstr("rounding"));
      return;
    }
    write_scene(scene, folder / name);
    Indexed_mesh written = read_scene(folder / name).mesh();
    // A 3MF has z up.
    if (name == "b.3mf")
      written = moved(written, [](const Vec3& p) { return Vec3{p[0], p[2], -p[1]}; });
    const Job job{joined(source.drawn()), joined({written.positions, written.triangles}), options,
                  report, is_rounded};
    judge_count_and_error(job);
    judge_shape(job);
    if (has_looks && (name == "b.glb" || name == "b.gltf" || name == "b.obj")) judge_looks(written);
    if (is_rounded || layout == Layout::far) return;
    judge_locks(job, numbered);
    if (is_machined) judge_planes(job);
    if (options.min_angle && layout != Layout::instanced) judge_angles(job);
  });
}

}  // namespace
}  // namespace whittle::test
