#pragma once

// SVG text: elements, axes and legends. Everything is placed in pixels here, in double, since
// viewers work in float and would lose a millimetre on a map with coordinates in the millions.

#include <algorithm>
#include <charconv>
#include <cmath>
#include <string>
#include <string_view>
#include <vector>

#include "ltlpatch/io/pictures/outlines.hpp"
#include "ltlpatch/text/valid_utf8.hpp"

namespace ltlpatch::detail::svg {

inline constexpr double font_size = 13;
inline constexpr double tolerance = 0.15;  ///< In pixels, for curves.

/// In any locale.
inline std::string fixed(double value, int decimals) {
  char digits[64];
  const auto end = std::to_chars(digits, digits + 64, value, std::chars_format::fixed, decimals);
  return end.ec == std::errc{} ? std::string(digits, end.ptr) : "0";
}

/// With the digits that give it back, in any locale.
inline std::string exact(double value) {
  char digits[32];
  return {digits, std::to_chars(digits, digits + sizeof digits, value + 0.0).ptr};
}

inline std::string pixels(double value) {
  std::string text = fixed(value, 1);
  if (text.ends_with(".0")) text.resize(text.size() - 2);
  return text;
}

inline std::string attribute(const char* name, double value) {
  return ' ' + (name + ("=\"" + pixels(value))) + '"';
}

/// Any bytes as XML text. What XML can't hold becomes a question mark.
inline std::string escaped(std::string_view text) {
  std::string safe;
  while (!text.empty()) {
    const bool barred = text.starts_with("\xEF\xBF\xBE") || text.starts_with("\xEF\xBF\xBF");
    const auto lead = static_cast<unsigned char>(text[0]);
    const std::size_t length = lead < 0xC0 ? 1 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
    const bool valid = valid_utf8_length(text.substr(0, length)) == length;
    if (lead == '<' || lead == '>' || lead == '&') {
      safe += lead == '<' ? "&lt;" : lead == '>' ? "&gt;" : "&amp;";
    } else {
      safe += lead < 0x20 ? " " : valid && !barred ? text.substr(0, length) : "?";
    }
    text.remove_prefix(valid ? length : 1);
  }
  return safe;
}

/// A guess that errs on the wide side, since the viewer picks the font.
inline double width_of(std::string_view text) {
  double width = 0;
  for (const unsigned char byte : text) width += byte < 0x80 ? 0.6 : 0.33;
  return width * font_size;
}

/// Text whose middle is level with `at`.
inline std::string text(Spot at, std::string_view words, const char* anchor = "middle",
                        const std::string& style = "") {
  return "<text" + attribute("x", at.x) + attribute("y", at.y + 0.35 * font_size) +
         " text-anchor=\"" + anchor + '"' + style + '>' + escaped(words) + "</text>\n";
}

inline std::string path_data(const Line& line, bool closed) {
  std::string data;
  for (const Spot& spot : simplified(line, tolerance)) {
    data += (data.empty() ? 'M' : ' ') + pixels(spot.x) + ' ' + pixels(spot.y);
  }
  return closed && !data.empty() ? data + 'z' : data;
}

inline std::string path(const std::string& data, const std::string& style = "") {
  return data.empty() ? "" : "<path d=\"" + data + '"' + style + "/>\n";
}

inline Line corners_of(const Rectangle& box) {
  return {box.min, {box.max.x, box.min.y}, box.max, {box.min.x, box.max.y}};
}

inline std::string group(const std::string& style, const std::string& content) {
  return content.empty() ? "" : "<g" + style + ">\n" + content + "</g>\n";
}

inline std::string stroke(const std::string& colour, double width) {
  return " stroke=\"" + colour + '"' + attribute("stroke-width", width);
}

inline std::string fill(const std::string& colour) { return " fill=\"" + colour + '"'; }

struct Tick {
  double value;
  std::string label;
};

/// Round numbers from `least` to `most`, about `count` of them.
inline std::vector<Tick> ticks(double least, double most, double count) {
  const double rough = (most - least) / std::max(count, 2.0);
  if (!(rough > 0 && std::isfinite(rough))) return {};
  const double power = std::pow(10, std::floor(std::log10(rough)));
  const double step = power * (rough < 1.3 * power   ? 1
                               : rough < 2.9 * power ? 2
                               : rough < 6.5 * power ? 5
                                                     : 10);
  const int decimals = static_cast<int>(std::clamp(std::ceil(-std::log10(step) - 0.01), 0.0, 30.0));
  std::vector<Tick> all;
  const double first = std::ceil(least / step - 1e-6);
  for (int i = 0; i < 100 && (first + i) * step <= most + 1e-6 * step; ++i) {
    const double value = (first + i) * step + 0.0;
    all.push_back({value, fixed(value, decimals)});
  }
  return all;
}

inline double widest(const std::vector<Tick>& all) {
  double width = 0;
  for (const Tick& tick : all) width = std::max(width, width_of(tick.label));
  return width;
}

/// A window on the data, with y upward.
struct Panel {
  Rectangle window;
  Spot size;  ///< In pixels.
  std::vector<Tick> own_y_ticks{};

