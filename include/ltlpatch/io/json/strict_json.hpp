#pragma once

// Typed reading of JSON, where every fault names its key path:
//
//   std::optional<Error> fault;
//   const JsonField root(json, fault);
//   root.allow_keys({"center", "radius"});
//   Ball<2> ball{root["center"].point<2>(), root["radius"].number()};
//   if (fault) return *fault;  // "radius: must be a number, but is the text "1""
//
// The first fault is kept. After it, readers give harmless values of the size that was asked for.

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "ltlpatch/io/json/known_names.hpp"
#include "ltlpatch/io/json/parse_json.hpp"
#include "ltlpatch/math/result.hpp"

namespace ltlpatch::detail {

/// A view of a JSON value and its path. The value and `fault` must outlive it.
class JsonField {
 public:
  JsonField(const Json& value, std::optional<Error>& fault, std::string path = "")
      : value_(&value), fault_(&fault), path_(std::move(path)) {}

  [[nodiscard]] const Json& json() const { return *value_; }
  [[nodiscard]] const std::string& path() const { return path_; }
  /// Whether the whole reading has had no fault so far.
  [[nodiscard]] bool ok() const { return !fault_->has_value(); }

  /// Records a fault at this field, unless there was one before.
  void fail(const std::string& cause) const {
    if (ok()) *fault_ = bad_input(path_.empty() ? cause : path_ + ": " + cause);
  }
  void require(const Outcome& outcome) const {
    if (!outcome) fail(outcome.error().message);
  }

  /// This must be an object with no other keys than these.
  void allow_keys(const std::vector<std::string>& known) const {
    if (!expect(value_->is_object(), "an object {...}")) return;
    for (auto member = value_->begin(); member != value_->end(); ++member) {
      if (std::find(known.begin(), known.end(), member.key()) == known.end()) {
        return fail(unknown_name("key", member.key(), known));
      }
    }
  }

  [[nodiscard]] bool has(const std::string& key) const { return ok() && value_->contains(key); }

  /// A member that must be there.
  JsonField operator[](const std::string& key) const {
    if (has(key)) return member(key, *value_->find(key));
    if (expect(value_->is_object(), "an object {...}")) fail("the key \"" + key + "\" is missing");
    return *this;
  }

  /// An object's members, in the order of the file.
  [[nodiscard]] std::vector<std::pair<std::string, JsonField>> members() const {
    std::vector<std::pair<std::string, JsonField>> fields;
    if (!expect(value_->is_object(), "an object {...}")) return fields;
    for (auto entry = value_->begin(); entry != value_->end(); ++entry) {
      fields.emplace_back(entry.key(), member(entry.key(), entry.value()));
    }
    return fields;
  }

  /// A list's items.
  [[nodiscard]] std::vector<JsonField> items(std::size_t limit = 1'000'000) const {
    std::vector<JsonField> fields;
    if (!expect(value_->is_array(), "a list [...]")) return fields;
    if (value_->size() > limit) {
      fail(std::to_string(value_->size()) + " items are past the limit of " +
           std::to_string(limit));
      return fields;
    }
    fields.reserve(value_->size());
    for (std::size_t i = 0; i < value_->size(); ++i) fields.push_back(item(i));
    return fields;
  }

  /// A finite number.
  [[nodiscard]] double number() const {
    return expect(is_finite(*value_), "a number") ? value_->get<double>() : 0;
  }

  /// A whole number from `least` to `most`, both within 2^53. It may be written as 3.0.
  [[nodiscard]] std::int64_t integer(std::int64_t least, std::int64_t most) const {
    const double value = number();
    if (ok() && value == std::floor(value) && value >= static_cast<double>(least) &&
        value <= static_cast<double>(most)) {
      return static_cast<std::int64_t>(value);
    }
    fail("must be a whole number from " + std::to_string(least) + " to " + std::to_string(most) +
         ", but is " + show(value, 15));
    return least;
  }

  [[nodiscard]] bool boolean() const {
    return expect(value_->is_boolean(), "true or false") && value_->get<bool>();
  }

  [[nodiscard]] std::string text() const {
    return expect(value_->is_string(), "text in quotes") ? value_->get<std::string>() : "";
  }

  /// A list of any number of finite numbers.
  [[nodiscard]] std::vector<double> numbers() const {
    std::vector<double> values;
    if (!expect(value_->is_array(), "a list of numbers")) return values;
    for (const Json& entry : *value_) {
      values.push_back(is_finite(entry) ? entry.get<double>() : item(values.size()).number());
      if (!ok()) break;
    }
    return values;
  }

  /// Exactly `count` numbers. `meaning`, such as "x, y", goes into the message.
  [[nodiscard]] std::vector<double> numbers(std::size_t count,
                                            const std::string& meaning = "") const {
    std::vector<double> values = numbers();
    if (values.size() != count) {
      fail("must have " + std::to_string(count) + " numbers" +
           (meaning.empty() ? "" : " (" + meaning + ")") + ", but has " +
           std::to_string(values.size()));
    }
    values.resize(count);
    return values;
  }

  template <int N>
  requires(N > 0) [[nodiscard]] Eigen::Matrix<double, N, 1> point() const {
    const std::vector<double> values = numbers(N);
    return Eigen::Map<const Eigen::Matrix<double, N, 1>>(values.data());
  }

 private:
  static bool is_finite(const Json& value) {
    return value.is_number() && std::isfinite(value.get<double>());
  }

  [[nodiscard]] JsonField member(const std::string& key, const Json& value) const {
    const std::string quoted = in_quotes(key);
    const std::string shown = quoted.substr(1, quoted.size() - 2);
    return {value, *fault_, path_.empty() ? shown : path_ + "." + shown};
  }

  [[nodiscard]] JsonField item(std::size_t index) const {
    return {(*value_)[index], *fault_, path_ + "[" + std::to_string(index) + "]"};
  }

  [[nodiscard]] bool expect(bool holds, const char* kind) const {
    if (!holds && ok()) fail(std::string("must be ") + kind + ", but is " + describe());
    return ok();
  }

  [[nodiscard]] std::string describe() const {
    if (value_->is_object()) return "an object";
    if (value_->is_array()) return "a list";
    if (value_->is_string()) return "the text " + in_quotes(value_->get<std::string>());
    if (value_->is_number()) return show(value_->get<double>(), 15);
    if (value_->is_boolean()) return value_->get<bool>() ? "true" : "false";
    return "null";
  }

  const Json* value_;
  std::optional<Error>* fault_;
  std::string path_;
};

/// A vector as a JSON list.
template <Coordinates V>
Json json_numbers(const V& vector) {
  Json list = Json::array();
  for (int i = 0; i < static_cast<int>(vector.size()); ++i) list.push_back(double{vector[i]});
  return list;
}

}  // namespace ltlpatch::detail
