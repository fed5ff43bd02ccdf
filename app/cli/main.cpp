#include "app/cli/commands.h"
#include "core/io/sealing.h"

int main(int argc, char** argv) {
    bsps::seal_process();
    bsps::cli::Terminal terminal;
    try {
        if (const auto arguments = bsps::cli::parse_arguments(argc, argv)) bsps::cli::run_command(*arguments, terminal);
        return 0;
    } catch (const bsps::Stopped&) {
        terminal.say("bsps: interrupted.");
        return 130;
    } catch (const std::exception& error) {
        terminal.say("bsps: " + bsps::explain(error));
        return dynamic_cast<const bsps::UsageError*>(&error) != nullptr ? 2 : 1;
    }
}
