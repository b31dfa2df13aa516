#pragma once

#include <concepts>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>

#include "ltlpatch/text/numbers.hpp"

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

inline Error bad_input(std::string message) { return {Failure::bad_input, std::move(message)}; }
inline Error impossible(std::string message) { return {Failure::impossible, std::move(message)}; }
inline Error not_found(std::string message) { return {Failure::not_found, std::move(message)}; }
inline Error refuted(std::string message) { return {Failure::refuted, std::move(message)}; }
inline Error undecided(std::string message) { return {Failure::undecided, std::move(message)}; }

/// The same failure, with the place where it happened in front.
inline Error at(const std::string& place, const Error& error) {
  return {error.kind, place + ": " + error.message};
}

}  // namespace detail
}  // namespace ltlpatch
