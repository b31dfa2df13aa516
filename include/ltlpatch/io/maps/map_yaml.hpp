#pragma once

// The YAML file of a ROS map. As in Nav2, it may have further keys; each gets a warning.

#include <yaml-cpp/depthguard.h>
#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <cstddef>
#include <locale>
#include <optional>
#include <sstream>
#include <string>
#include <vector>

#include "ltlpatch/geometry/validate.hpp"
#include "ltlpatch/io/files/text_file.hpp"
#include "ltlpatch/math/result.hpp"
#include "ltlpatch/text/spelling.hpp"

namespace ltlpatch::detail {

struct MapSettings {
  std::string image;
  double resolution = 0;
  Point<2> origin = Point<2>::Zero();
  double yaw = 0;
  double free_thresh = 0;
  double occupied_thresh = 0;
  bool negate = false;
  bool raw = false;  ///< The modes trinary and scale agree on which cells are free.
  std::vector<std::string> warnings;
};

namespace map_yaml {

inline std::string lower_case(std::string text) {
  for (char& c : text) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return text;
}

inline Error wrong(const YAML::Node& node, const std::string& kind) {
  const std::string found = node.IsScalar()     ? in_quotes(node.Scalar())
                            : node.IsSequence() ? "a list of " + std::to_string(node.size())
                            : node.IsMap()      ? "a mapping"
                                                : "empty";
  return bad_input("must be " + kind + ", but is " + found);
}

/// yaml-cpp's own conversion would follow the program's locale.
inline Outcome read_number(const YAML::Node& node, double& value) {
  std::istringstream stream(node.Scalar());
  stream.imbue(std::locale::classic());
  char rest = 0;
  if (!(stream >> value) || stream >> rest) return wrong(node, "a number like 0.05");
  return validation::check_number(value);
}

inline Outcome read_share(const YAML::Node& node, double& value) {
  if (auto read = read_number(node, value); !read) return read;
  if (value < 0 || value > 1) return wrong(node, "from 0 to 1");
  return Done{};
}

inline Outcome read_origin(const YAML::Node& node, MapSettings& map) {
  if (!node.IsSequence() || node.size() != 3) return wrong(node, "a list of 3: [x, y, yaw]");
  if (auto read = read_number(node[0], map.origin.x()); !read) return at("x", read.error());
  if (auto read = read_number(node[1], map.origin.y()); !read) return at("y", read.error());
  if (auto read = read_number(node[2], map.yaw); !read) return at("yaw", read.error());
  return Done{};
}

inline Outcome read_entry(const std::string& key, const YAML::Node& node, MapSettings& map) {
  if (key == "origin") return read_origin(node, map);
  if (key == "free_thresh") return read_share(node, map.free_thresh);
  if (key == "occupied_thresh") return read_share(node, map.occupied_thresh);
  if (key == "resolution") {
    if (auto read = read_number(node, map.resolution); !read) return read;
    return validation::check_positive(map.resolution);
  }
  if (key == "image") {
    map.image = node.Scalar();
    if (map.image.empty()) return wrong(node, "a file name");
  } else if (key == "mode") {
    const std::string mode = lower_case(node.Scalar());
    map.raw = mode == "raw";
    if (!map.raw && mode != "trinary" && mode != "scale")
      return wrong(node, "trinary, scale or raw");
  } else if (!YAML::convert<bool>::decode(node, map.negate)) {
    double number = 0;
    if (!read_number(node, number)) return wrong(node, "0, 1, true or false");
    map.negate = number != 0;
  }
  return Done{};
}

/// The line where a second document has content, since YAML::Load would drop it without a word.
inline std::optional<std::size_t> second_document(const std::string& text) {
  std::istringstream lines(text);
  bool begun = false;
  bool ended = false;
  std::string line;
  for (std::size_t number = 1; std::getline(lines, line); ++number) {
    const bool marker = line.starts_with("---") || line.starts_with("...");
    ended = ended || (begun && marker);
    const std::size_t first = line.find_first_not_of(" \t", marker ? 3 : 0);
    if (first == std::string::npos || line[first] == '#' || line.starts_with('%')) continue;
    if (ended) return number;
    begun = true;
  }
  return std::nullopt;
}

/// The known key that an unknown one must have been meant for: it is a slip or two away, or is that
/// key run together with its value, or is the nearest to a required key that is `absent`.
inline std::optional<std::string> meant_key(const std::string& key,
                                            const std::vector<std::string>& known,
                                            const std::vector<std::string>& absent) {
  const std::string word = key.substr(0, key.find_first_not_of("abcdefghijklmnopqrstuvwxyz_"));
  for (const std::string& name : known) {
    const std::size_t slips = name.size() > 6 ? 2 : 1;  // Two would make "date" of "negate".
    const bool near = key.size() <= 4 * name.size() &&
                      edit_distance(caseless_characters(key), caseless_characters(name)) <= slips;
    const bool run_together = word == name && key.size() > word.size() && key[word.size()] != '-' &&
                              key[word.size()] != '.' &&
                              !std::isalnum(key[word.size()], std::locale::classic());
    if (near || run_together) return name;
  }
  return nearest_name(key, absent);
}

inline Result<MapSettings> read_settings(const YAML::Node& root) {
  if (!root.IsMap()) return wrong(root, "a map's YAML, with lines like \"image: map.pgm\"");
  const std::vector<std::string> keys = {"image",       "resolution",      "origin", "negate",
                                         "free_thresh", "occupied_thresh", "mode"};
  const auto among = [](const std::vector<std::string>& names, const std::string& name) {
    return std::find(names.begin(), names.end(), name) != names.end();
  };
  std::vector<std::string> absent(keys.begin(), keys.end() - 1);
  for (const auto& entry : root) std::erase(absent, entry.first.Scalar());
  std::vector<std::string> seen;
  MapSettings map;
  for (const auto& entry : root) {
    const std::string key = entry.first.Scalar();
    const std::string line = "line " + std::to_string(entry.first.Mark().line + 1);
    if (!among(keys, key)) {
      if (const auto meant = meant_key(key, keys, absent)) {
        return at(line, bad_input("unknown key " + in_quotes(key) + "; did you mean " +
                                  in_quotes(*meant) + "?"));
      }
      map.warnings.push_back(line + ": the unknown key " + in_quotes(key) + " is ignored");
      continue;
    }
    if (among(seen, key)) return at(line, bad_input("the key \"" + key + "\" is given twice"));
    seen.push_back(key);
    if (auto read = read_entry(key, entry.second, map); !read)
      return at(line, at(key, read.error()));
  }
  if (!absent.empty()) return bad_input("the key \"" + absent.front() + "\" is missing");
  if (map.free_thresh > map.occupied_thresh) {
    return bad_input("free_thresh is " + show(map.free_thresh) +
                     " and must be at most occupied_thresh, which is " + show(map.occupied_thresh));
  }
  return map;
}

}  // namespace map_yaml

/// Parses decoded text. Errors name the line and the key.
inline Result<MapSettings> parse_map_yaml(const std::string& text) {
  if (const auto line = map_yaml::second_document(text)) {
    return bad_input("line " + std::to_string(*line) + ": a second YAML document; keep only one");
  }
  try {
    return map_yaml::read_settings(YAML::Load(text));
  } catch (const YAML::DeepRecursion&) {
    return bad_input("the nesting is past the limit of the YAML parser");
  } catch (const YAML::Exception& error) {
    const bool no_break_space = text.find("\xC2\xA0") != std::string::npos;
    return bad_input("line " + std::to_string(error.mark.line + 1) + ", column " +
                     std::to_string(error.mark.column + 1) + ": not valid YAML: " + error.msg +
                     (no_break_space ? "; replace the file's no-break spaces by plain ones"
                                     : "; write one \"key: value\" on each line"));
  }
}

}  // namespace ltlpatch::detail
