#pragma once

/// Reads the formula of a patrol; with PLAN, also plans and drives it. False on a fault.
bool patrols(double seconds);
