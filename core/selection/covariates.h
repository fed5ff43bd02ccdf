#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/intake/built_model.h"

namespace bsps {

/// What --auto makes of one column or covariate raster.
struct ColumnUse {
    std::string name;
    std::optional<Term> term;  ///< How it would enter a model. Empty if it cannot.
    std::string reason;        ///< Why it is left out, as a sentence. Empty if it is used.
    bool numeric = false;
    bool has_role = false;  ///< It is the response, a coordinate, a candidate or the like.

    bool is_used() const { return reason.empty(); }
};

/// The rasters, and then every column of the table, judged by the training rows alone. `recipe` is settled, with its
/// rasters read, and `data` has its response. Throws InputError if the settings name a column that cannot be used.
std::vector<ColumnUse> review_columns(const Table& table, const Settings& settings, const Recipe& recipe,
                                      const Dataset& data);

/// The part that a column plays in the analysis, as a sentence. Empty if it has none.
std::string role_of(const Column& column, const Table& table, const Settings& settings, const Recipe& recipe);

/// Whether these columns of the table look like predictions of the response: they have an uncertainty, and lie within
/// its range. A lone NAME_mean is as likely a covariate, such as a mean temperature.
bool predicts_response(const CandidateSpec& spec, const Table& table, const Dataset& data);

/// Has --auto use a column as this term or, with none, leave it out.
void set_column_use(const std::string& name, const std::optional<Term>& term, Settings& settings);

}  // namespace bsps
