#include "core/io/date_column.h"

#include <cmath>
#include <map>

#include "core/base/numeric.h"
#include "core/base/quoting.h"
#include "core/base/text.h"

namespace bsps {
namespace {

constexpr std::array part_names{"year yr yyyy jahr année annee año ano anno 年",
                                "month mon mo mm monat mois mes mês mese 月", "day dd tag jour día dia giorno 日",
                                "hour hr hh stunde heure hora 時"};

/// Empty unless every cell is a date in one of the forms of `read_loose_date`.
std::vector<double> loose_dates(const Column& column) {
    std::vector<double> days(column.ends.size(), missing);
    std::map<std::string_view, double> known;
    for (std::size_t row = 0; row < days.size(); ++row) {
        if (column.is_missing(row)) continue;
        const auto [entry, is_new] = known.try_emplace(column.text(row));
        if (is_new) entry->second = read_loose_date(column.text(row));
        days[row] = entry->second;
        if (std::isnan(days[row])) return {};
    }
    return known.empty() ? std::vector<double>() : days;
}

[[noreturn]] void refuse_date(const Table& table, const Column& column, std::size_t row) {
    throw CellError(say("{}: \"{}\" is not a date that can be read. Write it as in 2021-03-17, or have it "
                        "count as missing (--missing).",
                        table.locate(row, column.name), truncated(column.text(row), 60)),
                    row, std::string(column.text(row)));
}

DateColumn from_one_column(const Table& table, const Column& column, Notices& warnings) {
    if (std::vector<double> days = column.holds_dates() ? std::vector<double>() : loose_dates(column); !days.empty())
        return {std::move(days), true};
    if (!column.word_rows.empty()) {
        const auto is_odd = [&](std::uint32_t row) { return std::isnan(read_loose_date(column.text(row))); };
        const auto odd = std::ranges::find_if(column.word_rows, is_odd);
        refuse_date(table, column, odd != column.word_rows.end() ? *odd : column.word_rows.front());
    }
    return {table.numbers(column.name, warnings), column.holds_dates()};
}

/// 10:30, or an hour, or 1030.
double time_of_day(const Column& column, std::size_t row, bool with_minutes) {
    if (column.is_word(row)) return read_time(lower(column.text(row)));
    const double number = column.numbers[row];
    // A workbook keeps a time as a date, or as a share of a day.
    if (column.holds_dates() || (number > 0 && number < 1)) return number - std::floor(number);
    const double hours = with_minutes ? std::floor(number / 100) + std::fmod(number, 100) / 60 : number;
    return hours >= 0 && hours <= 24 ? hours / 24 : missing;
}

int whole_part(const Column& column, std::size_t row) {
    if (column.is_word(row)) return month_of(lower(column.text(row)));
    const double number = column.numbers[row];
    return number >= 0 && number < 1e4 && std::floor(number) == number ? static_cast<int>(number) : 0;
}

}  // namespace

std::vector<const Column*> time_columns(const Table& table, const std::string& time) {
    if (time.empty()) return {};
    const auto exact = std::ranges::find(table.columns, time, &Column::name);
    if (exact != table.columns.end()) return {&*exact};
    std::vector<const Column*> columns;
    for (const std::string& name : split_unquoted(time, ',')) columns.push_back(table.find(unquoted(name)));
    return std::ranges::count(columns, nullptr) > 0 ? std::vector<const Column*>() : columns;
}

DateColumn read_date_column(const Table& table, const std::string& time, Notices& warnings) {
    const std::vector<const Column*> columns = time_columns(table, time);
    for (const std::string& name : columns.empty() ? split_unquoted(time, ',') : std::vector<std::string>())
        table.column(unquoted(name));  // refuses the one that is lacking
    DateColumn dates = from_one_column(table, *columns.at(0), warnings);
    if (columns.size() == 1) return dates;
    const std::size_t of_day = dates.of_calendar ? 1 : 3;  // how many columns make up the day
    if (columns.size() > of_day + 2)
        throw UsageError("A date in several columns is YEAR,MONTH[,DAY[,HOUR[,MINUTE]]], or DATE,TIME.");
    const bool with_minutes = columns.size() > of_day && quantile(columns[of_day]->numbers, 1) > 24;
    for (std::size_t row = 0; row < table.rows(); ++row) {
        double& days = dates.values[row];
        if (std::ranges::any_of(columns, [&](const Column* column) { return column->is_missing(row); })) {
            days = missing;
            continue;
        }
        const auto part = [&](std::size_t k) { return k < columns.size() ? whole_part(*columns[k], row) : 1; };
        for (std::size_t k = 0; k < columns.size(); ++k) {
            if (k < of_day && !dates.of_calendar) days = civil_days(part(0), k > 0 ? part(1) : 1, k > 1 ? part(2) : 1);
            if (k == of_day) days += time_of_day(*columns[k], row, with_minutes);
            if (k > of_day) days += columns[k]->numbers[row] / (24 * 60);
            if (std::isnan(days))
                throw CellError(
                    say("{}: \"{}\" makes no date. The columns must come in the order year, month, day, hour.",
                        table.locate(row, columns[k]->name), truncated(columns[k]->text(row), 60)),
                    row);
        }
    }
    dates.of_calendar = true;
    return dates;
}

std::string find_time(const Table& table) {
    const auto named = [&](const char* names) {
        const auto found = std::ranges::find_if(
            table.columns, [&](const Column& column) { return among(lower(trim(column.name)), names); });
        return found != table.columns.end() ? &*found : nullptr;
    };
    const auto says_date = [](const Column& column) {
        const auto of_time = [](const std::string& word) {
            return among(word, "date day datum fecha data time datetime timestamp month period");
        };
        return std::ranges::any_of(words_of(column.name), of_time);
    };
    const Column* best = nullptr;
    for (const Column& column : table.columns) {
        const bool is_dated = column.holds_dates() || (says_date(column) && !loose_dates(column).empty());
        if (is_dated && (best == nullptr || (says_date(column) && !says_date(*best)))) best = &column;
    }
    std::vector<const Column*> parts;
    if (best != nullptr) {
        parts.push_back(best);
        const Column* time = named("time hour hr hora heure");
        if (time == nullptr || time == best) return best->name;
        parts.push_back(time);
    }
    for (std::size_t k = 0; best == nullptr && k < part_names.size() && parts.size() == k; ++k) {
        if (const Column* part = named(part_names.at(k))) parts.push_back(part);
    }
    if (parts.size() < 2) return "";
    std::vector<std::string> names(parts.size());
    std::ranges::transform(parts, names.begin(), [](const Column* part) { return quoted_name(part->name, ","); });
    try {
        Notices ignored;
        read_date_column(table, join(names, ","), ignored);
    } catch (const InputError&) {
        return best != nullptr ? best->name : "";
    }
    return join(names, ",");
}

}  // namespace bsps
