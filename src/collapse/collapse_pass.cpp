// SPDX-License-Identifier: GPL-3.0-or-later
#include "collapse/collapse_pass.h"

#include "support/hash.h"
#include "support/parallel.h"

namespace whittle::internal {
namespace {

/// A block of this many vertices fits the second-level cache, with its faces and wedges.
constexpr std::size_t cached_span = 2048;
/// Edges that straddle blocks wait for blocks that are this many times as large. The last runs on
/// one thread, so it should be left few edges.
constexpr std::size_t block_growth = 4;
/// A sweep reads its block in order, so that need not fit the cache. Fewer edges straddle large
/// blocks, but the threads need at least so many. On a large mesh they save a tenth of the time.
constexpr std::size_t swept_span = block_growth * cached_span;
constexpr std::size_t least_swept_blocks = 8;
/// How far a collapse may pass a threshold that was set by estimates. With less, many are worked
/// out in vain, and coarse results have up to a quarter more error.
constexpr double estimate_slack = 1.5;

/// A vertex that has become a hub since it was ranked waits for its own turn.
bool is_still_offered(const Corner_table& mesh, const Candidate& offer) {
  const Corner_table::Vertex& a = mesh.vertices[offer.a];
  const Corner_table::Vertex& b = mesh.vertices[offer.b];
  return a.alive() && b.alive() && (a.hub || !b.hub);
}

}  // namespace

void Tally::add(const Tally& other) {
  faces += other.faces;
  vertices += other.vertices;
  worst_squared_error = std::max(worst_squared_error, other.worst_squared_error);
  met_error_limit |= other.met_error_limit;
}

std::size_t drawn_faces(const std::vector<Ranked_mesh>& meshes) {
  std::size_t count = 0;
  for (const Ranked_mesh& mesh : meshes) count += mesh.faces() * mesh.copies;
  return count;
}

Collapse_pass::Collapse_pass(std::vector<Ranked_mesh>& meshes, Pass_order order, float threshold)
    : meshes_(meshes), order_(order), threshold_(threshold) {
  for (Ranked_mesh& mesh : meshes) {
    const std::size_t count = mesh.ranking.size();
    const bool is_wide = order == Pass_order::sweep && count >= least_swept_blocks * swept_span;
    for (std::size_t v = 0; v < count; v += blocks_.back().span)
      blocks_.push_back({&mesh, static_cast<Index>(v), is_wide ? swept_span : cached_span});
  }
  parallel_for(blocks_.size(), 4, [&](std::size_t i) {
    Block& block = blocks_[i];
    std::array<Candidate, swept_span> found;
    Candidate* last = found.data();
    for (Index v = block.begin; v < block.end; ++v) {
      const Candidate candidate = *last = block.mesh->ranking.candidate(v);
      last += candidate.cost <= threshold ? 1 : 0;
    }
    block.queue.assign(found.data(), last);
  });
}

std::size_t Collapse_pass::faces_at_stake() const {
  std::size_t count = 0;
  for (const Block& block : blocks_) count += 2 * block.mesh->copies * block.queue.size();
  return count;
}

void Collapse_pass::run(std::size_t target, Batches& batches) {
  if (!meshes_.empty() && meshes_[0].ranking.is_batched())
    return run_in_batches(steps_left(), target, batches);
  // Where exact offers could pass the target, the cheapest of all blocks must come first.
  if (order_ == Pass_order::sweep || faces_at_stake() <= drawn_faces(meshes_) - target)
    run_rounds(target);
  run_in_order(steps_left(), target);
}

Collapse_pass::Outcome Collapse_pass::attempt(const Candidate& candidate, Block& block,
                                              Workspace& work) const {
  const Collapser& collapser = block.mesh->collapser();
  const auto& vertices = collapser.mesh().vertices;
  const Index a = candidate.a;
  const Index b = candidate.b;
  const bool is_offer = b != no_index;
  if (!vertices[a].alive() || (!is_offer && block.mesh->ranking.has_moved(a))) return Outcome::done;
  if (!block.may_change(a) || (is_offer && !block.may_change(b))) return Outcome::deferred;
  if (is_offer && !is_still_offered(collapser.mesh(), candidate)) return Outcome::done;
  collapser.gather_end(a, 0, work);
  if (!work.stars[0].lies_within(block.begin, block.end)) return Outcome::deferred;
  return is_offer ? try_offer(candidate, block, work) : try_vertex(block, work);
}

Collapse_pass::Outcome Collapse_pass::try_offer(const Candidate& offer, Block& block,
                                                Workspace& work) const {
  Edge_ranking& ranking = block.mesh->ranking;
  const Outcome outcome = try_edge(offer.b, ranking.unscaled(threshold_), block, work);
  // An end that has moved will be ranked again in any case.
  if (outcome != Outcome::refused || ranking.has_moved(offer.a) || ranking.has_moved(offer.b))
    return outcome;
  ranking.note_refusal(offer.a, work.cost_to_retry);
  return outcome;
}

Collapse_pass::Outcome Collapse_pass::try_vertex(Block& block, Workspace& work) const {
  const Collapser& collapser = block.mesh->collapser();
  Edge_ranking& ranking = block.mesh->ranking;
  const double limit = ranking.unscaled(threshold_);
  collapser.metric().measure(collapser.mesh(), 0, work);
  double cost_to_retry = infinity;
  for (const std::size_t estimates = collapser.estimate_edges(work);;) {
    const auto [cost, b] = ranking.take_least_estimate(estimates, work);
    if (!(cost <= limit)) {
      ranking.raise(work.stars[0].center(), std::min(cost, cost_to_retry));
      return Outcome::refused;
    }
    const Outcome outcome = try_edge(b, estimate_slack * limit, block, work);
    if (outcome != Outcome::refused) return outcome;
    cost_to_retry = std::min(cost_to_retry, work.cost_to_retry / estimate_slack);
  }
}

Collapse_pass::Outcome Collapse_pass::try_edge(Index b, double limit, Block& block,
                                               Workspace& work) {
  Collapser& collapser = block.mesh->collapser();
  if (!block.may_change(b)) return Outcome::deferred;
  collapser.gather_end(b, 1, work);
  const std::size_t dying = shared_faces(work.stars[0], b);
  if (block.taken.faces + dying > block.quota || !work.stars[1].lies_within(block.begin, block.end))
    return Outcome::deferred;
  const std::optional<Collapse_plan> plan = collapser.plan(work.stars[0].center(), b, limit, work);
  if (!plan) {
    block.taken.met_error_limit |= work.met_error_limit;
    return Outcome::refused;
  }
  collapser.commit(*plan, work);
  block.mesh->ranking.note_move(plan->kept);
  block.taken.add({dying, 1, plan->squared_error()});
  return Outcome::done;
}

/// Leaves in its queue what must wait for a larger block.
void Collapse_pass::run_block(Block& block) const {
  if (order_ == Pass_order::by_cost) {
    sort_coarsely(block.queue);
    // The queue visits the block in no order that the processor could foresee. This saves 3%.
    if (8 * block.queue.size() > block.end - block.begin)
      block.mesh->collapser().mesh().prefetch(block.begin, block.end);
  }
  // A copy, since its neighbour in the list shares a line of the cache with it.
  Block own{block.mesh, block.begin, block.span, {}, block.quota};
  Workspace work;
  for (const Candidate& candidate : block.queue) {
    if (attempt(candidate, own, work) == Outcome::deferred) own.queue.push_back(candidate);
  }
  block = std::move(own);
}

/// Leaves the blocks whose queues must be taken in order.
void Collapse_pass::run_rounds(std::size_t target) {
  std::vector<Block> left;
  while (!blocks_.empty()) {
    const std::size_t spare = drawn_faces(meshes_) - target;
    const std::size_t at_stake = std::max<std::size_t>(1, faces_at_stake());
    parallel_for(blocks_.size(), 1, [&](std::size_t i) {
      blocks_[i].quota = spare * 2 * blocks_[i].queue.size() / at_stake;
      if (!blocks_[i].queue.empty()) run_block(blocks_[i]);
    });
    std::vector<Block> joined;
    for (Block& block : blocks_) {
      block.mesh->taken.add(block.taken);
      if (block.queue.empty()) continue;
      if (block.is_whole()) {
        left.push_back(std::move(block));
        continue;
      }
      const std::size_t span = block.span * block_growth;
      const auto begin = static_cast<Index>(block.begin / span * span);
      if (joined.empty() || joined.back().mesh != block.mesh || joined.back().begin != begin)
        joined.push_back({block.mesh, begin, span});
      joined.back().queue.insert(joined.back().queue.end(), block.queue.begin(), block.queue.end());
    }
    blocks_ = std::move(joined);
  }
  blocks_ = std::move(left);
}

std::deque<Collapse_pass::Step> Collapse_pass::steps_left() const {
  std::vector<std::pair<Candidate, Ranked_mesh*>> queue;
  for (const Block& block : blocks_) {
    for (const Candidate& candidate : block.queue) queue.emplace_back(candidate, block.mesh);
  }
  // Equal costs are shuffled, or a regular grid would be thinned from one end only.
  std::stable_sort(queue.begin(), queue.end(), [](const auto& x, const auto& y) {
    return std::pair(x.first.cost, scramble(x.first.a)) <
           std::pair(y.first.cost, scramble(y.first.a));
  });
  std::deque<Step> steps;
  for (const auto& [candidate, mesh] : queue) steps.push_back({candidate, mesh});
  return steps;
}

void Collapse_pass::run_in_order(const std::deque<Step>& steps, std::size_t target) {
  Workspace work;
  std::size_t remaining = drawn_faces(meshes_);
  for (const Step& step : steps) {
    if (remaining <= target) break;
    Block whole{step.mesh, 0, step.mesh->ranking.size(), {}, step.mesh->faces()};
    attempt(step.offer, whole, work);
    step.mesh->taken.add(whole.taken);
    remaining -= whole.taken.faces * step.mesh->copies;
  }
}

void Collapse_pass::run_in_batches(std::deque<Step> steps, std::size_t target, Batches& batches) {
  using Admission = Batches::Admission;
  std::size_t remaining = drawn_faces(meshes_);
  std::size_t vertices = 0;
  for (const Ranked_mesh& mesh : meshes_) vertices += mesh.vertices();
  const auto admit = [&](const Step& step, const std::vector<Step>& batch) {
    Edge_ranking& ranking = step.mesh->ranking;
    const auto [cost, a, b] = step.offer;
    if (remaining <= target || !is_still_offered(ranking.collapser().mesh(), step.offer))
      return Admission::never;
    if (ranking.refusals().least_cost(a, b) > ranking.unscaled(threshold_)) {
      ranking.note_outdated(a);
      return Admission::never;
    }
    const auto shares_an_end = [&step](const Step& other) {
      const Candidate& x = step.offer;
      const Candidate& y = other.offer;
      return other.mesh == step.mesh && (x.a == y.a || x.a == y.b || x.b == y.a || x.b == y.b);
    };
    return std::any_of(batch.begin(), batch.end(), shares_an_end) ? Admission::later
                                                                  : Admission::now;
  };
  const auto plan = [&](Step& step, Workspace& work) {
    Edge_ranking& ranking = step.mesh->ranking;
    ranking.collapser().gather(step.offer.a, step.offer.b, work);
    step.planned_at = ranking.refusals().clock();
    step.plan =
        ranking.collapser().plan(step.offer.a, step.offer.b, ranking.unscaled(threshold_), work);
  };
  const auto commit = [&](const Step& step, Workspace& work) {
    Edge_ranking& ranking = step.mesh->ranking;
    Refusals& refusals = ranking.refusals();
    const auto [cost, a, b] = step.offer;
    if (remaining <= target) return true;
    if (refusals.has_changed_since(a, step.planned_at) ||
        refusals.has_changed_since(b, step.planned_at))
      return false;
    if (!step.plan || !ranking.collapser().guards().still_allow(work.guarded)) {
      step.mesh->taken.met_error_limit |= work.met_error_limit;
      if (step.plan) work.cost_to_retry = infinity;
      refusals.note(a, b, work.cost_to_retry);
      ranking.note_outdated(a);
      return true;
    }
    const std::size_t dying = shared_faces(work.stars[0], b);
    ranking.collapser().commit(*step.plan, work);
    refusals.note_collapse(work.stars);
    ranking.note_move(step.plan->kept);
    step.mesh->taken.add({dying, 1, step.plan->squared_error()});
    remaining -= dying * step.mesh->copies;
    return true;
  };
  batches.run(std::move(steps), vertices, admit, plan, commit);
}

}  // namespace whittle::internal
