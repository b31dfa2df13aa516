#include "campaign/survey.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <queue>
#include <set>

namespace campaign {
namespace {

using judge::Label;
using judge::Numbers;
using judge::Robot;
using judge::Trace;
using judge::World;

struct Cell {
  bool roomy = false;  ///< Has the margin beyond the clearance.
  Label label = 0;
  Label near = 0;  ///< The regions whose boundary is within the margin.
  int zone = -1;
};

/// The outermost cells are outside the workspace, so a roomy cell has all its neighbours.
struct Lattice {
  Lattice(const World& world, Label mentioned, double cell_side, double margin)
      : side(cell_side), low(world.low), dimension(world.dimension) {
    std::array<int, 3> counts{1, 1, 1};
    int total = 1;
    for (int k = 0; k < dimension; ++k) {
      counts[k] = static_cast<int>((world.high[k] - low[k]) / side) + 4;
      strides[k] = total;
      total *= counts[k];
    }
    cells.resize(total);
    const double wanted = world.scene.clearance + margin;
    for (int i = 0; i < total; ++i) {
      Numbers p{};
      for (int k = 0; k < dimension; ++k) {
        const int place = i / strides[k] % counts[k];
        p[k] = low[k] + side * (place - 1);
      }
      cells[i].roomy = world.room(p, 1.01 * wanted).distance > wanted;
      for (std::size_t r = 0; cells[i].roomy && r < world.names.size(); ++r) {
        const double gap = world.region_gap(r, p).distance;
        if (gap <= 0) cells[i].label |= mentioned & Label{1} << r;
        if (std::abs(gap) <= margin) cells[i].near |= mentioned & Label{1} << r;
      }
    }
  }

  [[nodiscard]] int index_of(const Numbers& p) const {
    int index = 0;
    for (int k = 0; k < dimension; ++k) {
      index += strides[k] * static_cast<int>(std::lround((p[k] - low[k]) / side) + 1);
    }
    return index;
  }

  double side;
  Numbers low;
  int dimension;
  std::array<int, 3> strides{};
  std::vector<Cell> cells;
};

/// Zones are the connected sets of roomy cells that are near no boundary.
struct Zones {
  Zones(Lattice& lattice, double margin) {
    std::vector<Cell>& cells = lattice.cells;
    std::vector<int> steps;
    for (int k = 0; k < lattice.dimension; ++k) {
      steps.insert(steps.end(), {lattice.strides[k], -lattice.strides[k]});
    }
    const auto is_new = [&](int i) {
      return cells[i].roomy && cells[i].near == 0 && cells[i].zone < 0;
    };
    for (int seed = 0; seed < static_cast<int>(cells.size()); ++seed) {
      if (!is_new(seed)) continue;
      for (std::vector<int> open{seed}; !open.empty();) {
        const int i = open.back();
        open.pop_back();
        if (!is_new(i)) continue;
        cells[i].zone = static_cast<int>(labels.size());
        for (const int step : steps) open.push_back(i + step);
      }
      labels.push_back(cells[seed].label);
    }
    neighbours.resize(labels.size());
    for (int from = 0; from < static_cast<int>(cells.size()); ++from) {
      for (const int step : steps) {
        if (cells[from].zone < 0) break;
        Label near = 0;
        int changes = 0;
        int i = from;
        do {
          i += step;
          near |= cells[i].near;
          changes += cells[i].label != cells[i - step].label ? 1 : 0;
        } while (cells[i].roomy && cells[i].zone < 0);
        const int length = (i - from) / step;
        if (cells[i].roomy && changes == 1 && std::has_single_bit(near) &&
            length * lattice.side < 3 * margin + lattice.side) {
          neighbours[cells[from].zone].insert(cells[i].zone);
        }
      }
    }
  }

  /// The zones after `from` on a way to `to` with the fewest crossings. Empty if there is none.
  [[nodiscard]] std::vector<int> way(int from, int to, Label shunned) const {
    std::vector<int> next(labels.size(), -1);
    std::vector<int> queue{to};
    next[to] = to;
    for (std::size_t i = 0; i < queue.size(); ++i) {
      for (const int zone : neighbours[queue[i]]) {
        if (next[zone] >= 0) continue;
        next[zone] = queue[i];
        if ((labels[zone] & shunned) == 0) queue.push_back(zone);
      }
    }
    std::vector<int> zones;
    while (from != to && next[from] >= 0) zones.push_back(from = next[from]);
    return zones;
  }

