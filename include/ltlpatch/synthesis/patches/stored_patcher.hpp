#pragma once

// Makes a Patcher of a class that deals in whole patches.

#include <concepts>
#include <optional>
#include <utility>

#include "ltlpatch/synthesis/patches/patcher.hpp"

namespace ltlpatch::detail {

template <class T>
concept Patching = requires(const T& maker, const FreeSpace<T::dimension>& space,
                            const Point<T::dimension>& point, const typename T::Made& made) {
  maker.along(point, point, space, Purpose::route);
  { maker.admits(made.patch, point) } -> std::same_as<bool>;
  { maker.covers(made.patch, point) } -> std::same_as<bool>;
  { maker.contains_start(made.patch) } -> std::same_as<bool>;
  { maker.place_of(made.patch) } -> std::same_as<Point<T::dimension>>;
};

template <Patching Maker>
class StoredPatcher final : public PatchStore<Maker::dimension, decltype(Maker::Made::patch)> {
  using Place = Point<Maker::dimension>;

 public:
  explicit StoredPatcher(Maker maker) : maker_(std::move(maker)) {
    this->scales = maker_.scales();
    this->least_waypoint_depth = maker_.least_waypoint_depth();
    this->start = this->start_position = maker_.start();
    this->most_in_cover = Maker::most_in_cover;
  }

  [[nodiscard]] Place snap(const Place& point) const override {
    if constexpr (requires { maker_.snap(point); }) return maker_.snap(point);
    return point;
  }
  [[nodiscard]] Place place_of(PatchId patch) const override {
    return maker_.place_of(this->patches[patch]);
  }
  [[nodiscard]] bool admits(PatchId patch, const Place& point) const override {
    return maker_.admits(this->patches[patch], point);
  }
  [[nodiscard]] bool covers(PatchId patch, const Place& point) const override {
    return maker_.covers(this->patches[patch], point);
  }
  [[nodiscard]] bool contains_start(PatchId patch) const override {
    return maker_.contains_start(this->patches[patch]);
  }

  Result<Chain> along(const Place& a, const Place& b, const FreeSpace<Maker::dimension>& space,
                      Purpose purpose) override {
    if constexpr (!requires { Maker::plans_rest; }) {
      if (purpose == Purpose::rest) purpose = Purpose::route;
    }
    auto made = maker_.along(a, b, space, purpose);
    if (!made) return made.error();
    Chain chain;
    for (auto& candidate : *made) chain.push_back(this->add(std::move(candidate)));
    return chain;
  }

  std::optional<Candidate<PatchId>> gate([[maybe_unused]] const Place& crossing,
                                         [[maybe_unused]] const Place& forward,
                                         [[maybe_unused]] double size) override {
    if constexpr (requires { maker_.gate(crossing, forward, size); }) {
      if (auto made = maker_.gate(crossing, forward, size)) return this->add(*std::move(made));
    }
    return std::nullopt;
  }

  std::optional<Candidate<PatchId>> checked(const Candidate<PatchId>& old) override {
    auto made = maker_.checked({this->patches[old.patch], old.letters, old.one_way, old.reused});
    if (!made) return std::nullopt;
    return this->add(*std::move(made));
  }

 private:
  Maker maker_;
};

}  // namespace ltlpatch::detail
