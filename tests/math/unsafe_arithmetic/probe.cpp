#include "probe.hpp"

#include <ltlpatch/math/arithmetic_check.hpp>
#include <ltlpatch/math/interval_functions.hpp>

std::string refusal() {
  const ltlpatch::Outcome outcome = ltlpatch::detail::check_arithmetic();
  return outcome ? "" : outcome.error().message;
}

Enclosures enclose(double a, double b) {
  const ltlpatch::Interval x = a, y = b;
  const std::array results{x + y,   (x + y) - y, x * y,       x * b + x,     x / y,  x / 3,
                           sqr(x),  sqrt(x),     exp(x),      log(x),        sin(x), cos(x),
                           tanh(x), atan(x),     0 * (x / y), hull(1, x / y)};
  Enclosures bounds{};
  for (std::size_t i = 0; i < bounds.size(); ++i) {
    bounds[i] = {results[i].lower(), results[i].upper()};
  }
  return bounds;
}
