#pragma once

// What a flight did, judged from its positions and contacts alone. Neither plan nor proof is asked.

#include <algorithm>
#include <limits>
#include <string>
#include <variant>
#include <vector>

#include "ltlpatch/geometry/workspace.hpp"
#include "ltlpatch/ltl/parser.hpp"
#include "world.hpp"

namespace flight {

/// For a room whose regions are each one ball, and whose obstacles are boxes.
template <int D>
class FlightLog {
 public:
  using Position = Eigen::Matrix<double, D, 1>;

  explicit FlightLog(const ltlpatch::Workspace<D>& room) : room_(room) {
    for (const auto& region : room.regions()) names_.push_back(region.name);
    names_.emplace_back("obs");
  }

  /// The flight is taken to repeat for ever what it does once `in_last_lap`.
  void note(const Body& drone, bool in_last_lap) {
    const Position at = path_.emplace_back(drone.state().template head<D>());
    ltlpatch::Letter letter;
    for (std::size_t i = 0; i < room_.regions().size(); ++i) {
      const auto& ball = std::get<ltlpatch::Ball<D>>(room_.regions()[i].shapes.at(0));
      letter[i] = (at - ball.center).norm() <= ball.radius;
      if (letter[i] && !previous_[i]) visits_ += (visits_.empty() ? "" : " ") + names_[i];
    }
    letter[names_.size() - 1] = drone.contacts() > contacts_;
    contacts_ = drone.contacts();
    (in_last_lap ? word_.cycle : word_.prefix).push_back(previous_ = letter);

    const auto& [min, max] = room_.bounds().value();
    clearance_ = std::min({clearance_, (at - min).minCoeff(), (max - at).minCoeff()});
    for (const auto& obstacle : room_.obstacles()) {
      const auto& box = std::get<ltlpatch::Box<D>>(obstacle);
      clearance_ = std::min(clearance_, (at - at.cwiseMax(box.min).cwiseMin(box.max)).norm());
    }
  }

  [[nodiscard]] bool satisfies(const std::string& text) const {
    const auto formula = ltlpatch::parse_formula(text, names_);
    return formula && formula->holds(word_);
  }
  [[nodiscard]] const std::vector<Position>& path() const { return path_; }
  /// The regions in the order of entry.
  [[nodiscard]] const std::string& visits() const { return visits_; }
  [[nodiscard]] int contacts() const { return contacts_; }
  /// The least distance from the drone's centre to anything solid.
  [[nodiscard]] double clearance() const { return clearance_; }

 private:
  ltlpatch::Workspace<D> room_;
  std::vector<std::string> names_;
  std::vector<Position> path_;
  ltlpatch::LassoWord<ltlpatch::Letter> word_;
  ltlpatch::Letter previous_;
  std::string visits_;
  int contacts_ = 0;
  double clearance_ = std::numeric_limits<double>::infinity();
};

}  // namespace flight
