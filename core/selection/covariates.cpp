#include "core/selection/covariates.h"

#include <algorithm>
#include <array>
#include <map>
#include <set>

#include "core/base/quoting.h"
#include "core/base/text.h"
#include "core/intake/detect.h"
#include "core/io/axis_names.h"
#include "core/io/date_column.h"
#include "core/spatial/site_graph.h"

namespace bsps {
namespace {

constexpr std::size_t most_categories = 50;
constexpr std::size_t most_class_codes = 30;

/// The terms of a list such as depth,factor(soil). A column whose own name looks like a term is taken as it is.
std::vector<Term> listed_terms(const std::string& list, const Table& table) {
    std::vector<Term> terms;
    for (const std::string& part : split_unquoted(list, ',')) {
        if (part.empty()) continue;
        if (std::ranges::count(table.columns, unquoted(part), &Column::name) > 0) {
            terms.push_back({unquoted(part)});
        } else {
            std::ranges::copy(Formula::parse("kriging:" + part).terms, std::back_inserter(terms));
        }
    }
    return terms;
}

std::map<const Column*, Term> terms_by_column(const std::string& list, const CovariateSource& source) {
    std::map<const Column*, Term> terms;
    for (const Term& term : listed_terms(list, source.table)) {
        if (term.column != "@x" && term.column != "@y") terms[source.find(term.column).second] = term;
    }
    return terms;
}

std::string list_of(const std::vector<Term>& terms) {
    const std::string text = Formula{.kind = learners::kriging(), .terms = terms}.text();
    return terms.empty() ? "" : text.substr(text.find(':') + 1);
}

/// Judges columns by a sample of the training rows, in the order of the map.
class Reviewer {
public:
    Reviewer(const Table& table, const Recipe& recipe, const Dataset& data)
        : table_(table), recipe_(recipe), data_(data), rows_(data.rows_with(Role::train)) {
        rows_ = select(rows_, select(z_curve_order(select(data.places, rows_)), spread_indices(rows_.size(), 20'000)));
        const Settings guessed = guess_settings(table);
        split_column_ = guessed.test_column;
        for (const CandidateSpec& spec : find_candidates(table)) {
            if (!predicts_response(spec, table, data)) continue;
            predictions_.insert(spec.mean);
            predictions_.insert(spec.spread.begin(), spec.spread.end());
        }
    }

    /// Why no model can take it. Empty if one can.
    std::string obstacle(const Column& column, bool of_table) const {
        if (of_table && table_.drawn_rows > 0) return say("The background points have no value of it.");
        if (column.is_numeric() && !column.classes && !column.word_rows.empty()) {
            const std::size_t row = column.word_rows.front();
            return say(
                "Row {} has the word \"{}\" among its numbers. Correct it, or have it count as missing (--missing).",
                row + 1, truncated(column.text(row), 40));
        }
        if (column.ambiguous_row)
            return say("The cell \"{}\" can be read in two ways. Say how the file is written (--decimal, --dates).",
                       truncated(column.text(*column.ambiguous_row), 40));
        return distinct_values(column) < 2 ? say("It is the same in all training rows.") : "";
    }

    /// Why a column is better left out. Empty if it is not.
    std::string doubt(const Column& column) const {
        if (column.name == split_column_) return say("It marks the rows to hold out.");
        if (predictions_.contains(column.name)) return say("It holds a model's predictions, or their uncertainty.");
        if (axis_of(column.name) != Axis::none) return say("It is a coordinate, and the models have the location.");
        if (labels_rows(column)) return say("It only numbers or names the rows, or says when they were taken.");
        if (column.is_numeric())
            return mirrors_response(column) ? say("It rises or falls in step with the response, as a copy would.") : "";
        const std::size_t distinct = distinct_values(column);
        if (distinct > most_categories || 2 * distinct > rows_.size())
            return say("It has {} categories, which is too many.", distinct);
        return names_districts(column) ? say("It names districts, and the models have the location.") : "";
    }

    /// Skewed positive numbers are logged.
    Term term_of(const std::string& name, const Column& column) const {
        if (!column.is_numeric() || column.classes || column.holds_dates()) return {name};
        if (name != recipe_.time && holds_class_codes(name, column)) return {.column = name, .factor = true};
        return {.column = name, .logged = wants_log(column)};
    }

private:
    std::size_t distinct_values(const Column& column) const {
        std::set<std::pair<double, std::string_view>> values;  // a raster's have no text
        for (const std::size_t row : rows_) values.emplace(std::fmin(column.numbers[row], infinity), column.text(row));
        return values.size();
    }

    /// A year is mostly just a record of when a row was taken. House prices, though, rise with it beyond any doubt.
    bool is_telling_year(const Column& column) const {
        const double likeness = correlation(select(column.numbers, rows_), select(data_.observed, rows_));
        return among(lower(column.name), "year yr") && std::abs(likeness) * std::sqrt(rows_.size()) > 5;
    }

    bool labels_rows(const Column& column) const {
        const std::vector<std::string> words = words_of(column.name);
        if (column.name == "column_1" || (!words.empty() && words.back() == "fold")) return true;
        if (is_bookkeeping(column)) return !is_telling_year(column);
        if (column.is_numeric()) return false;
        std::set<std::pair<Point, std::string_view>> pairs;
        for (const std::size_t row : rows_) pairs.emplace(data_.places[row], column.text(row));
        return pairs.size() < 2 * distinct_values(column);
    }

    /// Whether the column rises or falls with the response almost without exception, as price does with log price.
    bool mirrors_response(const Column& column) const {
        Rows rows = rows_;
        std::erase_if(rows, [&](std::size_t row) { return std::isnan(column.numbers[row]); });
        if (data_.family->classes)
            return std::abs(correlation(select(column.numbers, rows), select(data_.observed, rows))) > 0.99;
        std::ranges::sort(rows, {}, [&](std::size_t row) { return data_.observed[row]; });
        std::array<double, 2> steps{};
        for (std::size_t i = 1; i < rows.size(); ++i) {
            const double change = column.numbers[rows[i]] - column.numbers[rows[i - 1]];
            if (change != 0 && data_.observed[rows[i]] != data_.observed[rows[i - 1]]) ++steps[change > 0 ? 1 : 0];
        }
        return steps[0] + steps[1] > 10 && std::min(steps[0], steps[1]) < 0.02 * (steps[0] + steps[1]);
    }

    /// Many categories, each of which keeps together on the map.
    bool names_districts(const Column& column) const {
        std::size_t same = 0;
        for (std::size_t i = 1; i < rows_.size(); ++i)
            same += column.text(rows_[i]) == column.text(rows_[i - 1]) ? 1 : 0;
        return distinct_values(column) >= 10 && same > 0.7 * rows_.size();
    }

    /// A few whole numbers, whose name says that they are classes, or along which the response's means jump about.
    bool holds_class_codes(const std::string& name, const Column& column) const {
        std::map<double, std::vector<double>> responses;
        for (const std::size_t row : rows_) {
            const double code = column.numbers[row];
            if (std::floor(code) < code || responses.size() > most_class_codes) return false;
            if (!std::isnan(code)) responses[code].push_back(data_.modelled(row) / std::exp(data_.log_exposure[row]));
        }
        const std::vector<std::string> words = words_of(name);
        if (responses.size() < 3 || among(lower(name), "year yr")) return false;
        const auto says_classes = [](const std::string& word) {
            return among(word, "class code type category zone region landcover landuse lulc");
        };
        return std::ranges::any_of(words, says_classes) || jump_about(responses);
    }

    /// Whether the means by code differ from the line between their neighbours' by far more than chance, and by more
    /// than from the overall mean. Along an amount, they would lie nearer to that line.
    static bool jump_about(const std::map<double, std::vector<double>>& responses) {
        std::vector<double> means;
        std::vector<double> counts;
        double within = 0;
        double total = 0;
        for (const auto& [code, values] : responses) {
            means.push_back(mean(values));
            counts.push_back(values.size());
            within += std::fmax(variance(values), 0) * (values.size() - 1);
            total += means.back() * counts.back();
        }
        const double rows = mean(counts) * counts.size();
        double from_neighbours = 0;
        double from_overall = 0;
        for (std::size_t k = 1; k + 1 < means.size(); ++k) {
            const double precision = 1 / (1 / counts[k] + (1 / counts[k - 1] + 1 / counts[k + 1]) / 4);
            from_neighbours += precision * square(means[k] - (means[k - 1] + means[k + 1]) / 2);
            from_overall += precision * square(means[k] - total / rows);
        }
        const double by_chance = (means.size() - 2) * within / (rows - means.size());
        return means.size() > 3 && from_neighbours > from_overall && from_neighbours > 2 * std::log(rows) * by_chance;
    }

    /// Positive and so skewed that a straight line would follow a few large values.
    bool wants_log(const Column& column) const {
        const std::vector<double> values = select(column.numbers, data_.usable_rows());
        const double low = quantile(values, 0);
        const double middle = quantile(values, 0.5);
        return low > 0 && quantile(values, 0.99) - middle > 2.5 * (middle - quantile(values, 0.01)) &&
               quantile(values, 1) > 10 * low && middle > low && !is_straight_within_dates(column);
    }

    /// Whether the responses' departures from their date's mean follow the column more closely than its logarithm, as
    /// temperature follows height. Never so without dates, or if no date has two rows.
    bool is_straight_within_dates(const Column& column) const {
        if (data_.dates.empty()) return false;
        std::map<double, Rows> rows_of_date;
        for (const std::size_t row : rows_) {
            if (!std::isnan(column.numbers[row])) rows_of_date[data_.dates[row]].push_back(row);
        }
        const auto departures = [&](const auto& value_of) {
            std::vector<double> all;
            for (const auto& [date, rows] : rows_of_date) {
                double centre = 0;
                for (const std::size_t row : rows) centre += value_of(row) / rows.size();
                for (const std::size_t row : rows) all.push_back(value_of(row) - centre);
            }
            return all;
        };
        const std::vector<double> responses = departures([&](std::size_t row) { return data_.observed[row]; });
        const std::vector<double> plain = departures([&](std::size_t row) { return column.numbers[row]; });
        const std::vector<double> logs = departures([&](std::size_t row) { return std::log(column.numbers[row]); });
        return std::abs(correlation(plain, responses)) > std::abs(correlation(logs, responses));
    }

    const Table& table_;
    const Recipe& recipe_;
    const Dataset& data_;
    Rows rows_;
    std::string split_column_;
    std::set<std::string> predictions_;
};

}  // namespace

bool predicts_response(const CandidateSpec& spec, const Table& table, const Dataset& data) {
    const auto [least, most] = std::ranges::minmax(select(data.observed, data.rows_with(Role::train)));
    const double typical = spec.mean.empty() ? missing : quantile(table.column(spec.mean).numbers, 0.5);
    return spec.uncertainty != Uncertainty::none && !(data.family->additive && (typical < least || typical > most));
}

std::string role_of(const Column& column, const Table& table, const Settings& settings, const Recipe& recipe) {
    const auto is = [&](const std::string& name) { return !name.empty() && table.find(name) == &column; };
    const std::array<std::pair<const std::string&, const char*>, 8> roles{
        {{recipe.response, "It is the response."},
         {recipe.x, "It is a coordinate, and the models have the location."},
         {recipe.y, "It is a coordinate, and the models have the location."},
         {recipe.id, "It identifies the rows."},
         {recipe.exposure, "It is the exposure."},
         {recipe.trials, "It holds the trials."},
         {recipe.error_sd, "It holds the measurement errors."},
         {settings.test_column, "It marks the rows to hold out."}}};
    for (const auto& [name, role] : roles) {
        if (is(name)) return say(role);
    }
    if (std::ranges::count(time_columns(table, recipe.time), &column) > 0)
        return say("It gives the date, and each date has a field of its own.");
    for (const CandidateSpec& spec : recipe.candidates) {
        if (!spec.attachment && (is(spec.mean) || std::ranges::any_of(spec.spread, is)))
            return say("It belongs to the candidate {}.", spec.name);
    }
    return {};
}

std::vector<ColumnUse> review_columns(const Table& table, const Settings& settings, const Recipe& recipe,
                                      const Dataset& data) {
    const CovariateSource source{table, recipe.covariates};
    const std::map<const Column*, Term> only =
        terms_by_column(settings.usable == "none" ? "" : settings.usable, source);
    const std::map<const Column*, Term> also = terms_by_column(settings.also_used, source);
    const std::map<const Column*, Term> without = terms_by_column(settings.unused, source);
    const Reviewer reviewer(table, recipe, data);

    std::vector<std::string> names;
    names.reserve(recipe.covariates.size() + table.columns.size());
    for (const Attachment& raster : recipe.covariates) names.push_back(raster.name);
    for (const Column& column : table.columns) {
        if (std::ranges::count(names, column.name) == 0) names.push_back(column.name);
    }
    std::vector<ColumnUse> uses;
    for (const std::string& name : names) {
        const auto [owner, column] = source.find(name);
        const bool of_table = owner == &table;
        const bool named = only.contains(column) || also.contains(column);
        ColumnUse& use =
            uses.emplace_back(ColumnUse{.name = name, .numeric = column->is_numeric() && !column->classes});
        if (named && of_table && name == recipe.response)
            refuse("The response \"{}\" cannot be one of its own covariates (--using).", name);
        if (of_table && !named) use.reason = role_of(*column, table, settings, recipe);
        use.has_role = !use.reason.empty();
        // What the user names is tried, and is refused where it cannot be read.
        if (use.reason.empty() && !named) use.reason = reviewer.obstacle(*column, of_table);
        if (!use.reason.empty()) continue;
        use.term = reviewer.term_of(name, *column);
        if (named) {
            const Term& given = (also.contains(column) ? also : only).at(column);
            if (given.factor || given.logged) use.term = {name, given.logged, false, given.factor};
            if (also.contains(column)) use.term->factor = given.factor;
        }
        if (without.contains(column) || (!named && !settings.usable.empty())) {
            use.reason = say("You left it out.");
        } else if (!named && of_table) {
            use.reason = reviewer.doubt(*column);
        }
    }
    return uses;
}

void set_column_use(const std::string& name, const std::optional<Term>& term, Settings& settings) {
    std::vector<Term> also = listed_terms(settings.also_used, {});
    std::vector<Term> without = listed_terms(settings.unused, {});
    for (std::vector<Term>* list : {&also, &without})
        std::erase_if(*list, [&](const Term& each) { return each.column == name; });
    (term ? also : without).push_back(term.value_or(Term{name}));
    settings.also_used = list_of(also);
    settings.unused = list_of(without);
}

}  // namespace bsps