  [[nodiscard]] Spot scale() const { return {size.x / window.size().x, size.y / window.size().y}; }
  [[nodiscard]] Spot to_pixel(Spot data) const {
    return {(data.x - window.min.x) * scale().x, (window.max.y - data.y) * scale().y};
  }
  [[nodiscard]] Spot to_data(Spot pixel) const {
    return {window.min.x + pixel.x / scale().x, window.max.y - pixel.y / scale().y};
  }

  [[nodiscard]] std::vector<Tick> y_ticks() const {
    if (!own_y_ticks.empty()) return own_y_ticks;
    return ticks(window.min.y, window.max.y, std::max(3.0, size.y / 70));
  }
  /// The room that the y axis takes to the left.
  [[nodiscard]] double margin() const { return widest(y_ticks()) + 34; }

  /// The panel at `corner`, with `content` clipped to it. Without a name, an axis has no numbers.
  [[nodiscard]] std::string draw(Spot corner, const std::string& content, const std::string& x_name,
                                 const std::string& y_name, double left,
                                 const std::string& attributes = "") const {
    std::string marks = path_data(corners_of({{}, size}), true);
    std::string labels;
    const double room = std::max(70.0, 1.7 * widest(ticks(window.min.x, window.max.x, 10)));
    for (const Tick& tick : ticks(window.min.x, window.max.x, size.x / room)) {
      const double x = to_pixel({tick.value, 0}).x;
      marks += path_data({{x, size.y}, {x, size.y + 4}}, false);
      if (!x_name.empty()) labels += text({x, size.y + 15}, tick.label);
    }
    for (const Tick& tick : y_ticks()) {
      const double y = to_pixel({0, tick.value}).y;
      marks += path_data({{0, y}, {-4, y}}, false);
      labels += text({-7, y}, tick.label, "end");
    }
    if (!x_name.empty()) labels += text({size.x / 2, size.y + 34}, x_name);
    labels += text({-size.y / 2, 14 - left}, y_name, "middle", " transform=\"rotate(-90)\"");
    return group(" transform=\"translate(" + pixels(corner.x) + ' ' + pixels(corner.y) + ")\"",
                 "<svg" + attribute("width", size.x) + attribute("height", size.y) + attributes +
                     ">\n" + content + "</svg>\n" + path(marks, fill("none") + stroke("#222", 1)) +
                     labels);
  }
};

/// An entry of a legend. Its sample is drawn within 24 by 12 pixels.
struct Key {
  std::string label;
  std::string sample;
};

inline Key area_key(const std::string& label, const std::string& style) {
  return {label, path("M0 0h24v12H0z", style)};
}

inline Key line_key(const std::string& label, const std::string& style) {
  return {label, path("M0 6h24", style)};
}

/// The whole file: `content`, of the given size, over its legend.
inline std::string document(const std::string& title, std::string content, Spot size, double left,
                            const std::vector<Key>& legend) {
  for (const Key& key : legend) size.x = std::max(size.x, left + 40 + width_of(key.label));
  Spot at{left, size.y + 4};
  for (const Key& key : legend) {
    if (at.x + 30 + width_of(key.label) > size.x) at = {left, at.y + 20};
    content += group(" transform=\"translate(" + pixels(at.x) + ' ' + pixels(at.y) + ")\"",
                     key.sample + text({30, 6}, key.label, "start"));
    at.x += 46 + width_of(key.label);
  }
  size = {std::ceil(size.x), std::ceil(at.y + 22)};
  return "<svg xmlns=\"http://www.w3.org/2000/svg\"" + attribute("width", size.x) +
         attribute("height", size.y) + " viewBox=\"0 0 " + pixels(size.x) + ' ' + pixels(size.y) +
         R"(" font-family="Helvetica, Arial, sans-serif")" + attribute("font-size", font_size) +
         " stroke-linejoin=\"round\">\n<title>" + escaped(title) + "</title>\n" +
         path(path_data(corners_of({{}, size}), true), fill("#fff")) + content + "</svg>\n";
}

}  // namespace ltlpatch::detail::svg
