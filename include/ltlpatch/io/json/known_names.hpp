#pragma once

// The message for a key or a name that a file may not have.

#include <cstddef>
#include <string>
#include <vector>

#include "ltlpatch/io/files/text_file.hpp"
#include "ltlpatch/text/spelling.hpp"

namespace ltlpatch::detail {

/// The message for a name that is not among `known`: with the nearest one, or else the choices.
inline std::string unknown_name(const std::string& kind, const std::string& name,
                                const std::vector<std::string>& known) {
  constexpr std::size_t most_listed = 20;
  std::string message = "unknown " + kind + " " + in_quotes(name);
  if (const auto nearest = nearest_name(name, known)) {
    return message + "; did you mean " + in_quotes(*nearest) + "?";
  }
  for (std::size_t i = 0; i < known.size(); ++i) {
    if (i == most_listed) return message + ", ...";
    message += (i == 0 ? "; the choices are " : ", ") + known[i];
  }
  return message;
}

}  // namespace ltlpatch::detail
