#pragma once

#include "core/analysis/run_comparison.h"
#include "core/narrative/headlines.h"

/// What differs between two runs, in words and as JSON.
namespace bsps {

/// The user's name for a run or, with none, its number and how it differs from the one before it.
std::string run_label(const Project& project, std::size_t index);

std::vector<Finding> comparison_findings(const Run& first, const Run& second, const RunComparison& comparison);
/// Of the map of the second's prediction less the first's.
Headline change_headline(const Run& first, const Run& second, const RunComparison& comparison, const MapView& view);
std::string comparison_text(const Run& first, const Run& second, const RunComparison& comparison);
std::string comparison_json(const Run& first, const RunComparison& comparison);
/// The summary of the second, with that as its key `comparison`.
std::string update_json(const Run& first, const Run& second, const RunComparison& comparison);

}  // namespace bsps
