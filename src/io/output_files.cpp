// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/output_files.h"

#include <algorithm>
#include <cassert>

#include "io/input_file.h"
#include "io/leftovers.h"
#include "whittle/error.h"

namespace whittle::internal {

namespace fs = std::filesystem;

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__,
              "binary formats are written in the machine's byte order");

namespace {

fs::path resolved(const fs::path& path) {
  std::error_code error;
  fs::path result = fs::weakly_canonical(fs::absolute(path, error), error);
  return error ? path : result;
}

/// The name, and then the name with a number.
std::string nth_name(const fs::path& wanted, std::size_t attempt) {
  return attempt == 1
             ? wanted.string()
             : fmt::format("{}_{}{}", wanted.stem().string(), attempt, wanted.extension().string());
}

}  // namespace

Output_file::Output_file(fs::path path) : path_(std::move(path)), target_(resolved(path_)) {
  std::error_code error;
  const fs::file_status old = fs::status(target_, error);
  if (fs::exists(old) && !fs::is_regular_file(old))
    throw Output_error(
        fmt::format("{}: cannot be written: it is not a regular file", path_.string()));

  while (!file_) {
    temporary_ = temporary_name(target_.parent_path());
    try {
      file_.emplace(temporary_, File::Access::create_new);
    } catch (const std::system_error& failure) {
      if (failure.code() != std::errc::file_exists) fail(failure.code());
    }
  }
  if (fs::exists(old)) fs::permissions(temporary_, old.permissions(), error);
}

Output_file::~Output_file() {
  file_.reset();
  std::error_code ignored;
  if (!temporary_.empty()) fs::remove(temporary_, ignored);
  if (!replaced_.empty()) fs::remove(replaced_, ignored);
}

void Output_file::fail(const std::error_code& error) const {
  throw Output_error(fmt::format("{}: cannot be written: {}", path_.string(), error.message()));
}

void Output_file::flush() try {
  assert(file_);
  file_->append({buffer_.data(), buffer_.size()});
  buffer_.clear();
} catch (const std::system_error& error) {
  fail(error.code());
}

void Output_file::close() try {
  if (!file_) return;
  flush();
  buffer_ = fmt::memory_buffer();
  file_->flush_and_close();
  file_.reset();
} catch (const std::system_error& error) {
  fail(error.code());
}

void Output_file::commit() {
  close();
  std::error_code error;
  fs::rename(temporary_, target_, error);
  if (error) fail(error);
  temporary_.clear();
}

void Output_file::commit_for_now() {
  const fs::path kept = temporary_name(target_.parent_path());
  // A second name leaves no moment without the file, but not every file system has them.
  std::error_code error;
  fs::create_hard_link(target_, kept, error);
  if (error) fs::rename(target_, kept, error);
  if (!error) {
    replaced_ = kept;
  } else if (error != std::errc::no_such_file_or_directory) {
    fail(error);
  }
  commit();
}

void Output_file::undo() noexcept {
  std::error_code ignored;
  if (!replaced_.empty()) {
    fs::rename(replaced_, target_, ignored);
  } else if (temporary_.empty()) {
    fs::remove(target_, ignored);
  }
}

bool Output_file::holds(const std::string& bytes) const {
  return !file_ && read_file(temporary_) == bytes;
}

void Output_files::protect(const fs::path& path, bool replaceable) {
  protected_.try_emplace(resolved(path), replaceable).first->second &= replaceable;
}

void Output_files::take_as_clear(const fs::path& folder) { folders_.insert(resolved(folder)); }

Output_file& Output_files::add(const fs::path& path) {
  Output_file& file = files_.emplace_back(path);
  if (!taken_.emplace(file.target(), &file).second)
    throw Output_error(
        fmt::format("{}: cannot be written: two outputs have this name", path.string()));
  return file;
}

Output_file& Output_files::start(const fs::path& path, std::vector<std::string>& warnings) {
  const fs::path target = resolved(path);
  if (const auto found = protected_.find(target); found != protected_.end() && !found->second)
    throw Output_error(
        fmt::format("{}: cannot be written: the input needs this file", path.string()));
  if (folders_.insert(target.parent_path()).second)
    clear_leftovers(
        target.parent_path(), [&](const fs::path& folder) { return protected_.count(folder) > 0; },
        warnings);
  if (main_ != nullptr) main_->close();
  return *(main_ = &add(path));
}

std::string Output_files::add_companion(std::string_view extension, std::string_view bytes) {
  std::string wanted = main().path().stem().string().append(extension);
  // Many readers end a file name at a space.
  std::replace(wanted.begin(), wanted.end(), ' ', '_');
  for (std::size_t attempt = 1;; ++attempt) {
    const fs::path path = main().path().parent_path() / nth_name(wanted, attempt);
    if (protected_.count(resolved(path)) + taken_.count(resolved(path)) > 0) continue;
    Output_file& file = add(path);
    file.write(bytes);
    file.close();
    return path.filename().string();
  }
}

std::string Output_files::add_image(const std::string& name, const std::string& bytes) {
  for (std::size_t attempt = 1;; ++attempt) {
    const fs::path path = main().path().parent_path() / nth_name(name, attempt);
    std::error_code error;
    if (const auto staged = taken_.find(resolved(path)); staged != taken_.end()) {
      if (!staged->second->holds(bytes)) continue;
    } else if (!fs::exists(fs::symlink_status(path, error))) {
      Output_file& file = add(path);
      file.write(bytes);
      file.close();
    } else if (fs::file_size(path, error) != bytes.size() || read_file(path) != bytes) {
      continue;
    }
    return path.filename().string();
  }
}

void Output_files::commit() {
  for (Output_file& file : files_) file.close();
  try {
    // A main file comes after its own, so that it never refers to one that is not there.
    for (auto file = files_.rbegin(); file != files_.rend(); ++file) file->commit_for_now();
  } catch (...) {
    for (Output_file& file : files_) file.undo();
    throw;
  }
  taken_.clear();
  files_.clear();
  main_ = nullptr;
  for (const fs::path& folder : folders_) flush_folder(folder);
}

}  // namespace whittle::internal
