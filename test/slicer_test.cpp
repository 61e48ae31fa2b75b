// SPDX-License-Identifier: GPL-3.0-or-later
// 3MF files as slicers write them.
#include <fmt/format.h>

#include "io/3mf/package.h"
#include "io/3mf/paint.h"
#include "scene/scene_data.h"
#include "support/checks.h"

namespace whittle::test {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::IsEmpty;
using Files = std::map<std::string, std::string>;
/// More attributes for a triangle with this centre.
using Decoration = std::function<std::string(const Vec3&)>;

std::string mesh_xml(const Indexed_mesh& mesh, const Decoration& decoration = {}) {
  std::string text = "<mesh><vertices>";
  for (const Vec3& p : mesh.positions)
    text += fmt::format(R"(<vertex x="{}" y="{}" z="{}"/>)", p[0], p[1], p[2]);
  text += "</vertices><triangles>";
  for (const Triangle& t : mesh.triangles)
    text += fmt::format(R"(<triangle v1="{}" v2="{}" v3="{}" {}/>)", t[0], t[1], t[2],
                        decoration ? decoration(centroid(corners_of(mesh.positions, t))) : "");
  return text + "</triangles></mesh>";
}

std::string model_xml(const std::string& resources, const std::string& metadata = "") {
  return fmt::format(R"(<model xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02">)"
                     R"({}<resources>{}</resources><build><item objectid="7"/></build></model>)",
                     metadata, resources);
}

std::filesystem::path packed(const Scratch& folder, const Files& files) {
  Package package;
  for (const auto& [name, text] : files)
    package.put(name, std::make_shared<const std::string>(text));
  package.relate("/", "/3D/3dmodel.model",
                 "http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel");
  package.relate("/", "/Metadata/missing.png", "thumbnail");
  return folder.write("in.3mf", package.zipped());
}

std::filesystem::path with_model(const Scratch& folder, const std::string& resources) {
  return packed(folder, {{"/3D/3dmodel.model", model_xml(resources)}});
}

Package reduced(const std::filesystem::path& input, const std::filesystem::path& output) {
  const Outcome run = run_whittle({"simplify", input, output, "--ratio", "0.3"});
  EXPECT_EQ(run.status, 0) << run.err;
  return Package::unzipped(contents(output));
}

TEST(Slicers, a_negative_volume_keeps_its_role_its_range_and_its_settings) {
  const Scratch folder;
  const Indexed_mesh body = sphere(10, 10);
  const Indexed_mesh both = together(body, sphere(8, 3));
  const auto input = packed(
      folder,
      {{"/3D/3dmodel.model", model_xml(R"(<object id="7">)" + mesh_xml(both) + "</object>")},
       {"/Metadata/Slic3r_PE.config", "; layer_height = 0.1\n"},
       {"/Metadata/Slic3r_PE_model.config",
        fmt::format(R"(<config><object id="7"><volume firstid="0" lastid="{}"/>)"
                    R"(<volume firstid="{}" lastid="{}"><metadata key="name" value="void"/>)"
                    R"(<metadata key="volume_type" value="NegativeVolume"/></volume>)"
                    "</object></config>",
                    body.triangles.size() - 1, body.triangles.size(), both.triangles.size() - 1)}});
  const Package output = reduced(input, folder / "out.3mf");
  EXPECT_EQ(*output.find("/Metadata/Slic3r_PE.config"), "; layer_height = 0.1\n");
  EXPECT_THAT(*output.find("/_rels/.rels"), testing::Not(HasSubstr("missing")));
  const Scene scene = read_scene(folder / "out.3mf");
  const std::vector<Part>& parts = data_of(scene).parts;
  ASSERT_EQ(parts.size(), 2U);
  EXPECT_EQ(parts[1].name + ": " + parts[1].slicer_role, "void: negative parts");
  for (std::size_t i = 0; i < 2; ++i) {
    EXPECT_EQ(describe(parts[i].mesh).border_edges, 0U);
    for (const Vec3& p : parts[i].mesh.positions) EXPECT_NEAR(length(p), i == 0 ? 10 : 3, 0.5);
  }
  reduced(input, folder / "again.3mf");
  EXPECT_EQ(contents(folder / "again.3mf"), contents(folder / "out.3mf"));

  EXPECT_THAT(write_scene(scene, folder / "out.stl"), Contains(HasSubstr("negative parts")));
  EXPECT_EQ(read_scene(folder / "out.stl").faces(), parts[0].mesh.triangles.size());
  EXPECT_THAT(run_whittle({"simplify", input, folder / "out.glb", "--ratio", "0.5"}).err,
              HasSubstr("negative parts"));
  EXPECT_EQ(describe(read_scene(folder / "out.glb")).components, 1U);
}

