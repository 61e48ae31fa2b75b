// SPDX-License-Identifier: GPL-3.0-or-later
#include "system/process.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <link.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>

#include "system/calls.h"

namespace whittle::internal {

std::string host_name() {
  std::array<char, 256> host{};
  gethostname(host.data(), host.size() - 1);
  return host.data();
}

Process_id own_process() { return Process_id{getpid()}; }

bool has_ended(Process_id process) {
  const auto number = static_cast<pid_t>(process);
  return number > 0 && kill(number, 0) != 0 && errno == ESRCH;
}

std::filesystem::path own_file() {
  static const char marker = 0;
  Dl_info info{};
  void* module = nullptr;
  if (dladdr1(&marker, &info, &module, RTLD_DL_LINKMAP) != 0 &&
      *static_cast<link_map*>(module)->l_name != 0)
    return static_cast<link_map*>(module)->l_name;
  std::error_code ignored;
  return std::filesystem::read_symlink("/proc/self/exe", ignored);
}

std::optional<std::string> output_of(std::vector<std::string> words) {
  std::vector<char*> arguments(words.size() + 1);
  std::transform(words.begin(), words.end(), arguments.begin(),
                 [](std::string& word) { return word.data(); });
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) return std::nullopt;
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
  pid_t child = 0;
  const bool started =
      posix_spawnp(&child, arguments[0], &actions, nullptr, arguments.data(), environ) == 0;
  posix_spawn_file_actions_destroy(&actions);
  close(ends[1]);
  std::string bytes;
  std::array<char, 65536> block{};
  const auto read_block = [&] { return read(ends[0], block.data(), block.size()); };
  for (ssize_t size = 0; (size = uninterrupted(read_block)) > 0;)
    bytes.append(block.data(), static_cast<std::size_t>(size));
  close(ends[0]);
  if (!started) return std::nullopt;
  uninterrupted([&] { return waitpid(child, nullptr, 0); });
  return bytes;
}

}  // namespace whittle::internal
