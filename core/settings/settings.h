#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/base/decision.h"
#include "core/candidates/folding.h"
#include "core/inference/options.h"
#include "core/io/date_axis.h"
#include "core/io/table.h"
#include "core/io/vector/shapes.h"
#include "core/model/family.h"
#include "core/model/weight_terms.h"

namespace bsps {

enum class Uncertainty : std::uint8_t { none, variance, sd, interval, draws };
enum class Join : std::uint8_t { id, place, position };
/// Whether the user says that an attached model had seen the rows that it predicts.
enum class Provenance : std::uint8_t { unknown, out_of_fold, in_sample };
template <>
struct Names<Provenance> {
    static constexpr std::array list{"unknown", "out-of-fold", "in-sample"};
};

template <>
struct Names<Uncertainty> {
    static constexpr std::array list{"none", "variance", "sd", "interval", "draws"};
};
template <>
struct Names<Join> {
    static constexpr std::array list{"id", "place", "position"};
};

/// What becomes of a single value that lies far outside all the others.
enum class Outliers : std::uint8_t { leave_out, keep };
template <>
struct Names<Outliers> {
    static constexpr std::array list{"leave-out", "keep"};
};

/// Which rows `holdout` takes: any, or those of one fold that is matched to the map.
enum class HoldoutScheme : std::uint8_t { random, matched };

template <>
struct Names<HoldoutScheme> {
    static constexpr std::array list{"random", "matched"};
};

/// Values from another table or a raster, lined up with the data's rows.
struct Attachment {
    std::string name;
    std::string path;
    Join join = Join::id;                 ///< A raster is always sampled by place.
    std::shared_ptr<const Table> values;  ///< Null until the file has been read. Its notices tell of unmatched rows.
    std::string basis;                    ///< The settings that `values` depend on, to tell when they are out of date.
    std::size_t matched = 0;
    bool raster = false;
    std::string layer;   ///< Or a sheet, a variable of NetCDF or a member of a zip.
    std::string band;    ///< Of a covariate, as band2 or by its description. If empty, the one that bears its name.
    std::string nodata;  ///< Of a raster: a further value for missing cells, or "none" to guess at none.
    DecimalMark decimal = DecimalMark::automatic;  ///< Of a table.
    Notices remarks;                               ///< On how it came to be attached.
    std::string key;      ///< Its column for a join by ID. If empty, the one that is named as the data's.
    std::string own_key;  ///< The data's. If empty, the row ID.
    bool dated = false;   ///< A cube, of which each row takes the slice of its own date.

    bool operator==(const Attachment&) const = default;
};

struct CandidateSpec {
    std::string name;
    std::string mean;  ///< The column, in the attachment if there is one. Unused with draws.
    Uncertainty uncertainty = Uncertainty::none;
    std::vector<std::string> spread;  ///< The variance or sd; the lower and upper bound; or all the draws.
    double level = 0.95;              ///< Of an interval.
    Scale scale = Scale::automatic;
    std::optional<Attachment> attachment;
    std::string model;  ///< The formula of a built-in candidate, which then has no columns.
    Provenance fitted = Provenance::unknown;
    double shift = 0;  ///< Added to the logarithm of relative rates. Each fit settles it.

    bool operator==(const CandidateSpec&) const = default;
};

/// An option that was settled for the user, as the command line spells it, and why in a sentence.
struct Chosen {
    std::string flag;
    std::string text;
    std::string reason;
    std::optional<double> statistic;  ///< As in a Decision, if one number settled it.
    std::optional<double> threshold;

    Decision decision() const {
        return {"--" + flag, statistic.value_or(missing), threshold.value_or(missing), text, reason};
    }
    bool operator==(const Chosen&) const = default;
};

/// What the user asked for: everything that decides a result, apart from the data. What is left empty is detected, into
/// a Recipe. Each field has its entry in options.cpp.
struct Settings {
    std::string x;
    std::string y;
    std::string crs;  ///< "none" asks for a plain plane.
    std::string id;
    std::string response;
    std::optional<Family> family;
    std::string positive;  ///< The value of a binary response that counts as 1.
    std::string exposure;
    std::string trials;
    std::string time;  ///< A column of dates, or those of the year, the month and so on, with commas.
    /// The terms that the field of each date may follow, as a formula lists them, or "none". If empty, the rasters and
    /// the built-in models' terms that are numbers.
    std::string date_covariates;
    bool log_response = false;
    std::size_t background = 0;  ///< Points to draw for a presence-only response, which then are rows of the table.
    std::string boundary;        ///< The study area: a file of polygons, or one in well-known text in the data's CRS.
    std::string boundary_layer;
    std::shared_ptr<const Shapes> outline;  ///< The boundary as it was last read, which serves if its file is gone.
    std::string bounds;                     ///< LOW,HIGH.
    std::string error_sd;

