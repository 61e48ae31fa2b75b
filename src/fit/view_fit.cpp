// SPDX-License-Identifier: GPL-3.0-or-later
#include "fit/view_fit.h"

#include <deque>
#include <numeric>

#include "fit/fit.h"
#include "fit/position_fit.h"
#include "support/parallel.h"
#include "support/progress.h"

namespace whittle::internal {
namespace {

/// Depths are compared at one pixel in so many, each way.
constexpr std::size_t depth_stride = 2;
/// In pixels: smaller differences count by their squares, and larger ones in outline as this.
constexpr double least_depth_residual = 0.3;
constexpr double least_outline_residual = 0.7;
constexpr int farthest_outline = 12;
/// A face that is seen more nearly edge-on says little about depth.
constexpr double least_facing_cosine = 0.2;
/// The terms for depth do not see steps in it move, which hold about half of its error.
constexpr double depth_emphasis = 2;
/// Reweighted squares take short steps.
constexpr double view_over_relaxation = 1.5;
constexpr double view_damping = 0.02;

struct Seen_point {
  Index drawn;
  Index face;
  std::array<float, 2> at;
};

/// A point should move by `residual` pixels along `direction`, which is on the screen.
struct View_term {
  Seen_point point;
  Vec3 direction;
  double residual;
  double weight;
};

class View_comparison {
 public:
  View_comparison(const Appearance& original, std::size_t view,
                  const std::vector<Drawn_mesh>& meshes)
      : original_(original),
        view_(view),
        side_(original.views().side()),
        meshes_(meshes),
        wanted_(original.depths(view)),
        depths_(side_ * side_, empty_pixel),
        points_(depths_.size()) {
    original.views().rasterize(
        view, meshes, [&](std::size_t pixel, float depth, Index drawn, Index face, const Vec3& b) {
          if (!(depth < depths_[pixel])) return;
          depths_[pixel] = depth;
          points_[pixel] = {drawn, face, {static_cast<float>(b[1]), static_cast<float>(b[2])}};
        });
  }

  double error() const { return original_.error_in(view_, depths_); }

  std::vector<View_term> terms() const {
    std::vector<View_term> terms;
    for (std::size_t y = 1; y + 1 < side_; ++y) {
      for (std::size_t x = 1; x + 1 < side_; ++x) {
        const std::size_t pixel = y * side_ + x;
        if (depths_[pixel] == empty_pixel) continue;
        add_outline(pixel, 1, {1, 0, 0}, terms);
        add_outline(pixel, -std::size_t{1}, {-1, 0, 0}, terms);
        add_outline(pixel, side_, {0, 1, 0}, terms);
        add_outline(pixel, -side_, {0, -1, 0}, terms);
        if (x % depth_stride == 0 && y % depth_stride == 0 && wanted_[pixel] != empty_pixel)
          add_depth(pixel, terms);
      }
    }
    return terms;
  }

 private:
  /// Where the outline lies between a pixel and the next, it should move over the wrong pixels.
  void add_outline(std::size_t pixel, std::size_t step, const Vec3& outward,
                   std::vector<View_term>& terms) const {
    if (depths_[pixel + step] != empty_pixel) return;
    const auto run = [&](std::size_t from, std::size_t by, const std::vector<float>& has,
                         const std::vector<float>& lacks) {
      int count = 0;
      for (; count < farthest_outline && from < has.size() && has[from] != empty_pixel &&
             lacks[from] == empty_pixel;
           from += by)
        ++count;
      return count;
    };
    const double residual = wanted_[pixel] == empty_pixel
                                ? -run(pixel, -step, depths_, wanted_)
                                : run(pixel + step, step, wanted_, depths_);
    terms.push_back({points_[pixel], outward, residual,
                     1 / std::max(std::abs(residual), least_outline_residual)});
  }

