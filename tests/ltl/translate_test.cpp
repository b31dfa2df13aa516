#include "ltlpatch/ltl/translate.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <random>
#include <string>
#include <vector>

#include "lbt.hpp"
#include "ltlpatch/ltl/automaton.hpp"
#include "ltlpatch/ltl/components.hpp"
#include "ltlpatch/ltl/parser.hpp"
#include "reference.hpp"

namespace {

namespace detail = ltlpatch::detail;
using detail::Automaton;
using detail::Marks;
using ltlpatch::Letter;
using reference::all_letters;
using reference::disjoint_letters;
using reference::repeated;
using Graph = std::vector<std::vector<std::uint32_t>>;

/// Names are numbered in the order in which the text has them.
ltlpatch::Result<Automaton> translated(const std::string& text,
                                       const std::vector<Letter>& alphabet) {
  return detail::translate(*ltlpatch::parse_formula(text, reference::Reader(text).names), alphabet);
}

bool loops(const Automaton& automaton, std::size_t state, std::size_t letter) {
  const auto& edges = automaton.successors(state, letter);
  return std::any_of(edges.begin(), edges.end(), [&](const auto& e) { return e.target == state; });
}

bool is_stutter_stable(const Automaton& automaton) {
  for (std::size_t i = 0; i < automaton.edges.size(); ++i) {
    for (const Automaton::Edge& edge : automaton.edges[i]) {
      if (!loops(automaton, edge.target, i % automaton.alphabet.size())) return false;
    }
  }
  return true;
}

/// The automata of the formula and of its negation agree with the definitions on random words,
/// and share no word at all.
void check_translation(const std::string& text, const std::vector<Letter>& alphabet, int words,
                       std::size_t longest, std::mt19937& random) {
  const reference::Reader reader(text);
  const auto positive = translated(text, alphabet);
  const auto negative = translated("!(" + text + ")", alphabet);
  ASSERT_TRUE(positive && negative) << text;
  ASSERT_TRUE(is_stutter_stable(*positive) && is_stutter_stable(*negative)) << text;
  ASSERT_FALSE(reference::share_a_word(*positive, *negative)) << text;
  for (int trial = 0; trial < words; ++trial) {
    const reference::Word word = reference::random_word(random, alphabet, longest);
    const bool expected = reference::holds(reader.tree, word);
    ASSERT_EQ(reference::accepts(*positive, word), expected) << text;
    ASSERT_EQ(reference::accepts(*negative, word), !expected) << text;
  }
}

TEST(Components, AreTheMutuallyReachableSetsInReverseOrder) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 500; ++trial) {
    const std::size_t size = 1 + random() % 12;
    Graph graph(size);
    std::vector<std::uint32_t> reach(size);  // Bit j of entry i: i leads to j.
    for (std::size_t i = 0; i < size; ++i) {
      reach[i] = 1U << i;
      for (auto n = random() % 4; n > 0; --n) {
        graph[i].push_back(static_cast<std::uint32_t>(random() % size));
        reach[i] |= 1U << graph[i].back();
      }
    }
    const auto leads = [&](std::size_t i, std::size_t j) { return (reach[i] >> j & 1U) != 0; };
    for (std::size_t k = 0; k < size; ++k) {
      for (std::size_t i = 0; i < size; ++i) reach[i] |= leads(i, k) ? reach[k] : 0;
    }
    const auto component = detail::strong_components(graph);
    for (std::size_t n = 0; n < size * size; ++n) {
      const std::size_t i = n / size;
      const std::size_t j = n % size;
      ASSERT_EQ(component[i] == component[j], leads(i, j) && leads(j, i));
      ASSERT_TRUE(!leads(i, j) || component[i] >= component[j]);
    }
  }
}

