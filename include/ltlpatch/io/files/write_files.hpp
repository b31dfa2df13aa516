#pragma once

// Writes a set of files whole or not at all: each goes to a temporary file beside its place, and
// only then are all renamed. What they replace is kept until the last rename has succeeded.

#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <random>
#include <string>
#include <system_error>
#include <vector>

#if __has_include(<unistd.h>)
#include <unistd.h>
#endif

#include "ltlpatch/math/result.hpp"

namespace ltlpatch::detail {

/// A path as messages show it.
inline std::string show_path(const std::filesystem::path& path) {
  const std::u8string text = path.u8string();
  return text.empty() ? "\"\"" : std::string(text.begin(), text.end());
}

struct OutputFile {
  std::filesystem::path path;
  std::string content;
};

/// Undoes, when it is destroyed, all that it did, unless `commit` has succeeded.
class FileTransaction {
 public:
  FileTransaction() = default;
  FileTransaction(const FileTransaction&) = delete;
  FileTransaction& operator=(const FileTransaction&) = delete;

  ~FileTransaction() {
    std::error_code ignored;
    for (auto file = files_.rbegin(); file != files_.rend(); ++file) {
      if (!file->placed) std::filesystem::remove(file->temporary, ignored);
      if (!file->placed || committed_) {
        std::filesystem::remove(file->backup, ignored);
      } else if (file->backup.empty()) {
        std::filesystem::remove(file->target, ignored);
      } else {
        std::filesystem::rename(file->backup, file->target, ignored);
      }
    }
    for (auto made = directories_.rbegin(); !committed_ && made != directories_.rend(); ++made) {
      std::filesystem::remove(*made, ignored);
    }
  }

  Outcome stage(const OutputFile& file) {
    namespace fs = std::filesystem;
    std::error_code error;
    const fs::file_status old = fs::status(file.path, error);
    fs::path target = file.path;
    if (!target.has_filename()) return fault(target, "it names no file");
    if (fs::exists(old)) {
      if (!fs::is_regular_file(old)) return fault(target, "it exists and is not a regular file");
      if ((old.permissions() & fs::perms::owner_write) == fs::perms::none) {
        return fault(target, "it is read-only");
      }
      target = fs::canonical(file.path, error);  // A symbolic link stays a link.
    } else {
      error = make_directories(target.parent_path());
    }
    if (error) return fault(file.path, error.message());

    files_.push_back({target, unused_name_beside(target), {}, false});
    error = write_new(files_.back().temporary, file.content);
    if (!error && fs::exists(old))
      fs::permissions(files_.back().temporary, old.permissions(), error);
    if (error) return fault(file.path, error.message());
    return Done{};
  }

  Outcome commit() {
    namespace fs = std::filesystem;
    for (Staged& file : files_) {
      std::error_code ignored;
      std::error_code error;
      if (fs::exists(fs::symlink_status(file.target, ignored))) {
        file.backup = unused_name_beside(file.target);
        fs::create_hard_link(file.target, file.backup, error);
        if (error) fs::copy_file(file.target, file.backup, error);  // FAT has no links.
      }
      if (!error) fs::rename(file.temporary, file.target, error);
      if (error) return fault(file.target, error.message());
      file.placed = true;
    }
    committed_ = true;
    return Done{};
  }

 private:
  struct Staged {
    std::filesystem::path target;
    std::filesystem::path temporary;
    std::filesystem::path backup;
    bool placed = false;
  };

  static Error fault(const std::filesystem::path& path, const std::string& cause) {
    return bad_input(show_path(path) + ": cannot be written: " + cause);
  }

  static std::filesystem::path unused_name_beside(const std::filesystem::path& target) {
    std::random_device random;
    return target.parent_path() /
           (".ltlpatch-" + std::to_string(random()) + "-" + std::to_string(random()));
  }

  static std::error_code write_new(const std::filesystem::path& path, const std::string& content) {
    std::FILE* file = std::fopen(path.string().c_str(), "wbx");
    if (file == nullptr) return {errno, std::generic_category()};
    bool written = std::fwrite(content.data(), 1, content.size(), file) == content.size() &&
                   std::fflush(file) == 0;
#if __has_include(<unistd.h>)
    // Without this, a power cut may keep the rename and lose the content.
    written = written && (::fsync(::fileno(file)) == 0 || errno == EINVAL);
#endif
    const int cause = errno;
    if (std::fclose(file) != 0) return {errno, std::generic_category()};
    if (!written) return {cause != 0 ? cause : EIO, std::generic_category()};
    return {};
  }

  std::error_code make_directories(const std::filesystem::path& directory) {
    std::filesystem::path reached;
    for (const std::filesystem::path& part : directory) {
      reached /= part;
      std::error_code error;
      if (std::filesystem::is_directory(reached, error)) continue;
      if (std::filesystem::create_directory(reached, error)) directories_.push_back(reached);
      if (error == std::errc::file_exists) return std::make_error_code(std::errc::not_a_directory);
      if (error) return error;
    }
    return {};
  }

  std::vector<Staged> files_;
  std::vector<std::filesystem::path> directories_;
  bool committed_ = false;
};

/// Writes all the files, making directories as needed. After a failure there is no new file or
/// directory, and every file that was there is as it was.
inline Outcome write_files(const std::vector<OutputFile>& files) {
  FileTransaction transaction;
  for (const OutputFile& file : files) {
    if (auto staged = transaction.stage(file); !staged) return staged;
  }
  return transaction.commit();
}

}  // namespace ltlpatch::detail
