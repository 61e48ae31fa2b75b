// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <set>

#include "io/formats.h"
#include "io/gltf/gltf_document.h"

namespace whittle::internal {

/// A glTF file in the making, with one buffer. New accessors and views fill the places that the
/// document has left free, so that all others keep their indices.
class Gltf_output {
 public:
  explicit Gltf_output(const Gltf_document& document);

  Json& json() { return json_; }

  enum class Use { attribute, bounded_attribute, indices };
  std::size_t add_accessor(const std::vector<double>& values, std::size_t width, Scalar_type type,
                           bool normalized, Use use);
  std::size_t add_view(std::string_view bytes, const Json& settings = Json::object());

  void write(const Sink& sink, bool binary);

 private:
  Json stored(std::string_view bytes, Json view);
  std::size_t place(const char* list, std::set<std::size_t>& free, Json object);
  void close_gaps(const char* list, const std::set<std::size_t>& free, const Json& filler);

  Json json_;
  std::string buffer_;
  std::set<std::size_t> free_accessors_;
  std::set<std::size_t> free_views_;
};

}  // namespace whittle::internal
