#pragma once

#include "app/cli/arguments.h"
#include "app/cli/terminal.h"

namespace bsps::cli {

/// Carries out the command. Throws InputError, UsageError or Stopped.
void run_command(const Arguments& arguments, Terminal& terminal);

// In fitting.cpp.
void fit_command(const Arguments& arguments, Terminal& terminal);
void continue_command(const Arguments& arguments, Terminal& terminal);
void update_command(const Arguments& arguments, Terminal& terminal);
void summary_command(const Arguments& arguments, Terminal& terminal);
void validate_command(const Arguments& arguments, Terminal& terminal);
void folds_command(const Arguments& arguments, Terminal& terminal);
void study_command(const Arguments& arguments, Terminal& terminal);

// In exporting.cpp.
void export_command(const Arguments& arguments, Terminal& terminal);
void predict_command(const Arguments& arguments, Terminal& terminal);
void next_command(const Arguments& arguments, Terminal& terminal);
void compare_command(const Arguments& arguments, Terminal& terminal);

// In telling.cpp. The report's command makes the slides too.
void explain_command(const Arguments& arguments, Terminal& terminal);
void areas_command(const Arguments& arguments, Terminal& terminal);
void report_command(const Arguments& arguments, Terminal& terminal);
void figure_command(const Arguments& arguments, Terminal& terminal);

}  // namespace bsps::cli
