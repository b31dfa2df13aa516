#pragma once

#include <array>
#include <string>

// Defined in probe.cpp, the one file that is compiled with the flags under test.

/// Why the library will not prove here; empty if it will.
std::string refusal();

/// The bounds of a + b, (a + b) - b, a * b, a * b + a, a / b, a / 3, sqr a, sqrt a, exp a, log a,
/// sin a, cos a, tanh a, atan a, 0 * (a / b) and hull(1, a / b).
using Enclosures = std::array<std::array<double, 2>, 16>;
Enclosures enclose(double a, double b);
