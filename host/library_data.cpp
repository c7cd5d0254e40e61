// Compiled into each program that links fugacity::fugacity, since only its build knows where the data lie.
#include "host/support/installation.hpp"

const char* fugacity::library_data_directory() { return FUGACITY_LIBRARY_DATA; }
