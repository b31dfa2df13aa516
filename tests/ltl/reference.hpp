#pragma once

// LTL straight from its definitions. Only the data types come from the library.

#include <algorithm>
#include <cctype>
#include <cstddef>
#include <filesystem>
#include <fstream>
#include <random>
#include <string>
#include <vector>

#include "ltlpatch/ltl/automaton.hpp"
#include "ltlpatch/ltl/lasso_word.hpp"
#include "ltlpatch/ltl/letter.hpp"

namespace reference {

using ltlpatch::Letter;
using ltlpatch::detail::Automaton;
using ltlpatch::detail::Marks;
using Word = ltlpatch::LassoWord<Letter>;
using Names = std::vector<std::string>;

/// `op` is one of ! G F U R W M & |, > for ->, = for <->, t, f, or p for an atom.
struct Tree {
  char op = 't';
  std::vector<Tree> operands;
  std::size_t atom = 0;
};

/// Recursive descent over well-formed ASCII text. Names begin with a small letter, and are
/// numbered as they appear.
class Reader {
 public:
  explicit Reader(const std::string& text) : text_(text), tree(binary(0)) {}

 private:
  bool take(const std::string& sign) {
    while (text_[at_] == ' ') ++at_;
    if (text_.compare(at_, sign.size(), sign) != 0) return false;
    at_ += sign.size();
    return true;
  }

  Tree binary(std::size_t level) {
    // Each entry is the operator's code, then its spelling.
    static const std::vector<Names> levels = {
        {"=<->"}, {">->"}, {"|||", "||"}, {"&&&", "&&"}, {"UU", "RR", "RV", "WW", "MM"}};
    if (level == levels.size()) return unary();
    Tree left = binary(level + 1);
    for (const std::string& entry : levels[level]) {
      if (take(entry.substr(1))) return {entry[0], {left, binary(level)}, 0};
    }
    return left;
  }

  Tree unary() {
    if (take("(")) {
      Tree inner = binary(0);
      take(")");
      return inner;
    }
    if (take("!")) return {'!', {unary()}, 0};
    if (take("G") || take("[]")) return {'G', {unary()}, 0};
    if (take("F") || take("<>")) return {'F', {unary()}, 0};
    std::string name;
    while (std::isalnum(static_cast<unsigned char>(text_[at_])) != 0) name += text_[at_++];
    if (name == "true" || name == "false") return {name[0], {}, 0};
    const auto atom = std::find(names.begin(), names.end(), name) - names.begin();
    if (static_cast<std::size_t>(atom) == names.size()) names.push_back(name);
    return {'p', {}, static_cast<std::size_t>(atom)};
  }

  std::string text_;
  std::size_t at_ = 0;

