#pragma once

// One line of the `control` command, in and out.

#include <algorithm>
#include <charconv>
#include <cstddef>
#include <cstdio>
#include <cstdlib>
#include <limits>
#include <optional>
#include <string>
#include <string_view>

#include "ltlpatch/control/controller.hpp"

namespace mission {

inline constexpr std::size_t longest_line = 65536;

/// The next line without its end, or none at the end of input. Of a line past `longest_line`,
/// one byte too many is kept, so that it takes bounded memory and is still seen to be too long.
inline std::optional<std::string> read_line(std::FILE* input) {
  std::string line;
  for (int byte = std::getc(input); byte != '\n'; byte = std::getc(input)) {
    if (byte == EOF) return line.empty() ? std::nullopt : std::optional(line);
    if (line.size() <= longest_line) line += static_cast<char>(byte);
  }
  return line;
}

/// Removes the first word from `rest`. It is empty if there is none.
inline std::string take_word(std::string_view& rest) {
  constexpr std::string_view blanks = " \t\r";
  rest.remove_prefix(std::min(rest.find_first_not_of(blanks), rest.size()));
  const std::string_view word = rest.substr(0, rest.find_first_of(blanks));
  rest.remove_prefix(word.size());
  return std::string(word);
}

/// NaN unless the whole word is a number.
inline double number_in(const std::string& word) {
  char* end = nullptr;
  const double number = std::strtod(word.c_str(), &end);
  const bool whole = !word.empty() && end == word.c_str() + word.size();
  return whole ? number : std::numeric_limits<double>::quiet_NaN();
}

/// The reply to a line, without its end. All that is not `reset`, `where`, `release` or a state is
/// `invalid`.
template <ltlpatch::Runnable Plan>
std::string reply_to(std::string_view line, ltlpatch::Controller<Plan>& controller) {
  if (line.size() > longest_line) line = {};
  if (line.starts_with("\xEF\xBB\xBF")) line.remove_prefix(3);  // PowerShell's pipes send one.
  std::string_view rest = line;
  if (const std::string word = take_word(rest); take_word(rest).empty()) {
    if (word == "reset") return controller.reset() ? "ok" : "refused";
    if (word == "where") return controller.stop() != nullptr ? controller.stop() : "-";
    if (word == "release") {
      controller.release();
      return "ok";
    }
  }
  ltlpatch::State<typename Plan::Pilot::Model> state;
  for (int i = 0; i < state.size(); ++i) state[i] = number_in(take_word(line));
  if (!take_word(line).empty()) state[0] = std::numeric_limits<double>::quiet_NaN();

  const auto command = controller.step(state);
  std::string reply = name_of(command.status) + (' ' + std::to_string(controller.laps()));
  for (int j = 0; j < command.input.size(); ++j) {
    char digits[32];
    reply += ' ';
    reply.append(digits, std::to_chars(digits, digits + sizeof digits, command.input[j] + 0.0).ptr);
  }
  return reply;
}

}  // namespace mission
