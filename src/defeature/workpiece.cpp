// SPDX-License-Identifier: GPL-3.0-or-later
#include "defeature/workpiece.h"

#include <map>
#include <set>
#include <tuple>

#include "clustering/planar_remesh.h"
#include "defeature/removal.h"
#include "defeature/rimless_features.h"
#include "geometry/self_intersections.h"
#include "mesh/reduced_mesh.h"
#include "support/parallel.h"
#include "support/progress.h"
#include "support/select.h"

namespace whittle::internal {

namespace {
/// As a share of the diagonal. A surface is known less well away from its faces.
constexpr double least_surface_tolerance = 5e-7;
/// Equal features differ by rounding, so one that is as large as the size must stay either way.
constexpr double size_margin = 1e-4;
}  // namespace

Workpiece::Workpiece(const Wedge_mesh& input, Defeature_options options, std::size_t first_id)
    : options_(std::move(options)),
      first_id_(first_id),
      work_(unreduced(input)),
      input_faces_(input.triangles.size()),
      owners_(input.triangles.size(), no_index) {
  Surfaces found{recognise(input, planar_tolerance() / 2), {}, 0};
  found.tolerance =
      std::max(found.recognition.tolerance,
               least_surface_tolerance * bounding_box(input.positions, input.triangles).diagonal());
  for (const Recognition::Surface& surface : found.recognition.surfaces) {
    double& sag = found.sags.emplace_back(0);
    for (std::size_t i = 0; i < 3 * surface.faces.size() && surface.primitive.is_curved(); ++i) {
      const Corners t = corners_of(input.positions, input.triangles[surface.faces[i / 3]]);
      sag = std::max(sag, surface.primitive.distance(0.5 * (t[i % 3] + t[next_corner(i % 3)])));
    }
  }
  // No new triangle may span two faces of the file.
  std::map<std::pair<Index, Index>, Index> groups;
  work_.mesh.face_groups.resize(std::max(input.face_groups.size(), input.cad_faces.size()));
  for (std::size_t f = 0; f < input.cad_faces.size(); ++f) {
    Index& group = work_.mesh.face_groups[f];
    group = groups.try_emplace({group, input.cad_faces[f]}, static_cast<Index>(groups.size()))
                .first->second;
  }
  surface_of_face_ = std::move(found.recognition.surface_of_face);
  surfaces_ = std::make_shared<const Surfaces>(std::move(found));
  rebuild_surface();
}

Workpiece& Workpiece::operator=(const Workpiece& other) {
  if (this == &other) return *this;
  std::tie(options_, first_id_, work_, input_faces_, features_, listed_, owners_, surfaces_,
           surface_of_face_) =
      std::tie(other.options_, other.first_id_, other.work_, other.input_faces_, other.features_,
               other.listed_, other.owners_, other.surfaces_, other.surface_of_face_);
  rebuild_surface();
  return *this;
}

double Workpiece::size_for(Feature_kind kind) const {
  if (kind == Feature_kind::fillet || kind == Feature_kind::chamfer)
    return options_.blends.value_or(Length::units(0)).in_units(1);
  return (kind == Feature_kind::bump     ? options_.bump_size
          : kind == Feature_kind::cavity ? options_.cavity_size
                                         : options_.hole_size)
      .value_or(options_.size)
      .in_units(1);
}

bool Workpiece::looks_alike_across(Halfedge h) const {
  const Wedge_mesh& mesh = work_.mesh;
  const Halfedge other = surface().across(h);
  const auto wedge = [&](Halfedge corner) { return mesh.wedges[corner / 3][corner % 3]; };
  return (mesh.face_groups.empty() || mesh.face_groups[h / 3] == mesh.face_groups[other / 3]) &&
         (mesh.wedges.empty() ||
          (wedge(h) == wedge(Adjacency::next(other)) && wedge(other) == wedge(Adjacency::next(h))));
}

bool Workpiece::is_crossed_by(const Excision& excision,
                              const std::function<bool(Index)>& goes) const {
  if (const std::lock_guard lock(tree_mutex_); !tree_)
    with_thread_limit(1, [&] { tree_.emplace(bare_.positions, bare_.triangles); });
  const std::set<Index> replaced(excision.faces.begin(), excision.faces.end());
  for (const Cap& cap : excision.caps) {
    const auto vertex = [&](Index i) {
      return i < cap.halfedges.size() ? surface().vertex(cap.halfedges[i])
                                      : static_cast<Index>(bare_.positions.size() + i);
    };
    for (const Triangle& t : cap.triangles) {
      const Triangle vertices{vertex(t[0]), vertex(t[1]), vertex(t[2])};
      const Corners corners = corners_of(surface(), cap, t);
      if (tree_->any_near(vertices, corners, [&](Index f) {
            return !goes(f) && replaced.count(f) == 0 &&
                   triangles_intersect(vertices, corners, bare_.triangles[f], surface().corners(f));
          }))
        return true;
    }
  }
  return false;
}

void Workpiece::rebuild_surface() {
  tree_.reset();
  bare_.positions = work_.mesh.positions;
  bare_.triangles = work_.mesh.triangles;
  bare_.position_type = work_.mesh.position_type;
  surface_.emplace(bare_);
}

std::string Workpiece::objection(const Feature& feature, double size) const {
  const auto named = [&](const std::vector<std::size_t>& ids) {
    return feature.id - first_id_ < listed_ && std::count(ids.begin(), ids.end(), feature.id) > 0;
  };
  if (feature.kind == Feature_kind::strut) return "it holds two places together";
  if (named(options_.keep)) return "it is kept by its id";
  if (named(options_.remove)) return {};
  if (!(size < (1 - size_margin) * size_for(feature.kind)))
    return size > feature.diameter ? "the largest letter of its word is not under the size"
                                   : "it is not under the size";
  if (feature.kind == Feature_kind::fillet || feature.kind == Feature_kind::chamfer) return {};
  const bool bump = feature.kind == Feature_kind::bump;
  if (!(bump                                   ? options_.bumps
        : feature.kind == Feature_kind::cavity ? options_.cavities
                                               : options_.holes))
    return "its kind is not chosen";
  const std::optional<Length>& limit = bump ? options_.max_height : options_.max_depth;
  if (limit && feature.depth > limit->in_units(1))
    return bump ? "it is over the height limit" : "it is over the depth limit";
  return {};
}

std::size_t Workpiece::add(Feature feature, const std::vector<Index>& faces,
                           std::optional<double> size) {
  const std::size_t index = features_.size();
  features_.emplace_back();
  replace(index, std::move(feature), faces, size);
  return index;
}

void Workpiece::replace(std::size_t index, Feature feature, const std::vector<Index>& faces,
                        std::optional<double> size) {
  feature.id = first_id_ + index;
  feature.reason = objection(feature, size.value_or(feature.diameter));
  feature.removed = feature.reason.empty();
  for (const Index f : faces) {
    if (f < input_faces_) owners_[work_.source_face[f]] = static_cast<Index>(index);
  }
  features_[index] = std::move(feature);
}

void Workpiece::drop_unlisted() {
  for (Index& owner : owners_) {
    if (owner != no_index && owner >= listed_)
      owner = features_[owner].removed && listed_ > 0 ? static_cast<Index>(listed_ - 1) : no_index;
  }
  features_.resize(std::min(listed_, features_.size()));
}

void Workpiece::hold(std::size_t index, std::string reason) {
  features_[index].removed = false;
  features_[index].reason = std::move(reason);
}

void Workpiece::apply(const std::vector<Excision>& excisions) {
  if (excisions.empty()) return;
  const std::size_t before = input_faces_;
  for (const Excision& excision : excisions)
    input_faces_ -= static_cast<std::size_t>(std::count_if(
        excision.faces.begin(), excision.faces.end(), [before](Index f) { return f < before; }));
  std::vector<Index> kept = faces_left(work_.mesh.triangles.size(), excisions);
  surface_of_face_ = select(surface_of_face_, kept);
  for (const Excision& excision : excisions) {
    for (const Cap& cap : excision.caps)
      surface_of_face_.insert(surface_of_face_.end(), cap.triangles.size(), cap.surface);
  }
  work_ = excised(work_, excisions);
  rebuild_surface();
}

Reduced_mesh finished(const Workpiece& piece) {
  const Patch_surface surface(piece.current().mesh);
  std::vector<Triangle> corners;
  if (piece.options().retriangulate) {
    // Half to each side of a plane, so that new faces stay within the whole of the old ones.
    Patch_layout layout(surface, planar_patches(surface, piece.planar_tolerance() / 2));
    corners = remesh_planar_patches(layout, piece.planar_tolerance());
  } else {
    for (Halfedge h = 0; h < 3 * surface.faces(); h += 3) corners.push_back({h, h + 1, h + 2});
  }
  Reduced_mesh result = surface.extract(corners);
  trace_sources(result, piece.current());
  return result;
}

void remove_features(Workpiece& piece) {
  checkpoint(0);
  close_cracks(piece);
  checkpoint(0.05);
  std::vector<Found_feature> found;
  find_rimmed_features(piece, found);
  const Surface_graph graph(piece);
  const Blends blends(graph);
  find_rimless_features(piece, graph, blends, found);
  find_voids(piece, found);
  if (piece.options().blends) blends.list(piece, found);
  checkpoint(0.3);
  remove_found_features(piece, found, blends.supports());
  checkpoint(0.6);
  if (close_tunnels(piece)) {
    // That can leave pits and voids.
    piece.close_list();
    found.clear();
    find_rimmed_features(piece, found);
    find_voids(piece, found);
    remove_found_features(piece, found, {});
    piece.drop_unlisted();
  }
  checkpoint(0.8);
}

}  // namespace whittle::internal
