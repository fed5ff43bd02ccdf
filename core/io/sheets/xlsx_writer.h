#pragma once

#include "core/io/vector/point_writer.h"

namespace bsps {

/// One sheet with a frozen header and filters. Text is stored as text, never as a formula.
void write_xlsx(const StagedFile& file, const OutputTable& table, const Job& job);

}  // namespace bsps
