// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <deque>
#include <mutex>

#include "image/bitmap.h"

namespace whittle::internal {

/// Decodes each image of a scene the first time that it is asked for, from any thread.
class Image_cache {
 public:
  explicit Image_cache(const std::vector<Image_file>& images)
      : images_(images), entries_(images.size()) {}

  /// Null if the image is missing or cannot be decoded.
  const Bitmap* operator[](Index image) const {
    Entry& entry = entries_[image];
    std::call_once(entry.once, [&] {
      entry.bitmap = images_[image].bytes ? decode_image(*images_[image].bytes) : std::nullopt;
    });
    return entry.bitmap ? &*entry.bitmap : nullptr;
  }

 private:
  struct Entry {
    std::once_flag once;
    std::optional<Bitmap> bitmap;
  };

  std::vector<Image_file> images_;
  mutable std::deque<Entry> entries_;
};

}  // namespace whittle::internal
