#pragma once

#include <concepts>
#include <cstdio>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>

namespace ltlpatch {

/// Why an operation gave no value.
enum class Failure {
  bad_input,   ///< The problem is ill-formed, or past a stated limit.
  impossible,  ///< The problem is well-formed and has no solution.
  not_found,   ///< The search gave up; a solution may exist.
  refuted,     ///< A condition of the proof is false.
  undecided,   ///< A condition of the proof could be neither shown nor refuted.
  stopped,     ///< Cancelled, or out of time.
};

/// A failure and a sentence that names its cause and place.
struct Error {
  Failure kind = Failure::undecided;
  std::string message;
};

template <class Stream>
requires requires(Stream& stream) { stream.put(' '); }
Stream& operator<<(Stream& stream, const Error& error) {
  stream << error.message;
  return stream;
}

/// A value or an Error. Reading a value that is absent throws std::bad_optional_access.
template <class T>
requires std::is_object_v<T>
class [[nodiscard]] Result {
 public:
  Result(T value) : value_(std::move(value)) {}
  [[gnu::cold]] Result(Error error) : error_(std::move(error)) {}

  explicit operator bool() const noexcept { return value_.has_value(); }
  T& operator*() & { return value_.value(); }
  const T& operator*() const& { return value_.value(); }
  T&& operator*() && { return std::move(value_.value()); }
  T* operator->() { return &value_.value(); }
  const T* operator->() const { return &value_.value(); }
  /// Its message is empty if there is a value.
  [[nodiscard]] const Error& error() const noexcept { return error_; }

 private:
  std::optional<T> value_;
  Error error_;
};

/// The result of an operation that has no value: `return Done{};` or an Error.
struct Done {};
using Outcome = Result<Done>;

namespace detail {

/// A number as messages show it.
[[gnu::cold]] inline std::string show(double value, int digits = 4) {
  std::string text(40, '\0');
  const int length = std::snprintf(text.data(), text.size(), "%.*g", digits, value);
  text.resize(length > 0 ? static_cast<std::size_t>(length) : 0);
  return text;
}

template <class V>
concept Coordinates = requires(const V& v) {
  v.size();
  { v[0] } -> std::convertible_to<double>;
};

/// A point as messages show it: "(1, 2.5)". Large map coordinates keep their decimals.
template <Coordinates V>
[[gnu::cold]] std::string show(const V& point) {
  std::string text = "(";
  for (int i = 0; i < static_cast<int>(point.size()); ++i) {
    const double value = point[i];
    text += (i > 0 ? ", " : "") + show(value, value > 1e4 || value < -1e4 ? 10 : 4);
  }
  return text + ")";
}

inline Error bad_input(std::string message) { return {Failure::bad_input, std::move(message)}; }

/// The same failure, with the place where it happened in front.
inline Error at(const std::string& place, const Error& error) {
  return {error.kind, place + ": " + error.message};
}

}  // namespace detail
}  // namespace ltlpatch
