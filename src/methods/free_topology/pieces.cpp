// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/free_topology/pieces.h"

#include <map>

#include "mesh/components.h"
#include "support/parallel.h"
#include "support/progress.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

/// Pieces hide each other, so the losses are found anew once this share of the faces has gone.
constexpr double pruned_at_once = 0.2;
constexpr std::size_t loss_view_stride = 3;
/// A card spans at most this share of the model, and its normals sum to this share of its area.
constexpr double largest_card = 0.15;
constexpr double least_card_flatness = 0.7;

}  // namespace

Piece_pruner::Piece_pruner(const std::vector<Reduction>& meshes, const Appearance& original)
    : meshes_(meshes), original_(original) {
  for (const Reduction& mesh : meshes) add_pieces(mesh);
}

void Piece_pruner::add_pieces(const Reduction& mesh) {
  const Wedge_mesh& input = *mesh.input;
  std::vector<Index>& piece_of =
      piece_of_.emplace_back(connected_pieces(input.triangles, input.positions.size()));
  const std::size_t first = pieces_.size();
  std::vector<Index> numbers(input.positions.size(), no_index);
  std::vector<Vec3> normals;
  for (std::size_t f = 0; f < piece_of.size(); ++f) {
    Index& number = numbers[piece_of[f]];
    if (number == no_index) {
      number = static_cast<Index>(pieces_.size());
      pieces_.emplace_back();
      normals.emplace_back();
    }
    Piece& piece = pieces_[piece_of[f] = number];
    const Corners corners = corners_of(input.positions, input.triangles[f]);
    piece.box.add(box_of(corners));
    piece.area += area(corners);
    normals[number - first] += 0.5 * area_normal(corners);
    for (const Index v : input.triangles[f])
      piece.is_card &= !input.is_locked(v) && !input.is_anchored(v);
  }
  const auto copies = static_cast<double>(mesh.copies());
  for (std::size_t i = first; i < pieces_.size(); ++i) {
    Piece& piece = pieces_[i];
    piece.is_card &= piece.box.longest_side() < largest_card * mesh.model_size &&
                     length(normals[i - first]) > least_card_flatness * piece.area;
    piece.area *= copies / square(mesh.model_size);
  }
  for (const Index source : mesh.output.source_face) pieces_[piece_of[source]].faces += copies;
  faces_ += copies * static_cast<double>(mesh.output.source_face.size());
}

std::vector<double> Piece_pruner::losses() const {
  std::vector<std::vector<Triangle>> triangles(meshes_.size());
  std::vector<std::vector<Index>> piece_of(meshes_.size());
  std::vector<Drawn_mesh> drawn;
  for (std::size_t i = 0; i < meshes_.size(); ++i) {
    for (std::size_t f = 0; f < piece_of_[i].size(); ++f) {
      if (!pieces_[piece_of_[i][f]].is_kept) continue;
      triangles[i].push_back(meshes_[i].input->triangles[f]);
      piece_of[i].push_back(piece_of_[i][f]);
    }
    if (triangles[i].empty()) continue;
    for (const Transform& placement : meshes_[i].placements)
      drawn.push_back({&meshes_[i].input->positions, &triangles[i], placement, i});
  }
  struct Layers {
    Index piece = no_index;
    float front = empty_pixel;
    /// The nearest depth of any other piece.
    float behind = empty_pixel;
  };
  const Views& views = original_.views();
  std::vector<std::vector<Layers>> images(views.size() / loss_view_stride);
  parallel_for(images.size(), 1, [&](std::size_t i) {
    images[i].resize(views.side() * views.side());
    views.rasterize(i * loss_view_stride, drawn,
                    [&](std::size_t pixel, float depth, Index own, Index face, const Vec3& /*at*/) {
                      Layers& layers = images[i][pixel];
                      const Index piece = piece_of[drawn[own].mesh][face];
                      if (piece != layers.piece)
                        layers.behind = std::min(layers.behind, std::max(depth, layers.front));
                      if (depth < layers.front) layers = {piece, depth, layers.behind};
                    });
  });
  std::vector<double> losses(pieces_.size());
  for (const std::vector<Layers>& image : images) {
    for (const Layers& layers : image) {
      if (layers.piece != no_index)
        losses[layers.piece] += original_.difference(layers.front, layers.behind);
    }
  }
  return losses;
}

void Piece_pruner::prune_to(double faces) {
  while (faces_ > faces && removed_ + 1 < pieces_.size()) {
    checkpoint_closer(0.02);
    const std::vector<double> loss = losses();
    std::vector<Index> order;
    for (Index i = 0; i < pieces_.size(); ++i) {
      if (pieces_[i].is_kept) order.push_back(i);
    }
    const auto worth = [&](Index i) {
      return std::pair(loss[i] / std::max(1.0, pieces_[i].faces), pieces_[i].area);
    };
    std::stable_sort(order.begin(), order.end(),
                     [&](Index a, Index b) { return worth(a) < worth(b); });
    const double enough = std::max(faces, (1 - pruned_at_once) * faces_);
    for (std::size_t i = 0; i + 1 < order.size() && faces_ > (loss[order[i]] > 0 ? enough : faces);
         ++i) {
      pieces_[order[i]].is_kept = false;
      faces_ -= pieces_[order[i]].faces;
      ++removed_;
    }
  }
}

double Piece_pruner::thinning_of_cards() const {
  double all = 0;
  double kept = 0;
  for (const Piece& piece : pieces_) {
    all += piece.is_card ? piece.area : 0;
    kept += piece.is_card && piece.is_kept ? piece.area : 0;
  }
  return kept > 0 ? all / kept : 1;
}

std::vector<Reduced_mesh> Piece_pruner::remains(double scale) const {
  std::vector<Reduced_mesh> remains;
  for (std::size_t i = 0; i < meshes_.size(); ++i) {
    const Wedge_mesh& input = *meshes_[i].input;
    std::vector<Index> faces;
    for (Index f = 0; f < piece_of_[i].size(); ++f) {
      if (pieces_[piece_of_[i][f]].is_kept) faces.push_back(f);
    }
    Reduced_mesh& left = remains.emplace_back(with_faces(unreduced(input), faces));
    left.mesh.anchored = select(input.anchored, left.source_vertex);
    left.mesh.piece_of_group = input.piece_of_group;
    for (std::size_t f = 0; f < faces.size() && scale != 1; ++f) {
      const Piece& piece = pieces_[piece_of_[i][faces[f]]];
      if (!piece.is_card) continue;
      for (const Index v : left.mesh.triangles[f]) {
        const Vec3 p = piece.box.center() +
                       scale * (input.positions[left.source_vertex[v]] - piece.box.center());
        left.mesh.positions[v] = representable_in(input.position_type, p);
      }
    }
  }
  return remains;
}

}  // namespace whittle::internal
