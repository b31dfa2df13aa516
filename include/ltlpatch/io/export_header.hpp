#pragma once

// A plan as a C++ header of constant data, for a microcontroller. See docs/realtime.md.

#include <algorithm>
#include <concepts>
#include <string>
#include <string_view>
#include <type_traits>

#include "ltlpatch/io/files/cpp_text.hpp"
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
  CppText text;
  text.add({"struct Plan {\n", cpp_pilot_type<Pilot>(), "  static constexpr Pilot pilot{\n"});
  Pilot::each_field(*view.pilot, [&]<class Field>(const char* name, const Field& field) {
    text.add({"      .", name});
    if constexpr (std::same_as<Field, typename Pilot::Model>) {
      text.add({" = model,\n"});
    } else {
      text.add_between(" = ", field, ",\n");
    }
  });
  text.add({"  };\n"});
  text.add_table("Pilot::Patch patches", view.patches);
  text.add_table("ltlpatch::detail::Link links", view.links);
  text.add_table("ltlpatch::detail::IndexNode<Pilot::coordinates, float> index", view.index);
  text.add_table("std::uint32_t leg_roots", view.leg_roots);
  if (!view.ends.empty()) text.add_table("ltlpatch::detail::LegEnd ends", view.ends);
  if (!view.timing.empty()) text.add_table("ltlpatch::detail::Timing timing", view.timing);
  text.add({"\n  static constexpr ltlpatch::detail::PlanView<Pilot> view() noexcept {\n"});
  text.add_between("    return {&pilot, patches, links, index, leg_roots, ", view.fingerprint,
                   ",\n");
  text.add_between("            ", view.resumes, view.ends.empty() ? ", {}" : ", ends");
  text.add_between(view.timing.empty() ? ", {}, " : ", timing, ", view.law, ", ");
  text.add_between("", view.period, view.has_delay ? ", true" : "");
  text.add({"};\n  }\n};\n"});
  return text.take();
}

/// All of a header that depends on the model's type, as text.
struct HeaderParts {
  const char* pilot_header;
  bool is_proved;
  std::string input_box;
  std::string plan_type;
};

[[gnu::noinline]] inline std::string cpp_header(const std::string& name, const ModelSource& source,
                                                const std::string& formula, double period,
                                                const HeaderParts& parts) {
  CppText text;
  if (!parts.is_proved) {
    text.add({"// Its numbers were proved before they were rounded, but not after.\n"});
  }
  text.add({"// A proved plan, rounded to float by ltlpatch::export_header. Do not edit it, and\n",
            "// compile it with the version of ltlpatch that wrote it.\n\n#pragma once\n\n"});
  for (const char* header : {"clbf/faces", "clbf/quadratic_clf", "clbf/softmax_barrier",
                             "control/controller", parts.pilot_header}) {
    text.add({"#include \"ltlpatch/", header, ".hpp\"\n"});
  }
  text.add({"#include \"", source.header, "\"\n\nnamespace ltlpatch_plans::", name, " {\n\n"});
  text.add({"inline constexpr char formula[] = ", cpp_string(formula), ";\n"});
  text.add_between("inline constexpr double control_period = ", period, ";\n");
  text.add({"inline constexpr auto model = ", source.expression, ";\n"});
  text.add({"using Model = std::remove_const_t<decltype(model)>;\n"});
  text.add({"static_assert(model.input_box == ltlpatch::InputBox<Model::inputs>", parts.input_box,
            ",\n              \"the plan was proved for another model\");\n\n"});
  text.add({parts.plan_type,
            "inline constexpr Plan plan{};\n\n}  // namespace ltlpatch_plans::", name, "\n"});
  return text.take();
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
  const char* pilot_header = plan.summary().proved_seconds         ? "control/aim_pilot"
                             : motion_of<Model> == Motion::general ? "control/state_pilot"
                                                                   : "control/point_pilot";
  return cpp_header(name, source, mission.formula, mission.options.control_period,
                    {pilot_header, narrow->is_proved(),
                     cpp_value(InputBox<Model::inputs>(mission.model.input_box)),
                     narrow->view().visit([](const auto& view) { return cpp_plan_type(view); })});
}

/// The same for a bundled model.
template <ControlAffine Model>
Result<std::string> export_header(const Plan<Model>& plan, const std::string& name) {
  return export_header(plan, name, detail::bundled_source(plan.mission().model));
}

}  // namespace ltlpatch
