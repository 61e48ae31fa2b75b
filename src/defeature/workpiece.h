// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <memory>
#include <mutex>

#include "clustering/recognition.h"
#include "defeature/excision.h"
#include "geometry/triangle_tree.h"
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
  double size_for(Feature_kind kind) const;
  double planar_tolerance() const { return options_.planar_tolerance->in_units(1); }
  const Reduced_mesh& current() const { return work_; }

  /// The recognised surface that a face of the current mesh lies on. That of a membrane is
  /// `no_index`.
  Index surface_at(Index face) const { return surface_of_face_[face]; }
  const Recognition::Surface& recognised(Index number) const {
    return surfaces_->recognition.surfaces[number];
  }
  std::size_t surfaces() const { return surfaces_->sags.size(); }
  /// How far a surface's faces lie from it.
  double sag_of(Index number) const { return surfaces_->sags[number]; }
  /// How far a vertex may lie from its surface.
  double surface_tolerance() const { return surfaces_->tolerance; }
  /// Whether no seam and no border between groups runs along an edge that has two faces.
  bool looks_alike_across(Halfedge h) const;
  /// Whether a cap meets a face that the excision leaves, and that `goes` does not name. It is safe
  /// from several threads.
  bool is_crossed_by(const Excision& excision, const std::function<bool(Index)>& goes) const;

  /// Lists a feature, and says by its size, kind and id whether it should go. `size` is what
  /// counts, if not its diameter.
  std::size_t add(Feature feature, const std::vector<Index>& faces,
                  std::optional<double> size = std::nullopt);
  /// The same in the place of a feature that has turned out to be only a part of it.
  void replace(std::size_t index, Feature feature, const std::vector<Index>& faces,
               std::optional<double> size = std::nullopt);
  /// Later features are what others have left behind. They go by their size alone, and are not
  /// listed.
  void close_list() { listed_ = features_.size(); }
  /// Forgets those.
  void drop_unlisted();
  Feature& feature(std::size_t index) { return features_[index]; }
  const std::vector<Feature>& features() const { return features_; }
  void hold(std::size_t index, std::string reason);
  bool is_kept_by_id(std::size_t index) const {
    return index < listed_ &&
           std::count(options_.keep.begin(), options_.keep.end(), features_[index].id) > 0;
  }

  /// The listed feature that a face of the current mesh belongs to, or `no_index`. An extension
  /// belongs to that of the face that it extends.
  Index feature_at(Index face) const {
    const bool is_of_input = face < input_faces_ || surface_at(face) != no_index;
    return is_of_input ? owners_[work_.source_face[face]] : no_index;
  }
  /// The same for each face of the input.
  const std::vector<Index>& owners() const { return owners_; }

  void apply(const std::vector<Excision>& excisions);

 private:
  struct Surfaces {
    Recognition recognition;
    std::vector<double> sags;
    double tolerance;
  };

  std::string objection(const Feature& feature, double size) const;
  void rebuild_surface();

  Defeature_options options_;
  std::size_t first_id_ = 0;
  Reduced_mesh work_;
  /// How many faces of `work_` are the input's; the caps come after them.
  std::size_t input_faces_ = 0;
  Wedge_mesh bare_;
  std::optional<Patch_surface> surface_;
  std::vector<Feature> features_;
  std::size_t listed_ = no_index;
  std::vector<Index> owners_;
  std::shared_ptr<const Surfaces> surfaces_;
  std::vector<Index> surface_of_face_;
  /// Over the current mesh, once it is needed.
  mutable std::optional<Triangle_tree> tree_;
  mutable std::mutex tree_mutex_;
};

/// Runs every pass.
void remove_features(Workpiece& piece);
/// The mesh as it is now, with its planar faces triangulated anew if the options say so.
Reduced_mesh finished(const Workpiece& piece);

/// A listed feature, and the input's faces that go with it. The first is its own, not that of one
/// nested in it.
struct Found_feature {
  std::size_t index;
  std::vector<Index> faces;
  /// Whether a membrane may close it, if extension cannot.
  bool may_be_spanned = true;
};

/// The passes, in the order in which they run. Those that find features see the input, and add to
/// `found`.
void close_cracks(Workpiece& piece);
void find_rimmed_features(Workpiece& piece, std::vector<Found_feature>& found);
void find_voids(Workpiece& piece, std::vector<Found_feature>& found);
/// Closes the holes that have neither a rim nor a recognised wall. Returns whether there were any.
bool close_tunnels(Workpiece& piece);

}  // namespace whittle::internal
