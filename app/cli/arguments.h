#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/analysis/export.h"
#include "core/project/options.h"
#include "core/project/project.h"
#include "core/study/study.h"

namespace bsps::cli {

/// The command line, parsed but not yet checked against any file.
struct Arguments {
    std::string command;
    std::string input;
    std::string new_points;
    std::string out;
    bool overwrite = false;
    bool json = false;
    std::size_t threads = 0;

    std::vector<Given> options;  ///< Those of an analysis, in the order given.
    std::optional<std::size_t> more_draws;
    ValidationPlan plan;
    StudyOptions study;

    std::string points;
    std::string raster;
    std::string draws;
    RasterLayout layout;
    FixedValues fixed;
    std::optional<double> threshold;
};

/// Returns nothing after printing the help or the version. Throws UsageError.
std::optional<Arguments> parse_arguments(int count, const char* const* words);

}  // namespace bsps::cli
