// Each line that starts with REFUSED must stop the compilation, with a static assertion that names
// the member. misdeclared.sh counts them. The forms that must compile are in model_test.cpp.

#include "ltlpatch/clbf/field.hpp"
#include "ltlpatch/system/optional_members.hpp"

namespace lp = ltlpatch;
template <class S>
using V2 = lp::Vector<S, 2>;
template <class S>
using V3 = lp::Vector<S, 3>;
using Slope = lp::Dual<double, 2>;
using Flags = std::array<bool, 2>;

struct Plant {
  static constexpr int states = 2;
  static constexpr int inputs = 2;
  lp::InputBox<2> input_box;
  template <lp::Scalar S>
  V2<S> drift(const V2<S>& x) const;
  template <lp::Scalar S>
  lp::Matrix<S, 2, 2> actuation(const V2<S>& x) const;
};
struct Steered : Plant {
  static constexpr lp::Motion motion = lp::Motion::steered;
};
struct Mass : Plant {
  static constexpr lp::Motion motion = lp::Motion::point_mass;
};
struct Puck {
  static constexpr int states = 4;
  static constexpr int inputs = 2;
  lp::InputBox<2> input_box;
  template <lp::Scalar S>
  lp::Vector<S, 4> drift(const lp::Vector<S, 4>& x) const;
  template <lp::Scalar S>
  lp::Matrix<S, 4, 2> actuation(const lp::Vector<S, 4>& x) const;
};
struct Bowl {
  template <lp::Scalar S>
  S operator()(const V2<S>& z) const;
};
struct Blank {};

template <class T>
void declare() {
  lp::detail::check_members<T>();
}
template <class T>
void differentiate() {
  lp::detail::point_of(T(), V2<Slope>(), Slope());
}
template <class T>
void stop_in_float() {
  lp::detail::stop_input_of(T(), V2<float>());
}
template <class T>
void grade() {
  lp::detail::graded(T(), V2<double>());
}
template <class T>
void grade_scaled() {
  lp::detail::graded(lp::Scaled<T>(), V2<float>());
}

#define JOIN(a, b) a##b
#define CASE(line, use, ...)           \
  struct JOIN(Case, line) __VA_ARGS__; \
  template void use<JOIN(Case, line)>();
#define REFUSED(member, use, ...) CASE(__LINE__, use, __VA_ARGS__)

// clang-format off
REFUSED(position, declare, : Plant { template <class S> V2<S> position(const V2<S>&); })
REFUSED(position, declare, final : Plant { template <class S> V2<S> position(const V2<S>&); })
REFUSED(position, declare, : Plant { template <class S> V2<S> position(V2<S>&) const; })
REFUSED(position, declare, : Plant { template <class S> V3<S> position(const V2<S>&) const; })
REFUSED(position, declare, : Plant { template <class S> V2<S> position(const V3<S>&) const; })
REFUSED(position, declare, : Plant { private: template <class S> V2<S> position(const V2<S>&) const; })
REFUSED(position, declare, : Plant { double position; })
REFUSED(position, differentiate, : Plant { V2<double> position(const V2<double>&) const; })
REFUSED(position, differentiate, : Plant { template <std::floating_point S> V2<S> position(const V2<S>&) const; })
REFUSED(position, declare, : Mass { double max_speed; template <class S> V2<S> position(const V2<S>&) const; })
REFUSED(lead, declare, : Steered { template <class S> V2<S> lead(const V2<S>&); })
REFUSED(lead, declare, : Steered { template <class S> V3<S> lead(const V2<S>&) const; })
REFUSED(lead, differentiate, : Steered { V2<double> lead(const V2<double>&) const; })
REFUSED(lead, declare, : Mass { double max_speed; template <class S> V2<S> lead(const V2<S>&) const; })
REFUSED(rest_state, declare, : Plant { V2<double> rest_state(const V2<double>&); })
REFUSED(rest_state, declare, : Plant { V2<double> rest_state(const V3<double>&) const; })
REFUSED(rest_input, declare, : Plant { V2<double> rest_input() const; })
REFUSED(rest_input, declare, : Plant { V2<float> rest_input(const V2<double>&) const; })
REFUSED(stop_input, declare, : Plant { template <class S> V2<S> stop_input(const V2<S>&); })
REFUSED(stop_input, stop_in_float, : Plant { V2<double> stop_input(const V2<double>&) const; })
REFUSED(dimension, declare, : Plant { int dimension = 2; })
REFUSED(dimension, declare, : Plant { static constexpr int dimension = 1; })
REFUSED(motion, declare, : Plant { lp::Motion motion = lp::Motion::steered; })
REFUSED(motion, declare, : Plant { static constexpr int motion = 1; })
REFUSED(periodic, declare, : Plant { Flags periodic; })
REFUSED(periodic, declare, : Plant { static constexpr std::array<bool, 1> periodic{true}; })
REFUSED(periodic, declare, : Plant { static constexpr std::array<double, 2> periodic{360, 0}; })
REFUSED(periodic, declare, : Plant { static constexpr bool periodic = true; })
REFUSED(state_limits, declare, : Plant { lp::StateLimits<1> state_limits; })
REFUSED(state_limits, declare, : Plant { lp::InputBox<2> state_limits; })
REFUSED(state_limits, declare, : Plant { lp::StateLimits<2> state_limits() const; })
REFUSED(state_limits, declare, : Steered { lp::StateLimits<2> state_limits; })
REFUSED(max_speed, declare, : Mass {})
REFUSED(max_speed, declare, : Mass { double max_speed() const; })
REFUSED(max_speed, declare, : Puck { double max_speed; })
REFUSED(defect, declare, : Plant { const char* defect(); })
REFUSED(defect, declare, : Plant { bool defect() const; })
REFUSED(clf, declare, : Plant { Bowl clf(const V2<double>&); })
REFUSED(clf, declare, : Plant { Bowl clf() const; })
REFUSED(clf, declare, : Plant { Blank clf(const V2<double>&) const; })
REFUSED(barrier, declare, : Plant { Bowl barrier(const V2<double>&); })
REFUSED(barrier, declare, : Plant { Bowl barrier(const V3<double>&) const; })
REFUSED(barrier, declare, : Plant { Bowl barrier; })
REFUSED(barrier, declare, : Steered { Bowl barrier(const V2<double>&) const; })
REFUSED(each_field, declare, : Plant { void each_field(auto& self, auto&& visit); })
REFUSED(each_field, declare, : Plant { static void each_field(auto&& visit); })
REFUSED(each_field, grade, : Bowl { void each_field(auto&& visit) const; })
REFUSED(gradient, grade, : Bowl { template <class S> V2<S> gradient(const V2<S>&); })
REFUSED(gradient, grade, : Bowl { template <class S> V3<S> gradient(const V2<S>&) const; })
REFUSED(gradient, grade_scaled, : Bowl { V2<double> gradient(const V2<double>&) const; })
REFUSED(operator(), grade, { double operator()(const V2<double>&) const; })
REFUSED(operator(), grade, { template <class S> S operator()(const V2<S>&); })
// clang-format on
