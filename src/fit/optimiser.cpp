// SPDX-License-Identifier: GPL-3.0-or-later
#include "fit/optimiser.h"

#include "collapse/parallel_scheduler.h"
#include "fit/fit.h"
#include "fit/position_fit.h"
#include "fit/remeshing.h"
#include "support/progress.h"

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

class Optimiser {
 public:
  Optimiser(Collapser& collapser, const Wedge_mesh& original)
      : collapser_(collapser),
        mesh_(collapser.mesh()),
        faces_(mesh_.faces.size()),
        budget_(is_small() ? Fit_budget{24, 8, 1, fit_emphasis}
                           : Fit_budget{10, 4, 1, fit_emphasis}),
        original_(original, budget_.forward_per_face * faces_, collapser.rules().importance) {}

  void run() {
    const int rounds = is_small() ? 13 : 4;
    mesh_.classify_vertices();
    std::optional<Collapser::Snapshot> best(collapser_.snapshot());
    double least = score();
    for (int round = 0; round < rounds; ++round) {
      checkpoint(static_cast<double>(round) / rounds);
      const double share = first_moved_share * (1 - static_cast<double>(round + 2) / rounds);
      if (share > 0) move_faces(static_cast<std::size_t>(share * static_cast<double>(faces_)) + 1);
      flip_to_better_diagonals(collapser_, original_, matches());
      fit();
      if (mesh_.faces.size() > faces_ || mesh_.faces.size() + 1 < faces_) {
        collapser_.return_to(*best);
      } else if (const double now = score(); now < least) {
        least = now;
        best.emplace(collapser_.snapshot());
      }
    }
    collapser_.return_to(*best);
  }

 private:
  bool is_small() const { return faces_ <= most_faces_of_small_result; }
  const std::vector<Weighted_column>& columns() const { return collapser_.metric().columns(); }
  std::vector<Match> matches() const { return original_.match(mesh_, budget_.backward_per_face); }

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

  void fit() { fit_to_original(collapser_, original_, budget_, {}); }

  void move_faces(std::size_t splits) {
    const Position_fit fitted(mesh_, original_, matches(), columns(), split_emphasis);
    std::vector<double> errors(mesh_.faces.size());
    for (Index f = 0; f < errors.size(); ++f) errors[f] = fitted.error_of(f);
    split_worst_edges(collapser_, errors, splits);
    fit();

    collapser_.restart();
    Schedule schedule;
    schedule.holds_soft_constraints = true;
    collapse_in_passes(collapser_, faces_, schedule);
    mesh_.classify_vertices();
  }

  Collapser& collapser_;
  Corner_table& mesh_;
  std::size_t faces_;
  Fit_budget budget_;
  Correspondence original_;
};

}  // namespace

void optimise(Collapser& collapser, const Wedge_mesh& original) {
  Optimiser(collapser, original).run();
}

}  // namespace whittle::internal
