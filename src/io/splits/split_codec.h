// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "io/splits/streams.h"
#include "progressive/split_sequence.h"

namespace whittle::internal {

/// The numbers `origin` + k / `scale`, for whole k, on which values are predicted.
struct Lattice {
  double origin = 0;
  double scale = 1;
  /// Whether what a value differs from the lattice by is stored too.
  bool exact = true;
};

/// The lattice of positions that are stored without loss, in a mesh of this longest side. Powers of
/// two hold floats exactly, so that what is left of one is short.
inline Lattice lossless_lattice(double size) {
  return {0, std::ldexp(1.0, 17 - std::ilogb(size)), true};
}

/// All that the two sides of the codec must agree on.
struct Coding {
  std::array<Lattice, 3> position;
  /// One for each attribute, and then for each face attribute.
  std::vector<Lattice> attributes;
  bool has_groups = false;
  /// Whether the input's order of vertices, faces and corners is stored.
  bool ordered = true;
};

/// Writes or reads the base mesh and the splits, as doc/wpm-format.md lays down. Either way it
/// builds the sequence that a reader gets, and predicts each value from that.
class Split_codec {
 public:
  /// `headers` has the frame and the attributes, without values. `source` is null for reading.
  Split_codec(Split_sequence headers, Coding coding, const Split_sequence* source)
      : out_(std::move(headers)), coding_(std::move(coding)), source_(source) {}

  void code_base(Streams& streams);
  /// Codes the next split.
  void code_split(Streams& streams);

  Split_sequence& result() { return out_; }

 private:
  using Point = std::array<std::int64_t, 3>;

  template <class Get>
  auto known(const Get& get) const
      -> std::decay_t<decltype(get(*static_cast<const Split_sequence*>(nullptr)))> {
    if (source_ == nullptr) return {};
    return get(*source_);
  }

  double code_residual(const Lattice& lattice, std::int64_t k, double value);
  void code_rows(std::vector<Attribute>& into, const std::vector<Attribute>* from,
                 std::size_t first_lattice, Index row, Index like);
  Point point_of(Index node) const;
  void add_node(const Point& point);
  void add_wedge(Index node, Index like);
  Index code_wedge(Index node, Index actual, Index like);
  void add_face(const Triangle& wedges, Index like);
  void code_children(Index parent, const Vec3& normal);
  void code_new_face(Index first_child, const std::vector<std::pair<Index, int>>& neighbours,
                     Index like_corner);

  Split_sequence out_;
  Coding coding_;
  const Split_sequence* source_;
  Streams* streams_ = nullptr;
  std::vector<Triangle> state_;
  std::vector<Point> points_;
  /// For each node: its corners in order, its wedges, and its place among the nodes that are in
  /// use.
  std::vector<std::vector<Index>> stars_;
  std::vector<std::vector<Index>> wedges_at_;
  std::vector<Index> place_;
  std::vector<Index> in_use_;
  Index last_input_vertex_ = 0;
};

}  // namespace whittle::internal
