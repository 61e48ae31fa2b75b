// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <chrono>

#include "api/requests.h"
#include "python/keywords.h"

namespace whittle::python {

/// For the interpreter's exit, which kills a daemon thread where it asks for the GIL, and so aborts
/// if that is in C++. Cancels the jobs of other threads, which raise `SystemExit`, and waits for
/// them.
void stop_other_threads();
/// For the child of a fork, which has none to wait for.
void forget_other_threads();

/// Runs the library without the GIL. It stops when the user's callback says so or raises, and on
/// Ctrl-C.
class Job {
 public:
  /// Takes and checks the keywords of the call `job`, which the user knows as `function`.
  Job(const py::dict& given, internal::Job job, const char* function);
  Job(const Job&) = delete;
  Job& operator=(const Job&) = delete;
  ~Job() = default;

  internal::Request request;
  /// The file that the job also writes.
  std::optional<std::filesystem::path> output;

  /// Raises what the callback or a signal's handler did.
  void run(const std::function<void()>& work);

  /// A scene of the job's own, from a `Scene`, a `RawMesh` or a path.
  Scene load(const py::handle& source);
  /// Does what comes before any change of a scene: its frame, its rounding, and its weights.
  void prepare(Scene& scene);

  void warn(const std::vector<std::string>& sentences);
  py::list warnings() const;

 private:
  bool goes_on(double share);

  py::object progress_;
  std::exception_ptr raised_;
  bool stopped_ = false;
  std::chrono::steady_clock::time_point last_look_ = std::chrono::steady_clock::now();
  double last_share_ = -1;
  std::vector<std::string> warnings_;
};

}  // namespace whittle::python
