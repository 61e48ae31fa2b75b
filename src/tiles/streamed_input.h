// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "io/ply/ply_columns.h"
#include "io/random_access_file.h"
#include "tiles/face_source.h"

namespace whittle::internal {

/// A binary PLY or STL file, which is read where it lies.
class Streamed_input final : public Face_source {
 public:
  /// Throws `Input_error` if the file cannot be opened, or its header is damaged.
  explicit Streamed_input(const std::filesystem::path& path);

  /// Why the faces cannot be read in ranges; empty if they can.
  const std::string& obstacle() const { return obstacle_; }
  /// A guess from the file's size, unless a header counts them.
  std::uint64_t faces() const override { return faces_; }
  /// From the header, or estimated from the faces of an STL. A half if the file cannot be streamed.
  double vertices_a_face() const override;
  const Soup_layout& layout() const override { return layout_; }
  const Scene_data& model() const override { return model_; }

  Soup read(std::uint64_t first, std::size_t count) const override {
    return is_stl_ ? read_stl(first, count) : read_ply(first, count);
  }

 private:
  /// Where a PLY vertex's property lies, and which of a corner's values it gives.
  struct Field {
    std::size_t offset;
    Scalar_type type;
    std::size_t value;
    double full_scale;
    bool is_color;
  };

  void open_stl();
  void open_ply();
  void plan_fields(const Ply_element& vertex);
  void scale_real_colors();
  Soup read_stl(std::uint64_t first, std::size_t count) const;
  Soup read_ply(std::uint64_t first, std::size_t count) const;
  double checked(double value, std::uint64_t offset) const;

  Random_access_file file_;
  std::string obstacle_ = "only OBJ, PLY, glTF and binary STL can";
  Soup_layout layout_;
  bool is_stl_ = false;
  bool swapped_ = false;
  std::uint64_t faces_ = 0;
  std::uint64_t vertices_ = 0;
  std::uint64_t vertices_at_ = 0;
  std::uint64_t faces_at_ = 0;
  std::size_t vertex_bytes_ = 0;
  Scalar_type count_type_ = Scalar_type::uint8;
  Scalar_type index_type_ = Scalar_type::int32;
  std::vector<Field> fields_;
  Scene_data model_{{Part{}}};
};

}  // namespace whittle::internal
