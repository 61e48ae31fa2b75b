// SPDX-License-Identifier: GPL-3.0-or-later
#include "collapse/thinning.h"

#include <numeric>

#include "collapse/blocks.h"
#include "collapse/ring_collapser.h"
#include "mesh/reduced_mesh.h"
#include "support/parallel.h"

namespace whittle::internal {
namespace {

constexpr std::size_t first_ring_block = 4096;
/// The largest block runs on one thread, so it should be left few edges.
constexpr std::size_t ring_block_growth = 4;
constexpr std::size_t offer_samples = 2048;
/// The share of the vertices that a pass offers, and how many offers come to one collapse.
constexpr double rough_offered_share = 0.75;
constexpr double exact_offered_share = 0.5;
constexpr double offers_per_collapse = 2.5;
/// How far a collapse may pass a threshold that was set by estimates.
constexpr double estimate_slack = 2;
/// With a larger share of fixed vertices, the others may not bear all of the last collapses.
constexpr double most_fixed_share = 0.02;
/// It stops once a pass does under this share of what it could.
constexpr double least_yield = 0.05;
constexpr float no_offer = std::numeric_limits<float>::infinity();

class Thinner {
 public:
  Thinner(const Wedge_mesh& input, const Thinning_goal& goal)
      : facing_(input),
        mesh_(input),
        collapser_(input, facing_, goal.preserve_volume, mesh_),
        cost_scale_(std::pow(sampled_size(), -4)),
        offers_(mesh_.size()) {
    const auto count = [&](Ring_mesh::State state) {
      return static_cast<std::size_t>(
          std::count_if(mesh_.vertices.begin(), mesh_.vertices.end(),
                        [state](const Ring_mesh::Vertex& v) { return v.state == state; }));
    };
    const std::size_t fixed = count(Ring_mesh::State::fixed);
    alive_ = fixed + count(Ring_mesh::State::stale);
    is_last_ = goal.last_faces && static_cast<double>(2 * fixed) <
                                      most_fixed_share * static_cast<double>(*goal.last_faces);
    const std::size_t faces =
        std::min(input.triangles.size(), is_last_ ? *goal.last_faces : goal.faces + 2 * fixed);
    due_ = (input.triangles.size() - faces + 1) / 2;
    if (is_last_ && goal.ends_exactly) exact_from_ = faces;
  }

  std::optional<Thinned_mesh> run(const Progress_callback& progress) {
    const std::size_t all = due_;
    while (due_ > (is_last_ ? 0 : alive_ / 16)) {
      if (progress && !progress(1 - static_cast<double>(due_) / static_cast<double>(all)))
        return std::nullopt;
      if (2 * alive_ < mesh_.size()) compact();
      if (!is_exact_ && due_ <= exact_from_) {
        is_exact_ = true;
        is_ranked_ = false;
      }
      rank();
      const auto possible =
          std::min(static_cast<double>(due_),
                   offered_share() * static_cast<double>(alive_) / offers_per_collapse);
      const std::size_t done = collapse_under(threshold_for(possible * offers_per_collapse));
      alive_ -= done;
      due_ -= done;
      if (static_cast<double>(done) < least_yield * possible) break;
    }
    offers_ = {};
    mesh_.compact();
    Thinned_mesh result{mesh_.extract(), facing_, std::vector<std::uint8_t>(mesh_.size()),
                        std::sqrt(worst_)};
    for (Index v = 0; v < mesh_.size(); ++v)
      result.faced[v] =
          mesh_.vertices[v].valence > 0 ? mesh_.vertices[v].facing : facing_of_own_faces;
    return result;
  }

 private:
  struct Entry {
    float cost;
    Index other;
  };

  double offered_share() const { return is_exact_ ? exact_offered_share : rough_offered_share; }

  /// It only brings costs into the range of float.
  double sampled_size() const {
    Box box;
    for (Index v = 0; v < mesh_.size(); v += 1 + mesh_.size() / 64) box.add(mesh_.positions[v]);
    return box.longest_side() > 0 ? box.longest_side() : 1;
  }

  void compact() {
    offers_ = {};
    mesh_.compact();
    offers_.resize(mesh_.size());
    is_ranked_ = false;
  }

  void rank() {
    parallel_for(mesh_.size(), first_ring_block, [&](std::size_t v) {
      const Ring_mesh::Vertex& vertex = mesh_.vertices[v];
      if (is_ranked_ && vertex.state == Ring_mesh::State::settled) return;
      const Ring_collapser::Offer offer =
          vertex.is_free() ? (is_exact_ ? collapser_.exact_offer(static_cast<Index>(v))
                                        : collapser_.offer(static_cast<Index>(v)))
                           : Ring_collapser::Offer{infinity, no_index};
      offers_[v] = {offer.other == no_index
                        ? no_offer
                        : static_cast<float>(std::clamp(offer.cost * cost_scale_, 1e-37, 1e37)),
                    offer.other};
    });
    // Apart, since an offer reads its neighbours' states.
    parallel_for(mesh_.size(), 16 * first_ring_block, [&](std::size_t v) {
      mesh_.vertices[v].state =
          mesh_.vertices[v].is_free() ? Ring_mesh::State::settled : mesh_.vertices[v].state;
    });
    is_ranked_ = true;
  }

