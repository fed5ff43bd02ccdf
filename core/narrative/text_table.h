#pragma once

#include "core/analysis/area_means.h"

namespace bsps {

/// A column for people to read.
struct TextColumn {
    std::string title;
    std::vector<std::string> cells;
    std::vector<double> numbers;  ///< To sort by; empty if the cells are words.
};

/// For a terminal, with words to the left and numbers to the right.
std::string aligned_text(const std::vector<TextColumn>& columns);

std::vector<TextColumn> area_columns(const Run& run, const AreaMeans& means);
std::vector<TextColumn> score_columns(const ScoreTable& table, const std::vector<Metric>& metrics);

}  // namespace bsps
