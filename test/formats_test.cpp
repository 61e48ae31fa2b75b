// SPDX-License-Identifier: GPL-3.0-or-later
#include <locale>

#include "image/codecs.h"
#include "io/input_file.h"
#include "support/checks.h"

namespace whittle::test {
namespace {

using namespace std::string_literals;

const std::string ply_header =
    "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float "
    "z\nelement face 1\nproperty list uchar int vertex_indices\nend_header\n";
const std::string stl_facet =
    "facet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 2 0\nendloop\nendfacet\n";

std::string binary_stl(const std::string& header, std::uint32_t count) {
  const std::array<float, 12> record{0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 2, 0};
  return (header + std::string(80, ' ')).substr(0, 80) +
         std::string(reinterpret_cast<const char*>(&count), 4) +
         std::string(reinterpret_cast<const char*>(record.data()), 48) + "\0\0"s;
}

TEST(Formats, one_triangle_as_people_save_it) {
  const std::vector<std::pair<std::string, std::string>> files{
      {"crlf.obj", "\xef\xbb\xbf# c\r\nv\t0 0 0\r\nv +1 0 0 # c\r\nv 0 2e0 0\r\nf 1 2 3"},
      {"gr\xc3\xb6\xc3\x9f"
       "e 1.OBJ",
       "v 0 0 0 1 0 0\nv 1 0 0 0 1 0\nv 0 2 0 0 0 1\nf -3 -2 \\\n-1\n"},
      {"a.off", "# c\nCOFF\n3 1 0\n0 0 0 255 0 0 255\n1 0 0 0 9 0 255\n0 2 0 0 0 9 255\n3 0 1 2\n"},
      {"b.off", "NOFF 3 1 0\r0 0 0 0 0 1\r1 0 0 0 0 1\r0 2 0 0 0 1\r3 0 1 2"},
      {"a.ply", ply_header + "0 0 0\r\n1\t0 0\r\n0 2 0\r\n3 0 1 2\r\n"},
      {"big.ply",
       "ply\nformat binary_big_endian 1.0\nelement vertex 3\nproperty short x\nproperty uchar y\nproperty char z\nproperty uchar extra\nelement face 1\nproperty list ushort uchar vertex_index\nend_header\n\0\0\0\0\7\0\1\0\0\7\0\0\2\0\7\0\3\0\1\2"s},
      {"solid.stl", binary_stl("solid but binary", 1)},
      {"two.STL", "solid a\nendsolid a\nSOLID b\n" + stl_facet + "endsolid\n"}};
  const Scratch folder;
  for (const auto& [name, bytes] : files) {
    const Indexed_mesh mesh = read_scene(folder.write(name, bytes)).mesh();
    ASSERT_EQ(mesh.triangles.size(), 1U) << name;
    EXPECT_EQ(corners_of(mesh.positions, mesh.triangles[0]),
              (Corners{{{0, 0, 0}, {1, 0, 0}, {0, 2, 0}}}))
        << name;
  }
}

TEST(Formats, bad_files_get_the_place_and_the_cause) {
  const std::vector<std::array<std::string, 3>> files{
      {"a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 9\n", "line 4: vertex index 9 is out of range"},
      {"b.obj", "v 0 0 0\nv nan 0 0\n", "line 2: 'nan' is not a finite"},
      {"c.obj", "v 0,5 0 0\n", "decimal comma"},
      {"d.obj", "v 0 0 0\np 1\n", "no faces, only 1 points"},
      {"a.off", "OFF\n2000000000 5 0\n0 0 0\n", "line 2: the counts"},
      {"a.ply", ply_header + "0 0 0\n1 0 0\n0 2 0\n3 0 1   ", "line 13: expected a number"},
      {"a.stl", binary_stl("x", 4000000000), "byte 80: the header counts 4000000000"},
      {"b.stl", "solid a\n" + stl_facet, "ends before 'endsolid'"},
      {"a.glb", "glTF\2\0\0\0\xff\xff\0\0"s, "byte 8"},
      {"a.gltf", "{\n\"asset\": ", "line 2"},
      {"b.gltf", std::string(100000, '[') + std::string(100000, ']'), "nested"},
      {"c.gltf",
       R"({"asset":{"version":"2.0"},"nodes":[{"children":[0]}],"scenes":[{"nodes":[0]}]})",
       "nodes[0]"},
      {"d.gltf",
       R"({"asset":{"version":"2.0"},"accessors":[{"componentType":5126,"type":"VEC3","count":3000000000}]})",
       "accessors[0]"},
      {"e.ply", "", "empty"}};
  const Scratch folder;
  for (const auto& [name, bytes, cause] : files) {
    const Outcome run =
        run_whittle({"convert", folder.write(name, bytes), folder / "out.ply"}, "ulimit -t 10;");
    EXPECT_EQ(run.status, 1) << name;
    EXPECT_THAT(run.err, testing::AllOf(HasSubstr(name), HasSubstr(cause)));
  }
  EXPECT_FALSE(std::filesystem::exists(folder / "out.ply"));
}

TEST(Formats, a_concave_polygon_keeps_its_area) {
  const Scratch folder;
  EXPECT_EQ(describe(read_scene(folder.write(
                         "l.obj",
                         "v 2 1 0\nv 1 1 0\nv 1 2 0\nv 0 2 0\nv 0 0 0\nv 2 0 0\nf 1 2 3 4 5 6\n")))
                .area,
            3);
}

const std::string textured_obj =
    "mtllib my mat.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 0 1\nusemtl m\nf 1/1 2/2 "
    "3/3\n";

TEST(Formats, textures_are_found_as_windows_spells_them_and_stay_untouched) {
  const Scratch folder;
  const Scratch out;
  const std::string png = encode_png(Bitmap(2, 2));
  folder.write("maps/wood.png", png);
  folder.write("my mat.mtl", "newmtl m\r\nmap_Kd -s 2 2 1 -clamp on ..\\" +
                                 (folder / "").parent_path().filename().string() +
                                 "\\Maps\\WOOD.PNG\r\n");
  const Scene scene = read_scene(folder.write("a.obj", textured_obj));
  EXPECT_THAT(scene.warnings(), IsEmpty());
  write_scene(scene, out / "b.obj");
  EXPECT_THAT(out.names(), testing::ElementsAre("b.mtl", "b.obj", "wood.png"));
  EXPECT_EQ(contents(out / "wood.png"), png);
  EXPECT_THAT(contents(out / "b.mtl"), HasSubstr("map_Kd -s 2 2 1 -clamp on wood.png"));
  EXPECT_THAT(write_scene(scene, out / "b.stl"), Contains(HasSubstr("textures")));
}

TEST(Formats, a_reference_to_something_that_is_no_image_is_not_packed) {
  const Scratch folder;
  EXPECT_THAT(read_scene(folder.write("in/a.obj", textured_obj)).warnings(),
              Contains(HasSubstr("was not found")));
  folder.write("notes.png", "private notes, long enough to be read");
  folder.write("in/my mat.mtl", "newmtl m\nmap_Kd ../notes.png\n");
  const Scene scene = read_scene(folder / "in/a.obj");
  EXPECT_THAT(scene.warnings(), Contains(HasSubstr("not an image")));
  write_scene(scene, folder / "b.glb");
  EXPECT_THAT(contents(folder / "b.glb"), testing::Not(HasSubstr("private")));
  const auto gltf = folder.write(
      "in/a.gltf",
      R"({"asset":{"version":"2.0"},"buffers":[{"uri":"../notes.png","byteLength":7}]})");
  EXPECT_THAT(message_of<Input_error>([&] { read_scene(gltf); }), HasSubstr("is refused"));
}

TEST(Formats, ply_keeps_face_uvs_and_extra_properties) {
  const Scratch folder;
  const Scene scene = read_scene(
      folder.write("a.ply",
                   "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float "
                   "y\nproperty float z\nproperty double quality\nelement face 1\nproperty list "
                   "uchar int vertex_indices\nproperty list uchar float texcoord\nend_header\n0 0 "
                   "0 .1\n1 0 0 .2\n0 1 0 .3\n3 0 1 2 6 0 0 .5 0 0 .25\n"));
  write_scene(scene, folder / "b.ply");
  const Indexed_mesh mesh = read_scene(folder / "b.ply").mesh();
  ASSERT_EQ(mesh.attributes.size(), 2U);
  EXPECT_THAT(mesh.attributes[0].values, testing::ElementsAre(0, 0, 0.5, 0, 0, 0.25));
  EXPECT_THAT(mesh.attributes[1].values, testing::ElementsAre(0.1, 0.2, 0.3));
}

TEST(Formats, a_locale_with_decimal_commas_changes_nothing) {
  struct Comma : std::numpunct<char> {
    char do_decimal_point() const override { return ','; }
  };
  const std::locale old = std::locale::global(std::locale(std::locale::classic(), new Comma));
  const Scratch folder;
  for (const char* name : {"a.obj", "a.off", "a.ply", "a.stl"}) {
    write_scene(Scene(terrain(3)), folder / name, {true});
    EXPECT_EQ(positions_of(read_scene(folder / name).mesh()), positions_of(terrain(3))) << name;
  }
  std::locale::global(old);
}

TEST(Formats, utf16_is_read_in_either_order_and_refused_where_broken) {
  const Scratch folder;
  const std::u16string text = u"\ufeffg \U0001F600\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";
  for (const unsigned first_shift : {0U, 8U}) {
    std::string bytes;
    for (const char16_t unit : text)
      bytes +=
          {static_cast<char>(unit >> first_shift), static_cast<char>(unit >> (8 - first_shift))};
    write_scene(read_scene(folder.write("in.obj", bytes)), folder / "out.obj");
    EXPECT_THAT(contents(folder / "out.obj"), HasSubstr("g \xf0\x9f\x98\x80"));
    EXPECT_THAT(
        message_of<Input_error>([&] { read_scene(folder.write("cut.obj", bytes.substr(0, 8))); }),
        HasSubstr("cut.obj: byte 6: this is not valid UTF-16"));
    folder.write("cut.mtl", bytes.substr(0, 8));
    EXPECT_THAT(
        message_of<Input_error>([&] { read_scene(folder.write("user.obj", "mtllib cut.mtl\n")); }),
        HasSubstr("cut.mtl: byte 6"));
  }
}

TEST(Formats, every_shared_file_simplifies_or_has_no_faces) {
  SKIP_WITHOUT_SHARED();
  const std::set<std::string> extensions{".obj", ".off", ".ply", ".stl", ".gltf", ".glb"};
  const Scratch folder;
  std::size_t count = 0;
  for (const char* subject : {"models", "formats"}) {
    for (const auto& entry : std::filesystem::recursive_directory_iterator(shared(subject))) {
      const std::string extension = lower_case(entry.path().extension().string());
      if (extensions.count(extension) == 0) continue;
      const Outcome run = run_whittle({"simplify", entry.path(), folder / ("out" + extension),
                                       "--ratio", "0.25", "--effort", "fast"});
      if (run.status != 0) {
        EXPECT_THAT(run.err, HasSubstr("no faces"));
        continue;
      }
      EXPECT_GT(read_scene(folder / ("out" + extension)).faces(), 0U) << entry.path();
      ++count;
    }
  }
  EXPECT_GT(count, 80U);
}

}  // namespace
}  // namespace whittle::test
