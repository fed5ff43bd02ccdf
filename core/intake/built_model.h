#pragma once

#include <string>
#include <vector>

#include "core/candidates/cross_fit.h"
#include "core/candidates/formula.h"
#include "core/data/dataset.h"
#include "core/intake/swaps.h"
#include "core/settings/settings.h"

namespace bsps {

/// Where a model finds its covariates: attached rasters first, then the table.
struct CovariateSource {
    const Table& table;
    const std::vector<Attachment>& rasters;

    /// Throws InputError if there is none of that name.
    std::pair<const Table*, const Column*> find(const std::string& name) const;
    /// Whether the term is a plain number, and no category or class code.
    bool holds_numbers(const Term& term) const;
};

/// A term's numbers, logged if it says so. Throws InputError if a cell is a word, or has no logarithm.
std::vector<double> numeric_values(const Table& table, const Column& column, const Term& term, const Dataset& data,
                                   Notices& warnings);

/// A built-in candidate with all that it needs to predict from another table.
struct BuiltModel {
    std::string name;
    std::string formula;
    std::vector<Categories> terms;
    Categories groups;
    std::vector<Point> plane;  ///< An origin and two axes, to lay the places flat.
    CrossFit fit;

    /// What a model of this formula would learn from: the training rows, whose covariates are put in `frame`.
    Sample set_up(const Formula& parsed, const CovariateSource& source, const Dataset& data, const Settings& settings,
                  Frame& covariates, Notices& warnings);
    /// Learns from the training rows alone, and fills `forecasts` for every row that is not skipped.
    static BuiltModel build(const CandidateSpec& spec, const CovariateSource& source, const Dataset& data,
                            const Settings& settings, Forecasts& forecasts, Notices& warnings, const Job& job,
                            Swaps* swaps = nullptr);
    /// Those of `fit`, each with this model's name.
    Decisions decisions() const;
    /// For the rows that are not skipped. Warns of categories that training did not have.
    Forecasts predict(const CovariateSource& source, const Dataset& data, Notices& warnings, const Job& job) const;
    /// At other places, each with the covariates of one row of the data.
    Forecasts predict_at(const std::vector<Point>& places, const Rows& donors, const CovariateSource& source,
                         const Dataset& data, const Job& job) const;
    /// The rows' places and covariates, as this model reads them.
    Frame frame(const CovariateSource& source, const Dataset& data, Notices& warnings) const;

private:
    /// With no covariates yet.
    Frame frame_at(const std::vector<Point>& places) const;
};

/// That of the settings, except that a station's dates are always left out together.
Folding folding_of(const Settings& settings);

}  // namespace bsps
