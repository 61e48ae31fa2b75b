// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "defeature/excision.h"
#include "whittle/defeature.h"

namespace whittle::internal {

/// A mesh that is losing its features, pass by pass, and the list of those found so far.
class Workpiece {
 public:
  /// The lengths of `options` are in the mesh's units. Its first feature gets the id `first_id`.
  Workpiece(const Wedge_mesh& input, Defeature_options options, std::size_t first_id);

  Workpiece(const Workpiece& other) { *this = other; }
  Workpiece& operator=(const Workpiece& other);
  ~Workpiece() = default;

  /// Without attributes and groups, whose borders mean nothing here. It is replaced by `apply`.
  const Patch_surface& surface() const { return *surface_; }
  const Defeature_options& options() const { return options_; }
  double size() const { return options_.size.in_units(1); }
  double planar_tolerance() const { return options_.planar_tolerance->in_units(1); }
  const Reduced_mesh& current() const { return work_; }

  /// Lists a feature, and says by its size, kind and id whether it should go.
  std::size_t add(Feature feature, const std::vector<Index>& faces);
  Feature& feature(std::size_t index) { return features_[index]; }
  const std::vector<Feature>& features() const { return features_; }
  void hold(std::size_t index, std::string reason);
  bool is_kept_by_id(std::size_t index) const {
    return std::count(options_.keep.begin(), options_.keep.end(), features_[index].id) > 0;
  }

  /// The listed feature that a face of the current mesh belongs to, or `no_index`.
  Index feature_at(Index face) const {
    return face < input_faces_ ? owners_[work_.source_face[face]] : no_index;
  }
  /// The same for each face of the input.
  const std::vector<Index>& owners() const { return owners_; }

  void apply(const std::vector<Excision>& excisions);

 private:
  std::string objection(const Feature& feature) const;
  void rebuild_surface();

  Defeature_options options_;
  std::size_t first_id_ = 0;
  Reduced_mesh work_;
  /// How many faces of `work_` are the input's; the caps come after them.
  std::size_t input_faces_ = 0;
  Wedge_mesh bare_;
  std::optional<Patch_surface> surface_;
  std::vector<Feature> features_;
  std::vector<Index> owners_;
};

/// Runs every pass.
void remove_features(Workpiece& piece);
/// The mesh as it is now, with its planar faces triangulated anew if the options say so.
Reduced_mesh finished(const Workpiece& piece);

/// The passes, in the order in which they run.
void close_cracks(Workpiece& piece);
void remove_rimmed_features(Workpiece& piece);
/// Closes the holes that have no rim. Returns whether there were any.
bool close_tunnels(Workpiece& piece);
void remove_voids(Workpiece& piece);

}  // namespace whittle::internal
