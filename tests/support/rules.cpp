// The judge's reading of a scene's formula and word.

#include <algorithm>

#include "ltl/reference.hpp"
#include "support/judge.hpp"

namespace judge {
namespace {

/// The labelled letters of the prefix and some passes of the cycle, without repeats.
Trace labelled_letters(const Trace& prefix, const Trace& cycle, std::size_t count) {
  Trace letters;
  for (std::size_t i = 0; i < prefix.size() + count * cycle.size(); ++i) {
    const Label label = i < prefix.size() ? prefix[i] : cycle[(i - prefix.size()) % cycle.size()];
    if (label != 0 && (letters.empty() || letters.back() != label)) letters.push_back(label);
  }
  letters.resize(std::min(letters.size(), count));
  return letters;
}

}  // namespace

Rules::Rules(const World& world) {
  const reference::Reader reader(world.scene.formula);
  Trace atoms;
  for (const std::string& name : reader.names) atoms.push_back(world.label_of({name}));
  formula_holds = [atoms, tree = reader.tree](const Trace& prefix, const Trace& cycle) {
    reference::Word lasso;
    for (const Trace* part : {&prefix, &cycle}) {
      for (const Label label : *part) {
        reference::Letter letter;
        for (std::size_t i = 0; i < atoms.size(); ++i) letter[i] = (label & atoms[i]) != 0;
        (part == &prefix ? lasso.prefix : lasso.cycle).push_back(letter);
      }
    }
    return reference::holds(tree, lasso);
  };
  mentioned = world.label_of(world.scene.word ? world.names : reader.names);
  if (const auto& given = world.scene.word) {
    word.emplace();
    for (const auto& letter : given->prefix) word->prefix.push_back(world.label_of(letter));
    for (const auto& letter : given->cycle) word->cycle.push_back(world.label_of(letter));
  }
}

bool Rules::follows_word(const Trace& prefix, const Trace& cycle) const {
  if (!word) return true;
  if (word->cycle.size() == 1 && cycle != word->cycle) return false;
  // Two lassos that agree this far agree for ever.
  const std::size_t count = prefix.size() + cycle.size() + word->size() + 2;
  return labelled_letters(prefix, cycle, count) ==
         labelled_letters(word->prefix, word->cycle, count);
}

}  // namespace judge
