// SPDX-License-Identifier: GPL-3.0-or-later
// Names, their nesting and credits go from one format to another.
#include <random>

#include "scene/frames.h"
#include "scene/scene_data.h"
#include "support/checks.h"
#include "support/property.h"

namespace whittle::test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;

/// For each placement, the distinct names from its root down to its part.
std::multiset<std::string> paths_in(const Scene& scene) {
  const Scene_data& data = data_of(scene);
  std::multiset<std::string> paths;
  for (const Part& part : data.parts) {
    for (const Index leaf : part.nodes) {
      std::string last = part.groups[0].object;
      std::string path = last;
      for (std::optional<Index> n = leaf; n; n = data.nodes[*n].parent) {
        const std::string& name = data.nodes[*n].name;
        if (!name.empty() && std::exchange(last, name) != name) path.insert(0, name + "/");
      }
      paths.insert(path);
    }
  }
  return paths;
}

/// Two instances of a red mesh in an assembly, in centimetres with z up.
Scene assembly(unsigned seed) {
  std::mt19937 random(seed);
  const auto draw = [&] { return static_cast<double>(random() % 1000) / 1000; };
  Scene scene(torus(12, 8, 0.1 + 0.3 * draw()));
  Scene_data& data = data_of(scene);
  data.meters_per_unit = 0.01;
  data.is_z_up = data.has_frame_of_format = true;
  data.credits = {{Credit::author, "A & B"}, {Credit::license, "CC0"}};
  data.materials = {{"red", {1, 0, 0, 1}}};
  data.nodes = {{"frame", std::nullopt}};
  Part& part = data.parts[0];
  part.name = "ring";
  part.groups = {{"ring", "", 0}};
  part.placements.clear();
  const auto somewhere = [&](double x) {
    const double angle = 6 * draw();
    return Transform{{Vec3{1 + draw(), 0, 0}, Vec3{0, std::cos(angle), std::sin(angle)},
                      Vec3{0, -std::sin(angle), std::cos(angle)}},
                     {x, draw(), draw()}};
  };
  data.nodes[0].local = somewhere(3);
  for (const auto& [name, x] : {std::pair("left", -9.0), std::pair("right", 9.0)}) {
    part.nodes.push_back(static_cast<Index>(data.nodes.size()));
    data.nodes.push_back({name, 0, somewhere(x)});
    part.placements.push_back(data.nodes[0].local.after(data.nodes.back().local));
  }
  return scene;
}

TEST(Tree, a_scene_keeps_its_meaning_through_every_pair_of_formats) {
  const Scratch folder;
  const std::vector<std::string> formats{".glb", ".gltf", ".3mf", ".obj", ".ply", ".off", ".stl"};
  for_all_seeds(2, [&](unsigned seed) {
    const Scene source = assembly(seed);
    for (const std::string& first : formats) {
      write_scene(source, folder / ("a" + first));
      const Scene middle = read_scene(folder / ("a" + first));
      for (const std::string& second : formats) {
        SCOPED_TRACE(testing::Message() << first << " to " << second);
        const std::vector<std::string> warnings = write_scene(middle, folder / ("b" + second));
        const Scene last = read_scene(folder / ("b" + second));
        const auto both_in = [&](const std::string& list) {
          return list.find(first) != std::string::npos && list.find(second) != std::string::npos;
        };
        Unit_and_up frame = frame_of(data_of(source));
        if (first[1] == 'g') frame = {1, false};
        if (first == ".stl" || (first == ".3mf" && second == ".stl")) frame.meters_per_unit = 0.001;
        if (both_in(".glb .gltf .3mf")) frame = frame_of(data_of(last));
        const Transform map = conversion(frame_of(data_of(source)), frame);
        const Description wanted =
            describe(moved(source.mesh(), [&](const Vec3& p) { return map.point(p); }));
        const Description found = describe(last);
        EXPECT_LT(length(found.low - wanted.low) + length(found.high - wanted.high),
                  1e-5 * wanted.diagonal);
        EXPECT_NEAR(found.volume / wanted.volume, 1, 1e-4);

        if (both_in(".glb .gltf .3mf")) {
          EXPECT_THAT(paths_in(last), ElementsAre("frame/left/ring", "frame/right/ring"));
        } else if (both_in(".glb .gltf .3mf .obj") && second != ".obj") {
          EXPECT_THAT(paths_in(last), ElementsAre("left", "right"));
        }
        if (both_in(".glb .gltf .3mf .obj")) {
          const Index material = data_of(last).parts[0].groups[0].material.value_or(no_index);
          EXPECT_THAT(data_of(last).materials.at(material).base_color,
                      testing::Pointwise(testing::DoubleNear(1e-6), {1.0, 0.0, 0.0, 1.0}));
        }
        if (both_in(".glb .gltf .3mf .obj .ply")) {
          EXPECT_EQ(data_of(last).credits, data_of(source).credits);
        } else if (!data_of(middle).credits.empty()) {
          EXPECT_THAT(warnings, Contains(HasSubstr("licence")));
        }
      }
    }
  });
}

TEST(Tree, the_instances_of_a_real_assembly_have_their_names) {
  SKIP_WITHOUT_STEP();
  SKIP_WITHOUT_SHARED();
  const Scratch folder;
  const Scene scene = read_scene(shared("parts/step/as1-oc-214.stp"));
  const std::multiset<std::string> paths = paths_in(scene);
  EXPECT_EQ(std::set(paths.begin(), paths.end()).size(), 18U);
  for (const char* name : {"out.glb", "out.3mf"}) {
    write_scene(scene, folder / name);
    EXPECT_EQ(paths_in(read_scene(folder / name)), paths);
  }
}

TEST(Step, names_may_be_in_latin_1_or_utf_8_or_escaped) {
  SKIP_WITHOUT_STEP();
  const Scratch folder;
  for (const char* name : {"'L\xe4ufer'", "'L\xc3\xa4ufer'", R"('L\X2\00E4\X0\ufer')"}) {
    std::string text = contents(design("assembly"));
    for (std::size_t at = 0; (at = text.find("'pin'")) != std::string::npos;)
      text.replace(at, 5, name);
    EXPECT_THAT(paths_in(read_scene(folder.write("in.step", text))),
                Contains(HasSubstr("L\xc3\xa4ufer")));
  }
}

TEST(Step, sheets_stay_apart_from_solids_and_what_is_invisible_is_left_out) {
  SKIP_WITHOUT_STEP();
  const Scene scene = read_scene(design("mixed"));
  const Scene_data& data = data_of(scene);
  ASSERT_EQ(data.parts.size(), 2U);
  EXPECT_EQ(describe(data.parts[0].mesh).border_edges, 0U);
  EXPECT_EQ(data.parts[1].mesh.triangles.size(), 1U);
  EXPECT_THAT(data.warnings, Contains(HasSubstr("invisible")));
}

}  // namespace
}  // namespace whittle::test
