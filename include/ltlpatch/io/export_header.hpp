#pragma once

// A plan as a C++ header of constant data, for a microcontroller. See docs/realtime.md.

#include <algorithm>
#include <array>
#include <charconv>
#include <concepts>
#include <string>
#include <string_view>
#include <type_traits>

#include "ltlpatch/models/differential_drive.hpp"
#include "ltlpatch/models/double_integrator.hpp"
#include "ltlpatch/models/omnidirectional.hpp"
#include "ltlpatch/models/quadrotor.hpp"
#include "ltlpatch/models/single_integrator.hpp"
#include "ltlpatch/models/spacecraft.hpp"
#include "ltlpatch/proof/float_plan.hpp"

namespace ltlpatch {

/// How an exported header gets a model that is not bundled. Both are written into it as they are.
struct ModelSource {
  std::string header;      ///< The file to include, such as "cart.hpp".
  std::string expression;  ///< A constant expression for the planned model, such as "Cart{}".
};

namespace detail {

/// A string literal that is also safe in a comment: no line end, backslash, trigraph or `*/`.
inline std::string cpp_string(std::string_view text) {
  std::string literal = "\"";
  for (const char letter : text) {
    const auto byte = static_cast<unsigned char>(letter);
    if (byte >= ' ' && byte <= '~' && std::string_view("\"\\?*").find(letter) == text.npos) {
      literal += letter;
    } else {
      literal += '\\';
      for (const int shift : {6, 3, 0}) literal += static_cast<char>('0' + (byte >> shift & 7));
    }
  }
  return literal + '"';
}

/// An initializer that gives `value` exactly, in any locale.
template <std::copy_constructible T>
std::string cpp_value(const T& value) {
  std::string text;
  if constexpr (std::same_as<T, bool>) {
    return value ? "true" : "false";
  } else if constexpr (std::same_as<T, const char*>) {
    return value != nullptr ? cpp_string(value) : "nullptr";
  } else if constexpr (std::integral<T>) {
    return std::to_string(value) + (std::is_unsigned_v<T> ? "u" : "");
  } else if constexpr (std::floating_point<T>) {
    std::array<char, 40> digits{};
    text.assign(digits.data(), std::to_chars(digits.data(), &digits.back(), value).ptr);
    if (text.find_first_of(".e") == text.npos) text += ".0";
    return std::same_as<T, float> ? text + 'f' : text;
  } else if constexpr (HasFields<T>) {
    T::each_field(value, [&](const char* name, const auto& field) {
      text += (text.empty() ? "." : ", .") + std::string(name) + " = " + cpp_value(field);
    });
    return "{" + text + "}";
  } else {
    for (const auto& element : value) text += (text.empty() ? "" : ", ") + cpp_value(element);
    return "{{" + text + "}}";
  }
}

inline std::string cpp_table(const std::string& declaration, const auto& rows) {
  std::string text = "  static constexpr " + declaration + "[] = {\n";
  for (const auto& row : rows) text += "      " + cpp_value(row) + ",\n";
  return text + "  };\n";
}

inline Outcome check_plan_name(const std::string& name) {
  constexpr std::string_view taken =
      " alignas alignof and and_eq asm assert auto bitand bitor bool break case catch char char8_t"
      " char16_t char32_t class co_await co_return co_yield compl concept const const_cast"
      " consteval constexpr constinit continue decltype default delete do double dynamic_cast else"
      " enum errno explicit export extern false float for friend goto if inline int linux long"
      " ltlpatch mutable namespace new noexcept not not_eq nullptr operator or or_eq private"
      " protected public register reinterpret_cast requires return short signed sizeof static"
      " static_assert static_cast std stderr stdin stdout struct switch template this thread_local"
      " throw true try typedef typeid typename typeof union unix unsigned using virtual void"
      " volatile wchar_t while xor xor_eq ";
  if (name.empty() || name[0] < 'a' || name.find("__") != name.npos ||
      name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") != name.npos) {
    return bad_input("the plan's name " + cpp_string(name) +
                     " must be a small letter, then small letters, digits and single underscores");
  }
  if (taken.find(' ' + name + ' ') != taken.npos) {
    return bad_input("the plan's name " + cpp_string(name) + " is reserved in C++");
  }
  return Done{};
}

template <ControlAffine Model>
ModelSource bundled_source(const Model& model) {
  const auto source = [&](const std::string& file, const std::string& type) {
    return ModelSource{"ltlpatch/models/" + file + ".hpp", "ltlpatch::" + type + cpp_value(model)};
  };
  constexpr int D = dimension_of<Model>;
  if constexpr (std::same_as<Model, SingleIntegrator<D>>) {
    return source("single_integrator", "SingleIntegrator<" + std::to_string(D) + ">");
  } else if constexpr (std::same_as<Model, DoubleIntegrator<D>>) {
    return source("double_integrator", "DoubleIntegrator<" + std::to_string(D) + ">");
  } else if constexpr (std::same_as<Model, Omnidirectional>) {
    return source("omnidirectional", "Omnidirectional");
  } else if constexpr (std::same_as<Model, DifferentialDrive>) {
    return source("differential_drive", "DifferentialDrive");
  } else if constexpr (std::same_as<Model, Quadrotor>) {
    return source("quadrotor", "Quadrotor");
  } else {
    static_assert(std::same_as<Model, Spacecraft>, "a model of your own needs a ModelSource");
    return source("spacecraft", "Spacecraft");
  }
}

/// The pilot's type, spelt with what control/ includes.
template <Piloting Pilot, ControlAffine Model = typename Pilot::Model>
std::string cpp_pilot_type() {
  if constexpr (HasMemory<Pilot>) {
    return "  using Pilot = ltlpatch::detail::AimPilot<Model, float>;\n";
  } else if constexpr (motion_of<Model> != Motion::general) {
    return "  using Pilot = ltlpatch::detail::PointPilot<Model, float>;\n";
  } else {
    return "  using Clf = ltlpatch::Scaled<ltlpatch::QuadraticClf<Model::states, float>, float>;\n"
           "  using Sides = ltlpatch::Faces<Model::states, " +
           std::to_string(StatePatchParts<Model, float>::Sides::capacity) +
           ", float>;\n"
           "  using Terms = ltlpatch::detail::JoinedTerms<Sides, Clf>;\n"
           "  using Barrier = ltlpatch::SoftmaxBarrier<Terms, float>;\n"
           "  using Clbf = ltlpatch::PatchedClbf<Clf, Barrier, float>;\n"
           "  using Law = ltlpatch::VertexLaw<Model::inputs, float>;\n"
           "  using Patch = ltlpatch::Patch<Model::states, Clbf, Law, float>;\n"
           "  using Pilot = ltlpatch::detail::StatePilot<Model, Patch>;\n";
  }
}

template <Piloting Pilot>
std::string cpp_plan_type(const PlanView<Pilot>& view) {
  std::string text = "struct Plan {\n" + cpp_pilot_type<Pilot>();
  text += "  static constexpr Pilot pilot{\n";
  Pilot::each_field(*view.pilot, [&]<class Field>(const std::string& name, const Field& field) {
    if constexpr (std::same_as<Field, typename Pilot::Model>) {
      text += "      ." + name + " = model,\n";
    } else {
      text += "      ." + name + " = " + cpp_value(field) + ",\n";
    }
  });
  text += "  };\n" + cpp_table("Pilot::Patch patches", view.patches);
  text += cpp_table("ltlpatch::detail::Link links", view.links);
  text += cpp_table("ltlpatch::detail::IndexNode<Pilot::coordinates, float> index", view.index);
  text += cpp_table("std::uint32_t leg_roots", view.leg_roots);
  if (!view.ends.empty()) text += cpp_table("ltlpatch::detail::LegEnd ends", view.ends);
  if (!view.timing.empty()) text += cpp_table("ltlpatch::detail::Timing timing", view.timing);
  return text + "\n  static constexpr ltlpatch::detail::PlanView<Pilot> view() noexcept {\n" +
         "    return {&pilot, patches, links, index, leg_roots, " + cpp_value(view.fingerprint) +
         ",\n            " + cpp_value(view.resumes) + (view.ends.empty() ? ", {}" : ", ends") +
         (view.timing.empty() ? ", {}, " : ", timing, ") + cpp_value(view.law) + ", " +
         cpp_value(view.period) + "};\n  }\n};\n";
}

}  // namespace detail

/// A header that defines `plan`, `Model`, `model`, `formula` and `control_period` in the namespace
/// `ltlpatch_plans::<name>`. Its `plan` is `to_float(plan)` as constant data, and it fails where
/// that does.
template <ControlAffine Model>
Result<std::string> export_header(const Plan<Model>& plan, const std::string& name,
                                  const ModelSource& source) {
  using namespace detail;
  static_assert(motion_of<Model> != Motion::general || !(HasOwnClf<Model> || HasOwnBarrier<Model>),
                "a plan with the model's own CLF or barrier term can't be exported");
  if (auto valid = check_plan_name(name); !valid) return valid.error();
  if (source.header.empty() || source.header.find_first_of("\"\r\n") != std::string::npos ||
      source.expression.empty()) {
    return bad_input("a ModelSource needs a header's name, without quotes, and an expression");
  }
  const Result<FloatPlan<Model>> narrow = to_float(plan);
  if (!narrow) return narrow.error();

  const Mission<Model>& mission = plan.mission();
  const std::string pilot = plan.summary().proved_seconds         ? "aim_pilot"
                            : motion_of<Model> == Motion::general ? "state_pilot"
                                                                  : "point_pilot";
  std::string text =
      "// A proved plan, rounded to float by ltlpatch::export_header. Do not edit it, and compile\n"
      "// it with the version of ltlpatch that wrote it.\n\n#pragma once\n\n";
  for (const std::string& header : {std::string("clbf/faces"), std::string("clbf/quadratic_clf"),
                                    std::string("clbf/softmax_barrier"),
                                    std::string("control/controller"), "control/" + pilot}) {
    text += "#include \"ltlpatch/" + header + ".hpp\"\n";
  }
  if (!narrow->is_proved())
    text.insert(0, "// Its numbers were proved before they were rounded, but not after.\n");
  text += "#include \"" + source.header + "\"\n\nnamespace ltlpatch_plans::" + name + " {\n\n";
  text += "inline constexpr char formula[] = " + cpp_string(mission.formula) + ";\n";
  text += "inline constexpr double control_period = " + cpp_value(mission.options.control_period);
  text += ";\ninline constexpr auto model = " + source.expression + ";\n";
  text += "using Model = std::remove_const_t<decltype(model)>;\n";
  text += "static_assert(model.input_box == ltlpatch::InputBox<Model::inputs>" +
          cpp_value(InputBox<Model::inputs>(mission.model.input_box)) +
          ",\n              \"the plan was proved for another model\");\n\n";
  return text + narrow->view().visit([](const auto& view) { return cpp_plan_type(view); }) +
         "inline constexpr Plan plan{};\n\n}  // namespace ltlpatch_plans::" + name + "\n";
}

/// The same for a bundled model.
template <ControlAffine Model>
Result<std::string> export_header(const Plan<Model>& plan, const std::string& name) {
  return export_header(plan, name, detail::bundled_source(plan.mission().model));
}

}  // namespace ltlpatch
