#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "core/base/names.h"

namespace bsps {

/// Of dates such as 03/04/2021. With `none`, no text is taken for a date.
enum class DateOrder : std::uint8_t { automatic, day_first, month_first, none };
template <>
struct Names<DateOrder> {
    static constexpr std::array list{"auto", "dmy", "mdy", "none"};
};

/// Days since 1970-01-01, by each order. A reading that is no day of the calendar is missing.
struct DateText {
    double day_first;
    double month_first;
};

/// Takes 2021-03-17, 17.03.2021, 3/17/21, 17 March 2021, 17MAR2021, 2021年3月17日, 2021-03 and their like. A time of
/// day becomes a fraction; its zone is ignored. A year of two digits lies between 1950 and 2049.
std::optional<DateText> read_date(std::string_view text);
/// The forms that are dates only where a date is expected: 01/2020, Jan-20, 202001, 2020M01, 20200131 and 2020013106.
/// Missing for any other text.
double read_loose_date(std::string_view text);
/// The date in the name of a file or a band, such as rain_1983.07.05, A2004032 or ndvi_2019. Missing if there is none.
double date_in_name(const std::string& name);
/// Missing if it is no day of the calendar from 1500 to 2400.
double civil_days(int year, int month, int day);
/// From 1, by at least the first three letters of an English, German, French, Spanish, Italian, Portuguese or Dutch
/// name in lower case. Zero for any other word.
int month_of(std::string_view word);
/// The share of a day, from 10:30, 10:30:15.5 pm or 10:30:00+01:00. Missing for any other text.
double read_time(std::string_view text);
/// The days of a number such as 20210317; missing if it is no date.
double compact_date(double digits);

/// 2021-03-17, or 2021-03-17 10:30:00. Empty outside the years 1 to 9999.
std::string iso_date(double days);

}  // namespace bsps
