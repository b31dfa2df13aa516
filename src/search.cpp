// For ltlpatch::compiled: the search for an order and routes, and the proof of the language.

#include "ltlpatch/mission/world_impl.hpp"
#include "ltlpatch/proof/language/prove_language_impl.hpp"
#include "ltlpatch/synthesis/explain/hints_impl.hpp"
#include "ltlpatch/synthesis/search_impl.hpp"

namespace ltlpatch::detail {

#define LTLPATCH_INSTANTIATE(D)                                                                \
  template struct World<D>;                                                                    \
  template Result<Task> checked_task(const Workspace<D>&, const std::string&, const Options&,  \
                                     int);                                                     \
  template Outcome check_structure<D>(const std::vector<Link>&, std::size_t, const History&);  \
  template Outcome prove_language(const World<D>&, const std::vector<Link>&,                   \
                                  const std::vector<PatchLetters>&, const History&, Summary&); \
  template Outcome search<D>(const World<D>&, const Point<D>&, const PreviousPlan&,            \
                             std::span<Method<D>* const>, const TimeBudget&, bool);            \
  template Error with_hints<D>(const Error&, const Options&, const Retry&, const TimeBudget&, bool)

LTLPATCH_INSTANTIATE(2);
LTLPATCH_INSTANTIATE(3);

#undef LTLPATCH_INSTANTIATE

}  // namespace ltlpatch::detail
