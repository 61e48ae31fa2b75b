// SPDX-License-Identifier: GPL-3.0-or-later
#include "progressive/recorder.h"

#include "support/select.h"

namespace whittle::internal {

Recorder::Recorder(Collapser& collapser, Indexed_mesh input, std::vector<Index> vertex_of)
    : collapser_(collapser),
      input_(std::move(input)),
      vertex_of_(std::move(vertex_of)),
      collapses_(collapser.mesh().vertices.size()),
      ranks_(input_.triangles.size()),
      apexes_(ranks_.size()) {
  assert(collapser.mesh().faces.size() == input_.triangles.size());
  for (const Triangle& t : input_.triangles)
    corners_.push_back({{{no_index, t[0]}, {no_index, t[1]}, {no_index, t[2]}}});
  collapser.observe(
      [this](const Collapse_plan& plan, const Workspace& work) { record(plan, work); });
}

void Recorder::record(const Collapse_plan& plan, const Workspace& work) {
  const Corner_table& mesh = collapser_.mesh();
  const Index name = mesh.vertex_name[plan.kept == plan.a ? plan.b : plan.a];
  Collapse& collapse = collapses_[name];
  collapse.rank = {plan.cost, 1};
  collapse.position = plan.position;
  collapse.rows = work.merged_rows;
  collapse.changes.reserve(work.stars[0].size() + work.stars[1].size());
  for (std::size_t end = 0; end < 2; ++end) {
    for (const Spoke& spoke : work.stars[end]) {
      const Index face = mesh.faces[face_of(spoke.corner)].name;
      collapse.rank = std::max(collapse.rank, {ranks_[face].first, ranks_[face].second + 1});
      if (spoke.touches(end == 0 ? plan.b : plan.a)) {
        if (end == 1) continue;
        collapse.dying.push_back(face);
        apexes_[face] =
            static_cast<std::uint8_t>(spoke.next == plan.b ? previous_corner(slot_of(spoke.corner))
                                                           : next_corner(slot_of(spoke.corner)));
        continue;
      }
      const Index merged = mesh.has_wedges() ? work.merge.merged_of(mesh.wedge(spoke.corner)) : 0;
      Wedge& wedge = corners_[face][slot_of(spoke.corner)];
      collapse.changes.push_back({3 * face + slot_of(spoke.corner), wedge, merged});
      wedge = {name, merged};
    }
  }
  for (const Corner_change& change : collapse.changes) ranks_[change.corner / 3] = collapse.rank;
}

/// Numbers nodes, wedges and faces as the splits bring them in.
class Recorder::Builder {
 public:
  explicit Builder(const Recorder& recorder)
      : recorder_(recorder),
        input_(recorder.input_),
        face_number_(input_.triangles.size(), no_index),
        node_number_(recorder.collapses_.size() * 2, no_index),
        leaf_number_(input_.positions.size(), no_index),
        merged_number_(recorder.collapses_.size()) {
    for (const Attribute& attribute : input_.attributes)
      result_.attributes.push_back(header_of(attribute));
  }

  Split_sequence build() {
    std::vector<Index> order;
    std::vector<bool> dies(input_.triangles.size());
    for (Index name = 0; name < recorder_.collapses_.size(); ++name) {
      if (!recorder_.collapses_[name].dying.empty()) order.push_back(name);
      for (const Index face : recorder_.collapses_[name].dying) dies[face] = true;
    }
    std::sort(order.begin(), order.end(), [&](Index a, Index b) {
      return std::make_pair(recorder_.collapses_[a].rank, a) >
             std::make_pair(recorder_.collapses_[b].rank, b);
    });
    for (Index face = 0; face < dies.size(); ++face) {
      if (!dies[face]) add_face(face);
    }
    Indexed_mesh& frame = result_.frame.parts[0].mesh;
    for (const auto& line : input_.lines)
      frame.lines.push_back({number({no_index, line[0]}), number({no_index, line[1]})});
    for (const Index v : input_.points) frame.points.push_back(number({no_index, v}));
    close_level();
    for (const Index name : order) add_split(name);
    frame.face_groups = select(input_.face_groups, result_.input_face);
    frame.face_attributes = select_rows(input_.face_attributes, result_.input_face);
    frame.position_type = input_.position_type;
    return std::move(result_);
  }

