// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/output_files.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cerrno>

#include "io/input_file.h"
#include "whittle/error.h"

namespace whittle::internal {

namespace fs = std::filesystem;

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__,
              "binary formats are written in the machine's byte order");

Output_file::Output_file(fs::path path) : path_(std::move(path)) {
  std::error_code error;
  target_ = fs::weakly_canonical(path_, error);
  if (error) target_ = path_;
  const fs::file_status old = fs::status(target_, error);
  if (fs::exists(old) && !fs::is_regular_file(old))
    throw Output_error(
        fmt::format("{}: cannot be written: it is not a regular file", path_.string()));
  static std::atomic<unsigned> serial{0};
  do {
    temporary_ = target_.parent_path() / fmt::format(".whittle-{}-{}.tmp", getpid(), serial++);
    descriptor_ = open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  } while (descriptor_ < 0 && errno == EEXIST);
  if (descriptor_ < 0) fail();
  if (fs::exists(old)) fs::permissions(temporary_, old.permissions(), error);
}

Output_file::~Output_file() {
  if (descriptor_ >= 0) ::close(descriptor_);
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

void Output_file::fail() const {
  throw Output_error(fmt::format("{}: cannot be written: {}", path_.string(),
                                 std::generic_category().message(errno)));
}

void Output_file::flush() {
  for (std::size_t done = 0; done < buffer_.size();) {
    const ssize_t written = ::write(descriptor_, buffer_.data() + done, buffer_.size() - done);
    if (written < 0 && errno != EINTR) fail();
    done += static_cast<std::size_t>(std::max<ssize_t>(written, 0));
  }
  buffer_.clear();
}

void Output_file::close() {
  if (descriptor_ < 0) return;
  flush();
  buffer_ = fmt::memory_buffer();
  const int status = ::close(descriptor_);
  descriptor_ = -1;
  if (status != 0) fail();
}

void Output_file::commit() {
  close();
  if (rename(temporary_.c_str(), target_.c_str()) != 0) fail();
  temporary_.clear();
}

void Output_files::add(const std::string& name, std::string_view bytes) {
  Output_file& file = files_.emplace_back(main().path().parent_path() / name);
  file.write(bytes);
  file.close();
}

std::string Output_files::add_companion(std::string_view extension, std::string_view bytes) {
  std::string name = main().path().stem().string().append(extension);
  // Many readers end a file name at a space.
  std::replace(name.begin(), name.end(), ' ', '_');
  add(name, bytes);
  return name;
}

std::string Output_files::add_image(const std::string& name, const std::string& bytes) {
  const fs::path wanted(name);
  for (std::size_t attempt = 1;; ++attempt) {
    std::string candidate = attempt == 1 ? name
                                         : fmt::format("{}_{}{}", wanted.stem().string(), attempt,
                                                       wanted.extension().string());
    const fs::path path = main().path().parent_path() / candidate;
    if (std::any_of(files_.begin(), files_.end(),
                    [&](const Output_file& file) { return file.path() == path; }))
      continue;
    std::error_code error;
    if (!fs::exists(fs::symlink_status(path, error))) {
      add(candidate, bytes);
      return candidate;
    }
    if (fs::file_size(path, error) == bytes.size() && read_file(path) == bytes) return candidate;
  }
}

void Output_files::commit() {
  for (Output_file& file : files_) file.close();
  // The main file comes last, so that it never refers to one that is not there.
  for (auto file = files_.rbegin(); file != files_.rend(); ++file) file->commit();
}

}  // namespace whittle::internal
