// SPDX-License-Identifier: GPL-3.0-or-later
// From a STEP file to a solver.
#include <fmt/format.h>

#include <iomanip>
#include <iterator>
#include <nlohmann/json.hpp>
#include <pugixml.hpp>
#include <sstream>

#include "mesh/attribute_table.h"
#include "mesh/mesh_edits.h"
#include "support/cgal_judge.h"
#include "support/checks.h"
#include "support/parts.h"

namespace whittle::test {
namespace {

namespace fs = std::filesystem;
using nlohmann::json;

json remeshed(const fs::path& input, const fs::path& output,
              const std::vector<std::string>& more = {}) {
  std::vector<std::string> words{"simplify",    input, output,       "--cad", "--error", "0.1%",
                                 "--min-angle", "25",  "--max-edge", "5%",    "--json"};
  words.insert(words.end(), more.begin(), more.end());
  const Outcome run = run_whittle(words);
  EXPECT_EQ(run.status, 0) << run.out;
  return json::parse(run.out);
}

bool succeeds_in(const Scratch& folder, const std::string& command) {
  return std::system(
             fmt::format("cd '{}' && {} >log 2>&1", (folder / "").string(), command).c_str()) == 0;
}

#define SKIP_WITHOUT(program) \
  if (!succeeds_in(folder, "command -v " program)) GTEST_SKIP() << program " is not installed"

std::map<double, Indexed_mesh> faces_of(const Indexed_mesh& mesh) {
  std::map<double, std::vector<Index>> members;
  for (Index f = 0; f < mesh.triangles.size(); ++f)
    members[cad_faces_of(mesh)->values[f]].push_back(f);
  std::map<double, Indexed_mesh> faces;
  for (const auto& [id, own] : members) {
    keep_faces(faces[id] = mesh, own);
    drop_unused_vertices(faces[id]);
  }
  return faces;
}

/// By name, the area or the volume of each physical group of a mesh in Gmsh's format 2.
std::map<std::string, double> measures_of_groups(const fs::path& path) {
  std::istringstream text(contents(path));
  const auto count_after = [&](const std::string& heading) {
    std::size_t count = 0;
    for (std::string word; text >> word && word != heading;) continue;
    text >> count;
    return count;
  };
  std::map<int, std::string> names;
  for (std::size_t left = count_after("$PhysicalNames"); left > 0; --left) {
    int tag = 0;
    text >> tag >> tag;
    text >> std::quoted(names[tag]);
  }
  std::map<int, Vec3> nodes;
  for (std::size_t left = count_after("$Nodes"); left > 0; --left) {
    int tag = 0;
    text >> tag;
    text >> nodes[tag][0] >> nodes[tag][1] >> nodes[tag][2];
  }
  std::map<std::string, double> measures;
  for (std::size_t left = count_after("$Elements"); left > 0; --left) {
    std::array<int, 9> row{};
    for (std::size_t i = 0; i < (row[1] == 4 ? 9U : 8U); ++i) text >> row.at(i);
    const Corners base{nodes[row[5]], nodes[row[6]], nodes[row[7]]};
    measures[(row[1] == 4 ? "volume " : "") + names[row[3]]] +=
        row[1] == 4 ? dot(area_normal(base), nodes[row[8]] - base[0]) / 6 : area(base);
  }
  return measures;
}

TEST(Simulation, each_face_keeps_its_id_and_its_outline) {
  SKIP_WITHOUT_STEP();
  for (const bool remeshes : {false, true}) {
    for (const char* name : {"load_plate", "bracket"}) {
      Simplify_options options = within(0.1);
      options.cad = true;
      if (remeshes) options.min_angle = 25;
      Scene scene = read_scene(design(name), read_options_for(options));
      std::map<double, Indexed_mesh> before = faces_of(scene.mesh());
      const Report report = simplify(scene, options);
      EXPECT_EQ(report.merged_faces.size(),
                remeshes && name == std::string("load_plate") ? 1U : 0U);
      for (const Merged_face& face : report.merged_faces) {
        const Indexed_mesh narrow = before.extract(static_cast<double>(face.id)).mapped();
        before[static_cast<double>(face.into)] =
            together(before[static_cast<double>(face.into)], narrow);
      }
      const std::map<double, Indexed_mesh> after = faces_of(scene.mesh());
      ASSERT_EQ(after.size(), before.size());
      for (const auto& [id, face] : after)
        EXPECT_LE(sampled_hausdorff_by_cgal(before.at(id), face), 0.1) << name << ' ' << id;
      EXPECT_TRUE(!remeshes || describe(scene).min_angle > 10) << name;
    }
  }
}

TEST(Simulation, gmsh_fills_the_solid_and_finds_the_named_face) {
  SKIP_WITHOUT_STEP();
  const Scratch folder;
  SKIP_WITHOUT("gmsh");
  EXPECT_EQ(remeshed(design("load_plate"), folder / "plate.msh")["solid_check"]["ready"], true);
  ASSERT_TRUE(succeeds_in(folder, "gmsh plate.msh.geo -3 -format msh2 -o filled.msh"))
      << contents(folder / "log");
  const std::map<std::string, double> groups = measures_of_groups(folder / "filled.msh");
  EXPECT_NEAR(groups.at("load 'A'"), pi * 36, 3);
  EXPECT_EQ(groups.at("color_ff0000"), groups.at("load 'A'"));
  EXPECT_NEAR(groups.at("volume plate"), 80 * 50 * 10 + pi * 600, 100);
}

TEST(Simulation, the_manual_s_pipe_conducts_heat_as_the_formula_says) {
  SKIP_WITHOUT_STEP();
  const Scratch folder;
  SKIP_WITHOUT("gmsh");
  SKIP_WITHOUT("getdp");
  remeshed(in_source_tree("examples/heat/pipe.step"), folder / "pipe.msh",
           {"--face-size", "inside=2"});
  fs::copy(in_source_tree("examples/heat/pipe.pro"), folder / "pipe.pro");
  ASSERT_TRUE(succeeds_in(folder, "gmsh pipe.msh.geo -3 -format msh2 -o filled.msh"));
  ASSERT_TRUE(succeeds_in(folder, "getdp pipe.pro -msh filled.msh -solve Steady -pos Radius"))
      << contents(folder / "log");
  const auto resistance_up_to = [](double r) {
    return std::log(std::min(r, 15.0) / 10) / 4 + std::log(std::max(r, 15.0) / 15);
  };
  std::istringstream table(contents(folder / "radius.txt"));
  int rows = 0;
  for (std::array<double, 4> row{}; table >> row[0] >> row[1] >> row[2] >> row[3]; ++rows)
    EXPECT_NEAR(row[3], 100 * (1 - resistance_up_to(row[0]) / resistance_up_to(30)), 1) << row[0];
  EXPECT_EQ(rows, 9);
}

TEST(Simulation, parts_that_touch_or_overlap_share_one_wall) {
  SKIP_WITHOUT_STEP();
  const Scratch folder;
  SKIP_WITHOUT("gmsh");
  SKIP_WITHOUT("tetgen");
  for (const char* name : {"out.msh", "out.off", "out.obj", "out.stl"}) {
    const json verdict = remeshed(design("touching"), folder / name)["solid_check"];
    EXPECT_EQ(verdict, (json{{"ready", true}, {"solids", 3}, {"faults", json::array()}})) << name;
    if (name != std::string("out.msh")) {
      EXPECT_EQ(json::parse(run_whittle({"info", folder / name, "--json"}).out)["solid_check"],
                verdict);
    }
  }
  EXPECT_TRUE(succeeds_in(folder, "tetgen -pYNEF out.off"));
  ASSERT_TRUE(succeeds_in(folder, "gmsh out.msh.geo -3 -format msh2 -o filled.msh"));
  const std::map<std::string, double> groups = measures_of_groups(folder / "filled.msh");
  EXPECT_NEAR(groups.at("volume post"), pi * 25 * 20, 30);
  EXPECT_NEAR(groups.at("volume post_2"), pi * 25 * 20, 30);
  EXPECT_NEAR(groups.at("volume plate"), 60 * 30 * 5 - pi * 25 * 3, 10);
}

TEST(Simulation, defeaturing_leaves_shared_walls_shared) {
  SKIP_WITHOUT_STEP();
  const Scratch folder;
  const Outcome run =
      run_whittle({"defeature", design("touching"), folder / "out.obj", "--size", "12", "--cad",
                   "--max-edge", "10%", "--error", "0.1%", "--json"});
  ASSERT_EQ(run.status, 0) << run.out;
  EXPECT_EQ(json::parse(run.out)["solid_check"],
            (json{{"ready", true}, {"solids", 3}, {"faults", json::array()}}));
  EXPECT_THAT(run.out, HasSubstr("a feature that another solid touches stays"));
}

TEST(Simulation, names_reach_vtu_obj_and_text_stl) {
  SKIP_WITHOUT_STEP();
  const Scratch folder;
  for (const char* name : {"a.vtu", "a.obj", "a.stl"})
    remeshed(design("pipe"), folder / name, {"--ascii"});
  EXPECT_THAT(contents(folder / "a.obj"),
              testing::AllOf(HasSubstr("\no lagging\n"), HasSubstr("\ng inside\n")));
  EXPECT_THAT(contents(folder / "a.stl"), HasSubstr("solid outside\n"));
  pugi::xml_document file;
  ASSERT_TRUE(file.load_file((folder / "a.vtu").c_str()));
  const auto array = [&](const std::string& name) {
    std::istringstream text(
        file.select_node(("//DataArray[@Name='" + name + "']").c_str()).node().text().get());
    return std::vector<double>(std::istream_iterator<double>(text), {});
  };
  const std::vector<double> points = array("Points");
  const std::vector<double> corners = array("connectivity");
  const auto radii_where = [&](const std::string& labels, const std::string& name,
                               const std::string& legend) {
    const std::vector<double> own = array(labels);
    const double wanted = array(legend + ":" + name).at(0);
    std::set<long> radii;
    for (std::size_t i = 0; i < corners.size(); ++i) {
      const auto v = static_cast<std::size_t>(corners[i]);
      if (own.at(i / 3) == wanted)
        radii.insert(std::lround(std::hypot(points.at(3 * v), points.at(3 * v + 1))));
    }
    return radii;
  };
  EXPECT_EQ(radii_where("face_name", "inside", "face_name"), std::set{10L});
  EXPECT_EQ(radii_where("other_solid", "lagging", "solid"), std::set{15L});
}

TEST(Simulation, loose_sheets_are_left_out_with_one_warning) {
  SKIP_WITHOUT_STEP();
  const Scratch folder;
  for (const std::vector<std::string>& more : {std::vector<std::string>{}, {"--fuse"}}) {
    const json report = remeshed(design("mixed"), folder / "out.off", more);
    EXPECT_EQ(report["solid_check"]["ready"], true);
    EXPECT_THAT(report["warnings"].get<std::vector<std::string>>(),
                Contains(HasSubstr("bound no solid")).Times(1));
  }
}

/// The longest edge whose middle `counts`, and the most that two edges at one vertex differ by.
std::pair<double, double> longest_and_growth(const Indexed_mesh& mesh, double error,
                                             const std::function<bool(const Vec3&)>& counts) {
  std::map<Vec3, Vec2> lengths_at;
  std::pair<double, double> found{};
  for (std::size_t i = 0; i < 3 * mesh.triangles.size(); ++i) {
    const Corners t = corners_of(mesh.positions, mesh.triangles[i / 3]);
    const double size = length(t[i % 3] - t[next_corner(i % 3)]);
    if (counts(0.5 * (t[i % 3] + t[next_corner(i % 3)]))) found.first = std::max(found.first, size);
    Vec2& range = lengths_at.try_emplace(t[i % 3], Vec2{infinity, 0}).first->second;
    range = {std::min(range[0], std::max(size, error)), std::max(range[1], size)};
    found.second = std::max(found.second, range[1] / range[0]);
  }
  return found;
}

TEST(Simulation, a_named_face_gets_its_size_and_the_sizes_grade) {
  SKIP_WITHOUT_STEP();
  Simplify_options options = within(0.1);
  options.cad = true;
  options.min_angle = 25;
  options.face_sizes = {{"load \"A\"", Length::units(0.8)}};
  Scene scene = read_scene(design("load_plate"));
  simplify(scene, options);
  const auto [on_load, growth] = longest_and_growth(scene.mesh(), 0.1, [](const Vec3& p) {
    return length(p - Vec3{40, 30, 10}) < 5.9;
  });
  EXPECT_LE(on_load, 0.8);
  EXPECT_LE(growth, 5);
  EXPECT_GT(describe(scene).longest_edge, 8);
  options.face_sizes[0].first = "lode";
  EXPECT_THAT(message_of<Option_error>([&] { simplify(scene, options); }),
              HasSubstr("no face is named 'lode'"));
}

TEST(Simulation, an_attribute_asks_for_a_size) {
  Indexed_mesh mesh = terrain(20);
  add_attribute(mesh, "size", Attribute_kind::scalar,
                [](const Vec3& p) { return std::vector{p[0] < 0.21 ? 0.02 : 0}; });
  Simplify_options options = within(0.01);
  options.min_angle = 25;
  options.size_attribute = "size";
  simplify(mesh, options);
  EXPECT_LE(longest_and_growth(mesh, 0.01, [](const Vec3& p) { return p[0] < 0.2; }).first, 0.02);
  EXPECT_GT(describe(mesh).longest_edge, 0.1);
}

TEST(Simulation, the_recognised_surfaces_of_an_stl_are_its_faces) {
  const Scratch folder;
  write_scene(Scene(plate(2, 1)), folder / "in.stl");
  remeshed(folder / "in.stl", folder / "out.ply");
  EXPECT_EQ(faces_of(read_scene(folder / "out.ply").mesh()).size(), 8U);
}

TEST(Simulation, real_solids_give_valid_meshes) {
  SKIP_WITHOUT_STEP();
  SKIP_WITHOUT_SHARED();
  const Scratch folder;
  for (const char* name :
       {"hexme/i16o_s9.step", "hexme/i04o_m4.step", "step/Motor_holder_SO101_Base.step"}) {
    remeshed(shared("parts") / name, folder / "out.off");
    const Indexed_mesh result = read_scene(folder / "out.off").mesh();
    const Description found = describe(result);
    ASSERT_TRUE(found.oriented_manifold) << name;
    EXPECT_EQ(found.border_edges + self_intersections_by_cgal(result), 0U) << name;
    EXPECT_GT(found.min_angle, 10) << name;
  }
}

}  // namespace
}  // namespace whittle::test
