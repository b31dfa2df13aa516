#pragma once

#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>
#include <iterator>
#include <random>
#include <string>

#include "ltlpatch/math/result.hpp"

namespace input_checks {

/// Whether a result is Failure::bad_input, with `words` in its message.
template <class T>
testing::AssertionResult refused(const ltlpatch::Result<T>& result, const std::string& words) {
  if (result) return testing::AssertionFailure() << "accepted; expected: " << words;
  if (result.error().kind == ltlpatch::Failure::bad_input &&
      result.error().message.find(words) != std::string::npos) {
    return testing::AssertionSuccess();
  }
  return testing::AssertionFailure() << result.error().message << "; expected: " << words;
}

template <class T>
testing::AssertionResult accepted(const ltlpatch::Result<T>& result) {
  return result ? testing::AssertionSuccess()
                : testing::AssertionFailure() << result.error().message;
}

/// `text` with the first `from` turned into `to`. Throws if there is none.
inline std::string replaced(std::string text, const std::string& from, const std::string& to) {
  return text.replace(text.find(from), from.size(), to);
}

/// A new directory that is removed with all that it holds.
class Scratch {
 public:
  Scratch() { std::filesystem::create_directory(root_); }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() {
    std::error_code ignored;
    std::filesystem::remove_all(root_, ignored);
  }

  [[nodiscard]] const std::filesystem::path& root() const { return root_; }

  std::filesystem::path put(const std::string& name, const std::string& bytes) {
    std::filesystem::create_directories((root_ / name).parent_path());
    std::ofstream(root_ / name, std::ios::binary) << bytes;
    return root_ / name;
  }

  [[nodiscard]] std::string get(const std::string& name) const {
    std::ifstream file(root_ / name, std::ios::binary);
    return {std::istreambuf_iterator<char>(file), {}};
  }

 private:
  std::filesystem::path root_ = std::filesystem::temp_directory_path() /
                                ("ltlpatch-test-" + std::to_string(std::random_device{}()));
};

}  // namespace input_checks
