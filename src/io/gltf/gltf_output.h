// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <set>

#include "io/formats.h"
#include "io/gltf/gltf_document.h"
#include "io/gltf/gltf_stream.h"

namespace whittle::internal {

/// A glTF file in the making, with one buffer. New accessors and views fill the places that the
/// document has left free, so that all others keep their indices.
class Gltf_output {
 public:
  /// With `meshopt`, the views of accessors are compressed.
  Gltf_output(const Gltf_document& document, bool meshopt);

  Json& json() { return json_; }

  /// `are_triangles` allows indices to be rotated within a face.
  std::size_t add_accessor(const Gltf_stream& stream, bool are_triangles = false);
  /// One whose values an extension holds.
  std::size_t add_accessor_without_view(const Gltf_stream& stream, std::size_t count);
  std::size_t add_view(std::string_view bytes, const Json& settings = Json::object());

  void write(const Sink& sink, bool binary);

 private:
  /// Returns the accessor, if to list only the rows that are not zero takes fewer bytes.
  std::optional<std::size_t> add_if_sparse(const Gltf_stream& stream);
  Json stored(std::string_view bytes, Json view);
  /// A view of `count` rows that the `packed` bytes decode to.
  std::size_t add_packed_view(std::string_view packed, std::size_t count, std::size_t stride,
                              Json codec, Json view);
  std::size_t add_rows(const std::string& rows, std::size_t count, const Json& view,
                       const char* filter = nullptr);
  std::size_t add_stream_view(const Gltf_stream& stream, bool are_triangles);
  std::size_t place(const char* list, std::set<std::size_t>& free, Json object);
  void close_gaps(const char* list, const std::set<std::size_t>& free, const Json& filler);

  Json json_;
  bool meshopt_;
  std::string buffer_;
  /// Of a second buffer, which holds no bytes, and has room for what the packed views decode to.
  std::size_t fallback_size_ = 0;
  std::set<std::size_t> free_accessors_;
  std::set<std::size_t> free_views_;
};

}  // namespace whittle::internal