  float threshold_for(double offers) const {
    const std::size_t stride = mesh_.size() / offer_samples + 1;
    std::vector<float> costs;
    for (std::size_t v = 0; v < mesh_.size(); v += stride) {
      if (offers_[v].cost < no_offer) costs.push_back(offers_[v].cost);
    }
    if (costs.empty()) return 0;
    const auto most = static_cast<std::size_t>(offered_share() * static_cast<double>(costs.size()));
    const auto nth = costs.begin() +
                     static_cast<std::ptrdiff_t>(std::min(
                         most, static_cast<std::size_t>(offers / static_cast<double>(stride)) + 8));
    std::nth_element(costs.begin(), nth, costs.end());
    return *nth;
  }

  /// Leaves those in `queue` that must wait for a larger block.
  std::size_t collapse_block(std::vector<Candidate>& queue, std::array<Index, 2> scope,
                             std::size_t quota, double limit, double& worst) {
    sort_coarsely(queue);
    std::size_t done = 0;
    std::size_t deferred = 0;
    for (const Candidate candidate : queue) {
      if (done == quota) break;
      const auto is_ready = [&](Index v) {
        return mesh_.vertices[v].state < Ring_mesh::State::moved;
      };
      auto verdict = Ring_collapser::Verdict::out_of_reach;
      if (!is_ready(candidate.a)) continue;
      if (candidate.b >= scope[0] && candidate.b < scope[1]) {
        if (!is_ready(candidate.b)) continue;
        verdict = collapser_.collapse(candidate.a, candidate.b, limit, scope, worst);
      }
      done += verdict == Ring_collapser::Verdict::collapsed ? 1 : 0;
      if (verdict == Ring_collapser::Verdict::refused) offers_[candidate.a].cost *= 2;
      if (verdict == Ring_collapser::Verdict::out_of_reach) queue[deferred++] = candidate;
    }
    queue.resize(deferred);
    return done;
  }

  std::size_t collapse_under(float threshold) {
    std::vector<std::vector<Candidate>> queues((mesh_.size() + first_ring_block - 1) /
                                               first_ring_block);
    for_each_chunk(mesh_.size(), first_ring_block, [&](std::size_t begin, std::size_t end) {
      std::array<Candidate, first_ring_block> found;
      std::size_t count = 0;
      for (auto v = static_cast<Index>(begin); v < end; ++v) {
        found[count] = {offers_[v].cost, v, offers_[v].other};
        count += offers_[v].cost <= threshold ? 1 : 0;
      }
      queues[begin / first_ring_block].assign(found.begin(),
                                              found.begin() + static_cast<std::ptrdiff_t>(count));
    });
    std::size_t total = 0;
    for (std::size_t size = first_ring_block;; size *= ring_block_growth) {
      // Each block may do its share of what is due, so that together they never pass it.
      std::vector<std::size_t> starts{0};
      for (const std::vector<Candidate>& queue : queues)
        starts.push_back(starts.back() + queue.size());
      if (starts.back() == 0) break;
      const auto due_before = [&](std::size_t block) {
        return (due_ - total) * starts[block] / starts.back();
      };
      std::vector<std::size_t> done(queues.size());
      std::vector<double> worst(queues.size());
      parallel_for(queues.size(), 1, [&](std::size_t block) {
        double own = 0;
        done[block] = collapse_block(
            queues[block],
            {static_cast<Index>(block * size),
             static_cast<Index>(std::min<std::size_t>(mesh_.size(), (block + 1) * size))},
            due_before(block + 1) - due_before(block),
            (is_exact_ ? 1 : estimate_slack) * threshold / cost_scale_, own);
        worst[block] = own;
      });
      total = std::accumulate(done.begin(), done.end(), total);
      worst_ = std::max(worst_, *std::max_element(worst.begin(), worst.end()));
      std::vector<std::vector<Candidate>> joined((queues.size() + ring_block_growth - 1) /
                                                 ring_block_growth);
      for (std::size_t block = 0; block < queues.size(); ++block)
        joined[block / ring_block_growth].insert(joined[block / ring_block_growth].end(),
                                                 queues[block].begin(), queues[block].end());
      queues = std::move(joined);
    }
    return total;
  }

  Facing facing_;
  Ring_mesh mesh_;
  Ring_collapser collapser_;
  double cost_scale_;
  Large_vector<Entry> offers_;
  std::size_t alive_ = 0;
  /// The collapses that are still to be made.
  std::size_t due_ = 0;
  /// Costs are exact once no more than these are.
  std::size_t exact_from_ = 0;
  bool is_exact_ = false;
  bool is_last_ = false;
  bool is_ranked_ = false;
  double worst_ = 0;
};

}  // namespace

bool can_be_thinned(const Wedge_mesh& mesh) {
  return mesh.attributes.empty() && mesh.wedges.empty() && mesh.piece_of_group.empty() &&
         std::adjacent_find(mesh.face_groups.begin(), mesh.face_groups.end(),
                            std::not_equal_to()) == mesh.face_groups.end();
}

std::optional<Thinned_mesh> thin_out(const Wedge_mesh& mesh, const Thinning_goal& goal,
                                     const Progress_callback& progress) {
  assert(can_be_thinned(mesh));
  return Thinner(mesh, goal).run(progress);
}

}  // namespace whittle::internal
