// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/output_files.h"
#include "measure/picture.h"
#include "whittle/measure.h"

namespace whittle {

void write_comparison_picture(const Scene& a, const Scene& b, const std::filesystem::path& path) {
  using namespace internal;
  Output_file file(path);
  Compare_options coarse;
  coarse.samples = 20000;
  file.write(encode_png(
      comparison_picture(Surface(a.data()), Surface(b.data()), compare(a, b, coarse).max)));
  file.commit();
}

}  // namespace whittle
