// SPDX-License-Identifier: GPL-3.0-or-later
#include "mesh/prepared_mesh.h"

#include <fmt/format.h>

#include <map>

#include "mesh/attribute_table.h"
#include "mesh/components.h"
#include "mesh/face_repair.h"
#include "mesh/mesh_edits.h"
#include "mesh/normals.h"
#include "mesh/position_index.h"
#include "mesh/reduced_mesh.h"
#include "mesh/shared_walls.h"
#include "mesh/solids.h"
#include "support/hash.h"
#include "support/parallel.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

/// Up to this many distinct rows of face attributes are regions, whose borders are kept; more are
/// measurements.
constexpr std::size_t most_face_regions = 256;

}  // namespace

void Repairs::add(const Repairs& other) {
  welded_vertices += other.welded_vertices;
  farthest_weld = std::max(farthest_weld, other.farthest_weld);
  collapsed_faces += other.collapsed_faces;
  doubled_faces += other.doubled_faces;
  turned_faces += other.turned_faces;
  loose_vertices += other.loose_vertices;
  t_junctions += other.t_junctions;
}

std::vector<std::string> Repairs::describe() const {
  std::vector<std::string> sentences;
  if (welded_vertices > 0)
    sentences.push_back(
        fmt::format("welded {} vertices across cracks, moving none further than {:.2g}",
                    welded_vertices, farthest_weld));
  if (t_junctions > 0) sentences.push_back(fmt::format("stitched {} T-junctions", t_junctions));
  if (collapsed_faces > 0)
    sentences.push_back(fmt::format("removed {} faces that use a vertex twice", collapsed_faces));
  if (doubled_faces > 0)
    sentences.push_back(fmt::format("removed {} faces that repeat another", doubled_faces));
  if (turned_faces > 0)
    sentences.push_back(
        fmt::format("turned over {} faces that were wound against their neighbours", turned_faces));
  if (loose_vertices > 0)
    sentences.push_back(fmt::format("removed {} vertices that nothing uses", loose_vertices));
  return sentences;
}

Prepared_mesh::Prepared_mesh(const Indexed_mesh& given, Repair_options options)
    : options_(std::move(options)) {
  Welding welding = options_.joins ? weld_vertices(given, options_.weld) : Welding{};
  require_a_face_left(given, welding);
  if (options_.stitches) stitched_ = stitch_t_junctions(given, welding);
  const Indexed_mesh& input = stitched_ ? stitched_->mesh : given;
  if (options_.glues)
    solids_ =
        glue_shared_walls(input, welding, options_.single_walls ? Glue::any_contact : Glue::walls);
  repairs_.t_junctions = stitched_ ? stitched_->junctions : 0;
  repairs_.welded_vertices = welding.moved;
  repairs_.farthest_weld = welding.farthest;
  number_vertices(input, welding);
  remember(input);
  mesh_.position_type = input.position_type;
  mesh_.face_groups = input.face_groups;
  if (!std::all_of(input.face_attributes.begin(), input.face_attributes.end(), is_cad_face))
    group_by_face_attributes();
  group_by_pieces();
  if (!input.attributes.empty()) {
    mesh_.attributes = input.attributes;
    mesh_.wedges = input.triangles;
    merge_equal_wedges(mesh_);
    add_skin_stand_in(mesh_, options_.motions);
  }
  repair_faces(welding.was_oriented && welding.leader.empty() && !stitched_);
  if (options_.single_walls && !solids_.empty()) drop_far_sides();
  number_cad_faces();
  clear_facet_normals(mesh_);
  constrain({line_vertices_});
  if (options_.anchors) anchor_shared_vertices();
}

