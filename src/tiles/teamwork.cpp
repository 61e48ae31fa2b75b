// SPDX-License-Identifier: GPL-3.0-or-later
#include "tiles/teamwork.h"

#include <thread>

#include "support/parallel.h"
#include "support/progress.h"
#include "system/memory.h"

namespace whittle::internal {

Teamwork::Teamwork(Team team) : team_(std::move(team)) {
  if (team_.rank >= team_.size || team_.on_this_machine == 0 || (team_.size > 1 && !team_.least))
    throw Option_error("a team needs a rank below its size, and a way to agree");
}

std::uint64_t Teamwork::memory(std::optional<std::uint64_t> cap) const {
  const std::uint64_t own = cap.value_or(usable_memory() / team_.on_this_machine);
  return team_.size > 1 ? team_.least(own) : own;
}

bool Teamwork::together(const std::function<bool()>& step) const {
  enum Outcome : std::uint64_t { failed, cancelled, done };
  const auto agree = [&](Outcome own) { return team_.size > 1 ? team_.least(own) : own; };
  Outcome own = failed;
  try {
    own = step() ? done : cancelled;
  } catch (...) {
    agree(failed);
    throw;
  }
  const std::uint64_t all = agree(own);
  if (all == failed) throw Error("another rank has failed");
  return all == done;
}

bool Teamwork::by_leader(const Progress_callback& progress,
                         const std::function<void()>& step) const {
  return together([&] {
    const bool goes_on = !leads() || with_checkpoints(progress, step);
    release_freed_memory();
    return goes_on;
  });
}

bool Teamwork::share_out(std::size_t tasks, const Progress_callback& progress,
                         const std::function<void(std::size_t)>& task, std::size_t at_once) const {
  return together([&] {
    const std::thread::id caller = std::this_thread::get_id();
    std::atomic<std::size_t> next = team_.rank;
    std::atomic<bool> stops = false;
    made_in_parallel(std::min(at_once, tasks), [&](std::size_t /*worker*/) {
      try {
        for (std::size_t i = 0; !stops && (i = next.fetch_add(team_.size)) < tasks;) {
          if (progress && std::this_thread::get_id() == caller &&
              !progress(static_cast<double>(i) / static_cast<double>(tasks))) {
            stops = true;
          } else {
            with_checkpoints({}, [&] { task(i); });
          }
        }
      } catch (...) {
        stops = true;
        throw;
      }
      return true;
    });
    release_freed_memory();
    return !stops;
  });
}

}  // namespace whittle::internal
