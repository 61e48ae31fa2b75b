// SPDX-License-Identifier: GPL-3.0-or-later
#include "python/job.h"

#include <atomic>
#include <thread>

#include "python/arrays.h"

namespace whittle::python {
namespace {

/// The thread that ends the interpreter, once it has begun to.
std::atomic<std::thread::id> exiting_thread;
/// The calls that have let go of the GIL.
std::atomic<int> running_calls = 0;

bool is_left_behind() {
  const std::thread::id exiting = exiting_thread;
  return exiting != std::thread::id() && exiting != std::this_thread::get_id();
}

void exit_if_left_behind() {
  if (!is_left_behind()) return;
  PyErr_SetNone(PyExc_SystemExit);
  throw py::error_already_set();
}

}  // namespace

void stop_other_threads() {
  exiting_thread = std::this_thread::get_id();
  const py::gil_scoped_release released;
  while (running_calls > 0) std::this_thread::sleep_for(std::chrono::milliseconds(1));
}

void forget_other_threads() { running_calls = 0; }

Job::Job(const py::dict& given, internal::Job job, const char* function) {
  Keywords keywords(given);
  progress_ = keywords.pop("progress");
  if (!progress_.is_none() && PyCallable_Check(progress_.ptr()) == 0)
    throw py::type_error("progress takes a function, not " + std::string(py::repr(progress_)));
  const bool has_output =
      (job & (internal::simplify_call | internal::lods_call | internal::defeature_call)) != 0;
  if (const py::object path = has_output ? keywords.pop("output") : py::none(); !path.is_none())
    output = path_from(path, "output");
  const Write_options& writing = request.writing;
  request.writing.compression = Compression::as_input;
  keywords.take_into(request, job, function);
  check_request(request);
  request.simplify.progress = [this](double share) { return goes_on(share); };
  if (output) check_output(*output, writing);
  if (output || !has_output) return;
  if (writing.ascii || writing.compression != Compression::as_input)
    throw Option_error("ascii and compress need an output");
  if (writing.texture_format && !request.bake)
    throw Option_error("texture_format needs an output, or bake=True");
  if (request.single_file) throw Option_error("single_file needs an output");
}

bool Job::goes_on(double share) {
  if (stopped_ || is_left_behind()) return false;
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
  exit_if_left_behind();
  ++running_calls;
  try {
    const py::gil_scoped_release released;
    work();
  } catch (const std::exception&) {
    if (!raised_) raised_ = std::current_exception();
  }
  --running_calls;
  exit_if_left_behind();
  if (raised_) std::rethrow_exception(raised_);
  if (PyErr_CheckSignals() != 0) throw py::error_already_set();
}

Scene Job::load(const py::handle& source) {
  std::optional<Scene> scene;
  if (py::isinstance<py::bytes>(source)) {
    const std::filesystem::path path = path_from(source, "the input");
    run([&] { scene = read_scene(path, read_options_of(request, output.value_or(""))); });
    warn(scene->warnings());
  } else if (request.tessellation || request.reading.fuse || request.reading.time) {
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

void Job::prepare(Scene& scene) {
  const auto known = static_cast<std::ptrdiff_t>(scene.warnings().size());
  declare_frame(scene, request.frame);
  if (output) round_for_output(scene, *output, request.writing);
  warn({scene.warnings().begin() + known, scene.warnings().end()});
  prepare_scene(scene, request, output.value_or(""));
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