void Prepared_mesh::group_by_pieces() {
  if (solids_.empty() && (options_.groups.empty() || options_.groups.back().member == 0)) return;
  std::map<std::pair<Index, Index>, Index> pieces;
  std::map<std::pair<Index, Index>, Index> groups;
  mesh_.face_groups.resize(mesh_.triangles.size());
  for (Index f = 0; f < mesh_.triangles.size(); ++f) {
    const Index piece =
        pieces
            .try_emplace({traits_of(f).member, solids_.empty() ? no_index : solids_[f]},
                         static_cast<Index>(pieces.size()))
            .first->second;
    const auto [group, is_new] =
        groups.try_emplace({mesh_.face_groups[f], piece}, static_cast<Index>(groups.size()));
    mesh_.face_groups[f] = group->second;
    if (is_new) mesh_.piece_of_group.push_back(piece);
  }
}

void Prepared_mesh::drop_far_sides() {
  // The far side can only be given the near side's values, which suits no attribute but normals.
  if (std::any_of(mesh_.attributes.begin(), mesh_.attributes.end(),
                  [](const Attribute& own) { return own.kind != Attribute_kind::normal; }))
    return;
  const std::vector<Index> twin = twins_among(mesh_.triangles, mesh_.positions.size());
  const std::vector<Index> own_groups = mesh_.face_groups;
  twins_.assign(solids_.size(), no_index);
  std::map<std::pair<Index, Index>, Index> groups;
  std::vector<Index> pieces;
  std::vector<Index> far_sides;
  for (Index f = 0; f < twin.size(); ++f) {
    const bool is_wall =
        twin[f] != no_index && solids_[stitched_face(f)] != solids_[stitched_face(twin[f])];
    if (is_wall && solids_[stitched_face(f)] > solids_[stitched_face(twin[f])]) {
      far_sides.push_back(f);
    } else if (is_wall) {
      twins_[stitched_face(f)] = stitched_face(twin[f]);
    }
    mesh_.face_groups[f] =
        groups
            .try_emplace({own_groups[f], is_wall ? own_groups[twin[f]] : no_index},
                         static_cast<Index>(groups.size()))
            .first->second;
    if (mesh_.face_groups[f] == pieces.size())
      pieces.push_back(mesh_.piece_of_group[own_groups[f]]);
  }
  // The edges with three faces now hold the solids together.
  const bool has_members = !options_.groups.empty() && options_.groups.back().member > 0;
  mesh_.piece_of_group = has_members ? pieces : std::vector<Index>();
  drop_faces(std::move(far_sides));
}

void Prepared_mesh::add_far_sides(Wedge_mesh& mesh, std::vector<Index>& faces) const {
  for (std::size_t f = 0, count = faces.size(); f < count; ++f) {
    if (twins_[faces[f]] == no_index) continue;
    faces.push_back(twins_[faces[f]]);
    const Triangle t = mesh.triangles[f];
    mesh.triangles.push_back({t[0], t[2], t[1]});
    if (!mesh.cad_faces.empty()) mesh.cad_faces.push_back(mesh.cad_faces[f]);
    if (mesh.attributes.empty()) continue;
    const auto first = static_cast<Index>(row_count(mesh.attributes[0]));
    for (Attribute& normals : mesh.attributes) {
      for (std::size_t i = 0; i < 9; ++i)
        normals.values.push_back(-row_of(normals, mesh.wedges[f][i / 3])[i % 3]);
    }
    mesh.wedges.push_back({first, first + 2, first + 1});
  }
}

bool Prepared_mesh::has_name(Index face, const std::string& name) const {
  return traits_of(face).name == name || traits_of_stitched(far_side(face)).name == name;
}

bool Prepared_mesh::is_named(Index face) const {
  return !traits_of(face).name.empty() || !traits_of_stitched(far_side(face)).name.empty();
}

std::optional<double> Prepared_mesh::label_of(Index face) const {
  const Attribute* labels = cad_faces_of(kept_);
  return labels != nullptr ? std::optional(labels->values[stitched_face(face)]) : std::nullopt;
}

