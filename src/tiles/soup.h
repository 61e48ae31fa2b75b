// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstring>
#include <string>
#include <string_view>

#include <tsl/robin_set.h>

#include "geometry/triangle.h"
#include "whittle/indexed_mesh.h"

namespace whittle::internal {

/// Tells apart vertices that have the same position and attributes.
using Vertex_tag = std::uint64_t;

/// Faces that each hold their own three corners, so that they can be distributed with no index.
using Soup = std::string;

/// A corner is a tag, then the position, the attributes and any group of its face, all as floats if
/// those hold them.
class Soup_layout {
 public:
  Soup_layout() = default;
  /// `attributes` have no values.
  Soup_layout(Scalar_type position_type, std::vector<Attribute> attributes,
              bool has_groups = false);

  const Indexed_mesh& empty_mesh() const { return empty_mesh_; }
  std::size_t values() const { return values_; }
  bool has_groups() const { return has_groups_; }
  std::size_t attribute_values() const { return values_ - (has_groups_ ? 4 : 3); }
  std::size_t corner_bytes() const {
    return sizeof(Vertex_tag) + values_ * (wide_ ? sizeof(double) : sizeof(float));
  }
  std::size_t face_bytes() const { return 3 * corner_bytes(); }
  std::size_t faces(const Soup& soup) const { return soup.size() / face_bytes(); }
  std::string_view face(const Soup& soup, std::size_t f) const {
    return std::string_view(soup).substr(f * face_bytes(), face_bytes());
  }

  double value(const char* corner, std::size_t i) const {
    return wide_ ? load<double>(corner, i) : load<float>(corner, i);
  }
  void set_value(char* corner, std::size_t i, double value) const {
    wide_ ? store(corner, i, value) : store(corner, i, static_cast<float>(value));
  }
  static void set_tag(char* corner, Vertex_tag tag) { std::memcpy(corner, &tag, sizeof tag); }
  Vec3 position(std::string_view face, std::size_t k) const {
    const char* corner = face.data() + k * corner_bytes();
    return {value(corner, 0), value(corner, 1), value(corner, 2)};
  }
  Corners corners(const Soup& soup, std::size_t f) const {
    return {position(face(soup, f), 0), position(face(soup, f), 1), position(face(soup, f), 2)};
  }

  void append_face(const Indexed_mesh& mesh, std::size_t f, const std::array<Vertex_tag, 3>& tags,
                   Soup& soup) const;

 private:
  template <class Real>
  static Real load(const char* corner, std::size_t i) {
    Real value = 0;
    std::memcpy(&value, corner + sizeof(Vertex_tag) + i * sizeof value, sizeof value);
    return value;
  }
  template <class Real>
  static void store(char* corner, std::size_t i, Real value) {
    std::memcpy(corner + sizeof(Vertex_tag) + i * sizeof value, &value, sizeof value);
  }

  Indexed_mesh empty_mesh_;
  std::size_t values_ = 3;
  bool wide_ = true;
  bool has_groups_ = false;
};

struct Tagged_mesh {
  Indexed_mesh mesh;
  /// One a vertex.
  std::vector<Vertex_tag> tags;
};

/// Joins equal corners into vertices, a soup at a time.
class Soup_indexer {
 public:
  /// `faces` is how many will be added in all.
  Soup_indexer(const Soup_layout& layout, std::size_t faces);

  Soup_indexer(const Soup_indexer&) = delete;
  Soup_indexer& operator=(const Soup_indexer&) = delete;
  ~Soup_indexer() = default;

  void add(const Soup& soup);
  Tagged_mesh finish() &&;

 private:
  struct Hash {
    const Soup_indexer* indexer;

    std::size_t operator()(Index v) const {
      return std::hash<std::string_view>()(indexer->vertex(v));
    }
  };

  struct Equal {
    const Soup_indexer* indexer;

    bool operator()(Index a, Index b) const { return indexer->vertex(a) == indexer->vertex(b); }
  };

  std::string_view vertex(std::size_t v) const {
    return std::string_view(vertices_).substr(v * layout_.corner_bytes(), layout_.corner_bytes());
  }

  const Soup_layout& layout_;
  std::string vertices_;
  tsl::robin_set<Index, Hash, Equal> known_;
  std::vector<Triangle> triangles_;
};

Tagged_mesh indexed(const Soup_layout& layout, const Soup& soup);

}  // namespace whittle::internal
