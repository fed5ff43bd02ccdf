#pragma once

#include <fmt/core.h>

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "core/base/language.h"
#include "core/base/names.h"

namespace bsps {

/// What a notice is about. Scripts match on the names, which docs/reference/json.md lists.
enum class Warning : std::uint8_t {
    // The run
    not_converged,
    slow_hyperparameters,
    divergences,
    stopped_early,
    approximate_intervals,
    no_checkpoint,
    earlier_model,
    // The result
    biased_predictions,
    worse_than_candidate,
    empty_areas,
    missing_layer,
    wild_predictions,
    narrow_intervals,
    // Candidates
    in_sample_candidate,
    mis_scaled_candidate,
    redundant_candidate,
    candidate_scale,
    unpaired_mean,
    particles_summarised,
    assumed_variance,
    fixed_candidates,
    reversed_candidate,
    changed_units,
    assumed_band,
    left_out_rasters,
    replaced_raster,
    // Values
    skipped_rows,
    placeholder_value,
    binary_coding,
    unmatched_rows,
    unseen_category,
    unit_exposure,
    date_order,
    censored_response,
    value_at_limit,
    retyped_ids,
    many_categories,
    outlying_row,
    unused_option,
    typical_values,
    missing_covariate,
    // Dates
    has_dates,
    missing_products,
    assumed_date,
    unknown_stations,
    // Places
    no_crs,
    assumed_crs,
    outside_crs_area,
    swapped_coordinates,
    shapes_as_points,
    outside_raster,
    far_from_data,
    paired_coordinates,
    angle_in_parts,
    boundary_layers,
    cut_at_coast,
    // Files
    guessed_encoding,
    no_header,
    row_names,
    short_rows,
    duplicate_column,
    renamed_columns,
    header_rows,
    stray_quotes,
    footnotes,
    shortened_name,
    first_layer,
};
template <>
struct Names<Warning> {
    // clang-format off
    static constexpr std::array list{
        "not_converged", "slow_hyperparameters", "divergences", "stopped_early", "approximate_intervals",
        "no_checkpoint", "earlier_model",
        "biased_predictions", "worse_than_candidate", "empty_areas", "missing_layer", "wild_predictions",
        "narrow_intervals",
        "in_sample_candidate", "mis_scaled_candidate", "redundant_candidate", "candidate_scale", "unpaired_mean",
        "particles_summarised", "assumed_variance", "fixed_candidates", "reversed_candidate", "changed_units",
        "assumed_band", "left_out_rasters", "replaced_raster",
        "skipped_rows", "placeholder_value", "binary_coding", "unmatched_rows", "unseen_category", "unit_exposure",
        "date_order", "censored_response", "value_at_limit", "retyped_ids", "many_categories", "outlying_row",
        "unused_option", "typical_values", "missing_covariate",
        "has_dates", "missing_products", "assumed_date", "unknown_stations",
        "no_crs", "assumed_crs", "outside_crs_area", "swapped_coordinates", "shapes_as_points", "outside_raster",
        "far_from_data", "paired_coordinates", "angle_in_parts", "boundary_layers", "cut_at_coast",
        "guessed_encoding", "no_header", "row_names", "short_rows", "duplicate_column", "renamed_columns",
        "header_rows", "stray_quotes", "footnotes", "shortened_name", "first_layer",
    };
    // clang-format on
    static_assert(list.size() == static_cast<std::size_t>(Warning::first_layer) + 1);
};

/// Something the user should know that does not stop the work.
struct Notice {
    Warning code{};
    std::string message;
    bool operator==(const Notice&) const = default;
};
using Notices = std::vector<Notice>;

template <class... Args>
void notify(Notices& notices, Warning code, fmt::format_string<const Args&...> format, const Args&... args) {
    const fmt::string_view english = format;
    notices.push_back({code, say({english.data(), english.size()}, args...)});
}

/// Appends those of `more` that are not there yet.
inline void add_once(Notices& notices, const Notices& more) {
    for (const Notice& notice : more) {
        if (std::ranges::find(notices, notice) == notices.end()) notices.push_back(notice);
    }
}

inline bool warns_of(const Notices& notices, Warning code) {
    return std::ranges::find(notices, code, &Notice::code) != notices.end();
}

}  // namespace bsps
