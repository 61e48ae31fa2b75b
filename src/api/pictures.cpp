// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/output_files.h"
#include "measure/picture.h"
#include "measure/sampled_errors.h"
#include "whittle/measure.h"

namespace whittle {

void write_picture(const std::vector<const Scene*>& scenes, const std::filesystem::path& path) {
  using namespace internal;
  if (scenes.empty()) throw Option_error("a picture needs a scene");
  Output_file file(path);
  const Camera camera = Camera::framing(Flat_scene(internal::data_of(*scenes[0])).mesh());
  Bitmap picture(scenes.size() * panel_size, panel_size);
  for (std::size_t i = 0; i < scenes.size(); ++i)
    draw_panel(Surface(internal::data_of(*scenes[i])), camera, i, picture);
  file.write(encode_png(picture));
  file.commit();
}

void write_comparison_picture(const Scene& a, const Scene& b, const std::filesystem::path& path) {
  using namespace internal;
  Output_file file(path);
  const Surface first(internal::data_of(a));
  const Surface second(internal::data_of(b));
  file.write(encode_png(comparison_picture(
      first, second, sample_errors({first, 50000}, {second, 50000}, Measured::shape).largest)));
  file.commit();
}

}  // namespace whittle
