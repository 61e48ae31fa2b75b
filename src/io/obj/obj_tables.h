// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "io/obj/obj_elements.h"
#include "io/spilled_rows.h"

namespace whittle::internal {

/// The vertices, texture coordinates and normals of a streamed OBJ file, on disk.
class Obj_tables {
 public:
  explicit Obj_tables(const std::filesystem::path& scratch)
      : positions_(scratch, 3), colors_(scratch, 3), texcoords_(scratch, 2), normals_(scratch, 3) {}

  /// Adds those of the next piece of the file.
  void append(Obj_elements& piece);
  /// Gives a piece those that its faces use, in place of its own, and has the faces refer to them.
  void fill(Obj_elements& piece);

  bool has_byte_colors() const { return has_byte_colors_; }

 private:
  Spilled_rows positions_;
  Spilled_rows colors_;
  Spilled_rows texcoords_;
  Spilled_rows normals_;
  bool has_colors_ = false;
  bool has_byte_colors_ = false;
};

}  // namespace whittle::internal
