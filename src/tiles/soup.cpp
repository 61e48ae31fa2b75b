// SPDX-License-Identifier: GPL-3.0-or-later
#include "tiles/soup.h"

#include "io/scalar_types.h"
#include "support/hash.h"

namespace whittle::internal {

Soup_layout::Soup_layout(Scalar_type position_type, std::vector<Attribute> attributes)
    : empty_mesh_{{}, {}, std::move(attributes)}, wide_(position_type != Scalar_type::float32) {
  empty_mesh_.position_type = position_type;
  for (const Attribute& attribute : empty_mesh_.attributes) {
    values_ += attribute.width;
    wide_ |= attribute.type != Scalar_type::float32 && size_of(attribute.type) > 2;
  }
}

void Soup_layout::append_corner(const Indexed_mesh& mesh, Index v, Vertex_tag tag,
                                Soup& soup) const {
  soup.resize(soup.size() + corner_bytes());
  char* corner = soup.data() + soup.size() - corner_bytes();
  set_tag(corner, tag);
  std::size_t i = 0;
  for (const double x : mesh.positions[v]) set_value(corner, i++, x);
  for (const Attribute& attribute : mesh.attributes) {
    for (std::size_t j = 0; j < attribute.width; ++j)
      set_value(corner, i++, attribute.values[v * attribute.width + j]);
  }
}

Soup_indexer::Soup_indexer(const Soup_layout& layout, std::size_t faces) : layout_(layout) {
  std::size_t slots = 16;
  while (slots < 3 * faces / 2) slots *= 2;
  slots_.resize(slots);
  triangles_.reserve(faces);
  vertices_.reserve((faces / 2 + faces / 16) * layout.corner_bytes());
}

Index& Soup_indexer::slot_of(std::string_view corner) {
  std::array<std::uint64_t, 2> start{};
  std::memcpy(start.data(), corner.data(), sizeof start);
  std::size_t i = scramble(start[0] ^ scramble(start[1])) & (slots_.size() - 1);
  while (slots_[i] != 0 && vertex(slots_[i] - 1) != corner) i = (i + 1) & (slots_.size() - 1);
  return slots_[i];
}

void Soup_indexer::add(const Soup& soup) {
  const std::size_t size = layout_.corner_bytes();
  for (std::size_t f = 0; f < layout_.faces(soup); ++f) {
    if (2 * std::size_t{count_} > slots_.size()) {
      slots_.assign(2 * slots_.size(), 0);
      for (Index v = 0; v < count_; ++v) slot_of(vertex(v)) = v + 1;
    }
    Triangle& t = triangles_.emplace_back();
    for (std::size_t k = 0; k < 3; ++k) {
      const std::string_view corner = layout_.face(soup, f).substr(k * size, size);
      Index& slot = slot_of(corner);
      if (slot == 0) {
        vertices_ += corner;
        slot = ++count_;
      }
      t[k] = slot - 1;
    }
  }
}

Tagged_mesh Soup_indexer::finish() && {
  Tagged_mesh result{layout_.empty_mesh(), std::vector<Vertex_tag>(count_)};
  result.mesh.triangles = std::move(triangles_);
  result.mesh.positions.reserve(count_);
  for (Attribute& attribute : result.mesh.attributes)
    attribute.values.reserve(count_ * attribute.width);
  for (Index v = 0; v < count_; ++v) {
    std::memcpy(&result.tags[v], vertex(v).data(), sizeof(Vertex_tag));
    result.mesh.positions.push_back(layout_.position(vertex(v), 0));
    std::size_t i = 3;
    for (Attribute& attribute : result.mesh.attributes) {
      for (std::size_t j = 0; j < attribute.width; ++j)
        attribute.values.push_back(layout_.value(vertex(v).data(), i++));
    }
  }
  return result;
}

}  // namespace whittle::internal
