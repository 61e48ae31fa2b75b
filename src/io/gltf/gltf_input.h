// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "io/formats.h"
#include "io/gltf/gltf_model.h"

namespace whittle::internal {

/// The numbers of an accessor, as they are stored.
struct Accessor_values {
  std::vector<double> values;
  std::size_t width = 1;
  Scalar_type type = Scalar_type::float32;
  bool normalized = false;
  bool nan_is_zero = false;

  std::size_t rows() const { return values.size() / width; }
  /// Brings normalised integers to their range.
  std::vector<double> take_real();
};

/// A glTF or GLB file with its buffers, through which every index and range is checked.
class Gltf_input {
 public:
  /// The source must outlive this.
  explicit Gltf_input(const Source& source);

  const Json& json() const { return json_; }
  const Gltf_model& model() const { return *model_; }

  /// The buffers that are files of their own.
  const std::vector<std::filesystem::path>& files() const { return files_; }

  std::string_view view(std::size_t index) const;
  /// The file that holds a view of a streamed source as it is, and where.
  std::optional<std::pair<std::filesystem::path, Byte_range>> place_of_view(
      std::size_t index) const;
  /// As `Mapped_file::release`, for a streamed source.
  void release() const;
  /// Without its values.
  Accessor_values accessor_header(std::size_t index) const;
  /// With `rows`, which ascend, only those. It must then be neither sparse nor without a view.
  Accessor_values accessor(std::size_t index, bool nan_is_zero = false,
                           const std::vector<Index>* rows = nullptr);
  /// Counts numbers that are about to be made, and throws if they are far more than the file holds.
  void spend(std::size_t numbers, const std::string& place);

 private:
  struct Buffer {
    std::string_view bytes;
    /// Both are set if it is a part of a mapped file.
    const Mapped_file* mapping = nullptr;
    std::filesystem::path path = {};
  };

  void add_buffer(std::string bytes) {
    buffers_.push_back({owned_.emplace_back(std::move(bytes))});
  }
  void load_buffers(const Source& source, std::string_view binary_chunk);
  void decode_views();
  void read_rows(const Gltf_model::Place& start, std::size_t rows, Accessor_values& into,
                 const std::string& place, const std::vector<Index>* chosen = nullptr) const;

  Json json_;
  /// It is made once the views are decoded.
  std::optional<Gltf_model> model_;
  std::vector<Buffer> buffers_;
  std::deque<std::string> owned_;
  std::deque<Mapped_file> mapped_;
  std::vector<std::filesystem::path> files_;
  std::size_t allowance_ = 0;
};

/// `value` as an index into `count` things. Throws `Input_error`, naming `what`.
std::size_t checked_index(const Json& value, std::size_t count, const std::string& what);

/// The bytes of a data URI; empty if `uri` is none.
std::optional<std::string> decode_data_uri(const std::string& uri);

}  // namespace whittle::internal