void Prepared_mesh::number_cad_faces() {
  const Attribute* labels = cad_faces_of(kept_);
  if (labels == nullptr) return;
  // Instances and joined parts repeat their numbers.
  const std::vector<Index> pieces = connected_pieces(mesh_.triangles, mesh_.positions.size());
  std::map<std::tuple<Index, Index, Index, double, double>, Index> numbers;
  for (Index f = 0; f < mesh_.triangles.size(); ++f)
    mesh_.cad_faces.push_back(
        numbers
            .try_emplace(
                {traits_of(f).member, pieces[f], solids_.empty() ? 0 : mesh_.face_groups[f],
                 labels->values[stitched_face(f)], labels->values[far_side(f)]},
                static_cast<Index>(numbers.size()))
            .first->second);
}

void Prepared_mesh::anchor_shared_vertices() {
  std::vector<Index> member_at(mesh_.positions.size(), no_index);
  mesh_.anchored.resize(mesh_.positions.size());
  for (Index f = 0; f < mesh_.triangles.size(); ++f) {
    for (const Index v : mesh_.triangles[f]) {
      if (member_at[v] != no_index && member_at[v] != traits_of(f).member) mesh_.anchored[v] = true;
      member_at[v] = traits_of(f).member;
    }
  }
}

Prepared_mesh::Prepared_mesh(Wedge_mesh connected) : mesh_(std::move(connected)) {
  merge_equal_wedges(mesh_);
  clear_facet_normals(mesh_);
}

void Prepared_mesh::remember(const Indexed_mesh& input) {
  for (const auto& line : input.lines)
    line_vertices_.insert(line_vertices_.end(), line.begin(), line.end());
  line_vertices_.insert(line_vertices_.end(), input.points.begin(), input.points.end());
  sort_distinct(line_vertices_);
  kept_ = {select(input.positions, line_vertices_),
           {},
           select_rows(input.attributes, line_vertices_),
           input.face_groups,
           input.face_attributes,
           input.lines,
           input.points,
           input.position_type};
}

void Prepared_mesh::number_vertices(const Indexed_mesh& input, const Welding& welding) {
  const std::vector<bool> used = vertices_in_use(input);
  repairs_.loose_vertices = static_cast<std::size_t>(std::count(used.begin(), used.end(), false));
  if (repairs_.loose_vertices > 0) in_use_ = used;
  mesh_.triangles = input.triangles;
  if (welding.leader.empty()) {
    mesh_.positions = input.positions;
    return;
  }
  vertex_of_.resize(used.size());
  for (Index v = 0; v < used.size(); ++v) {
    vertex_of_[v] =
        welding(v) == v ? static_cast<Index>(mesh_.positions.size()) : vertex_of_[welding(v)];
    if (welding(v) == v) mesh_.positions.push_back(input.positions[v]);
  }
  for (Triangle& t : mesh_.triangles) {
    for (Index& v : t) v = vertex_of_[v];
  }
}

void Prepared_mesh::group_by_face_attributes() {
  std::map<std::vector<double>, Index> regions;
  std::vector<Index> groups;
  for (std::size_t f = 0; f < mesh_.triangles.size(); ++f) {
    std::vector<double> key{kept_.face_groups.empty() ? 0.0 : kept_.face_groups[f]};
    for (const Attribute& attribute : kept_.face_attributes) {
      if (!is_cad_face(attribute))
        key.insert(key.end(), row_of(attribute, f), row_of(attribute, f) + attribute.width);
    }
    groups.push_back(
        regions.try_emplace(std::move(key), static_cast<Index>(regions.size())).first->second);
    if (regions.size() > most_face_regions) return;
  }
  mesh_.face_groups = std::move(groups);
}

