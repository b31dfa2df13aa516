// ltlpatch-mission: the library on the command line. docs/commands.md is its manual.

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <array>
#include <csignal>
#include <iostream>
#include <new>
#include <string>

#include "commands.hpp"

namespace mission {
namespace {

struct Command {
  const char* name;
  const char* description;
  const char* file;  ///< What the one positional argument is.
  void (*add_options)(CLI::App&, Arguments&);
  ltlpatch::Outcome (*run)(const Arguments&);
};

void proof_options(CLI::App& command, Arguments& arguments) {
  command.add_option("--time-budget", arguments.time_budget, "Give up on the proof after this")
      ->type_name("SECONDS");
}

void draw_options(CLI::App& command, Arguments& arguments) {
  // The suffix also keeps the picture from replacing a map's image.
  const auto is_svg = [](const std::string& name) {
    return name.ends_with(".svg") || name.ends_with(".SVG") ? "" : "must name a .svg file";
  };
  command.get_option("SCENE")->description("A JSON file, or a map's .yaml file");
  command.add_option("--out", arguments.out, "The picture to write")
      ->required()
      ->type_name("FILE.svg")
      ->check(is_svg);
  command
      .add_option_function<double>(
          "--clearance", [&](double value) { arguments.clearance = value; },
          "In place of the scene's; a bare map has none")
      ->type_name("LENGTH");
}

void plan_options(CLI::App& command, Arguments& arguments) {
  command.add_option("--out", arguments.out, "Folder to write to; it is made if need be")
      ->required()
      ->type_name("DIR")
      ->check([](const std::string& name) { return name.empty() ? "must name a folder" : ""; });
  proof_options(command, arguments);
}

void run_options(CLI::App& command, Arguments& arguments) {
  plan_options(command, arguments);
  command.add_option("--starts", arguments.starts, "Also drive from N starts in the winning set")
      ->check(CLI::Range(0, 1000).description(""))
      ->type_name("N");
}

void export_options(CLI::App& command, Arguments& arguments) {
  command.add_option("--out", arguments.out, "The header to write")
      ->required()
      ->type_name("FILE")
      ->check([](const std::string& name) { return name.empty() ? "must name a file" : ""; });
  command.add_option("--name", arguments.name, "Its namespace within ltlpatch_plans")
      ->type_name("NAME")
      ->capture_default_str();
  proof_options(command, arguments);
}

constexpr std::array commands{
    Command{"draw", "Draw a scene or a map, with the space that is left after the clearance",
            "SCENE", draw_options, draw_command},
    Command{"plan", "Synthesize and prove a plan; write DIR/plan.json", "SCENE", plan_options,
            plan_command},
    Command{"run",
            "The same, then simulate; also write a trajectory, pictures, a replay and a report",
            "SCENE", run_options, run_command},
    Command{"check", "Prove a saved plan again, trusting nothing in the file", "PLAN",
            proof_options, check_command},
    Command{"control", "Run a plan's controller: a state per line in, an input per line out",
            "PLAN", proof_options, control_command},
    Command{"export", "Write a plan as a C++ header of constant data, for a microcontroller",
            "PLAN", export_options, export_command},
};

ltlpatch::Outcome carry_out(const Command& command, const Arguments& arguments) {
  if (!(arguments.time_budget >= 0)) {
    return ltlpatch::Error{ltlpatch::Failure::bad_input, "--time-budget must be 0 or more seconds"};
  }
  try {
    return command.run(arguments);
  } catch (const std::bad_alloc&) {
    return ltlpatch::Error{ltlpatch::Failure::stopped, "there is not enough memory"};
  }
}

}  // namespace
}  // namespace mission

int main(int argc, char** argv) {
#ifdef SIGXFSZ
  std::signal(SIGXFSZ, SIG_IGN);  // Past a file size limit, fail the write and tidy up.
#endif
  mission::Arguments arguments;
  CLI::App app("From a temporal-logic task, a model and a map to a proved controller.",
               "ltlpatch-mission");
  app.set_version_flag("--version", "ltlpatch-mission " LTLPATCH_VERSION);
  app.footer("Exit status: 0 proved; 1 no plan was proved; 2 bad input or usage.");
  app.require_subcommand(0, 1);
  for (const mission::Command& command : mission::commands) {
    CLI::App& options = *app.add_subcommand(command.name, command.description);
    options.add_option(command.file, arguments.file, "A JSON file")->required()->type_name("");
    command.add_options(options, arguments);
  }
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : 2;
  }
  for (const mission::Command& command : mission::commands) {
    if (!app.got_subcommand(command.name)) continue;
    const ltlpatch::Outcome outcome = mission::carry_out(command, arguments);
    if (outcome) return 0;
    std::cerr << outcome.error() << '\n';
    return outcome.error().kind == ltlpatch::Failure::bad_input ? 2 : 1;
  }
  std::cerr << app.help();
  return 2;
}
