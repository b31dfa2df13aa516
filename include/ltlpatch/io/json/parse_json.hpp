#pragma once

// JSON as people write it, comments included, with nothing dropped: a repeated key is an error.

#include <cstddef>
#include <filesystem>
#include <new>
#include <nlohmann/json.hpp>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

#include "ltlpatch/io/files/text_file.hpp"
#include "ltlpatch/math/result.hpp"

namespace ltlpatch::detail {

/// Objects keep their keys in the order of the file.
using Json = nlohmann::ordered_json;

struct JsonLimits {
  std::size_t bytes = 16 * mebibyte;
  std::size_t values = 2'000'000;
  std::size_t depth = 64;
  std::size_t keys = 1'000;  ///< In one object.
};

/// Builds a value from the events of nlohmann's parser, and stops at the first fault.
class JsonBuilder final : public nlohmann::json_sax<Json> {
 public:
  JsonBuilder(const std::string& text, const JsonLimits& limits)
      : text_(text), stream_(text), limits_(limits) {}

  Result<Json> build() {
    if (Json::sax_parse(stream_, this, Json::input_format_t::json, /*strict=*/true,
                        /*ignore_comments=*/true)) {
      return std::move(root_);
    }
    return bad_input(fault_);
  }

  bool null() override { return add(nullptr); }
  bool boolean(bool value) override { return add(value); }
  bool number_integer(number_integer_t value) override { return add(value); }
  bool number_unsigned(number_unsigned_t value) override { return add(value); }
  bool number_float(number_float_t value, const string_t& /*text*/) override { return add(value); }
  bool string(string_t& value) override { return add(std::move(value)); }
  bool binary(binary_t& /*value*/) override { return fail("binary data"); }
  bool start_object(std::size_t /*size*/) override { return open(); }
  bool start_array(std::size_t /*size*/) override { return open(); }

  bool key(string_t& name) override {
    std::vector<std::string>& keys = open_.back().keys;
    for (const std::string& known : keys) {
      if (known == name) return fail("the key " + in_quotes(name) + " is given twice");
    }
    if (keys.size() == limits_.keys) return past_limit(limits_.keys, "keys in one object");
    keys.push_back(std::move(name));
    return true;
  }

  bool end_object() override {
    Json::object_t members;
    members.reserve(open_.back().keys.size());  // Growing would copy the members.
    for (std::size_t i = 0; i < open_.back().keys.size(); ++i) {
      members.emplace_back(std::move(open_.back().keys[i]), std::move(open_.back().values[i]));
    }
    open_.pop_back();
    return add(std::move(members));
  }

  bool end_array() override {
    Json items = std::move(open_.back().values);
    open_.pop_back();
    return add(std::move(items));
  }

  bool parse_error(std::size_t position, const std::string& token,
                   const Json::exception& error) override {
    const std::size_t offset = position > 0 ? position - 1 : 0;
    fault_ = line_and_column(text_, offset) + ": " + explain(offset, token, error.what());
    return false;
  }

 private:
  struct Container {
    std::vector<std::string> keys;
    Json::array_t values;
  };

  bool add(Json value) {
    if (++count_ > limits_.values) return past_limit(limits_.values, "values");
    if (open_.empty()) {
      root_ = std::move(value);
    } else {
      open_.back().values.push_back(std::move(value));
    }
    return true;
  }

  bool open() {
    if (open_.size() == limits_.depth) return past_limit(limits_.depth, "levels of nesting");
    open_.emplace_back();
    return true;
  }

  bool past_limit(std::size_t limit, const std::string& things) {
    return fail("past the limit of " + std::to_string(limit) + " " + things);
  }

  bool fail(const std::string& cause) {
    const std::streamoff read = stream_.rdbuf()->pubseekoff(0, std::ios::cur, std::ios::in);
    fault_ = line_and_column(text_, static_cast<std::size_t>(read - 1)) + ": " + cause;
    return false;
  }

  /// The usual slips in our words, and the rest in the parser's, less its echo of the input.
  [[nodiscard]] std::string explain(std::size_t offset, const std::string& token,
                                    std::string reason) const {
    const auto says = [&](const char* words) { return reason.find(words) != std::string::npos; };
    if (offset >= text_.size()) {
      return count_ == 0 && open_.empty() ? "the file holds no JSON value"
                                          : "the file ends too early; is it cut short?";
    }
    if (says("number overflow")) return "the number " + in_quotes(token) + " is too large";
    const std::size_t before = offset > 0 ? text_.find_last_not_of(" \t\n", offset - 1) : offset;
    const char found = text_[offset];
    if ((found == ']' || found == '}') && before < offset && text_[before] == ',') {
      return std::string("remove the comma before '") + found + "'";
    }
    if (says("forbidden character after backslash")) {
      return R"(a backslash in a string must be doubled (\\); in a file name, write /)";
    }
    if (says("invalid literal")) {
      const std::size_t start = text_.find_last_of(" \t\n,:[{", offset - 1) + 1;
      const std::size_t from = offset > 0 ? start : 0;
      const std::size_t end = text_.find_first_of("\n,:]}", from + 1);
      return in_quotes(text_.substr(from, end - from)) +
             " is not JSON: write text in straight double quotes, numbers like -0.5, true and"
             " false in lower case, plain spaces, and comments after //";
    }
    if (const std::size_t dash = reason.find(" - "); dash != std::string::npos) {
      reason.erase(0, dash + 3);
    }
    reason = reason.substr(0, reason.find("; last read"));
    return says("expected '") ? reason + " or ','" : reason;
  }

  const std::string& text_;
  std::istringstream stream_;
  JsonLimits limits_;
  std::vector<Container> open_;
  Json root_;
  std::size_t count_ = 0;
  std::string fault_;
};

/// Parses decoded text. Errors name the line and column.
inline Result<Json> parse_json(const std::string& text, const JsonLimits& limits = {}) {
  return JsonBuilder(text, limits).build();
}

/// Reads, decodes and parses a file. Errors name the file.
inline Result<Json> read_json(const std::filesystem::path& path, const JsonLimits& limits = {}) {
  try {
    const auto text = read_text(path, limits.bytes);
    if (!text) return text.error();
    auto json = parse_json(*text, limits);
    if (!json) return at(show_path(path), json.error());
    return json;
  } catch (const std::bad_alloc&) {
    return at(show_path(path), bad_input("there is not enough memory to read the file"));
  }
}

}  // namespace ltlpatch::detail
