// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <chrono>

#include "python/options.h"

namespace whittle::python {

/// Runs the library without the GIL. It stops when the user's callback says so or raises, and on
/// Ctrl-C.
class Job {
 public:
  /// Takes the keywords `progress`, `tessellation` and `fuse`.
  explicit Job(Keywords& keywords);

  /// It must not outlive this.
  Progress_callback callback();

  /// Raises what the callback or a signal's handler did.
  void run(const std::function<void()>& work);

  /// A scene of the job's own, from a `Scene`, a `RawMesh` or a path.
  Scene load(const py::handle& source, Read_options reading = {});

  void warn(const std::vector<std::string>& sentences);
  py::list warnings() const;

 private:
  bool goes_on(double share);

  py::object progress_;
  std::optional<Length> tessellation_;
  bool fuses_;
  std::exception_ptr raised_;
  bool stopped_ = false;
  std::chrono::steady_clock::time_point last_look_ = std::chrono::steady_clock::now();
  double last_share_ = -1;
  std::vector<std::string> warnings_;
};

}  // namespace whittle::python
