// SPDX-License-Identifier: GPL-3.0-or-later
// Files that are large enough to be parsed in several chunks.
#include <fmt/format.h>

#include "support/checks.h"
#include "support/files.h"
#include "support/shapes.h"

namespace whittle::test {
namespace {

/// A strip of quads, each after its own vertices, with `between(i)` before the i-th.
std::string obj_strip(int quads, bool relative, const std::function<std::string(int)>& between) {
  std::string text = "v 0 0 0\nv 0 1 0\nvt 0 0\n";
  for (int i = 1; i <= quads; ++i) {
    const int last = relative ? -1 : 2 * i + 2;
    text += between(i) + fmt::format("v {0} 0 0.125\r\nv {0} 1 0.25 0.5 0.5 0.5\nvt {0} 0\n", i);
    text += fmt::format("f {0}/{4} {1}/{4} \\\n {2}/{4} {3}/{4}\n", last - 3, last - 1, last,
                        last - 2, relative ? -1 : i + 1);
  }
  return text;
}

TEST(Chunked_reading, an_obj_is_the_same_as_when_it_is_read_in_turn) {
  const Scratch folder;
  const auto groups = [](int i) { return i % 9000 == 0 ? fmt::format("g part{}\n", i) : ""; };
  // Relative indices keep every chunk from being parsed alone.
  const Indexed_mesh plain =
      read_scene(folder.write("a.obj", obj_strip(20000, true, groups))).mesh();
  const Indexed_mesh chunked =
      read_scene(folder.write("b.obj", obj_strip(20000, false, groups))).mesh();
  ASSERT_EQ(plain.triangles.size(), 40000U);
  EXPECT_EQ(chunked.positions, plain.positions);
  EXPECT_EQ(chunked.triangles, plain.triangles);
  EXPECT_EQ(chunked.face_groups, plain.face_groups);
  ASSERT_EQ(chunked.attributes.size(), 2U);
  for (std::size_t a = 0; a < 2; ++a)
    EXPECT_EQ(chunked.attributes[a].values, plain.attributes[a].values);
}

TEST(Chunked_reading, errors_name_their_line) {
  const Scratch folder;
  for (const std::string fault : {"v 1 x 3\n", "f 1 2 99999999\n"}) {
    const auto path = folder.write(
        "a.obj", obj_strip(20000, false, [&](int i) { return i == 15001 ? fault : ""; }));
    EXPECT_THAT(message_of<Input_error>([&] { read_scene(path); }), HasSubstr("line 75004:"));
  }
}

TEST(Chunked_reading, an_stl_shares_vertices_across_chunks) {
  const Scratch folder;
  const Indexed_mesh input = torus(150, 80);
  for (const bool ascii : {false, true}) {
    write_scene(Scene(input), folder / "a.stl", {ascii});
    const Indexed_mesh read = read_scene(folder / "a.stl").mesh();
    EXPECT_EQ(read.positions.size(), input.positions.size());
    ASSERT_EQ(read.triangles.size(), input.triangles.size());
    for (std::size_t f = 0; f < input.triangles.size(); f += 97)
      EXPECT_LT(
          length(read.positions[read.triangles[f][1]] - input.positions[input.triangles[f][1]]),
          1e-6);
  }
  std::string text = contents(folder / "a.stl");
  const std::size_t at = text.find("outer", text.size() / 2);
  text[at] = 'x';
  EXPECT_THAT(
      message_of<Input_error>([&] { read_scene(folder.write("b.stl", text)); }),
      HasSubstr(fmt::format("line {}:", 1 + std::count(text.data(), text.data() + at, '\n'))));
}

}  // namespace
}  // namespace whittle::test
