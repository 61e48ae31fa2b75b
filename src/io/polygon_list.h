// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <string>
#include <vector>

#include "whittle/indexed_mesh.h"

namespace whittle::internal {

/// The polygons of a file, to be triangulated once its positions are known.
class Polygon_list {
 public:
  void reserve(std::size_t polygons) { vertices_.reserve(3 * polygons); }
  void add_corner(Index vertex) { vertices_.push_back(vertex); }
  /// Ends the polygon. One of one or two corners becomes a point or a line.
  void close() {
    const std::size_t size = vertices_.size() - closed_;
    if (size != 3) others_.push_back({closed_, size});
    closed_ = vertices_.size();
  }
  /// Adds a polygon at once.
  void add(const Triangle& t) {
    vertices_.insert(vertices_.end(), t.begin(), t.end());
    closed_ = vertices_.size();
  }

  void append(const Polygon_list& more) {
    for (const Span& span : more.others_) others_.push_back({closed_ + span.first, span.size});
    vertices_.insert(vertices_.end(), more.vertices_.begin(), more.vertices_.end());
    closed_ = vertices_.size();
  }
  std::size_t corners() const { return vertices_.size(); }
  /// Of each corner.
  std::vector<Index>& vertices() { return vertices_; }
  /// Starts on the next piece of the file.
  void clear() {
    earlier_ += others_.size() + (closed_ - corners_of_others()) / 3;
    vertices_.clear();
    others_.clear();
    closed_ = 0;
  }

  /// Where each triangle came from.
  struct Origins {
    std::vector<Index> polygon;
    /// Three a triangle, counted over all polygons.
    std::vector<Index> corner;
  };

  /// Adds the faces, lines and points to `mesh`, whose positions must be valid. Fills `origins`,
  /// if given. Warns of polygons that cross themselves.
  void triangulate(Indexed_mesh& mesh, Origins* origins, const std::string& file,
                   std::vector<std::string>& warnings) const;

 private:
  struct Span {
    std::size_t first;
    std::size_t size;
  };

  std::size_t corners_of_others() const {
    std::size_t count = 0;
    for (const Span& span : others_) count += span.size;
    return count;
  }

  /// The polygons of the pieces before this one.
  std::size_t earlier_ = 0;
  std::vector<Index> vertices_;
  /// The polygons that are not triangles.
  std::vector<Span> others_;
  std::size_t closed_ = 0;
};

}  // namespace whittle::internal
