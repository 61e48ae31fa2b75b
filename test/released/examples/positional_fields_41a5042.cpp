// SPDX-License-Identifier: GPL-3.0-or-later

#include "whittle/defeature.h"
#include "whittle/lods.h"
#include "whittle/measure.h"
#include "whittle/out_of_core.h"
#include "whittle/simplify.h"
#include "whittle/surfaces.h"

// Fills the released structs by position, as a user may, so that a new field must come last.
#pragma GCC diagnostic ignored "-Wmissing-field-initializers"

int main() {
  using namespace whittle;
  const Length unit = Length::units(1);
  const Progress_callback progress = [](double) { return true; };
  const Simplify_options simplify{{},
                                  1,
                                  0.5,
                                  Effort::best,
                                  Engine::cgal,
                                  true,
                                  unit,
                                  {},
                                  {1, 2},
                                  unit,
                                  30,
                                  unit,
                                  Representative::weighted,
                                  2,
                                  progress,
                                  {{0, 1}},
                                  std::vector<Index>{3},
                                  "importance",
                                  nullptr,
                                  {{1, 2}},
                                  true,
                                  false,
                                  true,
                                  false,
                                  25,
                                  unit,
                                  Topology::free,
                                  true};
  const Surface_point point{1, {2, 3, 4}, {0, 0, 1}};
  const Report report{1, 2,  Stop_reason::cancelled,    3,    4,
                      5, {}, Surface_maps{{}, {point}}, true, 6};
  const Feature feature{
      1, Feature_kind::bump, {}, 4, 5, true, "r", Healing::membrane, Bore{1, {}, {0, 0, 1}}};
  const Defeature_options defeature{unit,  unit, unit, false,    false, false, {1}, {2}, unit,
                                    false, unit, 3,    progress, unit,  {},    {},  unit};
  const Bake_options bake{64, Texture_format::webp};
  const Lod_options lods{{0.5}, {1}, {2.0}, 3, simplify, true, bake, 720, 45, {unit}};
  const Compare_options compare{1, 2, true, progress};
  const Team team{1, 2, {}, 3};
  const Read_options read{unit, 1.0, 2, true};
  const Write_options write{true, false, Compression::draco, Texture_format::jpeg};
  const Declared_frame frame{0.001, true};
  const Recognised_surface surface{Surface_kind::cone, {}, {}, 1, 2, 3, true, 4};
  const Recognised_curve curve{Curve_kind::circle, {0, 1}, {2}, true, {}, {}, 3};
  const Surface_segmentation segmentation{{surface}, {0}, {curve}, {5}};

  // The last field of each got the last value.
  const bool in_order =
      simplify.plain && !simplify.maps && simplify.cad && !simplify.enclose &&
      simplify.drop_hidden && report.maps && report.maps->result_on_input[0].barycentric[2] == 1 &&
      report.faces_under_min_angle == 6U && feature.bore && feature.bore->axis[2] == 1 &&
      defeature.blends && defeature.bump_size && bake.format == Texture_format::webp &&
      lods.errors.size() == 1 && compare.progress && team.on_this_machine == 3 && read.fuse &&
      write.texture_format == Texture_format::jpeg && frame.z_up && surface.area == 4 &&
      curve.radius == 3 && segmentation.corners[0] == 5;
  const bool numbered =
      static_cast<int>(Feature_kind::chamfer) == 6 && static_cast<int>(Healing::membrane) == 2 &&
      static_cast<int>(Topology::free) == 1 && static_cast<int>(Compression::as_input) == 3 &&
      static_cast<int>(Texture_format::webp) == 2 &&
      static_cast<int>(Surface_kind::free_form) == 5 &&
      static_cast<int>(Curve_kind::free_form) == 2;
  return in_order && numbered ? 0 : 1;
}
