#include "app/cli/description.h"

#include "core/base/version.h"
#include "core/io/files.h"
#include "core/narrative/json.h"

namespace bsps::cli {
namespace {

/// In the order of the alphabet, since the set's own is that of their addresses.
std::set<std::string> names_of(const std::set<CLI::Option*>& options) {
    std::set<std::string> names;
    for (const CLI::Option* option : options) names.insert(option->get_name());
    return names;
}

Json json_of(const CLI::Option& option) {
    const bool is_switch = option.get_expected_max() == 0;
    return {{"name", option.get_name()},
            {"value", is_switch ? "" : option.get_type_name()},
            {"help", option.get_description()},
            {"required", option.get_required()},
            {"repeats", option.get_trigger_on_parse()},
            {"needs", names_of(option.get_needs())},
            {"excludes", names_of(option.get_excludes())}};
}

}  // namespace

std::string description_json(const CLI::App& app) {
    Json commands = Json::object();
    for (const CLI::App* command : app.get_subcommands({})) {
        Json options = Json::array();
        for (const CLI::Option* option : command->get_options()) {
            if (option != command->get_help_ptr()) options.push_back(json_of(*option));
        }
        commands[command->get_name()] = {{"help", command->get_description()}, {"options", options}};
    }
    return json_text(
        {{"version", product_version()}, {"examples", bundled_path("examples").string()}, {"commands", commands}});
}

}  // namespace bsps::cli
