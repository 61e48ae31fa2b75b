// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace whittle::test {

/// A file of the shared folder of real models, which may be absent.
std::filesystem::path shared(const std::string& relative);
std::filesystem::path in_source_tree(const std::string& relative);

#define SKIP_WITHOUT_SHARED()                     \
  if (!std::filesystem::exists(shared("models"))) \
  GTEST_SKIP() << "the shared folder of real models is absent"

/// A STEP file that test/designs has made, by its stem. There are none without OpenCASCADE.
std::filesystem::path design(const std::string& name);

#define SKIP_WITHOUT_STEP()                        \
  if (!std::filesystem::exists(design("bracket"))) \
  GTEST_SKIP() << "it was built without OpenCASCADE"

/// A folder that lasts as long as this object.
class Scratch {
 public:
  Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch();

  std::filesystem::path operator/(const std::string& name) const { return folder_ / name; }
  std::filesystem::path write(const std::string& name, const std::string& bytes) const;
  /// The names in the folder, sorted.
  std::vector<std::string> names() const;

 private:
  std::filesystem::path folder_;
};

std::string contents(const std::filesystem::path& path);

struct Outcome {
  int status;
  std::string out;
  std::string err;
};

/// A prefix for `run_whittle`, which keeps to this machine.
inline std::string mpirun(int ranks) {
  return "mpirun --allow-run-as-root --oversubscribe --mca btl self,tcp --mca btl_tcp_if_include "
         "lo --mca oob_tcp_if_include lo -n " +
         std::to_string(ranks);
}

/// Runs the `whittle` program. `prefix` is shell text that comes before it, such as a limit.
Outcome run_whittle(const std::vector<std::string>& arguments, const std::string& prefix = "");

}  // namespace whittle::test
