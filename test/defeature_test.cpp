// SPDX-License-Identifier: GPL-3.0-or-later
#include "whittle/defeature.h"

#include "geometry/self_intersections.h"
#include "support/checks.h"
#include "support/defeaturing.h"
#include "support/parts.h"

namespace whittle::test {
namespace {

double drilled_volume(double diameter, double depth) {
  return 12 * std::sin(pi / 12) * square(diameter / 2) * depth;
}

TEST(Defeature, the_parts_of_table_2_lose_exactly_what_is_under_the_size) {
  struct Row {
    const char* part;
    double size;
    std::size_t genus;
    double gain;
    std::size_t faces;
  };
  const double counterbore = drilled_volume(7, 4) + drilled_volume(4, 16);
  const std::vector<Row> rows{
      {"box", 5, 0, 4 * drilled_volume(4, 3), 12},
      {"fixture1", 5, 0, 100 * drilled_volume(4, 3), 12},
      {"fixture2", 5, 0, 400 * drilled_volume(4, 3), 12},
      {"battery", 4, 0, -drilled_volume(3, 4), 780},
      {"battery", 8, 0, -drilled_volume(3, 4) - 6 * drilled_volume(7, 2), 204},
      {"battery", 21, 0,
       -drilled_volume(3, 4) - 6 * drilled_volume(7, 2) - drilled_volume(12, 4) -
           drilled_volume(20, 4),
       12},
      {"disk", 7, 1, 10 * drilled_volume(6, 6), 288},
      {"gear", 3, 10, 30 * drilled_volume(2.4, 3), 1380},
      {"gear", 8, 1, 30 * drilled_volume(2.4, 3) + 9 * drilled_volume(7, 8), 480},
      {"cylinder", 4, 1, 50 * drilled_volume(3, 50), 352},
      {"block1", 8, 0, 16 * counterbore, 20},
      {"block3", 8, 0, 80 * counterbore, 20}};
  const auto parts = table_parts();
  unsigned seed = 0;
  for (const Row& row : rows) {
    for (const Indexed_mesh& input : {parts.at(row.part), as_exported(parts.at(row.part), ++seed),
                                      as_exported(parts.at(row.part), 100 + seed)}) {
      SCOPED_TRACE(row.part);
      const Description result = defeatured(input, under(row.size));
      EXPECT_EQ(result.genus, row.genus);
      EXPECT_EQ(result.faces, row.faces);
      EXPECT_NEAR(result.volume - describe(input).volume, row.gain, 1e-5 * result.volume);
    }
  }
}

TEST(Defeature, a_shaped_hole_goes_or_stays_whole_by_its_widest_rim) {
  std::vector<Vec2> fillet;
  for (int i = 0; i <= 6; ++i)
    fillet.push_back({4 - 2 * std::sin(i * pi / 12), 8 + 2 * std::cos(i * pi / 12)});
  fillet.push_back({2, 0});
  const std::vector<Turned> holes{{{10, 10}, {{4, 10}, {4, 7}, {2, 7}, {2, 3}, {4, 3}, {4, 0}}},
                                  {{10, 10}, {{4, 10}, {2, 8}, {2, 1}, {3, 0}}},
                                  {{10, 10}, fillet},
                                  {{10, 10}, {{4, 10}, {4, 7}, {2, 7}, {2, 0}}, 6}};
  for (const Turned& hole : holes) {
    const Indexed_mesh input = as_exported(machined(rectangle(20, 20), 10, {hole}), 5);
    std::vector<Feature> features;
    EXPECT_NEAR(defeatured(input, under(7), &features).volume, describe(input).volume, 1e-2);
    ASSERT_EQ(features.size(), 1U);
    EXPECT_NEAR(features[0].diameter, 8, 1e-4);
    EXPECT_NEAR(features[0].depth, 10, 1e-4);
    EXPECT_EQ(defeatured(input, under(9)).faces, 12U);
  }
}

TEST(Defeature, slots_meeting_holes_text_and_voids_go) {
  const auto letter_o = [](int x, int y) {
    return x >= 2 && x <= 4 && y >= 2 && y <= 4 && !(x == 3 && y == 3);
  };
  const std::vector<std::function<bool(int, int, int)>> parts{
      [](int x, int y, int z) { return z < 6 && !(y == 3 && x > 1 && x < 5); },
      [](int x, int y, int z) { return z < 6 && !(y == 3 && (x == 3 || z == 2)); },
      [&](int x, int y, int z) { return z < 6 || letter_o(x, y); },
      [&](int x, int y, int z) { return z < 5 || (z == 5 && !letter_o(x, y)); },
      [](int x, int y, int z) { return z < 6 && !(x == 3 && y == 3 && z == 3); }};
  for (const auto& solid : parts) {
    const Description result = defeatured(as_exported(voxels({7, 7, 7}, solid), 2), under(4.5));
    EXPECT_EQ(result.faces, 12U);
    EXPECT_NEAR(result.volume, 7 * 7 * 6, 1e-3);
  }
}

TEST(Defeature, the_cap_follows_a_curved_wall) {
  const Indexed_mesh flat =
      voxels({21, 21, 2}, [](int x, int y, int /*z*/) { return std::hypot(x - 10, y - 10) > 4; });
  for (const double roundness : {0.0, 1.0}) {
    const auto bend = [&](const Vec3& p) {
      return Vec3{p[0], p[1],
                  p[2] + std::sqrt(400 - square(p[0] - 10.5) - roundness * square(p[1] - 10.5))};
    };
    Indexed_mesh part = moved(flat, bend);
    defeature(part, under(11));
    EXPECT_EQ(describe(part).genus, 0U);
    EXPECT_LT(
        errors(moved(voxels({21, 21, 2}, [](int, int, int) { return true; }), bend), part).max,
        0.1);
  }
}

TEST(Defeature, a_smooth_hole_closes_and_a_strut_or_thin_ring_stays) {
  const Description fat = defeatured(torus(48, 32, 0.85), under(0.6));
  EXPECT_EQ(fat.genus, 0U);
  EXPECT_NEAR(fat.volume / describe(torus(48, 32, 0.85)).volume, 1.005, 0.005);
  EXPECT_EQ(defeatured(torus(48, 16, 0.1), under(0.6)).genus, 1U);
  std::vector<Feature> features;
  const Indexed_mesh dumbbell =
      voxels({5, 5, 9}, [](int x, int y, int z) { return z < 3 || z > 5 || (x == 2 && y == 2); });
  EXPECT_EQ(defeatured(dumbbell, under(3), &features).volume, describe(dumbbell).volume);
  ASSERT_EQ(features.size(), 1U);
  EXPECT_EQ(features[0].kind, Feature_kind::strut);
}

TEST(Defeature, kinds_limits_and_ids_choose_what_goes) {
  const Indexed_mesh part = machined(rectangle(40, 10), 10,
                                     {drilled({5, 5}, 4, 10),
                                      {{15, 5}, {{2, 10}, {2, 8}}},
                                      {{25, 5}, {{2, 10}, {2, 12}}},
                                      {{35, 5}, {{1, 10}, {1, 40}}}});
  const auto removed = [&](const std::function<void(Defeature_options&)>& set) {
    Defeature_options options = under(5);
    set(options);
    std::vector<Feature> features;
    defeatured(part, options, &features);
    std::string marks;
    for (const Feature& feature : features)
      marks += feature.removed ? to_string(feature.kind)[0] : '-';
    return marks;
  };
  EXPECT_EQ(removed([](auto& o) { o.bumps = false; }), "hc--");
  EXPECT_EQ(removed([](auto& o) { o.max_height = Length::units(5); }), "hcb-");
  EXPECT_EQ(removed([](auto& o) { o.max_depth = Length::units(5); }), "-cbb");
  EXPECT_EQ(removed([](auto& o) { o.keep = {1, 3}; }), "-c-b");
  EXPECT_EQ(removed([](auto& o) { o.size = Length::units(1), o.remove = {2}; }), "-c--");
}

TEST(Defeature, a_hole_with_a_bolt_through_it_stays_and_says_why) {
  const Indexed_mesh bolt = moved(cube(1), [](const Vec3& p) {
    return Vec3{5 + p[0], 5 + p[1], 9 * p[2]};
  });
  std::vector<Feature> features;
  EXPECT_EQ(defeatured(together(plate(2, 1), bolt), under(5), &features).genus, 1U);
  EXPECT_THAT(features[0].reason, HasSubstr("cross"));
}

TEST(Defeature, a_crack_is_capped_and_an_open_shell_keeps_its_border) {
  Indexed_mesh sheet = terrain(20);
  sheet.triangles.erase(sheet.triangles.begin() + 250, sheet.triangles.begin() + 253);
  defeature(sheet, under(0.5));
  EXPECT_EQ(describe(sheet).border_loops, 1U);
  EXPECT_LT(errors(terrain(20), sheet).max, 0.01);
}

TEST(Defeature, real_parts_close) {
  SKIP_WITHOUT_SHARED();
  const std::vector<std::tuple<const char*, double, std::size_t>> parts{
      {"plate_holes.STL", 20, 0},
      {"1002_tray_bottom.STL", 60, 0},
      {"featuretype.STL", 0.6, 0},
      {"angle_block.STL", 0.6, 0},
      {"idler_riser.STL", 0.5, 1}};
  for (const auto& [name, size, genus] : parts)
    EXPECT_EQ(defeatured(read_scene(shared("models/cad") / name).mesh(), under(size)).genus, genus)
        << name;
}

}  // namespace
}  // namespace whittle::test
