// Compiled by itself, since it changes with every commit.
#include "host/provenance/commit.hpp"
#include "fugacity_commit.hpp"

const char* fugacity::program_commit() { return FUGACITY_COMMIT; }
