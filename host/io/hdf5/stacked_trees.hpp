// Many trees of one layout as a single tree, which spares HDF5's overhead for each object and compresses well.
// Every dataset gains a last axis that numbers the trees, so that like numbers lie together. An attribute that differs
// between the trees becomes the dataset @NAME, and the others stay as they are.
#pragma once

#include <cstddef>
#include <span>
#include <string>

#include "host/io/hdf5/hdf5.hpp"

namespace fugacity::hdf5 {

/// Whether the trees have the same entries, of the same types and shapes.
bool can_stack(const Group& left, const Group& right);

/// Needs at least one tree, and can_stack for all. Throws InputError for a dataset whose name begins with @.
Group stack(std::span<const Group* const> trees);

/// Tree number `index` of a stack of `count`, with `location` for its messages. Throws InputError if the stack has
/// another height.
Group unstack(const Group& stacked, std::size_t index, std::size_t count, const std::string& location);

}  // namespace fugacity::hdf5
