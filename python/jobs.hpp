// The library's jobs in Python: run, generate, measure, analyze, report and status.
#pragma once

#include <pybind11/pybind11.h>

#include "host/settings/option.hpp"
#include "host/settings/settings.hpp"

namespace fugacity::python {

/// Sets the option of each keyword. Throws InputError, with the nearest name, for a keyword that is no option.
void set_options(const Options& options, const Assignments& keywords);

void define_jobs(pybind11::module_& module);

}  // namespace fugacity::python
