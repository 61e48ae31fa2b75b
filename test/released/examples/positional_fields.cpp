// SPDX-License-Identifier: GPL-3.0-or-later

#include "whittle/clustering.h"
#include "whittle/defeature.h"
#include "whittle/lods.h"
#include "whittle/measure.h"
#include "whittle/out_of_core.h"
#include "whittle/progressive.h"
#include "whittle/simplify.h"

// Fills the released structs by position, as a user may, so that a new field must come last.
#pragma GCC diagnostic ignored "-Wmissing-field-initializers"

int main() {
  using namespace whittle;
  const Length unit = Length::units(1);
  const Attribute attribute{"a", Attribute_kind::color, 3, {1.0}, 2.0, Scalar_type::uint8};
  const Indexed_mesh mesh{{},          {},       {attribute}, {1},
                          {attribute}, {{0, 1}}, {2},         Scalar_type::float32};
  const Weights weights{1, 2, 3, 4, 5, 6};
  const Collapse_options collapse{Method::gh98, weights, false, false, Seams::keep,
                                  true,         {1},     unit,  "e",   true};
  const Patch_options patches{1, 2, 3, unit, true, true, 4};
  const Simplify_options simplify{collapse,
                                  1,
                                  0.5,
                                  Effort::best,
                                  Engine::cgal,
                                  true,
                                  unit,
                                  patches,
                                  {1, 2},
                                  unit,
                                  30,
                                  unit,
                                  Representative::weighted,
                                  2,
                                  [](double) { return true; }};
  const Report report{1, 2, Stop_reason::cancelled, 3, 4, 5, {"w"}};
  const Feature feature{1, Feature_kind::bump, {1, 2, 3}, 4, 5, true, "r"};
  const Defeature_options defeature{unit, unit, unit, false, false, false,
                                    {1},  {2},  unit, false, unit,  3};
  const Lod_options lods{{0.5}, {1}, {2.0}, 3, simplify, true, Bake_options{64}, 720, 45};
  const Compare_options compare{1, 2, true};
  const Out_of_core_options large{1, "s", Team{1, 2, {}}, Write_options{true, false}};
  const View view{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, 45, 640, 480, 2, true};

  // The last field of each got the last value.
  const bool in_order =
      attribute.type == Scalar_type::uint8 && mesh.position_type == Scalar_type::float32 &&
      weights.seam == 6 && collapse.intersection_free == true && patches.clusters == 4U &&
      simplify.cluster_weights.compactness == 2 && simplify.threads == 2U && simplify.progress &&
      report.seconds == 5 && report.warnings.size() == 1 && feature.reason == "r" &&
      defeature.threads == 3U && lods.field_of_view_degrees == 45 && compare.images &&
      large.team.size == 2 && !large.write.embed_images && view.refine_back_faces;
  const bool numbered = static_cast<int>(Method::vertex_clustering) == 8 &&
                        static_cast<int>(Attribute_kind::label) == 8 &&
                        static_cast<int>(Stop_reason::error_reached) == 3 &&
                        static_cast<int>(Feature_kind::crack) == 4;
  return in_order && numbered ? 0 : 1;
}