void Prepared_mesh::drop_faces(std::vector<Index> faces) {
  if (faces.empty()) return;
  std::sort(faces.begin(), faces.end());
  const std::vector<Index> all = all_indices(mesh_.triangles.size());
  std::vector<Index> kept;
  std::set_difference(all.begin(), all.end(), faces.begin(), faces.end(), std::back_inserter(kept));
  mesh_.triangles = select(mesh_.triangles, kept);
  mesh_.wedges = select(mesh_.wedges, kept);
  mesh_.face_groups = select(mesh_.face_groups, kept);
  input_face_ = input_face_.empty() ? kept : select(input_face_, kept);
}

void Prepared_mesh::repair_faces(bool is_oriented) {
  std::vector<Index> collapsed;
  const auto is_collapsed = [&](std::size_t f) { return repeats_a_vertex(mesh_.triangles[f]); };
  for (auto f = static_cast<Index>(parallel_find(mesh_.triangles.size(), is_collapsed));
       f < mesh_.triangles.size(); ++f) {
    if (is_collapsed(f)) collapsed.push_back(f);
  }
  repairs_.collapsed_faces = collapsed.size();
  drop_faces(std::move(collapsed));
  if (!is_oriented && !is_balanced(mesh_.triangles)) mend_sheets();
  // Where all faces agree and have normals, their author meant that side.
  if (!options_.turns_faces ||
      (repairs_.turned_faces == 0 &&
       find_attribute(mesh_.attributes, Attribute_kind::normal) != nullptr))
    return;
  for (const Index f : faces_of_inverted_solids(mesh_)) {
    if (!traits_of(f).blended) turn_over(f);
  }
}

void Prepared_mesh::turn_over(Index face) {
  std::swap(mesh_.triangles[face][1], mesh_.triangles[face][2]);
  if (!mesh_.wedges.empty()) std::swap(mesh_.wedges[face][1], mesh_.wedges[face][2]);
  is_turned_.resize(mesh_.triangles.size());
  is_turned_[face].flip();
  is_turned_[face] ? ++repairs_.turned_faces : --repairs_.turned_faces;
}

void Prepared_mesh::mend_sheets() {
  Adjacency adjacency(mesh_.triangles, mesh_.positions.size());
  std::vector<Index> doubled = doubled_faces(mesh_, adjacency);
  doubled.erase(
      std::remove_if(doubled.begin(), doubled.end(), [&](Index f) { return traits_of(f).blended; }),
      doubled.end());
  repairs_.doubled_faces = doubled.size();
  if (!doubled.empty()) {
    drop_faces(std::move(doubled));
    adjacency = Adjacency(mesh_.triangles, mesh_.positions.size());
  }
  const auto are_one_sheet = [&](Index f, Index g) {
    return traits_of(f).member == traits_of(g).member && !traits_of(f).blended &&
           !traits_of(g).blended;
  };
  if (!options_.turns_faces) return;
  for (const Index f : faces_wound_wrongly(mesh_, adjacency, are_one_sheet)) turn_over(f);
}

void Prepared_mesh::constrain(Constraints constraints) {
  // A vertex that nothing uses stands for one in use at its position: primitives that share an
  // array each bring all of it.
  std::optional<Position_index> places;
  const auto meant_by = [&](Index v) {
    if (in_use_.empty() || in_use_[v]) return vertex_of(v);
    if (!places) {
      places.emplace(mesh_.positions, mesh_.positions.size());
      for (Index used = 0; used < in_use_.size(); ++used) {
        if (in_use_[used]) places->add(vertex_of(used));
      }
    }
    return places->add(vertex_of(v));
  };
  for (Index& v : constraints.locked_vertices) v = meant_by(v);
  for (auto& ends : constraints.feature_edges) ends = {meant_by(ends[0]), meant_by(ends[1])};
  internal::constrain(mesh_, constraints);
}

Indexed_mesh Prepared_mesh::repaired(Indexed_mesh input) const {
  Indexed_mesh result = std::move(input);
  if (stitched_) result = stitched_->mesh;
  if (!input_face_.empty()) keep_faces(result, input_face_);
  for (Index v = 0; v < result.positions.size(); ++v)
    result.positions[v] = mesh_.positions[vertex_of(v)];
  for (std::size_t f = 0; f < result.triangles.size(); ++f) {
    if (vertex_of(result.triangles[f][1]) != mesh_.triangles[f][1])
      std::swap(result.triangles[f][1], result.triangles[f][2]);
  }
  return result;
}

