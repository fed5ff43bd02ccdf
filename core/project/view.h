#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/base/names.h"
#include "core/geo/grid.h"

namespace bsps {

/// The kinds of map, which core/cartography defines. `areas` shows the areas' means, and so needs more than a run.
/// `weights` is a figure with a panel for each weight and for the intercept.
enum class LayerId : std::uint8_t {
    leader,
    weight,
    weight_sd,
    share,
    intercept,
    prediction,
    lower,
    upper,
    width,
    exceedance,
    present,
    error,
    misses,
    overlap,
    candidate,
    candidate_error,
    areas,
    weights,
    most_accurate,
    local_error,
    local_bias
};
template <>
struct Names<LayerId> {
    static constexpr std::array list{
        "leader",    "weight",          "weight_sd",  "share",   "intercept",     "prediction",  "lower",
        "upper",     "width",           "exceedance", "present", "error",         "misses",      "overlap",
        "candidate", "candidate_error", "areas",      "weights", "most_accurate", "local_error", "local_bias"};
};

/// What becomes of the dates of a range.
enum class Summing : std::uint8_t { each, sum, mean };
template <>
struct Names<Summing> {
    static constexpr std::array list{"each", "sum", "mean"};
};

/// Which dates a result is for.
struct When {
    std::string dates;  ///< DATE or FROM..TO. Empty for the last that has readings.
    Summing summing = Summing::each;

    bool operator==(const When&) const = default;
};

/// How values are sorted into classes of one colour each. `automatic` is `log` for skewed values, and else `round`.
enum class Classing : std::uint8_t { automatic, round, quantile, log, natural, smooth };
template <>
struct Names<Classing> {
    static constexpr std::array list{"auto", "round", "quantile", "log", "natural", "smooth"};
};

struct Breaks {
    Classing method = Classing::automatic;
    std::vector<double> typed;  ///< Rising. If there are any, the method is unused.

    bool operator==(const Breaks&) const = default;
};

/// How the samples are shown on a surface.
enum class Samples : std::uint8_t { automatic, none, dots, values, names };
template <>
struct Names<Samples> {
    static constexpr std::array list{"auto", "none", "dots", "values", "names"};
};

/// The side of the coast that a surface keeps to. `automatic` is the one that all the samples lie on.
enum class Clip : std::uint8_t { automatic, land, sea, none };
template <>
struct Names<Clip> {
    static constexpr std::array list{"auto", "land", "sea", "none"};
};

/// Which map is shown, and how. Ramps go by their names in core/cartography.
struct MapView {
    LayerId layer = LayerId::leader;
    std::size_t candidate = 0;  ///< On a slide of a chart, the quantity, row or area that it is of.
    std::size_t second_candidate = 1;
    std::optional<double> threshold;
    bool as_surface = true;
    bool fade = true;
    bool hide_far = true;
    std::string ramp;  ///< Empty for the layer's own.
    std::optional<double> low;
    std::optional<double> high;
    std::size_t classes = 0;       ///< If given, their number. Automatic ones are then of equal width.
    std::optional<Extent> extent;  ///< In the map's own projection; empty for all the data.
    When when;
    Breaks breaks;
    bool contours = false;
    Samples samples = Samples::automatic;
    Clip clip = Clip::automatic;
    bool locator = true;
    bool next_places = false;     ///< Whether the places to sample next are marked.
    std::size_t realisation = 0;  ///< From 1. If given, that equally likely map takes the place of the prediction.
    bool as_change = false;       ///< Whether the prediction is shown less that of the run before.

    /// Whether it shows its layer as that is, which is all that Explore does.
    bool is_plain() const { return !next_places && realisation == 0 && !as_change; }

    bool operator==(const MapView&) const = default;
};

/// Whether an area's mean is over its rows, or over the cells of a prediction raster.
enum class Over : std::uint8_t { rows, cells };
template <>
struct Names<Over> {
    static constexpr std::array list{"rows", "cells"};
};

/// How means become totals.
struct Amounts {
    bool total = false;
    std::optional<double> factor;
    std::optional<double> depth;    ///< In metres.
    std::optional<double> density;  ///< In tonnes a cubic metre.
    std::string units;              ///< Of a total, once it is multiplied by the factor.

    bool operator==(const Amounts&) const = default;
};

struct AreaPlan {
    std::string by;    ///< A column, or a file of polygons. Empty for no areas.
    std::string name;  ///< The polygons' column of names. If empty, it is detected.
    Over over = Over::rows;
    std::optional<double> cell;
    When when;                       ///< Without dates, a mean over rows is over all of them.
    std::vector<std::string> fixed;  ///< Covariates that have one value in all cells, each as NAME=VALUE.
    bool whole = false;              ///< The study area is the one area, whatever `by` says.
    std::optional<double> threshold;
    Amounts amounts;

    bool operator==(const AreaPlan&) const = default;
};

/// What is asked about the places to sample next.
struct SamplingPlan {
    std::size_t count = 0;            ///< Zero if none are.
    std::string among;                ///< A file of the places that can be reached. Empty for the whole study area.
    std::optional<double> threshold;  ///< They are to settle where this is passed, and not to lessen the error.
    std::optional<double> cell;
    When when;
    std::vector<std::string> fixed;

    bool operator==(const SamplingPlan&) const = default;
};

/// What the user wants to know of a run.
struct Questions {
    AreaPlan areas;
    std::optional<double> threshold;  ///< A limit that the response may exceed.
    std::optional<double> cutoff;     ///< Between two classes. If empty, the run's own.
    When when;                        ///< Of the maps that name no dates themselves.
    std::optional<Amounts> how_much;  ///< If the amounts over the whole study area are wanted.
    std::size_t next_count = 0;       ///< Of the places to sample next.
    std::string next_among;
    bool next_for_limit = true;  ///< If there is one.

    bool operator==(const Questions&) const = default;
};

/// One view of a presentation: a chart if one is named, else a map. Empty texts are worded from the numbers.
struct Slide {
    /// In place of a chart's name, for slides of text alone: the user's own, and the advice of the report's first page.
    /// Each line of the caption is a paragraph.
    static constexpr const char* own_text = "text";
    static constexpr const char* advice = "advice";

    std::string chart;
    MapView map;
    std::string title;
    std::string caption;

    bool is_text() const { return chart == own_text || chart == advice; }
    bool operator==(const Slide&) const = default;
};

}  // namespace bsps
