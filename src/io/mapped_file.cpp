// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/mapped_file.h"

#include <sys/mman.h>

#include <cerrno>

#include "io/random_access_file.h"

namespace whittle::internal {

Mapped_file::Mapped_file(const std::filesystem::path& path) {
  const Random_access_file file(path);
  size_ = file.size();
  if (size_ == 0) return;
  start_ = mmap(nullptr, size_, PROT_READ, MAP_SHARED, file.descriptor(), 0);
  // NOLINTNEXTLINE(performance-no-int-to-ptr): the system's macro
  if (start_ == MAP_FAILED) file.fail(0, std::generic_category().message(errno));
}

Mapped_file::~Mapped_file() {
  if (size_ > 0) munmap(start_, size_);
}

void Mapped_file::release() const {
  if (size_ > 0) madvise(start_, size_, MADV_DONTNEED);
}

}  // namespace whittle::internal