TEST(Slicers, parts_in_files_of_their_own_stay_there) {
  const Scratch folder;
  const auto input = packed(
      folder,
      {{"/3D/3dmodel.model",
        model_xml(R"(<object id="7"><components><component p:path="/3D/Objects/A b.model" )"
                  R"(objectid="1"/><component p:path="/3D/Objects/a%20b.model" objectid="2" )"
                  R"(transform="1 0 0 0 1 0 0 0 1 4 0 0"/></components></object>)")},
       {"/3D/Objects/A b.model",
        model_xml(R"(<object id="1">)" + mesh_xml(sphere(10, 10)) +
                  R"(</object><object id="2" type="other">)" + mesh_xml(sphere(8)) + "</object>")},
       {"/Metadata/model_settings.config",
        R"(<config><object id="7"><part id="1" subtype="normal_part"/><part id="2" )"
        R"(subtype="modifier_part"><mesh_stat face_count="1"/></part></object></config>)"}});
  const Package output = reduced(input, folder / "out.3mf");
  const Scene scene = read_scene(folder / "out.3mf");
  const Part& modifier = data_of(scene).parts.at(1);
  EXPECT_EQ(modifier.slicer_role, "modifiers");
  EXPECT_EQ(modifier.placements.at(0).shift, (Vec3{4, 0, 0}));
  EXPECT_THAT(*output.find("/3D/Objects/A b.model"), HasSubstr(R"(type="other")"));
  EXPECT_THAT(*output.find("/Metadata/model_settings.config"),
              HasSubstr(fmt::format(R"(face_count="{}")", modifier.mesh.triangles.size())));
}

TEST(Slicers, paint_stays_where_it_was) {
  const Scratch folder;
  const auto paint = [](const Vec3& p) { return p[2] > 0 ? R"(paint_color="1C")" : ""; };
  reduced(with_model(folder, R"(<object id="7">)" + mesh_xml(sphere(12), paint) + "</object>"),
          folder / "out.3mf");
  const Indexed_mesh mesh = read_scene(folder / "out.3mf").mesh();
  for (std::size_t f = 0; f < mesh.triangles.size(); ++f)
    EXPECT_EQ(mesh.face_attributes.at(0).values[f],
              centroid(corners_of(mesh.positions, mesh.triangles[f]))[2] > 0 ? 4 : 0);
  EXPECT_EQ(paint_code(2) + " " + paint_code(3) + " " + paint_code(19), "8 0C 1FC");
}

TEST(Slicers, a_face_that_is_painted_in_part_keeps_its_code_while_it_lasts) {
  const Scratch folder;
  // Three quarters have the second paint.
  const auto paint = [](const Vec3&) { return R"(paint_color="88483")"; };
  const auto input =
      with_model(folder, R"(<object id="7">)" + mesh_xml(sphere(4), paint) + "</object>");
  Scene scene = read_scene(input);
  EXPECT_THAT(scene.mesh().face_attributes.at(0).values, testing::Each(2));
  EXPECT_THAT(write_scene(scene, folder / "out.3mf"), IsEmpty());
  const std::string model =
      *Package::unzipped(contents(folder / "out.3mf")).find("/3D/3dmodel.model");
  EXPECT_THAT(model, HasSubstr(R"(paint_color="88483")"));
  EXPECT_THAT(model, testing::Not(HasSubstr(R"(paint_color="8")")));
  simplify(scene, to_faces(20));
  EXPECT_THAT(write_scene(scene, folder / "out.3mf"), Contains(HasSubstr("painted in part")));
}

