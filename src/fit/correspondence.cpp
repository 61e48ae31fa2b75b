// SPDX-License-Identifier: GPL-3.0-or-later
#include "fit/correspondence.h"

#include "collapse/collapser.h"
#include "mesh/components.h"

namespace whittle::internal {
namespace {

std::array<float, 2> compress(const Vec3& b) {
  return {static_cast<float>(b[1]), static_cast<float>(b[2])};
}

/// The i-th of `count` points of a Fibonacci lattice on a triangle.
Vec3 lattice_point(std::size_t i, std::size_t count, std::size_t face) {
  const double across =
      (static_cast<double>(i) + 0.5 + static_cast<double>(face % 7)) * 0.6180339887498949;
  const Vec3 b = barycentric_from_square(
      (static_cast<double>(i) + 0.5) / static_cast<double>(count), across - std::floor(across));
  const std::size_t k = face % 3;
  return {b[k], b[next_corner(k)], b[previous_corner(k)]};
}

/// A compact mesh, for closest points within the piece of the original that each face comes from.
struct Compact_surface {
  std::vector<Vec3> positions;
  std::vector<Triangle> triangles;
  std::vector<Index> pieces;
  Triangle_tree tree;

  Compact_surface(const Corner_table& mesh, const std::vector<Index>& original_pieces)
      : positions(mesh.positions()),
        triangles(mesh.triangles()),
        pieces(pieces_of(mesh, original_pieces)),
        tree(positions, triangles, pieces) {}

