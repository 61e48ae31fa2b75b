// SPDX-License-Identifier: GPL-3.0-or-later
#include "fit/optimiser.h"

#include "collapse/parallel_scheduler.h"
#include "fit/fit.h"
#include "fit/position_fit.h"
#include "fit/remeshing.h"

namespace whittle::internal {
namespace {

/// Above this, a result is close to the original already, and gets fewer rounds and samples.
constexpr std::size_t most_faces_of_small_result = 20000;
/// The share of the faces that the first round moves. It cools down, and the last rounds only
/// polish.
constexpr double first_moved_share = 0.08;
/// How much the largest distances count more: in a fit, in choosing edges to split, and in a score.
constexpr double fit_emphasis = 0.02;
constexpr double split_emphasis = 0.1;
constexpr double score_emphasis = 1e-3;
/// Each attempt freezes the faces whose flips made an intersection.
constexpr int flip_attempts = 4;

class Optimiser {
 public:
  Optimiser(Collapser& collapser, const Wedge_mesh& original, double model_size,
            bool intersection_free)
      : collapser_(collapser),
        mesh_(collapser.mesh()),
        faces_(mesh_.faces.size()),
        model_size_(model_size),
        intersection_free_(intersection_free),
        budget_(is_small() ? Fit_budget{24, 8, 1, fit_emphasis}
                           : Fit_budget{10, 4, 1, fit_emphasis}),
        original_(original, budget_.forward_per_face * faces_) {}

  bool run(const Progress_callback& progress) {
    const int rounds = is_small() ? 13 : 4;
    mesh_.classify_vertices();
    Corner_table best = mesh_;
    double least = score();
    for (int round = 0; round < rounds; ++round) {
      if (progress && !progress(static_cast<double>(round) / rounds)) return false;
      const double share = first_moved_share * (1 - static_cast<double>(round + 2) / rounds);
      if (share > 0) move_faces(static_cast<std::size_t>(share * static_cast<double>(faces_)) + 1);
      flip();
      fit();
      if (mesh_.faces.size() > faces_ || mesh_.faces.size() + 1 < faces_ ||
          !intersections(mesh_).empty()) {
        mesh_ = best;
      } else if (const double now = score(); now < least) {
        least = now;
        best = mesh_;
      }
    }
    mesh_ = std::move(best);
    return true;
  }

 private:
  bool is_small() const { return faces_ <= most_faces_of_small_result; }
  const std::vector<Weighted_column>& columns() const { return collapser_.metric().columns(); }
  std::vector<Match> matches() const { return original_.match(mesh_, budget_.backward_per_face); }
  std::vector<Face_pair> intersections(const Corner_table& mesh) const {
    return intersection_free_
               ? new_self_intersections(mesh.positions(), mesh.triangles(), original_.original())
               : std::vector<Face_pair>();
  }

  /// The mean squared error, raised a little by the largest distance.
  double score() const {
    const std::vector<Match> found = matches();
    double largest = 0;
    for (const Match& match : found)
      largest = std::max(largest,
                         squared_length(original_.original_point(match) -
                                        point_at(mesh_.corners(match.face), match.barycentric())));
    return Position_fit(mesh_, original_, found, columns()).error() + score_emphasis * largest;
  }

  void fit() {
    const std::vector<Vec3> before = mesh_.positions();
    fit_to_original(collapser_, original_, budget_, {});
    if (intersection_free_) undo_intersecting_moves(mesh_, before, original_.original());
  }

  void flip() {
    const std::vector<Match> found = matches();
    std::vector<bool> frozen(mesh_.faces.size());
    for (int attempt = 0; attempt < flip_attempts; ++attempt) {
      Corner_table flipped = mesh_;
      flip_to_better_diagonals(flipped, original_, found, columns(), frozen);
      const std::vector<Face_pair> pairs = intersections(flipped);
      if (pairs.empty()) {
        mesh_ = std::move(flipped);
        return;
      }
      for (const Face_pair& pair : pairs) frozen[pair[0]] = frozen[pair[1]] = true;
    }
  }

  void move_faces(std::size_t splits) {
    const Position_fit fitted(mesh_, original_, matches(), columns(), split_emphasis);
    std::vector<double> errors(mesh_.faces.size());
    for (Index f = 0; f < errors.size(); ++f) errors[f] = fitted.error_of(f);
    split_worst_edges(mesh_, errors, splits);
    fit();

    collapser_.restart();
    if (intersection_free_) collapser_.guards().watch_intersections(mesh_);
    Parallel_scheduler scheduler({{&collapser_, model_size_, 1}}, Effort::balanced);
    scheduler.run(faces_, {});
    scheduler.compact();
    collapser_.guards().stop_watching_intersections();
    mesh_.classify_vertices();
  }

  Collapser& collapser_;
  Corner_table& mesh_;
  std::size_t faces_;
  double model_size_;
  bool intersection_free_;
  Fit_budget budget_;
  Correspondence original_;
};

}  // namespace

bool optimise(Collapser& collapser, const Wedge_mesh& original, double model_size,
              bool intersection_free, const Progress_callback& progress) {
  assert(!collapser.guards().any());
  return Optimiser(collapser, original, model_size, intersection_free).run(progress);
}

}  // namespace whittle::internal