TEST(Slicers, what_they_read_is_read) {
  const Scratch folder;
  Indexed_mesh mesh = cube(1);
  mesh.triangles.push_back({0, 0, 1});
  const Scene scene = read_scene(packed(
      folder, {{"/3D/3dmodel.model",
                model_xml(R"(<object id="7" name="L&#228;ufer">)" + mesh_xml(mesh) + "</object>",
                          R"(<metadata name="Title"><![CDATA[a <b> & c]]></metadata>)")}}));
  EXPECT_EQ(data_of(scene).parts.at(0).name, "L\xc3\xa4ufer");
  EXPECT_EQ(data_of(scene).credits.at(Credit::title), "a <b> & c");
  write_scene(scene, folder / "out.3mf");
  EXPECT_EQ(read_scene(folder / "out.3mf").faces(), 12U);
}

TEST(Three_mf, layers_of_properties_give_their_colour) {
  const Scratch folder;
  const Scene scene = read_scene(with_model(
      folder, R"(<basematerials id="1"><base name="a" displaycolor="#FFFF00"/></basematerials>)"
              R"(<m:colorgroup id="2"><m:color color="#00FFFF"/></m:colorgroup>)"
              R"(<m:multiproperties id="3" pids="1 2" blendmethods="multiply">)"
              R"(<m:multi pindices="0 0"/></m:multiproperties><object id="7" pid="3" pindex="0">)" +
                  mesh_xml(cube(1)) + "</object>"));
  write_scene(scene, folder / "out.3mf");
  const std::vector<double> colors = read_scene(folder / "out.3mf").mesh().attributes.at(0).values;
  EXPECT_EQ(std::vector(colors.begin(), colors.begin() + 4), (std::vector<double>{0, 1, 0, 1}));
}

TEST(Three_mf, faces_without_a_material_do_not_take_on_that_of_the_others) {
  const Scratch folder;
  Scene scene(cube(1));
  Scene_data& data = data_of(scene);
  data.materials = {{"red", {1, 0, 0, 1}}};
  data.parts[0].groups = {{"", "", 0}, {}};
  data.parts[0].mesh.face_groups = {0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1};
  write_scene(scene, folder / "out.3mf");
  const Scene read = read_scene(folder / "out.3mf");
  for (std::size_t f = 0; f < 12; ++f) {
    const Index material = data_of(read).parts[0].group_of(f).material.value_or(0);
    EXPECT_NEAR(data_of(read).materials.at(material).base_color[1], f < 2 ? 0 : 1, 1e-9);
  }
}

TEST(Three_mf, a_bad_model_gets_the_place_and_the_cause) {
  const Scratch folder;
  const std::string start = R"(<object id="7">)";
  for (const auto& [resources, cause] : std::vector<std::pair<std::string, std::string>>{
           {start, "line 1: this is not valid XML"},
           {"", "object 7: it is used, but missing"},
           {start + R"(<components><component objectid="7"/></components></object>)",
            "contain themselves"},
           {start + R"(<mesh><vertices><vertex x="1,5"/></vertices></mesh></object>)",
            "object 7: a coordinate of a vertex is '1,5'"},
           {R"(<m:multiproperties id="3" pids="3"><m:multi/></m:multiproperties>)"
            R"(<object id="7" pid="3">)" +
                mesh_xml(cube(1)) + "</object>",
            "have layers"}}) {
    const auto input = with_model(folder, resources);
    EXPECT_THAT(message_of<Input_error>([&] { read_scene(input); }), HasSubstr(cause));
  }
  std::string spaces;
  spaces.resize(100000000, ' ');
  const auto bomb = packed(folder, {{"/3D/3dmodel.model", spaces}});
  EXPECT_THAT(message_of<Input_error>([&] { read_scene(bomb); }), HasSubstr("would unpack"));
}

}  // namespace
}  // namespace whittle::test
