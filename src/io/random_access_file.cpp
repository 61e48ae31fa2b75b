// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/random_access_file.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include "whittle/error.h"

namespace whittle::internal {

Random_access_file::Random_access_file(std::filesystem::path path) : path_(std::move(path)) {
  std::error_code error;
  size_ = std::filesystem::file_size(path_, error);
  if (!error) descriptor_ = open(path_.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor_ < 0)
    throw Input_error(
        fmt::format("{}: cannot read it: {}", path_.string(),
                    error ? error.message() : std::generic_category().message(errno)));
}

Random_access_file::~Random_access_file() { close(descriptor_); }

void Random_access_file::fail(std::uint64_t offset, const std::string& cause) const {
  throw Input_error(fmt::format("{}: byte {}: {}", path_.string(), offset, cause));
}

void Random_access_file::read(std::uint64_t offset, std::size_t count, std::string& bytes) const {
  if (offset > size_ || count > size_ - offset) fail(size_, "the file ends");
  bytes.resize(bytes.size() + count);
  read(offset, count, bytes.data() + bytes.size() - count);
}

void Random_access_file::read(std::uint64_t offset, std::size_t count, char* into) const {
  for (std::size_t done = 0; done < count;) {
    const ssize_t got =
        pread(descriptor_, into + done, count - done, static_cast<off_t>(offset + done));
    if (got < 0 && errno == EINTR) continue;
    if (got <= 0)
      fail(offset + done, got == 0 ? "the file ends" : std::generic_category().message(errno));
    done += static_cast<std::size_t>(got);
  }
}

}  // namespace whittle::internal
