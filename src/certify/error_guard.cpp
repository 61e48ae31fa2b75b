// SPDX-License-Identifier: GPL-3.0-or-later
#include "certify/error_guard.h"

#include <tsl/robin_map.h>

#include "support/parallel.h"

namespace whittle::internal {
namespace {

/// A remedy brings its point within this share of the tolerance. One that is longer than the second
/// share hardly ever works.
constexpr double remedy_aim = 0.9;
constexpr double longest_remedy = 1;

auto new_face_named(const Local_change& change, Index name) {
  return std::find_if(change.new_faces.begin(), change.new_faces.end(),
                      [name](const Local_change::Face& face) { return face.name == name; });
}

}  // namespace

Error_guard::Error_guard(const Wedge_mesh& original, Tolerances tolerances, Likeness likeness)
    : reference_(std::make_shared<const Reference>(original, std::move(likeness))),
      tolerances_(std::make_shared<const Tolerances>(std::move(tolerances))),
      in_use_(tolerances_),
      slots_(original.triangles.size(), no_index) {}

void Error_guard::use_share(double share) {
  Tolerances own = *tolerances_;
  own.limit *= share;
  for (double& tolerance : own.of_face) tolerance *= share;
  in_use_ = std::make_shared<const Tolerances>(std::move(own));
}

void Error_guard::set_homes(const Local_change& change, Scratch& scratch) const {
  if (scratch.proofs.size() < change.new_faces.size())
    scratch.proofs.resize(change.new_faces.size());
  scratch.homes.faces.clear();
  for (std::size_t i = 0; i < change.new_faces.size(); ++i) {
    const Local_change::Face& face = change.new_faces[i];
    const Index old = face.name < slots_.size() ? face.name : change.parent(i);
    const Index source = scratch.proofs[i].source =
        proof_of(old) != nullptr ? proof_of(old)->source : old;
    scratch.homes.faces.push_back(
        {face.corners, face.vertices, reference_->region(source), Face_frame(face.corners)});
  }
}

/// For a point that has to go this way, and that follows the first corner by this share.
Vec3 Error_guard::remedy_for(const Vec3& way, double weight) const {
  const double step = (length(way) - remedy_aim * limit()) / weight;
  return step > 0 && step < longest_remedy * limit() ? step * normalized(way) : Vec3{};
}

Vec3 Error_guard::remedy_for(const Vec3& homeless, const Homes& homes) const {
  Projection nearest{{}, square((remedy_aim + longest_remedy) * limit())};
  Vec3 way{};
  for (const Homes::Face& face : homes.faces) {
    const Vec3 local = face.frame(homeless);
    if (square(face.frame.beside(local)) + square(local[2]) >= nearest.squared_distance) continue;
    const Projection foot = project(homeless, face.corners);
    if (!(foot.squared_distance < nearest.squared_distance)) continue;
    nearest = foot;
    way = homeless - point_at(face.corners, foot.barycentric);
  }
  return remedy_for(way, nearest.barycentric[0]);
}

bool Error_guard::is_refuted(const Local_change& change, Scratch& scratch) const {
  // The original comes as near to an old vertex as it does to that vertex's faces.
  for (const auto& [vertex, face] : change.vacated) {
    const double nearness = proof_of(face) != nullptr ? proof_of(face)->nearness : 0;
    if (scratch.homes.is_any_near(vertex, limit() + nearness, 0)) continue;
    scratch.remedy = remedy_for(vertex, scratch.homes);
    return true;
  }
  for (const Index face : change.old_faces) {
    const Proof* proof = proof_of(face);
    const auto heir = new_face_named(change, face);
    if (proof == nullptr || proof->fragments.empty() ||
        (heir != change.new_faces.end() && heir->rests))
      continue;
    for (const Fragments::Record<Vec3>& extreme : proof->fragments.extremes) {
      if (scratch.homes.is_any_near(extreme.holder, limit(),
                                    static_cast<std::size_t>(heir - change.new_faces.begin())))
        continue;
      scratch.remedy = remedy_for(extreme.holder, scratch.homes);
      return true;
    }
  }
  return false;
}

/// Returns false if a face has lost its labels.
bool Error_guard::lift_homes(const Local_change& change, Scratch& scratch) const {
  const Lift& lift = reference_->lift;
  scratch.homes.lifted.resize(change.new_faces.size() * lift.face_size());
  bool has_labels = true;
  for (std::size_t i = 0; i < change.new_faces.size() && !lift.empty(); ++i) {
    double* lifted = &scratch.homes.lifted[i * lift.face_size()];
    lift.lift_face(change.new_faces[i].corners, change.new_faces[i].rows, lifted);
    has_labels = has_labels && lift.has_labels_of(scratch.proofs[i].source, lifted);
  }
  return has_labels;
}

bool Error_guard::assign_fragments(const Local_change& change, Scratch& scratch,
                                   const Tolerances* tolerances) const {
  for (std::size_t i = 0; i < change.new_faces.size(); ++i) scratch.proofs[i].fragments.clear();
  Assigner assigner(*reference_, tolerances, scratch.homes,
                    [&](std::size_t i) -> Fragments& { return scratch.proofs[i].fragments; });
  const auto assign = [&](const Fragment& fragment) { return assigner.assign(fragment); };
  // The faces that die lie in the middle, where a change most often fails.
  for (const bool dying : {true, false}) {
    for (const Index face : change.old_faces) {
      const auto heir = new_face_named(change, face);
      if ((heir == change.new_faces.end()) != dying || (!dying && keeps_fragments(*heir))) continue;
      if (!dying) assigner.expect(static_cast<std::size_t>(heir - change.new_faces.begin()));
      if (all_fragments(face, assign)) continue;
      if (const std::optional<Vec3>& point = assigner.homeless())
        scratch.remedy = remedy_for(*point, scratch.homes);
      return false;
    }
  }
  return true;
}

/// Infinite if the face is not near.
double Error_guard::nearness_of(const Local_change::Face& face, std::size_t i,
                                Scratch& scratch) const {
  const Lift& lift = reference_->lift;
  const Proof* before = face.name < slots_.size() ? proof_of(face.name) : nullptr;
  if (face.rests && !lift.has_poses()) return before != nullptr ? before->nearness : 0;
  Nearness::Subject subject{face.corners, scratch.homes.faces[i].region};
  if (lift.has_poses()) {
    subject.lift = &lift;
    subject.lifted = &scratch.homes.lifted[i * lift.face_size()];
  }
  Index hint = scratch.proofs[i].fragments.central.holder;
  if (hint == no_index && before != nullptr) hint = before->fragments.central.holder;
  const Nearness::Verdict verdict = reference_->nearness.check(
      subject, *in_use_, hint != no_index ? hint : scratch.proofs[i].source);
  if (verdict.near) return verdict.distance;
  scratch.remedy = remedy_for(verdict.way, verdict.weights[0]);
  return infinity;
}

bool Error_guard::allows(const Local_change& change, Scratch& scratch, bool anyway) const {
  scratch.remedy = Vec3{};
  set_homes(change, scratch);
  if (!anyway && is_refuted(change, scratch)) return false;
  bool allowed = lift_homes(change, scratch) && assign_fragments(change, scratch, in_use_.get());
  if (!allowed && !(anyway && assign_fragments(change, scratch, nullptr))) return false;
  double inherited = change.drift;
  for (const Index face : change.old_faces)
    inherited = std::max(inherited,
                         change.drift + (proof_of(face) != nullptr ? proof_of(face)->nearness : 0));
  // That spares the proof for flips within a plane, and for splits.
  const bool inherits = change.drift < 1e-3 * limit() && inherited <= limit() && !holds_rows() &&
                        in_use_->of_face.empty();
  for (std::size_t i = 0; i < change.new_faces.size(); ++i) {
    const Local_change::Face& face = change.new_faces[i];
    scratch.proofs[i].nearness = inherits ? inherited : nearness_of(face, i, scratch);
    allowed &= scratch.proofs[i].nearness < infinity;
    if (!allowed && !anyway) return false;
  }
  for (std::size_t i = 0; i < change.new_faces.size(); ++i) {
    const Local_change::Face& face = change.new_faces[i];
    Fragments& fragments = scratch.proofs[i].fragments;
    if (keeps_fragments(face)) {
      if (fragments.empty()) continue;
      if (proof_of(face.name) != nullptr) {
        fragments.add(proof_of(face.name)->fragments);
      } else {
        fragments.add(Fragment{face.name});
      }
    }
    fragments.unite_pieces();
  }
  scratch.remedy.reset();
  return allowed;
}

void Error_guard::commit(const Local_change& change, Scratch& scratch) {
  for (const Index face : change.old_faces) {
    if (slots_[face] == no_index || new_face_named(change, face) != change.new_faces.end())
      continue;
    proofs_[slots_[face]] = {};
    free_slots_.push_back(std::exchange(slots_[face], no_index));
  }
  for (std::size_t i = 0; i < change.new_faces.size(); ++i) {
    const Local_change::Face& face = change.new_faces[i];
    if (keeps_fragments(face) && scratch.proofs[i].fragments.empty()) continue;
    if (face.name == slots_.size()) slots_.push_back(no_index);
    if (slots_[face.name] == no_index) {
      if (free_slots_.empty()) {
        free_slots_.push_back(static_cast<Index>(proofs_.size()));
        proofs_.emplace_back();
      }
      slots_[face.name] = free_slots_.back();
      free_slots_.pop_back();
    }
    std::swap(proofs_[slots_[face.name]], scratch.proofs[i]);
  }
}

bool Error_guard::take_over(const Corner_table& mesh, const Running_bound& bound) {
  assert(holds_only_distance() && proofs_.empty());
  const std::vector<Vec3> positions = mesh.positions();
  const std::vector<Triangle> triangles = mesh.triangles();
  const Triangle_tree tree(positions, triangles);
  const Adjacency adjacency(triangles, positions.size());
  Homes homes{{}, {}, &tree, &adjacency};
  homes.faces.reserve(triangles.size());
  proofs_.resize(triangles.size());
  for (Index f = 0; f < triangles.size(); ++f) {
    homes.faces.push_back({tree.corners(f), triangles[f], 0, Face_frame(tree.corners(f))});
    proofs_[f].source = mesh.faces[f].name;
    slots_[mesh.faces[f].name] = f;
    for (const Index v : mesh.names_of(triangles[f]))
      proofs_[f].nearness = std::max<double>(proofs_[f].nearness, bound.radius(v));
  }

  constexpr std::size_t chunk = 2048;
  const Triangle_tree& original = reference_->tree();
  std::vector<tsl::robin_map<std::size_t, Fragments>> found(original.size() / chunk + 1);
  std::atomic<bool> failed = false;
  for_each_chunk(original.size(), chunk, [&](std::size_t begin, std::size_t end) {
    Assigner assigner(*reference_, in_use_.get(), homes,
                      [&](std::size_t f) -> Fragments& { return found[begin / chunk][f]; });
    for (std::size_t i = begin; i < end && !failed; ++i) {
      const Index face = original.face_in_order(i);
      if (slots_[face] != no_index) assigner.expect(slots_[face]);
      if (!assigner.assign({face})) failed = true;
    }
  });
  for (auto& lists : found) {
    for (auto list = lists.begin(); list != lists.end(); ++list) {
      Fragments& own = proofs_[list->first].fragments;
      if (own.empty()) std::swap(own, list.value());
      own.add(list->second);
    }
    lists = {};
  }
  parallel_for(proofs_.size(), 1024, [&](std::size_t f) { proofs_[f].fragments.unite_pieces(); });
  return !failed;
}

double Error_guard::bound() const {
  double most = 0;
  for (const Proof& proof : proofs_)
    most = std::max({most, std::sqrt(proof.fragments.squared_distance), proof.nearness});
  return most;
}

std::vector<double> Error_guard::attribute_gaps(const Corner_table& mesh) const {
  const Lift& lift = reference_->lift;
  std::vector<double> gaps(reference_->likeness.attributes.size());
  std::vector<double> lifted(lift.face_size());
  for (Index f = 0; f < mesh.faces.size() && !gaps.empty(); ++f) {
    const Proof* proof = mesh.faces[f].alive() ? proof_of(mesh.faces[f].name) : nullptr;
    // A face without area shows nothing, and has no single closest point.
    if (proof == nullptr || area(mesh.corners(f)) == 0) continue;
    lift.lift_face(mesh.corners(f), mesh.rows_of(mesh.wedges[f]), lifted.data());
    proof->fragments.all([&](const Fragment& fragment) {
      const Index original = fragment.original;
      for (std::size_t k = 0; k < fragment.count; ++k) {
        const Vec3 at = Fragment::barycentric(fragment.corners[k]);
        const Vec3 there =
            project(point_at(reference_->tree().corners(original), at), mesh.corners(f))
                .barycentric;
        for (std::size_t i = 0; i < gaps.size(); ++i)
          gaps[i] = std::max(gaps[i], lift.gap_in(i, original, at, lifted.data(), there,
                                                  reference_->region(original) ==
                                                      reference_->region(proof->source)));
      }
      return true;
    });
  }
  for (double& gap : gaps) gap = std::sqrt(gap);
  return gaps;
}

}  // namespace whittle::internal
