// SPDX-License-Identifier: GPL-3.0-or-later
#include "defeature/removal.h"

#include <fmt/format.h>

#include "defeature/sharpening.h"
#include "support/disjoint_sets.h"
#include "support/parallel.h"
#include "support/progress.h"

namespace whittle::internal {
namespace {

enum class Grouping { touching, single };
enum class Means { extension, sharpening, membrane };

class Remover {
 public:
  Remover(Workpiece& piece, const std::vector<Found_feature>& found, const Supports& supports)
      : piece_(piece),
        found_(found),
        supports_(supports),
        gone_(found.size()),
        features_at_(piece.owners().size()) {
    for (Index i = 0; i < found.size(); ++i) {
      for (const Index f : found[i].faces) features_at_[f].push_back(i);
    }
  }

  void run() {
    hold_what_others_bind();
    const auto remove_all = [&](bool blends, Means means) {
      bool any = false;
      for (const Grouping grouping : {Grouping::touching, Grouping::single}) {
        while (round(blends, grouping, means)) any = true;
      }
      return any;
    };
    remove_all(false, Means::extension);
    for (bool changed = true; changed;) {
      while (remove_all(true, Means::extension) && remove_all(false, Means::extension))
        checkpoint();
      changed =
          remove_all(false, Means::membrane) || round(true, Grouping::touching, Means::sharpening);
    }
    for (Index i = 0; i < found_.size(); ++i) {
      if (is_pending(i)) piece_.hold(found_[i].index, is_blend(i) ? blend_reason : unsafe_reason);
    }
  }

 private:
  /// Features that go in one piece.
  struct Job {
    std::vector<Index> features;
    std::vector<Index> faces = {};
    std::optional<Excision> excision = std::nullopt;
  };

  const Feature& feature(Index i) const { return piece_.features()[found_[i].index]; }
  bool is_blend(Index i) const {
    return feature(i).kind == Feature_kind::fillet || feature(i).kind == Feature_kind::chamfer;
  }
  bool is_pending(Index i) const { return feature(i).removed && !gone_[i]; }
  const std::vector<Index>& features_at(Index face) const {
    return features_at_[piece_.current().source_face[face]];
  }

  /// A feature takes with it all that is nested in it, so it stays if any of that must.
  void hold_what_others_bind() {
    std::vector<Index> binding;
    for (Index i = 0; i < found_.size(); ++i) {
      const bool leads_through =
          feature(i).kind == Feature_kind::hole || feature(i).kind == Feature_kind::strut;
      if (piece_.is_kept_by_id(found_[i].index) || (leads_through && !feature(i).removed))
        binding.push_back(i);
    }
    for (const Index i : binding) {
      for (const Index outer : features_at_[found_[i].faces[0]]) {
        if (feature(outer).removed && found_[outer].faces.size() > found_[i].faces.size())
          piece_.hold(found_[outer].index, fmt::format("feature {} in it stays", feature(i).id));
      }
    }
  }

  std::vector<Job> jobs_for(bool blends, Grouping grouping) const {
    const Patch_surface& surface = piece_.surface();
    const auto is_due = [&](Index i) { return is_pending(i) && is_blend(i) == blends; };
    Disjoint_sets sets(found_.size());
    for (Halfedge h = 0; h < 3 * surface.faces() && grouping == Grouping::touching; ++h) {
      for (const Index i : features_at(h / 3)) {
        for (const Index j : features_at(surface.adjacency().around(h) / 3)) {
          if (is_due(i) && is_due(j)) sets.unite(i, j);
        }
      }
    }
    std::vector<Job> jobs(found_.size());
    for (Index i = 0; i < found_.size(); ++i) {
      if (is_due(i)) jobs[sets.find(i)].features.push_back(i);
    }
    for (Index f = 0; f < surface.faces(); ++f) {
      for (const Index i : features_at(f)) {
        std::vector<Index>& faces = jobs[sets.find(i)].faces;
        if (is_due(i) && (faces.empty() || faces.back() != f)) faces.push_back(f);
      }
    }
    jobs.erase(
        std::remove_if(jobs.begin(), jobs.end(), [](const Job& job) { return job.faces.empty(); }),
        jobs.end());
    std::stable_sort(jobs.begin(), jobs.end(),
                     [](const Job& a, const Job& b) { return a.faces.size() > b.faces.size(); });
    return jobs;
  }

  /// Each loop gets an extension if it can, and otherwise a membrane.
  std::optional<Excision> spanned(const Opening& opening) const {
    Excision excision;
    for (const Loop& loop : opening.loops()) {
      std::optional<Excision> own = heal_by_extension(piece_, opening, {loop});
      for (const Cap_style style : {Cap_style::continuing, Cap_style::taut}) {
        if (own) break;
        own = {{},
               {make_cap(piece_.surface(), opening.rim(loop), piece_.planar_tolerance(), style)}};
        if (piece_.is_crossed_by(*own, [&](Index f) { return opening.has(f); })) own.reset();
      }
      if (!own) return std::nullopt;
      excision.faces.insert(excision.faces.end(), own->faces.begin(), own->faces.end());
      excision.caps.insert(excision.caps.end(), own->caps.begin(), own->caps.end());
    }
    std::sort(excision.faces.begin(), excision.faces.end());
    return std::adjacent_find(excision.faces.begin(), excision.faces.end()) == excision.faces.end()
               ? std::optional(excision)
               : std::nullopt;
  }

