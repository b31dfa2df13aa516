#pragma once

/// Plans a patrol and drives it. Returns how often the robot came to the shelf, or -1 on a fault.
int count_shelf_visits(double seconds);
