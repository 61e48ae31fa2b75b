// SPDX-License-Identifier: GPL-3.0-or-later
// Draws whole jobs at random, and judges the file that each writes by the promises of the manual.
#include <fmt/core.h>

#include "support/cgal_judge.h"
#include "support/checks.h"
#include "support/gltf_scene.h"
#include "support/hash.h"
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

Simplify_options options_of(Dice& dice) {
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
  options.lock_border = dice.chance(0.1);
  if (options.engine == Engine::cgal) return options;
  options.cad = dice.chance(0.15);
  if (options.error && dice.chance(0.25)) options.min_angle = dice.between(15, 30);
  return options;
}

std::size_t faces_looking_down(const Indexed_mesh& mesh) {
  return std::count_if(mesh.triangles.begin(), mesh.triangles.end(), [&](const Triangle& t) {
    return area_normal(corners_of(mesh.positions, t))[2] < 0;
  });
}

void judge(const Indexed_mesh& input, const Indexed_mesh& output, const Simplify_options& options,
           const Report& report, bool was_rounded) {
  const double diagonal = describe(input).diagonal;
  EXPECT_EQ(output.triangles.size(), report.faces_out);
  if (options.ratio && report.stop_reason == Stop_reason::target_reached) {
    EXPECT_LE(report.faces_out, *options.ratio * static_cast<double>(report.faces_in));
  }
  if (options.error || options.method == Method::greedy_cuts) {
    ASSERT_TRUE(report.certified_error);
  }
  if (options.error) {
    EXPECT_LE(*report.certified_error,
              options.error->in_units(diagonal) * (was_rounded ? 1.05 : 1 + 1e-6));
  }
  if (report.certified_error) {
    const double precision = 0.02 * *report.certified_error + 1e-6 * diagonal;
    EXPECT_LE(hausdorff_by_cgal(input, output, precision), *report.certified_error + precision);
  }
  if (options.method == Method::vertex_clustering) return;
  if (!was_rounded) {
    EXPECT_TRUE(same_manifold(input, output));
  }
  if (!collapses_by_quadric(options.method)) return;
  const bool is_guarded =
      options.intersection_free ||
      (!was_rounded && !options.plain && (options.error || options.effort == Effort::best));
  if (is_guarded && self_intersections_by_cgal(input) == 0) {
    EXPECT_EQ(self_intersections_by_cgal(output), 0U);
  }
  if (!was_rounded && faces_looking_down(input) == 0) {
    EXPECT_EQ(faces_looking_down(output), 0U);
  }
}

TEST(Promises, hold_for_the_written_file_of_any_job) {
  for_all_seeds(60, [](unsigned seed) {
    Dice dice(seed);
    const Scratch folder;
    const auto layout = dice.one_of<Layout>({Layout::single, Layout::far, Layout::layers,
                                             Layout::halves, Layout::instanced, Layout::mirrored,
                                             Layout::skinned, Layout::morphed});
    const Gltf_scene source = scene_of(random_shape(seed), layout, dice);
    const Simplify_options options = options_of(dice);
    const auto name =
        dice.one_of<std::string>({"b.glb", "b.gltf", "b.ply", "b.obj", "b.off", "b.stl", "b.3mf"});
    SCOPED_TRACE(fmt::format("seed {}: layout {}, {} at effort {}, to {}", seed,
                             static_cast<int>(layout), to_string(options.method),
                             static_cast<int>(options.effort), name));
    // Floats that far out hold the shape only roughly, before any simplifying.
    const bool is_rounded = layout == Layout::far && (name == "b.stl" || name == "b.3mf");
    Scene scene = read_scene(source.write(folder, "a"));
    round_for_output(scene, folder / name);
    Report report;
    try {
      report = simplify(scene, options);
    } catch (const Option_error& refusal) {
      EXPECT_TRUE(is_rounded) << refusal.what();
      EXPECT_THAT(refusal.what(), HasSubstr("rounding"));
      return;
    }
    write_scene(scene, folder / name);
    judge(joined(source.drawn()), joined(read_scene(folder / name).mesh()), options, report,
          is_rounded);
  });
}

}  // namespace
}  // namespace whittle::test
