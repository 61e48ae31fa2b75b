// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/obj/mtl.h"
#include "io/wpm/wpm.h"
#include "whittle/progressive.h"

#ifndef FORMAT
#define FORMAT "obj"
#endif

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace whittle::internal;
  const Source source{"no such folder/input." FORMAT, {reinterpret_cast<const char*>(data), size}};
  try {
    Scene_data scene;
    if (source.path.extension() == ".mtl") {
      Udim_sets udims;
      read_mtl(source, scene, udims);
    } else if (source.path.extension() == ".wpm") {
      whittle::Progressive_mesh mesh =
          progressive_mesh_of(std::make_shared<const Split_sequence>(read_wpm(source)));
      mesh.set_faces(mesh.full_faces());
      mesh.geomorph(1);
    } else {
      read_source(source);
    }
  } catch (const whittle::Input_error& error) {
    if (std::string_view(error.what()).find("input." FORMAT) == std::string_view::npos)
      std::abort();
  }
  return 0;
}
