#include "core/io/stations.h"

#include <cmath>
#include <map>

#include "core/base/limits.h"
#include "core/base/numeric.h"
#include "core/base/text.h"
#include "core/io/date_column.h"
#include "core/io/text/header.h"

namespace bsps {
namespace {

/// R puts an X before a name that starts with a digit, and a spreadsheet drops leading zeros.
std::string station_key(std::string_view name) {
    std::string key = simplified(name);
    if (key.size() > 1 && key[0] == 'x' && is_digit(key[1])) key.erase(0, 1);
    key.erase(0, std::min(key.find_first_not_of('0'), key.size() - 1));
    return key;
}

/// By column of `wide`, the row of the station that it is named for, or the number of stations if there is none.
std::vector<std::size_t> stations_by_column(const Table& wide, const Column& ids) {
    std::map<std::string_view, std::size_t> exact;
    std::map<std::string, std::size_t> loose;
    for (std::size_t row = 0; row < ids.ends.size(); ++row) {
        exact.try_emplace(ids.text(row), row);
        const auto [entry, is_new] = loose.try_emplace(station_key(ids.text(row)), row);
        if (!is_new) entry->second = ids.ends.size();
    }
    std::vector<std::size_t> rows;
    for (const Column& column : wide.columns) {
        const auto found = loose.find(station_key(column.name));
        rows.push_back(found != loose.end() ? found->second : ids.ends.size());
        if (exact.contains(column.name)) rows.back() = exact.at(column.name);
    }
    return rows;
}

/// A cell as the long table will read it, whose decimal mark is a point.
void copy_cell(const Column& from, std::size_t row, Column& to) {
    const bool is_plain = !from.holds_dates() && !std::isnan(from.numbers[row]) && from.ambiguous_row != row &&
                          !std::ranges::binary_search(from.bound_rows, row);
    if (is_plain && from.text(row).find(',') != std::string_view::npos) {
        to.add(exact_text(from.numbers[row]), CellType::number);
    } else {
        to.add(from.text(row), is_plain ? CellType::number : from.type(row));
    }
}

/// It has the stations' columns, those that are repeated from `wide`, and one for the readings.
Table empty_long_table(const Table& wide, const Table& stations, const std::vector<const Column*>& repeated) {
    Table table{.path = wide.path,
                .options = wide.options,
                .delimited = wide.delimited,
                .x_column = stations.x_column,
                .y_column = stations.y_column,
                .crs = stations.crs,
                .layers = wide.layers,
                .notices = wide.notices,
                .axes_in_doubt = stations.axes_in_doubt};
    add_once(table.notices, stations.notices);
    for (const Column& column : stations.columns) table.columns.push_back({.name = column.name});
    for (const Column* column : repeated) table.columns.push_back({.name = column->name});
    table.columns.push_back({.name = wide.options.values_name.empty() ? "value" : wide.options.values_name});
    return table;
}

}  // namespace

Table by_reading(const Table& wide, const Table& stations, const Job& job) {
    const std::size_t unknown = stations.rows();
    const Column& ids = *std::ranges::max_element(stations.columns, {}, [&](const Column& column) {
        return -std::ranges::count(stations_by_column(wide, column), unknown);
    });
    const std::vector<std::size_t> station_of = stations_by_column(wide, ids);
    if (std::ranges::count(station_of, unknown) == std::ssize(station_of))
        refuse("No column of {} is named for a station in {}. Its columns are {}.", wide.file_name(),
               stations.file_name(), listing(wide.names(), 6));

    const std::vector<const Column*> of_time = time_columns(wide, find_time(wide));
    std::vector<std::size_t> of_readings;
    std::vector<const Column*> repeated;
    std::vector<std::string> unplaced;
    for (std::size_t c = 0; c < wide.columns.size(); ++c) {
        const Column& column = wide.columns[c];
        const bool describes_row = c == 0 || std::ranges::count(of_time, &column) > 0 || !column.word_rows.empty() ||
                                   among(lower(column.name), "year month day hour");
        if (station_of[c] == unknown && describes_row) {
            repeated.push_back(&column);
            continue;
        }
        of_readings.push_back(c);
        if (station_of[c] == unknown) unplaced.push_back(column.name);
        if (station_of[c] != unknown && std::ranges::count(indices(unknown), ids.text(station_of[c]),
                                                           [&](std::size_t row) { return ids.text(row); }) > 1)
            refuse("{} has the station \"{}\" more than once.", stations.file_name(), column.name);
    }
    if (of_readings.size() * wide.rows() > limits::rows)
        refuse("{} has more than the limit of {}.", wide.file_name(), counted(limits::rows, "{} row", "{} rows"));

    Table table = empty_long_table(wide, stations, repeated);
    std::size_t blanks = 0;
    for (const std::size_t c : of_readings) {
        job.check();
        const Column& readings = wide.columns[c];
        for (std::size_t row = 0; row < wide.rows(); ++row) {
            if (readings.is_missing(row)) {
                ++blanks;
                continue;
            }
            auto target = table.columns.begin();
            for (const Column& column : stations.columns) {
                if (station_of[c] == unknown) (target++)->add(&column == &ids ? readings.name : "");
                if (station_of[c] != unknown) copy_cell(column, station_of[c], *target++);
            }
            for (const Column* column : repeated) copy_cell(*column, row, *target++);
            copy_cell(readings, row, *target);
            if (!wide.lines.empty()) table.lines.push_back(wide.lines[row]);
        }
    }
    if (table.rows() == 0) refuse("{} has a header but no rows.", wide.file_name());
    if (!unplaced.empty())
        notify(table.notices, Warning::unknown_stations,
               "{} lacks these stations of {}, so their readings have no place and cannot be used: {}.",
               stations.file_name(), wide.file_name(), listing(unplaced));
    if (blanks > 0)
        notify(table.notices, Warning::skipped_rows, "{} has {} without a reading. These give no row.",
               wide.file_name(), counted(blanks, "{} cell", "{} cells"));
    rename_duplicates(table);
    interpret(table);
    return table;
}

}  // namespace bsps
