// SPDX-License-Identifier: GPL-3.0-or-later
#include "collapse/optimiser.h"

#include "collapse/fit.h"
#include "collapse/parallel_scheduler.h"
#include "collapse/position_fit.h"
#include "collapse/remeshing.h"

namespace whittle::internal {
namespace {

class Optimiser {
 public:
  Optimiser(const Wedge_mesh& original, std::size_t faces, double model_size,
            const Collapse_options& options, bool without_crossings)
      : faces_(faces),
        model_size_(model_size),
        options_(options),
        without_crossings_(without_crossings),
        budget_{faces <= 20000 ? 24U : 10U, faces <= 20000 ? 8U : 4U, 1, 0.02},
        original_(original, budget_.forward_per_face * faces) {}

  bool run(Reduced_mesh& best, const Progress_callback& progress) {
    const int rounds = faces_ <= 20000 ? 11 : 4;
    load(best);
    double least = score();
    for (int round = 0; round < rounds; ++round) {
      if (progress && !progress(static_cast<double>(round) / rounds)) return false;
      // The share of faces that move cools down, and the last rounds only polish.
      const double share = 0.08 * (1 - static_cast<double>(round + 2) / rounds);
      if (share > 0) move_faces(static_cast<std::size_t>(share * static_cast<double>(faces_)) + 1);
      flip();
      fit();
      const double now = score();
      if (mesh().faces.size() > faces_ || mesh().faces.size() + 1 < faces_ ||
          !crossings(mesh().extract()).empty()) {
        load(best);
      } else if (now < least) {
        least = now;
        best = mesh().extract();
      }
    }
    return true;
  }

 private:
  Collapse_mesh& mesh() { return collapser_->mesh(); }
  std::vector<Match> matches() { return original_.match(mesh(), budget_.backward_per_face); }
  std::vector<Face_pair> crossings(const Reduced_mesh& reduced) const {
    return without_crossings_
               ? new_crossings(reduced.mesh.positions, reduced.mesh.triangles, original_.original())
               : std::vector<Face_pair>();
  }

  void trace_to_original(const Reduced_mesh& reduced) {
    for (Collapse_mesh::Face& face : mesh().faces) face.source = reduced.source_face[face.source];
    for (Index& v : mesh().source_vertex) v = reduced.source_vertex[v];
  }

  void load(const Reduced_mesh& reduced) {
    collapser_.emplace(reduced.mesh, options_, model_size_);
    trace_to_original(reduced);
  }

  /// The mean squared error, raised a little by the largest distance.
  double score() {
    const std::vector<Match> found = matches();
    double largest = 0;
    for (const Match& match : found)
      largest = std::max(largest,
                         squared_length(original_.original_point(match) -
                                        point_at(mesh().corners(match.face), match.barycentric())));
    return Position_fit(mesh(), original_, found, collapser_->metric().columns()).error() +
           1e-3 * largest;
  }

  void fit() {
    const std::vector<Vec3> before = mesh().positions();
    fit_to_original(*collapser_, original_, budget_, options_.weights, {});
    if (without_crossings_) undo_crossing_moves(mesh(), before, original_.original());
  }

  void flip() {
    const std::vector<Match> found = matches();
    std::vector<bool> frozen(mesh().faces.size());
    for (int attempt = 0; attempt < 4; ++attempt) {
      const Reduced_mesh flipped =
          with_better_diagonals(mesh(), original_, found, collapser_->metric().columns(), frozen);
      const std::vector<Face_pair> pairs = crossings(flipped);
      if (pairs.empty()) return load(flipped);
      for (const Face_pair& pair : pairs) frozen[pair[0]] = frozen[pair[1]] = true;
    }
  }

  void move_faces(std::size_t splits) {
    const Position_fit fitted(mesh(), original_, matches(), collapser_->metric().columns(), 0.1);
    std::vector<double> errors(mesh().faces.size());
    for (Index f = 0; f < errors.size(); ++f) errors[f] = fitted.error_of(f);
    load(with_split_edges(mesh(), errors, splits));
    fit();
    const Reduced_mesh finer = mesh().extract();
    collapser_.emplace(finer.mesh, options_, model_size_);
    if (without_crossings_) collapser_->guards().watch_crossings(mesh());
    Parallel_scheduler scheduler({{&*collapser_, model_size_, 1}}, Effort::balanced);
    scheduler.run(faces_, {});
    scheduler.compact();
    trace_to_original(finer);
    load(mesh().extract());
  }

  std::size_t faces_;
  double model_size_;
  const Collapse_options& options_;
  bool without_crossings_;
  Fit_budget budget_;
  Correspondence original_;
  std::optional<Collapser> collapser_;
};

}  // namespace

bool optimise(Reduced_mesh& result, const Wedge_mesh& original, double model_size,
              const Collapse_options& options, bool without_crossings,
              const Progress_callback& progress) {
  return Optimiser(original, result.mesh.triangles.size(), model_size, options, without_crossings)
      .run(result, progress);
}

}  // namespace whittle::internal
