#pragma once

#include "app/cli/arguments.h"
#include "app/cli/terminal.h"

namespace bsps::cli {

/// Carries out the command. Throws InputError, UsageError or Stopped.
void run_command(const Arguments& arguments, Terminal& terminal);

}  // namespace bsps::cli
