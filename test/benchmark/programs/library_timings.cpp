// SPDX-License-Identifier: GPL-3.0-or-later
// library_timings patches IN | splits IN | fill IN TEXTURE FILLED: prints, as JSON, the seconds of
// library calls that no command makes alone.
#include <malloc.h>

#include <fstream>
#include <iostream>
#include <stdexcept>

#include "../seconds.h"
#include "image/codecs.h"
#include "io/input_file.h"
#include "whittle/clustering.h"
#include "whittle/progressive.h"
#include "whittle/scene.h"
#include "whittle/texture.h"

namespace {

std::size_t peak_bytes() {
  std::ifstream status("/proc/self/status");
  std::string word;
  while (status >> word && word != "VmHWM:") {
  }
  std::size_t kibibytes = 0;
  status >> kibibytes;
  return 1024 * kibibytes;
}

void time_patches(whittle::Indexed_mesh mesh) {
  whittle::Patch_options options;
  options.plain = true;
  malloc_trim(0);
  // Linux then counts the peak from here on.
  std::ofstream("/proc/self/clear_refs") << 5;
  const std::size_t before = peak_bytes();
  std::optional<whittle::Patches> patches;
  std::size_t faces = 0;
  const double first = seconds_of([&] {
    patches.emplace(std::move(mesh), options);
    faces = patches->level(whittle::Length::percent(0.5)).triangles.size();
  });
  std::cout << "\"first_level\":" << first << ",\"faces\":" << faces
            << ",\"bytes\":" << peak_bytes() - before;
  const double further = seconds_of([&] {
    for (const double percent : {0.25, 1.0, 2.0}) patches->level(whittle::Length::percent(percent));
  });
  std::cout << ",\"further_level\":" << further / 3;
}

void time_splits(const whittle::Scene& scene) {
  whittle::Progressive_mesh progressive = whittle::make_progressive(scene).value();
  std::cout << "\"refine\":" << seconds_of([&] { progressive.set_faces(scene.faces()); });
  std::cout << ",\"coarsen\":" << seconds_of([&] { progressive.set_faces(0); });
}

/// The scene's one image is the opaque `texture`, and `filled` is what filling makes of it. `all`
/// includes decoding the one and encoding the other, which are timed alone with the same codec.
void time_fill(whittle::Scene scene, const std::string& texture, const std::string& filled) {
  using namespace whittle::internal;
  const std::string bytes = read_file(texture);
  std::cout << "\"decode\":" << seconds_of([&] { decode_image(bytes); });
  std::cout << ",\"all\":" << seconds_of([&] { whittle::fill_textures(scene); });
  const Bitmap texels = decode_image(read_file(filled)).value();
  std::cout << ",\"encode\":" << seconds_of([&] { encode_png(texels); })
            << ",\"side\":" << texels.width;
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc < 3) return 2;
  const std::string job = argv[1];
  if (argc != (job == "fill" ? 5 : 3)) return 2;
  const whittle::Scene scene = whittle::read_scene(argv[2]);
  std::cout << '{';
  if (job == "patches") time_patches(scene.mesh());
  if (job == "splits") time_splits(scene);
  if (job == "fill") time_fill(scene, argv[3], argv[4]);
  std::cout << "}\n";
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
