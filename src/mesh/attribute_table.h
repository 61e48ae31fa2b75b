// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

#include "geometry/vec3.h"
#include "support/renumbering.h"

namespace whittle::internal {

/// All attributes of a mesh side by side, one row a wedge, and the rules for making new rows.
class Attribute_table {
 public:
  /// Rows are filled up with zeros to a multiple of this, so that vector code reads whole quads.
  static constexpr std::size_t quad = 4;

  /// The columns of one attribute.
  struct Slot {
    Attribute_kind kind;
    std::size_t offset;
    std::size_t width;
    /// For scalars and texture coordinates, the least and the most that the input has in each.
    std::vector<Vec2> ranges = {};
  };

  Attribute_table() = default;
  /// Row i is row `rows[i]` of `attributes`.
  Attribute_table(const std::vector<Attribute>& attributes, const std::vector<Index>& rows);

  std::size_t width() const { return width_; }
  std::size_t rows() const { return width_ == 0 ? 0 : values_.size() / stride_; }
  /// From one row to the next.
  std::size_t stride() const { return stride_; }
  bool has(Attribute_kind kind) const {
    return std::any_of(slots_.begin(), slots_.end(),
                       [kind](const Slot& s) { return s.kind == kind; });
  }
  const std::vector<Slot>& slots() const { return slots_; }
  double* row(Index i) { return values_.data() + i * stride_; }
  const double* row(Index i) const { return values_.data() + i * stride_; }
  void resize(std::size_t rows) { values_.resize(rows * stride_, 0.0); }
  void keep(const Renumbering& rows) { rows.apply(values_, stride_); }

  /// The row at a point of a face. Labels and joint indices are chosen, never averaged.
  void interpolate(const Triangle& corners, const Vec3& barycentric, double* result) const;

  /// Clamps a colour to [0, 1] and other values to their ranges, or brings a direction back to unit
  /// length. `values` points at the slot.
  static void constrain(const Slot& slot, double* values);

  /// Whether the values of this kind may be treated as a smooth function.
  static bool is_continuous(Attribute_kind kind) {
    return kind != Attribute_kind::label && kind != Attribute_kind::joints &&
           kind != Attribute_kind::joint_weights;
  }

  std::vector<Attribute> to_attributes() const;

 private:
  void interpolate_skin(const Triangle& corners, const Vec3& barycentric, double* result) const;

  /// The attributes without their values.
  std::vector<Attribute> headers_;
  std::vector<Slot> slots_;
  /// The columns of each influence: a joint index and its weight.
  std::vector<std::array<std::size_t, 2>> influences_;
  std::size_t width_ = 0;
  std::size_t stride_ = 0;
  Large_vector<double> values_;
};

/// The least and the most of one column.
Vec2 range_of(const Attribute& attribute, std::size_t column);

/// A copy of `attribute` without its values.
Attribute header_of(const Attribute& attribute);

/// The given rows of each attribute.
std::vector<Attribute> select_rows(const std::vector<Attribute>& attributes,
                                   const std::vector<Index>& rows);

/// Adds a row that holds the values of all attributes side by side.
void append_row(std::vector<Attribute>& attributes, const double* row);

/// The first attribute of a kind, or null.
const Attribute* find_attribute(const std::vector<Attribute>& attributes, Attribute_kind kind);

/// The face attribute that numbers the exact faces of a STEP file.
inline bool is_cad_face(const Attribute& attribute) {
  return attribute.name == "cad_face" && attribute.width == 1;
}
inline Attribute cad_face_header() {
  return {"cad_face", Attribute_kind::label, 1, {}, std::nullopt, Scalar_type::int32};
}
/// Null if its faces have no such labels.
inline const Attribute* cad_faces_of(const Indexed_mesh& mesh) {
  const auto found =
      std::find_if(mesh.face_attributes.begin(), mesh.face_attributes.end(), is_cad_face);
  return found == mesh.face_attributes.end() ? nullptr : &*found;
}

/// The name of a set of texture coordinates: "texcoord", "texcoord_1", ...
std::string texcoord_name(std::size_t set);
/// The set that a texture refers to, or null.
const Attribute* find_texcoords(const std::vector<Attribute>& attributes, std::size_t set);

inline const double* row_of(const Attribute& attribute, std::size_t row) {
  return attribute.values.data() + row * attribute.width;
}
inline std::size_t row_count(const Attribute& attribute) {
  return attribute.values.size() / attribute.width;
}

/// The attribute of one number that a user has named. Throws `Option_error` if there is none.
const Attribute& named_scalar(const std::vector<Attribute>& attributes, std::string_view name);

}  // namespace whittle::internal
