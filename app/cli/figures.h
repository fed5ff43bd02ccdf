#pragma once

#include "app/cli/arguments.h"
#include "ui/report/headless.h"

namespace bsps::cli {

/// What `bsps figure` is asked to draw. Throws InputError for a name that the run does not have.
ui::FigureRequest figure_of(const Arguments& arguments, const Project& project);

}  // namespace bsps::cli
