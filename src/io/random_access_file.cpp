// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/random_access_file.h"

#include <fmt/format.h>

#include "io/input_file.h"
#include "whittle/error.h"

namespace whittle::internal {

Random_access_file::Random_access_file(const std::filesystem::path& path) try
    : path_(path), size_(std::filesystem::file_size(path)), file_(path, File::Access::read) {
} catch (const std::system_error& error) {
  fail_to_read(path, error.code().message());
}

void Random_access_file::fail(std::uint64_t offset, const std::string& cause) const {
  throw Input_error(fmt::format("{}: byte {}: {}", path_.string(), offset, cause));
}

void Random_access_file::read(std::uint64_t offset, std::size_t count, std::string& bytes) const {
  if (offset > size_ || count > size_ - offset) fail(size_, "the file ends");
  bytes.resize(bytes.size() + count);
  read(offset, count, bytes.data() + bytes.size() - count);
}

void Random_access_file::read(std::uint64_t offset, std::size_t count, char* into) const try {
  if (const std::size_t got = file_.read(offset, count, into); got < count)
    fail(offset + got, "the file ends");
} catch (const std::system_error& error) {
  fail(offset, error.code().message());
}

}  // namespace whittle::internal
