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

class Optimiser {
 public:
  Optimiser(Collapser& collapser, const Wedge_mesh& original, double model_size)
      : collapser_(collapser),
        mesh_(collapser.mesh()),
        faces_(mesh_.faces.size()),
        model_size_(model_size),
        budget_(is_small() ? Fit_budget{24, 8, 1, fit_emphasis}
                           : Fit_budget{10, 4, 1, fit_emphasis}),
        original_(original, budget_.forward_per_face * faces_) {}

  bool run(const Progress_callback& progress) {
    const int rounds = is_small() ? 13 : 4;
    mesh_.classify_vertices();
    collapser_.never_yield();
    std::optional<Collapser::Snapshot> best(collapser_.snapshot());
    double least = score();
    for (int round = 0; round < rounds; ++round) {
      if (progress && !progress(static_cast<double>(round) / rounds)) return false;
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
    return true;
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
    Parallel_scheduler scheduler({{&collapser_, model_size_, 1}}, Effort::balanced);
    scheduler.run(faces_, {});
    scheduler.compact();
    mesh_.classify_vertices();
  }

  Collapser& collapser_;
  Corner_table& mesh_;
  std::size_t faces_;
  double model_size_;
  Fit_budget budget_;
  Correspondence original_;
};

}  // namespace

bool optimise(Collapser& collapser, const Wedge_mesh& original, double model_size,
              const Progress_callback& progress) {
  return Optimiser(collapser, original, model_size).run(progress);
}

}  // namespace whittle::internal
