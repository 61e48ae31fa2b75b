// SPDX-License-Identifier: GPL-3.0-or-later
#include "scene/prepared_scene.h"

#include <fmt/format.h>

#include <set>
#include <utility>

#include "certify/intersection_guard.h"
#include "geometry/triangle.h"
#include "mesh/large_planes.h"
#include "mesh/normals.h"
#include "mesh/rounding.h"
#include "mesh/validate.h"
#include "scene/contacts.h"
#include "support/parallel.h"
#include "support/select.h"
#include "whittle/error.h"

namespace whittle::internal {

namespace {

/// Poses that differ by under this share of the error count as one, and the difference as rounding.
constexpr double most_pose_spread = 0.1;
/// An exact plane is large if it has this share of the area, and that of so many faces. On a coarse
/// mesh, any quad would pass the first.
constexpr double large_plane_share = 0.02;
constexpr double large_plane_in_faces = 8;

void check_range(const Constraints& constraints, std::size_t vertices) {
  const auto check = [vertices](Index v, const char* kind) {
    if (v >= vertices)
      throw Option_error(
          fmt::format("{} vertex {} is out of range, with {} vertices", kind, v, vertices));
  };
  for (const Index v : constraints.locked_vertices) check(v, "locked");
  for (const auto& ends : constraints.feature_edges) check(std::max(ends[0], ends[1]), "feature");
}

/// For each of the faces, whether it is in the region.
std::vector<bool> members_of(const std::vector<Index>& region, std::size_t faces) {
  std::vector<bool> inside(faces);
  for (const Index f : region) {
    if (f >= faces)
      throw Option_error(
          fmt::format("face {} of the region is out of range, with {} faces", f, faces));
    inside[f] = true;
  }
  return inside;
}

/// `first` is the number in `inside` of the first of the triangles.
void lock_outside(const std::vector<bool>& inside, std::size_t first,
                  const std::vector<Triangle>& triangles, Constraints& constraints) {
  for (std::size_t f = 0; f < triangles.size(); ++f) {
    if (!inside[first + f])
      constraints.locked_vertices.insert(constraints.locked_vertices.end(), triangles[f].begin(),
                                         triangles[f].end());
  }
}

/// The rms distance of some of the input's faces from the output.
double rough_error(const Reduction& mesh) {
  constexpr std::size_t samples = 512;
  const Wedge_mesh& input = *mesh.input;
  if (mesh.output.mesh.triangles.empty()) return 0;
  const Triangle_tree tree(mesh.output.mesh.positions, mesh.output.mesh.triangles);
  Vec2 sums{};
  for (std::size_t f = 0; f < input.triangles.size(); f += input.triangles.size() / samples + 1) {
    const Corners t = corners_of(input.positions, input.triangles[f]);
    sums = {sums[0] + area(t) * tree.closest(centroid(t)).squared_distance, sums[1] + area(t)};
  }
  return sums[1] > 0 ? std::sqrt(sums[0] / sums[1]) : 0;
}

/// The constraints of each part, by its own numbers.
std::vector<Constraints> constraints_of_parts(const Scene_data& scene, const Must_keep& keep) {
  const Constraints& all = keep.constraints;
  std::vector<std::size_t> starts{0};
  for (const Part& part : scene.parts)
    starts.push_back(starts.back() + part.mesh.positions.size() * part.placements.size());
  check_range(all, starts.back());
  std::vector<Constraints> own(scene.parts.size(), {{}, all.lock_border});
  const auto in_part = [&](Index v) {
    const auto i = static_cast<std::size_t>(std::upper_bound(starts.begin(), starts.end(), v) -
                                            starts.begin() - 1);
    return std::pair{i, static_cast<Index>((v - starts[i]) % scene.parts[i].mesh.positions.size())};
  };
  for (const Index v : all.locked_vertices)
    own[in_part(v).first].locked_vertices.push_back(in_part(v).second);
  for (const auto& [a, b] : all.feature_edges) {
    if (in_part(a).first != in_part(b).first)
      throw Option_error(
          fmt::format("the ends of the feature edge ({}, {}) are in different meshes", a, b));
    own[in_part(a).first].feature_edges.push_back({in_part(a).second, in_part(b).second});
  }
  if (!keep.region) return own;
  const std::vector<bool> inside = members_of(*keep.region, scene.faces());
  for (std::size_t i = 0, first = 0; i < scene.parts.size(); ++i) {
    const std::vector<Triangle>& triangles = scene.parts[i].mesh.triangles;
    for (std::size_t copy = 0; copy < scene.parts[i].placements.size();
         ++copy, first += triangles.size())
      lock_outside(inside, first, triangles, own[i]);
  }
  return own;
}

}  // namespace

Prepared_scene::Prepared_scene(const Scene_data& scene, const std::optional<Length>& weld,
                               const Must_keep& keep) {
  for (const Part& part : scene.parts) validate(part.mesh);
  box_ = scene.bounding_box();
  if (scene.output_grids != Output_grids::none) parts_on_grids_ = scene.parts.size();
  const std::vector<Constraints> constraints = constraints_of_parts(scene, keep);
  const double diagonal = box_.diagonal();
  const Scene_contacts contacts =
      keep.contacts ? find_contacts(scene, box_, weld_tolerance(1, weld, diagonal))
                    : without_contacts(scene);
  items_ = made_in_parallel(contacts.sets.size(), [&](std::size_t set) {
    const std::vector<std::size_t>& parts = contacts.sets[set];
    Working_frame frame(scene, parts, contacts.tolerance, keep.stored_coordinates);
    Prepared_mesh prepared =
        frame.prepare(scene, weld_tolerance(frame.scale(), weld, diagonal), keep);
    Constraints joined{{}, keep.constraints.lock_border, {}, keep.constraints.feature_angle};
    for (std::size_t m = 0; m < parts.size(); ++m) {
      for (const auto& [a, b] : constraints[parts[m]].feature_edges)
        joined.feature_edges.push_back({frame.first_vertex(m) + a, frame.first_vertex(m) + b});
      for (const auto* list :
           {&constraints[parts[m]].locked_vertices, &contacts.locked[parts[m]]}) {
        for (const Index v : *list) joined.locked_vertices.push_back(frame.first_vertex(m) + v);
      }
    }
    const bool is_left = keep.error && frame.pose_spread() * frame.scale() >
                                           most_pose_spread * keep.error->in_units(diagonal);
    if (is_left) joined.locked_vertices = all_indices(scene.parts[parts[0]].mesh.positions.size());
    prepared.constrain(std::move(joined));
    return Item{std::move(frame), std::move(prepared), is_left};
  });
  for (Item& item : items_) {
    if (!item.frame) continue;
    const Working_frame& frame = *item.frame;
    if (item.is_left)
      warnings_.push_back(fmt::format(
          "mesh {} is left as it is: it is drawn in several poses, and a bound holds for one",
          frame.part(0)));
    frame_rounding_ =
        std::max(frame_rounding_,
                 frame.scale() * (frame.rounding() + (item.is_left ? 0 : frame.pose_spread())));
    add_reduction(item, frame.scale(), frame.placements());
    if (const Part& part = scene.parts[frame.part(0)]; keep.likeness && part.moves) {
      auto motion = std::make_shared<const Motion>(part, item.prepared.mesh().attributes);
      if (motion->empty()) continue;
      reductions_.back().motion = std::move(motion);
      // A file holds the weights and the offsets as floats.
      const Box own = bounding_box(item.prepared.mesh().positions);
      frame_rounding_ = std::max(
          frame_rounding_, frame.scale() * float_step * (length(own.center()) + own.diagonal()));
    }
  }
}

Prepared_scene::Prepared_scene(Wedge_mesh connected, const std::optional<Length>& weld,
                               const Must_keep& keep) {
  if (weld) throw Option_error("a Surface_mesh is not welded; its connectivity is taken as it is");
  validate_positions(connected.positions);
  validate_attributes(connected.attributes, 3 * connected.triangles.size());
  check_range(keep.constraints, connected.positions.size());
  box_ = bounding_box(connected.positions, connected.triangles);
  Constraints constraints = keep.constraints;
  if (keep.region)
    lock_outside(members_of(*keep.region, connected.triangles.size()), 0, connected.triangles,
                 constraints);
  Item& item = items_.emplace_back(Item{std::nullopt, Prepared_mesh(std::move(connected))});
  item.prepared.constrain(std::move(constraints));
  if (!item.prepared.mesh().triangles.empty()) add_reduction(item, 1, {Transform{}});
}

void Prepared_scene::add_reduction(Item& item, double scale, std::vector<Transform> placements) {
  Repairs repairs = item.prepared.repairs();
  repairs.farthest_weld *= scale;
  repairs_.add(repairs);
  const double size = box_.longest_side() > 0 ? box_.longest_side() : 1;
  reductions_.push_back({&item.prepared.mesh(), size / scale, std::move(placements),
                         item.frame ? item.frame->rounding() : 0});
  reductions_.back().origin = &item.prepared;
}

void Prepared_scene::ask_for_sizes(const Local_sizes& sizes) {
  if (sizes.of_faces.empty() && sizes.attribute.empty()) return;
  std::set<std::string> found;
  for (Reduction& mesh : reductions_) {
    const Wedge_mesh& input = *mesh.input;
    const double scale = Goal{std::nullopt, box_}.scale_of(mesh);
    const double* values = sizes.attribute.empty()
                               ? nullptr
                               : named_scalar(input.attributes, sizes.attribute).values.data();
    std::vector<Size_field::Wish> wishes;
    for (Index f = 0; f < input.triangles.size(); ++f) {
      const Triangle& t = input.triangles[f];
      for (const auto& [name, size] : sizes.of_faces) {
        if (name.empty() || !mesh.origin->has_name(f, name)) continue;
        wishes.push_back({t, size.in_units(box_.diagonal()) / scale});
        found.insert(name);
      }
      if (values == nullptr) continue;
      const Triangle& w = input.wedges[f];
      for (std::size_t k = 0; k < 3; ++k)
        wishes.push_back({{t[k], t[k], t[k]}, values[w[k]] / scale});
      const auto [least, most] = std::minmax({values[w[0]], values[w[1]], values[w[2]]});
      if (least > 0) wishes.push_back({t, most / scale});
    }
    mesh.sizes = std::make_shared<const Size_field>(input.positions, std::move(wishes));
  }
  for (const auto& wish : sizes.of_faces) {
    if (found.count(wish.first) == 0)
      throw Option_error(fmt::format("no face is named '{}'", wish.first));
  }
}

void Prepared_scene::keep_planes(std::optional<std::size_t> faces, std::optional<Length> error) {
  std::vector<Plane_finder> finders;
  std::vector<double> weights;
  double drawn_area = 0;
  for (std::size_t i = 0; i < reductions_.size(); ++i) {
    double& weight = weights.emplace_back();
    for (const Transform& placement : reductions_[i].placements)
      weight += square(placement.stretch());
    drawn_area += weight * finders.emplace_back(items_[i].prepared.mesh()).area();
  }
  const double least_share = std::max(
      large_plane_share, large_plane_in_faces / static_cast<double>(faces_in(reductions_)));
  double expected_error = error ? error->in_units(box_.diagonal()) : 0;
  if (faces) {
    // That of an even mesh on a round shape. With both goals, the run stops at the lesser.
    const double at_count = std::sqrt(drawn_area) / static_cast<double>(*faces);
    expected_error = error ? std::min(expected_error, at_count) : at_count;
  }
  for (std::size_t i = 0; i < finders.size(); ++i) {
    finders[i].keep_planes(least_share * drawn_area / weights[i], reductions_[i].rounding,
                           expected_error / reductions_[i].placements[0].stretch());
    finders[i].keep_rims(reductions_[i].rounding);
  }
}

std::size_t Prepared_scene::find_intersections(Intersections wanted) {
  std::size_t piercing = 0;
  for (std::size_t i = 0; i < reductions_.size() && wanted != Intersections::allowed; ++i) {
    Reduction& mesh = reductions_[i];
    const double depth = std::max(planar_tolerance(mesh.input->positions), mesh.rounding);
    const Contact_counts counts =
        count_contacts(mesh.input->positions, mesh.input->triangles, depth);
    if (wanted >= Intersections::none || counts.piercing == 0) mesh.touching_depth = depth;
    mesh.is_clean = counts.piercing + counts.touching == 0;
    piercing += counts.piercing;
  }
  return piercing;
}

void Prepared_scene::confine(const std::vector<Kept_plane>& walls) {
  constexpr std::size_t most_planes = 8 * sizeof(Plane_set);
  assert(walls.size() < most_planes);
  for (Item& item : items_) {
    Wedge_mesh& mesh = item.prepared.mesh();
    if (mesh.planes.size() + walls.size() > most_planes) {
      mesh.planes.resize(most_planes - walls.size());
      for (Plane_set& own : mesh.planes_at) own &= (Plane_set{1} << mesh.planes.size()) - 1;
    }
    mesh.planes.insert(mesh.planes.end(), walls.begin(), walls.end());
  }
}

Prepared_scene::Restored Prepared_scene::restore() {
  Restored restored;
  restored.needs.resize(parts_on_grids_);
  for (std::size_t i = 0; i < reductions_.size(); ++i) {
    const Item& item = items_[i];
    if (!item.frame) {
      fill_facet_normals(restored.connected.emplace(std::move(reductions_[i].output)).mesh);
      continue;
    }
    for (std::size_t m = 0; parts_on_grids_ > 0 && m < item.frame->members(); ++m)
      restored.needs[item.frame->part(m)] =
          m > 0 ? restored.needs[item.frame->part(0)]
                : Grid_need{item.frame->scale() * rough_error(reductions_[i]),
                            reductions_[i].touching_depth.has_value()};
    std::vector<Index> source_face;
    Indexed_mesh result = item.prepared.restore(std::move(reductions_[i].output), &source_face);
    const double moved =
        item.frame->split(std::move(result), std::move(source_face), restored.meshes);
    if (item.is_left) {
      restored.meshes.pop_back();
    } else {
      restored.moved = std::max(restored.moved, moved * item.frame->scale());
    }
  }
  return restored;
}

}  // namespace whittle::internal
