#include <random>
#include <string>
#include <vector>

#include "../ltl/reference.hpp"
#include "fuzz.hpp"
#include "ltlpatch/ltl/parser.hpp"
#include "ltlpatch/ltl/translate.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const std::vector<std::string> names{"a", "b", "c", "R", "F", "Ga", "ü x"};
  const auto formula = ltlpatch::parse_formula(fuzz::as_text(data, size), names);
  const auto warnings = ltlpatch::detail::formula_warnings(fuzz::as_text(data, size), names);
  fuzz::require(formula || warnings.empty(), "a refused formula has no warnings");
  if (!formula) return 0;
  const auto again = ltlpatch::parse_formula(formula->text(), names);
  fuzz::require(again && again->text() == formula->text(), "a formula's text reads back");

  const auto alphabet = reference::all_letters(3);
  const auto automaton = ltlpatch::detail::translate(*formula, alphabet);
  if (!automaton || automaton->size() > 50) return 0;
  std::mt19937 random(size);
  for (int i = 0; i < 4; ++i) {
    const auto word = reference::random_word(random, alphabet, 3);
    fuzz::require(reference::accepts(*automaton, word) == formula->holds(word),
                  "the automaton accepts the words that satisfy the formula");
  }
  return 0;
}
