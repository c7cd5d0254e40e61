#include "python/jobs.hpp"

#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

#include "apps/command_line.hpp"
#include "host/io/text/text_file.hpp"
#include "host/output/jobs/eos_output.hpp"
#include "host/output/jobs/extrapolate_output.hpp"
#include "host/output/jobs/job_output.hpp"
#include "host/output/provenance/provenance_output.hpp"
#include "host/provenance/invocation.hpp"
#include "host/settings/run_file.hpp"
#include "python/interruptible.hpp"

namespace fugacity::python {
namespace {

namespace py = pybind11;

using Paths = std::vector<std::filesystem::path>;

/// What Python's json module would read from the printed JSON: None for a number that is not finite, and a replacement
/// character for a byte that is not UTF-8.
py::object to_python(const Json& json) {
  if (json.is_object()) {
    py::dict object;
    for (const auto& entry : json.items()) object[to_python(entry.key())] = to_python(entry.value());
    return object;
  }
  if (json.is_array()) {
    py::list array;
    for (const Json& item : json) array.append(to_python(item));
    return array;
  }
  if (json.is_string()) return py::bytes(json.get_ref<const std::string&>()).attr("decode")("utf-8", "replace");
  if (json.is_boolean()) return py::bool_(json.get<bool>());
  if (json.is_number_unsigned()) return py::int_(json.get<std::uint64_t>());
  if (json.is_number_integer()) return py::int_(json.get<std::int64_t>());
  if (json.is_number_float() && std::isfinite(json.get<double>())) return py::float_(json.get<double>());
  return py::none();
}

Invocation call_of(const char* function, const Paths& arguments, const Assignments& keywords = {}) {
  Invocation call{{function}, keywords, true};
  call.words.insert(call.words.end(), arguments.begin(), arguments.end());
  return call;
}

/// Does a job so that Ctrl-C can stop it, and adds its provenance and the warnings that it gave to its result.
py::object result_of(const Invocation& call, const std::function<Json()>& job) {
  Json json;
  run_interruptibly([&] {
    const InvocationScope scope(call);
    json = with_given_warnings(with_provenance(job()));
  });
  return to_python(json);
}

py::object run_job(const std::optional<std::filesystem::path>& file, const Assignments& keywords) {
  Job job;
  Verbosity verbosity;
  FigureOptions figures;
  set_options(options_of(job, Scope::run) + options_of(verbosity) + run_figure_options(figures), keywords);
  return result_of(call_of("run", file ? Paths{*file} : Paths{}, keywords), [&] {
    const std::vector<Settings> ensembles = file ? read_run_file(*file, job.flags) : ensembles_of(job.flags);
    if (file) note_input("run file", *file);
    return run_and_report(ensembles, job, verbosity, figures).json;
  });
}

py::object generate_job(const Assignments& keywords) {
  Job job;
  set_options(options_of(job, Scope::generate), keywords);
  return result_of(call_of("generate", {}, keywords),
                   [&] { return output_of(generate(with_assignments({}, job.flags), job)).json; });
}

py::object measure_job(const Paths& fields, const Assignments& keywords) {
  Job job;
  MeasureRequest request{.inputs = fields, .before_work = announce_survey};
  set_options(options_of(job, Scope::measure) + options_of(request.survey, job), keywords);
  return result_of(call_of("measure", fields, keywords),
                   [&] { return measure_output(request, with_assignments({}, job.flags), job).json; });
}

py::object analyze_job(const Paths& measurements, const Assignments& keywords) {
  AnalysisRequest request{.paths = measurements};
  Verbosity verbosity;
  set_options(options_of(request) + options_of(verbosity), keywords);
  request.options.keeps_samples = verbosity.with_samples;
  return result_of(call_of("analyze", measurements, keywords),
                   [&] { return analysis_output(analyze(request), verbosity).json; });
}

py::object eos_job(const Paths& measurements, const Assignments& keywords) {
  EosRequest request;
  request.analysis.paths = measurements;
  Verbosity verbosity;
  set_options(options_of(request) + options_of(verbosity), keywords);
  request.analysis.options.keeps_samples = verbosity.with_samples;
  return result_of(call_of("eos", measurements, keywords), [&] { return eos_output(request, verbosity).json; });
}

py::object report_job(const Paths& measurements, const Assignments& keywords) {
  ReportRequest request{.analysis = {.paths = measurements}};
  set_options(options_of(request), keywords);
  return result_of(call_of("report", measurements, keywords), [&] { return analyze_and_report(request).json; });
}

py::object extrapolate_job(const Paths& inputs, const Assignments& keywords) {
  ExtrapolateCommand command;
  command.request.analysis.paths = inputs;
  set_options(options_of(command), keywords);
  return result_of(call_of("extrapolate", inputs, keywords), [&] { return extrapolate_and_report(command).json; });
}

}  // namespace

void set_options(const Options& options, const Assignments& keywords) {
  for (const auto& [keyword, value] : keywords) {
    const auto option = std::ranges::find(options, replaced(keyword, "_", "-"), &Option::name);
    if (option == options.end()) {
      std::vector<std::string> known;
      for (const Option& own : options) known.push_back(replaced(own.name, "-", "_"));
      throw InputError(message("unknown keyword '", keyword, "'", suggestion(keyword, known)));
    }
    if (value.empty() && keyword != "hasenbusch") throw InputError(setting_name(keyword) + " has an empty value");
    option->set(value);
  }
}

void define_jobs(py::module_& module) {
  module.def("run", run_job);
  module.def("generate", generate_job);
  module.def("measure", measure_job);
  module.def("analyze", analyze_job);
  module.def("eos", eos_job);
  module.def("report", report_job);
  module.def("extrapolate", extrapolate_job);
  module.def("status", [](const std::filesystem::path& directory) {
    return result_of(call_of("status", {directory}), [&] { return output_of(status_of(directory), false).json; });
  });
  module.def("run_command", [](const std::vector<std::string>& words) {
    return result_of({}, [&] { return apps::run_command(words); });
  });
}

}  // namespace fugacity::python
