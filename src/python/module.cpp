// SPDX-License-Identifier: GPL-3.0-or-later
#include "python/arrays.h"
#include "python/job.h"
#include "python/reports.h"
#include "whittle/output_batch.h"
#include "whittle/simplify.h"

// The calls of `whittle._core`. They return their warnings, for the Python side to issue.
namespace whittle::python {
namespace {

namespace fs = std::filesystem;

/// Writes any output, and gives the report all warnings of the job.
py::dict conclude(Job& job, const Scene_steps& steps, const Scene& scene, const Report& report) {
  job.warn(report.warnings);
  if (steps.output && report.stop_reason != Stop_reason::cancelled)
    job.run([&] { job.warn(write_scene(scene, *steps.output, steps.writing)); });
  py::dict fields = fields_of(report);
  fields["warnings"] = job.warnings();
  return fields;
}

py::tuple read_call(const py::bytes& path, const py::dict& given) {
  Keywords keywords(given);
  Job job(keywords);
  const Read_options reading = take_pose(keywords);
  keywords.finish("read");
  Scene scene = job.load(path, reading);
  return py::make_tuple(std::move(scene), job.warnings());
}

py::list write_call(const py::object& source, const py::bytes& path, bool is_certified,
                    const py::dict& given) {
  Keywords keywords(given);
  Job job(keywords);
  const Write_options writing = take_writing(keywords);
  const Declared_frame frame = take_frame(keywords);
  keywords.finish("write");
  const auto output = converted<fs::path>(path, "write");
  check_output(output, writing);
  Scene scene = job.load(source);
  // Arrays do not remember that a guarantee rests on their positions.
  const bool quantises = !py::isinstance<Scene>(source) &&
                         writing.compression != Compression::none &&
                         writing.compression != Compression::as_input;
  job.run([&] {
    const auto known = static_cast<std::ptrdiff_t>(scene.warnings().size());
    declare_frame(scene, frame);
    job.warn({scene.warnings().begin() + known, scene.warnings().end()});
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

py::tuple simplify_call(const py::object& source, const py::dict& given) {
  Keywords keywords(given);
  Job job(keywords);
  Simplify_options options = take_method(keywords);
  take_target(keywords, options);
  keywords.take("maps", options.maps);
  std::optional<Bake_options> bake = take_bake(keywords);
  const bool fills = keywords.get<bool>("fill_textures").value_or(false);
  const Scene_steps steps(keywords, bake ? &*bake : nullptr);
  keywords.finish("simplify");
  check_options(options);
  if (steps.smallest_part && (options.maps || options.region || !options.locked_vertices.empty() ||
                              !options.constrained_edges.empty() || !options.feature_edges.empty()))
    throw Option_error(
        "drop_parts renumbers the mesh, so it cannot go with maps or lists of its elements");
  if (bake && fills)
    throw Option_error("bake makes new textures, so it cannot go with fill_textures");
  options.progress = job.callback();

  Scene scene = job.load(source, read_options_for(options));
  Report report;
  job.run([&] {
    const std::size_t faces_in = scene.faces();
    if (fills) job.warn(fill_textures(scene).warnings);
    job.warn(steps.prepare(scene, options.cad));
    report = bake ? simplify_and_bake(scene, options, *bake) : simplify(scene, options);
    report.faces_in = faces_in;
  });
  py::object maps = py::none();
  if (report.maps)
    maps = py::make_tuple(raw_map(report.maps->input_on_result),
                          raw_map(report.maps->result_on_input));
  py::dict fields = conclude(job, steps, scene, report);
  return py::make_tuple(std::move(scene), fields, maps);
}

py::tuple defeature_call(const py::object& source, const py::dict& given) {
  Keywords keywords(given);
  Job job(keywords);
  Defeature_options options = take_features(keywords);
  const Scene_steps steps(keywords);
  keywords.finish("defeature");
  options.progress = job.callback();

  Scene scene = job.load(source);
  Defeature_report report;
  job.run([&] {
    job.warn(steps.prepare(scene, false));
    report = defeature(scene, options);
  });
  py::list features;
  for (const Feature& feature : report.features) features.append(fields_of(feature));
  py::dict fields = conclude(job, steps, scene, report);
  return py::make_tuple(std::move(scene), fields, features);
}

py::tuple lods_call(const py::object& source, const py::dict& given) {
  Keywords keywords(given);
  Job job(keywords);
  Lod_options options = take_levels(keywords);
  const bool single_file = keywords.get<bool>("single_file").value_or(false);
  Scene_steps steps(keywords, options.bake ? &*options.bake : nullptr);
  keywords.finish("lods");
  if (single_file && !steps.output) throw Option_error("single_file needs an output");
  options.meters_per_unit = steps.frame.meters_per_unit.value_or(1);
  options.method.progress = job.callback();
  // Levels share their textures, unless each has its own.
  steps.writing.embed_images = options.bake || single_file;

  Scene scene = job.load(source, read_options_for(options.method));
  std::vector<Level> levels;
  job.run([&] {
    job.warn(steps.prepare(scene, options.method.cad));
    levels = make_lods(scene, options);
  });
  for (const Level& level : levels) job.warn(level.report.warnings);
  if (steps.output && !levels.empty()) {
    job.run([&] {
      Output_batch batch;
      if (single_file) batch.write_lods(levels, *steps.output, steps.writing);
      for (std::size_t i = 0; !single_file && i < levels.size(); ++i)
        batch.write_scene(levels[i].scene, level_path(*steps.output, i), steps.writing);
      job.warn(batch.commit());
    });
  }
  py::list list;
  for (Level& level : levels)
    list.append(py::make_tuple(
        std::move(level.scene), fields_of(level.report),
        py::make_tuple(level.rms, level.max, level.viewing_distance, level.screen_coverage)));
  return py::make_tuple(list, job.warnings());
}

py::tuple compare_call(const py::object& first, const py::object& second, const py::dict& given) {
  Keywords keywords(given);
  Job job(keywords);
  Compare_options options;
  keywords.take("samples", options.samples);
  keywords.take("threads", options.threads);
  keywords.take("images", options.images);
  const Read_options reading = take_pose(keywords);
  keywords.finish("compare");
  options.progress = job.callback();
  const Scene a = job.load(first, reading);
  const Scene b = job.load(second, reading);
  Comparison comparison;
  job.run([&] { comparison = compare(a, b, options); });
  return py::make_tuple(fields_of(comparison), job.warnings());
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
      .def("mesh", [](const Scene& scene) { return raw_mesh(scene.mesh()); });
  module.def("read", read_call)
      .def("write", write_call)
      .def("simplify", simplify_call)
      .def("defeature", defeature_call)
      .def("lods", lods_call)
      .def("compare", compare_call);
}
