// Long work on behalf of Python.
#pragma once

#include <functional>

namespace fugacity::python {

/// Does the work without the GIL, and one piece at a time, since a job owns the devices and the request to stop.
/// If a signal handler raises, as on Ctrl-C, the work stops where nothing is lost, and that exception is thrown.
void run_interruptibly(const std::function<void()>& work);

}  // namespace fugacity::python
