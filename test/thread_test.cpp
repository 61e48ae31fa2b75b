// SPDX-License-Identifier: GPL-3.0-or-later
#include <tbb/task_group.h>

#include <future>

#include "support/checks.h"

namespace whittle::test {
namespace {

TEST(Threads, calls_on_different_meshes_do_not_disturb_each_other) {
  const auto job = [](unsigned i) {
    Simplify_options options = to_faces(200, i % 2 == 0 ? Method::quadric : Method::spbm);
    options.threads = 1 + i % 3;
    return simplified(torus(100 + i, 60), options).positions;
  };
  std::vector<std::future<std::vector<Position>>> results(6);
  for (unsigned i = 0; i < results.size(); ++i) results[i] = std::async(std::launch::async, job, i);
  for (unsigned i = 0; i < results.size(); ++i) EXPECT_EQ(results[i].get(), job(i));
}

TEST(Threads, a_call_runs_to_its_end_within_a_cancelled_task) {
  const Indexed_mesh input = torus(200, 100);
  Indexed_mesh output;
  tbb::task_group callers;
  callers.run_and_wait([&] {
    callers.cancel();
    output = simplified(input, to_faces(200));
  });
  EXPECT_EQ(output.positions, simplified(input, to_faces(200)).positions);
}

}  // namespace
}  // namespace whittle::test
