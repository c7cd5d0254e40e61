// The further couplings of an action in a table, under the names that the report gives them.
#pragma once

#include <cstddef>

#include "host/io/text/csv_table.hpp"
#include "host/model/further_couplings.hpp"

namespace fugacity {

/// The couplings in this row. A table without their columns has a plain action. Throws InputError if they are
/// incomplete.
FurtherCouplings further_couplings_in(const CsvTable& table, std::size_t row);

/// Whether both use the same couplings, and agree in them as far as a table's digits can show.
bool same_further_couplings(const FurtherCouplings& a, const FurtherCouplings& b);

}  // namespace fugacity
