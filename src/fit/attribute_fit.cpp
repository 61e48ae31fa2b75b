// SPDX-License-Identifier: GPL-3.0-or-later
#include "fit/attribute_fit.h"

#include "collapse/validity.h"
#include "fit/vertex_steps.h"

namespace whittle::internal {
namespace {

/// A mass matrix is well conditioned, so this many reach the samples' own noise.
constexpr int jacobi_iterations = 16;
/// Jacobi's step on the row sums converges for any factor under 2.
constexpr double over_relaxation = 1.5;
/// Holds a wedge near its value, about as firmly as this many samples on each of its faces would.
/// That evens out the noise of a few samples, and counts for little against many.
constexpr double attribute_damping = 1;

/// The normal equations, face by face: all attributes share the matrix.
struct Equations {
  std::vector<Symmetric> mass;
  /// One row a wedge.
  std::vector<double> pull;
};

Equations assemble(const Corner_table& mesh, const Correspondence& original,
                   const std::vector<Match>& matches) {
  const std::size_t width = mesh.attributes.width();
  Equations equations{std::vector<Symmetric>(mesh.faces.size()),
                      std::vector<double>(mesh.attributes.rows() * width)};
  std::vector<double> residuals(width);
  for (const Match& match : matches) {
    if (!original.same_chart(mesh, match)) continue;
    attribute_residuals(mesh, original, match, residuals.data());
    const Vec3 b = match.barycentric();
    equations.mass[match.face].add_outer(b, match.weight);
    for (std::size_t k = 0; k < 3; ++k) {
      double* pull = &equations.pull[mesh.wedges[match.face][k] * width];
      for (std::size_t j = 0; j < width; ++j) pull[j] += match.weight * b[k] * residuals[j];
    }
  }
  const double damping = attribute_damping * static_cast<double>(mesh.faces.size()) /
                         static_cast<double>(matches.size());
  for (Index f = 0; f < mesh.faces.size(); ++f)
    equations.mass[f].add_identity(damping * area(mesh.corners(f)) / original.area());
  return equations;
}

/// For each wedge, the first of its vertex that holds the same values in `slot`; `no_index` if
/// locked. Such wedges are one unknown, so that a seam in another attribute opens none in this.
std::vector<Index> unknowns_of(const Corner_table& mesh, const Attribute_table::Slot& slot) {
  std::vector<Index> unknown(mesh.attributes.rows(), no_index);
  std::vector<Index> distinct;
  for (Index v = 0; v < mesh.vertices.size(); ++v) {
    if (mesh.vertices[v].locked) continue;
    distinct.clear();
    mesh.for_each_spoke(v, [&](const Spoke& spoke) {
      const Index w = mesh.wedge(spoke.corner);
      const double* values = mesh.attributes.row(w) + slot.offset;
      const auto same = std::find_if(distinct.begin(), distinct.end(), [&](Index other) {
        return std::equal(values, values + slot.width, mesh.attributes.row(other) + slot.offset);
      });
      unknown[w] = same == distinct.end() ? distinct.emplace_back(w) : *same;
    });
  }
  return unknown;
}

/// Jacobi iteration on the row sums, which always converges for a mass matrix.
std::vector<double> solve_column(const Corner_table& mesh, const Equations& equations,
                                 const std::vector<Index>& unknown, std::size_t column) {
  // Locked wedges share the last entry, which stays zero.
  const std::size_t count = unknown.size();
  const auto entry = [&](Index w) { return std::min<std::size_t>(unknown[w], count); };
  std::vector<double> pull(count + 1);
  std::vector<double> lumped(count + 1);
  std::vector<double> change(count + 1);
  for (Index w = 0; w < count; ++w)
    pull[entry(w)] += equations.pull[w * mesh.attributes.width() + column];
  for (std::size_t f = 0; f < mesh.faces.size(); ++f) {
    const Vec3 sums = equations.mass[f].times({1, 1, 1});
    for (std::size_t k = 0; k < 3; ++k) lumped[entry(mesh.wedges[f][k])] += sums[k];
  }
  std::vector<double> residual;
  for (int iteration = 0; iteration < jacobi_iterations; ++iteration) {
    residual = pull;
    for (std::size_t f = 0; f < mesh.faces.size(); ++f) {
      const Triangle& w = mesh.wedges[f];
      const Vec3 product =
          equations.mass[f].times({change[entry(w[0])], change[entry(w[1])], change[entry(w[2])]});
      for (std::size_t k = 0; k < 3; ++k) residual[entry(w[k])] -= product[k];
    }
    for (std::size_t i = 0; i < count; ++i)
      change[i] += lumped[i] > 0 ? over_relaxation * residual[i] / lumped[i] : 0;
  }
  return change;
}

void fit_slot(Collapser& collapser, const Equations& equations, const Attribute_table::Slot& slot) {
  Corner_table& mesh = collapser.mesh();
  Attribute_table& table = mesh.attributes;
  const std::vector<Index> unknown = unknowns_of(mesh, slot);
  std::vector<double> fitted(unknown.size() * slot.width);
  for (std::size_t j = 0; j < slot.width; ++j) {
    const std::vector<double> change = solve_column(mesh, equations, unknown, slot.offset + j);
    for (Index w = 0; w < unknown.size(); ++w)
      fitted[w * slot.width + j] = table.row(w)[slot.offset + j] + change[w];
  }
  for (std::size_t i = 0; i < fitted.size(); i += slot.width)
    Attribute_table::constrain(slot, &fitted[i]);
  const auto values = [&](Index w) { return table.row(w) + slot.offset; };
  const Collapser::Row_source row_for = [&](Index w, double* row) {
    std::copy_n(table.row(w), table.width(), row);
    std::copy_n(&fitted[unknown[w] * slot.width], slot.width, row + slot.offset);
  };
  const auto stays_upright = [&](const Spoke& spoke) {
    const Triangle w = mesh.wedges_from(spoke.corner);
    return slot.kind != Attribute_kind::texcoord ||
           keeps_orientation(values(w[0]), &fitted[unknown[w[0]] * slot.width], values(w[1]),
                             values(w[2]));
  };
  const auto plan = [&](Index v, Workspace& work) {
    const bool is_valid = !mesh.vertices[v].locked &&
                          std::all_of(work.stars[0].begin(), work.stars[0].end(), stays_upright) &&
                          collapser.plan_rows(v, row_for, work);
    return is_valid ? std::optional(v) : std::nullopt;
  };
  const auto commit = [&](Index /*v*/, Index /*planned*/, Workspace& work) {
    collapser.commit_rows(work);
  };
  const bool is_direction =
      slot.kind == Attribute_kind::normal || slot.kind == Attribute_kind::tangent;
  if (collapser.guards().holds_rows() && !is_direction)
    return step_at_each_vertex(collapser, plan, commit);
  if (slot.kind != Attribute_kind::texcoord) {
    // No guard looks at these.
    for (Index w = 0; w < unknown.size(); ++w) {
      if (unknown[w] != no_index)
        std::copy_n(&fitted[unknown[w] * slot.width], slot.width, values(w));
    }
    return;
  }
  Workspace work;
  for (Index v = 0; v < mesh.vertices.size(); ++v) {
    mesh.gather(v, work.stars[0]);
    if (plan(v, work)) collapser.commit_rows(work);
  }
}

}  // namespace

void attribute_residuals(const Corner_table& mesh, const Correspondence& original,
                         const Match& match, double* residuals) {
  original.original_row(match, residuals);
  const Triangle& w = mesh.wedges[match.face];
  const Vec3 b = match.barycentric();
  const Attribute_table& table = mesh.attributes;
  for (std::size_t j = 0; j < table.width(); ++j) {
    const double first = table.row(w[0])[j];
    residuals[j] -=
        first + b[1] * (table.row(w[1])[j] - first) + b[2] * (table.row(w[2])[j] - first);
  }
}

void fit_attributes(Collapser& collapser, const Correspondence& original,
                    const std::vector<Match>& matches) {
  const Corner_table& mesh = collapser.mesh();
  const Equations equations = assemble(mesh, original, matches);
  for (const Attribute_table::Slot& slot : mesh.attributes.slots()) {
    const bool interpolated_only = slot.kind == Attribute_kind::displacement;
    if (Attribute_table::is_continuous(slot.kind) && !interpolated_only)
      fit_slot(collapser, equations, slot);
  }
}

}  // namespace whittle::internal
