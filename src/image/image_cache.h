// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <atomic>
#include <deque>
#include <mutex>

#include "image/codecs.h"
#include "image/texel_source.h"

namespace whittle::internal {

/// Decodes each image of a scene the first time that it is asked for, from any thread.
class Image_cache final : public Texel_source {
 public:
  explicit Image_cache(const std::vector<Image_file>& images)
      : images_(images), entries_(images.size()) {}

  /// Null if the image is missing or cannot be decoded.
  const Bitmap* operator[](Index image) const {
    Entry& entry = entries_[image];
    if (!entry.is_decoded.load(std::memory_order_acquire)) {
      std::call_once(entry.once, [&] {
        entry.bitmap = images_[image].bytes ? decode_image(*images_[image].bytes) : std::nullopt;
        entry.is_decoded.store(true, std::memory_order_release);
      });
    }
    return entry.bitmap ? &*entry.bitmap : nullptr;
  }

  Image_size size(Index image) const override {
    const Bitmap* bitmap = (*this)[image];
    return bitmap != nullptr ? Image_size{bitmap->width, bitmap->height} : Image_size{};
  }
  bool is_deep(Index image) const override { return !(*this)[image]->low_bytes.empty(); }
  Rgba sample(Index image, const Vec2& uv, const std::array<Wrap, 2>& wrap) const override {
    return (*this)[image]->sample(uv, wrap);
  }
  void copy(Index image, std::size_t x, std::size_t y, std::size_t count,
            std::uint8_t* to) const override {
    std::copy_n((*this)[image]->at(x, y), 4 * count, to);
  }

 private:
  struct Entry {
    std::once_flag once;
    /// It is far quicker to ask than `once`.
    std::atomic<bool> is_decoded = false;
    std::optional<Bitmap> bitmap;
  };

  std::vector<Image_file> images_;
  mutable std::deque<Entry> entries_;
};

}  // namespace whittle::internal
