#pragma once

// Writes a set of files whole or not at all. It needs only the standard library.
//
//   Outcome written = write_files({{"out/plan.svg", picture}, {"out/run.csv", table}});
//
// Folders are made as needed. After a failure there is no new file or folder, and every file that
// was there is as it was.

#include "ltlpatch/io/files/write_files.hpp"

namespace ltlpatch {

using detail::OutputFile;
using detail::write_files;

}  // namespace ltlpatch
