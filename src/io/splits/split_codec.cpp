// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/splits/split_codec.h"

#include <cstring>

#include "geometry/triangle.h"
#include "mesh/attribute_table.h"

namespace whittle::internal {
namespace {

constexpr double farthest_step = 0x1p52;

std::int64_t step_of(const Lattice& lattice, double value) {
  return std::llround(
      std::clamp((value - lattice.origin) * lattice.scale, -farthest_step, farthest_step));
}

std::int64_t checked_sum(std::int64_t predicted, std::int64_t change) {
  require(
      std::abs(static_cast<double>(predicted) + static_cast<double>(change)) <= 2 * farthest_step,
      "a value is out of range");
  return predicted + change;
}

/// Codes the bits of `value` as their difference from those of `near`.
template <class Real, class Bits>
Real code_bits(Streams& streams, Real near, Real value) {
  std::array<Bits, 2> bits{};
  std::memcpy(bits.data(), &near, sizeof near);
  std::memcpy(&bits[1], &value, sizeof value);
  bits[0] += static_cast<Bits>(streams.signed_number(
      Stream::residual, static_cast<std::make_signed_t<Bits>>(bits[1] - bits[0])));
  std::memcpy(&value, bits.data(), sizeof value);
  return value;
}

}  // namespace

double Split_codec::code_residual(const Lattice& lattice, std::int64_t k, double value) {
  const double near = lattice.origin + static_cast<double>(k) / lattice.scale;
  if (!lattice.exact) return near;
  const bool same = value == near && std::signbit(value) == std::signbit(near);
  const bool is_float = rounded_to_float({value, 0, 0})[0] == value;
  // On a fine lattice a float is the same only by chance, and to say so would break a long run.
  const std::uint8_t kind =
      streams_->byte(Stream::count, same && (!is_float || lattice.scale <= 65535) ? 0
                                    : is_float                                    ? 1
                                                                                  : 2);
  const auto narrow = [](double x) { return static_cast<float>(std::clamp(x, -3.4e38, 3.4e38)); };
  const double result =
      kind == 0   ? near
      : kind == 1 ? code_bits<float, std::uint32_t>(*streams_, narrow(near), narrow(value))
                  : code_bits<double, std::uint64_t>(*streams_, near, value);
  require(std::isfinite(result), "a value is not finite");
  return result;
}

void Split_codec::code_rows(std::vector<Attribute>& into, const std::vector<Attribute>* from,
                            std::size_t first_lattice, Index row, Index like) {
  for (std::size_t a = 0; a < into.size(); ++a) {
    const Lattice& lattice = coding_.attributes[first_lattice + a];
    for (std::size_t j = 0; j < into[a].width; ++j) {
      const double value = from != nullptr ? row_of((*from)[a], row)[j] : 0;
      const std::int64_t predicted =
          like == no_index ? 0 : step_of(lattice, row_of(into[a], like)[j]);
      into[a].values.push_back(code_residual(
          lattice,
          checked_sum(predicted, streams_->signed_number(Stream::attribute,
                                                         step_of(lattice, value) - predicted)),
          value));
    }
  }
}

Split_codec::Point Split_codec::point_of(Index node) const {
  Point point{};
  for (std::size_t d = 0; source_ != nullptr && d < 3; ++d)
    point[d] = step_of(coding_.position[d], source_->nodes[node][d]);
  return point;
}

void Split_codec::add_node(const Point& point) {
  const Vec3 actual = known([&](const Split_sequence& s) { return s.nodes[out_.nodes.size()]; });
  Vec3& position = out_.nodes.emplace_back();
  for (std::size_t d = 0; d < 3; ++d)
    position[d] = code_residual(coding_.position[d], point[d], actual[d]);
  points_.push_back(point);
  stars_.emplace_back();
  wedges_at_.emplace_back();
}

void Split_codec::add_wedge(Index node, Index like) {
  const auto wedge = static_cast<Index>(out_.node_of_wedge.size());
  out_.node_of_wedge.push_back(node);
  wedges_at_[node].push_back(wedge);
  code_rows(out_.attributes, source_ != nullptr ? &source_->attributes : nullptr, 0, wedge, like);
  if (!coding_.ordered) return;
  const Index actual = known([&](const Split_sequence& s) { return s.input_vertex[wedge]; });
  const std::int64_t step = std::int64_t{actual} - last_input_vertex_;
  const std::int64_t coded = streams_->signed_number(Stream::vertex_order, actual == no_index ? 0
                                                                           : step < 0         ? step
                                                                                      : step + 1);
  const bool is_input = coded != 0;
  last_input_vertex_ += static_cast<Index>(coded > 0 ? coded - 1 : coded);
  out_.input_vertex.push_back(is_input ? last_input_vertex_ : no_index);
}

/// A wedge of `node`, by its place among the node's wedges from the newest back, or a new one.
Index Split_codec::code_wedge(Index node, Index actual, Index like) {
  const std::vector<Index>& wedges = wedges_at_[node];
  const auto place =
      static_cast<std::size_t>(std::find(wedges.rbegin(), wedges.rend(), actual) - wedges.rbegin());
  const std::size_t coded = wedges.empty() ? 0 : streams_->number(Stream::wedge, place);
  require(coded <= wedges.size(), "a wedge is out of range");
  if (coded < wedges.size()) return wedges[wedges.size() - 1 - coded];
  add_wedge(node, like);
  return wedges.back();
}

void Split_codec::add_face(const Triangle& wedges, Index like) {
  const auto face = static_cast<Index>(out_.faces.size());
  out_.faces.push_back(wedges);
  state_.push_back(wedges);
  for (Index k = 0; k < 3; ++k) stars_[out_.node_of_wedge[wedges[k]]].push_back(3 * face + k);
  const auto code_like = [&](Stream stream, std::vector<Index>& list, Index actual) {
    const Index predicted = like == no_index ? 0 : list[like];
    list.push_back(predicted + static_cast<Index>(streams_->signed_number(
                                   stream, std::int64_t{actual} - predicted)));
  };
  Part& frame = out_.frame.parts[0];
  if (coding_.ordered)
    code_like(Stream::face_order, out_.input_face,
              known([&](const Split_sequence& s) { return s.input_face[face]; }));
  if (coding_.has_groups)
    code_like(Stream::group, frame.mesh.face_groups, known([&](const Split_sequence& s) {
                return s.frame.parts[0].mesh.face_groups[face];
              }));
  require(frame.group_index(face) < frame.groups.size(), "a group is out of range");
  code_rows(frame.mesh.face_attributes,
            source_ != nullptr ? &source_->frame.parts[0].mesh.face_attributes : nullptr,
            out_.attributes.size(), face, like);
}

void Split_codec::code_base(Streams& streams) {
  streams_ = &streams;
  const std::size_t nodes = streams.number(
      Stream::count, known([](const Split_sequence& s) { return s.first_child(0); }));
  for (Index node = 0; node < nodes; ++node) {
    Point point = point_of(node);
    for (std::size_t d = 0; d < 3; ++d) {
      const std::int64_t last = node == 0 ? 0 : points_.back()[d];
      point[d] = checked_sum(last, streams.signed_number(Stream::span, point[d] - last));
    }
    add_node(point);
    place_.push_back(node);
    in_use_.push_back(node);
  }
  const std::size_t wedges = streams.number(
      Stream::count, known([](const Split_sequence& s) { return s.levels[0].wedges; }));
  const auto code_back = [&](std::size_t count, Index actual) {
    const std::size_t index = streams.number(Stream::wedge, count - 1 - actual);
    require(index < count, "an index is out of range");
    return static_cast<Index>(count - 1 - index);
  };
  for (Index w = 0; w < wedges; ++w)
    add_wedge(code_back(nodes, known([&](const Split_sequence& s) { return s.node_of_wedge[w]; })),
              w - 1);
  const std::size_t faces = streams.number(
      Stream::count, known([](const Split_sequence& s) { return s.levels[0].faces; }));
  for (Index f = 0; f < faces; ++f) {
    Triangle t = known([&](const Split_sequence& s) { return s.faces[f]; });
    for (Index& w : t) w = code_back(wedges, w);
    add_face(t, f - 1);
  }
  require(faces > 0, "the base has no faces");
  out_.levels.push_back({0, static_cast<Index>(faces), static_cast<Index>(wedges)});
}

/// The span between the children, and then where their middle lies from the parent. Both are nearly
/// square to the normal, which predicts the coordinate in which it is largest.
void Split_codec::code_children(Index parent, const Vec3& normal) {
  const auto first = static_cast<Index>(out_.nodes.size());
  const std::array<Point, 2> actual{point_of(first), point_of(first + 1)};
  const auto axis = static_cast<std::size_t>(
      std::max_element(normal.begin(), normal.end(),
                       [](double a, double b) { return std::abs(a) < std::abs(b); }) -
      normal.begin());
  const auto code_vector = [&](Stream along, Stream rise, Point vector) {
    double slope = 0;
    for (const std::size_t d : {next_corner(axis), previous_corner(axis)}) {
      vector[d] = checked_sum(0, streams_->signed_number(along, vector[d]));
      if (normal[axis] != 0) slope -= normal[d] / normal[axis] * static_cast<double>(vector[d]);
    }
    const std::int64_t predicted = std::llround(slope);
    vector[axis] = checked_sum(predicted, streams_->signed_number(rise, vector[axis] - predicted));
    return vector;
  };
  Point span{};
  Point offset{};
  for (std::size_t d = 0; d < 3; ++d) span[d] = actual[1][d] - actual[0][d];
  span = code_vector(Stream::span, Stream::span_rise, span);
  for (std::size_t d = 0; d < 3; ++d) offset[d] = actual[0][d] + span[d] / 2 - points_[parent][d];
  offset = code_vector(Stream::offset, Stream::offset_rise, offset);
  std::array<Point, 2> children{};
  for (std::size_t d = 0; d < 3; ++d) {
    children[0][d] = checked_sum(points_[parent][d], offset[d] - span[d] / 2);
    children[1][d] = checked_sum(children[0][d], span[d]);
  }
  for (const Point& child : children) add_node(child);
  const Index place = place_[parent];
  place_.insert(place_.end(), {place, static_cast<Index>(in_use_.size())});
  in_use_[place] = first;
  in_use_.push_back(first + 1);
}

/// `neighbours` are the parent's, each with the balance of the edge to it among the second child's
/// faces.
void Split_codec::code_new_face(Index first_child,
                                const std::vector<std::pair<Index, int>>& neighbours,
                                Index like_corner) {
  const Triangle actual =
      known([&](const Split_sequence& s) { return s.faces[out_.faces.size()]; });
  Triangle nodes{};
  std::size_t apex = 0;
  for (std::size_t k = 0; source_ != nullptr && k < 3; ++k) {
    nodes[k] = source_->node_of_wedge[actual[k]];
    if (nodes[k] < first_child) apex = k;
  }
  const unsigned layout = streams_->byte(
      Stream::layout,
      static_cast<std::uint8_t>(2 * apex + (nodes[next_corner(apex)] == first_child ? 0 : 1)));
  require(layout < 6, "a face's layout is unknown");
  std::vector<Index> candidates;
  for (const bool likely : {true, false}) {
    for (const auto& [node, balance] : neighbours) {
      if ((balance * (layout % 2 == 0 ? -1 : 1) > 0) == likely) candidates.push_back(node);
    }
  }
  const std::size_t rank = streams_->number(
      Stream::apex,
      static_cast<std::size_t>(std::find(candidates.begin(), candidates.end(), nodes[apex]) -
                               candidates.begin()));
  apex = layout / 2;
  nodes[apex] = rank < candidates.size()
                    ? candidates[rank]
                    : static_cast<Index>(streams_->below(first_child, nodes[apex]));
  nodes[next_corner(apex)] = first_child + layout % 2;
  nodes[previous_corner(apex)] = first_child + 1 - layout % 2;
  Triangle wedges{};
  for (std::size_t k = 0; k < 3; ++k)
    wedges[k] = code_wedge(nodes[k], actual[k], state_[like_corner / 3][like_corner % 3]);
  // The face is predicted from one that shares its apex.
  const std::vector<Index>& around = stars_[nodes[apex]];
  const auto touches_child = [&](Index corner) {
    return std::any_of(state_[corner / 3].begin(), state_[corner / 3].end(),
                       [&](Index w) { return out_.node_of_wedge[w] >= first_child; });
  };
  const auto beside = std::find_if(around.begin(), around.end(), touches_child);
  add_face(wedges, (beside != around.end() ? *beside : like_corner) / 3);
}

void Split_codec::code_split(Streams& streams) {
  streams_ = &streams;
  const std::size_t split = out_.splits();
  const Index parent = in_use_[streams.below(
      in_use_.size(), known([&](const Split_sequence& s) { return place_[s.parents[split]]; }))];
  const std::vector<Index> star = std::move(stars_[parent]);
  require(!star.empty(), "a vertex without faces is split");
  const auto node_at = [&](Index corner, Index step) {
    return out_.node_of_wedge[state_[corner / 3][(corner + step) % 3]];
  };
  Vec3 normal{};
  for (const Index corner : star) {
    Corners t{};
    for (Index k = 0; k < 3; ++k) std::copy_n(points_[node_at(corner, k)].begin(), 3, t[k].begin());
    normal += area_normal(t);
    // Neighbours tend to stand close together in the input.
    const Index neighbour =
        coding_.ordered ? out_.input_vertex[state_[corner / 3][(corner + 1) % 3]] : no_index;
    if (neighbour != no_index) last_input_vertex_ = neighbour;
  }
  const auto first_child = static_cast<Index>(out_.nodes.size());
  code_children(parent, normal);
  out_.parents.push_back(parent);

  const auto fine = [&](std::size_t i) {
    return known(
        [&](const Split_sequence& s) { return s.changes[s.levels[split].changes + i].fine; });
  };
  std::vector<std::pair<Index, int>> neighbours;
  unsigned mask = 0;
  for (std::size_t i = 0; i < star.size(); ++i) {
    if (i % 8 == 0) {
      mask = 0;
      for (std::size_t j = i; source_ != nullptr && j < std::min(i + 8, star.size()); ++j)
        mask |= (source_->node_of_wedge[fine(j)] - first_child) << (j - i);
      mask = streams.byte(Stream::mask, static_cast<std::uint8_t>(mask));
    }
    const Index child = mask >> (i % 8) & 1U;
    for (const Index step : {1U, 2U}) {
      const Index node = node_at(star[i], step);
      auto entry = std::find_if(neighbours.begin(), neighbours.end(),
                                [node](const auto& n) { return n.first == node; });
      if (entry == neighbours.end()) entry = neighbours.insert(entry, {node, 0});
      entry->second += (step == 1 ? 1 : -1) * (child == 1 ? 1 : -1);
    }
    Index& wedge = state_[star[i] / 3][star[i] % 3];
    wedge = out_.changes
                .emplace_back(Split_sequence::Change{
                    star[i], wedge, code_wedge(first_child + child, fine(i), wedge)})
                .fine;
    stars_[first_child + child].push_back(star[i]);
  }
  const std::size_t added =
      streams.number(Stream::apex, known([&](const Split_sequence& s) {
                                     return s.levels[split + 1].faces - s.levels[split].faces;
                                   }) ^ 2U) ^
      2U;
  for (std::size_t i = 0; i < added; ++i) code_new_face(first_child, neighbours, star[0]);
  out_.levels.push_back({static_cast<Index>(out_.changes.size()),
                         static_cast<Index>(out_.faces.size()),
                         static_cast<Index>(out_.node_of_wedge.size())});
}

}  // namespace whittle::internal
