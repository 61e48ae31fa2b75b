// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "io/formats.h"
#include "options/request.h"

namespace whittle::internal {

enum class Detail { worst_case, counts };

/// What can be told of a file, or a folder of blocks, before it is read.
struct Input_size {
  std::uint64_t faces = 0;
  double vertices_a_face = 0.5;
  /// Of one vertex's attributes.
  std::uint64_t values = 0;
  /// As in an `Outline`.
  Scene_data looks = {};
  /// Why it cannot be worked on out of core; empty if it can.
  std::string obstacle = {};
  /// Whether its faces can be read in ranges without a copy.
  bool is_read_in_place = false;

  /// About what a run takes that reads it whole.
  std::uint64_t bytes_in_memory(const Request& request) const;
};

/// Throws `Input_error` if a header is damaged.
Input_size size_of_input(const std::filesystem::path& input, Detail detail);

/// What a run needs to write these images as they are: a GLB holds them, and its buffer grows.
std::uint64_t bytes_to_carry(const std::vector<Image_file>& images);

/// The words of any rule that keeps the request from running out of core.
std::optional<std::string> refusal_out_of_core(Request request);

}  // namespace whittle::internal