  static std::vector<Index> pieces_of(const Corner_table& mesh,
                                      const std::vector<Index>& original_pieces) {
    std::vector<Index> pieces(mesh.faces.size());
    for (Index f = 0; f < pieces.size(); ++f) pieces[f] = original_pieces[mesh.source_face(f)];
    return pieces;
  }
};

/// A point that has moved a little is still nearest to its face, if it lies straight above it.
Closest_point still_closest(const Triangle_tree& tree, const Vec3& p, Index face) {
  // Near an edge, the face beyond may be nearer.
  constexpr double margin = 0.06;
  const auto [b, squared_distance] = project(p, tree.corners(face));
  return std::min({b[0], b[1], b[2]}) > margin ? Closest_point{face, b, squared_distance}
                                               : tree.closest(p, face);
}

}  // namespace

double farthest_vertex(const Wedge_mesh& original, const Corner_table& mesh) {
  const std::vector<Vec3> positions = mesh.positions();
  const std::vector<Triangle> triangles = mesh.triangles();
  const Triangle_tree tree(positions, triangles);
  std::vector<bool> seen(original.positions.size());
  Closest_point near;
  double farthest = 0;
  for (const Triangle& t : original.triangles) {
    for (const Index v : t) {
      if (!seen[v])
        farthest = std::max(
            farthest, (near = tree.closest(original.positions[v], near.face)).squared_distance);
      seen[v] = true;
    }
  }
  return std::sqrt(farthest);
}

Correspondence::Correspondence(const Wedge_mesh& original, std::size_t samples,
                               std::string_view importance)
    : original_(original),
      pieces_(connected_pieces(original.triangles, original.positions.size())),
      tree_(original.positions, original.triangles, pieces_),
      samples_(sample_surface(tree_, samples)) {
  if (!original.attributes.empty())
    charts_ = connected_pieces(original.wedges, row_count(original.attributes[0]));
  const std::vector<double> weights = importance_weights(original, importance);
  if (weights.empty() || !(samples_.area > 0)) return;
  const auto weight_of = [&](const Triangle& t) {
    return (weights[t[0]] + weights[t[1]] + weights[t[2]]) / 3;
  };
  double mean = 0;
  for (const Triangle& t : original.triangles)
    mean += weight_of(t) * internal::area(corners_of(original.positions, t)) / samples_.area;
  for (const Triangle& t : original.triangles)
    importances_.push_back(static_cast<float>(weight_of(t) / mean));
}

std::vector<Match> Correspondence::match(const Corner_table& mesh, std::size_t per_face) const {
  if (samples_.samples.empty() || mesh.faces.empty()) return {};
  const Compact_surface surface(mesh, pieces_);
  const auto& pieces = surface.pieces;
  const auto& triangles = surface.triangles;
  const Triangle_tree& simplified = surface.tree;
  std::vector<Index> face_in_piece(original_.positions.size(), no_index);
  for (Index f = 0; f < pieces.size(); ++f) face_in_piece[pieces[f]] = f;

  // At a mild target, and on planes, most points still lie on the face that they came with.
  const double on_surface = 1e-15 * samples_.area;
  std::vector<Index> descendants(
      8 * triangles.size() > original_.triangles.size() ? original_.triangles.size() : 0, no_index);
  for (Index f = 0; f < triangles.size() && !descendants.empty(); ++f)
    descendants[mesh.source_face(f)] = f;

  const std::size_t forward = samples_.samples.size();
  std::vector<Match> matches(forward + per_face * triangles.size());
  for_each_chunk(forward, 1024, [&](std::size_t begin, std::size_t end) {
    Closest_point found;
    for (std::size_t i = begin; i < end; ++i) {
      const Surface_sample& sample = samples_.samples[i];
      const Index piece = pieces_[sample.face];
      // The samples of a piece that was dropped count for nothing.
      matches[i] = {0, sample.face, {}, {}, 0};
      if (face_in_piece[piece] == no_index) continue;
      if (!descendants.empty() && descendants[sample.face] != no_index)
        found.face = descendants[sample.face];
      found = simplified.closest(
          point_at(tree_.corners(sample.face), sample.barycentric),
          found.face != no_index && pieces[found.face] == piece ? found.face : face_in_piece[piece],
          on_surface);
      matches[i] = {found.face, sample.face, compress(found.barycentric),
                    compress(sample.barycentric),
                    importance_at(sample.face) / static_cast<float>(forward)};
    }
  });
  parallel_for(triangles.size(), 64, [&](std::size_t f) {
    const Corners corners = simplified.corners(static_cast<Index>(f));
    const float weight = backward_weight(corners, per_face);
    Closest_point found{mesh.source_face(static_cast<Index>(f))};
    for (std::size_t i = 0; i < per_face; ++i) {
      const Vec3 at = lattice_point(i, per_face, f);
      found = tree_.closest(point_at(corners, at), found.face, on_surface);
      matches[forward + f * per_face + i] = {static_cast<Index>(f), found.face, compress(at),
                                             compress(found.barycentric),
                                             importance_at(found.face) * weight};
    }
  });
  return matches;
}

void Correspondence::rematch(const Corner_table& mesh, std::vector<Match>& matches) const {
  const Compact_surface simplified(mesh, pieces_);
  const std::size_t forward = samples_.samples.size();
  parallel_for(matches.size(), 1024, [&](std::size_t i) {
    Match& match = matches[i];
    if (i < forward) {
      if (match.weight == 0) return;
      const Closest_point found = still_closest(
          simplified.tree,
          point_at(tree_.corners(match.original_face), samples_.samples[i].barycentric),
          match.face);
      match.face = found.face;
      match.at = compress(found.barycentric);
    } else {
      const Closest_point found = still_closest(
          tree_, point_at(mesh.corners(match.face), match.barycentric()), match.original_face);
      match.original_face = found.face;
      match.original_at = compress(found.barycentric);
      match.weight =
          importance_at(found.face) *
          backward_weight(mesh.corners(match.face), (matches.size() - forward) / mesh.faces.size());
    }
  });
}

float Correspondence::backward_weight(const Corners& face, std::size_t per_face) const {
  return static_cast<float>(internal::area(face) / (samples_.area * static_cast<double>(per_face)));
}

bool Correspondence::same_chart(const Corner_table& mesh, const Match& match) const {
  if (charts_[mesh.source_face(match.face)] != charts_[match.original_face]) return false;
  // A chart can also meet itself, as around a cylinder: there the texture jumps further than the
  // face spans.
  const Triangle& wedges = mesh.wedges[match.face];
  for (std::size_t a = 0; a < original_.attributes.size(); ++a) {
    const Attribute& attribute = original_.attributes[a];
    if (attribute.kind != Attribute_kind::texcoord) continue;
    const auto uv = [&](const double* values) { return Vec3{values[0], values[1], 0}; };
    Corners here{};
    Corners there{};
    for (std::size_t k = 0; k < 3; ++k) {
      here[k] = uv(mesh.attributes.row(wedges[k]) + mesh.attributes.slots()[a].offset);
      there[k] = uv(row_of(attribute, original_.wedges[match.original_face][k]));
    }
    constexpr double widest_jump = 0.1;
    const double span = squared_length(here[1] - here[0]) + squared_length(here[2] - here[0]);
    if (squared_length(point_at(here, match.barycentric()) -
                       point_at(there, match.original_barycentric())) > widest_jump * span + 1e-20)
      return false;
  }
  return true;
}

void Correspondence::original_row(const Match& match, double* row) const {
  const Triangle& w = original_.wedges[match.original_face];
  const Vec3 b = match.original_barycentric();
  for (const Attribute& attribute : original_.attributes) {
    for (std::size_t j = 0; j < attribute.width; ++j) {
      const double first = row_of(attribute, w[0])[j];
      *row++ = first + b[1] * (row_of(attribute, w[1])[j] - first) +
               b[2] * (row_of(attribute, w[2])[j] - first);
    }
  }
}

}  // namespace whittle::internal