 public:
  Names names;
  Tree tree;
};

/// The truth at each stored position, by looking ahead from it for as long as anything is new.
inline std::vector<bool> truths(const Tree& tree, const Word& word) {
  std::vector<Letter> letters = word.prefix;
  letters.insert(letters.end(), word.cycle.begin(), word.cycle.end());
  const std::size_t size = letters.size();
  const auto a = tree.operands.empty() ? std::vector<bool>() : truths(tree.operands[0], word);
  const auto b = tree.operands.size() < 2 ? a : truths(tree.operands[1], word);
  const auto at = [&](std::size_t i) -> bool {
    const char op = tree.op;
    if (op == 't' || op == 'f') return op == 't';
    if (op == 'p') return letters[i][tree.atom];
    if (op == '!') return !a[i];
    if (op == '&') return a[i] && b[i];
    if (op == '|') return a[i] || b[i];
    if (op == '>') return !a[i] || b[i];
    if (op == '=') return a[i] == b[i];
    for (std::size_t step = 0; step < size; ++step, i = i + 1 < size ? i + 1 : word.prefix.size()) {
      if ((op == 'F' || op == 'U' || op == 'W') && b[i]) return true;
      if ((op == 'U' || op == 'W') && !a[i]) return false;
      if ((op == 'G' || op == 'R' || op == 'M') && !b[i]) return false;
      if ((op == 'R' || op == 'M') && a[i]) return true;
    }
    return op == 'G' || op == 'R' || op == 'W';
  };
  std::vector<bool> result(size);
  for (std::size_t i = 0; i < size; ++i) result[i] = at(i);
  return result;
}

inline bool holds(const Tree& tree, const Word& word) { return truths(tree, word).front(); }

struct Arc {
  std::size_t source;
  std::size_t target;
  Marks marks;
};

/// The nodes with an infinite path that sees each mark infinitely often, by Emerson and Lei's
/// fixed point: keep the nodes that, among those kept, can reach an arc of each kind.
inline std::vector<bool> fair_nodes(std::size_t size, const std::vector<Arc>& arcs,
                                    const Marks& all) {
  std::vector<Marks> kinds{Marks{}};
  for (std::size_t mark = 0; mark < all.size(); ++mark) {
    if (all[mark]) kinds.push_back(Marks{}.set(mark));
  }
  std::vector<std::vector<std::size_t>> sources(size);
  for (const Arc& arc : arcs) sources[arc.target].push_back(arc.source);
  std::vector<bool> kept(size, true);
  for (std::vector<bool> before; before != kept;) {
    before = kept;
    for (const Marks& kind : kinds) {
      std::vector<std::size_t> open;
      for (const Arc& arc : arcs) {
        if (kept[arc.target] && (arc.marks & kind) == kind) open.push_back(arc.source);
      }
      std::vector<bool> reaches(size, false);
      while (!open.empty()) {
        const std::size_t node = open.back();
        open.pop_back();
        if (!kept[node] || reaches[node]) continue;
        reaches[node] = true;
        open.insert(open.end(), sources[node].begin(), sources[node].end());
      }
      kept = reaches;
    }
  }
  return kept;
}

inline bool accepts(const Automaton& automaton, const Word& word) {
  const std::size_t size = word.prefix.size() + word.cycle.size();
  const std::vector<Letter>& alphabet = automaton.alphabet;
  std::vector<std::size_t> nodes{0};  // state * size + position, in the order found.
  std::vector<std::size_t> number(automaton.size() * size, 0);
  std::vector<Arc> arcs;
  for (std::size_t n = 0; n < nodes.size(); ++n) {
    const std::size_t i = nodes[n] % size;
    const auto letter = std::find(alphabet.begin(), alphabet.end(), word[i]) - alphabet.begin();
    for (const auto& edge :
         automaton.successors(nodes[n] / size, static_cast<std::size_t>(letter))) {
      const std::size_t node = edge.target * size + (i + 1 < size ? i + 1 : word.prefix.size());
      if (node != 0 && number[node] == 0) {
        number[node] = nodes.size();
        nodes.push_back(node);
      }
      arcs.push_back({n, number[node], edge.marks});
    }
  }
  return fair_nodes(nodes.size(), arcs, automaton.all_marks).front();
}

inline std::vector<Letter> all_letters(std::size_t names) {
  std::vector<Letter> letters;
  for (std::size_t bits = 0; bits < std::size_t{1} << names; ++bits) letters.emplace_back(bits);
  return letters;
}

/// The letters of regions that do not overlap: the empty one, then each name alone.
inline std::vector<Letter> disjoint_letters(std::size_t names) {
  std::vector<Letter> letters(names + 1);
  for (std::size_t i = 0; i < names; ++i) letters[i + 1].set(i);
  return letters;
}

inline Word random_word(std::mt19937& random, const std::vector<Letter>& alphabet,
                        std::size_t longest = 5) {
  Word word;
  word.prefix.resize(random() % (longest + 1));
  word.cycle.resize(1 + random() % (1 + random() % longest));
  for (Letter& letter : word.prefix) letter = alphabet[random() % alphabet.size()];
  for (Letter& letter : word.cycle) letter = alphabet[random() % alphabet.size()];
  return word;
}

/// A formula over a, b and c with about `size` operators. Some parentheses are left to precedence,
/// and G and F often come in pairs, where most simplification happens.
inline std::string random_formula(std::mt19937& random, std::size_t size) {
  static const Names leaves = {"a", "b", "c", "a", "b", "c", "!a", "!b", "!c", "true", "false"};
  static const Names unary = {"!", "G", "F", "G", "F", "GF", "FG"};
  static const Names binary = {"&", "|", "&", "|", "->", "<->", "U", "R", "W", "M"};
  if (size == 0) return leaves[random() % (leaves.size() - (random() % 4 == 0 ? 0 : 2))];
  std::string text;
  if (random() % 5 < 2) {
    text = unary[random() % unary.size()];
    return text + random_formula(random, size - 1);
  }
  const std::size_t left = random() % size;
  text = random_formula(random, left);
  text += " " + binary[random() % binary.size()] + " ";
  text += random_formula(random, size - 1 - left);
  return random() % 5 == 0 ? text : "(" + text + ")";
}

/// Every line of the published formula collections.
inline Names published_formulas(const std::filesystem::path& data) {
  Names formulas;
  for (const auto& entry : std::filesystem::directory_iterator(data / "ltl")) {
    if (entry.path().extension() != ".ltl") continue;
    std::ifstream file(entry.path());
    for (std::string line; std::getline(file, line);) {
      if (!line.empty()) formulas.push_back(line);
    }
  }
  std::sort(formulas.begin(), formulas.end());
  return formulas;
}

/// `pattern` with 0 ... count - 1 in place of each #, joined by `separator`.
inline std::string repeated(const std::string& pattern, std::size_t count,
                            const std::string& separator = " & ") {
  std::string text;
  for (std::size_t i = 0; i < count; ++i) {
    if (i > 0) text += separator;
    for (const char c : pattern) text += c == '#' ? std::to_string(i) : std::string(1, c);
  }
  return text;
}

/// p0, p1, ...
inline Names numbered_names(std::size_t count) {
  Names names;
  for (std::size_t i = 0; i < count; ++i) names.push_back("p" + std::to_string(i));
  return names;
}

}  // namespace reference
