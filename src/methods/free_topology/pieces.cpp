// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/free_topology/pieces.h"

#include "collapse/collapser.h"
#include "mesh/components.h"
#include "support/parallel.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

constexpr std::size_t loss_view_stride = 3;
/// What is seen of a piece changes colour when it goes, however near the surface behind it is. That
/// looks as wrong as a surface that is off by this share of the model. Without it, a textured town
/// has 1.5 times the error in its pictures.
constexpr double loss_as_distance = 0.04;
/// These shares of a piece's area count as squared distances too: where it is seen, so that large
/// pieces go last, and all over it, so that hidden ones do not go for nothing. They take 1% and
/// 3% off that error.
constexpr double loss_by_size = 0.05;
constexpr double hidden_loss = 0.001;
/// A card spans at most this share of the model, and its normals sum to this share of its area.
constexpr double largest_card = 0.15;
constexpr double least_card_flatness = 0.7;

}  // namespace

Scene_pieces::Scene_pieces(const Task& task, const Appearance& original) : meshes_(task.meshes) {
  for (const Reduction& mesh : meshes_) add_pieces(mesh, task);
  if (pieces_.size() > 1 || pieces_[0].size() > 1) add_visible_losses(original);
  for (std::size_t i = 0; i < pieces_.size(); ++i) {
    for (std::size_t k = 0; k < pieces_[i].size(); ++k) {
      double& loss = losses_[i].of_piece[k];
      loss = pieces_[i][k].weight < infinity ? pieces_[i][k].weight * loss : pieces_[i][k].weight;
    }
  }
}

void Scene_pieces::add_pieces(const Reduction& mesh, const Task& task) {
  const std::vector<double> weights =
      importance_weights(*mesh.input, task.collapse().rules.importance);
  const Wedge_mesh& input = *mesh.input;
  std::vector<Piece>& pieces = pieces_.emplace_back();
  Piece_losses& losses = losses_.emplace_back();
  std::vector<Index>& piece_of = losses.piece_of_face =
      connected_pieces(input.triangles, input.positions.size());
  std::vector<Index> numbers(input.positions.size(), no_index);
  std::vector<Vec3> normals;
  for (std::size_t f = 0; f < piece_of.size(); ++f) {
    Index& number = numbers[piece_of[f]];
    if (number == no_index) {
      number = static_cast<Index>(pieces.size());
      pieces.emplace_back();
      normals.emplace_back();
    }
    Piece& piece = pieces[piece_of[f] = number];
    const Corners corners = corners_of(input.positions, input.triangles[f]);
    piece.box.add(box_of(corners));
    piece.area += area(corners);
    normals[number] += 0.5 * area_normal(corners);
    for (const Index v : input.triangles[f]) {
      piece.is_card &= !input.is_locked(v) && !input.is_anchored(v);
      piece.weight = std::max(piece.weight, weights.empty() ? 1 : weights[v]);
      if (task.plan.keep.constraints.lock_border && input.is_locked(v)) piece.weight = infinity;
    }
  }
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    Piece& piece = pieces[i];
    piece.is_card &= piece.box.longest_side() < largest_card * mesh.model_size &&
                     length(normals[i]) > least_card_flatness * piece.area;
    losses.of_piece.push_back(hidden_loss * square(piece.area));
  }
}

void Scene_pieces::add_visible_losses(const Appearance& original) {
  std::vector<Drawn_mesh> drawn;
  for (std::size_t i = 0; i < meshes_.size(); ++i) {
    for (const Transform& placement : meshes_[i].placements)
      drawn.push_back({&meshes_[i].input->positions, &meshes_[i].input->triangles, placement, i});
  }
  struct Front {
    float depth = empty_pixel;
    Index drawn = no_index;
    Index face = no_index;
  };
  const Views& views = original.views();
  std::vector<std::vector<Front>> images(views.size() / loss_view_stride);
  parallel_for(images.size(), 1, [&](std::size_t i) {
    images[i].resize(views.side() * views.side());
    views.rasterize(i * loss_view_stride, drawn,
                    [&](std::size_t pixel, float depth, Index own, Index face, const Vec3& /*at*/) {
                      if (depth < images[i][pixel].depth) images[i][pixel] = {depth, own, face};
                    });
  });
  for (const std::vector<Front>& image : images) {
    for (const Front& front : image) {
      if (front.face == no_index) continue;
      const std::size_t mesh = drawn[front.drawn].mesh;
      const Index piece = losses_[mesh].piece_of_face[front.face];
      const double pixel = 1 / (views.pixels_per_unit() * drawn[front.drawn].placement.stretch());
      // A view shows a quarter of a surface's area, by Cauchy's formula.
      const double shown =
          4 * square(pixel) / static_cast<double>(images.size() * meshes_[mesh].copies());
      losses_[mesh].of_piece[piece] +=
          shown * (square(loss_as_distance * meshes_[mesh].model_size) +
                   loss_by_size * pieces_[mesh][piece].area);
    }
  }
}

void Scene_pieces::note_outputs() {
  for (std::size_t i = 0; i < meshes_.size(); ++i) {
    for (Piece& piece : pieces_[i]) piece.is_kept = false;
    for (const Index f : meshes_[i].output.source_face)
      pieces_[i][losses_[i].piece_of_face[f]].is_kept = true;
  }
}

void Scene_pieces::drop_under(double size) {
  double largest = 0;
  for (std::size_t i = 0; i < meshes_.size(); ++i) {
    for (const Piece& piece : pieces_[i])
      largest = std::max(largest, piece.box.diagonal() / meshes_[i].model_size);
  }
  for (std::size_t i = 0; i < meshes_.size(); ++i) {
    for (Piece& piece : pieces_[i])
      piece.is_kept = piece.weight == infinity ||
                      piece.box.diagonal() / meshes_[i].model_size >= std::min(size, largest);
  }
}

std::size_t Scene_pieces::dropped() const {
  std::size_t count = 0;
  for (std::size_t i = 0; i < meshes_.size(); ++i) {
    for (const Piece& piece : pieces_[i]) count += piece.is_kept ? 0 : meshes_[i].copies();
  }
  return count;
}

double Scene_pieces::thinning_of_cards() const {
  double all = 0;
  double kept = 0;
  for (std::size_t i = 0; i < meshes_.size(); ++i) {
    const double weight = static_cast<double>(meshes_[i].copies()) / square(meshes_[i].model_size);
    for (const Piece& piece : pieces_[i]) {
      all += piece.is_card ? weight * piece.area : 0;
      kept += piece.is_card && piece.is_kept ? weight * piece.area : 0;
    }
  }
  return kept > 0 ? all / kept : 1;
}

std::vector<Reduced_mesh> Scene_pieces::remains(double scale) const {
  std::vector<Reduced_mesh> remains;
  for (std::size_t i = 0; i < meshes_.size(); ++i) {
    const Wedge_mesh& input = *meshes_[i].input;
    const auto piece_of = [&](Index f) -> const Piece& {
      return pieces_[i][losses_[i].piece_of_face[f]];
    };
    std::vector<Index> faces;
    for (Index f = 0; f < input.triangles.size(); ++f) {
      if (piece_of(f).is_kept) faces.push_back(f);
    }
    Reduced_mesh& left = remains.emplace_back(with_faces(unreduced(input), faces));
    left.mesh.anchored = select(input.anchored, left.source_vertex);
    left.mesh.piece_of_group = input.piece_of_group;
    for (std::size_t f = 0; f < faces.size() && scale != 1; ++f) {
      const Piece& piece = piece_of(faces[f]);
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
