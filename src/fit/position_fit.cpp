// SPDX-License-Identifier: GPL-3.0-or-later
#include "fit/position_fit.h"

#include <numeric>

#include "collapse/placement.h"
#include "collapse/star_edges.h"
#include "fit/attribute_fit.h"
#include "mesh/kept_planes.h"
#include "support/few.h"

namespace whittle::internal {
namespace {
/// Of Gauss-Seidel. The matches are found anew afterwards, so more would be wasted.
constexpr int sweeps = 8;
constexpr std::size_t sweep_block = 4096;
/// The share of a seam's weight in collapses that holds it to its course in a fit.
constexpr double seam_hold = 0.3;
/// Where each face has only so many matches, their noise makes vertices slide. On a shaded surface
/// that shows in the picture, so they are damped this much, and far less where there are more.
constexpr double few_matches = 14;
constexpr double shaded_damping = 0.08;
/// The tiles of a scan often meet only nearly, and would part if each border went its own way.
constexpr double textured_border_hold = 100;

}  // namespace

void Position_fit::Face_terms::add(const Vec3& barycentric, const Vec3& direction, double residual,
                                   double weight) {
  for (std::size_t k = 0; k < 3; ++k) {
    blocks[k].add_outer(direction, weight * square(barycentric[k]));
    blocks[3 + k].add_outer(direction,
                            weight * barycentric[next_corner(k)] * barycentric[previous_corner(k)]);
    pull[k] += (weight * barycentric[k] * residual) * direction;
  }
  error += weight * square(residual);
}

void Position_fit::Face_terms::add(const Symmetric& mass, const Symmetric& directions) {
  const std::array<double, 6> weights{mass.xx, mass.yy, mass.zz, mass.yz, mass.xz, mass.xy};
  for (std::size_t k = 0; k < blocks.size(); ++k) blocks[k].add(directions, weights[k]);
}

Position_fit::Position_fit(const Corner_table& mesh, const Correspondence& original,
                           const std::vector<Match>& matches,
                           const std::vector<Weighted_column>& columns, double emphasis)
    : terms_(mesh.faces.size()), area_(original.area()) {
  const double scarcity =
      few_matches * static_cast<double>(mesh.faces.size()) / static_cast<double>(matches.size());
  if (is_shaded(mesh))
    damping_ = std::max(damping_, shaded_damping * std::min(1.0, scarcity * scarcity * scarcity));
  holds_borders_ = mesh.attributes.has(Attribute_kind::texcoord);
  if (emphasis > 0) {
    double mean = 0;
    for (const Match& match : matches)
      mean += 0.5 * match.weight *
              squared_length(original.original_point(match) -
                             point_at(mesh.corners(match.face), match.barycentric()));
    emphasis_ = mean > 0 ? emphasis / mean : 0;
  }
  std::vector<std::size_t> ends(mesh.faces.size() + 1);
  for (const Match& match : matches) ++ends[match.face + 1];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  Large_vector<Index> by_face(matches.size());
  for (Index i = 0; i < matches.size(); ++i) by_face[ends[matches[i].face]++] = i;
  for_each_chunk(terms_.size(), 128, [&](std::size_t begin, std::size_t end) {
    std::vector<Match> own;
    for (std::size_t f = begin; f < end; ++f) {
      terms_[f] = {};
      own.clear();
      for (std::size_t i = f == 0 ? 0 : ends[f - 1]; i < ends[f]; ++i)
        own.push_back(matches[by_face[i]]);
      if (!own.empty()) add_face(mesh, original, columns, own.data(), own.data() + own.size());
    }
  });
  for (const Face_terms& terms : terms_) error_ += terms.error / 2;
}

void Position_fit::add_face(const Corner_table& mesh, const Correspondence& original,
                            const std::vector<Weighted_column>& columns, const Match* first,
                            const Match* last) {
  Face_terms& terms = terms_[first->face];
  const Corners corners = mesh.corners(first->face);
  const Vec3 n = area_normal(corners);
  const double nn = dot(n, n);
  if (!(nn > 0)) return;
  Few<Vec3> gradients;
  for (const Weighted_column& c : columns) {
    const auto value = [&](std::size_t k) {
      return c.scale * mesh.attributes.row(mesh.wedges[first->face][k])[c.column];
    };
    gradients.push_back((1 / nn) * cross(n, (value(2) - value(0)) * (corners[1] - corners[0]) -
                                                (value(1) - value(0)) * (corners[2] - corners[0])));
  }
  Few<double> residuals(mesh.attributes.width());
  const Vec3 normal = normalized(n);
  // Attributes do not move a border.
  Vec3 inner{};
  for (std::size_t k = 0; k < 3; ++k)
    inner[k] = mesh.vertices[mesh.faces[first->face].vertices[k]].irregular ? 0 : 1;
  // Matches are stored as floats, which blurs them along the surface by about this much.
  const double blur =
      1e-11 * (squared_length(corners[1] - corners[0]) + squared_length(corners[2] - corners[0]));
  // Most matches act along the normal and the gradients, and so differ only in their weights.
  Symmetric normal_mass{};
  Symmetric attribute_mass{};
  for (const Match* match = first; match != last; ++match) {
    const Vec3 b = match->barycentric();
    const Vec3 gap = original.original_point(*match) - point_at(corners, b);
    const double weight = match->weight * (1 + emphasis_ * dot(gap, gap));
    const double height = dot(normal, gap);
    if (dot(gap, gap) <= blur + (1 + 1e-6) * square(height)) {
      normal_mass.add_outer(b, weight);
      for (std::size_t k = 0; k < 3; ++k) terms.pull[k] += (weight * b[k] * height) * normal;
      terms.error += weight * square(height);
    } else {
      terms.add(b, normalized(gap), length(gap), weight);
    }
    if (columns.empty() || !original.same_chart(mesh, *match)) continue;
    attribute_residuals(mesh, original, *match, residuals.data());
    Vec3 pull{};
    for (std::size_t j = 0; j < columns.size(); ++j) {
      const double residual = columns[j].scale * residuals[columns[j].column];
      // Moving the face along a gradient lowers the value at a fixed point.
      pull -= residual * gradients[j];
      terms.error += match->weight * square(residual);
    }
    const Vec3 free{b[0] * inner[0], b[1] * inner[1], b[2] * inner[2]};
    attribute_mass.add_outer(free, match->weight);
    for (std::size_t k = 0; k < 3; ++k) terms.pull[k] += (match->weight * free[k]) * pull;
  }
  Symmetric directions{};
  directions.add_outer(normal, 1);
  terms.add(normal_mass, directions);
  directions = {};
  for (const Vec3& gradient : gradients) directions.add_outer(gradient, 1);
  terms.add(attribute_mass, directions);
}

std::vector<Vec3> Position_fit::solve(const Corner_table& mesh, const Weights& weights) const {
  const std::size_t count = mesh.vertices.size();
  std::vector<Symmetric> diagonal(count);
  for_each_chunk(count, 1024, [&](std::size_t begin, std::size_t end) {
    Star star;
    Star_edges edges;
    for (auto v = static_cast<Index>(begin); v < end; ++v) {
      mesh.gather(v, star);
      double star_area = 0;
      for (const Spoke& spoke : star) {
        diagonal[v].add(terms_[face_of(spoke.corner)].blocks[slot_of(spoke.corner)]);
        star_area += area(mesh.corners(face_of(spoke.corner)));
      }
      diagonal[v].add_identity(damping_ * (star_area / (3 * area_) + diagonal[v].trace()));
      const double firmness = stiffness * diagonal[v].trace();
      for_each_plane(mesh.planes, mesh.planes_of(v), [&](const Kept_plane& plane) {
        diagonal[v].add_outer(plane.normal, firmness);
      });
      if (holds_borders_ && mesh.vertices[v].irregular)
        diagonal[v].add_identity(textured_border_hold * diagonal[v].trace());
      if (!mesh.vertices[v].seam) continue;
      edges.assign(mesh, star);
      // Other borders are held by the samples alone, so that they can move out to the original's.
      diagonal[v].add(edges.holds(mesh, v).seams, seam_hold * weights.seam / area_);
    }
  });

  std::vector<Vec3> moves(count);
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    // A block sees the others as the last sweep left them, so they can run side by side.
    const std::vector<Vec3> before = count > sweep_block ? moves : std::vector<Vec3>();
    for_each_chunk(count, sweep_block, [&](std::size_t begin, std::size_t end) {
      const auto move_of = [&](Index v) -> const Vec3& {
        return v >= begin && v < end ? moves[v] : before[v];
      };
      for (auto v = static_cast<Index>(begin); v < end; ++v) {
        const Ldlt factors(diagonal[v]);
        if (mesh.vertices[v].stays_put() || !factors.regular()) continue;
        Vec3 pull{};
        mesh.for_each_spoke(v, [&](const Spoke& spoke) {
          const Face_terms& terms = terms_[face_of(spoke.corner)];
          const Index k = slot_of(spoke.corner);
          pull += terms.pull[k] - terms.blocks[3 + previous_corner(k)].times(move_of(spoke.next)) -
                  terms.blocks[3 + next_corner(k)].times(move_of(spoke.previous));
        });
        moves[v] = factors.solve(pull);
      }
    });
  }
  for (Index v = 0; v < count; ++v) moves[v] += mesh.position(v);
  return moves;
}

}  // namespace whittle::internal
