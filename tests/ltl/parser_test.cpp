#include "ltlpatch/ltl/parser.hpp"

#include <gtest/gtest.h>

#include <cstdlib>
#include <random>
#include <string>
#include <vector>

#include "ltlpatch/text/spelling.hpp"
#include "reference.hpp"

namespace {

using ltlpatch::Formula;
using ltlpatch::Letter;
using ltlpatch::parse_formula;
using reference::Names;
using reference::repeated;

const Names usual = {"a", "b", "c", "a1", "key", "goal", "Green", "GFx", "x", "room 1", "Küche"};

/// The formula's plain text, or the message of its error.
std::string read(const std::string& text, const Names& names = usual) {
  const auto formula = parse_formula(text, names);
  if (formula) return formula->text();
  EXPECT_EQ(formula.error().kind, ltlpatch::Failure::bad_input);
  return "error: " + formula.error().message;
}

struct Case {
  std::string text;
  std::string expected;
};

void expect_texts(const std::vector<Case>& cases, const Names& names = usual) {
  for (const Case& c : cases) {
    EXPECT_EQ(read(c.text, names), c.expected) << c.text;
    EXPECT_EQ(read(c.expected, names), c.expected) << c.text;
  }
}

void expect_errors(const std::vector<Case>& cases, const Names& names = usual) {
  for (const Case& c : cases) {
    const std::string said = read(c.text, names);
    EXPECT_TRUE(said.starts_with("error: ") && said.find(c.expected) != std::string::npos)
        << c.text.substr(0, 80) << " gave " << said.substr(0, 300) << ", without " << c.expected;
  }
}

TEST(LassoWord, IndexWrapsIntoTheCycle) {
  const ltlpatch::LassoWord<char> word{{'a', 'b'}, {'c', 'd', 'e'}};
  const std::string letters = "abcdecdec";
  const std::vector<std::size_t> places = {0, 1, 2, 3, 4, 2, 3, 4, 2};
  for (std::size_t n = 0; n < letters.size(); ++n) {
    EXPECT_EQ(word[n], letters[n]);
    EXPECT_EQ(word.index(n), places[n]);
  }
  EXPECT_EQ(word.size(), 5U);
  EXPECT_FALSE((word == ltlpatch::LassoWord<char>{{'a'}, {'b', 'c', 'd', 'e'}}));
}

TEST(Spelling, SuggestsOnlyNearNames) {
  using ltlpatch::detail::nearest_name;
  const Names names = {"gate", "goal", "clearance", "厨房门", "x"};
  EXPECT_EQ(nearest_name("gaol", names), "goal");
  EXPECT_EQ(nearest_name("GOAL", names), "goal");
  EXPECT_EQ(nearest_name("clearence", names), "clearance");
  EXPECT_EQ(nearest_name("厨房", names), "厨房门");
  EXPECT_FALSE(nearest_name("window", names));
  EXPECT_FALSE(nearest_name("y", names));
  EXPECT_FALSE(nearest_name("goal", {}));
  EXPECT_FALSE(nearest_name(std::string(1'000'000, 'g'), {std::string(1'000'000, 'g')}));
  EXPECT_EQ(ltlpatch::detail::edit_distance(U"kitten", U"sitting"), 3U);
  EXPECT_EQ(ltlpatch::detail::edit_distance(U"abcd", U"badc"), 2U);
}

TEST(Parser, BindsByPrecedenceAndGroupsToTheRight) {
  expect_texts({{"a -> b -> c", "a -> (b -> c)"},
                {"(a -> b) -> c", "(a -> b) -> c"},
                {"a U b W c M a R b", "a U (b W (c M (a R b)))"},
                {"((((!a) U b) & c) | a) -> b <-> c", "!a U b & c | a -> b <-> c"},
                {"!(a U (b & (c | (a -> (b <-> c)))))", "!(a U (b & (c | (a -> (b <-> c)))))"},
                {"(G(F(a))) U (!(!(true)))", "GF a U !!true"}});
}

TEST(Parser, ReadsOtherSpellings) {
  expect_texts({{"[]<>a && (~b V c) || false", "GF a & !b R c | false"},
                {"□◇a ∧ ¬b ∨ ◊⊤ → ⊥ ↔ c", "GF a & !b | F true -> false <-> c"},
                {"a ⇒ b ⇔ c", "a -> b <-> c"},
                {"a => b <=> c /\\ a \\/ b", "a -> b <-> c & a | b"},
                {"a –> b <—> c", "a -> b <-> c"},
                {"𝐆𝐅a ＆ （𝑎 𝑈 b） & ℱ𝐆Küche", "GF a & a U b & FG Küche"},
                {"\uFEFFG\u00A0a\u200BU\u3000b\r\n\t", "G a U b"},
                {"◻\uFE0F go\u00ADal", "G goal"},
                {"F “room 1” & F\"key\" & F ‘a’", "F \"room 1\" & F key & F a"}});
}

TEST(Parser, DeclaredNamesWinOverGluedOperators) {
  expect_texts({{"GFa1", "GF a1"},
                {"Green", "Green"},
                {"FGreen", "F Green"},
                {"GFx", "GFx"},
                {"FGFx", "F GFx"},
                {"FGx", "FG x"},
                {"GFtrue", "GF true"}});
}

TEST(Parser, TellsOperatorLettersFromNamesByTheirPlace) {
  expect_texts({{"G F & F G", "G \"F\" & F \"G\""},
                {"GF R & F U X", "GF \"R\" & \"F\" U \"X\""},
                {"F R X", "\"F\" R \"X\""},
                {"F R R X", "F \"R\" R \"X\""},
                {"R R R", "\"R\" R \"R\""},
                {"F \"true\"", "F \"true\""}},
               {"F", "G", "R", "X", "true"});
  expect_errors({{"F true", "both a constant and a name"}}, {"true"});
}

TEST(Parser, TakesNamesInAnyScript) {
  const Names names = {"厨房", "кухня", "مطبخ", "می\u200Cز", "Ａ１", "🔑", "a\"b\\", "l’eau", "1"};
  expect_texts({{"F厨房 ∧ Gкухня", "F 厨房 & G кухня"},
                {"مطبخ U 🔑 | F1", "مطبخ U 🔑 | F 1"},
                {"Fمی\u200Cز", "F \"می\u200Cز\""},
                {"FＡ１", "F \"Ａ１\""},
                {"\"a\\\"b\\\\\" | \"l’eau\"", "\"a\\\"b\\\\\" | \"l’eau\""}},
               names);
}

TEST(Parser, SyntaxErrorsGiveTheColumnInCharacters) {
  expect_errors({{"  ", "empty"},
                 {"F (key & F goal", "column 16: expected \")\" to close the \"(\" at column 3"},
                 {"a & b)", "column 6"},
                 {"Küche ∧ ∧ b", "column 9"},
                 {"a b", "column 3: expected an operator"},
                 {"a U", "column 4"},
                 {"U a", "column 1"},
                 {"GF", "column 3"},
                 {"()", "column 2"},
                 {"a !b", "column 3"},
                 {"a - b", "column 3"},
                 {"a ⊕ b", "U+2295"},
                 {std::string("a\0", 2), "column 2: the character U+0000"},
                 {"F \"room 1", "column 3: this quote is not closed"},
                 {"F K\xFC"
                  "che",
                  "column 4: the text is not valid UTF-8"},
                 {"a \xE2\x88", "UTF-8"},
                 {"\xE0\x80\xA1"
                  "a",
                  "UTF-8"}});
}

TEST(Parser, UnknownNamesSuggestTheNearest) {
  expect_errors({{"F gaol", "column 3: unknown name \"gaol\"; did you mean \"goal\"?"},
                 {"GFGFgaol", "did you mean \"goal\"?"},
                 {"Gren", "unknown name \"Gren\"; did you mean \"Green\"?"},
                 {"F \"room 2\"", "did you mean \"room 1\"?"},
                 {"F room 1", "double quotes"},
                 {"F Ku\u0308che", "accent"},
                 {"True", "did you mean \"true\"?"},
                 {"Xylophone", "unknown name \"Xylophone\"; the names are \"a\", \"b\""}});
  EXPECT_LT(read(std::string(60000, 'z')).size(), 400U);
}

TEST(Parser, ExplainsWhyThereIsNoNext) {
  for (const char* text :
       {"G(key -> X goal)", "Xa", "GXFa", "X(a)", "X!a", "○ a", "𝐗 a", "a X b"}) {
    expect_errors({{text, "(\"next\") has no meaning in continuous time"}});
  }
  expect_errors({{"a & GXFa", "column 6"}});
}

TEST(Parser, RefusesPastItsLimitsAndWorksUpToThem) {
  const auto nested = [](std::size_t depth) {
    return std::string(depth, '(') + "a" + std::string(depth, ')');
  };
  EXPECT_EQ(read(nested(500)), "a");
  EXPECT_EQ(read(std::string(500, '!') + "a"), std::string(500, '!') + "a");
  EXPECT_EQ(read(repeated("F a", 5000)), repeated("F a", 5000));
  expect_errors({{nested(501), "limit of 500"},
                 {nested(20000), "limit"},
                 {std::string(501, '!') + "a", "limit"},
                 {std::string(60000, 'G') + "a", "limit"},
                 {repeated("a", 10000, " U "), "limit"},
                 {repeated("a", 10000, " -> "), "limit"},
                 {"a" + std::string(65536, ' '), "limit of 65536"}});
  EXPECT_EQ(read("p255", reference::numbered_names(256)), "p255");
  expect_errors({{"p0", "limit of 256"}}, reference::numbered_names(257));
  expect_errors({{"a", "twice"}}, {"a", "b", "a"});
}

TEST(Parser, WhatItAcceptsItReadsBack) {
  const Names pieces = {"a", "b", "G", "F", "U",  " ",  " ", "(", ")", "!",    "&",
                        "|", "-", ">", "<", "\"", "\\", "X", "𝐆", "¬", "\xE2", "true"};
  std::mt19937 random(1);
  int accepted = 0;
  for (int trial = 0; trial < 20000; ++trial) {
    std::string text;
    for (auto n = random() % 7; n > 0; --n) text += pieces[random() % pieces.size()];
    const Names names = {"a", "b", "F", "U", "Ga"};
    const auto formula = parse_formula(text, names);
    if (!formula) continue;
    ++accepted;
    ASSERT_EQ(read(formula->text(), names), formula->text()) << text;
  }
  EXPECT_GT(accepted, 500);
}

TEST(Parser, ReadsLongOrderedMissions) {
  std::string visits;
  std::string strictly;
  for (int i = 0; i < 240; ++i) {
    visits += "F(p" + std::to_string(i) + " & ";
    strictly += "!p" + std::to_string(i + 1) + " U (p" + std::to_string(i) + " & ";
  }
  for (const std::string& text : {visits, strictly}) {
    const auto formula =
        parse_formula(text + "F p240" + std::string(240, ')'), reference::numbered_names(241));
    ASSERT_TRUE(formula) << formula.error();
    ltlpatch::LassoWord<Letter> word{{}, {Letter()}};
    for (int i = 0; i <= 240; ++i) word.prefix.push_back(Letter().set(i));
    EXPECT_TRUE(formula->holds(word));
    std::swap(word.prefix[200], word.prefix[201]);
    EXPECT_FALSE(formula->holds(word));
  }
}

// The other readings are those of Spot's grammar, and of Spin 6.5.2.
TEST(Parser, WarnsWhereOtherToolsGroupOtherwise) {
  const std::vector<Case> warned = {
      {"a -> b <-> c", "column 8: a -> b <-> c is read as (a -> b) <-> c, but Spot"},
      {"a -> !b & G c <-> c", "Spot"},
      {"a <-> b -> c", "Spin reads (a <-> b) -> c"},
      {"a -> b | c -> a -> b", "column 12: a -> b -> c"},
      {"F(a U !b W c)", "column 10: a U b U c"},
      {"[]a U b", "(G a) U b"},
      {"!<>!a V b", "(G a) U b"},
      {"a || b U c && a", "column 12: a || b && c"},
      {"a \\/ b /\\ c", "a || b && c"},
      {"[](a -> b && c)", "(a -> b) && c"},
      {"a <-> b || c", "from the left"}};
  for (const Case& c : warned) {
    const Names warnings = ltlpatch::detail::formula_warnings(c.text, usual);
    ASSERT_EQ(warnings.size(), 1U) << c.text;
    EXPECT_NE(warnings[0].find(c.expected), std::string::npos) << warnings[0];
  }
  for (const char* text :
       {"(a -> b) <-> c", "a -> (b -> c)", "a <-> b <-> c", "a U (b U c)", "a U b & b U c",
        "([]a) U b", "[](a U b)", "!a U G b", "G a & b U c", "a && b || c", "a || (b && c)",
        "a | b & c", "a -> b || c", "G(a -> F b & c)", "GFkey & Fa1 & F Green", "a U b U"}) {
    EXPECT_EQ(ltlpatch::detail::formula_warnings(text, usual), Names{}) << text;
  }
}

TEST(Parser, ReportsAWordAsItWasTyped) {
  expect_errors({{"F Fridge", "column 3: unknown name \"Fridge\"; the names"}}, {"hall"});
  expect_errors({{"GFridge", "unknown name \"GFridge\"; did you mean \"bridge\""}}, {"bridge"});
  EXPECT_EQ(ltlpatch::detail::formula_warnings("F Fridge", {"ridge"}),
            Names{"formula: column 3: \"Fridge\" is not a region, and is read as the operator F on "
                  "\"ridge\"; put a space between them if you mean that"});
  EXPECT_EQ(ltlpatch::detail::formula_warnings("F Fridge", {"ridge", "Fridge"}), Names{});
}

TEST(Formula, GivesItsParts) {
  const Formula formula = *parse_formula("(a & G(b & key)) & !(a | b) & (a -> b & a)", usual);
  Names texts;
  for (const Formula& part : formula.conjuncts()) texts.push_back(part.text());
  EXPECT_EQ(texts, (Names{"a", "G(b & key)", "!(a | b)", "a -> b & a"}));
  EXPECT_EQ(formula.atoms(), Letter(0b10011));
  EXPECT_EQ(formula.conjuncts()[1].atoms(), Letter(0b10010));
  EXPECT_EQ(formula.conjuncts()[2].negated().text(), "a | b");
  EXPECT_EQ(formula.negated().conjuncts().size(), 1U);
  EXPECT_EQ(Formula().conjuncts().front().negated().text(), "!true");
  EXPECT_FALSE(Formula().holds({{Letter()}, {}}));
}

void expect_reference_semantics(const std::string& text, std::mt19937& random) {
  const reference::Reader reader(text);
  const auto formula = parse_formula(text, reader.names);
  ASSERT_TRUE(formula) << text << ": " << formula.error();
  const auto again = parse_formula(formula->text(), reader.names);
  ASSERT_TRUE(again) << formula->text();
  const auto alphabet = reference::all_letters(reader.names.size());
  for (int trial = 0; trial < 20; ++trial) {
    const reference::Word word = reference::random_word(random, alphabet);
    const bool expected = reference::holds(reader.tree, word);
    ASSERT_EQ(formula->holds(word), expected) << text;
    ASSERT_EQ(again->holds(word), expected) << text;
    ASSERT_NE(formula->negated().holds(word), expected) << text;
  }
}

TEST(Formula, AgreesWithTheDefinitionsOnRandomFormulas) {
  std::mt19937 random(2);
  for (std::size_t trial = 0; trial < 1500; ++trial) {
    expect_reference_semantics(reference::random_formula(random, 1 + trial % 10), random);
  }
}

TEST(Formula, AgreesWithTheDefinitionsOnPublishedFormulas) {
  const char* data = std::getenv("LTLPATCH_DATA");
  if (data == nullptr) GTEST_SKIP() << "LTLPATCH_DATA is not set";
  const Names formulas = reference::published_formulas(data);
  ASSERT_FALSE(formulas.empty());
  std::mt19937 random(3);
  for (const std::string& text : formulas) {
    if (text.find('X') == std::string::npos) {
      expect_reference_semantics(text, random);
    } else {
      std::string without_next = text;
      std::replace(without_next.begin(), without_next.end(), 'X', 'F');
      expect_errors({{text, "next"}}, reference::Reader(without_next).names);
    }
  }
}

}  // namespace
