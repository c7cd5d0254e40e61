// The compute engine on behalf of Python: links, the quark matrix and trajectories.
#pragma once

#include <pybind11/pybind11.h>

namespace fugacity::python {

/// Adds the classes to which fugacity/_engine.py gives their Python form.
void define_engine(pybind11::module_& module);

}  // namespace fugacity::python
