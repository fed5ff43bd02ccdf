#pragma once

#include "core/io/files.h"
#include "core/project/project.h"

namespace bsps::ui {

/// Writes the report from a program that has no window, and on a machine that may have no display.
void write_report_without_display(const Project& project, const StagedFile& file, const Job& job);

}  // namespace bsps::ui
