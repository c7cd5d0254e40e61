// The provenance of a result as JSON and on a page. docs/running.md gives the keys.
#pragma once

#include "host/output/formats/record_output.hpp"
#include "host/output/page/page.hpp"
#include "host/provenance/provenance.hpp"

namespace fugacity {

/// Sets the key "provenance", with the program, the current invocation, and all that `provenance` holds.
void add_provenance(Json& json, const Provenance& provenance);

/// The JSON of any job, with a provenance of the program and the current invocation unless it has one.
Json with_provenance(Json json);

/// Writes the sections "Methods" and "Provenance", and beside the page methods.tex, references.bib and provenance.json.
/// They hold no date, no host name and no absolute path.
void write_provenance(Page& page, const Provenance& provenance);

}  // namespace fugacity