TEST(Components, FollowALongPathWithoutRecursion) {
  Graph path(300'000);
  for (std::uint32_t i = 0; i + 1 < path.size(); ++i) path[i] = {i + 1};
  EXPECT_EQ(detail::strong_components(path).front(), path.size() - 1);
}

TEST(Automaton, TrimKeepsTheLanguageAndOnlyUsefulStates) {
  std::mt19937 random(2);
  int empty = 0;
  for (int trial = 0; trial < 1000; ++trial) {
    const std::size_t size = 1 + random() % 6;
    Automaton automaton{all_letters(1), Marks(random() % 8), {}};
    automaton.edges.resize(2 * size);
    std::vector<reference::Arc> arcs;
    for (auto n = random() % (4 * size); n > 0; --n) {
      arcs.push_back({random() % size, random() % size, Marks(random() % 8)});
      automaton.edges[2 * arcs.back().source + random() % 2].push_back(
          {static_cast<std::uint32_t>(arcs.back().target), arcs.back().marks});
    }
    const std::vector<bool> fair = reference::fair_nodes(size, arcs, automaton.all_marks);
    std::vector<bool> useful(size, false);
    useful[0] = true;
    for (std::size_t round = 0; round < size; ++round) {
      for (const auto& arc : arcs) {
        if (useful[arc.source] && fair[arc.target]) useful[arc.target] = true;
      }
    }
    Automaton trimmed = automaton;
    detail::trim(trimmed);
    empty += fair[0] ? 0 : 1;
    ASSERT_EQ(detail::is_empty(automaton), !fair[0]);
    ASSERT_EQ(detail::is_empty(trimmed), !fair[0]);
    ASSERT_EQ(static_cast<long>(trimmed.size()), std::count(useful.begin(), useful.end(), true));
    for (int n = 0; n < 10; ++n) {
      const reference::Word word = reference::random_word(random, automaton.alphabet, 3);
      ASSERT_EQ(reference::accepts(trimmed, word), reference::accepts(automaton, word));
    }
  }
  EXPECT_TRUE(empty > 100 && empty < 900) << empty;
}

TEST(Automaton, TrimDropsMarksThatEveryEdgeCarries) {
  Automaton automaton{all_letters(1), Marks(0b11), {{{0, Marks(0b11)}}, {{0, Marks(0b01)}}}};
  detail::trim(automaton);
  EXPECT_EQ(automaton.all_marks, Marks(0b10));
  EXPECT_TRUE(automaton.successors(0, 1).front().marks.none());
}

TEST(Translate, AgreesWithTheDefinitionsOnRandomFormulas) {
  std::mt19937 random(3);
  for (std::size_t trial = 0; trial < 3000; ++trial) {
    std::vector<Letter> alphabet = all_letters(3);
    if (trial % 3 == 0) {  // A few letters only, with a name that the formula does not have.
      alphabet = all_letters(4);
      std::shuffle(alphabet.begin(), alphabet.end(), random);
      alphabet.resize(1 + random() % 6);
    }
    check_translation(reference::random_formula(random, 1 + trial % 10), alphabet, 15, 4, random);
  }
}

TEST(Translate, AgreesWithTheDefinitionsWhereItSimplifies) {
  const reference::Names parts = {"c", "F c", "G c", "GF c", "FG c", "(b U c)", "(F b | F c)"};
  std::mt19937 random(4);
  for (const std::string outer : {"G", "F", "GF", "FG", "b U ", "b R "}) {
    for (const std::string inner : {"(a & ", "(a | ", "(a U ", "(a R ", "(G b & a & ", "(F a & "}) {
      for (const std::string& part : parts) {
        check_translation(outer + inner + part + ")", all_letters(3), 60, 3, random);
      }
    }
  }
}

TEST(Translate, AgreesWithTheDefinitionsOnPublishedFormulas) {
  const char* data = std::getenv("LTLPATCH_DATA");
  if (data == nullptr) GTEST_SKIP() << "LTLPATCH_DATA is not set";
  std::mt19937 random(5);
  int checked = 0;
  for (const std::string& text : reference::published_formulas(data)) {
    if (text.find('X') != std::string::npos) continue;
    const std::size_t names = reference::Reader(text).names.size();
    check_translation(text, all_letters(names), 100, 5, random);
    check_translation(text, disjoint_letters(names), 100, 24, random);
    ++checked;
  }
  EXPECT_GT(checked, 0);
}

TEST(Translate, AgreesWithLbt) {
  if (reference::run_lbt({}).empty()) GTEST_SKIP() << "lbt is not installed";
  const std::vector<Letter> alphabet = all_letters(3);
  std::mt19937 random(6);
  for (std::size_t trial = 0; trial < 150; ++trial) {
    const std::string text = reference::random_formula(random, 1 + trial % 4);
    const reference::Tree tree = reference::Reader(text).tree;
    const Automaton ours = *translated(text, alphabet);
    const Automaton theirs = reference::read_lbt(reference::run_lbt(tree), alphabet);
    const Automaton opposite = reference::read_lbt(reference::run_lbt({'!', {tree}, 0}), alphabet);
    ASSERT_FALSE(reference::share_a_word(ours, opposite)) << text;
    ASSERT_EQ(reference::share_a_word(ours, theirs), !detail::is_empty(theirs)) << text;
    for (int n = 0; n < 20; ++n) {
      const reference::Word word = reference::random_word(random, alphabet, 3);
      ASSERT_EQ(reference::accepts(ours, word), reference::accepts(theirs, word)) << text;
    }
  }
}

TEST(Translate, KnowsWhatTheAlphabetCannotSpell) {
  EXPECT_FALSE(detail::is_empty(*translated("F(a & b)", all_letters(2))));
  EXPECT_TRUE(detail::is_empty(*translated("F(a & b)", disjoint_letters(2))));
  EXPECT_TRUE(detail::is_empty(*translated("F a & F b", all_letters(1))));
  EXPECT_TRUE(detail::is_empty(*translated("true", {})));
  const Automaton never = *translated("GF a & FG !a", all_letters(1));
  EXPECT_TRUE(detail::is_empty(never));
  EXPECT_EQ(never.size(), 1U);
  EXPECT_EQ(never.edges.size(), 2U);
}

TEST(Translate, APatrolHasOneStateAndAMarkPerRegion) {
  const std::string nested =
      "GF((r4 & F(r5 & F(r2 & F(gate1 & F r1)))) & F(r1 & F(gate1 & F(r2 & F(r5 & F r4)))) & "
      "F(r4 & F(r3 & F(r7 & F(gate2 & F r6))) & F(r6 & F(gate2 & F(r7 & F(r3 & F r4)))))) & G !obs";
  const auto expect_patrol = [](const std::string& text, std::size_t regions) {
    const Automaton patrol = *translated(text, disjoint_letters(regions));
    ASSERT_EQ(patrol.size(), 1U);
    EXPECT_EQ(patrol.all_marks.count(), regions);
    for (std::size_t letter = 0; letter <= regions; ++letter) {
      ASSERT_EQ(patrol.successors(0, letter).size(), 1U);
      EXPECT_EQ(patrol.successors(0, letter).front().marks.count(), letter == 0 ? 0U : 1U);
    }
  };
  expect_patrol(nested, 9);
  expect_patrol(repeated("GF p#", 20), 20);
  expect_patrol("G(" + repeated("F p#", 20) + ")", 20);
  expect_patrol(repeated("GF p#", 256), 256);
}

TEST(Translate, VisitsInAnyOrderTakeAStatePerSubset) {
  const Automaton visits = *translated(repeated("F p#", 12), disjoint_letters(12));
  EXPECT_EQ(visits.size(), 4096U);
  for (const auto& edges : visits.edges) ASSERT_EQ(edges.size(), 1U);
}

TEST(Translate, SettlingKeepsAStateThatWaitsOnEveryLetter) {
  const Automaton settle = *translated("FG a", all_letters(1));
  EXPECT_EQ(settle.size(), 2U);
  EXPECT_TRUE(loops(settle, 0, 0) && loops(settle, 0, 1));
}

TEST(Translate, TakesTheDeepestFormulas) {
  std::mt19937 random(7);
  check_translation(repeated("a <-> b", 250, " <-> "), all_letters(2), 5, 3, random);
  check_translation(repeated("GF(a & ", 166, "") + "b" + std::string(166, ')'), all_letters(2), 5,
                    3, random);
}

TEST(Translate, RefusesPastItsLimits) {
  const auto expect_refusal = [](const std::string& text, const std::vector<Letter>& alphabet,
                                 const std::string& limit) {
    const auto automaton = translated(text, alphabet);
    ASSERT_FALSE(automaton) << limit;
    EXPECT_EQ(automaton.error().kind, ltlpatch::Failure::bad_input);
    EXPECT_NE(automaton.error().message.find("limit of " + limit), std::string::npos)
        << automaton.error();
  };
  expect_refusal(repeated("F p#", 9), all_letters(10), "300000 edges");
  expect_refusal(repeated("(F p# | F q#)", 40), disjoint_letters(80), "50000000 steps");
  expect_refusal(repeated("F p# & F !p#", 129), disjoint_letters(129), "256 eventualities");
  expect_refusal(repeated("G p# & G !p# & G(p# | q) & G(!p# | q) & G(p# | !q)", 210),
                 disjoint_letters(211), "256 eventualities or 1024 temporal operators");
}

}  // namespace
