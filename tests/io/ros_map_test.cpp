#include "ltlpatch/io/ros_map.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cstdlib>

#include "support/input_checks.hpp"

namespace ros_map_test {

namespace lp = ltlpatch;
using namespace input_checks;
using namespace std::string_literals;
using Cells = std::vector<std::int8_t>;

const char* const usual =
    "image: map.img\nresolution: 0.05\norigin: [1, -2, 0.5]\nnegate: 0\n"
    "occupied_thresh: 0.6\nfree_thresh: 0.2\n";

lp::Result<lp::RosMap> load(const std::string& image, const std::string& yaml = usual) {
  Scratch scratch;
  scratch.put("map.img", image);
  return lp::load_ros_map(scratch.put("map.yaml", yaml));
}

Cells cells(const std::string& image, const std::string& yaml = usual) {
  const auto map = load(image, yaml);
  EXPECT_TRUE(accepted(map));
  return map ? map->grid.data : Cells{};
}

std::string four_bytes(std::size_t value) {
  return {static_cast<char>(value >> 24U), static_cast<char>(value >> 16U),
          static_cast<char>(value >> 8U), static_cast<char>(value)};
}

std::string little(std::size_t value, int bytes = 4) {
  const std::string big = four_bytes(value);
  return {big.rbegin(), big.rbegin() + bytes};
}

/// `extra` is the palette, or the bit fields.
std::string bmp(int width, int height, int bits, int compression, const std::string& extra,
                const std::string& pixels) {
  return "BM" + little(54 + extra.size() + pixels.size()) + little(0) + little(54 + extra.size()) +
         little(40) + little(width) + little(height) + little(1, 2) + little(bits, 2) +
         little(compression) + std::string(20, '\0') + extra + pixels;
}

const std::string black_grey_white = "\0\0\0\0\x80\x80\x80\0\xFE\xFE\xFE\0"s;

std::string chunk(const std::string& type, const std::string& data) {
  std::uint32_t crc = ~0U;
  for (const char byte : type + data) {
    crc ^= static_cast<unsigned char>(byte);
    for (int bit = 0; bit < 8; ++bit) crc = crc % 2 == 1 ? crc / 2 ^ 0xEDB88320U : crc / 2;
  }
  return four_bytes(data.size()) + type + data + four_bytes(~crc);
}

/// A PNG of a few short rows, stored without compression. Each row but the first begins with a 0.
std::string png(std::size_t width, char depth, char colour_type, const std::string& pixels,
                const std::string& more_chunks = "", std::size_t height = 1) {
  const std::string row = '\0' + pixels;
  std::size_t low = 1;
  std::size_t high = 0;
  for (const char byte : row) high += low += static_cast<unsigned char>(byte);
  const std::string stream = "\x78\x01\x01"s + little(row.size(), 2) + little(~row.size(), 2) +
                             row + four_bytes(high % 65521 << 16U | low % 65521);
  return "\x89PNG\r\n\x1A\n" +
         chunk("IHDR", four_bytes(width) + four_bytes(height) + depth + colour_type + "\0\0\0"s) +
         more_chunks + chunk("IDAT", stream) + chunk("IEND", "");
}

TEST(RosMap, PutsTheImagesLastRowFirst) {
  const auto map = load("P2\n# by hand\n3 2\n255\n0 0 255\r\n128 255 255 # done\n");
  ASSERT_TRUE(accepted(map));
  EXPECT_TRUE(map->grid == (lp::OccupancyGrid{3, 2, 0.05, {1, -2}, 0.5, {-1, 0, 0, 100, 100, 0}}));
}

TEST(RosMap, WarnsOfAYaw) {
  const std::vector<std::string> warnings = load("P2 1 1 255 255")->warnings;
  ASSERT_EQ(warnings.size(), 1U);
  EXPECT_NE(warnings[0].find("yaw of 0.5 turns the map here, but Nav2's AMCL"), std::string::npos);
  EXPECT_TRUE(load("P2 1 1 255 255", replaced(usual, "0.5]", "-0.0]"))->warnings.empty());
}

TEST(RosMap, WarnsOfOtherKeysButRefusesANearMiss) {
  const std::string image = "P2 1 1 255 255";
  for (const std::string key : {"map_type", "name", "date", "image_id", "origin_gps", "frame"}) {
    const auto map = load(image, usual + key + ": {a: [1, 2]}");
    ASSERT_TRUE(accepted(map));
    EXPECT_EQ(map->grid.data, Cells{0});
    EXPECT_TRUE(
        map->warnings.at(0).ends_with("line 7: the unknown key \"" + key + "\" is ignored"));
  }
  for (const char* line : {"Mode: raw", "mdoe: raw", "modes: raw", "mode:raw:", "mode = raw:"}) {
    EXPECT_TRUE(refused(load(image, usual + std::string(line)), "did you mean \"mode\"?")) << line;
  }
  EXPECT_TRUE(refused(load(image, replaced(usual, "free_thresh", "free_threshold")),
                      "did you mean \"free_thresh\"?"));
}

TEST(RosMap, FreesOnlyWhatEveryNav2LoaderFrees) {
  // Yellow is free by its luma alone, and pink by its mean alone. Then come cream and green.
  const auto map = load(png(4, 8, 2, "\xFF\xFF\x01\xFF\xA0\xFF\xFF\xFF\xC0\x01\xFF\x01"));
  EXPECT_EQ(map->grid.data, (Cells{-1, -1, 0, -1}));
  EXPECT_NE(map->warnings.at(0).find("1 coloured cells are blocked"), std::string::npos);
  EXPECT_NE(
      load("P2 3 1 255 204 204 255")->warnings.at(0).find("2 cells are exactly at free_thresh"),
      std::string::npos);
}

TEST(RosMap, IsNotMirroredByStbsFlipFlag) {
  for (const int flag : {1, 0}) {
    stbi_set_flip_vertically_on_load(flag);
    for (const std::string& image :
         {png(1, 8, 0, "\1\0\xFE"s, "", 2), png(1, 16, 0, "\1\1\0\xFE\xFE"s, "", 2)}) {
      EXPECT_EQ(cells(image), (Cells{0, 100})) << flag;
      // The linker may give `cells` the stb_image of another file; this call has this file's.
      const auto grey = lp::detail::image_formats::load_png(stbi_load_from_memory, image);
      EXPECT_EQ(grey->levels, (std::vector<std::uint16_t>{3, 3 * 254})) << flag;
    }
  }
}

TEST(RosMap, InflatesAPngNoFurtherThanItsHeaderSays) {
  EXPECT_EQ(cells(png(1, 8, 0, "\xFE" + std::string(100, '\0'))), Cells{0});
  EXPECT_TRUE(refused(load(png(1, 8, 0, std::string(60'000, '\0'))), "more than the 1 x 1 pixels"));
}

TEST(RosMap, ReadsEveryKindOfBmp) {
  const Cells expected = {100, -1, 0};
  const std::string& palette = black_grey_white;
  EXPECT_EQ(cells(bmp(3, 1, 8, 0, palette, "\0\1\2\0"s)), expected);
  EXPECT_EQ(cells(bmp(3, 1, 4, 0, palette, "\x01\x20\0\0"s)), expected);
  EXPECT_EQ(cells(bmp(3, 1, 1, 0, palette, "\x60\0\0\0"s)), (Cells{100, -1, -1}));
  EXPECT_EQ(cells(bmp(3, 1, 16, 0, "", "\0\0\x10\x42\xFF\x7F\0\0"s)), expected);
  EXPECT_EQ(cells(bmp(3, 1, 16, 3, little(0xF800) + little(0x7E0) + little(0x1F),
                      "\0\0\x10\x84\xFF\xFF\0\0"s)),
            expected);
  EXPECT_EQ(cells(bmp(3, 1, 24, 0, "", "\0\0\0\x80\x80\x80\xFE\xFE\xFE\0\0\0"s)), expected);
  EXPECT_EQ(cells(bmp(3, 1, 32, 0, "", palette)), expected);
  EXPECT_EQ(cells(bmp(3, 1, 8, 1, palette, "\0\3\0\1\2\0\0\1"s)), expected);
  EXPECT_EQ(cells(bmp(3, 1, 4, 2, palette, "\3\x20\0\0\0\1"s)), (Cells{0, 100, 0}));
  // The runs jump over two pixels, and end before the last.
  EXPECT_EQ(cells(bmp(2, 3, 8, 1, palette, "\1\2\0\2\0\1\1\0\0\0\1\2\0\1"s)),
            (Cells{0, -1, -1, 100, 0, -1}));
  // Rows are stored from the bottom, unless the height is negative.
  EXPECT_EQ(cells(bmp(1, 2, 8, 0, palette, "\0\0\0\0\2\0\0\0"s)), (Cells{100, 0}));
  EXPECT_EQ(cells(bmp(1, -2, 8, 0, palette, "\0\0\0\0\2\0\0\0"s)), (Cells{0, 100}));
}

TEST(RosMap, FollowsThresholdsNegateAndMode) {
  // Grey 204 is an occupancy of exactly 0.2, and 102 of exactly 0.6.
  EXPECT_EQ(cells("P2 4 1 255 206 204 102 101"), (Cells{0, -1, -1, 100}));
  EXPECT_EQ(cells("P2 3 1 255 255 128 0", usual + "mode: Scale"s), (Cells{0, -1, 100}));
  EXPECT_EQ(cells("P2 5 1 255 19 20 100 101 255", usual + "mode: RAW"s),
            (Cells{0, -1, 100, -1, -1}));
  for (const std::string yes : {"1", "true", "True", "1.0"}) {
    EXPECT_EQ(cells("P2 3 1 255 50 51 255", replaced(usual, "negate: 0", "negate: " + yes)),
              (Cells{0, -1, 100}));
  }
}

TEST(RosMap, BlocksGrey205AndSaysSo) {
  for (const char* image : {"P2 3 1 255 205 205 206", "P2 3 1 65535 52685 52685 52942"}) {
    const auto map = load(image);
    EXPECT_EQ(map->grid.data, (Cells{-1, -1, 0}));
    EXPECT_NE(map->warnings.at(0).find("map.yaml: 2 cells of grey 205"), std::string::npos);
  }
  const std::string as_saved = replaced(replaced(usual, "0.2", "0.196"), "0.5]", "0]");
  EXPECT_TRUE(load("P2 2 1 255 205 254", as_saved)->warnings.empty());
  EXPECT_NE(load("P2 1 1 255 0")->warnings.at(0).find("no cell is free"), std::string::npos);
}

TEST(RosMap, ReadsEveryKindOfPgm) {
  const Cells expected = {100, -1, 0};
  EXPECT_EQ(cells("P5\n# CREATOR\n3 1\n255\n\n\x80\xFE"), expected);  // A pixel like a line end.
  EXPECT_EQ(cells("P5 3 1 255\n#\x80\xFE\n"), expected);
  EXPECT_EQ(cells("P5\r\n3 1\r\n255\r\n\x01\x80\xFE"), expected);
  EXPECT_EQ(cells("P5 3 1 65535\n\x01\xFF\x80\x01\xFF\x01"), expected);
  EXPECT_EQ(cells("\uFEFFP2 3 1 2 0 1 2"), expected);
}

TEST(RosMap, ReadsEveryKindOfPng) {
  const Cells expected = {100, -1, 0};
  EXPECT_EQ(cells(png(3, 8, 0, "\x01\x80\xFE")), expected);
  EXPECT_EQ(cells(png(3, 2, 0, "\x2C")), expected);
  EXPECT_EQ(cells(png(3, 16, 0, "\x01\xFF\x80\x01\xFF\x01")), expected);
  EXPECT_EQ(cells(png(3, 8, 2, "\xFF\x01\x01\xFF\xFF\x01\xFF\xFF\xC0")), expected);
  // The middle pixel is white, and not opaque.
  EXPECT_EQ(cells(png(3, 8, 4, "\x01\xFF\xFF\xFE\xFF\xFF")), expected);
  EXPECT_EQ(cells(png(3, 8, 6, "\1\1\1\xFF\xFF\xFF\xFF\x01\xFF\xFF\xFF\xFF")), expected);
  EXPECT_EQ(cells(png(3, 8, 0, "\x01\xFE\xFF", chunk("tRNS", "\0\xFE"s))), expected);
  EXPECT_EQ(cells(png(3, 16, 0, "\1\1\xFE\xFE\xFF\xFF", chunk("tRNS", "\xFE\xFE"))), expected);
  EXPECT_EQ(cells(png(3, 8, 3, "\2\0\1"s,
                      chunk("PLTE", "\xFF\xFF\xFF\xFF\xFF\xFF\1\1\1") + chunk("tRNS", "\x80"))),
            expected);
}

TEST(RosMap, RefusesAnImageCutAnywhere) {
  for (const std::string& image :
       {png(3, 8, 0, "\1\2\3"), "P5 3 1 255\n\1\2\3"s, "P5 1 1 999\n\1\2"s, "P2 3 1 9 1 2 3"s,
        bmp(3, 1, 8, 0, black_grey_white, "\0\1\2\0"s),
        bmp(3, 1, 8, 1, black_grey_white, "\3\2\0\1"s)}) {
    EXPECT_TRUE(accepted(load(image)));
    for (std::size_t size = 0; size < image.size(); ++size) {
      EXPECT_TRUE(refused(load(image.substr(0, size)), "map.img: the image is cut short")) << size;
    }
  }
}

TEST(RosMap, RefusesBadImages) {
  EXPECT_TRUE(refused(load(replaced(png(3, 8, 0, "abc"), "abc", "ab\xFF")), "checksum"));
  EXPECT_TRUE(refused(load(png(4, 8, 0, "abc")), "cannot be decoded"));
  EXPECT_TRUE(refused(load(png(2'000'000'000, 8, 0, "abc")), "limit"));
  EXPECT_TRUE(refused(load("P5 99999999999999999999 99999999999 255\n"), "limit"));
  EXPECT_TRUE(refused(load("P5 0 1 255\n"), "positive"));
  EXPECT_TRUE(refused(load("P2 1 1 0 0"), "highest grey"));
  EXPECT_TRUE(refused(load("P2 2 1 255 0 256"), "row 1, column 2"));
  EXPECT_TRUE(refused(load("P2 2 1 255 0 -1"), "row 1, column 2"));
  EXPECT_TRUE(refused(load("P5 2 1 255\nabc"), "more than the 2 x 1 pixels"));
  EXPECT_TRUE(refused(load(bmp(1, 1, 8, 0, black_grey_white, "\3\0\0\0"s)), "not in its palette"));
  EXPECT_TRUE(refused(load(bmp(3, 1, 8, 1, black_grey_white, "\5\2\0\1"s)), "passes its edge"));
  EXPECT_TRUE(refused(load(bmp(1, 1, 24, 4, "", "abcd")), "compression 4"));
  EXPECT_TRUE(refused(load(bmp(50'000, 50'000, 8, 1, "", "")), "limit"));
  EXPECT_TRUE(refused(load("GIF89a"), "not a PGM or PNG"));
}

TEST(RosMap, NamesTheLineAndKeyOfEachFault) {
  const char* const faults[][3] = {
      {"negate", "negat", R"(map.yaml: line 4: unknown key "negat"; did you mean "negate"?)"},
      {"negate: 0", "negate: 0\nnegate: 1", R"(line 5: the key "negate" is given twice)"},
      {"negate: 0", "", R"(the key "negate" is missing)"},
      {"negate: 0", "negate: maybe", "negate: must be 0, 1, true or false"},
      {"negate: 0", "mode: binary", "trinary, scale or raw"},
      {"negate: 0", "negate: 0\n---", "line 6: a second YAML document"},
      {"negate: 0", "negate:\u00A00", "no-break spaces"},
      {"0.05", "0,05", R"(line 2: resolution: must be a number like 0.05, but is "0,05")"},
      {"0.05", "-0.05", "resolution: must be positive"},
      {"0.05", "", "resolution: must be a number like 0.05, but is empty"},
      {"0.5]", ".nan]", "origin: yaw: must be a number"},
      {", 0.5]", "]", "[x, y, yaw]"},
      {"0.5]", "0.5", "not valid YAML"},
      {"0.6", "65", "occupied_thresh: must be from 0 to 1"},
      {"0.2", "0.7", "at most occupied_thresh"},
      {"map.img", "gone.pgm", "gone.pgm: cannot be opened"},
      {"map.img", "saved/elsewhere/map.img", "did you mean map.img, beside the YAML file?"},
  };
  const std::string image = "P2 1 1 255 255";
  for (const auto& fault : faults) {
    EXPECT_TRUE(refused(load(image, replaced(usual, fault[0], fault[1])), fault[2]));
  }
  EXPECT_TRUE(refused(load(image, ""), "is empty"));
  EXPECT_TRUE(refused(load(image, std::string(5000, '[')), "limit"));
  EXPECT_TRUE(accepted(load(image, "\uFEFF# saved\r\n---\r\n"s + usual + "...\n")));
}

TEST(OccupancyGrid, OfProbabilitiesNamesFreeBelow) {
  lp::OccupancyGrid grid{4, 1, 1, {0, 0}, 0, {-1, 97, 12, 20}};
  EXPECT_TRUE(refused(lp::detail::validate(lp::Workspace<2>(grid)),
                      "map.free_below: is 1, so no cell is free: the least occupancy is 12"));
  grid.free_below = 13;
  EXPECT_TRUE(accepted(lp::detail::validate(lp::Workspace<2>(grid))));
}

// The facts were computed with Python's Pillow and PyYAML, in exact fractions.
TEST(RosMap, ReadsPublicMapsAsPillowDoes) {
  const char* data = std::getenv("LTLPATCH_DATA");
  if (data == nullptr) GTEST_SKIP() << "LTLPATCH_DATA is not set";
  struct Facts {
    const char* file;
    int width, height;
    double resolution;
    std::array<double, 3> origin;
    int free, occupied;
    std::uint32_t hash;  // h = 31 h + cell + 1, over the cells in order.
  };
  const Facts maps[] = {
      {"aws_small_house/map.yaml", 500, 500, 0.05, {-12.5, -12.5, 0.0}, 63021, 3442, 2897236983U},
      {"aws_small_warehouse/map.yaml", 286, 423, 0.05, {-7.0, -10.5, 0.0}, 93698, 3673, 49636979U},
      {"f1tenth_columbia/columbia.yaml",
       435,
       350,
       0.05,
       {-5.70654, -2.020793, 0.0},
       43024,
       109212,
       2321724744U},
      {"forzaeth_hangar/hangar.yaml",
       610,
       624,
       0.05000000074505806,
       {-14.471603393554688, -27.434683227539065, 0},
       53919,
       326721,
       1988777956U},
      {"mit_stata_basement/stata_basement.yaml",
       1730,
       1300,
       0.0504,
       {25.9, 48.5, 3.14},
       310278,
       18384,
       3626751286U},
      {"nav2_depot/depot.yaml", 604, 307, 0.05, {0.0, 0.0, 0}, 170587, 5947, 2969665180U},
      {"ros1_testmap2/testmap2.yaml", 12, 12, 0.1, {-2.0, -3.0, -1.0}, 88, 56, 3823533824U},
      {"turtlebot3_world/map.yaml", 384, 384, 0.05, {-10.0, -10.0, 0.0}, 7939, 795, 2705524770U},
      {"willow/willow-2010-02-18-0.10.yaml",
       566,
       608,
       0.1,
       {0.0, 0.0, 0.0},
       109207,
       544,
       3121942659U},
  };
  for (const Facts& facts : maps) {
    SCOPED_TRACE(facts.file);
    const auto map = lp::load_ros_map(std::filesystem::path(data) / "maps" / facts.file);
    ASSERT_TRUE(accepted(map));
    const lp::OccupancyGrid& grid = map->grid;
    EXPECT_EQ(std::pair(grid.width, grid.height), std::pair(facts.width, facts.height));
    EXPECT_EQ(grid.resolution, facts.resolution);
    EXPECT_EQ((std::array{grid.origin.x(), grid.origin.y(), grid.yaw}), facts.origin);
    EXPECT_EQ(std::count(grid.data.begin(), grid.data.end(), 0), facts.free);
    EXPECT_EQ(std::count(grid.data.begin(), grid.data.end(), 100), facts.occupied);
    std::uint32_t hash = 0;
    for (const std::int8_t cell : grid.data)
      hash = 31 * hash + static_cast<std::uint32_t>(cell + 1);
    EXPECT_EQ(hash, facts.hash);
    EXPECT_EQ(map->warnings.size(),
              facts.file == "nav2_depot/depot.yaml"s || grid.yaw != 0 ? 1U : 0U);
  }
}

}  // namespace ros_map_test
