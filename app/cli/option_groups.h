#pragma once

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "app/cli/arguments.h"

/// The options that several commands share.
namespace bsps::cli {

/// In the user's language.
std::string told(const std::string& help);

/// Declares one command's options. Every value arrives as text, so that numbers never depend on the locale.
class Options {
public:
    Options(CLI::App& app, const std::string& name, const std::string& help)
        : command_(*app.add_subcommand(name, told(help))) {}

    CLI::Option* add(const std::string& flag, const std::string& value, const std::string& help,
                     const std::function<void(const std::string&)>& take) {
        return command_.add_option_function<std::string>(flag, take, told(help))->type_name(value);
    }
    CLI::Option* text(const std::string& flag, const std::string& value, const std::string& help, std::string& target) {
        return add(flag, value, help, [&target](const std::string& given) { target = given; });
    }
    template <class T>
    CLI::Option* value(const std::string& flag, const std::string& help, T& target) {
        return add(flag, syntax_of<T>(), help,
                   [&target, name = flag.substr(flag.find_first_not_of('-'))](const std::string& given) {
                       target = value_of<T>({name, given});
                   });
    }

    /// The options of an analysis that this command takes.
    void add_all(Option::Command command, std::vector<Given>& given) {
        for (const Option& option : options()) {
            if ((option.commands & command) == 0) continue;
            if (option.binding.syntax.empty()) {
                command_.add_flag_callback(
                    "--" + option.flag,
                    [&given, &option] {
                        given.push_back({option.flag, ""});
                    },
                    told(option.help));
                continue;
            }
            CLI::Option* added =
                add("--" + option.flag, option.binding.syntax, option.help, [&given, &option](const std::string& text) {
                    given.push_back({option.flag, text});
                });
            if (option.binding.repeats)
                added->trigger_on_parse()->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
            if (option.flag == "response") added->required();
        }
    }

    void flag(const std::string& name, const std::string& help, bool& target) {
        command_.add_flag(name, target, told(help));
    }
    CLI::Option* on_flag(const std::string& name, const std::string& help, const std::function<void()>& take) {
        return command_.add_flag_callback(name, take, told(help));
    }

private:
    CLI::App& command_;
};

void add_common(Options& o, Arguments& a);
void add_json(Options& o, Arguments& a);
void add_overwrite(Options& o, Arguments& a);
void add_byte_order_mark(Options& o, Arguments& a);
void add_project(Options& o, Arguments& a);
void add_decisions(Options& o, Arguments& a);
void add_when(Options& o, When& when);
void add_fixed(Options& o, const std::function<void(const std::string&)>& take);
void add_amounts(Options& o, Amounts& amounts);
/// The study area has rows and cells too, where `for_whole` lets it stand in for named areas.
CLI::Option* add_areas(Options& o, Arguments& a, bool for_whole);
CLI::Option* add_extent(Options& o, const char* help, std::optional<Extent>& extent);
CLI::Option* add_breaks(Options& o, MapView& view);
CLI::Option* add_clip(Options& o, Clip& clip);
void add_view(Options& o, MapView& view);
std::vector<CLI::Option*> add_layout(Options& o, Arguments& a);
void add_analysis(Options& o, Option::Command command, Arguments& a);

}  // namespace bsps::cli