  void add_depth(std::size_t pixel, std::vector<View_term>& terms) const {
    const Drawn_mesh& mesh = meshes_[points_[pixel].drawn];
    const Corners face =
        mesh.placement.corners(corners_of(*mesh.positions, (*mesh.triangles)[points_[pixel].face]));
    const Vec3 normal = original_.views().to_screen(view_).direction(area_normal(face));
    if (!(square(normal[2]) > square(least_facing_cosine) * squared_length(normal))) return;
    const double residual = wanted_[pixel] - depths_[pixel];
    const double weight = depth_emphasis * depth_stride * depth_stride * Appearance::depth_weight /
                          static_cast<double>(side_);
    terms.push_back({points_[pixel], (1 / normal[2]) * normal, residual,
                     weight / std::max(std::abs(residual), least_depth_residual)});
  }

  const Appearance& original_;
  std::size_t view_;
  std::size_t side_;
  const std::vector<Drawn_mesh>& meshes_;
  const std::vector<float>& wanted_;
  std::vector<float> depths_;
  Large_vector<Seen_point> points_;
};

void move_by_terms(const std::vector<Placed_collapser>& meshes,
                   const std::vector<Drawn_mesh>& drawn, const Appearance& original,
                   const std::vector<std::vector<View_term>>& terms) {
  const Views& views = original.views();
  std::deque<Position_fit> fits;
  for (const Placed_collapser& mesh : meshes)
    fits.emplace_back(mesh.collapser->mesh(),
                      original.outer_area() / square(mesh.placements->front().stretch()),
                      view_damping);
  // In these units a mesh's terms weigh about as those of a fit by closest points.
  const double share =
      static_cast<double>(views.side()) / Appearance::depth_weight / original.covered_pixels();
  for (std::size_t view = 0; view < terms.size(); ++view) {
    const Transform to_world = views.to_screen(view).inverse();
    for (const View_term& term : terms[view]) {
      const Drawn_mesh& mesh = drawn[term.point.drawn];
      const Vec3 in_world = views.pixels_per_unit() * to_world.direction(term.direction);
      const auto& axes = mesh.placement.axes;
      const double unit = 1 / length(axes[0]);
      fits[mesh.mesh].add(
          term.point.face, Match::expand(term.point.at),
          unit * Vec3{dot(axes[0], in_world), dot(axes[1], in_world), dot(axes[2], in_world)},
          unit * view_over_relaxation * term.residual / views.pixels_per_unit(),
          share * term.weight);
    }
  }
  parallel_for(meshes.size(), 1, [&](std::size_t i) {
    Collapser& collapser = *meshes[i].collapser;
    move_vertices(collapser, fits[i].solve(collapser.mesh(), collapser.rules().weights));
  });
}

}  // namespace

double fit_to_views(const std::vector<Placed_collapser>& meshes, const Appearance& original,
                    int rounds) {
  double least = infinity;
  std::deque<Collapser::Snapshot> best;
  for (int round = 0; round <= rounds; ++round) {
    checkpoint_closer(0.01);
    std::deque<Indexed_mesh> shapes;
    std::vector<Drawn_mesh> drawn;
    for (std::size_t i = 0; i < meshes.size(); ++i) {
      const Corner_table& mesh = meshes[i].collapser->mesh();
      const Indexed_mesh& shape =
          shapes.emplace_back(Indexed_mesh{mesh.positions(), mesh.triangles()});
      for (const Transform& placement : *meshes[i].placements) {
        if (placement.is_invertible())
          drawn.push_back({&shape.positions, &shape.triangles, placement, i});
      }
    }
    std::vector<double> errors(original.views().size());
    std::vector<std::vector<View_term>> terms(errors.size());
    parallel_for(errors.size(), 1, [&](std::size_t view) {
      const View_comparison comparison(original, view, drawn);
      errors[view] = comparison.error();
      if (round < rounds) terms[view] = comparison.terms();
    });
    if (const double error = std::accumulate(errors.begin(), errors.end(), 0.0); error < least) {
      least = error;
      best.clear();
      for (const Placed_collapser& mesh : meshes) best.push_back(mesh.collapser->snapshot());
    }
    if (round < rounds) move_by_terms(meshes, drawn, original, terms);
  }
  for (std::size_t i = 0; i < best.size(); ++i) meshes[i].collapser->return_to(best[i]);
  return least;
}

}  // namespace whittle::internal
