// SPDX-License-Identifier: GPL-3.0-or-later
#include "support/files.h"

#include <sys/wait.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <sstream>

namespace whittle::test {

namespace fs = std::filesystem;

fs::path shared(const std::string& relative) { return fs::path(WHITTLE_SHARED_DIR) / relative; }
fs::path in_source_tree(const std::string& relative) {
  return fs::path(WHITTLE_SOURCE_DIR) / relative;
}

std::filesystem::path design(const std::string& name) {
  return std::filesystem::path(WHITTLE_BUILD_DIR) / "designs" / (name + ".step");
}

Scratch::Scratch() {
  std::string name = (fs::temp_directory_path() / "whittle-test-XXXXXX").string();
  if (mkdtemp(name.data()) == nullptr) throw std::runtime_error("cannot make " + name);
  folder_ = name;
}

Scratch::~Scratch() {
  std::error_code ignored;
  fs::remove_all(folder_, ignored);
}

fs::path Scratch::write(const std::string& name, const std::string& bytes) const {
  fs::create_directories((folder_ / name).parent_path());
  std::ofstream(folder_ / name, std::ios::binary) << bytes;
  return folder_ / name;
}

std::vector<std::string> Scratch::names() const {
  std::vector<std::string> names;
  for (const auto& entry : fs::directory_iterator(folder_))
    names.push_back(entry.path().filename().string());
  std::sort(names.begin(), names.end());
  return names;
}

std::string contents(const fs::path& path) {
  std::ostringstream bytes;
  bytes << std::ifstream(path, std::ios::binary).rdbuf();
  return bytes.str();
}

Outcome run_whittle(const std::vector<std::string>& arguments, const std::string& prefix) {
  const Scratch streams;
  std::string command = prefix + " " WHITTLE_EMULATOR " '" WHITTLE_PROGRAM "'";
  for (const std::string& argument : arguments) command += " '" + argument + "'";
  const int status = std::system(
      (command + " >'" + (streams / "out").string() + "' 2>'" + (streams / "err").string() + "'")
          .c_str());
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, contents(streams / "out"),
          contents(streams / "err")};
}

}  // namespace whittle::test
