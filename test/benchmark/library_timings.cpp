// SPDX-License-Identifier: GPL-3.0-or-later
// library_timings patches|splits|fill IN: prints, as JSON, the seconds of library calls that no
// command makes alone.
#include <fstream>
#include <iostream>

#include "image/bitmap.h"
#include "support/memory_limit.h"
#include "support/stopwatch.h"
#include "whittle/clustering.h"
#include "whittle/progressive.h"
#include "whittle/scene.h"
#include "whittle/texture.h"

namespace {

using whittle::internal::Stopwatch;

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
  whittle::internal::release_freed_memory();
  // Linux then counts the peak from here on.
  std::ofstream("/proc/self/clear_refs") << 5;
  const std::size_t before = peak_bytes();
  const Stopwatch first;
  const whittle::Patches patches(std::move(mesh), options);
  const std::size_t faces = patches.level(whittle::Length::percent(0.5)).triangles.size();
  std::cout << "\"first_level\":" << first.seconds() << ",\"faces\":" << faces
            << ",\"bytes\":" << peak_bytes() - before;
  const Stopwatch further;
  for (const double percent : {0.25, 1.0, 2.0}) patches.level(whittle::Length::percent(percent));
  std::cout << ",\"further_level\":" << further.seconds() / 3;
}

void time_splits(const whittle::Scene& scene) {
  whittle::Progressive_mesh progressive = whittle::make_progressive(scene).value();
  const Stopwatch refine;
  progressive.set_faces(scene.faces());
  std::cout << "\"refine\":" << refine.seconds();
  const Stopwatch coarsen;
  progressive.set_faces(0);
  std::cout << ",\"coarsen\":" << coarsen.seconds();
}

/// The scene has one image. `all` includes decoding and encoding it.
void time_fill(whittle::Scene scene) {
  using namespace whittle::internal;
  const Stopwatch decode;
  decode_image(*data_of(scene).images.at(0).bytes);
  std::cout << "\"decode\":" << decode.seconds();
  const Stopwatch all;
  whittle::fill_textures(scene);
  std::cout << ",\"all\":" << all.seconds();
  const Bitmap filled = decode_image(*data_of(scene).images[0].bytes).value();
  const Stopwatch encode;
  encode_png(filled);
  std::cout << ",\"encode\":" << encode.seconds() << ",\"side\":" << filled.width;
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  const std::string job = argv[1];
  const whittle::Scene scene = whittle::read_scene(argv[2]);
  std::cout << '{';
  if (job == "patches") time_patches(scene.mesh());
  if (job == "splits") time_splits(scene);
  if (job == "fill") time_fill(scene);
  std::cout << "}\n";
}
