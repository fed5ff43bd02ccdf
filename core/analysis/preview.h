#pragma once

#include <memory>
#include <optional>

#include "core/cartography/map_space.h"
#include "core/selection/covariates.h"
#include "core/settings/settings.h"

namespace bsps {

/// A table prepared as far as its settings allow, for a window to show while the user edits them.
struct Preview {
    /// The first stage that failed.
    enum class Stage : std::uint8_t { places, response, candidates, ready };

    std::shared_ptr<const Table> table;
    Settings settings;
    Recipe recipe;                          ///< As far as it was settled.
    std::shared_ptr<const Dataset> data;    ///< Null if there are no places.
    std::shared_ptr<const MapSpace> space;  ///< Likewise.
    std::vector<ColumnUse> columns;
    std::vector<std::string> covariates;  ///< Those to offer for a model that the user builds.
    std::vector<std::size_t> skipped;

    bool skewed = false;   ///< The response would be better modelled in logs.
    std::string original;  ///< The column whose logarithms the response holds, if any.

    Stage stage = Stage::places;
    std::string problem;
    std::optional<std::size_t> problem_row;
    std::string stray_word;
    /// The warnings before this one are about the data, and the rest about the candidates.
    std::size_t first_candidate_warning = 0;
};

/// Never throws InputError: that becomes the preview's problem.
Preview preview(std::shared_ptr<const Table> table, const Settings& settings, const Job& job = {});

}  // namespace bsps
