#pragma once

// Automata from lbt, an independent translator (Debian's package of that name).

#include <cstdint>
#include <cstdio>
#include <istream>
#include <map>
#include <sstream>
#include <string>
#include <vector>

#include "reference.hpp"

namespace reference {

/// The formula in lbt's prefix notation, which lacks W and M.
inline std::string lbt_text(const Tree& tree) {
  if (tree.op == 'p') return "p" + std::to_string(tree.atom) + " ";
  const std::string a = tree.operands.empty() ? "" : lbt_text(tree.operands[0]);
  const std::string b = tree.operands.size() < 2 ? "" : lbt_text(tree.operands[1]);
  if (tree.op == 'W') return "| U " + a + b + "G " + a;
  if (tree.op == 'M') return "& V " + a + b + "F " + a;
  const char op = tree.op == 'R' ? 'V' : tree.op == '>' ? 'i' : tree.op == '=' ? 'e' : tree.op;
  return std::string{op, ' '} + a + b;
}

/// What lbt prints for the formula; nothing if lbt is not installed.
inline std::string run_lbt(const Tree& tree) {
  const std::string command = "echo '" + lbt_text(tree) + "' | lbt 2>/dev/null";
  FILE* pipe = popen(command.c_str(), "r");  // NOLINT(cert-env33-c): the oracle is a program.
  if (pipe == nullptr) return "";
  std::string output;
  for (int c = std::fgetc(pipe); c != EOF; c = std::fgetc(pipe)) output += static_cast<char>(c);
  return pclose(pipe) == 0 ? output : "";
}

inline Tree read_lbt_guard(std::istream& in) {
  std::string token;
  in >> token;
  if (token[0] == 'p') return {'p', {}, std::stoul(token.substr(1))};
  if (token == "t" || token == "f") return {token[0], {}, 0};
  if (token == "!") return {'!', {read_lbt_guard(in)}, 0};
  return {token[0], {read_lbt_guard(in), read_lbt_guard(in)}, 0};
}

/// lbt's marks are on states; here they go on the edges that leave them. Its initial state is
/// first.
inline Automaton read_lbt(const std::string& output, const std::vector<Letter>& alphabet) {
  std::istringstream in(output);
  std::size_t states = 0;
  std::size_t marks = 0;
  in >> states >> marks;
  Automaton automaton{alphabet, {}, {}};
  automaton.edges.resize(std::max<std::size_t>(states, 1) * alphabet.size());
  for (std::size_t mark = 0; mark < marks; ++mark) automaton.all_marks.set(mark);
  std::map<int, std::uint32_t> state_numbers;
  std::map<int, std::uint32_t> mark_numbers;
  const auto number = [](std::map<int, std::uint32_t>& numbers, int id) {
    return numbers.try_emplace(id, static_cast<std::uint32_t>(numbers.size())).first->second;
  };
  for (int id = 0, initial = 0; in >> id >> initial;) {
    const std::size_t state = number(state_numbers, id);
    Marks carried;
    while (in >> id && id != -1) carried.set(number(mark_numbers, id));
    while (in >> id && id != -1) {
      const Tree guard = read_lbt_guard(in);
      for (std::size_t letter = 0; letter < alphabet.size(); ++letter) {
        if (!holds(guard, {{}, {alphabet[letter]}})) continue;
        automaton.edges[state * alphabet.size() + letter].push_back(
            {number(state_numbers, id), carried});
      }
    }
  }
  return automaton;
}

/// Whether two automata over one alphabet, each with under 128 marks, accept a common word.
inline bool share_a_word(const Automaton& a, const Automaton& b) {
  std::vector<Arc> arcs;
  for (std::size_t node = 0; node < a.size() * b.size(); ++node) {
    for (std::size_t letter = 0; letter < a.alphabet.size(); ++letter) {
      for (const auto& x : a.successors(node / b.size(), letter)) {
        for (const auto& y : b.successors(node % b.size(), letter)) {
          arcs.push_back({node, x.target * b.size() + y.target, x.marks | y.marks << 128U});
        }
      }
    }
  }
  return fair_nodes(a.size() * b.size(), arcs, a.all_marks | b.all_marks << 128U).front();
}

}  // namespace reference
