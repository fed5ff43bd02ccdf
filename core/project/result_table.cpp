#include "core/project/result_table.h"

#include "core/base/quoting.h"
#include "core/base/text.h"
#include "core/project/wording.h"

namespace bsps {
namespace {

template <class T>
OutputColumn numbers(std::string name, const std::vector<T>& values) {
    return {std::move(name), [&values](std::size_t row) -> double { return values[row]; }, {}};
}

/// From their numbers.
OutputColumn candidates_named(std::string name, const std::vector<float>& values,
                              const std::vector<std::string>& names) {
    return {std::move(name), {}, [&](std::size_t row) {
                return std::isnan(values[row]) ? "" : names[static_cast<std::size_t>(values[row])];
            }};
}

/// Numbers stay numbers, unless that would lose a digit or a leading zero.
OutputColumn carried(const Column& column, std::string name, bool as_text) {
    const auto is_padded = [&](std::size_t row) {
        const std::string_view text = column.text(row);
        return (text.size() > 1 && text[0] == '0' && is_digit(text[1])) || std::abs(column.numbers[row]) >= 1e15;
    };
    if (as_text || !column.word_rows.empty() || !column.bound_rows.empty() || column.holds_dates() ||
        std::ranges::any_of(indices(column.numbers.size()), is_padded))
        return {std::move(name), {}, [&column](std::size_t row) { return std::string(column.text(row)); }};
    return numbers(std::move(name), column.numbers);
}

/// Puts the ID and the kept columns first.
void add_input_columns(const Table& input, const std::string& id, const std::string& keep,
                       std::vector<OutputColumn>& columns) {
    std::vector<const Column*> wanted;
    const Column* ids = input.find(id);
    if (ids != nullptr) wanted.push_back(ids);
    const bool all = keep == "all" && input.find(keep) == nullptr;
    for (const std::string& name : all ? input.names() : split_unquoted(keep, ',')) {
        const Column* column = name.empty() ? nullptr : &input.column(all ? name : unquoted(name));
        if (column != nullptr && std::ranges::count(wanted, column) == 0) wanted.push_back(column);
    }
    std::vector<std::string> taken(columns.size());
    std::ranges::transform(columns, taken.begin(), &OutputColumn::name);
    for (std::size_t k = 0; k < wanted.size(); ++k) {
        taken.push_back(distinct_name(wanted[k]->name, taken));
        columns.insert(columns.begin() + k, carried(*wanted[k], taken.back(), wanted[k] == ids));
    }
}

}  // namespace

std::vector<OutputColumn> surface_columns(const std::vector<std::string>& names, const Results& results) {
    std::vector<OutputColumn> columns;
    for (std::size_t j = 0; j <= names.size(); ++j) {
        const std::string name = j == 0 ? "intercept" : "weight_" + names[j - 1];
        columns.push_back(numbers(name, results.mean[j]));
        columns.push_back(numbers(name + "_sd", results.sd[j]));
    }
    for (std::size_t j = 0; j < names.size(); ++j) {
        columns.push_back({"share_" + names[j], [&results, j](std::size_t row) { return results.share(j, row); }, {}});
    }
    return columns;
}

std::vector<OutputColumn> accuracy_columns(const Run& run, const Results& results) {
    std::vector<OutputColumn> columns;
    columns.reserve(2 * results.own_error.size() + 2);
    for (std::size_t j = 0; j < results.own_error.size(); ++j)
        columns.push_back(numbers("error_" + run.data->names[j], results.own_error[j]));
    for (std::size_t j = 0; j < results.own_bias.size(); ++j)
        columns.push_back(numbers("bias_" + run.data->names[j], results.own_bias[j]));
    if (columns.empty()) return columns;
    for (OutputColumn& column : columns) column.units = units_of(run);
    columns.push_back({"most_accurate", [&results](std::size_t row) { return results.most_accurate[row] + 1.0; }, {}});
    columns.back().holds_codes = true;
    std::vector<std::string> codes;
    for (const std::string& name : run.data->names) codes.push_back(fmt::format("{} = {}", codes.size() + 1, name));
    columns.back().label = join(codes, ", ");
    columns.push_back(numbers("most_accurate_probability", results.most_accurate_probability));
    return columns;
}

std::vector<OutputColumn> prediction_columns(const Run& run, const Results& results, const Extras& extras) {
    std::vector<OutputColumn> columns{numbers("predicted", results.predicted),
                                      numbers("predicted_sd", results.predicted_sd), numbers("lower", results.lower),
                                      numbers("upper", results.upper)};
    for (OutputColumn& column : columns) {
        column.label = run.settings.label;
        column.units = units_of(run);
    }
    if (const std::optional<double>& threshold = extras.threshold) {
        columns.push_back({"exceedance",
                           [&run, &results, limit = *threshold](std::size_t row) {
                               if (!results.exceedance.empty()) return results.exceedance[row];
                               return 1 - run.predictor->predictive()->cdf(results.predictions[row], limit);
                           },
                           {},
                           say("Chance of exceeding {}", quantity_text(*threshold, units_of(run), 6))});
    }
    columns.push_back(numbers("extrapolation", results.extrapolation));
    columns.back().holds_codes = true;
    if (extras.cutoff) {
        if (!run.data->family->classes)
            throw UsageError("A cutoff is for a response of two classes. For a limit on this one, give a threshold.");
        columns.push_back({"present",
                           [&results, cutoff = *extras.cutoff](std::size_t row) {
                               return std::isnan(results.predicted[row])
                                          ? missing
                                          : static_cast<double>(results.predicted[row] >= cutoff);
                           },
                           {},
                           say("Yes or no, at a cutoff of {}", readable(*extras.cutoff))});
        columns.back().holds_codes = true;
    }
    return columns;
}

OutputTable result_table(const Run& run, const Dataset& data, const Results& results, const Table* input,
                         const Extras& extras) {
    const std::vector<std::string>& names = run.data->names;
    OutputTable table{data.rows(), {numbers("x", data.x), numbers("y", data.y)}, data.crs, data.x, data.y};
    std::vector<OutputColumn>& columns = table.columns;
    columns.push_back({"role", {}, [&data](std::size_t row) { return name_of(data.roles[row]); }});
    columns.push_back({"observed", [&data](std::size_t row) { return data.given(row); }, {}});
    for (const auto& more : {prediction_columns(run, results, extras), surface_columns(names, results)})
        columns.insert(columns.end(), more.begin(), more.end());
    columns.push_back(candidates_named("leader", results.leader, names));
    columns.push_back(numbers("leader_probability", results.leader_probability));
    // Built-in candidates exist nowhere else, so they are exported too, in the form in which columns are read.
    for (const auto& model : run.models) {
        const Forecasts& forecasts = data.candidates[std::ranges::find(names, model->name) - names.begin()];
        columns.push_back(numbers(model->name + "_mean", forecasts.mean));
        columns.push_back(numbers(model->name + "_var", forecasts.variance));
    }
    columns.push_back({"note", {}, [&data](std::size_t row) { return data.note(row); }});
    if (input != nullptr) add_input_columns(*input, run.recipe.id, extras.keep, columns);
    // A column of this name that was kept from the input states the date already.
    if (run.recipe.dates && !data.dates.empty() &&
        std::ranges::none_of(columns, [](const OutputColumn& column) { return lower(column.name) == "date"; }))
        columns.push_back({"date", {}, [&data, axis = *run.recipe.dates](std::size_t row) {
                               return std::isnan(data.dates[row]) ? "" : axis.text(data.dates[row]);
                           }});
    // These come last, and give way to a column of the input, so that none of the others moves or changes its name.
    std::vector<std::string> taken(columns.size());
    std::ranges::transform(columns, taken.begin(), &OutputColumn::name);
    for (OutputColumn& column : accuracy_columns(run, results)) {
        if (column.holds_codes) column = candidates_named(column.name, results.most_accurate, names);
        column.name = taken.emplace_back(distinct_name(column.name, taken));
        columns.push_back(std::move(column));
    }
    return table;
}

void add_range_columns(const DateRange& range, OutputTable& table) {
    const auto add = [&](const char* name, const std::string& text) {
        table.columns.push_back({name, {}, [text](std::size_t) { return text; }});
    };
    add("from", range.axis.text(range.dates.front()));
    add("to", range.axis.text(range.dates.back()));
    add("statistic", name_of(range.summing));
}

OutputTable result_table(const Run& run, const Extras& extras) {
    return result_table(run, *run.data, run.results, run.table.get(), extras);
}

}  // namespace bsps
