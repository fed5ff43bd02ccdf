#pragma once

#include "core/project/project.h"

namespace bsps {

/// An InputError about a file that may have been changed on purpose.
class SuspectUpdate : public InputError {
public:
    using InputError::InputError;
};

/// Has the next fit read all attached files afresh, as it must once the table has other rows.
void forget_attached_values(Settings& settings);

/// Gives the project the table that is now at `path`, or at its own source if that is empty, and has all attached files
/// read afresh by the next fit. All else is kept. If it throws, the project is as it was: InputError if the file cannot
/// be read by the settings or has another CRS, and, unless `accept_losses`, SuspectUpdate if it has lost a column or
/// seems cut short.
void reread_sources(Project& project, const std::string& path, bool accept_losses, const Job& job = {});

/// Whether the project's source file now holds other cells than its table. False if the file is gone.
bool has_source_changed(const Project& project, const Job& job = {});

}  // namespace bsps
