// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "io/gltf/gltf_document.h"

namespace whittle::internal {

/// The parts of a glTF document that the reader follows, with their types checked. The indices are
/// not yet checked against what they count.
struct Gltf_model {
  struct View {
    std::size_t buffer;
    std::size_t offset;
    std::size_t length;
    /// Zero if the rows are packed.
    std::size_t stride;
  };
  struct Place {
    std::size_t view;
    std::size_t offset;
  };
  struct Sparse {
    std::size_t count;
    std::size_t index_component;
    Place indices;
    Place values;
  };
  struct Accessor {
    std::optional<Place> place;
    std::size_t count;
    std::size_t component;
    /// Such as VEC3.
    std::string type;
    bool normalized;
    std::optional<Sparse> sparse;
  };
  struct Node {
    std::string name;
    std::vector<std::size_t> children;
    std::optional<std::size_t> mesh;
    std::optional<std::size_t> skin;
  };

  /// Throws `Input_error`.
  explicit Gltf_model(const Json& json);

  std::vector<View> views;
  std::vector<Accessor> accessors;
  std::vector<Node> nodes;
  /// The roots of each.
  std::vector<std::vector<std::size_t>> scenes;
};

/// Reads the fields of one object. A field that is null counts as absent, as some exporters mean
/// it. One of another type throws `Input_error`, which names its place.
class Gltf_fields {
 public:
  Gltf_fields(const Json& object, std::string place) : object_(object), place_(std::move(place)) {}
  /// The object `index` of one of the document's lists.
  Gltf_fields(const Json& document, const char* list, std::size_t index);

  bool has(const char* key) const { return find(key) != nullptr; }
  Gltf_fields inner(const char* key) const { return {member(object_, key), place_ + "." + key}; }

  /// Nothing if it is absent, or negative as some exporters write for none.
  std::optional<std::size_t> whole(const char* key) const;
  std::size_t required_whole(const char* key) const;
  std::vector<std::size_t> wholes(const char* key) const;
  double number(const char* key, double usual) const;
  std::vector<double> numbers(const char* key) const;
  /// Empty unless it is text, since nothing but a name depends on one that is optional.
  std::string text(const char* key) const;

 private:
  const Json* find(const char* key) const;
  std::size_t as_whole(const char* key, double value) const;
  [[noreturn]] void fail(const char* key, const char* expected) const;

  const Json& object_;
  std::string place_;
};

}  // namespace whittle::internal