  /// Narrows the job to as many of its blends as can go at once.
  std::optional<Excision> sharpened(Job& job) const {
    const Job whole = job;
    const auto attempt = [&](const std::vector<Index>& features) {
      Job own{features};
      double size = 0;
      for (const Index i : features) size = std::max(size, feature(i).diameter);
      std::copy_if(
          whole.faces.begin(), whole.faces.end(), std::back_inserter(own.faces), [&](Index f) {
            return std::find_first_of(features_at(f).begin(), features_at(f).end(),
                                      features.begin(), features.end()) != features_at(f).end();
          });
      if (!own.faces.empty()) own.excision = heal_by_sharpening(piece_, own.faces, supports_, size);
      if (own.excision) job = own;
      return own.excision.has_value();
    };
    if (attempt(whole.features) || whole.features.size() == 1) return job.excision;
    std::vector<Index> taken;
    for (std::size_t before = no_index; before != taken.size();) {
      before = taken.size();
      for (const Index i : whole.features) {
        if (std::count(taken.begin(), taken.end(), i) > 0) continue;
        taken.push_back(i);
        if (!attempt(taken)) taken.pop_back();
      }
    }
    return job.excision;
  }

  std::optional<Excision> healed(Job& job, Means means) const {
    if (means == Means::sharpening) return sharpened(job);
    const Opening opening(piece_.surface(), job.faces);
    if (!opening.is_bounded()) return std::nullopt;
    const bool spans =
        means == Means::membrane && std::any_of(job.features.begin(), job.features.end(),
                                                [&](Index i) { return found_[i].may_be_spanned; });
    std::optional<Excision> excision =
        spans ? spanned(opening)
              : heal_by_extension(piece_, opening, opening.loops(),
                                  is_blend(job.features[0]) ? supports_ : no_supports_);
    if (excision) excision->faces.insert(excision->faces.end(), job.faces.begin(), job.faces.end());
    return excision;
  }

  /// The excisions of the jobs that have one, and touch none before them. Those that are unsafe are
  /// left out, and give others their turn.
  std::vector<Excision> choose(std::vector<Job>& jobs, std::vector<Job*>& chosen) const {
    const Wedge_mesh& mesh = piece_.current().mesh;
    for (;;) {
      std::vector<bool> taken(mesh.triangles.size());
      std::vector<bool> touched(mesh.positions.size());
      std::vector<Excision> excisions;
      chosen.clear();
      for (Job& job : jobs) {
        const auto touches = [&](Index f) {
          return std::any_of(mesh.triangles[f].begin(), mesh.triangles[f].end(),
                             [&](Index v) { return touched[v]; });
        };
        if (!job.excision ||
            std::any_of(job.excision->faces.begin(), job.excision->faces.end(),
                        [&](Index f) { return taken[f]; }) ||
            std::any_of(job.faces.begin(), job.faces.end(), touches))
          continue;
        for (const Index f : job.excision->faces) taken[f] = true;
        for (const Index f : job.faces) {
          for (const Index v : mesh.triangles[f]) touched[v] = true;
        }
        excisions.push_back(*job.excision);
        chosen.push_back(&job);
      }
      const std::vector<std::size_t> unsafe = unsafe_excisions(piece_.current(), excisions);
      if (unsafe.empty()) return excisions;
      for (const std::size_t i : unsafe) chosen[i]->excision.reset();
    }
  }

  /// Returns whether any feature went.
  bool round(bool blends, Grouping grouping, Means means) {
    checkpoint_closer(0.03);
    std::vector<Job> jobs = jobs_for(blends, grouping);
    parallel_for(jobs.size(), 1, [&](std::size_t i) { jobs[i].excision = healed(jobs[i], means); });
    std::vector<Job*> chosen;
    const std::vector<Excision> excisions = choose(jobs, chosen);
    if (excisions.empty()) return false;
    std::vector<Healing> healings(found_.size(), Healing::none);
    for (std::size_t i = 0; i < chosen.size(); ++i) {
      const std::vector<Cap>& caps = excisions[i].caps;
      const bool has_membrane = std::any_of(caps.begin(), caps.end(),
                                            [](const Cap& cap) { return cap.surface == no_index; });
      for (const Index f : chosen[i]->faces) {
        for (const Index j : features_at(f))
          healings[j] = has_membrane   ? Healing::membrane
                        : caps.empty() ? Healing::none
                                       : Healing::extension;
      }
    }
    piece_.apply(excisions);
    std::vector<bool> remains(found_.size());
    for (Index f = 0; f < piece_.surface().faces(); ++f) {
      for (const Index i : features_at(f)) remains[i] = true;
    }
    for (const Job* job : chosen) {
      for (const Index i : job->features) remains[i] = false;
    }
    for (Index i = 0; i < found_.size(); ++i) {
      if (remains[i] || gone_[i]) continue;
      gone_[i] = true;
      Feature& own = piece_.feature(found_[i].index);
      own.removed = true;
      own.reason.clear();
      own.healing = healings[i];
    }
    return true;
  }

  Workpiece& piece_;
  const std::vector<Found_feature>& found_;
  const Supports& supports_;
  const Supports no_supports_;

  std::vector<bool> gone_;
  /// For each face of the input. A new face descends from one of the surface that it extends.
  std::vector<std::vector<Index>> features_at_;
};

}  // namespace

void remove_found_features(Workpiece& piece, const std::vector<Found_feature>& found,
                           const Supports& supports) {
  if (!found.empty()) Remover(piece, found, supports).run();
}

}  // namespace whittle::internal
