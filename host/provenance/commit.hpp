// The commit from which the program was built.
#pragma once

namespace fugacity {

/// The first twelve digits of the source's commit, with "-dirty" if the source differed from it. It is "unknown" for a
/// source that came neither from git nor from `git archive`.
const char* program_commit();

}  // namespace fugacity