 private:
  Index node_of(const Wedge& wedge, bool is_base) {
    Index& node = node_number_[wedge.collapse != no_index
                                   ? wedge.collapse
                                   : recorder_.collapses_.size() + recorder_.vertex_of_[wedge.row]];
    // In a split, the only new nodes are its two children. A locked one may be there already, for a
    // line.
    if (node == no_index || (!is_base && node < first_child_)) {
      node = static_cast<Index>(result_.nodes.size());
      result_.nodes.push_back(wedge.collapse != no_index
                                  ? recorder_.collapses_[wedge.collapse].position
                                  : input_.positions[wedge.row]);
    }
    return node;
  }

  Index number(const Wedge& wedge, bool is_child = false) {
    const Index node = node_of(wedge, !is_child);
    if (wedge.collapse != no_index && merged_number_[wedge.collapse].size() <= wedge.row)
      merged_number_[wedge.collapse].resize(wedge.row + 1, no_index);
    Index& known = wedge.collapse != no_index ? merged_number_[wedge.collapse][wedge.row]
                                              : leaf_number_[wedge.row];
    if (known != no_index && result_.node_of_wedge[known] == node) return known;
    known = static_cast<Index>(result_.node_of_wedge.size());
    result_.node_of_wedge.push_back(node);
    result_.input_vertex.push_back(wedge.collapse == no_index ? wedge.row : no_index);
    if (wedge.collapse != no_index) {
      append_row(result_.attributes,
                 recorder_.collapses_[wedge.collapse].rows.data() +
                     wedge.row * recorder_.collapser_.mesh().attributes.width());
      return known;
    }
    for (std::size_t a = 0; a < input_.attributes.size(); ++a)
      result_.attributes[a].values.insert(result_.attributes[a].values.end(),
                                          row_of(input_.attributes[a], wedge.row),
                                          row_of(input_.attributes[a], wedge.row + 1));
    return known;
  }

  /// `apex` is the corner that is no child of the split, if this is not a face of the base.
  void add_face(Index face, std::optional<std::size_t> apex = std::nullopt) {
    face_number_[face] = static_cast<Index>(result_.faces.size());
    result_.input_face.push_back(face);
    Triangle wedges{};
    for (std::size_t k = 0; k < 3; ++k)
      wedges[k] = number(recorder_.corners_[face][k], apex && k != *apex);
    result_.faces.push_back(wedges);
  }

  void add_split(Index name) {
    const Collapse& collapse = recorder_.collapses_[name];
    first_child_ = static_cast<Index>(result_.nodes.size());
    std::vector<Corner_change> changes = collapse.changes;
    for (Corner_change& change : changes)
      change.corner = 3 * face_number_[change.corner / 3] + change.corner % 3;
    std::sort(changes.begin(), changes.end(),
              [](const Corner_change& a, const Corner_change& b) { return a.corner < b.corner; });
    result_.parents.push_back(node_number_[name]);
    for (const Corner_change& change : changes)
      result_.changes.push_back(
          {change.corner, merged_number_[name][change.merged], number(change.fine, true)});
    for (const Index face : collapse.dying) add_face(face, recorder_.apexes_[face]);
    close_level();
  }

  void close_level() {
    result_.levels.push_back({static_cast<Index>(result_.changes.size()),
                              static_cast<Index>(result_.faces.size()),
                              static_cast<Index>(result_.node_of_wedge.size())});
  }

  const Recorder& recorder_;
  const Indexed_mesh& input_;
  Split_sequence result_;
  Index first_child_ = 0;
  std::vector<Index> face_number_;
  std::vector<Index> node_number_;
  std::vector<Index> leaf_number_;
  std::vector<std::vector<Index>> merged_number_;
};

Split_sequence Recorder::finish() const { return Builder(*this).build(); }

}  // namespace whittle::internal
