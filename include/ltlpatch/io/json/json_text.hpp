#pragma once

// JSON laid out for people to read.

#include <algorithm>
#include <string>

#include "ltlpatch/io/json/parse_json.hpp"

namespace ltlpatch::detail {

/// JSON for people and for diff. Objects are opened down to `depth` levels, and so are lists of
/// objects; all else takes one line. Numbers have the digits that give them back exactly.
inline void append_json(std::string& text, const Json& json, int depth, const std::string& indent) {
  const bool opens = json.is_object() || (json.is_array() && !json.empty() && json[0].is_object());
  if (depth == 0 || !opens || json.empty()) {
    text += json.dump(-1, ' ', false, Json::error_handler_t::replace);
    return;
  }
  const std::string inner = indent + "  ";
  text += json.is_object() ? '{' : '[';
  for (auto item = json.begin(); item != json.end(); ++item) {
    text += (item == json.begin() ? "\n" : ",\n") + inner;
    if (json.is_object()) {
      append_json(text, item.key(), 0, inner);
      text += ": ";
    }
    append_json(text, *item, json.is_object() ? depth - 1 : 0, inner);
  }
  text += '\n' + indent + (json.is_object() ? '}' : ']');
}

inline std::string json_text(const Json& json, int depth = 3) {
  std::string text;
  append_json(text, json, depth, "");
  return text + '\n';
}

}  // namespace ltlpatch::detail
