// SPDX-License-Identifier: GPL-3.0-or-later
// What whittle-step does besides tessellating exact faces.
#include <fmt/format.h>

#include "mesh/attribute_table.h"
#include "scene/step_source.h"
#include "support/checks.h"

namespace whittle::test {
namespace {

/// A cube of one inch in every kind of tessellated face, with one of them named.
constexpr const char* tessellated_cube = R"(ISO-10303-21;
HEADER;
FILE_DESCRIPTION((''),'2;1');
FILE_NAME('cube','',(''),(''),'','','');
FILE_SCHEMA(('AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF'));
ENDSEC;
DATA;
#1=APPLICATION_CONTEXT('design');
#2=PRODUCT_CONTEXT('',#1,'mechanical');
#3=PRODUCT('cube','cube','',(#2));
#4=PRODUCT_DEFINITION_FORMATION('','',#3);
#5=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design');
#6=PRODUCT_DEFINITION('design','',#4,#5);
#7=PRODUCT_DEFINITION_SHAPE('','',#6);
#8=SHAPE_DEFINITION_REPRESENTATION(#7,#30);
#9=(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.));
#10=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#9);
#11=DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);
#12=(CONVERSION_BASED_UNIT('INCH',#10) LENGTH_UNIT() NAMED_UNIT(#11));
#13=(NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.));
#14=(GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNIT_ASSIGNED_CONTEXT((#12,#13))
  REPRESENTATION_CONTEXT('',''));
#20 = COORDINATES_LIST('it''s; (a) list',8,((0.,0.,0.),(1.,0.,0.),(1.,1.,0.),(0.,1.,0.), /* ; */
  (0.,0.,1.),(1.,0.,1.),(1.,1.,1.),(0.,1.,1.E0)));
#21=TRIANGULATED_FACE('floor',#20,8,(),$,(),((1,3,2),(1,4,3)));
#22=COMPLEX_TRIANGULATED_FACE('',#20,8,(),$,(),((5,1,6,2,7,3,8,4,5,1)),());
#23=COMPLEX_TRIANGULATED_FACE('',#20,4,((0.,0.,1.)),$,(5,6,7,8),(),((1,2,3,4)));
#24=TESSELLATED_SOLID('',(#21,#22,#23),$);
#30=TESSELLATED_SHAPE_REPRESENTATION('',(#24),#14);
ENDSEC;
END-ISO-10303-21;
)";

// Ever finer meshes of its ring would outlast the test's time limit.
TEST(Step, a_solid_that_crosses_itself_is_read_as_it_is) {
  SKIP_WITHOUT_STEP();
  EXPECT_THAT(run_whittle({"info", design("crossed")}).out, HasSubstr("faces intersect near"));
}

TEST(Step, a_solid_that_lacks_a_face_is_read_with_a_warning) {
  SKIP_WITHOUT_STEP();
  const Scratch folder;
  std::string text = contents(design("bracket"));
  const std::size_t first_face = text.find('#', text.find("CLOSED_SHELL"));
  text.erase(first_face, text.find('#', first_face + 1) - first_face);
  const Scene scene = read_scene(folder.write("open.step", text));
  EXPECT_THAT(scene.warnings(), ElementsAre(HasSubstr("entity #15: the solid is not closed")));
  EXPECT_GT(describe(scene).border_edges, 0U);
  EXPECT_THAT(read_scene(design("bracket")).warnings(), IsEmpty());
}

TEST(Step, tessellated_shapes_are_read_with_their_unit_and_names) {
  SKIP_WITHOUT_STEP();
  const Scratch folder;
  const Scene scene = read_scene(folder.write("cube.step", tessellated_cube));
  EXPECT_THAT(scene.warnings(), IsEmpty());
  const Description cube = describe(scene);
  EXPECT_EQ(cube.faces, 12U);
  EXPECT_EQ(cube.border_edges, 0U);
  EXPECT_NEAR(cube.volume, std::pow(25.4, 3), 1e-6);
  EXPECT_EQ(data_of(scene).parts.at(0).group_of(0).name, "floor");

  std::string damaged = tessellated_cube;
  damaged.replace(damaged.find("(1,4,3)"), 7, "(1,9,3)");
  EXPECT_THAT(message_of<Input_error>([&] { read_scene(folder.write("bad.step", damaged)); }),
              HasSubstr("bad.step: entity #30"));
}

TEST(Step, its_program_ends_when_nobody_waits_for_it) {
  SKIP_WITHOUT_STEP();
  // That tessellation would take hours.
  const std::filesystem::path program = design("ball").parent_path() / "../whittle-step";
  const std::string request =
      R"({"length":1e-6,"share":0,"fuse":false,"share_walls":false,"remove":[]})";
  const Scratch folder;
  ASSERT_EQ(
      std::system(fmt::format("(timeout 60 '{}' '{}' '{}'; echo $? >'{}') | true", program.string(),
                              design("ball").string(), request, (folder / "status").string())
                      .c_str()),
      0);
  EXPECT_EQ(contents(folder / "status"), "1\n");
}

TEST(Step, a_feature_is_taken_from_the_exact_solid_and_the_other_faces_keep_their_ids) {
  SKIP_WITHOUT_STEP();
  const Scene scene = read_scene(design("pipe"));
  const Part& pipe = data_of(scene).parts.at(0);
  const auto ids_of = [](const Part& part) {
    return std::set(cad_faces_of(part.mesh)->values.begin(), cad_faces_of(part.mesh)->values.end());
  };
  Index inside = 0;
  for (Index f = 0; f < pipe.mesh.triangles.size(); ++f) {
    if (pipe.group_of(f).name == "inside")
      inside = static_cast<Index>(cad_faces_of(pipe.mesh)->values[f]);
  }
  std::vector<std::string> warnings;
  const Part rod = data_of(scene)
                       .step->read_without(data_of(scene), {{{inside}, 20, false}}, warnings)
                       .value()
                       .parts.at(0);
  EXPECT_NEAR(describe(rod.mesh).volume, pi * 15 * 15 * 40, 100);
  std::set<double> expected = ids_of(pipe);
  expected.erase(inside);
  EXPECT_EQ(ids_of(rod), expected);
  // It would move the surface far more than the feature's size.
  EXPECT_EQ(ids_of(data_of(scene)
                       .step->read_without(data_of(scene), {{{inside}, 1, false}}, warnings)
                       .value()
                       .parts.at(0)),
            ids_of(pipe));
  EXPECT_THAT(warnings, IsEmpty());
}

}  // namespace
}  // namespace whittle::test
