// Judges probe.cpp's intervals by long double arithmetic, and prints "sound", "unsound" or
// "refused". Arguments: a floating-point mode to set first, and "unchecked" to ignore a refusal.

#include <cfenv>
#include <cmath>
#include <cstdio>
#include <random>
#include <string>
#include <vector>

#include "probe.hpp"

#ifdef __SSE2__
#include <xmmintrin.h>
#endif

namespace {

void set_mode(const std::string& mode) {
  if (mode == "upward") std::fesetround(FE_UPWARD);
  if (mode == "downward") std::fesetround(FE_DOWNWARD);
  if (mode == "toward-zero") std::fesetround(FE_TOWARDZERO);
#ifdef __SSE2__
  if (mode == "flush-results") _mm_setcsr(_mm_getcsr() | 0x8000);
  if (mode == "flush-operands") _mm_setcsr(_mm_getcsr() | 0x0040);
#endif
}

/// NaN stands for a result that must be poisoned.
bool is_sound(long double a, long double b, const Enclosures& bounds) {
  const long double ratio = b == 0 ? NAN : a / b;
  const std::array<long double, 16> exact{
      a + b,       a,           a * b,        a * b + a,    ratio,
      a / 3,       a * a,       std::sqrt(a), std::exp(a),  a > 0 ? std::log(a) : NAN,
      std::sin(a), std::cos(a), std::tanh(a), std::atan(a), 0 * ratio,
      ratio};
  for (std::size_t i = 0; i < exact.size(); ++i) {
    const auto [lower, upper] = bounds[i];
    const bool poisoned = std::isnan(lower) && std::isnan(upper);
    if (std::isnan(exact[i]) ? !poisoned : !(lower <= exact[i] && exact[i] <= upper)) {
      std::printf("unsound: expression %zu at %La, %La gives [%a, %a]\n", i, a, b, lower, upper);
      return false;
    }
  }
  return true;
}

}  // namespace

int main(int count, char** arguments) {
  std::vector<double> numbers{0, 1, -1, 3, 0.1, 0x1p60, 1e-310, -5e-324, 3e-308, 1e-200, 1.7e308};
  std::mt19937_64 random(754);
  while (numbers.size() < 150) numbers.push_back(std::normal_distribution<double>(0, 5)(random));

  std::vector<Enclosures> results;
  set_mode(count > 1 ? arguments[1] : "");
  if (const std::string why = refusal(); !why.empty() && count < 3) {
    std::printf("refused: %s\n", why.c_str());
    return 0;
  }
  for (const double a : numbers) {
    for (const double b : numbers) results.push_back(enclose(a, b));
  }

  std::fesetenv(FE_DFL_ENV);
  auto result = results.begin();
  for (const double a : numbers) {
    for (const double b : numbers) {
      if (!is_sound(a, b, *result++)) return 0;
    }
  }
  std::puts("sound");
  return 0;
}
