#pragma once

#include "core/project/run.h"

namespace bsps {

/// Warns if this file is one that was attached to the run, and no longer has the values that the fit took from it. A
/// cube that has only gained dates passes.
void check_not_replaced(const Run& run, const Attachment& file, Notices& warnings);

}  // namespace bsps
