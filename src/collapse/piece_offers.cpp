// SPDX-License-Identifier: GPL-3.0-or-later
#include "collapse/piece_offers.h"

namespace whittle::internal {

void Piece_offers::update(std::vector<Ranked_mesh>& meshes) {
  assert(meshes.size() == losses_.size());
  offers_.clear();
  for (std::size_t i = 0; i < meshes.size(); ++i) {
    if (losses_[i] == nullptr) continue;
    const Corner_table& mesh = meshes[i].collapser().mesh();
    std::vector<Offer> own(losses_[i]->of_piece.size(), Offer{0, &meshes[i], no_index, 0});
    for (Index f = 0; f < mesh.faces.size(); ++f) {
      if (!mesh.faces[f].alive()) continue;
      Offer& offer = own[losses_[i]->piece_of_face[mesh.source_face(f)]];
      offer.vertex = mesh.faces[f].vertices[0];
      ++offer.faces;
    }
    for (std::size_t piece = 0; piece < own.size(); ++piece) {
      Offer& offer = own[piece];
      if (offer.faces == 0 || losses_[i]->of_piece[piece] == infinity) continue;
      offer.cost = meshes[i].ranking.scaled(2 * losses_[i]->of_piece[piece] /
                                            static_cast<double>(offer.faces));
      offer.faces *= meshes[i].copies;
      offers_.push_back(offer);
    }
  }
  sort_coarsely(offers_);
}

float Piece_offers::cost_of_taking(std::size_t faces) const {
  std::size_t taken = 0;
  for (const Offer& offer : offers_) {
    if ((taken += offer.faces) >= faces) return offer.cost;
  }
  return std::numeric_limits<float>::infinity();
}

bool Piece_offers::drop(std::vector<Ranked_mesh>& meshes, float threshold, std::size_t target,
                        bool must) const {
  const std::size_t before = drawn_faces(meshes);
  std::size_t faces = before;
  for (auto offer = offers_.begin(); offer != offers_.end() && faces > target; ++offer) {
    if (offer->cost > threshold || offer->faces == faces ||
        (!must && offer->faces > faces - target))
      continue;
    const std::size_t vertices = offer->mesh->ranking.drop_piece(offer->vertex);
    offer->mesh->taken.add({offer->faces / offer->mesh->copies, vertices});
    faces -= offer->faces;
  }
  return faces < before;
}

}  // namespace whittle::internal
