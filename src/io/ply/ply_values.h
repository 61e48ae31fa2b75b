// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <fmt/format.h>

#include <cmath>

#include "io/ply/ply_header.h"
#include "io/scalar_types.h"
#include "io/text_reader.h"
#include "whittle/error.h"

namespace whittle::internal {

/// The numbers of a binary PLY file's body.
class Binary_ply_values {
 public:
  /// `bytes` start at `offset` in the file.
  Binary_ply_values(std::string_view bytes, std::uint64_t offset, Ply_encoding encoding)
      : bytes_(bytes), offset_(offset), swapped_(encoding == Ply_encoding::big_endian) {}

  void start_row(const Ply_element& element, std::size_t row) {
    element_ = &element;
    row_ = row;
  }
  void end_row() {}

  double next(Scalar_type type) {
    const std::size_t size = size_of(type);
    if (size > bytes_.size() - at_) fail("the file ends");
    at_ += size;
    return load_scalar(bytes_.data() + at_ - size, type, swapped_);
  }

  /// Reads a list in one step if it is the usual one: a byte that says 3, and three 32-bit indices.
  bool next_triangle(const Ply_property& list, Triangle& t) {
    const bool usual = !swapped_ && list.count_type == Scalar_type::uint8 &&
                       (list.type == Scalar_type::int32 || list.type == Scalar_type::uint32);
    if (!usual || bytes_.size() - at_ < 1 + sizeof t || bytes_[at_] != 3) return false;
    std::memcpy(t.data(), bytes_.data() + at_ + 1, sizeof t);
    at_ += 1 + sizeof t;
    return true;
  }

  bool has_more() const {
    return bytes_.find_first_not_of(std::string_view(" \r\n\0", 4), at_) != std::string_view::npos;
  }

  [[noreturn]] void fail(const std::string& cause) const {
    throw Input_error(fmt::format("byte {}, in {} {} of {}: {}", offset_ + at_, element_->name,
                                  row_, element_->count, cause));
  }

 private:
  std::string_view bytes_;
  std::uint64_t offset_;
  bool swapped_;
  std::size_t at_ = 0;
  const Ply_element* element_ = nullptr;
  std::size_t row_ = 0;
};

/// The numbers of a text PLY file's body.
class Text_ply_values {
 public:
  explicit Text_ply_values(Text_reader text) : text_(std::move(text)) {}

  void start_row(const Ply_element& element, std::size_t row) {
    if (!text_.next_line())
      fail(fmt::format("the file ends at {} {} of {}", element.name, row, element.count));
  }
  void end_row() {
    if (text_.has_word()) fail("the line has more numbers than the header names");
  }
  double next(Scalar_type /*type*/) { return text_.number_or_nan("a number"); }
  static bool next_triangle(const Ply_property& /*list*/, Triangle& /*t*/) { return false; }
  bool has_more() { return text_.next_line(); }
  [[noreturn]] void fail(const std::string& cause) const { text_.fail(cause); }

 private:
  Text_reader text_;
};

}  // namespace whittle::internal
