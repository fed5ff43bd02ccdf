#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/analysis/export.h"
#include "core/project/project.h"
#include "core/settings/options.h"
#include "core/study/study.h"
#include "ui/report/figure_size.h"

namespace bsps::cli {

/// The command line, parsed but not yet checked against any file.
struct Arguments {
    std::string command;
    std::string input;
    std::string new_points;
    std::string out;
    bool overwrite = false;
    bool byte_order_mark = false;
    bool json = false;
    bool verbose = false;
    std::size_t threads = 0;

    std::vector<Given> options;  ///< Those of an analysis, in the order given.
    std::optional<std::size_t> more_draws;
    ValidationPlan plan;
    StudyOptions study;

    std::string points;
    std::string raster;
    std::string draws;
    std::string contours;
    RasterLayout layout;
    FixedValues fixed;
    When when;
    std::optional<double> threshold;
    std::string cutoff;  ///< A number, or "tss".
    std::string keep;
    AreaPlan areas;
    std::optional<Over> over;
    Amounts amounts;
    bool how_much = false;
    SamplingPlan next;  ///< Its count, its places and its cell.
    bool next_for_error = false;
    std::optional<std::size_t> realisations;
    std::string other;  ///< A second file: the new data, or a project to compare with.
    bool accept_losses = false;
    std::string run_name;

    std::string title;
    std::string caption;
    std::vector<std::string> overlays;
    std::string relief;
    std::string author;
    std::string logo;
    std::vector<std::string> aliases;
    std::vector<std::string> panels;
    std::string map = name_of(LayerId::prediction);
    MapView view;  ///< But for its layer.
    std::string model;
    std::string second_model;
    std::string chart;
    std::size_t row = 0;    ///< From 1, of a station.
    std::string id;         ///< Of the row to explain.
    std::string area;       ///< By its name, or its number from 1.
    std::size_t slide = 0;  ///< From 1.
    ui::FigureSize size;
};

/// The value of a flag that is needed before the rest is parsed. Empty if it is not given.
std::string early_value(const std::string& flag, int count, const char* const* words);

/// Returns nothing after printing the help, the version or the description. Throws UsageError.
std::optional<Arguments> parse_arguments(int count, const char* const* words);

}  // namespace bsps::cli
