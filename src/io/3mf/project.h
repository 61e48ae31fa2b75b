// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>

#include "io/3mf/package.h"
#include "io/3mf/paint.h"
#include "scene/scene_data.h"

namespace whittle::internal {

constexpr const char* core_namespace = "http://schemas.microsoft.com/3dmanufacturing/core/2015/02";
constexpr const char* model_relationship =
    "http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel";

/// Each with its length in metres.
constexpr std::array<std::pair<const char*, double>, 6> units_of_3mf{{{"micron", 1e-6},
                                                                      {"millimeter", 0.001},
                                                                      {"centimeter", 0.01},
                                                                      {"inch", 0.0254},
                                                                      {"foot", 0.3048},
                                                                      {"meter", 1.0}}};

/// The key of a model's file in the package, and a number that is unique in that file.
using Resource_id = std::pair<std::string, Index>;

/// A package without its meshes and their properties. Slicers refer to objects by number, so the
/// rest is written back as it was.
struct Project_3mf {
  /// What became one part of the scene: the mesh of an object, or a range of its triangles.
  struct Volume {
    Resource_id object;
    std::vector<Transform> placements = {};
    Partial_paint partial_paint = {};
  };

  Package package;
  /// The key of the model that has the build.
  std::string root;
  double meters_per_unit = 0.001;
  /// One for each part, and those of one object in their order.
  std::vector<Volume> volumes = {};
};

}  // namespace whittle::internal
