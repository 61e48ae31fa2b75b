// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "collapse/batches.h"
#include "collapse/edge_ranking.h"

namespace whittle::internal {

/// What collapses have taken from a mesh.
struct Tally {
  std::size_t faces = 0;
  std::size_t vertices = 0;
  /// The largest rms error of one of them, squared, in the mesh's units.
  double worst_squared_error = 0;
  /// Whether one was refused for the collapser's limit on that error.
  bool met_error_limit = false;

  void add(const Tally& other);
};

/// A mesh under a scheduler.
struct Ranked_mesh {
  Edge_ranking ranking;
  /// How often it is drawn.
  std::size_t copies;
  std::size_t first_faces;
  std::size_t first_vertices;
  Tally taken = {};

  Collapser& collapser() const { return ranking.collapser(); }
  std::size_t faces() const { return first_faces - taken.faces; }
  std::size_t vertices() const { return first_vertices - taken.vertices; }
};

std::size_t drawn_faces(const std::vector<Ranked_mesh>& meshes);

enum class Pass_order {
  /// Each vertex in turn is looked at, and at once takes an edge whose estimate is low. That reads
  /// memory in order, and measures a star once for both ranking and collapsing.
  sweep,
  /// All offers are costed exactly beforehand, and the cheapest go first.
  by_cost
};

/// Carries out the offers under one threshold. That runs in parallel within blocks of consecutive
/// vertices; edges that straddle blocks wait for a round of larger blocks. The blocks do not depend
/// on the threads, so neither does the result.
class Collapse_pass {
 public:
  /// The rankings must be ready for this order.
  Collapse_pass(std::vector<Ranked_mesh>& meshes, Pass_order order, float threshold);

  /// Those that would go if every offer were taken.
  std::size_t faces_at_stake() const;
  /// Stops early if the meshes get down to `target` faces.
  void run(std::size_t target, Batches& batches);

 private:
  /// Consecutive vertices of one mesh, and what they offer.
  struct Block {
    Ranked_mesh* mesh;
    Index begin;
    /// Of each block in its round; a mesh's last has fewer vertices.
    std::size_t span;
    std::vector<Candidate> queue = {};
    /// The faces that it may take.
    std::size_t quota = 0;
    Index end = static_cast<Index>(std::min(begin + span, mesh->ranking.size()));
    Tally taken = {};

    bool is_whole() const { return span >= mesh->ranking.size(); }
    bool may_change(Index v) const {
      return v >= begin && v < end && (!mesh->collapser().moves_charts(v, v) || is_whole());
    }
  };

  struct Step {
    Candidate offer;
    Ranked_mesh* mesh;
    /// In a batch: its plan, and the `Refusals::clock` when that was made.
    std::optional<Collapse_plan> plan = std::nullopt;
    Index planned_at = 0;
  };

  enum class Outcome { done, refused, deferred };

  /// It touches only the block's vertices, and so do the next three, for which the first end has
  /// been gathered.
  Outcome attempt(const Candidate& candidate, Block& block, Workspace& work) const;
  Outcome try_offer(const Candidate& offer, Block& block, Workspace& work) const;
  Outcome try_vertex(Block& block, Workspace& work) const;
  static Outcome try_edge(Index b, double limit, Block& block, Workspace& work);

  void run_block(Block& block) const;
  void run_rounds(std::size_t target);
  /// What the blocks have left, by ascending cost.
  std::deque<Step> steps_left() const;
  void run_in_order(const std::deque<Step>& steps, std::size_t target);
  void run_in_batches(std::deque<Step> steps, std::size_t target, Batches& batches);

  std::vector<Ranked_mesh>& meshes_;
  Pass_order order_;
  float threshold_;
  /// In the order of their meshes and vertices.
  std::vector<Block> blocks_;
};

}  // namespace whittle::internal
