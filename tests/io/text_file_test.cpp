#include "ltlpatch/io/files/text_file.hpp"

#include <gtest/gtest.h>
#include <sys/resource.h>

#include <csignal>
#include <set>

#include "support/input_checks.hpp"

namespace text_file_test {

namespace fs = std::filesystem;
using namespace input_checks;
using namespace ltlpatch::detail;
using namespace std::string_literals;
using Listing = std::set<std::string>;

template <class Unit>
std::string bytes_of(const std::basic_string<Unit>& units, bool big_endian) {
  std::string bytes;
  for (const Unit unit : units) {
    for (std::size_t i = 0; i < sizeof(Unit); ++i) {
      bytes += static_cast<char>(unit >> 8 * (big_endian ? sizeof(Unit) - 1 - i : i));
    }
  }
  return bytes;
}

Listing listing(const Scratch& scratch) {
  Listing names;
  for (const auto& entry : fs::recursive_directory_iterator(scratch.root())) {
    names.insert(entry.path().lexically_relative(scratch.root()).string());
  }
  return names;
}

TEST(TextFile, DecodesEveryUnicodeFormAlike) {
  const std::string plain = "{ü\n台\n🔑\n";
  EXPECT_EQ(*decode_text("{ü\r\n台\r🔑\n"), plain);
  EXPECT_EQ(*decode_text("\uFEFF\uFEFF" + plain + "\x1A"), plain);
  for (const bool big : {false, true}) {
    EXPECT_EQ(*decode_text(bytes_of(u"{ü\r\n台\r🔑\n"s, big)), plain);
    EXPECT_EQ(*decode_text(bytes_of(u"\uFEFF{ü\r\n台\r🔑\n"s, big)), plain);
    EXPECT_EQ(*decode_text(bytes_of(U"{ü\r\n台\r🔑\n"s, big)), plain);
    EXPECT_EQ(*decode_text(bytes_of(U"\uFEFF{ü\r\n台\r🔑\n"s, big)), plain);
  }
  EXPECT_EQ(*decode_text(""), "");
  EXPECT_EQ(*decode_text("\xFF\xFE"), "");
}

TEST(TextFile, PlacesBytesThatAreNotText) {
  // Latin-1, overlong forms, a surrogate, past U+10FFFF, cut short, a stray continuation.
  for (const char* bad : {"\xFCx", "\xC0\x80", "\xE0\x9F\xBF", "\xED\xA0\x80", "\xF4\x90\x80\x80",
                          "\xE5\x8F", "\x80"}) {
    EXPECT_TRUE(refused(decode_text("a\r\nüK"s + bad),
                        "line 2, column 3: not valid UTF-8; save the file as UTF-8"));
  }
  EXPECT_TRUE(refused(decode_text("{}\n\0more"s), "line 2, column 1: a zero byte"));
  EXPECT_TRUE(refused(decode_text(bytes_of(u"ab"s, false) + "c"), "column 3: not valid UTF-16"));
  EXPECT_TRUE(refused(decode_text(bytes_of(u"a\xD800z"s, true)), "not valid UTF-16"));
  EXPECT_TRUE(refused(decode_text(bytes_of(U"a\x110000"s, true)), "not valid UTF-32"));
}

TEST(TextFile, ReadsWithinALimit) {
  Scratch scratch;
  const auto path = scratch.put("a.txt", "12345");
  EXPECT_EQ(*read_text(path, 5), "12345");
  EXPECT_TRUE(refused(read_text(path, 4), "a.txt: the file is larger than the limit of 4 bytes"));
  EXPECT_TRUE(refused(read_text(scratch.root() / "b.txt", 5), "b.txt: cannot be opened"));
  EXPECT_TRUE(refused(read_text(scratch.root(), 5), "is a directory"));
}

TEST(WriteFiles, MakesDirectoriesAndKeepsLinksAndPermissions) {
  Scratch scratch;
  const auto owner_only = fs::perms::owner_read | fs::perms::owner_write;
  fs::permissions(scratch.put("old", "old"), owner_only);
  fs::create_symlink("old", scratch.root() / "link");
  ASSERT_TRUE(accepted(
      write_files({{scratch.root() / "a/b/new", "x\0\n"s}, {scratch.root() / "link", "newer"}})));
  EXPECT_EQ(listing(scratch), (Listing{"a", "a/b", "a/b/new", "link", "old"}));
  EXPECT_EQ(scratch.get("a/b/new"), "x\0\n"s);
  EXPECT_EQ(scratch.get("old"), "newer");
  EXPECT_EQ(fs::status(scratch.root() / "old").permissions(), owner_only);
}

TEST(WriteFiles, LeavesNoTraceOfAFailure) {
  Scratch scratch;
  const auto old = scratch.put("old", "old");
  fs::permissions(scratch.put("folder/locked", "locked"), fs::perms::owner_read);
  const Listing before = listing(scratch);
  // "a" fails last of all, at its rename, when the files before it are in place.
  for (const std::string bad : {"folder", "old/below", "folder/locked", "other/", "a"}) {
    std::vector<OutputFile> files = {{old, "new"},
                                     {scratch.root() / "fresh", "new"},
                                     {scratch.root() / bad, "new"},
                                     {scratch.root() / "a/b/c", "new"}};
    EXPECT_TRUE(refused(write_files(files), bad + ": cannot be written"));
    EXPECT_EQ(listing(scratch), before) << bad;
    EXPECT_EQ(scratch.get("old"), "old") << bad;
  }
}

TEST(WriteFiles, SurvivesRunningOutOfSpace) {
  Scratch scratch;
  const auto old = scratch.put("old", "old");
  rlimit usual{};
  ASSERT_EQ(getrlimit(RLIMIT_FSIZE, &usual), 0);
  const rlimit tight{1000, usual.rlim_max};
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &tight);
  const auto outcome =
      write_files({{old, "new"}, {scratch.root() / "a/big", std::string(2000, 'x')}});
  setrlimit(RLIMIT_FSIZE, &usual);
  std::signal(SIGXFSZ, handler);
  EXPECT_TRUE(refused(outcome, "big: cannot be written"));
  EXPECT_EQ(listing(scratch), Listing{"old"});
  EXPECT_EQ(scratch.get("old"), "old");
}

}  // namespace text_file_test
