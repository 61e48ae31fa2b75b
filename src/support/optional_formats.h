// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>
#include <string>

#include <built_in.h>

namespace whittle::internal {

/// What needs a library that the build may lack. The sources that call one are then left out, so
/// their functions may only be named under `if constexpr`.
enum class Optional_format { step, three_mf, draco, webp, other_images };

struct Optional_library {
  const char* format;
  const char* library;
  bool is_built_in;
};
constexpr std::array<Optional_library, 5> optional_libraries{
    {{"STEP", "OpenCASCADE", WHITTLE_HAS_STEP},
     {"3MF", "libzip", WHITTLE_HAS_3MF},
     {"Draco", "Draco", WHITTLE_HAS_DRACO},
     {"WebP", "libwebp", WHITTLE_HAS_WEBP},
     {"TGA/BMP/GIF/PNM/PSD/HDR", "stb", WHITTLE_HAS_OTHER_IMAGES}}};

constexpr const Optional_library& library_for(Optional_format format) {
  return optional_libraries[static_cast<std::size_t>(format)];
}
constexpr bool is_built_in(Optional_format format) { return library_for(format).is_built_in; }

/// For an error message.
inline std::string absence_of(Optional_format format) {
  return std::string(library_for(format).format) +
         " is not built in, since this Whittle was built without the library " +
         library_for(format).library;
}

}  // namespace whittle::internal
