// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/gltf/khr_meshopt.h"

#include "support/checks.h"

namespace whittle::test {
namespace {

using namespace std::string_literals;

/// Two rows of four bytes. The columns are literal, zero, in single bits and in four bits.
std::string stream_with(char mode) {
  const std::string block =
      "\x0b"                      // How each column is stored.
      "\x02\x01"                  // 2, 1
      "\x01\x02\x00"              // 0, and an escape
      "\x09"                      // to 9
      "\x03\x40\0\0\0\0\0\0\0"s;  // 4, 0
  return "\xa1" + block + std::string(19, '\0') + "\x10\x20\x30\x40" + mode;
}

TEST(Khr_meshopt, each_kind_of_difference_is_undone) {
  std::string rows(8, '\0');
  ASSERT_TRUE(decode_meshopt_version_1(stream_with(0), 4, rows));
  EXPECT_EQ(rows, "\x11\x20\x30\x42\x10\x20\x2b\x42");
  ASSERT_TRUE(decode_meshopt_version_1(stream_with(1), 4, rows));
  EXPECT_EQ(rows, "\x11\x20\x30\x42\x10\x20\x2b\x42");
  ASSERT_TRUE(decode_meshopt_version_1(stream_with('\x82'), 4, rows));
  EXPECT_EQ(rows, "\x10\x20\x34\x42\x10\x29\x34\x43");
}

TEST(Khr_meshopt, a_stream_of_another_length_or_with_an_unknown_mode_is_damaged) {
  std::string rows(8, '\0');
  const std::string whole = stream_with(0);
  for (std::size_t size = 0; size < whole.size(); ++size)
    EXPECT_FALSE(decode_meshopt_version_1(whole.substr(0, size), 4, rows)) << size;
  EXPECT_FALSE(decode_meshopt_version_1(whole + '\0', 4, rows));
  EXPECT_FALSE(decode_meshopt_version_1(stream_with(3), 4, rows));
}

TEST(Khr_meshopt, colours_of_few_bits_fill_their_bytes) {
  // In four bits: a luma of 5, an orange of 5, a green of -5, and a full alpha.
  std::string row = "\x05\x05\xfb\x0f";
  undo_color_filter(row, 4);
  EXPECT_EQ(row, "\xff\x00\x55\xff"s);
}

TEST(Khr_meshopt, a_real_file_reads_like_its_plain_twin) {
  SKIP_WITHOUT_SHARED();
  const Scratch folder;
  const std::filesystem::path input = shared("cases/field/khr_meshopt.glb");
  ASSERT_EQ(run_whittle({"convert", input, folder / "out.glb"}).status, 0);
  EXPECT_THAT(contents(folder / "out.glb"), testing::Not(testing::HasSubstr("meshopt")));
  EXPECT_LT(errors(read_scene(shared("cases/field/khr_meshopt-plain.glb")),
                   read_scene(folder / "out.glb"))
                .max,
            1e-3);
}

}  // namespace
}  // namespace whittle::test
