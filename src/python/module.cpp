// SPDX-License-Identifier: GPL-3.0-or-later
#include "python/arrays.h"
#include "python/job.h"
#include "python/reports.h"
#include "whittle/output_batch.h"

// The calls of `whittle._core`. They return their warnings, for the Python side to issue.
namespace whittle::python {
namespace {

namespace fs = std::filesystem;

/// Writes any output, and gives the report all warnings of the job.
py::dict conclude(Job& job, const Scene& scene, const Report& report) {
  job.warn(report.warnings);
  if (job.output && report.stop_reason != Stop_reason::cancelled)
    job.run([&] { job.warn(write_scene(scene, *job.output, job.request.writing)); });
  py::dict fields = fields_of(report);
  fields["warnings"] = job.warnings();
  return fields;
}

py::tuple read_call(const py::bytes& path, const py::dict& given) {
  Job job(given, internal::read_call, "read");
  Scene scene = job.load(path);
  return py::make_tuple(std::move(scene), job.warnings());
}

py::list write_call(const py::object& source, const py::bytes& path, bool is_certified,
                    const py::dict& given) {
  Job job(given, internal::write_call, "write");
  const Write_options& writing = job.request.writing;
  const fs::path output = path_from(path, "write");
  check_output(output, writing);
  Scene scene = job.load(source);
  // Arrays do not remember that a guarantee rests on their positions.
  const bool quantises = !py::isinstance<Scene>(source) &&
                         writing.compression != Compression::none &&
                         writing.compression != Compression::as_input;
  job.run([&] {
    job.prepare(scene);
    if (is_certified) {
      Scene rounded = scene;
      round_for_output(rounded, output, writing);
      if (quantises || rounded.mesh().positions != scene.mesh().positions)
        job.warn({output.string() + ": the certified error does not count this file's rounding; "
                                    "give simplify the file as its output"});
    }
    job.warn(write_scene(scene, output, writing));
  });
  return job.warnings();
}

py::object raw_maps(const std::optional<Surface_maps>& maps) {
  if (!maps) return py::none();
  return py::make_tuple(raw_map(maps->input_on_result), raw_map(maps->result_on_input));
}

py::tuple simplify_call(const py::object& source, const py::dict& given) {
  Job job(given, internal::simplify_call, "simplify");
  check_with_target(job.request);
  Scene scene = job.load(source);
  Report report;
  job.run([&] {
    job.prepare(scene);
    report = simplify(scene, job.request);
  });
  py::dict fields = conclude(job, scene, report);
  return py::make_tuple(std::move(scene), fields, raw_maps(report.maps));
}

py::tuple defeature_call(const py::object& source, const py::dict& given) {
  Job job(given, internal::defeature_call, "defeature");
  const Defeature_options options = defeature_options_of(job.request);
  Scene scene = job.load(source);
  Defeature_report report;
  job.run([&] {
    job.prepare(scene);
    job.warn(drop_parts_first(scene, job.request));
    report = defeature(scene, options);
  });
  py::list features;
  for (const Feature& feature : report.features) features.append(fields_of(feature));
  py::dict fields = conclude(job, scene, report);
  return py::make_tuple(std::move(scene), fields, features);
}

py::tuple lods_call(const py::object& source, const py::dict& given) {
  Job job(given, internal::lods_call, "lods");
  job.request.complete_for_levels();
  const bool single_file = job.request.single_file;
  Scene scene = job.load(source);
  std::vector<Level> levels;
  job.run([&] {
    job.prepare(scene);
    levels = make_lods(scene, job.request);
  });
  for (const Level& level : levels) job.warn(level.report.warnings);
  if (job.output && !levels.empty()) {
    job.run([&] {
      Output_batch batch;
      if (single_file) batch.write_lods(levels, *job.output, job.request.writing);
      for (std::size_t i = 0; !single_file && i < levels.size(); ++i)
        batch.write_scene(levels[i].scene, level_path(*job.output, i), job.request.writing);
      job.warn(batch.commit());
    });
  }
  py::list list;
  for (Level& level : levels)
    list.append(py::make_tuple(
        std::move(level.scene), fields_of(level.report), raw_maps(level.report.maps),
        raw_maps(level.maps_from_previous),
        py::make_tuple(level.rms, level.max, level.viewing_distance, level.screen_coverage)));
  return py::make_tuple(list, job.warnings());
}

py::tuple compare_call(const py::object& first, const py::object& second, const py::dict& given) {
  Job job(given, internal::compare_call, "compare");
  Compare_options options = job.request.compare;
  options.threads = job.request.simplify.threads;
  options.progress = job.request.simplify.progress;
  Scene a = job.load(first);
  Scene b = job.load(second);
  for (Scene* scene : {&a, &b}) declare_if_unnamed(*scene, job.request);
  Comparison comparison;
  job.run([&] { comparison = compare(a, b, options); });
  return py::make_tuple(fields_of(comparison), job.warnings());
}

py::dict tileset_call(const py::object& source, const py::bytes& folder, const py::dict& given) {
  Job job(given, internal::tileset_call, "tileset");
  const fs::path output = path_from(folder, "the folder");
  Tileset_report report;
  if (py::isinstance<py::bytes>(source)) {
    const fs::path input = path_from(source, "the input");
    job.run([&] { report = write_tileset(input, output, job.request, {}); });
  } else {
    const Scene scene = job.load(source);
    job.run([&] { report = write_tileset(scene, output, job.request, {}); });
  }
  job.warn(report.warnings);
  using pybind11::literals::operator""_a;
  return py::dict("faces"_a = report.faces, "tiles"_a = report.tiles, "leaves"_a = report.leaves,
                  "levels"_a = report.levels, "bytes"_a = report.bytes,
                  "geometric_error"_a = report.geometric_error, "cancelled"_a = report.cancelled,
                  "seconds"_a = report.seconds, "warnings"_a = job.warnings());
}

void raise_as_python(std::exception_ptr thrown) {
  try {
    std::rethrow_exception(std::move(thrown));
  } catch (const Output_error& error) {
    PyErr_SetObject(PyExc_OSError, text_of(error.what()).ptr());
  } catch (const Error& error) {
    PyErr_SetObject(PyExc_ValueError, text_of(error.what()).ptr());
  }
}

}  // namespace
}  // namespace whittle::python

PYBIND11_MODULE(_core, module) {
  using namespace whittle::python;
  using whittle::Scene;
  module.attr("version") = WHITTLE_VERSION;
  py::register_local_exception_translator(raise_as_python);
  py::class_<Table>(module, "Table", py::buffer_protocol()).def_buffer([](const Table& table) {
    return table.buffer();
  });
  py::class_<Scene>(module, "Scene")
      .def("faces", &Scene::faces)
      .def("mesh", [](const Scene& scene) { return raw_mesh(scene.mesh()); })
      .def(py::pickle(
          [](const Scene& scene) { return py::bytes(whittle::internal::pickled(scene)); },
          [](const py::bytes& bytes) { return whittle::internal::unpickled(bytes); }));
  py::module_::import("atexit").attr("register")(py::cpp_function(stop_other_threads));
  py::module_::import("os").attr("register_at_fork")(py::arg("after_in_child") =
                                                         py::cpp_function(forget_other_threads));
  module.def("read", read_call)
      .def("write", write_call)
      .def("simplify", simplify_call)
      .def("defeature", defeature_call)
      .def("lods", lods_call)
      .def("tileset", tileset_call)
      .def("compare", compare_call);
}
