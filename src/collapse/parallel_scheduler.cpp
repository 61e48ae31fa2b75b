// SPDX-License-Identifier: GPL-3.0-or-later
#include "collapse/parallel_scheduler.h"

#include <tuple>
#include <utility>

#include "support/hash.h"
#include "support/parallel.h"

namespace whittle::internal {
namespace {

/// A block of this many vertices fits the second-level cache, with its faces and quadrics.
constexpr std::size_t first_block_size = 2048;

constexpr std::size_t threshold_samples = 4096;
/// One edge in so many lies under the cost level.
constexpr std::size_t level_quantile = 25;
constexpr float no_threshold = std::numeric_limits<float>::max();

/// After this many passes without a collapse, every edge is checked before it is ranked.
constexpr std::size_t most_idle_passes = 3;

/// How an effort trades the order of collapses for time.
struct Pace {
  /// The share of the vertices that a pass offers, far from the target and near it. Early collapses
  /// are too small to show in the result, so their order matters little.
  double far_share;
  double near_share;
  /// Above this many faces, and this many times the target, estimated costs give as good a result
  /// as exact ones.
  std::size_t rough_above_faces;
  double rough_above_targets;
};

constexpr Pace fast_pace{0.6, 0.3, 500, 1.5};
constexpr Pace careful_pace{0.3, 0.1, 8000, 4};
constexpr std::size_t far_above_targets = 4;
constexpr double rough_batch_share = 0.75;

const Pace& pace_of(Effort effort) { return effort == Effort::fast ? fast_pace : careful_pace; }

double batch_share(Effort effort, std::size_t faces, std::size_t target) {
  return faces > far_above_targets * target ? pace_of(effort).far_share
                                            : pace_of(effort).near_share;
}

}  // namespace

std::size_t rough_above(Effort effort, std::size_t target) {
  return std::max(
      pace_of(effort).rough_above_faces,
      static_cast<std::size_t>(pace_of(effort).rough_above_targets * static_cast<double>(target)));
}

Parallel_scheduler::Parallel_scheduler(const std::vector<Scheduled_mesh>& meshes, Effort effort)
    : effort_(effort) {
  for (const Scheduled_mesh& mesh : meshes) {
    const Corner_table& arrays = mesh.collapser->mesh();
    parts_.push_back(
        {mesh,
         std::make_unique<Edge_ranking>(*mesh.collapser, std::pow(mesh.model_size, -4)),
         arrays.faces.size(),
         arrays.vertices.size(),
         {}});
  }
  enter(Phase::exact);
  first_faces_ = faces();
}

std::size_t Parallel_scheduler::faces() const {
  std::size_t count = 0;
  for (const Part& part : parts_) count += part.faces * part.copies;
  return count;
}

std::vector<Parallel_scheduler::Cost_sample> Parallel_scheduler::sample_costs() const {
  std::size_t entries = 0;
  for (const Part& part : parts_) entries += part.ranking->size();
  const std::size_t stride = entries / threshold_samples + 1;
  std::vector<Cost_sample> samples;
  std::size_t v = 0;
  for (const Part& part : parts_) {
    for (; v < part.ranking->size(); v += stride) {
      const float cost = part.ranking->candidate(static_cast<Index>(v)).cost;
      if (cost < no_threshold) samples.push_back({cost, 2 * part.copies * stride});
    }
    v -= part.ranking->size();
  }
  sort_coarsely(samples);
  return samples;
}

float Parallel_scheduler::cost_level() {
  for (Part& part : parts_) part.ranking->update();
  const auto samples = sample_costs();
  return samples.empty() ? no_threshold : samples[samples.size() / level_quantile].cost;
}

float Parallel_scheduler::choose_threshold(std::size_t target) const {
  const auto samples = sample_costs();
  if (samples.empty()) return no_threshold;
  // Offer no more than half of what is still to go, so that no edge is taken while cheaper ones,
  // which this pass uncovers, would have been enough.
  std::size_t spare = (faces() - target) / 2;
  // A rough pass may run a little into the range of the exact ones, which saves a small last pass.
  const bool rough = phase_ == Phase::rough;
  if (rough) spare = std::max(spare, faces() - rough_above(effort_, target) * 4 / 5);
  const auto most =
      static_cast<std::size_t>((rough ? rough_batch_share : batch_share(effort_, faces(), target)) *
                               static_cast<double>(samples.size()));
  std::size_t last = 0;
  for (std::size_t offered = samples[0].faces; last < most && offered < spare;)
    offered += samples[++last].faces;
  return samples[last].cost;
}

std::size_t Parallel_scheduler::collect_candidates(float threshold) {
  std::size_t faces_at_stake = 0;
  for (Part& part : parts_) {
    part.pending.resize(part.ranking->size());
    std::size_t count = 0;
    for (Index v = 0; v < part.ranking->size(); ++v) {
      part.pending[count] = part.ranking->candidate(v);
      count += part.pending[count].cost <= threshold ? 1 : 0;
    }
    part.pending.resize(count);
    faces_at_stake += 2 * part.copies * count;
  }
  return faces_at_stake;
}

Parallel_scheduler::Outcome Parallel_scheduler::attempt(Part& part, const Candidate& candidate,
                                                        float threshold, const Scope& scope,
                                                        Workspace& work, Tally& tally) const {
  const auto inside = [&](Index v) { return v - scope.begin < scope.end - scope.begin; };
  const Index a = candidate.a;
  const Index b = candidate.b;
  if (!inside(b)) return Outcome::deferred;
  Collapser& collapser = *part.collapser;
  const auto& vertices = collapser.mesh().vertices;
  if (!vertices[a].alive() || !vertices[b].alive()) return Outcome::done;
  // The borders of charts are not local, so they wait for a block that has the whole mesh.
  if ((vertices[a].on_chart_border || vertices[b].on_chart_border) &&
      (scope.begin > 0 || scope.end < vertices.size()))
    return Outcome::deferred;
  const bool changed = vertices[a].stale || vertices[b].stale;
  // While neither end has moved, their quadrics still describe the surface well enough.
  const bool rough = collapser.is_rough(a, b);
  if (rough && (part.ranking->has_moved(a) || part.ranking->has_moved(b))) return Outcome::done;

  // A vertex that has become a hub since it was ranked waits for its own turn.
  if (vertices[b].hub && !vertices[a].hub) return Outcome::done;
  collapser.gather(a, b, work);
  bool contained = true;
  for (const Star& star : work.stars) {
    for (const Spoke& spoke : star) contained &= inside(spoke.next) && inside(spoke.previous);
  }
  const std::size_t dying = shared_faces(work.stars[0], b);
  if (!contained || dying > scope.faces) return Outcome::deferred;
  if (!rough && vertices[a].stale) collapser.refresh(a, work.stars[0], work);
  if (!rough && vertices[b].stale) collapser.refresh(b, work.stars[1], work);
  const std::optional<Plan> plan = collapser.plan(a, b, part.ranking->unscaled(threshold), work);
  if (!plan) {
    if (!changed) part.ranking->distrust(a);
    return Outcome::done;
  }
  collapser.commit(*plan, work);
  part.ranking->note_move(plan->kept);
  tally.faces += dying;
  ++tally.collapses;
  tally.worst_squared_error =
      std::max(tally.worst_squared_error, plan->squared_error() / square(part.model_size));
  return Outcome::done;
}

void Parallel_scheduler::run_blocks(Part& part, float threshold, Tally& tally) const {
  const std::size_t vertex_count = part.ranking->size();
  for (std::size_t size = first_block_size;; size *= block_growth) {
    // `pending` is ordered by block, and stays so as blocks join.
    const std::size_t blocks = (vertex_count + size - 1) / size;
    std::vector<std::vector<Candidate>> deferred(blocks);
    std::vector<Tally> tallies(blocks);
    parallel_for(blocks, 1, [&](std::size_t block) {
      const Scope scope{static_cast<Index>(block * size),
                        static_cast<Index>(std::min(vertex_count, (block + 1) * size)), 2};
      const auto first_from = [&](Index v) {
        return std::partition_point(part.pending.begin(), part.pending.end(),
                                    [v](const Candidate& c) { return c.a < v; });
      };
      std::vector<Candidate> queue(first_from(scope.begin), first_from(scope.end));
      sort_coarsely(queue);
      // The queue visits the block in no order that the processor could foresee.
      if (size == first_block_size && 8 * queue.size() > size) {
        part.collapser->mesh().prefetch(scope.begin, scope.end);
        part.collapser->metric().prefetch(scope.begin, scope.end);
      }
      Workspace work;
      Tally local;
      for (const Candidate& candidate : queue) {
        if (attempt(part, candidate, threshold, scope, work, local) == Outcome::deferred)
          deferred[block].push_back(candidate);
      }
      tallies[block] = local;
    });
    part.pending.clear();
    for (std::size_t block = 0; block < blocks; ++block) {
      part.pending.insert(part.pending.end(), deferred[block].begin(), deferred[block].end());
      tally.faces += tallies[block].faces;
      tally.collapses += tallies[block].collapses;
      tally.worst_squared_error =
          std::max(tally.worst_squared_error, tallies[block].worst_squared_error);
    }
    if (blocks <= 1) return;
  }
}

void Parallel_scheduler::run_in_order(float threshold, std::size_t target) {
  struct Item {
    Candidate candidate;
    Part* part;
  };
  std::vector<Item> queue;
  for (Part& part : parts_) {
    for (const Candidate& candidate : part.pending) queue.push_back({candidate, &part});
  }
  // Equal costs are shuffled, or a regular grid would be thinned from one end only.
  std::stable_sort(queue.begin(), queue.end(), [](const Item& x, const Item& y) {
    return std::make_pair(x.candidate.cost, scramble(x.candidate.a)) <
           std::make_pair(y.candidate.cost, scramble(y.candidate.a));
  });
  Workspace work;
  std::size_t remaining = faces();
  for (const Item& item : queue) {
    if (remaining <= target) break;
    Tally tally;
    attempt(*item.part, item.candidate, threshold, {0, no_index, no_index}, work, tally);
    record(*item.part, tally);
    remaining -= tally.faces * item.part->copies;
  }
}

void Parallel_scheduler::record(Part& part, const Tally& tally) {
  assert(tally.faces <= part.faces);
  part.faces -= tally.faces;
  part.vertices -= tally.collapses;
  worst_squared_error_ = std::max(worst_squared_error_, tally.worst_squared_error);
}

void Parallel_scheduler::compact() {
  parallel_for(parts_.size(), 1, [&](std::size_t i) {
    parts_[i].ranking->compact();
    parts_[i].vertices = parts_[i].ranking->size();
  });
}

void Parallel_scheduler::rank() {
  parallel_for(parts_.size(), 1, [&](std::size_t i) {
    Part& part = parts_[i];
    if (2 * part.vertices < part.ranking->size()) {
      part.ranking->compact();
      part.vertices = part.ranking->size();
    }
    part.ranking->update();
  });
}

Parallel_scheduler::Batch Parallel_scheduler::select(std::size_t target) {
  const float threshold = std::min(choose_threshold(target), cost_limit_.value_or(no_threshold));
  const std::size_t faces_at_stake = collect_candidates(threshold);
  const bool at_limit = threshold == cost_limit_ && faces_at_stake < faces() / level_quantile;
  return {threshold, faces_at_stake, faces_at_stake == 0 || at_limit};
}

void Parallel_scheduler::collapse(const Batch& batch, std::size_t target) {
  // Blocks cannot stop at a count, so they only take a batch that cannot pass the target.
  if (batch.faces_at_stake <= faces() - target) {
    std::vector<Tally> tallies(parts_.size());
    parallel_for(parts_.size(), 1, [&](std::size_t i) {
      if (!parts_[i].collapser->guards().needs_order())
        run_blocks(parts_[i], batch.threshold, tallies[i]);
    });
    for (std::size_t i = 0; i < parts_.size(); ++i) record(parts_[i], tallies[i]);
  }
  run_in_order(batch.threshold, target);
}

std::optional<std::size_t> Parallel_scheduler::faces_before_ruin() const {
  // Half the faces usually have twice the error. An error under this share of the model ruins
  // nothing.
  constexpr double most_growth = 2;
  constexpr double harmless_error = 0.004;
  std::pair<std::size_t, double> sound{first_faces_, 0};
  double limit = harmless_error;
  for (const auto& [count, error] : history_) {
    if (count >= 2 * faces()) limit = std::max(limit, most_growth * error);
    if (error <= limit) sound = {count, error};
  }
  // A handful of faces is no model, however it is reached.
  constexpr std::size_t least_floor = 100;
  return faces() >= least_floor && worst_error() > 2 * limit ? std::optional(sound.first)
                                                             : std::nullopt;
}

void Parallel_scheduler::enter(Phase phase) {
  const bool was_rough = phase_ == Phase::rough;
  phase_ = phase;
  for (Part& part : parts_) {
    part.collapser->set_rough(phase == Phase::rough);
    part.collapser->set_strictness(phase == Phase::yielding  ? Strictness::yielding
                                   : phase == Phase::lenient ? Strictness::lenient
                                                             : Strictness::strict);
    if (was_rough != (phase == Phase::rough)) part.ranking->outdate_all();
    if (phase >= Phase::lenient) part.ranking->distrust_all();
  }
}

std::optional<Stop_reason> Parallel_scheduler::run(std::size_t target,
                                                   const Progress_callback& progress,
                                                   std::size_t pause_at) {
  const bool may_be_rough =
      effort_ != Effort::best && std::all_of(parts_.begin(), parts_.end(), [](const Part& part) {
        return part.collapser->may_rank_roughly();
      });
  if (phase_ < Phase::lenient)
    enter(may_be_rough && faces() > rough_above(effort_, target) ? Phase::rough : Phase::exact);
  for (std::size_t idle_passes = 0; faces() > target;) {
    if (faces() <= pause_at) return std::nullopt;
    if (progress && !progress(static_cast<double>(first_faces_ - faces()) /
                              static_cast<double>(first_faces_ - target)))
      return Stop_reason::cancelled;
    if (phase_ == Phase::rough && faces() <= rough_above(effort_, target)) enter(Phase::exact);
    rank();
    const Batch batch = select(target);
    if (phase_ == Phase::rough && (batch.exhausted || idle_passes > 0)) {
      enter(Phase::exact);  // Only exact costs may decide that a run is over.
    } else if (batch.exhausted) {
      if (cost_limit_) return Stop_reason::error_reached;
      const auto can_yield = [](const Part& part) { return part.collapser->can_yield(); };
      if (phase_ >= Phase::lenient && std::none_of(parts_.begin(), parts_.end(), can_yield))
        return Stop_reason::no_valid_collapse;
      enter(phase_ == Phase::exact ? Phase::lenient : Phase::yielding);
    } else {
      const std::size_t before = faces();
      collapse(batch, target);
      history_.emplace_back(faces(), worst_error());
      idle_passes = faces() == before ? idle_passes + 1 : 0;
      // Where most edges are refused, finding that out a batch at a time would take many passes.
      if (idle_passes == most_idle_passes) {
        for (Part& part : parts_) part.ranking->distrust_all();
      }
    }
  }
  return Stop_reason::target_reached;
}

}  // namespace whittle::internal
