#include <algorithm>

#include "campaign/random_scene.hpp"

namespace campaign {
namespace {

using judge::Dice;
using Names = std::vector<std::string>;

/// `pattern` with `name` for each # and `rest` for each @.
std::string filled(const std::string& pattern, const std::string& name, const std::string& rest) {
  std::string text;
  for (const char c : pattern) text += c == '#' ? name : c == '@' ? rest : std::string(1, c);
  return text;
}

/// Wraps `last`, on the last name, in `pattern` for each earlier one.
std::string nested(const std::string& pattern, const std::string& last, const Names& names) {
  std::string text = filled(last, names.back(), "");
  for (std::size_t i = names.size() - 1; i-- > 0;) text = filled(pattern, names[i], text);
  return text;
}

/// `pattern` for each name # and its successor @.
std::string pairwise(const std::string& pattern, const Names& names) {
  std::string text;
  for (std::size_t i = 0; i + 1 < names.size(); ++i)
    text += filled(pattern, names[i], names[i + 1]);
  return text;
}

std::string any_formula(Dice& dice, const Names& names, std::size_t size) {
  static const Names unary = {"!", "G ", "F ", "F ", "G F ", "F G "};
  static const Names binary = {"&", "&", "&", "|", "->", "<->", "U", "R", "W", "M"};
  if (size == 0) {
    const std::string sign = dice.chance(0.35) ? "!" : "";
    return sign + names[dice.below(names.size())];
  }
  if (dice.chance(0.45)) {
    const std::string& sign = unary[dice.below(unary.size())];
    return sign + any_formula(dice, names, size - 1);
  }
  const std::size_t left = dice.below(size);
  std::string text = "(" + any_formula(dice, names, left);
  text += " " + binary[dice.below(binary.size())] + " ";
  return text + any_formula(dice, names, size - 1 - left) + ")";
}

/// At least, at most or exactly so many separate visits.
std::string counting(Dice& dice, const std::string& name) {
  const std::size_t count = 1 + dice.below(3);
  const std::string again = "F(# & (# U (!# & (!# U @))))";
  const std::size_t kind = dice.below(3);
  if (kind == 0) return nested(again, "F #", Names(count + 1, name));
  if (kind == 1) return "!" + nested(again, "F #", Names(count + 1, name)) + " & F " + name;
  return "(" + nested("(# & F(!# & F @))", "#", Names(count, name)) + " M " +
         nested("(!# | G(# | G @))", "(!# | G(# | G !#))", Names(count, name)) + ")";
}

/// The kinds of published robot mission patterns, some mixtures, and formulas of no pattern.
std::string mission_pattern(Dice& dice, const Names& names) {
  static const Names mixtures = {
      "F # & F G @", "G(# -> F @) & G F #", "F(# & F G !#) & F @",  "G F # & G F !#",
      "F(# & @)",    "F(# & !@)",           "(F # | F @) & G !obs", "F G # | G F @",
      "# U @",       "F # & G(# -> G !@)",  "F @ & (!@ W #)"};
  std::string ordered = pairwise("(!@ U #) & ", names) + "F " + names.back();
  switch (dice.below(14)) {
    case 0:
      return nested("F # & @", "F #", names);
    case 1:
      return nested("F(# & @)", "F #", names);
    case 2:
      return ordered;
    case 3:
      return ordered + pairwise(" & (!# U (# U (!# U @)))", names);
    case 4:
    case 5:
      return nested("G F # & @", "G F #", names);
    case 6:
      return nested("G !# & @", dice.chance(0.8) ? "F #" : "G !#", names);
    case 7:
      return nested("G F # & @", "G !#", names);
    case 8:
      return counting(dice, names[0]) + (dice.chance(0.5) ? " & F " + names[1] : "");
    case 9:
    case 10:
      return filled(mixtures[dice.below(mixtures.size())], names[0], names[1]);
    case 11:
      return "F " + names[0] + " & " + any_formula(dice, names, 1 + dice.below(5));
    default:
      return any_formula(dice, names, 2 + dice.below(7));
  }
}

}  // namespace

void choose_task(const judge::World& world, Dice& dice, judge::Scene& scene) {
  Names names = world.names;
  dice.shuffle(names);
  if (dice.chance(0.4)) names.resize(2 + dice.below(names.size() - 1));
  if (!dice.chance(0.12)) {
    scene.formula = mission_pattern(dice, names);
    return;
  }
  auto& word = scene.word.emplace();
  Names first;
  for (const std::string& name : world.names) {
    if ((world.label(world.start) & world.label_of({name})) != 0) first.push_back(name);
  }
  if (!first.empty()) word.prefix.push_back(first);
  const std::size_t once = dice.below(names.size());
  scene.formula = "G !obs";
  for (std::size_t i = 0; i < names.size(); ++i) {
    (i < once ? word.prefix : word.cycle).push_back({names[i]});
    scene.formula += (i < once ? " & F " : " & G F ") + names[i];
  }
}

}  // namespace campaign
