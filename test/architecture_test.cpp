// SPDX-License-Identifier: GPL-3.0-or-later
#include <fstream>
#include <map>
#include <regex>

#include "support/checks.h"

namespace whittle::test {
namespace {

namespace fs = std::filesystem;

/// The row of each folder in the table of doc/architecture.md.
std::map<std::string, int> documented_rows() {
  std::ifstream page(in_source_tree("doc/architecture.md"));
  std::map<std::string, int> rows;
  int row = 0;
  const std::regex folder("`([a-z_]+)[^`]*`");
  for (std::string line; std::getline(page, line) && line.rfind("## ", 0) != 0; ++row) {
    if (line.rfind("| `", 0) != 0) continue;
    const std::string cell = line.substr(0, line.find('|', 1));
    for (std::sregex_iterator found(cell.begin(), cell.end(), folder), end; found != end; ++found)
      rows[(*found)[1]] = row;
  }
  return rows;
}

TEST(Architecture, a_folder_uses_only_the_rows_above_its_own) {
  const std::map<std::string, int> rows = documented_rows();
  const fs::path root = in_source_tree("src");
  const std::string directive = "#include \"";
  for (const auto& entry : fs::recursive_directory_iterator(root)) {
    if (!entry.is_regular_file() || entry.path().parent_path() == root) continue;
    const std::string own = *entry.path().lexically_relative(root).begin();
    ASSERT_EQ(rows.count(own), 1U) << own << " is not in the table";
    std::ifstream file(entry.path());
    for (std::string line; std::getline(file, line);) {
      if (line.rfind(directive, 0) != 0) continue;
      const std::string used = line.substr(directive.size(), line.find('/') - directive.size());
      if (own == "cli" || own == "python") {
        EXPECT_TRUE(used == own || used == "options" || used == "system" ||
                    line == directive + "api/requests.h\"" ||
                    (used == "whittle" && line.find("internal") == std::string::npos))
            << entry.path() << ": " << line;
      } else if (used != own && used != "whittle") {
        EXPECT_LT(rows.at(used), rows.at(own)) << entry.path() << ": " << line;
      }
    }
  }
}

TEST(Architecture, only_one_folder_calls_the_system_and_none_a_processor) {
  const std::regex of_system(
      R"(#include <(sys/.*|unistd|fcntl|spawn|dlfcn|link|poll|malloc|pthread|c?signal)(\.h)?>)");
  const std::regex of_processor(R"(intrin\.h|arm_neon|__x86|__SSE|__AVX|__aarch64|\basm\b)");
  for (const char* root : {"src", "include"}) {
    for (const auto& entry : fs::recursive_directory_iterator(in_source_tree(root))) {
      std::ifstream file(entry.path());
      for (std::string line; entry.is_regular_file() && std::getline(file, line);) {
        if (line.rfind('#', 0) != 0 && line.find("asm") == std::string::npos) continue;
        EXPECT_FALSE(std::regex_search(line, of_processor)) << entry.path() << ": " << line;
        EXPECT_TRUE(entry.path().parent_path().filename() == "system" ||
                    !std::regex_search(line, of_system))
            << entry.path() << ": " << line;
      }
    }
  }
}

}  // namespace

}  // namespace whittle::test
