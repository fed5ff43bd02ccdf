#include "core/intake/outlying_rows.h"

#include <map>

#include "core/base/limits.h"
#include "core/base/text.h"

namespace bsps {
namespace {

using Rows = std::vector<std::size_t>;

/// A value is outlying if the gap to all the others is this many times their range.
constexpr double outlying_gap = 5;
/// Among values that are never negative, the gap in their logs must also be this share of the others' range, since a
/// skewed variable has large gaps in its tail.
constexpr double outlying_log_gap = 0.5;
constexpr std::size_t most_outlying = 3;

struct Outlying {
    Rows rows;
    double gap = 0;  ///< In ranges of the others.
};

/// Those of `rows` whose values are the largest, if they lie so far above the rest.
Outlying far_above(const std::vector<double>& values, Rows rows, bool may_be_skewed) {
    std::erase_if(rows, [&](std::size_t row) { return std::isnan(values[row]); });
    std::ranges::stable_sort(rows, {}, [&](std::size_t row) { return values[row]; });
    const std::vector<double> sorted = select(values, rows);
    const bool skewed = may_be_skewed && !sorted.empty() && sorted.front() >= 0;
    const std::size_t zeros = skewed ? std::ranges::count(sorted, 0.0) : 0;
    for (std::size_t count = 1; count <= most_outlying && sorted.size() >= zeros + count + limits::fewest_training_rows;
         ++count) {
        const double first = sorted[sorted.size() - count];
        const double highest = sorted[sorted.size() - count - 1];
        const double gap = (first - highest) / (highest - sorted.front());
        const bool in_logs =
            !skewed || std::log(first / highest) > outlying_log_gap * std::log(highest / sorted[zeros]);
        if (highest > sorted.front() && gap > outlying_gap && in_logs) return {{rows.end() - count, rows.end()}, gap};
    }
    return {};
}

Outlying far_outside(std::vector<double> values, const Rows& rows) {
    if (Outlying above = far_above(values, rows, true); !above.rows.empty()) return above;
    for (double& value : values) value = -value;
    return far_above(values, rows, true);
}

/// A count is outlying only if its rate is too.
Outlying outlying_responses(const Dataset& data, Rows rows) {
    if (data.link().probability) return {};
    std::erase_if(rows, [&](std::size_t row) { return !data.censored.empty() && data.censored[row].side != 0; });
    std::vector<double> rates = data.observed;
    for (const std::size_t row : rows) rates[row] /= std::exp(data.log_exposure[row]);
    const Outlying found = far_outside(rates, rows);
    return far_outside(data.observed, rows).rows == found.rows ? found : Outlying();
}

/// By the distance from the median place. Each place is known by its first row.
Outlying outlying_places(const Dataset& data, const Rows& rows) {
    Point middle{};
    std::vector<double> values(data.rows(), missing);
    for (std::size_t axis = 0; axis < middle.size(); ++axis) {
        for (const std::size_t row : rows) values[row] = data.places[row].at(axis);
        middle.at(axis) = quantile(values, 0.5);
    }
    std::map<Point, std::size_t> first_rows;
    const auto is_first = [&](std::size_t row) { return first_rows.try_emplace(data.places[row], row).second; };
    for (const std::size_t row : rows) values[row] = distance(data.places[row], middle);
    // Only the farthest can be outlying, and sorting out the repeats is the slow part.
    const double near = quantile(values, 0.99);
    Rows places = rows;
    std::erase_if(places, [&](std::size_t row) { return values[row] >= near && !is_first(row); });
    return far_above(values, places, false);
}

std::string row_names(const Rows& rows) {
    std::vector<std::string> names;
    for (const std::size_t row : rows) names.push_back(say("row {}", row + 1));
    return join(names, ", ");
}

/// `finding` is a sentence that names the rows.
void record(const Outlying& found, const std::string& finding, const char* consequence, bool left_out,
            Notices& warnings, Decisions& decisions) {
    const std::string message = finding + " " + say(consequence);
    warnings.push_back({Warning::outlying_row, message});
    decisions.push_back({"outlying_rows", found.gap, outlying_gap, left_out ? "left_out" : "kept", message});
}

constexpr const char* if_kept = "Check it: if it is a slip, it can distort the whole map.";

}  // namespace

void screen_outlying_rows(Outliers policy, const Recipe& recipe, Dataset& data) {
    const auto settle = [&](const Outlying& found, const std::string& finding, bool whole_place) {
        const std::size_t first = found.rows.front();
        const bool left_out =
            policy == Outliers::leave_out && found.rows.size() == 1 && data.roles[first] == Role::train;
        record(
            found, finding,
            left_out ? "It is left out of the fit. Correct it or, if it is right, keep it (--outliers keep)." : if_kept,
            left_out, data.warnings, data.decisions);
        for (const std::size_t row : left_out ? data.rows_with(Role::train) : Rows()) {
            if (row != first && !(whole_place && data.places[row] == data.places[first])) continue;
            data.roles[row] = Role::fresh;
            data.outlying_rows.push_back(row);
        }
    };
    // The training rows are judged by each other alone. Then any other row is judged beside them.
    for (const bool all : {false, true}) {
        Rows rows = all ? data.usable_rows() : data.rows_with(Role::train);
        std::erase_if(rows, [&](std::size_t row) { return std::ranges::count(data.outlying_rows, row) > 0; });
        if (all && rows.size() == data.rows_with(Role::train).size()) return;
        const auto is_news = [&](const Outlying& found) {
            return std::ranges::any_of(found.rows,
                                       [&](std::size_t row) { return (data.roles[row] == Role::train) != all; });
        };
        if (const Outlying found = outlying_responses(data, rows); is_news(found))
            settle(found,
                   say("In {}, the response \"{}\" is {}, far outside all the others.", row_names(found.rows),
                       recipe.response, readable(data.observed[found.rows.back()], 6)),
                   false);
        if (const Outlying found = outlying_places(data, rows); is_news(found))
            settle(found, say("The place of {} lies far from all the others.", row_names(found.rows)), true);
    }
}

bool has_outlying_responses(const Dataset& data) {
    return !outlying_responses(data, data.rows_with(Role::train)).rows.empty();
}

void screen_covariate(Outliers policy, const std::string& name, const Dataset& data, std::vector<double>& values,
                      Notices& warnings, Decisions& decisions) {
    const Outlying found = far_outside(values, data.usable_rows());
    if (found.rows.empty()) return;
    const bool left_out = policy == Outliers::leave_out && found.rows.size() == 1;
    record(found,
           say("In {}, the covariate \"{}\" is {}, far outside all the others.", row_names(found.rows), name,
               readable(values[found.rows.back()], 6)),
           left_out ? "It is treated as missing. Correct it or, if it is right, keep it (--outliers keep)." : if_kept,
           left_out, warnings, decisions);
    if (left_out) values[found.rows.front()] = missing;
}

}  // namespace bsps
