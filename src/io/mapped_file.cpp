// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/mapped_file.h"

#include "io/input_file.h"

namespace whittle::internal {

Mapped_file::Mapped_file(const std::filesystem::path& path) try
    : Mapped_file(path, std::filesystem::file_size(path)) {
} catch (const std::system_error& error) {
  fail_to_read(path, error.code().message());
}

}  // namespace whittle::internal