Indexed_mesh Prepared_mesh::restore(Reduced_mesh reduced, std::vector<Index>* source_face) const {
  assert(reduced.source_face.size() == reduced.mesh.triangles.size());
  assert(reduced.source_vertex.size() == reduced.mesh.positions.size());
  if (std::any_of(options_.groups.begin(), options_.groups.end(),
                  [](const Group_traits& group) { return group.blended; })) {
    std::vector<Index> order = all_indices(reduced.source_face.size());
    std::stable_sort(order.begin(), order.end(), [&](Index a, Index b) {
      return reduced.source_face[a] < reduced.source_face[b];
    });
    reduced = with_faces(reduced, order);
  }
  std::vector<Index> faces = input_face_.empty() ? std::move(reduced.source_face)
                                                 : select(input_face_, reduced.source_face);
  reduced.mesh.attributes.resize(kept_.attributes.size());
  fill_facet_normals(reduced.mesh);
  if (!twins_.empty()) add_far_sides(reduced.mesh, faces);
  merge_equal_wedges(reduced.mesh);
  const std::vector<Index> found_faces = std::move(reduced.mesh.cad_faces);
  Indexed_mesh result = split_at_seams(std::move(reduced.mesh));
  result.position_type = kept_.position_type;
  if (source_face != nullptr)
    *source_face = stitched_ ? select(stitched_->source_face, faces) : faces;
  result.face_groups = select(kept_.face_groups, faces);
  result.face_attributes = select_rows(kept_.face_attributes, faces);
  if (!found_faces.empty() && cad_faces_of(kept_) == nullptr)
    result.face_attributes.emplace_back(cad_face_header())
        .values.assign(found_faces.begin(), found_faces.end());
  if (!solids_.empty()) {
    std::vector<std::uint64_t> keys(3 * faces.size());
    for (std::size_t corner = 0; corner < keys.size(); ++corner)
      keys[corner] = solids_[faces[corner / 3]];
    split_vertices(result, keys);
  }
  if (!kept_.lines.empty() || !kept_.points.empty())
    restore_lines_and_points(reduced.source_vertex, result);
  return result;
}

void Prepared_mesh::restore_lines_and_points(const std::vector<Index>& source_vertex,
                                             Indexed_mesh& result) const {
  // Without attributes they share the vertices of the faces; with them, they keep their own rows.
  const bool shared = kept_.attributes.empty();
  std::map<Index, Index> number;
  for (Index v = 0; shared && v < source_vertex.size(); ++v) {
    if (source_vertex[v] != no_index && mesh_.locked[source_vertex[v]])
      number[source_vertex[v]] = v;
  }
  const auto restore_vertex = [&](Index v) {
    const auto [entry, is_new] =
        number.try_emplace(shared ? vertex_of(v) : v, static_cast<Index>(result.positions.size()));
    if (!is_new) return entry->second;
    const auto kept = static_cast<std::size_t>(
        std::lower_bound(line_vertices_.begin(), line_vertices_.end(), v) - line_vertices_.begin());
    result.positions.push_back(kept_.positions[kept]);
    for (std::size_t a = 0; a < result.attributes.size(); ++a) {
      const double* row = row_of(kept_.attributes[a], kept);
      result.attributes[a].values.insert(result.attributes[a].values.end(), row,
                                         row + result.attributes[a].width);
    }
    return entry->second;
  };
  for (const auto& line : kept_.lines)
    result.lines.push_back({restore_vertex(line[0]), restore_vertex(line[1])});
  for (const Index v : kept_.points) result.points.push_back(restore_vertex(v));
}

}  // namespace whittle::internal
