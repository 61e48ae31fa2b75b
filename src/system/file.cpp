// SPDX-License-Identifier: GPL-3.0-or-later
#include "system/file.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <utility>

#include "system/calls.h"

namespace whittle::internal {

File::File(const std::filesystem::path& path, Access access)
    : descriptor_(open(
          path.c_str(),
          O_CLOEXEC | (access == Access::read ? O_RDONLY : O_WRONLY | O_CREAT | O_EXCL), 0666)) {
  if (descriptor_ < 0) throw_last_error();
}

File::~File() {
  if (descriptor_ >= 0) close(descriptor_);
}

std::size_t File::read(std::uint64_t offset, std::size_t count, char* into) const {
  std::size_t done = 0;
  while (done < count) {
    const ssize_t got = uninterrupted([&] {
      return pread(descriptor_, into + done, count - done, static_cast<off_t>(offset + done));
    });
    if (got < 0) throw_last_error();
    if (got == 0) break;
    done += static_cast<std::size_t>(got);
  }
  return done;
}

void File::append(std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t written =
        uninterrupted([&] { return write(descriptor_, bytes.data(), bytes.size()); });
    if (written < 0) throw_last_error();
    bytes.remove_prefix(static_cast<std::size_t>(written));
  }
}

void File::flush_and_close() {
  if (fsync(descriptor_) != 0 && errno != EINVAL) throw_last_error();
  if (close(std::exchange(descriptor_, -1)) != 0) throw_last_error();
}

File_mapping::File_mapping(const File& file, std::size_t size) : size_(size) {
  if (size_ == 0) return;
  start_ = mmap(nullptr, size_, PROT_READ, MAP_SHARED, file.descriptor_, 0);
  // NOLINTNEXTLINE(performance-no-int-to-ptr): the system's macro
  if (start_ == MAP_FAILED) throw_last_error();
}

File_mapping::~File_mapping() {
  if (size_ > 0) munmap(start_, size_);
}

void File_mapping::release() const {
  if (size_ > 0) madvise(start_, size_, MADV_DONTNEED);
}

void flush_folder(const std::filesystem::path& folder) {
  const int descriptor = open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor < 0) return;
  fsync(descriptor);
  close(descriptor);
}

}  // namespace whittle::internal