  Trace labels;
  std::vector<std::set<int>> neighbours;
};

/// Each crossing made back and forth four times more.
Trace dithered(const Trace& letters, Label after) {
  Trace longer;
  for (std::size_t i = 0; i < letters.size(); ++i) {
    for (int n = 0; n < 4; ++n) {
      longer.insert(longer.end(), {letters[i], i + 1 < letters.size() ? letters[i + 1] : after});
    }
  }
  return longer;
}

/// Tries random lassos over the zones. It may miss one, and never makes one up.
bool finds_lasso(const World& world, double side, double margin, bool crosses_one_way) {
  const judge::Rules rules(world);
  if (world.room(world.start, world.size).distance <= world.scene.clearance + margin) return false;
  Lattice lattice(world, rules.mentioned, side, margin);
  const Zones zones(lattice, margin);
  const int first = lattice.cells[lattice.index_of(world.start)].zone;
  if (first < 0) return false;
  judge::Dice dice(1);
  for (int tries = 0; tries < 1500; ++tries) {
    std::vector<int> stops;
    for (int zone = 0; zone < static_cast<int>(zones.labels.size()); ++zone) stops.push_back(zone);
    dice.shuffle(stops);
    std::size_t once = 0;
    if (rules.word) {
      const std::vector<int> all = std::exchange(stops, {});
      for (std::size_t i = 0; i < rules.word->size(); ++i) {
        const auto fits = [&](int zone) { return zones.labels[zone] == (*rules.word)[i]; };
        const auto found = std::find_if(all.begin(), all.end(), fits);
        if (found == all.end()) return false;
        stops.push_back(*found);
      }
      once = rules.word->prefix.size();
    } else {
      if (dice.chance(0.3)) {
        const std::vector<int> all = std::exchange(stops, {});
        for (std::size_t n = 0; n < 8; ++n) stops.push_back(all[dice.below(all.size())]);
      }
      if (dice.chance(0.6)) stops.resize(1 + dice.below(stops.size()));
      once = dice.chance(0.5) ? stops.size() - 1 : dice.below(stops.size());
    }
    stops.push_back(stops[once]);
    Trace prefix;
    Trace cycle;
    int at = first;
    const Label shunned = dice.chance(0.5) ? ~Label{0} : dice.below(64);
    bool connected = true;
    for (std::size_t i = 0; i < stops.size(); ++i) {
      for (const int zone : zones.way(at, stops[i], shunned)) {
        (i <= once ? prefix : cycle).push_back(zones.labels[std::exchange(at, zone)]);
      }
      connected = connected && at == stops[i];
    }
    if (cycle.empty()) cycle.push_back(zones.labels[at]);
    if (connected && rules.follows_word(prefix, cycle) && rules.formula_holds(prefix, cycle) &&
        (crosses_one_way ||
         rules.formula_holds(dithered(prefix, cycle[0]), dithered(cycle, cycle[0])))) {
      return true;
    }
  }
  return false;
}

double lattice_side(const World& world) { return world.size / (world.dimension == 2 ? 100 : 36); }

/// Seconds for a displacement. A robot with a heading is given its best speed in every direction.
double travel_time(const World& world, const Numbers& move) {
  if (world.has_heading()) return world.distance(move, {}) / world.speed(0, true);
  const ltlpatch::ModelDescription& model = world.scene.model;
  double seconds = 0;
  for (int k = 0; k < world.dimension; ++k) {
    const double bound = move[k] > 0 ? model.input_max[k] : -model.input_min[k];
    const double speed = world.robot == Robot::single_integrator ? bound : world.speed(k, true);
    seconds = std::max(seconds, std::abs(move[k]) / speed);
  }
  return seconds;
}

}  // namespace

bool plainly_solvable(const World& world) {
  double margin = world.size / (world.dimension == 2 ? 40 : 20);
  for (int k = 0; k < world.dimension; ++k) {
    margin = std::max(margin, 3 * world.speed(k, true) * world.scene.control_period);
  }
  const bool one_way =
      (world.robot == Robot::single_integrator || world.robot == Robot::omnidirectional) &&
      world.scene.input_rate.empty() && world.scene.input_lag == 0 && world.scene.delay == 0;
  return finds_lasso(world, lattice_side(world), margin, one_way);
}

bool has_a_path(const World& world) {
  return finds_lasso(world, lattice_side(world), 0.9 * lattice_side(world), true);
}

std::optional<double> shortest_tour(const World& world, const judge::Verdict& run) {
  const judge::Rules rules(world);
  const Lattice lattice(world, rules.mentioned, lattice_side(world), lattice_side(world) / 2);
  Trace letters = run.holds ? run.prefix : run.cycle;
  letters.push_back(run.cycle[0]);
  for (Label& label : letters) label &= rules.mentioned;
  letters.erase(std::unique(letters.begin(), letters.end()), letters.end());

  std::vector<std::pair<int, double>> moves;
  for (int code = 0; code < (world.dimension == 2 ? 9 : 27); ++code) {
    Numbers move{};
    int step = 0;
    for (int k = 0, rest = code; k < world.dimension; ++k, rest /= 3) {
      move[k] = lattice.side * (rest % 3 - 1);
      step += lattice.strides[k] * (rest % 3 - 1);
    }
    moves.emplace_back(step, travel_time(world, move));
  }
  // Dijkstra's search over pairs of a place in `letters` and a cell.
  const std::size_t count = lattice.cells.size();
  const std::size_t home = lattice.index_of(run.from);
  if (!lattice.cells[home].roomy) return std::nullopt;
  std::vector<double> best(count * letters.size(), std::numeric_limits<double>::infinity());
  std::priority_queue<std::pair<double, std::size_t>> open;
  for (open.emplace(best[home] = 0, home); !open.empty();) {
    const double seconds = -open.top().first;
    const std::size_t place = open.top().second / count;
    const std::size_t cell = open.top().second % count;
    open.pop();
    if (seconds > best[place * count + cell]) continue;
    if (place + 1 == letters.size() && (run.holds || cell == home)) return seconds;
    for (const auto& move : moves) {
      const Cell& next = lattice.cells[cell + move.first];
      const std::size_t ahead = place + (next.label == letters[place] ? 0 : 1);
      if (!next.roomy || ahead == letters.size() || next.label != letters[ahead]) continue;
      const std::size_t node = ahead * count + cell + move.first;
      if (seconds + move.second >= best[node]) continue;
      best[node] = seconds + move.second;
      open.emplace(-best[node], node);
    }
  }
  return std::nullopt;
}

}  // namespace campaign