    std::vector<CandidateSpec> candidates;
    std::vector<Attachment> covariates;  ///< Rasters that built-in models can use like columns.
    /// The covariates that the weights may follow, as a formula lists them, with "season" for the time of year. Empty
    /// or "none" for the place alone.
    std::string weights_by;
    std::size_t bootstrap = 0;  ///< Bayesian bootstrap fits for each tree model's variance.
    Folding folding = Folding::blocks;

    bool automatic = false;  ///< Build candidates, and settle what was left open; see `choose`.
    std::string usable;      ///< The covariates that this may use, as a formula lists them. "none", or empty for all.
    std::string also_used;   ///< Terms that it uses whatever it makes of their columns.
    std::string unused;      ///< Columns that it leaves out.
    std::vector<std::string> insisted;  ///< Flags that were given their default value, and so are not open.
    std::vector<Chosen> chosen;         ///< What it settled. The user may have changed some since.

    std::string test_column;  ///< Rows with `test_value` here are held out.
    std::string test_value;
    double holdout = 0;  ///< Else this share of the rows is.
    HoldoutScheme holdout_scheme = HoldoutScheme::random;
    std::size_t holdout_dates = 0;  ///< Or the rows of so many last dates are.

    Outliers outliers = Outliers::leave_out;

    EngineOptions engine;
    double level = 0.95;
    bool refit = false;  ///< After scoring on the held-out rows, fit again with them.

    // These change no number.
    std::string label;  ///< The response's name in prose.
    std::string units;
    std::string palette;  ///< Candidates' names in the order of the colours, with commas. A blank leaves a colour free.
    std::vector<std::string> aliases;  ///< Each NAME=TEXT, for a column, category, area or model. The last one counts.

    bool operator==(const Settings&) const = default;
};

/// How an attached candidate is guessed where it has no value: by regression on the others' mean anomaly.
struct GapFiller {
    double mean = 0;
    double sd = 0;
    double least = 0;
    double slope = 0;
    double residual_sd = 0;
    double variance = 0;  ///< That it typically states.
};

/// The categories of a covariate. There are none for a number.
struct Categories {
    std::vector<std::string> levels;  ///< Seen in training, commonest first.
    std::vector<double> codes;        ///< Of each level, if they came from a raster's classes.
};

/// How a covariate that the weights follow is read.
struct WeightColumn {
    std::string name;
    CovariateKind kind = CovariateKind::number;
    Categories categories;
};

/// How a table becomes a dataset: what was asked for, and what was detected where nothing was. A fit settles it, and
/// new rows are read by it. The fields mean what they do in Settings.
struct Recipe {
    std::string x;
    std::string y;
    std::string crs;
    std::string id;
    std::string response;
    Family family;
    std::string positive;
    std::string exposure;
    std::string trials;
    std::string time;
    bool log_response = false;
    std::vector<CandidateSpec> candidates;
    std::vector<Attachment> covariates;
    std::shared_ptr<const Shapes> outline;
    std::string bounds;
    std::string error_sd;
    std::string date_covariates;
    /// Empty without dates, and in a run of format 1 or 2, whose dates served only to group the built-in models' rows.
    std::optional<DateAxis> dates;
    std::vector<GapFiller> gap_fillers;  ///< By candidate, with `dates`.
    std::string weights_by;
    std::vector<WeightColumn> weight_columns;  ///< What that comes to.

    /// With nothing detected yet.
    static Recipe of(const Settings& settings);
    /// A copy of `settings` that asks for all of this.
    Settings pinned(Settings settings) const;
};

}  // namespace bsps
