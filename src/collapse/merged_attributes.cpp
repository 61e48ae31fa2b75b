// SPDX-License-Identifier: GPL-3.0-or-later
#include "collapse/merged_attributes.h"

namespace whittle::internal {
namespace {

void interpolate_old_faces(const Corner_table& mesh, const Vec3& position, Index merged,
                           Workspace& work, double* row) {
  for (const Wedge_merge::Member& member : work.merge.members()) {
    if (member.merged != merged || mesh.position(work.stars[member.end].center()) != position)
      continue;
    std::copy_n(mesh.attributes.row(member.wedge), mesh.attributes.width(), row);
    return;
  }
  Projection nearest{{1, 0, 0}, infinity};
  const Triangle* wedges = nullptr;
  for (std::size_t end = 0; end < 2; ++end) {
    const Star& star = work.stars[end];
    for (std::size_t f = 0; f < star.size(); ++f) {
      if (work.merge.merged_at(end, f) != merged ||
          (end == 1 && star[f].touches(work.stars[0].center())))
        continue;
      const Projection found =
          project(position, mesh.corners(Triangle{star.center(), star[f].next, star[f].previous}));
      if (wedges == nullptr || found.squared_distance < nearest.squared_distance) {
        nearest = found;
        wedges = &star.wedges(f);
      }
    }
  }
  assert(wedges != nullptr);
  mesh.attributes.interpolate(*wedges, nearest.barycentric, row);
}

/// A seam in one attribute must not open one in the others: where two wedges of a vertex agreed in
/// an attribute, the wedges that they become take the mean.
void keep_shared_values(const Corner_table& mesh, const Attribute_table::Slot& slot,
                        Workspace& work) {
  const Attribute_table& table = mesh.attributes;
  const auto& members = work.merge.members();
  std::vector<Index>& family = work.indices;
  family.resize(work.merge.size());
  for (Index i = 0; i < family.size(); ++i) family[i] = i;
  for (std::size_t i = 0; i < members.size(); ++i) {
    const double* values = table.row(members[i].wedge) + slot.offset;
    for (std::size_t j = 0; j < i; ++j) {
      if (members[i].end != members[j].end ||
          !std::equal(values, values + slot.width, table.row(members[j].wedge) + slot.offset))
        continue;
      const Index x = family[members[i].merged];
      const Index y = family[members[j].merged];
      std::replace(family.begin(), family.end(), std::max(x, y), std::min(x, y));
      break;
    }
  }
  const auto values_of = [&](std::size_t merged) {
    return &work.merged_rows[merged * table.width() + slot.offset];
  };
  for (std::size_t head = 0; head < family.size(); ++head) {
    double count = 1;
    for (std::size_t i = head + 1; i < family.size() && Attribute_table::is_continuous(slot.kind);
         ++i) {
      if (family[i] != head) continue;
      ++count;
      for (std::size_t j = 0; j < slot.width; ++j)
        values_of(head)[j] += (values_of(i)[j] - values_of(head)[j]) / count;
    }
    if (family[head] != head) std::copy_n(values_of(family[head]), slot.width, values_of(head));
  }
}

/// A direction that has cancelled to nothing falls back to the one that the wedge had.
void constrain(const Attribute_table::Slot& slot, const double* old_row, double* row) {
  double* values = row + slot.offset;
  Attribute_table::constrain(slot, values);
  const bool direction =
      slot.kind == Attribute_kind::normal || slot.kind == Attribute_kind::tangent;
  if (direction && values[0] == 0 && values[1] == 0 && values[2] == 0)
    std::copy_n(old_row + slot.offset, slot.width, values);
}

}  // namespace

double merge_attributes(const Corner_table& mesh, const Metric& metric, const Vec3& position,
                        const std::array<bool, 2>& held, Workspace& work) {
  const Attribute_table& table = mesh.attributes;
  const std::size_t width = table.width();
  const bool weighted = !metric.columns().empty();
  work.merged_rows.resize(work.merge.size() * width);
  for (Index merged = 0; merged < work.merge.size(); ++merged) {
    double* row = &work.merged_rows[merged * width];
    if (metric.columns().size() < width) interpolate_old_faces(mesh, position, merged, work, row);
    if (weighted)
      metric.solve_attributes(mesh, merged, position - mesh.position(work.stars[0].center()), work,
                              row);
  }
  for (const Attribute_table::Slot& slot : table.slots()) {
    if (work.merge.size() > 1 && table.slots().size() > 1) keep_shared_values(mesh, slot, work);
    for (std::size_t merged = 0; merged < work.merge.size(); ++merged)
      constrain(slot, table.row(work.merge.leader(merged)), &work.merged_rows[merged * width]);
  }
  double cost = 0;
  for (const Wedge_merge::Member& member : work.merge.members()) {
    if (!held[member.end]) continue;
    double* row = &work.merged_rows[member.merged * width];
    if (weighted) cost += metric.excess(member.merged, row, table.row(member.wedge), work);
    std::copy_n(table.row(member.wedge), width, row);
  }
  return cost;
}

}  // namespace whittle::internal
