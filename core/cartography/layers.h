#pragma once

#include <functional>
#include <string>
#include <vector>

#include "core/project/date_range.h"

namespace bsps {

/// The rows that a layer is drawn from: the run's own, or the cells of a surface.
struct LayerInput {
    const Run& run;
    const Dataset& data;
    const Results& results;
    const MapView& view;  ///< Settled, so its candidates exist and it has a threshold.
};

/// One kind of map. To add one, add an entry to the list in layers.cpp.
struct Layer {
    enum class Colouring : std::uint8_t {
        leader,
        winner,
        misses,
        present,
        weights,
        about_mean,
        about_zero,
        sequential,
        share
    };
    enum class Reach : std::uint8_t { anywhere, with_rasters, points };
    enum class Unit : std::uint8_t { none, response, width, error, link, share, miss, bias };
    using Function = std::function<double(const LayerInput&, std::size_t)>;

    LayerId id{};
    std::string label;
    std::string title;  ///< {0} and {1} stand for the candidates, {2} for the threshold and {3} for the response.
    std::string explanation;
    std::size_t candidates = 0;  ///< How many the user picks.
    Reach reach = Reach::anywhere;
    Colouring colouring = Colouring::sequential;
    std::string ramp;
    Unit unit = Unit::none;
    Function value;     ///< Empty for the overlap, which needs more than its row.
    Function evidence;  ///< The map is in doubt where this is below 1. Empty if it never is.

    /// Whether a value is a candidate's number.
    bool names_candidates() const { return colouring == Colouring::leader || colouring == Colouring::winner; }
};

const std::vector<Layer>& layers();
/// The first layer if there is none of that id.
const Layer& layer_of(const MapView& view);
/// Why a layer cannot be drawn for a run; empty if it can.
std::string why_unavailable(const Layer& layer, const Run& run);

/// The view with its candidates brought into range and a threshold chosen.
MapView settled(MapView view, const Run& run);
/// The dates that a view shows. It has none if the run has none, or if the layer is the same on all. A layer that has
/// no total or mean shows the last date of a range, and one of errors always their mean. Weights that follow the season
/// are for the middle of a range or, unless dates are named, for the whole year.
DateRange dates_of(const MapView& view, const Run& run);
/// Why a layer has values at the rows alone, whatever rasters there are. Empty if it has them elsewhere too.
std::string why_only_at_rows(const Layer& layer, const Run& run);
/// Those that have no raster, if the view is a surface that rests on them.
std::vector<std::string> covariates_held_typical(const MapView& view, const Run& run);
std::string map_title(const MapView& view, const Run& run);

/// A layer's value at every row; missing where it has none.
std::vector<float> layer_values(const LayerInput& input, const Job& job = {});
/// What is in doubt where a layer lacks evidence.
std::string doubt_of(const Layer& layer);
/// From 0 to 2. Empty if the layer is never in doubt.
std::vector<float> layer_evidence(const LayerInput& input);
std::vector<float> point_values(const Run& run, const MapView& view, const Job& job = {});

}  // namespace bsps
