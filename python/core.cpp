// The bindings. The package in fugacity/ gives them their Python form, and _core.pyi their types.
#include <dlfcn.h>
#include <pybind11/complex.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

#include "apps/command_line.hpp"
#include "cuda/api/errors.hpp"
#include "host/io/gauge/gauge_file.hpp"
#include "host/statistics/estimate.hpp"
#include "host/support/installation.hpp"
#include "python/engine.hpp"
#include "python/interruptible.hpp"
#include "python/jobs.hpp"

/// The data lie beside this module, and not beside the interpreter.
const char* fugacity::library_data_directory() {
  static const std::string directory = [] {
    static const char inside_module = 0;
    Dl_info module{};
    dladdr(&inside_module, &module);
    return (std::filesystem::absolute(module.dli_fname).parent_path() / "data").string();
  }();
  return directory.c_str();
}

namespace fugacity::python {
namespace {

namespace py = pybind11;

GaugeFile read_field(const std::filesystem::path& path, const std::optional<std::string>& lattice) {
  GaugeFile file;
  run_interruptibly(
      [&] { file = read_gauge_file(path, lattice ? std::optional(Extents::parse(*lattice)) : std::nullopt); });
  return file;
}

py::buffer_info links_of(GaugeFile& file) {
  const Extents& size = file.field.extents;
  const std::vector<py::ssize_t> shape{size[3], size[2], size[1], size[0], kDimensions, 3, 3};
  std::vector<py::ssize_t> strides(shape.size(), sizeof(file.field.links[0]));
  for (std::size_t axis = shape.size() - 1; axis > 0; --axis) strides[axis - 1] = strides[axis] * shape[axis];
  return {file.field.links.data(), shape, strides};
}

void define(py::module_& module) {
  py::register_exception<InputError>(module, "InputError", PyExc_ValueError);
  py::register_exception<ComputationError>(module, "ComputationError", PyExc_RuntimeError);
  py::class_<GaugeFile>(module, "Links", py::buffer_protocol()).def_buffer(links_of);
  module.def("read_links", read_field);

  module.def("run_program", apps::run_program, py::call_guard<py::gil_scoped_release>());
  module.def("bracket_text", [](double value, std::optional<double> error) { return bracket_text({value, error}); });
  module.def("data_directory", data_directory);
  module.def("version", program_version);
  define_jobs(module);
  define_engine(module);
}

}  // namespace
}  // namespace fugacity::python

PYBIND11_MODULE(_core, module) { fugacity::python::define(module); }  // NOLINT: the macro's own code.
