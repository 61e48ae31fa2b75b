// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <filesystem>

#include "image/texel_source.h"
#include "tiles/teamwork.h"

namespace whittle::internal {

/// A model's images, decoded into a scratch folder as small square blocks. A scan's charts are
/// strewn over all its pages, so any part of it may need a little of each. Every image is decoded
/// once, and a thread holds only the blocks that it has used last. They have 8 bits a channel.
class Texel_store final : public Texel_source {
 public:
  /// Decodes those that the folder lacks, side by side as far as `memory` allows. Returns false if
  /// it was cancelled. Throws `Option_error` if one is too large for that memory.
  static bool fill(const std::vector<Image_file>& images, const std::filesystem::path& folder,
                   const Teamwork& team, std::uint64_t memory, const Progress_callback& progress);

  Texel_store(std::size_t images, std::filesystem::path folder);

  const std::vector<Image_size>& sizes() const { return sizes_; }

  Image_size size(Index image) const override { return sizes_[image]; }
  bool is_deep(Index /*image*/) const override { return false; }
  Rgba sample(Index image, const Vec2& uv, const std::array<Wrap, 2>& wrap) const override;
  void copy(Index image, std::size_t x, std::size_t y, std::size_t count,
            std::uint8_t* to) const override;

 private:
  /// It holds until this thread asks for the next.
  const std::uint8_t* texel(Index image, std::size_t x, std::size_t y) const;
  void load(Index image, std::size_t block, std::uint8_t* to) const;

  std::filesystem::path folder_;
  std::vector<Image_size> sizes_;
  /// Of each image: 3 or 4, and the number of its first block among those of all stores.
  std::vector<std::size_t> channels_;
  std::vector<std::uint64_t> first_blocks_;
};

}  // namespace whittle::internal
