// SPDX-License-Identifier: GPL-3.0-or-later
#include "tiles/soup.h"

#include "io/scalar_types.h"

namespace whittle::internal {

Soup_layout::Soup_layout(Scalar_type position_type, std::vector<Attribute> attributes,
                         bool has_groups)
    : empty_mesh_{{}, {}, std::move(attributes)},
      values_(has_groups ? 4 : 3),
      wide_(position_type != Scalar_type::float32),
      has_groups_(has_groups) {
  empty_mesh_.position_type = position_type;
  for (const Attribute& attribute : empty_mesh_.attributes) {
    values_ += attribute.width;
    wide_ |= attribute.type != Scalar_type::float32 && size_of(attribute.type) > 2;
  }
}

void Soup_layout::append_face(const Indexed_mesh& mesh, std::size_t f,
                              const std::array<Vertex_tag, 3>& tags, Soup& soup) const {
  soup.resize(soup.size() + face_bytes());
  for (std::size_t k = 0; k < 3; ++k) {
    char* corner = soup.data() + soup.size() - (3 - k) * corner_bytes();
    const Index v = mesh.triangles[f][k];
    set_tag(corner, tags[k]);
    std::size_t i = 0;
    // The sum makes -0 and 0 the same bytes.
    for (const double x : mesh.positions[v]) set_value(corner, i++, x + 0.0);
    for (const Attribute& attribute : mesh.attributes) {
      for (std::size_t j = 0; j < attribute.width; ++j)
        set_value(corner, i++, attribute.values[v * attribute.width + j]);
    }
    if (has_groups_) set_value(corner, i, mesh.face_groups.empty() ? 0 : mesh.face_groups[f]);
  }
}

Soup_indexer::Soup_indexer(const Soup_layout& layout, std::size_t faces)
    : layout_(layout), known_(faces, Hash{this}, Equal{this}) {
  triangles_.reserve(faces);
  vertices_.reserve((faces / 2 + faces / 16) * layout.corner_bytes());
}

void Soup_indexer::add(const Soup& soup) {
  const std::size_t size = layout_.corner_bytes();
  for (std::size_t f = 0; f < layout_.faces(soup); ++f) {
    Triangle& t = triangles_.emplace_back();
    for (std::size_t k = 0; k < 3; ++k) {
      vertices_ += layout_.face(soup, f).substr(k * size, size);
      const auto [entry, is_new] = known_.insert(static_cast<Index>(known_.size()));
      if (!is_new) vertices_.resize(vertices_.size() - size);
      t[k] = *entry;
    }
  }
}

Tagged_mesh Soup_indexer::finish() && {
  const std::size_t count = known_.size();
  known_ = decltype(known_)(0, Hash{this}, Equal{this});
  Tagged_mesh result{layout_.empty_mesh(), std::vector<Vertex_tag>(count)};
  result.mesh.triangles = std::move(triangles_);
  result.mesh.positions.reserve(count);
  for (Attribute& attribute : result.mesh.attributes)
    attribute.values.reserve(count * attribute.width);
  for (Index v = 0; v < count; ++v) {
    std::memcpy(&result.tags[v], vertex(v).data(), sizeof(Vertex_tag));
    result.mesh.positions.push_back(layout_.position(vertex(v), 0));
    std::size_t i = 3;
    for (Attribute& attribute : result.mesh.attributes) {
      for (std::size_t j = 0; j < attribute.width; ++j)
        attribute.values.push_back(layout_.value(vertex(v).data(), i++));
    }
  }
  for (std::size_t f = 0; layout_.has_groups() && f < result.mesh.triangles.size(); ++f)
    result.mesh.face_groups.push_back(static_cast<Index>(
        layout_.value(vertex(result.mesh.triangles[f][0]).data(), layout_.values() - 1)));
  return result;
}

Tagged_mesh indexed(const Soup_layout& layout, const Soup& soup) {
  Soup_indexer indexer(layout, layout.faces(soup));
  indexer.add(soup);
  return std::move(indexer).finish();
}

}  // namespace whittle::internal
