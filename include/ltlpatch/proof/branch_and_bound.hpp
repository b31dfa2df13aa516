#pragma once

#include <concepts>
#include <cstddef>
#include <deque>
#include <vector>

#include "ltlpatch/math/interval.hpp"
#include "ltlpatch/mission/time_budget.hpp"

namespace ltlpatch {

enum class Verdict { undecided, refuted, proved };

/// The verdict on one condition.
struct Finding {
  std::string condition;
  Verdict verdict = Verdict::undecided;
  std::vector<double> where{};  ///< A counterexample if refuted; where it got stuck if undecided.
  std::size_t boxes = 0;
};

namespace detail {

/// What a single point says about a condition.
enum class Witness {
  silent,
  refutes,   ///< The condition is proved false there.
  hopeless,  ///< The check fails even there, so no splitting will help.
};

struct Effort {
  const TimeBudget* budget = nullptr;
  std::size_t most_boxes = 2'000'000;
};

template <int N>
Vector<Interval, N> middle_of(const Vector<Interval, N>& box) {
  Vector<Interval, N> middle;
  for (int i = 0; i < N; ++i) middle[i] = box[i].mid();
  return middle;
}

/// Proves a condition on all of `domain` by splitting it until `holds` on each part. It goes
/// breadth first, so that a counterexample is met before a borderline spot eats the budget.
template <int N, std::predicate<const Vector<Interval, N>&> Holds,
          std::invocable<const Vector<Interval, N>&> Probe>
Finding branch_and_bound(std::string condition, const Vector<Interval, N>& domain,
                         const Holds& holds, const Probe& probe, const Effort& effort) {
  constexpr int most_splits = 24 * N;
  Finding finding{std::move(condition)};
  std::vector<int> axes;
  for (int i = 0; i < N; ++i) {
    if (!(domain[i].lower() == domain[i].upper())) axes.push_back(i);
  }
  std::deque<std::pair<Vector<Interval, N>, int>> queue{{domain, 0}};
  for (; !queue.empty(); queue.pop_front()) {
    const auto [box, splits] = queue.front();
    ++finding.boxes;
    if (holds(box)) continue;
    // Now and then: no splitting helps if the check fails at a single point, as it does on NaN.
    const bool stops =
        finding.boxes % 256 == 0 &&
        ((effort.budget != nullptr && effort.budget->expired()) || !holds(middle_of(box)));
    const bool spent = stops || axes.empty() || splits >= most_splits ||
                       finding.boxes + queue.size() > effort.most_boxes;
    const Witness witness = spent || splits % N == 0 ? probe(middle_of(box)) : Witness::silent;
    if (spent || witness != Witness::silent) {
      finding.verdict = witness == Witness::refutes ? Verdict::refuted : Verdict::undecided;
      for (int i = 0; i < N; ++i) finding.where.push_back(box[i].mid());
      return finding;
    }
    const int axis = axes[static_cast<std::size_t>(splits) % axes.size()];
    queue.emplace_back(box, splits + 1);
    queue.back().first[axis] = Interval(box[axis].lower(), box[axis].mid());
    queue.emplace_back(box, splits + 1);
    queue.back().first[axis] = Interval(box[axis].mid(), box[axis].upper());
  }
  finding.verdict = Verdict::proved;
  return finding;
}

}  // namespace detail
}  // namespace ltlpatch
