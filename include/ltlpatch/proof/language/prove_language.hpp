#pragma once

// The proof of a plan's structure and of guarantee 5, which know no model.

#include <vector>

#include "ltlpatch/mission/world.hpp"
#include "ltlpatch/proof/language/traces.hpp"
#include "ltlpatch/proof/summary.hpp"

namespace ltlpatch::detail {

/// The links form a lasso of legs over this many patches, and the history is a graph of words.
template <int D>
Outcome check_structure(const std::vector<Link>& links, std::size_t patches,
                        const History& history);

/// Proves that no run breaks the task, and describes the plan in `summary`.
template <int D>
Outcome prove_language(const World<D>& world, const std::vector<Link>& links,
                       const std::vector<PatchLetters>& letters, const History& history,
                       Summary& summary);

}  // namespace ltlpatch::detail

#ifndef LTLPATCH_COMPILED
#include "ltlpatch/proof/language/prove_language_impl.hpp"
#endif
