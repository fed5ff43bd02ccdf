#include "app/cli/commands.h"
#include "core/io/sealing.h"
#include "ui/base/language.h"

int main(int argc, char** argv) {
    bsps::os::set_up_process();
    bsps::seal_process();
    bsps::cli::Terminal terminal;
    if (bsps::cli::early_value("--progress", argc, argv) == "json") terminal.speak_json();
    try {
        bsps::ui::use_language(bsps::cli::early_value("--language", argc, argv));
        if (const auto arguments = bsps::cli::parse_arguments(argc, argv)) bsps::cli::run_command(*arguments, terminal);
        return 0;
    } catch (const bsps::Stopped&) {
        terminal.say(bsps::say("bsps: interrupted."));
        return 130;
    } catch (const std::exception& error) {
        terminal.fail(bsps::explain(error));
        return dynamic_cast<const bsps::UsageError*>(&error) != nullptr ? 2 : 1;
    }
}
