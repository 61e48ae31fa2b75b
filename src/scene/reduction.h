// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

#include "certify/tolerances.h"
#include "geometry/transform.h"
#include "geometry/vec3.h"
#include "mesh/attribute_table.h"
#include "mesh/components.h"
#include "mesh/prepared_mesh.h"
#include "mesh/size_field.h"
#include "scene/motion.h"
#include "scene/must_keep.h"
#include "whittle/internal/wedge_mesh.h"

namespace whittle::internal {

/// What a bound has held besides the distance. Its poses are those of the mesh's `motion`.
struct Held_likeness {
  struct Gap {
    std::string attribute;
    /// The largest, in the mesh's units.
    double length;
    /// What a difference of one counts as; for a slide, its weight.
    double unit;
    bool is_slide;
  };

  bool outlines;
  std::vector<Gap> gaps;
};

/// One of the meshes that share a face budget, in a frame that has world space's proportions.
struct Reduction {
  const Wedge_mesh* input;
  /// The longest side of the whole model, in this mesh's units.
  double model_size;
  /// From its coordinates to the world's, for each time that it is drawn.
  std::vector<Transform> placements;
  /// How far its coordinates may be off, beyond what they show themselves.
  double rounding = 0;
  /// Faces that overlap by no more than this only touch. It is set if none may come to intersect.
  std::optional<double> touching_depth = std::nullopt;
  Reduced_mesh output = {};
  /// The distance between input and output that is proved, if any is.
  std::optional<double> bound = std::nullopt;
  /// Whether the input is known to have no faces that even touch.
  bool is_clean = false;
  /// Set if edge collapse may drop its connected pieces.
  const Piece_losses* losses = nullptr;
  /// Set if `input` only stands in for the solid that a hull must contain.
  const Wedge_mesh* solid = nullptr;
  /// Set if a bound is to hold it in further poses.
  std::shared_ptr<const Motion> motion = nullptr;
  /// Set with `bound`, if that holds more than the distance.
  std::optional<Held_likeness> held = std::nullopt;
  /// Where `input` was prepared, which knows the names and labels of its faces.
  const Prepared_mesh* origin = nullptr;
  /// Set if some places ask remeshing for shorter edges.
  std::shared_ptr<const Size_field> sizes = nullptr;

  std::size_t copies() const { return placements.size(); }
};

/// Both count faces as often as they are drawn.
inline std::size_t faces_in(const std::vector<Reduction>& meshes) {
  std::size_t faces = 0;
  for (const Reduction& mesh : meshes) faces += mesh.input->triangles.size() * mesh.copies();
  return faces;
}
inline std::size_t faces_out(const std::vector<Reduction>& meshes) {
  std::size_t faces = 0;
  for (const Reduction& mesh : meshes) faces += mesh.output.mesh.triangles.size() * mesh.copies();
  return faces;
}

/// Whether the mesh has large exact planes, and no texture.
inline bool looks_like_cad(const Wedge_mesh& mesh) {
  return std::count_if(mesh.planes.begin(), mesh.planes.end(),
                       [](const Kept_plane& plane) { return !plane.is_of_rim; }) >= 2 &&
         find_attribute(mesh.attributes, Attribute_kind::texcoord) == nullptr;
}

/// What a method is asked for.
struct Goal {
  /// Unset if the method runs on parameters of its own.
  std::optional<std::size_t> faces;
  /// Around the whole model, in world space.
  Box box;
  /// How far welding and rounding have moved the input already, in world units.
  double used_error = 0;
  /// For a tile: it stops at this `Parallel_scheduler::cost_level`, if that comes before the count.
  std::optional<float> cost_level = std::nullopt;

  /// What turns a mesh's units into the world's.
  double scale_of(const Reduction& mesh) const {
    return box.longest_side() > 0 ? box.longest_side() / mesh.model_size : 1;
  }
  /// `length`, in the mesh's own units.
  Length local(const Length& length, const Reduction& mesh) const {
    return Length::units(length.in_units(box.diagonal()) / scale_of(mesh));
  }
  Patch_options local(Patch_options patches, const Reduction& mesh) const {
    if (patches.chain_tolerance) patches.chain_tolerance = local(*patches.chain_tolerance, mesh);
    return patches;
  }
  /// The whole model's, in the mesh's own units.
  double diagonal(const Reduction& mesh) const { return box.diagonal() / scale_of(mesh); }
  /// What a hull must stay away from the mesh, so that it contains the input before any rounding or
  /// tessellation.
  double rounding_margin(const Reduction& mesh) const {
    return std::max(used_error / scale_of(mesh), 1e-12 * mesh.model_size);
  }
  /// What is left of `keep.error` for the mesh.
  Tolerances tolerances(const Must_keep& keep, const Reduction& mesh) const {
    return tolerances_for(*mesh.input, local(*keep.error, mesh).in_units(1), keep.error_attribute,
                          1 / scale_of(mesh), used_error / scale_of(mesh));
  }
};

}  // namespace whittle::internal
