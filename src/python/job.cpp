// SPDX-License-Identifier: GPL-3.0-or-later
#include "python/job.h"

#include "python/arrays.h"

namespace whittle::python {

Job::Job(Keywords& keywords)
    : progress_(keywords.pop("progress")),
      tessellation_(keywords.get<Length>("tessellation")),
      fuses_(keywords.get<bool>("fuse") == true) {
  if (!progress_.is_none() && PyCallable_Check(progress_.ptr()) == 0)
    throw py::type_error("progress takes a function, not " + std::string(py::repr(progress_)));
}

Progress_callback Job::callback() {
  return [this](double share) { return goes_on(share); };
}

bool Job::goes_on(double share) {
  if (stopped_) return false;
  // Taking the GIL from a busy thread costs 5 ms.
  constexpr std::chrono::milliseconds interval(100);
  const auto now = std::chrono::steady_clock::now();
  const bool has_news =
      !progress_.is_none() && (share >= last_share_ + 0.01 || (share == 1 && last_share_ < 1));
  if (!has_news && now < last_look_ + interval) return true;
  last_look_ = now;
  last_share_ = share;
  const py::gil_scoped_acquire gil;
  try {
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    if (progress_.is_none()) return true;
    const py::object answer = progress_(share);
    stopped_ = answer.equal(py::bool_(false));
  } catch (const py::error_already_set&) {
    raised_ = std::current_exception();
    stopped_ = true;
  }
  return !stopped_;
}

void Job::run(const std::function<void()>& work) {
  {
    const py::gil_scoped_release released;
    work();
  }
  if (raised_) std::rethrow_exception(raised_);
  if (PyErr_CheckSignals() != 0) throw py::error_already_set();
}

Scene Job::load(const py::handle& source, Read_options reading) {
  std::optional<Scene> scene;
  if (py::isinstance<py::bytes>(source)) {
    const auto path = converted<std::filesystem::path>(source, "the input");
    reading.tessellation = tessellation_.value_or(reading.tessellation);
    reading.fuse = fuses_;
    run([&] { scene = read_scene(path, reading); });
    warn(scene->warnings());
  } else if (tessellation_ || fuses_ || reading.time) {
    throw Option_error(
        "tessellation, fuse and time apply while a file is read, so they need its path");
  } else if (py::isinstance<Scene>(source)) {
    const auto& shared = source.cast<const Scene&>();
    run([&] { scene = shared; });
  } else {
    Indexed_mesh mesh = mesh_from(source);
    run([&] { scene.emplace(std::move(mesh)); });
  }
  return std::move(*scene);
}

void Job::warn(const std::vector<std::string>& sentences) {
  for (const std::string& sentence : sentences) {
    if (std::find(warnings_.begin(), warnings_.end(), sentence) == warnings_.end())
      warnings_.push_back(sentence);
  }
}

py::list Job::warnings() const {
  py::list list;
  for (const std::string& sentence : warnings_) list.append(text_of(sentence));
  return list;
}

}  // namespace whittle::python
