// SPDX-License-Identifier: GPL-3.0-or-later
#include "defeature/workpiece.h"

#include <tuple>

#include "clustering/planar_remesh.h"
#include "mesh/reduced_mesh.h"
#include "support/progress.h"

namespace whittle::internal {

Workpiece::Workpiece(const Wedge_mesh& input, Defeature_options options, std::size_t first_id)
    : options_(std::move(options)),
      first_id_(first_id),
      work_(unreduced(input)),
      input_faces_(input.triangles.size()),
      owners_(input.triangles.size(), no_index) {
  rebuild_surface();
}

Workpiece& Workpiece::operator=(const Workpiece& other) {
  std::tie(options_, first_id_, work_, input_faces_, features_, owners_) =
      std::tie(other.options_, other.first_id_, other.work_, other.input_faces_, other.features_,
               other.owners_);
  rebuild_surface();
  return *this;
}

void Workpiece::rebuild_surface() {
  bare_.positions = work_.mesh.positions;
  bare_.triangles = work_.mesh.triangles;
  bare_.position_type = work_.mesh.position_type;
  surface_.emplace(bare_);
}

std::string Workpiece::objection(const Feature& feature) const {
  const auto named = [&](const std::vector<std::size_t>& ids) {
    return std::count(ids.begin(), ids.end(), feature.id) > 0;
  };
  if (feature.kind == Feature_kind::strut) return "it holds two places together";
  if (named(options_.keep)) return "it is kept by its id";
  if (named(options_.remove)) return {};
  if (!(feature.diameter < size())) return "it is not under the size";
  const bool bump = feature.kind == Feature_kind::bump;
  if (!(bump                                   ? options_.bumps
        : feature.kind == Feature_kind::cavity ? options_.cavities
                                               : options_.holes))
    return "its kind is not chosen";
  const std::optional<Length>& limit = bump ? options_.max_height : options_.max_depth;
  if (limit && feature.depth > limit->in_units(1))
    return bump ? "it is over the height limit" : "it is over the depth limit";
  return {};
}

std::size_t Workpiece::add(Feature feature, const std::vector<Index>& faces) {
  feature.id = first_id_ + features_.size();
  feature.reason = objection(feature);
  feature.removed = feature.reason.empty();
  for (const Index f : faces) {
    if (f < input_faces_) owners_[work_.source_face[f]] = static_cast<Index>(features_.size());
  }
  features_.push_back(std::move(feature));
  return features_.size() - 1;
}

void Workpiece::hold(std::size_t index, std::string reason) {
  features_[index].removed = false;
  features_[index].reason = std::move(reason);
}

void Workpiece::apply(const std::vector<Excision>& excisions) {
  if (excisions.empty()) return;
  const std::size_t before = input_faces_;
  for (const Excision& excision : excisions)
    input_faces_ -= static_cast<std::size_t>(std::count_if(
        excision.faces.begin(), excision.faces.end(), [before](Index f) { return f < before; }));
  work_ = excised(work_, excisions);
  rebuild_surface();
}

Reduced_mesh finished(const Workpiece& piece) {
  const Patch_surface surface(piece.current().mesh);
  std::vector<Triangle> corners;
  if (piece.options().retriangulate) {
    // Half to each side of a plane, so that new faces stay within the whole of the old ones.
    Patch_layout layout(surface, planar_patches(surface, piece.planar_tolerance() / 2));
    corners = remesh_planar_patches(layout, piece.planar_tolerance());
  } else {
    for (Halfedge h = 0; h < 3 * surface.faces(); h += 3) corners.push_back({h, h + 1, h + 2});
  }
  Reduced_mesh result = surface.extract(corners);
  trace_sources(result, piece.current());
  return result;
}

void remove_features(Workpiece& piece) {
  checkpoint(0);
  close_cracks(piece);
  checkpoint(0.05);
  remove_rimmed_features(piece);
  checkpoint(0.4);
  // Closing a tunnel can leave pits that now have a rim of their own.
  if (close_tunnels(piece)) remove_rimmed_features(piece);
  checkpoint(0.75);
  remove_voids(piece);
  checkpoint(0.8);
}

}  // namespace whittle::internal
