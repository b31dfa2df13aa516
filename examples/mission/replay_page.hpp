#pragma once

// replay.html: the files of replay/, which the build embeds, around a run's picture and figures.

#include <string>
#include <string_view>
#include <utility>

#include "replay_files.hpp"

namespace mission {

/// JSON that cannot end the script element around it. In JSON, a "<" is always within a string.
inline std::string safe_in_html(std::string_view json) {
  std::string safe;
  for (const char c : json)
    safe += c == '<' ? std::string_view("\\u003c") : std::string_view(&c, 1);
  return safe;
}

inline std::string replay_page(std::string_view picture, std::string_view report,
                               std::string_view run) {
  const std::string data =
      "{\"report\": " + safe_in_html(report) + ", \"run\": " + safe_in_html(run) + '}';
  // In the page's order, so that no marker is looked for in what the user wrote.
  const std::pair<std::string_view, std::string_view> parts[] = {{"{{style}}", replay_css},
                                                                 {"{{picture}}", picture},
                                                                 {"{{data}}", data},
                                                                 {"{{script}}", replay_js}};
  std::string page;
  std::string_view rest = replay_html;
  for (const auto& [marker, content] : parts) {
    const std::size_t at = rest.find(marker);
    page.append(rest.substr(0, at)).append(content);
    rest = rest.substr(at).substr(marker.size());
  }
  return page.append(rest);
}

}  // namespace mission
