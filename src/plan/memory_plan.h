// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>

#include "plan/plan.h"

namespace whittle::internal {

struct Mesh_size {
  std::uint64_t faces;
  /// A half for a closed surface, and up to three for loose triangles.
  double vertices_a_face;
  /// Those of one vertex.
  std::uint64_t attribute_values;
};

/// What each face takes while it is remeshed, with its guards and its share of the output.
constexpr std::uint64_t bytes_a_remeshed_face = 750;

/// How many faces a process can hold under a plan, from peaks that were measured, with a margin.
class Memory_plan {
 public:
  /// Without a `target`, the result may keep every face.
  Memory_plan(std::uint64_t bytes, const Plan& plan, const Mesh_size& input,
              std::optional<std::uint64_t> target);

  /// The target, or more where the input has so many pieces that it may stop above that.
  std::uint64_t result_faces() const { return result_faces_; }
  /// The largest mesh that can be simplified in memory.
  std::uint64_t whole_faces() const {
    return bytes_ > fixed_ + result_ ? (bytes_ - fixed_ - result_) / (per_face_ + per_kept_face_)
                                     : 0;
  }
  /// The memory under which `whole_faces` is `faces`.
  std::uint64_t bytes_for(std::uint64_t faces) const {
    return fixed_ + result_ + faces * (per_face_ + per_kept_face_);
  }
  /// The faces that a tile can hold, and those that it is meant to.
  std::size_t most_tile_faces() const {
    return bytes_ > fixed_
               ? std::min<std::uint64_t>((bytes_ - fixed_) / (per_face_ + per_face_ / 4), 4000000)
               : 0;
  }
  std::size_t tile_faces() const { return std::min<std::size_t>(most_tile_faces() / 2, 400000); }

 private:
  static constexpr std::uint64_t fixed_ = 32U << 20U;

  std::uint64_t bytes_;
  std::uint64_t per_face_;
  /// What the result adds for each face of the input, where its size is not known.
  std::uint64_t per_kept_face_;
  std::uint64_t result_faces_;
  std::uint64_t result_;
};

}  // namespace whittle::internal
