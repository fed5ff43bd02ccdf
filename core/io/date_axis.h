#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "core/base/names.h"

namespace bsps {

/// How finely dates are given, from the coarsest on. A `number` is a plain one, such as a year, and the others are days
/// since 1970.
enum class DateUnit : std::uint8_t { number, year, month, day, minute };
template <>
struct Names<DateUnit> {
    static constexpr std::array list{"number", "year", "month", "day", "minute"};
};

/// Counts the units, so that two dates in the same month, say, have the same count.
double count_in(DateUnit unit, double date);

/// The month of a day since 1970, from 0 for January. Missing for a missing date.
double month_number(double date);
/// In the user's language.
std::string month_name(std::size_t number);

/// The dates of a table, as a regular series that passes through them all.
struct DateAxis {
    DateUnit unit = DateUnit::day;
    double first = 0;
    double last = 0;
    double step = 1;  ///< In the unit.

    /// Missing dates are skipped, and one at least must be there.
    static DateAxis of(std::span<const double> dates, bool of_calendar);

    /// Whether the dates are the calendar's, or numbers that can be taken for years.
    bool has_calendar() const;
    /// Days since 1970, if it has.
    double days(double date) const;
    /// The next of the series.
    double after(double date) const;
    /// 1983, 1983-07, 1983-07-05 or 1983-07-05 06:00.
    std::string text(double date) const;
    /// For a sentence, in the user's language: 1983, July 1983, 5 July 1983 or 5 July 1983, 06:00.
    std::string in_words(double date) const;
    /// From DATE or FROM..TO, where both ends count, and a month or a year stands for all its dates. Throws UsageError
    /// if the text is neither, or takes in no date or too many.
    std::vector<double> dates_in(const std::string& range) const;
    /// The text that gives these two dates and all between.
    std::string range_text(double from, double to) const;
    bool operator==(const DateAxis&) const = default;
};

}  // namespace bsps
